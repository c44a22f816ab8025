"""Stocks small enough for a formula or for trying every plan."""

from itertools import product

import numpy as np
import pytest

from tests.studies.plans.shares.claims import again, check_claims
from tests.studies.plans.shares.paper import all_repairs, two_repairs
from tests.studies.plans.shares.replay import solved

BRIDGES, COST, DECAY, LIMIT = 1000, 50_000, 0.1, 0.2
# To hold the poor share at the limit, repair as many as go bad each year.
STEADY_COST = BRIDGES * COST * DECAY * (1 - LIMIT)
REPAIR = {"name": "repair", "cost": COST, "effect": {"poor": "good"}}


def two_states(**changes):
    return {
        "kind": "fleet",
        "states": ["good", "poor"],
        "bridges": BRIDGES,
        "initial_shares": [1 - LIMIT, LIMIT],
        "deterioration": [[1 - DECAY, DECAY], [0, 1]],
        "treatments": [REPAIR],
        "limits": [{"states": ["poor"], "max": LIMIT}],
        "years": 10,
        "discount_rate": 0.05,
    } | changes


@pytest.mark.parametrize("planning", ["whole-horizon", "year-by-year"])
@pytest.mark.parametrize(("years", "rate", "inflation"), [(1, 0.05, 0), (10, 0.05, 0.02), (200, 0, 0)])
def test_a_steady_stock_costs_an_annuity(planning, years, rate, inflation):
    result = solved(two_states(planning=planning, years=years, discount_rate=rate, inflation=inflation))
    ratio = (1 + inflation) / (1 + rate)
    annuity = years if ratio == 1 else (1 - ratio**years) / (1 - ratio) / (1 + rate)
    assert result.present_cost == pytest.approx(STEADY_COST * annuity)
    assert result.cost_by_year[-1] == pytest.approx(STEADY_COST * (1 + inflation) ** (years - 1))
    assert result.limits[0].binding_years == list(range(1, years + 1))


def test_the_least_budget_of_a_steady_stock_is_its_yearly_cost():
    assert solved(two_states(objective="least-budget")).least_budget == pytest.approx(STEADY_COST)


def test_a_repair_that_fails_half_the_time_doubles_the_cost():
    chancy = REPAIR | {"effect": {"poor": {"good": 0.5, "poor": 0.5}}}
    assert solved(two_states(treatments=[chancy])).cost_by_year == pytest.approx([2 * STEADY_COST] * 10)


def test_costs_per_bridge_and_per_square_metre_add_up():
    result = solved(two_states(treatments=[REPAIR | {"cost_per_m2": 100}], deck_area_m2=BRIDGES * 250))
    assert result.cost_by_year[0] == pytest.approx(1.5 * STEADY_COST)


def test_a_ceiling_too_low_lacks_the_difference():
    diagnosis = solved(two_states(budget={"per_year": STEADY_COST / 4})).diagnosis
    assert diagnosis.year == 1
    assert diagnosis.best_reachable == pytest.approx(LIMIT + 0.75 * DECAY * (1 - LIMIT))
    assert diagnosis.extra_per_year == pytest.approx(0.75 * STEADY_COST)


@pytest.mark.parametrize(
    "changes", [{"treatments": []}, {"budget": {"per_year": 0}}, {"budget": {"total": 0}}]
)
def test_without_means_the_stock_decays_geometrically_until_it_fails(changes):
    result = solved(two_states(initial_shares=[1, 0], **changes))
    assert result.poor_share_by_year == pytest.approx([1 - (1 - DECAY) ** year for year in range(1, 11)])
    assert result.first_infeasible_year == result.do_nothing.first_breach_year == 3
    check_claims(result)


@pytest.mark.parametrize("cost", [0, 1e-300])
def test_free_repairs_are_all_done(cost):
    result = solved(two_states(treatments=[REPAIR | {"cost": cost}]))
    assert result.present_cost == 0
    assert result.treated_by_year[0] == pytest.approx([0, LIMIT])


def test_an_allowance_reports_its_overrun_and_what_it_cannot_spend():
    everything_poor = BRIDGES * COST * LIMIT
    budget = {"per_year": [STEADY_COST - 1000, everything_poor + 500], "rule": "at-least"}
    result = solved(two_states(years=2, planning="year-by-year", budget=budget))
    assert (result.overrun_by_year, result.unspent_by_year) == ([1000, 0], [0, 500])


