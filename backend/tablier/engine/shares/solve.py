"""Optimal plans, over the whole horizon or one year at a time."""

from dataclasses import dataclass, replace

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.linear import Optimum, SolverError
from tablier.engine.shares.model import FleetModel
from tablier.engine.shares.plan import Plan, evaluate_policy
from tablier.engine.shares.problem import FleetProblem
from tablier.engine.shares.warm_start import warm_start

# A limit missed by less than this share of the stock is round-off, and counts as kept.
LIMIT_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Solution:
    """If a limit cannot be kept, the plan keeps them all for as long as any plan can, then stays
    as close to them as it can."""

    plan: Plan
    first_infeasible_year: int | None  # counted from 1
    lower_bound: float | None  # on the objective, for a feasible whole-horizon plan

    @property
    def feasible(self) -> bool:
        return self.first_infeasible_year is None


def solve(problem: FleetProblem) -> Solution:
    """Solve the linear programme, or find the plan that comes closest to its limits.

    The unknowns, (T, G, options), are the shares of each group that take each option. Ageing and repairs tie
    one year's to the next. It is Orcesi and Crémona's model, made linear.
    """
    if problem.planning == "year-by-year":
        return _solve_year_by_year(problem)
    model = FleetModel(problem)
    optimum, failing_year, bound = _optimise(model, _objectives(model))
    return Solution(model.plan(optimum), failing_year, bound)


def single_year(problem: FleetProblem, year: int, shares: Floats) -> FleetProblem:
    """State one year (from 0) as a problem of its own, starting from these shares, (G, K)."""
    budget = problem.budget
    return replace(
        problem,
        years=1,
        initial_shares=shares,
        planning="whole-horizon",
        # Within one year, the least budget is the least cost.
        objective="best-condition" if problem.objective == "best-condition" else "least-cost",
        repairs=replace(problem.repairs, cost=problem.repairs.cost * problem.price_levels[year]),
        limits=replace(problem.limits, bounds=problem.limits.bounds[year : year + 1]),
        budget=budget and replace(budget, amounts=budget.amounts[year : year + 1]),
    )


class YearPlanner:
    """Solves one year at a time on a single model, which is kept at first-year prices."""

    def __init__(self, problem: FleetProblem) -> None:
        if problem.budget is not None and problem.budget.is_envelope:
            raise ValueError("an envelope cannot be planned year by year")
        self._problem = problem
        self._model = FleetModel(single_year(problem, 0, problem.initial_shares))
        self._objectives = _objectives(self._model)

    def repairs(self, year: int, shares: Floats, extra_money: float = 0.0) -> tuple[Floats, bool]:
        """Find the shares (G, R) to repair in one year (from 0), and whether they keep its limits."""
        problem, model = self._problem, self._model
        amounts = None
        if problem.budget is not None:
            amounts = (problem.budget.amounts[year : year + 1] + extra_money) / problem.price_levels[year]
        model.restate(shares, problem.limits.bounds[year : year + 1], amounts)
        model.lp.forget_basis()
        optimum, failing_year, _bound = _optimise(model, self._objectives, prove=False)
        return optimum.values[model.options[0, :, problem.states :]], failing_year is None


def _solve_year_by_year(problem: FleetProblem) -> Solution:
    planner = YearPlanner(problem)
    failing_years = []

    def best_for_the_year(year: int, shares: Floats) -> Floats:
        repaired, keeps_limits = planner.repairs(year, shares)
        if not keeps_limits:
            failing_years.append(year + 1)
        return repaired

    plan = evaluate_policy(problem, best_for_the_year)
    return Solution(plan, min(failing_years, default=None), lower_bound=None)


def _objectives(model: FleetModel) -> list[Floats]:
    """List the objective, then what breaks its ties."""
    problem = model.problem
    if problem.has_allowance:
        return [model.present_value_of(model.unspent), model.present_cost(), model.penalty()]
    if problem.objective == "least-budget":
        return [model.peak_cost(), model.penalty(), model.present_cost()]
    if problem.objective == "best-condition":
        return [model.penalty(), model.present_cost()]
    return [model.present_cost(), model.penalty()]


def _optimise(
    model: FleetModel, objectives: list[Floats], *, prove: bool = True
) -> tuple[Optimum, int | None, float | None]:
    """Find the optimum, the first infeasible year and the lower bound."""
    lp = model.lp
    objective, *tie_breakers = objectives
    promising = warm_start(model, lambda any_model: _objectives(any_model)[0])
    optimum = lp.try_minimise(objective) if promising else None
    if optimum is None:
        closest = minimise_violation(model)
        if closest.objective > LIMIT_TOLERANCE:
            longest, failing_year = _keep_limits_longest(model, closest)
            return lp.break_ties(longest, [model.total_excess(), *objectives]), failing_year, None
        optimum = minimise_barely_feasible(model, objective, closest.values[model.excess])
    bound = lp.lower_bound(objective, optimum) if prove and not model.problem.has_allowance else None
    return lp.break_ties(optimum, tie_breakers), None, bound


def minimise_barely_feasible(model: FleetModel, objective: Floats, excess: Floats | float = 0.0) -> Optimum:
    """Find the optimum under limits that can only just be kept, once widened by `excess`.

    A limit such as "no poor bridge" may be approached and never met. That leaves the solver no room, so it is
    then given as much as counts for round-off.
    """
    model.tolerate(excess)
    try:
        return model.lp.minimise(objective)
    except SolverError:
        model.tolerate(excess + LIMIT_TOLERANCE)
        return model.lp.minimise(objective)


def minimise_violation(model: FleetModel) -> Optimum:
    """Let the limits give, and find the least total by which they must."""
    model.lp.allow(model.excess, True)
    warm_start(model, FleetModel.total_excess)
    return model.lp.minimise(model.total_excess())


def _keep_limits_longest(model: FleetModel, closest: Optimum) -> tuple[Optimum, int]:
    """Find a plan that keeps the limits for as long as any can, and the year in which it fails."""

    def least_excess(years: int) -> Optimum:
        return model.lp.minimise(model.lp.cost_of(model.excess[:years]))

    # The closest plan shows how long the limits can be kept at the very least.
    running_excess = closest.values[model.excess].sum(axis=1).cumsum()
    kept, failed = int(np.argmax(running_excess > LIMIT_TOLERANCE)), model.problem.years
    trial = kept + 1
    while failed - kept > 1:
        if least_excess(trial).objective <= LIMIT_TOLERANCE:
            kept = trial
        else:
            failed = trial
        trial = (kept + failed) // 2
    return least_excess(kept) if kept else closest, failed
