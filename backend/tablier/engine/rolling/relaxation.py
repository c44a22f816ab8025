"""The plan that keeps budgets and limits on average, by Dantzig–Wolfe decomposition.

A column is one policy of one unit. The master's prices are smoothed towards the best that are known (Wentges,
"Weighted Dantzig–Wolfe decomposition", 1997), and each round's Lagrangian is a lower bound for the units.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.rolling.coupling import CouplingRows, Goal
from tablier.engine.rolling.kernels import Policy
from tablier.engine.rolling.master_problem import MasterProblem, Mixture
from tablier.engine.rolling.occupancy import arrivals_of, deterministic_rule, occupancy_measure
from tablier.engine.rolling.subproblems import Units
from tablier.engine.rolling.values import Prices, Values, optimal_values

MAX_ROUNDS = 400
_SMOOTHING = 0.75
_ROUND_OFF = 1e-7


@dataclass(frozen=True)
class Policies:
    """One policy for each unit, and what it comes to."""

    schedule: Integers  # (C,): in the firm years
    policy: Policy
    free: Floats  # (T, U, S)
    penalty: Floats  # (U,)
    paid: Floats  # (U, R, T)
    limited: Floats  # (U, L, H)
    waiting: Floats  # (U, T)


@dataclass(frozen=True)
class Relaxation:
    units: Units
    goal: Goal
    prices: Prices  # in which money is never quite free, so that the cheaper of two equal works wins
    dual_prices: Prices  # without that
    shares: Floats  # (C, N): of each cohort, in each firm schedule
    flow: Floats  # (T, U, O, S): the mass that takes each option
    extra_money: float
    misses: Floats  # (L, H)
    policies: list[Policies]  # those that it mixes: a good start for a like goal
    is_converged: bool  # else it ran out of rounds

    @property
    def is_feasible(self) -> bool:
        """It keeps the limits."""
        return bool(self.misses.max(initial=0) < _ROUND_OFF)

    @cached_property
    def values(self) -> Values:
        return optimal_values(self.units, self.prices)


def prohibitive_prices(units: Units) -> Prices:
    """Make the prices at which no work is worth its money."""
    problem = units.problem
    money = np.full(problem.budget_rules.budgets.shape, 1e30)
    return Prices(1.0, money, np.zeros(problem.limits.bounds.shape), np.zeros(problem.budget_rules.years))


def solve_pricing_problem(units: Units, prices: Prices) -> tuple[float, Policies]:
    """Give the sum of the units' least priced costs, and their policies."""
    problem = units.problem
    values = optimal_values(units, prices)
    by_schedule = values.of_schedules(units, prices)
    schedule = by_schedule.argmin(axis=1)
    decide = deterministic_rule(values.policy, problem.chain.options)
    occupancy = occupancy_measure(units, arrivals_of(units, schedule, units.fraction), decide)
    measured = occupancy.measured()
    paid = occupancy.payments()
    if problem.firm_years:
        seen = units.schedules.measures[units.origin, schedule] * units.fraction[:, None, None]
        measured[:, : seen.shape[1]] += units.sum(seen)
        paid[..., : problem.firm_years] += units.sum(units.firm_payments[np.arange(schedule.size), schedule])
    restricted = units.sum(units.restriction_penalty[np.arange(schedule.size), schedule])
    return float(by_schedule.min(axis=1).sum()), Policies(
        schedule=schedule,
        policy=values.policy,
        free=occupancy.free,
        penalty=np.vecdot(problem.penalty_of(measured), units.weights) + restricted,
        paid=paid,
        limited=measured[..., problem.penalty_measures.shape[1] :].mT * units.scope_shares[..., None],
        waiting=occupancy.waiting().T,
    )


def solve_relaxation(
    units: Units,
    goal: Goal,
    start: Sequence[Relaxation] = (),
    progress: Callable[[float], None] = lambda _done: None,
) -> Relaxation:
    """Find the best mix of policies, by column generation with smoothed prices.

    `start` holds solutions on the same units, for other goals.
    """
    rows = CouplingRows(units, goal)
    master = MasterProblem(units.count, rows.bounds, *rows.slacks())
    known: list[tuple[Policies, Integers]] = []  # with the units that were given a column for it

    def add_columns(policies: Policies, mixture: Mixture | None) -> bool:
        costs, usage = rows.columns(policies.penalty, policies.paid, policies.limited, policies.waiting)
        new = np.arange(units.count)
        if mixture is not None:
            new = np.flatnonzero(mixture.unit_values - costs - usage @ mixture.prices > _ROUND_OFF)
        master.add(new, costs[new], usage[new])
        known.append((policies, new))
        return bool(new.size)

    def lagrangian(duals: Floats) -> tuple[float, Policies]:
        value, policies = solve_pricing_problem(units, rows.prices(duals))
        return value * rows.scale - float(duals @ rows.bounds), policies

    add_columns(solve_pricing_problem(units, prohibitive_prices(units))[1], None)  # these fit every budget
    trials = [(*lagrangian(duals), duals) for duals in rows.first_duals()]
    for policies in [
        *(trial[1] for trial in trials),
        *(mixed for other in start for mixed in other.policies),
    ]:
        add_columns(policies, None)
    best, _policies, centre = max(trials, key=lambda trial: trial[0])
    mixture = master.solve()
    smoothing = _SMOOTHING
    for done in range(MAX_ROUNDS):
        progress(1 - 0.95**done)
        if rows.is_solved(mixture, best):
            break
        duals = smoothing * centre + (1 - smoothing) * mixture.prices
        bound, policies = lagrangian(duals)
        if bound > best:
            best = bound
            centre = duals
        if add_columns(policies, mixture):
            mixture = master.solve()
            smoothing = _SMOOTHING
        elif not smoothing:
            break
        else:  # the smoothed prices found nothing, so the master's own count for more
            smoothing = max(2 * smoothing - 1, 0)
    else:
        return replace(_mixed(units, rows, known, mixture, centre), is_converged=False)
    return _mixed(units, rows, known, mixture, centre)


def _mixed(
    units: Units, rows: CouplingRows, known: list[tuple[Policies, Integers]], mixture: Mixture, duals: Floats
) -> Relaxation:
    flow = np.zeros((len(units.later_span), *units.cost.shape))
    shares = np.zeros((units.origin.size, len(units.schedules.options)))
    used = []
    ends = np.cumsum([new.size for _policies, new in known])
    for (policies, new), column_parts in zip(known, np.split(mixture.parts, ends[:-1]), strict=True):
        parts = np.zeros(units.count)
        parts[new] = column_parts
        if (unit := np.flatnonzero(parts)).size:
            used.append(policies)
            is_taken = policies.policy[:, unit, None] == np.arange(flow.shape[2])[:, None]
            flow[:, unit] += is_taken * (policies.free[:, unit] * parts[unit, None])[:, :, None]
            shares[np.arange(len(shares)), policies.schedule] += parts[units.cohorts.unit]
    prices = rows.prices(duals)
    dual_prices = replace(prices, money=prices.money - rows.tie_break)
    misses, extra_money = rows.read_slacks(mixture.slacks)
    return Relaxation(units, rows.goal, prices, dual_prices, shares, flow, extra_money, misses, used, True)
