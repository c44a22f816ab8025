"""The second edition's objective, against plain loops over one bridge."""

from functools import cache

import numpy as np
import pytest

from tablier.studies.kinds import run_study
from tests.inventory.made_up import scoped_file
from tests.inventory.support import read
from tests.studies.plans.rolling.stocks import county, rated
from tests.support.panels import STATES, TRUTH

YEARS, HORIZON, FIRM, SPACING = 4, 14, 3, 3
INFLATION, RATE = 0.03, 0.07
OWNER = np.array([0, 10, 40, 150, 400])
RENEWAL = {"name": "Renew", "cost": 2e5, "cost_per_m2": 1500, "lead_years": 2}
RENEWAL |= {"effect": {state: {"1": 0.8, "2": 0.2} for state in ("3", "3U")}}
STUDY = {
    "kind": "programme",
    "assumptions": {"treatments": [RENEWAL], "inflation": INFLATION, "discount_rate": RATE},
    "deterioration": TRUTH.tolist(),
    "condition_costs": {"owner_per_m2": OWNER.tolist(), "owner_fixed_m2": 100, "users": False},
    "start_year": 2030,
    "years": YEARS,
    "min_years_between_works": SPACING,
    "limits": [],
    "first": {"states": []},
}


def one_bridge(rating, area):
    """The least cost of condition with money for everything, and that of doing nothing."""
    renewed = TRUTH.copy()
    renewed[3:] = [0.8, 0.2, 0, 0, 0]
    yearly, price = (area + 100) * OWNER, 2e5 + 1500 * area
    real = (1 + INFLATION) / (1 + RATE)
    closing = np.zeros(len(STATES))
    for _step in range(400):
        choices = []
        for move, cost in ((TRUTH, 0), (renewed, np.where(np.arange(5) >= 3, price, np.inf))):
            onward = closing
            for step in [TRUTH] * (SPACING - 1) + [move]:
                onward = real * step @ (yearly + onward)
            choices.append(real * cost + onward)
        closing = np.min(choices, axis=0)
    closing -= closing.min()

    def after(year, move, onward):
        return move @ (real**year / (1 + RATE) * (yearly + (year == HORIZON - 1) * closing) + onward)

    @cache
    def later(year, wait, works):
        if year == HORIZON:
            return np.zeros(len(STATES))
        idle = after(year, TRUTH, later(year + 1, max(wait - 1, 0), works))
        if wait or not works:
            return idle
        return np.minimum(idle, after(year, renewed, later(year + 1, SPACING - 1, works)))

    def firm(move, wait, works):
        return after(0, TRUTH, after(1, TRUTH, after(2, move, later(FIRM, wait, works))))[rating]

    return min(firm(TRUTH, 0, True), firm(renewed, SPACING - 1, True)), firm(TRUTH, 0, False)


@pytest.mark.parametrize("rating", [1, 3])
def test_inflation_lead_times_and_the_closing_value_are_counted_as_stated(rating):
    best, idle = one_bridge(rating, 400)
    result = run_study(STUDY | {"budget": {"per_year": 1e9}}, rated([rating], [400]))
    assert result.do_nothing.penalty == pytest.approx(idle, rel=2e-3)
    assert (result.lower_bound, result.penalty) == pytest.approx((best, best), rel=0.01)


def test_the_last_unit_of_the_break_even_budget_avoids_what_it_costs():
    stock, study = county(), STUDY | {"kind": "fleet"}
    even = run_study(study | {"budget": {"per_year": 1e6}}, stock).break_even_budget
    less, at, more = (
        run_study(study | {"budget": {"per_year": factor * even}}, stock).costs_avoided
        for factor in (0.7, 1, 1.3)
    )
    yearly = (1 + RATE) ** -np.arange(1.0, HORIZON + 1) * (1 + INFLATION) ** np.arange(1 - YEARS, 11).clip(0)
    step = 0.3 * even * yearly.sum()
    assert at.owner - less.owner > step > more.owner - at.owner


def test_a_budget_plan_pays_a_project_over_its_years_and_holds_today_once_works_can():
    study = STUDY | {"kind": "fleet", "years": 6, "limits": "hold-today", "budget": {"per_year": 2e6}}
    result = run_study(study, county())
    assert result.cost_by_year[0] == pytest.approx(result.cost_by_year[2])
    assert [sum(row) > 0 for row in result.treated_by_year[:3]] == [False, False, True]
    assert np.sum([work.cost_by_year for work in result.works], axis=0) == pytest.approx(result.cost_by_year)
    assert [bound is None for bound in result.limits[0].bound_by_year] == [True] * 4 + [False] * 2


def test_a_target_binds_once_a_project_can_take_effect_unless_it_is_typed_by_year():
    study = STUDY | {"kind": "fleet", "objective": "least-budget"}
    flat, typed = (
        run_study(study | {"limits": [{"states": ["3", "3U"], "max": bound}]}, county())
        for bound in (0.1, [0.1] * YEARS)
    )
    assert (flat.feasible, flat.limits[0].bound_by_year) == (True, [None, None, 0.1, 0.1])
    assert not typed.feasible


def test_ending_a_weight_limit_avoids_its_trucks_detours_from_then_on():
    posted = {"OPEN_CLOSED_POSTED_041": "P", "OPERATING_RATING_064": "25", "ADT_029": "900"}
    stock = read(scoped_file({"A": ("999", posted)})).inventory
    costs = {"posted_truck_share": 0.5, "truck_per_km": 2, "truck_per_hour": 0}
    study = {"kind": "programme", "assumptions": "recommended", "condition_costs": costs, "limits": []}
    study |= {"pinned": [{"bridge": "10-A", "year": 2, "treatment": "Strengthening"}], "years": 3}
    (work,) = run_study(study | {"budget": {"per_year": 1e7}}, stock).works
    yearly = 365 * 900 * 0.1 * 0.5 * 10 * 2
    assert work.benefit == pytest.approx(
        yearly * sum(1.03**year / 1.06 ** (year + 1) for year in range(1, 13))
    )
