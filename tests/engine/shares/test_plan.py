"""Parts of the fleet engine that a study's result does not show on their own."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tablier.engine.shares.baselines import backlog_prices
from tablier.engine.shares.problem import Budget, FleetProblem, Limits, Repairs
from tablier.engine.shares.simulation import simulate
from tablier.engine.shares.solve import YearPlanner, single_year, solve
from tablier.engine.shares.what_if import with_ageing_scaled

POOR = np.array([False, True, True])


def problem_with(*repairs, **changes):
    """Three states; each repair is (state, outcome, cost)."""
    states, outcomes, costs = zip(*repairs, strict=True)
    problem = FleetProblem(
        group_weights=np.ones(1),
        initial_shares=np.array([[0.6, 0.3, 0.1]]),
        deterioration=np.array([[[0.8, 0.2, 0], [0, 0.1, 0.9], [0, 0, 1]]]),
        repairs=Repairs(np.array(states), np.array(outcomes, dtype=float), np.array([costs], dtype=float)),
        limits=Limits(np.array([[0.0, 0, 1]]), np.full((6, 1), 0.2)),
        penalties=np.array([0.0, 1, 5]),
        years=6,
    )
    return replace(problem, **changes)


@pytest.mark.parametrize(
    ("repairs", "expected"),
    [
        ([(1, [0.5, 0, 0.5], 1), (2, [0.5, 0.5, 0], 1)], [0, 2, 2]),  # each may fail into the other
        ([(1, [0, 0, 1], 0), (2, [0, 1, 0], 0), (2, [1, 0, 0], 7)], [0, 7, 7]),  # a free loop
        ([(1, [0.9, 0, 0.1], 1)], [0, np.inf, np.inf]),  # a risk of a dead end
        ([(1, [0.9, 0, 0.1], 1), (1, [1, 0, 0], 5)], [0, 5, np.inf]),
    ],
)
def test_backlog_prices_with_loops_and_dead_ends(repairs, expected):
    assert backlog_prices(problem_with(*repairs), POOR)[0] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_backlog_prices_are_the_best_of_every_policy(seed):
    random = np.random.default_rng(seed)
    repairs = [(state, random.dirichlet([1, 1, 1]), random.uniform(1, 9)) for state in (1, 1, 1, 2, 2, 2)]
    values = [
        np.linalg.solve(np.eye(2) - [one[1][1:], other[1][1:]], [one[2], other[2]])
        for one, other in product(repairs[:3], repairs[3:])
    ]
    assert backlog_prices(problem_with(*repairs), POOR)[0, 1:] == pytest.approx(np.min(values, axis=0))


@pytest.mark.parametrize("rule", ["at-most", "at-least"])
def test_a_reused_model_plans_each_year_as_a_fresh_one_does(rule):
    budget = Budget(np.array([9.0, 0, 30, 2, 900, 5]), rule)
    problem = problem_with((1, [1, 0, 0], 40), (2, [1, 0, 0], 90), budget=budget, inflation=0.1)
    planner, random = YearPlanner(problem), np.random.default_rng(0)
    for year in random.integers(6, size=40):
        shares = random.dirichlet([3, 1, 1], 1)
        fresh = solve(single_year(problem, year, shares))
        repaired, feasible = planner.repairs(year, shares)
        assert feasible == fresh.feasible
        assert repaired == pytest.approx(fresh.plan.repaired, abs=1e-9)


def test_simulated_stocks_are_whole_bridges_whose_mean_is_the_plan():
    problem = problem_with((1, [0.7, 0.3, 0], 40), (2, [1, 0, 0], 90))
    plan = solve(problem).plan
    drawn = simulate(problem, plan, np.array([7]), draws=20_000, seed=0, resampled=[None])
    assert np.allclose(drawn * 7, np.rint(drawn * 7))
    assert np.allclose(drawn.sum(axis=2), 1)
    assert drawn.mean(axis=0) == pytest.approx(plan.shares, abs=0.006)


def test_faster_ageing_stops_at_certainty():
    faster = with_ageing_scaled(problem_with((2, [1, 0, 0], 1)), 1.2).deterioration[0]
    assert faster == pytest.approx(np.array([[0.76, 0.24, 0], [0, 0, 1], [0, 0, 1]]))
