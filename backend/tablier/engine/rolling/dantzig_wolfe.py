"""The plan that keeps budgets and limits on average, by Dantzig–Wolfe decomposition.

A column is one policy of one unit. The master's prices are smoothed towards the best that are known (Wentges,
"Weighted Dantzig–Wolfe decomposition", 1997), and each round's Lagrangian is a lower bound.

Limits are elastic, so there is always a plan. A missed limit is charged far more than the penalty, and so is
an urgent bridge that waits.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tablier.engine.arrays import Floats, Integers
from tablier.engine.rolling.backward_induction import Prices, optimal_values
from tablier.engine.rolling.master_problem import MasterProblem, Mixture
from tablier.engine.rolling.occupancy import arrivals_of, deterministic_policy, occupancy_measure
from tablier.engine.rolling.subproblems import Units

Aim = Literal["penalty", "present-cost", "extra-money"]

_MAX_ROUNDS, _SMOOTHING = 400, 0.75
_OBJECTIVE_SIZE = 100.0
_THRIFT = 1e-7  # of the objective, for treating the whole stock: among equal plans, the cheaper wins
_STRICT = 200.0  # on the weights of limits that are known to be within reach
# The charge for a year's wait, against the most that the same money could save in a year. More would have
# plans do little else than keep bridges from turning urgent.
_IMPATIENCE = 0.3


@dataclass(frozen=True)
class Goal:
    aim: Aim
    budgets: (
        Floats  # (R, T), and infinite where there is none. Extra money is the same for each year of the first
    )
    is_strict: bool = False  # limits come before the aim, whatever they cost
    tolerance: float = 1e-4
    urgent_from: int = 0  # the first year in which an urgent bridge is not to wait


@dataclass(frozen=True)
class Policies:
    """One policy for each unit, and what it comes to."""

    schedule: Integers  # (C,): in the firm years
    policy: NDArray[np.int8]  # (T, U, S)
    free: Floats  # (T, U, S)
    penalty: Floats  # (U,)
    paid: Floats  # (U, R, T)
    limited: Floats  # (U, L, H)
    waiting: Floats  # (U, T)


@dataclass(frozen=True)
class Relaxation:
    prices: Prices  # in which money is never quite free, so that the cheaper of two equal works wins
    plain_prices: Prices
    bound: float  # on the aim, among the plans that keep the limits and let no urgent bridge wait
    shares: Floats  # (C, N): of each cohort, in each firm schedule
    flow: Floats  # (T, U, O, S): the mass that takes each option
    extra_money: float
    misses: Floats  # (L, H)
    waiting: Floats  # (T,)
    policies: list[Policies]  # those that it mixes: a good start for a like goal

    @property
    def is_feasible(self) -> bool:
        """It keeps the limits."""
        return bool(self.misses.max(initial=0) < 1e-7)

    @property
    def is_prompt(self) -> bool:
        """It lets no urgent bridge wait."""
        return bool(self.waiting.max() < 1)

    @property
    def odds(self) -> Floats:
        """(T, U, O, S): the chance of each option in each state. All zero in a state that is not reached."""
        return np.asarray(self.flow / np.maximum(self.flow.sum(axis=2, keepdims=True), 1e-200))


def solve_pricing_problem(units: Units, prices: Prices) -> tuple[float, Policies]:
    """Solve the pricing problem. Gives the sum of the units' least priced costs, and their policies."""
    problem, values = units.problem, optimal_values(units, prices)
    by_schedule = values.of_schedules(units, prices)
    schedule = by_schedule.argmin(axis=1)
    occupancy = occupancy_measure(
        units, arrivals_of(units, schedule), deterministic_policy(values.policy, problem.chain.options)
    )
    measured, paid = occupancy.measured(), occupancy.payments()
    if problem.firm_years:
        seen = units.schedules.seen[units.origin, schedule] * units.fraction[:, None, None]
        measured[:, : seen.shape[1]] += units.sum(seen)
        paid[..., : problem.firm_years] += units.sum(units.firm_payments[np.arange(schedule.size), schedule])
    parts = units.weights.shape[1]
    return float(by_schedule.min(axis=1).sum()), Policies(
        schedule,
        values.policy,
        occupancy.free,
        np.vecdot(problem.ledger.discounts @ measured[..., :parts], units.weights),
        paid,
        measured[..., parts:].mT * units.scope_shares[..., None],
        occupancy.waiting().T,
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
    rows = _Rows(units, goal)
    master = MasterProblem(units.count, rows.bounds, *rows.slacks())
    known: list[tuple[Policies, Integers]] = []

    def offer(policies: Policies, mixture: Mixture | None) -> bool:
        costs, usage = rows.columns(policies)
        gains = (
            np.ones(units.count) if mixture is None else mixture.unit_values - costs - usage @ mixture.prices
        )
        new = np.flatnonzero(gains > 1e-7)
        master.add(new, costs[new], usage[new])
        known.append((policies, new))
        return bool(new.size)

    def priced(duals: Floats) -> tuple[float, Policies]:
        value, policies = solve_pricing_problem(units, rows.prices(duals))
        return value * rows.scale - float(duals @ rows.bounds), policies

    trials = [(*priced(duals), duals) for duals in rows.first_duals()]
    for policies in [
        rows.idle_policies(),
        *(one[1] for one in trials),
        *(one for other in start for one in other.policies),
    ]:
        offer(policies, None)
    best, _policies, centre = max(trials, key=lambda one: one[0])
    mixture, smoothing = master.solve(), _SMOOTHING
    for done in range(_MAX_ROUNDS):
        progress(1 - 0.95**done)
        if mixture.objective - best <= goal.tolerance * rows.size_of(mixture):
            break
        trial = smoothing * centre + (1 - smoothing) * mixture.prices
        bound, policies = priced(trial)
        if bound > best:
            best, centre = bound, trial
        if offer(policies, mixture):
            mixture, smoothing = master.solve(), _SMOOTHING
        elif not smoothing:
            break
        else:  # the smoothed prices found nothing, so the master's own count for more
            smoothing = max(2 * smoothing - 1, 0)
    return _mixed(units, rows, known, mixture, centre)


class _Rows:
    """States a goal as the master's rows, and turns their prices back into those of money and limits."""

    def __init__(self, units: Units, goal: Goal) -> None:
        self.units, self.goal, problem = units, goal, units.problem
        self._ledger = ledger = problem.ledger
        self._discounts = ledger.discounts[: ledger.years]
        prices = units.cost[:, 1:].max(axis=2, initial=0).sum(axis=0)
        self._stock_price = float(prices[prices > 0].min(initial=np.inf)) if prices.any() else 1.0
        worst = float((units.weights * problem.chain.penalties.max(axis=(0, 2))).sum()) or 1.0

        budgets = self._cumulated(goal.budgets - problem.committed)
        self._has_money, self._has_limit = np.isfinite(budgets), np.isfinite(problem.limits.bounds)
        usual = np.where(self._has_money, budgets, 0).max(axis=1, keepdims=True)
        self._money_scales = np.broadcast_to(1 / np.maximum(usual, 0.01 * self._stock_price), budgets.shape)
        self.bounds = np.append(
            (budgets * self._money_scales)[self._has_money], 10 * problem.limits.bounds[self._has_limit]
        )

        is_strict = goal.is_strict or goal.aim != "penalty"
        if goal.aim == "penalty":
            size, weights = worst, problem.limits.weights * (_STRICT if goal.is_strict else 1)
        else:
            size = self._stock_price * (0.1 if goal.aim == "extra-money" else 1)
            weights = np.full(problem.limits.weights.size, _STRICT * (prices.max(initial=0) or 1))
        self.scale = _OBJECTIVE_SIZE / size
        self._miss_costs = np.outer(weights, ledger.discounts)[self._has_limit] * self.scale / 10
        self._money_size = size / self._stock_price
        self._first_factors = {
            "penalty": (30, 1, 0.3, 0.1, 0.03, 0.003),
            "present-cost": (0,),
            "extra-money": (0,),
        }[goal.aim]
        most_saved = (size + weights.sum()) / self._stock_price
        self._waiting = most_saved * (_STRICT / 10 if is_strict else _IMPATIENCE) * self._discounts
        is_whole_budget = np.arange(len(budgets))[:, None] == 0
        self.thrift = is_whole_budget * self._discounts * _THRIFT * size / self._stock_price
        self._overspending = 100 * _STRICT * most_saved
        self._waiting[: goal.urgent_from] = 0
        self._spending = self.thrift + is_whole_budget * self._discounts * (goal.aim == "present-cost")

    def slacks(self) -> tuple[Floats, Floats]:
        """List the misses of the limits, then overspending, then extra money, with their costs."""
        money, count = int(self._has_money.sum()), self.bounds.size
        extra = np.zeros(self._has_money.shape)
        extra[0] = 0.01 * self._stock_price * (self.goal.aim == "extra-money")
        entries = np.append(
            (self._cumulated(extra) * self._money_scales)[self._has_money], np.zeros(count - money)
        )
        # The works that are due fit, though a cohort of them may come to a few cents more.
        overspending = self._overspending * self.scale / self._money_scales[self._has_money]
        costs = np.concatenate([self._miss_costs, overspending, [0.01 * self._stock_price * self.scale]])
        return np.vstack([np.roll(np.eye(count), -money, axis=0), entries]), costs

    def read_slacks(self, slacks: Floats) -> tuple[Floats, float]:
        """Give the misses, (L, H), and the extra money."""
        misses = np.zeros(self._has_limit.shape)
        misses[self._has_limit] = slacks[: self._miss_costs.size] / 10
        return misses, float(slacks[-1]) * 0.01 * self._stock_price

    def size_of(self, mixture: Mixture) -> float:
        """Give what the gap is judged against: the aim, with a little of the charges for what is missed."""
        charges = mixture.slacks[: self._miss_costs.size] @ self._miss_costs
        return max(mixture.objective - 0.9 * float(charges), 1e-4 * _OBJECTIVE_SIZE)

    def columns(self, policies: Policies) -> tuple[Floats, Floats]:
        costs = policies.penalty * (self.goal.aim == "penalty") + policies.waiting @ self._waiting
        costs = costs + np.tensordot(policies.paid, self._spending, 2)
        money = (self._cumulated(policies.paid) * self._money_scales)[:, self._has_money]
        return costs * self.scale, np.hstack([money, 10 * policies.limited[:, self._has_limit]])

    def prices(self, duals: Floats) -> Prices:
        money, limits = np.zeros(self._has_money.shape), np.zeros(self._has_limit.shape)
        money[self._has_money], limits[self._has_limit] = np.split(
            duals / self.scale, [self._has_money.sum()]
        )
        money = self._cumulated((money * self._money_scales)[:, ::-1])[:, ::-1]
        return Prices(float(self.goal.aim == "penalty"), money + self._spending, 10 * limits, self._waiting)

    def first_duals(self) -> list[Floats]:
        """List prices of the whole budget alone, level but for the discount, from dear to cheap."""
        yearly = np.zeros(self._has_money.shape)
        yearly[0] = self._discounts * self._money_size * self.scale
        if self._ledger.carry_over:
            yearly[0] -= np.append(yearly[0, 1:], 0)
        duals = np.append(
            (np.maximum(yearly, 0) / self._money_scales)[self._has_money], np.zeros(self._miss_costs.size)
        )
        return [factor * duals for factor in self._first_factors]

    def idle_policies(self) -> Policies:
        """Give the policies that spend nothing they can avoid, and so fit every budget."""
        vast, years = np.full(self._has_money.shape, 1e20), self._discounts.size
        prices = Prices(1.0, vast, np.zeros(self._has_limit.shape), np.zeros(years))
        return solve_pricing_problem(self.units, prices)[1]

    def _cumulated(self, yearly: Floats) -> Floats:
        return yearly.cumsum(axis=-1) if self._ledger.carry_over else yearly


def _mixed(
    units: Units, rows: _Rows, known: list[tuple[Policies, Integers]], mixture: Mixture, duals: Floats
) -> Relaxation:
    years, count, options = units.start.shape
    flow, waiting = np.zeros((years, *units.cost.shape)), np.zeros(years)
    shares, cohorts = (
        np.zeros((units.origin.size, len(units.schedules.options))),
        np.arange(units.origin.size),
    )
    used, first = [], 0
    for policies, new in known:
        parts, own = np.zeros(count), mixture.parts[first : first + new.size]
        parts[new[: own.size]], first = own, first + new.size
        if (some := np.flatnonzero(parts)).size:
            used.append(policies)
            mass = policies.free[:, some] * parts[some, None]
            flow[:, some] += (policies.policy[:, some, None] == np.arange(options)[:, None]) * mass[
                :, :, None
            ]
            shares[cohorts, policies.schedule] += parts[units.cohorts.unit]
            waiting += parts @ policies.waiting * (np.arange(years) >= rows.goal.urgent_from)
    prices = rows.prices(duals)
    misses, extra_money = rows.read_slacks(mixture.slacks)
    plain = Prices(prices.penalty, prices.money - rows.thrift, prices.limits, prices.waiting)
    least = optimal_values(units, plain).of_schedules(units, plain).min(axis=1).sum()
    return Relaxation(
        prices,
        plain,
        float(least - duals @ rows.bounds / rows.scale),
        shares,
        flow,
        extra_money,
        misses,
        waiting,
        used,
    )
