"""Repeats, batches, pages and a full queue."""

from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import event

from tablier.store import runs
from tests.support.api import Api
from tests.support.studies import PAPER

KEY = {"Idempotency-Key": "order 17"}


def test_a_request_with_a_key_is_carried_out_once_however_it_is_repeated(api):
    def save(name="Hold"):
        return api.post("/scenarios", json=PAPER | {"name": name}, headers=KEY)

    assert save("").status_code == 422  # which does not use the key up
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(save, ["Hold"] * 6))
    assert {(one.status_code, one.text) for one in answers} == {(201, answers[0].text)}
    assert sum("Idempotent-Replayed" in one.headers for one in answers) == 5
    assert len(api.get("/scenarios").json()) == 1
    assert save("Other").json()["problems"][0]["field"] == "Idempotency-Key"


def test_a_key_covers_uploads_and_is_the_callers_own(admin):
    def upload(client, content=b"id,iqoa\nA,1\n"):
        return client.post("/inventories", files={"files": ("a.csv", content)}, headers=KEY)

    first = upload(admin).json()
    admin.work()
    assert admin.get(f"/inventories/{first['id']}").json()["summary"]["bridges"] == 1
    assert upload(admin).json() == first
    assert upload(admin, b"id,iqoa\nB,1\n").status_code == 422
    assert upload(admin.another("planner")).json()["id"] != first["id"]


def test_an_identical_study_on_unchanged_data_reuses_its_run(api):
    inventory = api.inventory(b"id,iqoa\nA,1\nB,3\n")
    study = {"kind": "fleet", "inventory_id": inventory, "years": 3, "discount_rate": 0}

    def run_of(body, query=""):
        return api.post(f"/runs{query}", json=body).json()["id"]

    first = run_of(study)
    assert run_of(dict(reversed(study.items())) | {"discount_rate": 0.0}) == first
    assert api.queue.calls == 1
    api.post(f"/runs/{first}/cancel")
    second = api.finished_run(study)
    assert run_of(study) == second
    others = [run_of(study, "?reuse=false"), run_of(study | {"years": 4})]
    api.post(f"/inventories/{inventory}/bridges", json={"bridges": [{"id": "C"}]})
    assert len({first, second, *others, run_of(study)}) == 5


def test_a_sweep_gives_every_combination_and_waits_behind_a_single_run(api):
    scenario = api.post("/scenarios", json=PAPER | {"name": "Saved"}).json()["id"]
    sweep = {"limits[1].max": [0.04, 0.06], "budget.per_year": [9e7, 1e8]}
    batch = api.post("/batches", json={"studies": [PAPER], "scenarios": [scenario], "sweep": sweep}).json()[
        "runs"
    ]
    single = api.post("/runs", json=PAPER).json()["id"]
    with api.database.transaction() as session:
        assert runs.claim_next(session).id == single
    api.work()
    listed = api.get("/runs", params={"ids": ",".join(run["id"] for run in batch), "status": "done"}).json()
    assert len(listed) == len(batch) == 8
    for run in batch:
        study = api.get(f"/runs/{run['id']}").json()["study"]
        assert [study["limits"][1]["max"], study["budget"]["per_year"]] == list(run["values"].values())
    assert api.get(f"/scenarios/{scenario}").json()["study"] == PAPER | {"name": "Saved"}


def test_a_batch_with_one_fault_stores_nothing_and_names_it(api):
    for body, field in (
        ({"studies": [PAPER, PAPER | {"years": 0}]}, "studies[1].years"),
        ({"studies": [PAPER], "sweep": {"years": [5, 0]}}, "studies[0].years"),
        ({"studies": [PAPER], "sweep": {"limits[9].max": [0.1]}}, "studies[0]"),
        ({"studies": [PAPER], "sweep": {"limits.max": [0.1]}}, "studies[0]"),
        ({"studies": [PAPER], "sweep": {".": [0.1]}}, "studies[0]"),
        ({"studies": [PAPER], "sweep": {"years": [5] * 20, "seed": [1] * 20}}, "sweep"),
        ({"studies": [PAPER], "scenarios": ["none"]}, "scenarios[0]"),
        ({}, "studies"),
    ):
        assert api.post("/batches", json=body).json()["problems"][0]["field"] == field
    assert (api.stored_rows(), api.queue.calls) == (0, 0)


def test_a_full_queue_refuses_new_work_but_still_gives_what_it_has(database):
    api = Api(database, max_queued=2)
    assert api.post("/batches", json={"studies": [PAPER], "sweep": {"seed": [1, 2, 3]}}).status_code == 429
    answers = [api.post("/runs", json=PAPER | {"seed": seed}) for seed in (1, 2, 3, 1)]
    assert [one.status_code for one in answers] == [202, 202, 429, 202]
    assert answers[2].headers["Retry-After"] == "30"
    assert api.post("/inventories", files={"files": ("a.csv", b"id,iqoa\nA,1\n")}).status_code == 429
    assert len(api.get("/runs").json()) == 2


def test_the_link_header_leads_through_a_whole_list(api):
    names = [api.post("/scenarios", json=PAPER | {"name": f"S{index}"}).json()["name"] for index in range(5)]
    pages = [api.get("/scenarios?limit=2")]
    while "next" in pages[-1].links:
        pages.append(api.get(pages[-1].url.join(pages[-1].links["next"]["url"])))
    assert [[one["name"] for one in page.json()] for page in pages] == [names[:2], names[2:4], names[4:]]


def test_a_longer_list_of_runs_takes_no_more_queries(api):
    study, queries = {"kind": "fleet", "inventory_id": api.inventory(b"id,iqoa\nA,1\nB,3\n")}, []
    for years in range(2, 7):
        api.finished_run(study | {"years": years})
    event.listen(api.database.engine, "before_cursor_execute", lambda *given: queries.append(given[2]))

    def queries_for(limit):
        queries.clear()
        assert len(api.get(f"/runs?limit={limit}").json()) == limit
        return sum("FROM users" not in query for query in queries)  # which is asked now and then

    assert queries_for(5) == queries_for(1) > 0
