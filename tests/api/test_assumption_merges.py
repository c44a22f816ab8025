"""Two people edit one set of assumptions, and one office takes another's."""

import json
import random
import re
from copy import deepcopy

import pytest

from tests.support.offices import us_file

pytestmark = pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
POOR = ["4", "3", "2", "1", "0"]


@pytest.fixture
def path(api):
    return f"/inventories/{api.inventory(us_file(12))}/assumptions"


def patch(api, path, version, params=None, **fields):
    return api.patch(path, json={"version": version, "assumptions": fields}, params=params)


def shown(api, path):
    return api.get(f"{path}/form").json()["in_force"]


def priced(treatments, **prices):
    return [one | {"cost_per_m2": prices.get(one["name"], one["cost_per_m2"])} for one in treatments]


def test_edits_to_different_cells_give_what_they_would_one_after_the_other(api, path):
    edits = [
        ("treatments", lambda rows: rows[0].update(cost_per_m2=1.0)),
        ("treatments", lambda rows: rows[0].update(min_cost=2.0)),
        ("treatments", lambda rows: rows[0].update(name="Washing")),
        ("treatments", lambda rows: rows[1]["effect"].update({"5": "7"})),
        ("treatments", lambda rows: rows[1]["effect"].update({"6": "8"})),
        ("treatments", lambda rows: rows[2].update(used=False)),
        ("treatments", lambda rows: rows.append({"name": "Paint", "cost": 9.0, "effect": {"6": "7"}})),
        ("budget", lambda budget: budget.update(per_year=5e6)),
        ("budget", lambda budget: budget.update(carry_over=True)),
        ("first", lambda first: first.update(states=["2"])),
        ("first", lambda first: first.update(safety_flag=True)),
        ("condition_costs", lambda costs: costs.update(posting_days=100.0)),
        ("condition_costs", lambda costs: costs.update(closure_days=10.0)),
        ("limits", lambda limits: limits.remove("hold-today")),
        ("limits", lambda limits: limits.append({"states": POOR, "max": 0.2})),
    ]
    start = shown(api, path) | {"limits": ["hold-today"], "condition_costs": {}}

    def edited(chosen):
        fields = {name: deepcopy(start[name]) for name, _edit in chosen}
        for name, edit in chosen:
            edit(fields[name])
        return fields

    for seed in range(6):
        order = random.Random(seed).sample(edits, len(edits))
        version = api.put(path, json={"version": api.get(path).json()["version"], "assumptions": {}}).json()
        for half in (order[::2], order[1::2]):
            merged = patch(api, path, version["version"], **edited(half)).raise_for_status()
        assert merged.json()["assumptions"] == edited(edits)


@pytest.mark.parametrize(("prefer", "price"), [("mine", 4305.564), ("theirs", 5381.955)])
def test_a_clash_shows_both_values_and_is_settled_without_losing_the_rest(api, path, prefer, price):
    usual = shown(api, path)["treatments"]
    patch(api, path, 0, treatments=priced(usual, Replacement=5381.955, Repair=900.0)).raise_for_status()
    mine = priced(usual, Replacement=4305.564, Preservation=300.0)

    refusal = patch(api, path, 0, treatments=mine)

    _summary, clash = refusal.json()["problems"]
    assert (refusal.status_code, clash["field"]) == (409, "assumptions.treatments")
    assert re.match(r"Replacement, from .*\$500 per ft².* to .*\$400 per ft²", clash["message"])
    patch(api, path, 1, years=8).raise_for_status()
    assert patch(api, path, 0, {"prefer": prefer, "over": 1}, treatments=mine).status_code == 409
    settled = patch(api, path, 0, {"prefer": prefer, "over": 2}, treatments=mine).json()["assumptions"]
    assert settled["treatments"] == priced(usual, Replacement=price, Repair=900.0, Preservation=300.0)


def test_a_row_that_one_removed_and_the_other_changed_is_a_clash(api, path):
    usual = shown(api, path)["treatments"]
    patch(api, path, 0, treatments=usual[1:]).raise_for_status()

    assert patch(api, path, 0, treatments=priced(usual, Preservation=1.0)).status_code == 409


def test_firm_years_beyond_the_recommended_horizon_are_refused(api, path):
    (problem,) = patch(api, path, 0, firm_years=30).json()["problems"]

    assert problem["field"] == "assumptions.firm_years"
    assert "Give 10 or fewer" in problem["message"]


def test_the_prices_of_a_set_are_taken_without_its_budget_or_its_missing_column(api, path):
    theirs = {"where": {"THEIR_COLUMN": ["1"]}}
    first, *others = priced(shown(api, path)["treatments"], Replacement=5000.0)
    other = {
        "edition": 2,
        "scope": theirs,
        "budget": {"per_year": 9e6},
        "treatments": [first | {"scope": theirs}, *others],
    }
    file = {"file": json.dumps(other).encode()}
    patch(api, path, 0, budget={"per_year": 1e6})

    refusal = api.post(f"{path}/import", files=file, data={"version": 1})
    taken = api.post(f"{path}/import", files=file, data={"version": 1, "parts": "prices"})

    assert "parts=prices" in refusal.json()["detail"]
    assert taken.json()["assumptions"] == {
        "budget": {"per_year": 1e6},
        "treatments": [first | {"used": False}, *others],
    }
