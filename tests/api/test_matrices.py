import numpy as np
import pytest

from tests.support.panels import aged, as_csv, panel
from tests.support.studies import PAPER


@pytest.fixture
def inventory(api):
    return api.inventory(as_csv(panel(150, 0, material=["Concrete", "Steel"] * 75)))


def save(api, inventory, name, is_default=False, **fields):
    run = api.finished_run({"kind": "deterioration", "inventory_id": inventory, "resamples": 5} | fields)
    body = {"name": name, "run_id": run, "is_default": is_default}
    saved = api.post(f"/inventories/{inventory}/matrices", json=body).raise_for_status().json()
    return saved, api.get(f"/runs/{run}").json()["result"]


def matrix_used(api, inventory, **fields):
    study = {"kind": "fleet", "inventory_id": inventory, "years": 2} | fields
    return api.post("/previews", json=study).raise_for_status().json()["inputs"]["deterioration"]


def test_studies_follow_the_default_unless_they_name_another(api, inventory):
    path = f"/inventories/{inventory}/matrices"
    _learnt, first = save(api, inventory, "Learnt", True)
    slow, second = save(api, inventory, "Slow", years_in_state=[50, 50, 50, 50])
    assert matrix_used(api, inventory) == first["deterioration"]
    assert matrix_used(api, inventory, saved_matrix="Slow") == second["deterioration"]
    api.patch(f"{path}/{slow['id']}", json={"is_default": True})
    assert [one["is_default"] for one in api.get(path).json()] == [False, True]
    assert matrix_used(api, inventory) == second["deterioration"]
    api.patch(f"{path}/Slow", json={"is_default": False})
    assert matrix_used(api, inventory) == PAPER["deterioration"]


def test_a_queued_run_keeps_its_matrix_and_a_scenario_follows_a_new_default(api, inventory):
    scenario = api.post(
        "/scenarios", json={"kind": "fleet", "name": "Plan", "inventory_id": inventory}
    ).json()
    saved, result = save(api, inventory, "Learnt", True)
    queued = api.post(f"/scenarios/{scenario['id']}/runs").json()["id"]
    assert api.post(f"/scenarios/{scenario['id']}/runs").json()["id"] == queued
    api.delete(f"/inventories/{inventory}/matrices/{saved['id']}").raise_for_status()
    later = api.post(f"/scenarios/{scenario['id']}/runs").json()["id"]
    api.work()
    used = [api.get(f"/runs/{run}").json()["result"]["inputs"]["deterioration"] for run in (queued, later)]
    assert used == [result["deterioration"], PAPER["deterioration"]]


def test_what_cannot_be_saved_or_used_is_refused(api, inventory):
    path, (saved, _result) = f"/inventories/{inventory}/matrices", save(api, inventory, "Learnt")
    other_scale = api.finished_run({"kind": "deterioration", "states": ["A", "B"], "years_in_state": [5]})
    plan = api.finished_run(PAPER)
    before = api.stored_rows()
    assert api.post(path, json={"name": "Learnt", "run_id": saved["run_id"]}).status_code == 409
    for body, field in (
        ({"name": "Preset", "run_id": saved["run_id"]}, "name"),
        *(({"name": "New", "run_id": run}, "run_id") for run in (other_scale, plan, "none")),
    ):
        assert api.post(path, json=body).json()["problems"][0]["field"] == field
    for name in ("Lernt", 7, ["Learnt"]):
        refused = api.post("/runs", json={"kind": "fleet", "inventory_id": inventory, "saved_matrix": name})
        assert refused.json()["problems"][0]["field"] == "saved_matrix"
    assert api.stored_rows() == before


def test_a_bridges_forecast_agrees_with_a_simulation_of_its_groups_matrix(api, inventory):
    _saved, result = save(api, inventory, "By material", True, group_by="material")
    listed = api.get(
        f"/inventories/{inventory}/bridges",
        params={"filter": '{"where": {"material": "Steel", "state": "2"}}'},
    )
    view = api.get(
        f"/inventories/{inventory}/bridge-view", params={"bridge": listed.json()["bridges"][0]["id"]}
    ).json()
    states, random = np.ones(50_000, dtype=int), np.random.default_rng(0)
    for _year in range(12):
        states = aged(states, np.array(result["groups"][1]["deterioration"]), random)
    drawn = [trace["y"][12] / 100 for trace in view["figures"]["forecast"]["data"]]
    assert drawn[::-1] == pytest.approx(np.bincount(states)[1:] / states.size, abs=0.01)
    assert "By material" in view["notes"][0]["text"]


def test_saved_matrices_are_compared_under_their_names(api, inventory):
    runs = [
        save(api, inventory, "Learnt")[0],
        save(api, inventory, "Slow", years_in_state=[50, 50, 50, 50])[0],
    ]
    view = api.get("/comparisons/view", params={"runs": ",".join(one["run_id"] for one in runs)}).json()
    assert [trace["name"] for trace in view["figures"]["poor_by_age"]["data"]] == ["Learnt", "Slow"]


def test_a_matrix_that_a_scenario_names_is_not_deleted(api, inventory):
    save(api, inventory, "Learnt")
    api.post(
        "/scenarios",
        json={"kind": "fleet", "name": "Plan", "inventory_id": inventory, "saved_matrix": "Learnt"},
    )
    refused = api.delete(f"/inventories/{inventory}/matrices/Learnt")
    assert (refused.status_code, "“Plan”" in refused.json()["detail"]) == (409, True)
