"""The rolling programme: named works for the firm years, a policy after them, and a bound."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.rolling.aggregation import cluster, corners
from tablier.engine.rolling.backward_induction import Prices, Values, optimal_values
from tablier.engine.rolling.baselines import allocate_by_ranking
from tablier.engine.rolling.dantzig_wolfe import Goal, Relaxation, solve_relaxation
from tablier.engine.rolling.firm_schedules import FirmSchedules, list_schedules
from tablier.engine.rolling.problem import Limits, RollingProblem
from tablier.engine.rolling.rankings import BaselineRule, baseline_ranking, planned_ranking
from tablier.engine.rolling.rounding import FirmAllocation, assign_schedules, round_firm_works
from tablier.engine.rolling.simulation import Futures, Simulator
from tablier.engine.rolling.subproblems import Units
from tablier.engine.works.rankings import money_to_match

_UNITS, _UNIT_STATES = 48, 8000  # the most units, and units times states
_SPLITS = 5  # the fewest, where users count: busy and quiet bridges call for different policies
_CORNERS, _CORNER_STATES, _AT_ONCE = 3000, 400_000, 20_000
_CELLS, _RIVAL_CELLS = 140_000, 27_000  # bridges times futures
_FEWEST_FUTURES, _MOST_FUTURES = 4, 1000
_TOLERANCE = 6e-4
ALLOWED_MISS = 0.0025  # of a share: works come whole
_WORTH_STRAINING = 0.7
_NEAR, _TRIAL = 0.03, 0.15  # a rival's excess penalty, and the extra money that is first tried on it
_LOOSE = 0.03  # a gap from which a second bound is tried


@dataclass(frozen=True)
class Relaxed:
    """A problem's units, with their relaxation."""

    units: Units
    cohort: Integers  # (n,)
    relaxation: Relaxation

    @cached_property
    def values(self) -> Values:
        return optimal_values(self.units, self.relaxation.prices)


@dataclass(frozen=True)
class Programme:
    relaxed: Relaxed
    simulator: Simulator
    allocation: FirmAllocation
    futures: Futures

    @cached_property
    def weights(self) -> Floats:
        """(D,): of the futures in every mean. They offset their luck, as a control variate does."""
        luck = self.futures.luck
        spread = ((luck - luck.mean()) ** 2).sum()
        is_lucky = spread > 1e-18 * (luck**2).sum() + 1e-20 * self.futures.penalty.mean() ** 2
        weights = 1 / luck.size - (luck.mean() * (luck - luck.mean()) / spread if is_lucky else 0 * luck)
        return np.asarray(np.maximum(weights, 0) / np.maximum(weights, 0).sum())

    def mean(self, values: Floats) -> Floats:
        """Average values by future, (D, ...)."""
        return np.asarray(np.tensordot(self.weights, values, 1))

    def standard_error(self, values: Floats) -> Floats:
        """Give the standard error of that mean, from what luck does not explain."""
        luck, deviations = self.futures.luck - self.futures.luck.mean(), values - values.mean(axis=0)
        slope = np.tensordot(luck, deviations, 1) / (luck @ luck or 1)
        residuals = deviations - np.multiply.outer(luck, slope)
        return np.asarray(
            np.sqrt((residuals**2).sum(axis=0) / (luck.size - 2) * (self.weights @ self.weights))
        )

    @cached_property
    def limited(self) -> Floats:
        """(D, L, H): the left side of each limit."""
        limits = self.simulator.problem.limits
        first = self.futures.shares.shape[1] - len(_scopes(limits)[0])
        return np.asarray(
            np.vecdot(self.futures.shares[:, first + _scopes(limits)[1], 1:], limits.signs[:, None])
        )


@dataclass(frozen=True)
class BaselineProgramme:
    allocation: FirmAllocation
    futures: Futures
    penalty: float
    money_to_match: float | None


