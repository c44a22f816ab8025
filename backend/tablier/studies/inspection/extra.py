"""The inspections that pay on top of the statutory ones, under an office's assumptions."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats
from tablier.engine.inspection.knapsack import solve_knapsack
from tablier.engine.inspection.solve import Goal, solve
from tablier.engine.inspection.value_of_information import value_of_sample_information, work_costs
from tablier.i18n import N_
from tablier.progress import Progress
from tablier.studies.inspection.formulation import Bridges
from tablier.studies.inspection.model import Model
from tablier.studies.inspection.own_plan import first_decisions
from tablier.studies.inspection.ranking import InspectionValues, fund_inspections
from tablier.studies.inspection.result import StockList

_AT_ONCE = 20_000  # bridges
_BARRED = 1e30
_PLANNED_IN_FULL = 75  # bridges, at about a twentieth of a second each


def rank_extra_inspections(model: Model, bridges: Bridges, progress: Progress) -> tuple[StockList, int]:
    """Rank this year's extra inspections. Also gives the place of the first in rank.

    All bridges are screened at once. Those that then lead the list get the figures of their own plans.
    """
    study = bridges.study
    worth = _screened(model, bridges)
    budget = np.inf if study.inspection_budget is None else study.inspection_budget
    is_funded = solve_knapsack(worth.prices, worth.savings, budget).options > 0
    best = worth.savings.max(axis=1)
    leading = np.lexsort((-best, ~is_funded))[: min(_PLANNED_IN_FULL, np.count_nonzero(best))]
    is_estimate = np.ones(best.size, dtype=bool)
    deadline = time.perf_counter() + study.time_limit_seconds
    for done, index in enumerate(leading.tolist()):
        if time.perf_counter() > deadline:
            break
        pulse = partial(progress, done / leading.size, N_("Planning for the first bridges in rank"))
        _replace_by_own_plan(worth, model, bridges, index, pulse)
        is_estimate[index] = False
    more = _statutory_fields(bridges).with_columns(is_estimate=is_estimate)
    return fund_inspections(model, bridges, worth, more, policies=0, gap=0)


def _replace_by_own_plan(
    worth: InspectionValues, model: Model, bridges: Bridges, index: int, pulse: Callable[[], None]
) -> None:
    """Solve one bridge just as its own run does, and write its savings over the estimates."""
    study, structure = bridges.study, bridges.structure(index)
    problem, belief = model.problem_of(structure), np.array(structure.belief)
    goal = Goal.at(belief, problem.years, study.tolerance, study.time_limit_seconds)
    decisions = first_decisions(model, problem, solve(problem, goal, pulse=pulse).policy, belief)
    worth.savings[index] = 0
    for option, course in decisions.courses.items():
        if option and decisions.cost_uninspected is not None:
            worth.savings[index, option] = round(max(decisions.cost_uninspected - course.total, 0), 2)
    if list(model.sequence[1:2]) != ["treat"] or worth.instead is None or worth.chances is None:
        return
    step = problem.steps[0]
    after = step.children(belief[None])[0]
    chances = after.sum(axis=1)
    works = decisions.adviser.choice(1, after / np.maximum(chances, 1e-300)[:, None]).best
    worth.otherwise[index] = works[0]
    for option in range(1, worth.savings.shape[1]):
        outcomes = step.outcomes_of(option)
        by_work = np.bincount(works[outcomes], chances[outcomes] * (works[outcomes] != works[0]))
        worth.instead[index, option] = by_work.argmax()
        worth.chances[index, option] = by_work.max().round(4)


def _statutory_fields(bridges: Bridges) -> pl.DataFrame:
    dated = bridges.all_statutory.with_columns(pl.col("due").cast(pl.String))
    others = (
        dated.filter(pl.col("kind") != "routine", pl.col("status").is_not_null())
        .group_by("id")
        .agg(other_statutory=pl.struct("kind", "due", "status"))
    )
    return (
        dated.filter(kind="routine")
        .join(others, on="id", how="left", maintain_order="left")
        .select(pl.col("other_statutory").fill_null([]), statutory_due="due", statutory="status")
    )


def _screened(model: Model, bridges: Bridges) -> InspectionValues:
    """Estimate each inspection's value on each bridge, at its own prices, by looking one inspection ahead."""
    count, looks, works = bridges.stock.area.size, model.options["inspect"][:-1], model.options["treat"]
    prices, savings, chances = np.zeros((3, count, len(looks)))
    instead, otherwise = np.zeros((count, len(looks)), np.int64), np.zeros(count, np.int64)
    for group, ageing in enumerate(bridges.ageing):
        members = np.flatnonzero(bridges.group == group)
        for rows in np.array_split(members, members.size // _AT_ONCE + 1):
            sizes, beliefs = (
                np.column_stack([np.ones(rows.size), bridges.stock.area[rows]]),
                bridges.beliefs[rows],
            )
            costs = work_costs(
                _work_prices(model, bridges, rows),
                np.concatenate([one.moves for one in works]),
                sizes @ model.state_costs + bridges.user_costs[rows],
                sizes @ model.closing_costs,
                ageing,
                model.discount,
                model.years,
                bridges.statutory_from[rows],
            )
            otherwise[rows] = np.matvec(costs, beliefs).argmin(axis=1)
            for index, look in enumerate(looks[1:], 1):
                likelihood = np.diagonal(look.moves, axis1=1, axis2=2).T
                value, instead[rows, index], chances[rows, index] = value_of_sample_information(
                    beliefs, costs, likelihood
                )
                prices[rows, index] = np.vecdot(sizes @ look.costs, beliefs)
                is_open = look.years is None or 0 in look.years
                savings[rows, index] = (value - prices[rows, index]).clip(0) * is_open
    savings[bridges.statutory_from == 0] = 0  # it is inspected this year anyway
    return InspectionValues(
        prices.round(2), savings.round(2), 0 * prices, otherwise, instead, chances.round(4)
    )


def _work_prices(model: Model, bridges: Bridges, rows: np.ndarray) -> Floats:
    assert model.tariff is not None
    stock = bridges.stock
    prices = model.tariff.prices(
        stock.area[rows], stock.on_the_nhs[rows], bridges.cost_factors[bridges.group[rows]]
    )
    for index, work in enumerate(model.options["treat"]):
        if work.name in bridges.may_get:
            prices[~bridges.may_get[work.name][rows], index] = _BARRED
    return prices
