"""Why a problem is infeasible, and what would mend it."""

from dataclasses import dataclass, replace

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.linear import Optimum
from tablier.engine.shares.model import FleetModel
from tablier.engine.shares.plan import evaluate_policy
from tablier.engine.shares.problem import FleetProblem, Limits, Repairs
from tablier.engine.shares.solve import (
    LIMIT_TOLERANCE,
    Solution,
    YearPlanner,
    minimise_barely_feasible,
    minimise_violation,
    single_year,
    solve,
)
from tablier.engine.shares.warm_start import warm_start


@dataclass(frozen=True)
class Breach:
    year: int  # counted from 1
    limit: int
    best_reachable: float  # of weights · shares, with every earlier year's limits kept
    held: tuple[int, ...]  # the same year's limits that it conflicts with; empty if it fails alone


@dataclass(frozen=True)
class ExtraMoney:
    by_budget_amount: Floats  # added to the budget's amounts, it mends the problem at least present cost
    present_cost: float
    flat: float | None  # the least rise of every amount by the same sum


@dataclass(frozen=True)
class Diagnosis:
    breach: Breach
    extra_money: ExtraMoney | None = None
    whole_horizon_mends: bool = False
    states_to_treat: tuple[int, ...] = ()  # a treatment for these states would mend it
    needs_whole_horizon: bool = False  # the money or treatment mends it only if years are planned together


def diagnose(problem: FleetProblem, solution: Solution) -> Diagnosis:
    """Find the first limit that an infeasible problem breaks, and what would mend it."""
    if solution.first_infeasible_year is None:
        raise ValueError("the problem is feasible")
    year = solution.first_infeasible_year
    breach = _breach(_up_to_failure(problem, solution, year), year)
    by_year = problem.planning == "year-by-year"
    together = replace(problem, planning="whole-horizon")
    whole_horizon_mends = by_year and _can_keep_limits(together)
    if by_year and problem.has_ceiling and (extra := _extra_year_by_year(problem)):
        return Diagnosis(breach, extra, whole_horizon_mends)
    if whole_horizon_mends:
        return Diagnosis(breach, whole_horizon_mends=True)
    if problem.has_ceiling and _can_keep_limits(replace(together, budget=None)):
        return Diagnosis(breach, _extra_whole_horizon(together), needs_whole_horizon=by_year)
    states = _states_to_treat(replace(problem, budget=None))
    if states or not by_year:
        return Diagnosis(breach, states_to_treat=states)
    states = _states_to_treat(replace(together, budget=None))
    return Diagnosis(breach, states_to_treat=states, needs_whole_horizon=bool(states))


def _up_to_failure(problem: FleetProblem, solution: Solution, year: int) -> FleetProblem:
    """Cut the problem to the part that can still act on the failing year, which is its last."""
    if problem.planning == "year-by-year":
        shares = solution.plan.group_shares[year - 2] if year > 1 else problem.initial_shares
        return single_year(problem, year - 1, shares)
    budget = problem.budget
    return replace(
        problem,
        years=year,
        limits=replace(problem.limits, bounds=problem.limits.bounds[:year]),
        budget=budget and replace(budget, amounts=budget.amounts[:year]),
    )


def _breach(problem: FleetProblem, year: int) -> Breach:
    """Find the last year's limit that is missed by most on its own, or else the first to conflict."""
    model = FleetModel(problem)
    lp, last_excess = model.lp, model.excess[-1]
    lp.allow(model.excess, True)
    if problem.years > 1:
        lp.keep_optimal(lp.minimise(lp.cost_of(model.excess[:-1])))

    def least_excess(limit: int) -> Optimum:
        return lp.minimise(lp.cost_of(last_excess[limit : limit + 1]))

    bounds = problem.limits.bounds[-1]
    applying = np.flatnonzero(np.isfinite(bounds)).tolist()
    excess, limit = max((least_excess(limit).objective, limit) for limit in applying)
    if excess > LIMIT_TOLERANCE:
        return Breach(year, limit, float(bounds[limit] + excess), held=())
    for limit in applying:
        optimum = least_excess(limit)
        if optimum.objective > LIMIT_TOLERANCE:
            break
        lp.keep_optimal(optimum)
    held = tuple(applying[: applying.index(limit)])
    return Breach(year, limit, float(bounds[limit] + optimum.objective), held)