def units_of(problem: RollingProblem, most: int = _UNITS) -> tuple[Units, Integers]:
    """Cluster the bridges. Also gives the cohort of each."""
    splits = _SPLITS * (problem.weights.shape[1] > 1)
    cohorts, cohort = cluster(problem, min(most, _UNIT_STATES // problem.chain.states), splits)
    return Units(problem, list_schedules(problem), cohorts), cohort


def relax_programme(
    units: Units, is_within_reach: Callable[[], bool], progress: Callable[[float], None]
) -> Relaxation:
    """Find the prices of money and limits, and the shares that they lead to.

    If limits are missed that the budget `is_within_reach` of, they come before the penalty.
    """
    goal = Goal("penalty", units.problem.ledger.budgets, tolerance=_TOLERANCE)
    relaxation = solve_relaxation(units, goal, progress=progress)
    later_misses = relaxation.misses[:, units.problem.firm_years + 1 :]
    if later_misses.max(initial=0) > ALLOWED_MISS and is_within_reach():
        strict = solve_relaxation(units, replace(goal, is_strict=True), [relaxation])
        if strict.misses.sum() < _WORTH_STRAINING * relaxation.misses.sum():
            return strict
    return relaxation


def round_and_simulate(
    problem: RollingProblem,
    relaxed: Relaxed,
    priority: Floats,
    sizes: Floats,
    seed: int,
    progress: Callable[[float], None],
) -> Programme:
    """Name the firm works, and simulate the later years. `sizes` is (ways of counting shares, n).

    The relaxation may be that of the same problem with no pins or bans, so that one of them changes little
    else. Among bridges that are alike, those of most `priority` come first.
    """
    units, cohort, relaxation = relaxed.units, relaxed.cohort, relaxed.relaxation
    wanted = assign_schedules(units, cohort, relaxation.shares, priority)
    allocation = round_firm_works(problem, units, cohort, wanted, relaxed.values, relaxation.prices, priority)
    simulator, ranking = (
        Simulator(problem, units, cohort, seed),
        planned_ranking(units, relaxation, relaxed.values),
    )
    counted = np.vstack([sizes, _scopes(problem.limits)[0] * problem.size])
    count = int(np.clip(_CELLS // cohort.size, _FEWEST_FUTURES, _MOST_FUTURES))
    return Programme(
        relaxed,
        simulator,
        allocation,
        simulator.run(allocation, ranking, count, counted, relaxed.values, progress),
    )


def lower_bound(programme: Programme) -> float:
    """Give a penalty that no programme beats, if it does as well as this one on limits and urgent bridges.

    It is a Lagrangian over the bridges themselves, so it holds whatever the prices and the clusters.
    """
    problem, prices = programme.simulator.problem, programme.relaxed.relaxation.plain_prices
    schedules, penalty = programme.relaxed.units.schedules, float(programme.mean(programme.futures.penalty))
    prices = replace(
        prices, waiting=np.minimum(prices.waiting, prices.money.sum(axis=0) * problem.price_levels)
    )
    limits = np.where(
        prices.limits > 0, np.maximum(problem.limits.bounds, programme.mean(programme.limited)), 0
    )
    allowed = (prices.limits * limits).sum() + prices.waiting @ programme.mean(programme.futures.waiting)
    bound = _lagrangian(problem, schedules, prices) - float(allowed)
    if bound < (1 - _LOOSE) * penalty and (prices.limits.any() or programme.futures.waiting.any()):
        # Targets beyond reach make money so dear that its rounding swamps the bound. Without them it is
        # firmer.
        plain = problem.without_limits()
        units = units_of(plain, _UNITS // 8)[0]
        goal = Goal("penalty", plain.ledger.budgets, tolerance=_LOOSE / 10, urgent_from=plain.ledger.years)
        bound = max(bound, _lagrangian(plain, units.schedules, solve_relaxation(units, goal).plain_prices))
    return max(bound, 0.0)


def evaluate_baseline(
    programme: Programme, rival: BaselineRule, progress: Callable[[float], None]
) -> BaselineProgramme:
    """Follow an established ranking through the same futures, and find the money that it lacks."""
    simulator, problem = programme.simulator, programme.simulator.problem
    count = int(np.clip(_RIVAL_CELLS // simulator.cohort.size, 1, len(programme.weights)))
    ranking, own, luck = (
        baseline_ranking(simulator.units, rival),
        programme.futures.penalty,
        programme.futures.luck,
    )
    slope = float(np.cov(luck, own)[0, 1] / luck.var(ddof=1)) if np.ptp(programme.weights) else 0.0

    def run(factor: float, sizes: Floats) -> tuple[FirmAllocation, Futures, float]:
        allocation = allocate_by_ranking(problem, simulator.units.schedules, rival, factor)
        futures = simulator.run(allocation, ranking, count, sizes, programme.relaxed.values)
        excess = futures.penalty - own[:count] - slope * (futures.luck - luck[:count])
        return allocation, futures, float(programme.mean(own) + excess.mean())

    allocation, futures, penalty = run(1.0, problem.ledger.area[None])
    target, no_shares = float(programme.mean(own)), np.zeros((0, simulator.cohort.size))

    def penalty_at(factor: float) -> float:
        return run(factor, no_shares)[2]

    if 0 < penalty - target < _NEAR * target:  # so small a step is as good as straight
        gain = penalty - penalty_at(1 + _TRIAL)
        if penalty - target < gain:
            return BaselineProgramme(allocation, futures, penalty, 1 + _TRIAL * (penalty - target) / gain)
    factor = money_to_match(penalty_at, penalty, target, progress)
    return BaselineProgramme(allocation, futures, penalty, factor)


def _lagrangian(problem: RollingProblem, schedules: FirmSchedules, prices: Prices) -> float:
    cohorts = corners(problem, min(_CORNERS, _CORNER_STATES // problem.chain.states))
    step, least = max(_AT_ONCE // problem.chain.states, 1), 0.0
    for first in range(0, int(cohorts.unit[-1]) + 1, step):
        units = Units(problem, schedules, cohorts.subset(first, first + step))
        least += float(optimal_values(units, prices).of_schedules(units, prices).min(axis=1).sum())
    return least - float((prices.money * (problem.ledger.budgets - problem.committed)).sum())


def _scopes(limits: Limits) -> tuple[Floats, Integers]:
    """List the distinct scopes, and which of them each limit has."""
    distinct: dict[bytes, int] = {}
    places = np.array(
        [distinct.setdefault(scope.tobytes(), len(distinct)) for scope in limits.scopes], np.int64
    )
    return limits.scopes[np.unique(places, return_index=True)[1]].astype(float), places
