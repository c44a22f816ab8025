import io
import json
from concurrent.futures import ThreadPoolExecutor

import openpyxl

from tests.support.studies import LEAST_BUDGET, PAPER


def save(api, name="Base", **changes):
    return api.post("/scenarios", json=PAPER | {"name": name} | changes).raise_for_status().json()


def test_of_simultaneous_changes_exactly_one_is_kept(api):
    path = f"/scenarios/{save(api)['id']}"

    def change(years):
        return api.patch(path, json={"version": 1, "study": PAPER | {"years": years}}).status_code

    with ThreadPoolExecutor(6) as pool:
        statuses = list(pool.map(change, range(1, 7)))
    assert sorted(statuses) == [200] + 5 * [409]
    kept = api.get(path).json()
    assert (kept["version"], kept["name"], kept["study"]["years"]) == (2, "Base", statuses.index(200) + 1)
    assert api.delete(path, params={"version": 1}).status_code == 409


def test_a_bad_change_leaves_the_scenario_as_it_was(api):
    scenario = save(api)
    path = f"/scenarios/{scenario['id']}"
    for change, field in (
        ({"name": "x"}, "version"),
        ({"version": 1, "name": " "}, "name"),
        ({"version": 1, "study": PAPER | {"years": 0}}, "years"),
        ({"version": 1, "study": {}}, "kind"),
    ):
        refused = api.patch(path, json=change)
        assert (refused.status_code, refused.json()["problems"][0]["field"]) == (422, field)
    assert api.get(path).json() == scenario


def test_a_deleted_scenario_is_restored_whole(api):
    scenario = save(api)
    path = f"/scenarios/{scenario['id']}"
    api.delete(path)
    assert (api.get(path).status_code, api.get("/scenarios").json()) == (404, [])
    assert len(api.get("/scenarios?deleted=true").json()) == 1
    api.post(f"{path}/restore")
    assert api.get(path).json()["study"] == scenario["study"]


def test_an_exported_scenario_is_a_study_file_that_imports_the_same(api):
    scenario = save(api, 'Été "2030"; ../x 桥')
    exported = api.get(f"/scenarios/{scenario['id']}/export")
    assert exported.headers["content-disposition"].startswith('attachment; filename="Ete-2030-x-.json";')
    api.delete(f"/scenarios/{scenario['id']}")
    inventory = {"inventory_id": api.inventory()}
    again = api.post("/scenarios/import", files={"file": ("a.json", exported.content)}, data=inventory).json()
    assert (again["study"], again["inventory_id"]) == (scenario["study"], None)

    file = {"file": ("needs stock.json", json.dumps(LEAST_BUDGET))}
    dependent = api.post("/scenarios/import", files=file, data=inventory).json()
    assert (dependent["name"], dependent["inventory_id"]) == ("needs stock", inventory["inventory_id"])


def test_a_name_that_is_taken_gets_a_number(api):
    assert [save(api)["name"] for _time in range(3)] == ["Base", "Base (2)", "Base (3)"]


def test_a_scenario_reuses_its_run_until_it_changes(api):
    path = f"/scenarios/{save(api)['id']}"
    first = api.post(f"{path}/runs").json()["id"]
    api.work()
    assert api.post(f"{path}/runs").json()["id"] == first
    api.patch(path, json={"version": 1, "study": PAPER | {"years": 5}})
    assert api.post(f"{path}/runs").json()["id"] != first
    assert api.get(f"/runs/{first}").json()["study"]["years"] == 20


def test_a_comparison_is_exported_against_its_baseline(api):
    runs = [
        api.finished_run(PAPER | {"name": name, "bridges": size}) for name, size in (("A", 100), ("B", 300))
    ]
    cost = api.get(f"/runs/{runs[0]}").json()["result"]["present_cost"]
    content = api.get("/comparisons/export", params={"runs": ",".join(runs), "baseline": runs[1]}).content
    rows = {row[0]: row for row in openpyxl.load_workbook(io.BytesIO(content))["Headline figures"].values}
    assert [round(value / cost, 4) for value in rows["Present cost"][1:]] == [3, 1, -2]
    for query in ({"runs": runs[0]}, {"runs": ",".join(runs * 4)}, {"runs": ",".join(runs), "baseline": "x"}):
        assert api.get("/comparisons/export", params=query).status_code == 422


def test_no_two_scenarios_get_one_name_by_a_rename_or_a_restore(api):
    first, second = (api.post("/scenarios", json=PAPER | {"name": name}).json()["id"] for name in "AB")

    assert api.patch(f"/scenarios/{second}", json={"version": 1, "name": "A"}).status_code == 409
    api.delete(f"/scenarios/{first}")
    api.patch(f"/scenarios/{second}", json={"version": 1, "name": "A"}).raise_for_status()
    assert api.post(f"/scenarios/{first}/restore").json()["name"] == "A (2)"
