"""Rules and editions, as the pages read and change them."""

import re
from copy import deepcopy

import pytest

from tests.support.offices import us_file_with_facts

SLAB = {"traits": ["slab-or-frame"]}


@pytest.fixture
def inventory(api):
    return api.inventory(us_file_with_facts())


@pytest.fixture
def path(inventory):
    return f"/inventories/{inventory}/assumptions"


def patch(api, path, version, **fields):
    return api.patch(path, json={"version": version, "assumptions": fields})


def table(api, path):
    return {one["name"]: one for one in api.get(f"{path}/form").json()["in_force"]["treatments"]}


def edited(treatments, name, **fields):
    return {
        "treatments": list((deepcopy(treatments) | {name: treatments[name] | fields}).values()),
        "price_year": 2024,
    }


def changes(api, path):
    return api.get(f"{path}/versions").json()[0]["changes"]


def test_a_rule_on_a_missing_column_is_skipped_if_recommended_and_else_refused(api, path):
    rules = {one["text"]: one for one in api.get(f"{path}/form").json()["rules"]}
    assert rules["Not on a bridge that has an open grating or has a timber deck."]["bridges"] == 1
    assert rules["Not on a bridge that is rated for legal trucks."]["skipped"].startswith("Skipped, as")
    assert rules["Not on a bridge that has a low load rating or is closed."]["skipped"].startswith(
        "Skipped in part"
    )
    own = {"traits": ["historic"]}
    assert "tells “Historic”" in api.post(f"{path}/rules", json={"rules": [own]}).json()[0]["refusal"]
    assert patch(api, path, 0, **edited(table(api, path), "Replacement", not_on=[own])).status_code == 422


def test_two_tabs_keep_each_others_rules_and_clash_over_one(api, path):
    seen = table(api, path)
    first, *others = seen["Deck overlay"]["not_on"]
    patch(api, path, 0, **edited(seen, "Deck overlay", not_on=[first, *others, SLAB], lead_years=1))
    assert changes(api, path) == [
        "Deck overlay: Lead years, from 0 to 1",
        "Rule added to Deck overlay: “Not on a bridge that is a slab or a frame”",
    ]
    patch(api, path, 0, **edited(seen, "Deck overlay", not_on=[*others, {"min_age": 80}])).raise_for_status()
    merged = seen["Deck overlay"] | {"not_on": [*others, SLAB, {"min_age": 80}], "lead_years": 1}
    assert table(api, path) == seen | {"Deck overlay": merged}
    assert (
        patch(api, path, 0, **edited(seen, "Deck overlay", not_on=[*others, {"min_age": 70}])).status_code
        == 409
    )


def test_a_move_keeps_what_the_office_typed_at_its_charged_price_and_can_be_undone(api, path):
    second = table(api, path)
    patch(api, path, 0, edition=1, price_factor=2)
    assert changes(api, path) == ["Local price level, from 1 to 2"]
    first = table(api, path) | {"Wash": {"name": "Wash", "cost": 500, "effect": {"7": "8"}}}
    first["Deck sealing"]["used"] = False
    before = patch(api, path, 1, **edited(first, "Replacement", cost_per_m2=3000)).json()["assumptions"]
    assert any("$557.42 per ft²" in one for one in changes(api, path))
    assert api.get(f"{path}/form").json()["own_prices_on_moving"] == ["Replacement", "Wash"]

    assert api.post(f"{path}/edition", json={"version": 1}).status_code == 409
    assert "price_factor" not in api.post(f"{path}/edition", json={"version": 2}).json()["assumptions"]
    moved = table(api, path)
    assert (moved["Replacement"]["cost_per_m2"], moved["Replacement"]["lead_years"]) == (6000, 2)
    assert (moved["Wash"]["cost"], moved["Deck sealing"]["used"]) == (1000, False)
    assert all(moved[name] == second[name] for name in ("Rehabilitation", "Scour protection"))
    assert changes(api, path)[0] == "Moved from edition 1 of the recommended set to edition 2"
    assert api.post(f"{path}/versions/2/restore", json={"version": 3}).json()["assumptions"] == before


def test_a_tab_left_on_the_first_edition_does_not_bring_its_prices_back(api, path):
    patch(api, path, 0, edition=1)
    first = table(api, path)
    api.post(f"{path}/edition", json={"version": 1})
    second = table(api, path)
    assert patch(api, path, 1, price_factor=1.3).status_code == 409
    patch(api, path, 1, **edited(first, "Repair", used=False)).raise_for_status()
    assert {name: one["cost_per_m2"] for name, one in table(api, path).items()} == {
        name: one["cost_per_m2"] for name, one in second.items()
    }
    assert table(api, path)["Repair"]["used"] is False


def test_a_result_and_its_papers_on_the_first_edition_say_so_once(api, inventory, path):
    patch(api, path, 0, edition=1)
    run = api.finished_run({"kind": "programme", "assumptions": "saved", "inventory_id": inventory})
    for address in (f"/runs/{run}/view", f"/runs/{run}/papers/project-list?format=html"):
        assert api.get(address).text.count("rests on the first edition") == 1


def test_a_bridges_page_and_its_offers_agree_with_the_list(api, inventory, path):
    patch(api, path, 0, budget={"per_year": 6e6})
    run = api.finished_run({"kind": "programme", "assumptions": "saved", "inventory_id": inventory})
    works = {one["bridge"]: one for one in api.get(f"/runs/{run}/works").json()["works"]}
    assert (works["OLD"]["work_name"], works["OLD"]["year"]) == ("Replacement", 3)
    assert re.fullmatch(r"\$[\d.]+M to \$[\d.]+M", works["OLD"]["range_text"])
    assert (works["LIFT"]["is_special"], works["LIFT"]["trait_names"]) == (True, ["Movable"])
    for bridge, work in works.items():
        planned = api.get(f"/inventories/{inventory}/planned-works", params={"bridge": bridge}).json()
        [chosen] = [row for row in planned["alternatives"]["tables"]["alternatives"]["rows"] if row[-1]]
        assert chosen[:2] == [f"{work['treatment']}, {work['calendar_year']}", work["cost_text"]]
        assert float(chosen[3]) == pytest.approx(work["benefit_cost"], abs=0.011, rel=0.01)
        assert (planned["interim"] is not None) == (bridge == "OLD")

    offered = api.get(f"/runs/{run}/bridge-treatments", params={"bridge": "OLD"}).json()
    assert {"Replacement", "Rehabilitation", "Deck replacement"} & {*offered} == {"Replacement"}
    tables = api.get(f"/inventories/{inventory}/bridge-view", params={"bridge": "GRID"}).json()["tables"]
    priced = [row[0] for row in tables["prices"]["rows"]]
    assert ("Scour protection" in priced, "Deck overlay" in priced) == (True, False)
    assert "open grating" in tables["ruled_out"]["rows"][0][1]
    paper = api.get(f"/runs/{run}/papers/project-list?format=html").text
    for words in (works["OLD"]["range_text"], "Special estimate.", "Urgent bridges that need an interim"):
        assert words in paper
    assert "first edition" not in paper
