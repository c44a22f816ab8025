"""Lists, filters, corrections and exports."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from tests.inventory.made_up import nbi_file

STOCK = (
    "id,name,date,iqoa,area,year built,Owner,PK\n"
    "007,Pont de l'Écluse,2020-03-04,2,100,1970,Town,9.5\n"
    "007,,2023-03-04,3US,,,,\n"
    "1 - 32/,Mill,2022,2E,300,1990,County,10.2\n"
    "C,Ford,2021-06,NE,,,,\n"
).encode()


@pytest.fixture
def path(api):
    return f"/inventories/{api.inventory(STOCK)}"


def ids(api, path, wanted=None, **query):
    page = api.get(f"{path}/bridges", params={"filter": json.dumps(wanted or {}), **query}).raise_for_status()
    return [bridge["id"] for bridge in page.json()["bridges"]]


def test_filters_and_orders(api, path):
    for wanted, expected in [
        ({"search": "ECLUSE pont"}, ["007"]),
        ({"search": ".*"}, []),
        ({"where": {"band": "poor", "safety_flag": True}}, ["007"]),
        ({"where": {"state": ["2E", None]}}, ["1 - 32/", "C"]),
        ({"where": {"year_built": {"min": 1971}}}, ["1 - 32/"]),
        ({"where": {"deck_area_m2": [100], "date": ["2023-03-04"]}}, ["007"]),
        ({"where": {"PK": {"max": 10}, "Owner": ["Town", "County"]}}, ["007"]),
    ]:
        assert ids(api, path, wanted) == expected
    assert ids(api, path, sort="state") == ids(api, path, sort="-PK") == ["1 - 32/", "007", "C"]
    assert ids(api, path, sort="-id", offset=1, limit=1) == ["1 - 32/"]


def test_pages_agree_with_a_plain_filter_and_sort(api):
    path, draw = f"/inventories/{api.inventory(nbi_file(90))}", random.Random(0)
    bridges = api.get(f"{path}/bridges").json()["bridges"]
    for _ in range(8):
        states, year = draw.sample("3456789", 4), draw.randrange(1950, 2000)
        key = draw.choice(["year_built", "material", "traffic"])
        kept = [one for one in bridges if one["state"] in states and one["year_built"] >= year]
        wanted = {"where": {"state": states, "year_built": {"min": year}}}
        paged = [
            one
            for offset in range(0, 90, 20)
            for one in ids(api, path, wanted, sort=key, offset=offset, limit=20)
        ]
        assert paged == [one["id"] for one in sorted(kept, key=lambda one: one[key])]


def test_a_faulty_filter_names_its_field(api, path):
    for query, field in [
        ({"filter": '{"where": {"owner": ["Town"]}}'}, "filter.where.owner"),
        ({"filter": '{"where": {"state": ["3u"]}}'}, "filter.where.state"),
        ({"filter": '{"where": {"PK": {"min": 2, "max": 1}}}'}, "filter.where.PK"),
        ({"filter": "{"}, "filter"),
        ({"filter": "unsaved"}, "filter"),
        ({"sort": "-"}, "sort"),
    ]:
        answer = api.get(f"{path}/bridges", params=query)
        assert (answer.status_code, answer.json()["problems"][0]["field"]) == (422, field)


def test_a_bridge_has_its_history_whatever_its_id(api, path):
    bridge = api.get(f"{path}/bridges/{quote('1 - 32/', safe='')}").json()
    assert (bridge["date"], bridge["band"], bridge["extra"]) == (
        "2022",
        "fair",
        {"Owner": "County", "PK": "10.2"},
    )
    assert [one["state"] for one in api.get(f"{path}/bridges/007").json()["inspections"]] == ["2", "3U"]
    assert "no rating yet" in api.get(f"{path}/bridge-view", params={"bridge": "C"}).json()["headline"]
    assert api.get(f"{path}/bridges/7").status_code == 404


def test_an_upsert_changes_what_it_names_and_is_harmless_twice(api, path):
    visits = [{"date": "2024-05-14", "rating": "2e"}, {"date": "2020-03-04", "remove": True}]
    edits = [
        {"id": "007", "year_built": None, "extra": {"owner": "State", "New": 1}, "inspections": visits},
        {"id": "D"},
    ]
    first, second = (api.post(f"{path}/bridges", json={"bridges": edits}).json() for _time in range(2))
    assert (
        first["revision"],
        first["changes"]["got_better"],
        first["changes"]["bridges_added"],
        second["revision"],
    ) == (2, 1, 1, 2)
    bridge = api.get(f"{path}/bridges/007").json()
    assert (bridge["year_built"], bridge["deck_area_m2"], bridge["state"]) == (None, 100, "2E")
    assert (bridge["extra"], len(bridge["inspections"])) == ({"Owner": "State", "PK": "9.5", "New": "1"}, 2)
    assert api.get(f"{path}/bridges/007", params={"revision": 1}).json()["state"] == "3U"
    assert api.delete(f"{path}/bridges/D", params={"revision": 1}).status_code == 409
    assert api.delete(f"{path}/bridges/D").json()["changes"]["bridges_removed"] == 1


def test_one_fault_refuses_the_whole_upsert(api, path):
    before = api.stored_rows()
    for edit, field in [
        ({"deck_area_m2": -1}, "deck_area_m2"),
        ({"latitude": 47}, "longitude"),
        ({"extra": {"state": "x"}}, "extra.state"),
        ({"inspections": [{"date": "2024-05-14", "rating": 9}]}, "inspections[0].rating"),
        ({"inspections": [{"date": "2024-05-14"}]}, "inspections[0].rating"),
        ({"inspections": [{"date": "03/04/2024", "rating": 2}]}, "inspections[0].date"),
        ({"inspections": [{"date": "2999-01-01", "rating": 2}]}, "inspections[0].date"),
        ({"inspections": [{"date": None, "rating": 2}]}, "inspections[0].date"),
    ]:
        answer = api.post(f"{path}/bridges", json={"bridges": [{"id": "new"}, {"id": "007"} | edit]})
        assert (answer.status_code, answer.json()["problems"][0]["field"]) == (422, f"bridges[1].{field}")
    assert api.stored_rows() == before


def test_upserts_at_the_same_time_are_all_kept(api, path):
    def add(number):
        return api.post(f"{path}/bridges", json={"bridges": [{"id": f"N{number}"}]}).json()["revision"]

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(add, range(6))) == list(range(2, 8))
    assert len(ids(api, path, {"search": "N"})) == 7


def test_a_saved_filter_is_the_scope_of_a_study_and_of_an_export(api, path):
    wanted = {"name": "Town's", "where": {"Owner": ["Town"]}}
    saved = api.post(f"{path}/filters", json=wanted).json()
    assert api.post(f"{path}/filters", json=wanted).status_code == 409
    assert (
        api.get(f"{path}/export", params={"filter": saved["id"], "history": True}).text.count("\n007,") == 2
    )

    study = {"kind": "fleet", "name": "Part", "inventory_id": path.rpartition("/")[2], "scope": "Town's"}
    scenario = api.post("/scenarios", json=study).json()
    api.delete(f"{path}/filters/{saved['id']}")
    assert api.post("/previews", json=study).json()["problems"][0]["field"] == "scope"
    run = api.post(f"/scenarios/{scenario['id']}/runs").json()
    api.work()
    result = api.get(f"/runs/{run['id']}").json()["result"]
    assert (scenario["study"]["scope"], result["bridges"], result["initial_shares"]) == (
        wanted,
        1,
        [0, 0, 0, 0, 1],
    )
    assert "Scope: Town's (Owner: Town)." in [
        note["text"] for note in api.get(f"/runs/{run['id']}/view").json()["notes"]
    ]


def test_a_study_groups_by_an_extra_column_and_rates_by_a_component(api, path):
    study = {"kind": "fleet", "years": 1, "inventory_id": path.rpartition("/")[2], "group_by": "Owner"}
    assert [group["name"] for group in api.post("/previews", json=study).json()["groups"]] == [
        "County",
        "Town",
    ]
    assert api.post("/previews", json=study | {"component": "deck"}).status_code == 422
    culverts = {
        "kind": "fleet",
        "years": 1,
        "inventory_id": api.inventory(nbi_file(50)),
        "component": "culvert",
    }
    assert api.post("/previews", json=culverts).json()["bridges"] == 5


@pytest.mark.parametrize(
    "content", [STOCK, nbi_file(), b"id,date,bci\n007,2020,71.5\n"], ids=["iqoa", "nbi", "bci"]
)
def test_inspections_that_were_read_can_be_sent_back_unchanged(api, content):
    path = f"/inventories/{api.inventory(content)}"
    edits = [
        {"id": one, "inspections": api.get(f"{path}/bridges/{quote(one, safe='')}").json()["inspections"]}
        for one in ids(api, path, limit=10)
    ]
    for edit in edits:  # a visit with no rating cannot be entered
        edit["inspections"] = [one for one in edit["inspections"] if one["state"]]
    api.post(f"{path}/bridges", json={"bridges": edits}).raise_for_status()
    assert api.get(f"{path}/bridges").json()["revision"] == 1


def test_a_state_that_its_score_belies_is_refused(api):
    inventory_id = api.inventory(b"id,date,bci\nA,2020,91.5\n")
    (visit,) = api.get(f"/inventories/{inventory_id}/bridges/A").json()["inspections"]
    edit = {"id": "A", "inspections": [visit | {"score": 30}]}
    assert "disagree" in api.post(f"/inventories/{inventory_id}/bridges", json={"bridges": [edit]}).text
