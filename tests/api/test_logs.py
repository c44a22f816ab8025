"""Advice, logs and the stock's inspections, by REST."""

import pytest

from tablier.studies.kinds import run_study
from tests.studies.plans.shares.paper import example
from tests.support.studies import PAPER

DECK = example("deck-two-looks", years=4)
FOUND = {"history": [{"option": "Coring", "result": "sound"}]}
MISTYPED = {"history": [*FOUND["history"], {"option": "Coring", "result": "purple"}]}


def test_a_run_streams_its_bounds_and_a_log_keeps_what_was_found(api):
    run = api.finished_run(DECK)
    assert "event: interim" in api.get(f"/runs/{run}/events").text
    advice = api.post(f"/runs/{run}/advice", json=FOUND).json()
    assert advice["belief"][0] == pytest.approx(0.2 * 0.97 / (0.2 * 0.97 + 0.3 * 0.02))

    rows = api.stored_rows()
    refused = api.post("/logs", json={"name": "Deck", "run_id": run, "question": MISTYPED})
    assert (refused.status_code, api.stored_rows()) == (422, rows)
    log = api.post("/logs", json={"name": "Deck", "run_id": run}).json()
    address = f"/logs/{log['id']}"
    assert api.patch(address, json={"version": 1, "question": FOUND}).json()["advice"] == advice
    assert api.patch(address, json={"version": 1, "name": "Late"}).status_code == 409
    assert api.patch(address, json={"version": 2, "question": MISTYPED}).status_code == 422
    other_kind = api.finished_run(PAPER)
    assert (
        api.patch(address, json={"version": 2, "run_id": other_kind}).json()["problems"][0]["field"]
        == "run_id"
    )
    assert api.post(f"/runs/{other_kind}/advice", json={}).status_code == 404
    assert api.get(address).json()["question"] == FOUND
    assert "Coring,sound" in api.get(f"{address}/export", params={"format": "csv"}).text
    assert api.delete(address).json()["question"] == FOUND
    assert api.get("/logs").json() == []


def test_the_stock_is_listed_by_the_page_and_each_bridge_has_its_advice(api):
    inventory = api.inventory()
    study = {"kind": "inspection", "inventory_id": inventory, "years": 12, "sequence": ["inspect", "treat"]}
    run = api.finished_run(study)
    every = api.get(f"/runs/{run}").json()["result"]["stock"]["bridges"]
    page = api.get(f"/runs/{run}/inspections", params={"limit": 2, "offset": 1}).json()
    assert page == {"total": len(every), "bridges": every[1:3]}
    bridge = every[0]["bridge"]
    advised = api.get(f"/inventories/{inventory}/inspection-advice", params={"bridge": bridge}).json()
    assert every[0]["inspection"] in advised["sentence"]

    new = {"name": "Log", "run_id": run, "inventory_id": inventory}
    assert api.post("/logs", json=new | {"bridge": "none such"}).json()["problems"][0]["field"] == "bridge"
    anothers = api.post("/logs", json=new | {"bridge": every[1]["bridge"]})
    assert f"This run is for bridge “{bridge}”" in anothers.json()["detail"]
    log = api.post("/logs", json=new | {"bridge": bridge}).json()
    assert [one["id"] for one in api.get("/logs", params={"bridge": bridge}).json()] == [log["id"]]
    own = api.finished_run(study | {"bridge": bridge})
    comparison = api.get("/comparisons/export", params={"runs": f"{run},{own}", "format": "csv"})
    assert "One bridge: Expected cost" in comparison.text
    tables = api.get(f"/runs/{run}/view").json()["tables"]
    is_named = [tables[name]["title"].startswith(bridge) for name in ("stock_first", "what_if", "years")]
    assert is_named == [False, True, True]
    other = api.finished_run(study | {"bridge": every[1]["bridge"]})
    rows = api.get("/comparisons/view", params={"runs": f"{own},{other}"}).json()["tables"]["figures"]["rows"]
    assert {row[-1] for row in rows} == {""}  # nothing of one bridge is subtracted from another's


def test_a_new_reward_reuses_the_grids_and_a_monitoring_log_moves_to_it(api):
    study = {"kind": "corrosion", "preset": "girder-end", "grid_points": 30, "paths": 1000}
    earlier = study | {"reward": [[0, 0], [1.2, 1], [2, 0]]}
    ids = [api.finished_run(one) for one in (study, earlier, study | {"failure_mm": 3})]
    results = [api.get(f"/runs/{run}").json()["result"] for run in ids]
    assert [result["grids_reused"] for result in results] == [False, True, False]
    assert results[1]["simulated_value"] == run_study(earlier).simulated_value
    assert "Building the grids" in api.get(f"/runs/{ids[0]}/events").text

    question = {"history": [{"date": "2030-01-01", "environment": "Joint leaking", "loss_mm": 1}]}
    log = api.post("/logs", json={"name": "North end", "run_id": ids[0], "question": question}).json()
    moved = api.patch(f"/logs/{log['id']}", json={"version": 1, "run_id": ids[1]}).json()
    assert "2030-01-01" < moved["advice"]["date"] < log["advice"]["date"]