def _can_keep_limits(problem: FleetProblem) -> bool:
    if problem.planning == "year-by-year":
        return solve(problem).feasible
    model = FleetModel(replace(problem, objective="least-cost"))
    return minimise_violation(model).objective <= LIMIT_TOLERANCE


def _extra_whole_horizon(problem: FleetProblem) -> ExtraMoney:
    problem = replace(problem, objective="least-cost")
    model = FleetModel(problem)
    model.lp.allow(model.overrun, True)
    warm_start(model, lambda any_model: any_model.present_value_of(any_model.overrun))
    cheapest = minimise_barely_feasible(model, model.present_value_of(model.overrun))

    flat_model = FleetModel(problem)
    flat_model.lp.allow(flat_model.uplift, True)
    warm_start(flat_model, FleetModel.uplift_cost)
    flat = minimise_barely_feasible(flat_model, flat_model.uplift_cost())
    return ExtraMoney(cheapest.values[model.overrun] * model.money_unit, cheapest.objective, flat.objective)


def _extra_year_by_year(problem: FleetProblem) -> ExtraMoney | None:
    """Walk the years, raising each ceiling to what that year's limits need."""
    if problem.budget is None:
        return None
    amounts, extra = problem.budget.amounts, np.zeros(problem.years)
    planner = YearPlanner(problem)
    unlimited = YearPlanner(replace(problem, budget=None, objective="least-cost"))
    hopeless_years: list[int] = []

    def mended(year: int, shares: Floats) -> Floats:
        repaired, keeps_limits = planner.repairs(year, shares)
        if keeps_limits or hopeless_years:
            return repaired
        repaired, keeps_limits = unlimited.repairs(year, shares)
        if not keeps_limits:
            hopeless_years.append(year)
            return repaired
        # In whole cents, as it will be granted: even one cent changes what later years need.
        needed = (repaired * problem.repairs.cost).sum() * problem.price_levels[year]
        extra[year] = np.ceil(100 * (needed - amounts[year])) / 100
        return planner.repairs(year, shares, extra[year])[0]

    evaluate_policy(problem, mended)
    if hopeless_years:
        return None
    # A best-condition plan spends any rise and so changes course; its flat rise is not known.
    flat = None if problem.objective == "best-condition" else float(extra.max())
    return ExtraMoney(extra, float(problem.discounts @ extra), flat)


def _states_to_treat(problem: FleetProblem) -> tuple[int, ...]:
    """Find a set of states, none of them superfluous, whose renewal would let the limits be kept.

    Empty if renewing bridges cannot help, as when limits contradict each other.
    """
    needed = list(range(problem.states))
    if not _can_keep_limits(_with_renewals(problem, needed)):
        return ()
    # The states under a limit are dropped last, as they are the ones a manager expects to hear of.
    for state in sorted(needed, key=lambda state: _is_capped(problem.limits, state)):
        others = [other for other in needed if other != state]
        if _can_keep_limits(_with_renewals(problem, others)):
            needed = others
    return tuple(needed)


def _is_capped(limits: Limits, state: int) -> bool:
    return bool((limits.weights[:, state] > 0).any())


def _with_renewals(problem: FleetProblem, states: list[int]) -> FleetProblem:
    """Renewals are priced as a last resort, since a year planned alone would overuse free ones."""
    repairs = problem.repairs
    prices = 2 * (repairs.cost.sum(axis=0).max(initial=0) or 1.0) * problem.group_weights
    return replace(
        problem,
        repairs=Repairs(
            state=np.concatenate([repairs.state, np.array(states, dtype=np.int64)]),
            outcome=np.concatenate([repairs.outcome, np.eye(problem.states)[[0] * len(states)]]),
            cost=np.column_stack([repairs.cost, *[prices] * len(states)]),
        ),
    )