def test_a_closing_condition_binds_the_last_year_only():
    result = solved(two_states(limits=[], closing_condition="no-worse"))
    assert result.poor_share_by_year[-1] == pytest.approx(LIMIT)
    assert result.cost_by_year[:-1] == [0] * 9


def test_limits_that_contradict_each_other_are_named_together():
    limits = [{"states": ["poor"], "max": 0.2}, {"states": ["good"], "max": 0.75}]
    result = solved(two_states(limits=limits))
    assert (result.diagnosis.limit, result.diagnosis.conflicts_with) == (1, [0])
    assert result.diagnosis.states_needing_treatment == []
    check_claims(result)


def test_money_and_foresight_are_asked_for_together_when_neither_is_enough():
    falling = [{"states": ["3U"], "max": "from 3 % to 0.5 % in 10 years"}]
    result = solved(all_repairs(planning="year-by-year", limits=falling, budget={"per_year": 1e6}))
    assert result.diagnosis.extra_per_year > 0
    check_claims(result)
    # With no repair for "fair", only acting on "good" two years ahead keeps "poor" down.
    result = solved(
        two_states(
            states=["new", "good", "fair", "poor"],
            initial_shares=[0, 1, 0, 0],
            deterioration=[[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1]],
            treatments=[REPAIR | {"effect": {"good": "new"}}],
            planning="year-by-year",
            budget={"per_year": 0},
        )
    )
    assert result.diagnosis.needs_whole_horizon
    assert again(result, budget=None).diagnosis.whole_horizon_mends
    assert result.diagnosis.extra_per_year == pytest.approx(BRIDGES * COST * (1 - LIMIT))
    check_claims(result)


def test_equal_groups_cost_what_the_pooled_stock_does():
    pooled = all_repairs()
    parts = [{"name": str(n), "bridges": n, "initial_shares": pooled["initial_shares"]} for n in (1000, 8000)]
    split = solved(all_repairs(bridges=None, initial_shares=None, groups=parts))
    assert split.present_cost == pytest.approx(solved(pooled).present_cost)


def test_the_least_budget_is_enough_and_nothing_less_is():
    least = solved(two_repairs(objective="least-budget")).least_budget
    assert solved(two_repairs(budget={"per_year": least})).feasible
    assert not solved(two_repairs(budget={"per_year": least * 0.9999})).feasible


def test_ties_on_condition_go_to_the_cheaper_repair():
    treatments = [REPAIR | {"name": "gilded", "cost": 2 * COST}, REPAIR]
    result = solved(two_states(treatments=treatments, objective="best-condition"))
    assert [work.treatment for work in result.works] == ["repair"]


def test_ties_on_cost_go_to_the_better_repair():
    treatments = [{"name": to, "cost": 1000, "effect": {"3U": to}} for to in ("2E", "1", "2")]
    result = solved(two_repairs(treatments=treatments, years=1, limits=[{"states": ["3U"], "max": 0.03}]))
    assert [work.treatment for work in result.works] == ["1"]


@pytest.mark.parametrize("objective", ["least-cost", "least-budget", "best-condition"])
def test_no_plan_on_a_fine_grid_beats_the_optimum(objective):
    ceiling = 1.5 * STEADY_COST
    limits = [{"states": ["poor"], "max": [0.3, 0.25, 0.15]}]
    result = solved(two_states(years=3, limits=limits, objective=objective, budget={"per_year": ceiling}))
    fractions = np.array(list(product(np.linspace(0, 1, 61), repeat=3)))
    poor, costs, poors = LIMIT, [], []
    for fraction in fractions.T:
        costs.append(fraction * poor * BRIDGES * COST)
        poor = poor * (1 - fraction) + DECAY * (1 - poor)
        poors.append(poor)
    costs, poors, discounts = np.array(costs).T, np.array(poors).T, 1.05 ** -np.arange(1, 4)
    allowed = (poors <= limits[0]["max"]).all(axis=1) & (costs <= ceiling).all(axis=1)
    found, tried = {
        "least-cost": (result.present_cost, costs @ discounts),
        "least-budget": (result.least_budget, costs.max(axis=1)),
        "best-condition": (result.penalty, poors @ discounts),
    }[objective]
    assert found <= tried[allowed].min() + 1e-9 * found
    assert found >= 0.97 * tried[allowed].min()
