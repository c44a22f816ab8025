"""The subproblems of the decomposition: U units, as arrays for the passes backward and forward in time."""

from functools import cached_property

import numpy as np

from tablier.engine.arrays import Floats, Integers, classify, totals
from tablier.engine.rolling.aggregation import Cohorts
from tablier.engine.rolling.chain import expect
from tablier.engine.rolling.firm_schedules import FirmSchedules
from tablier.engine.rolling.problem import RollingProblem

CLOSED = 1e100  # the cost of what may not be done. Unlike infinity, it can be multiplied by zero


class Units:
    """A unit is one bridge, as large as its cohorts together, that starts in a mix of their states."""

    def __init__(self, problem: RollingProblem, schedules: FirmSchedules, cohorts: Cohorts) -> None:
        self.problem, self.schedules, self.cohorts = problem, schedules, cohorts
        chain, rules, unit = problem.chain, problem.rules, cohorts.unit
        self.count = int(unit[-1]) + 1
        self._firsts = np.searchsorted(unit, np.arange(self.count))
        member = cohorts.member[self._firsts]
        self.ageing, own = problem.ageing[member], rules.of[member]

        sizes = cohorts.amounts[:, int(problem.by_area)]
        self.size = totals(unit, sizes)
        self.fraction = sizes / self.size[unit]  # of its unit, that each cohort is
        self.origin = problem.origin[cohorts.member]
        self.weights = self.sum(cohorts.amounts[:, 2:])  # (U, J)
        self.scope_shares = (
            self.size[:, None] * problem.limits.scopes[:, member].T / problem.scope_sizes
        )  # (U, L)

        prices = np.einsum(
            "cp,cpok->cok", cohorts.amounts[:, :2], problem.tariffs[problem.tariff[cohorts.member]]
        )
        rating = chain.rating[self.ageing][:, None] * (prices.shape[2] > 1)
        self.cost = np.take_along_axis(self.sum(prices), rating, axis=2)  # (U, O, S), at first-year prices
        self.start, self.due = rules.start[own].swapaxes(0, 1), rules.due[own].T  # (T, U, O) and (T, U)
        self.draws_on = problem.ledger.draws_on[rules.kind[own]].astype(float)  # (U, O, R)
        self.span = self.start.max(axis=0).clip(1)  # (U, O): the years over which a work is paid
        self.is_spreading = bool((self.span > 1).any())
        self.one_year = [axis[self.ageing, 0] for axis in chain.moves]
        # Units that age alike, and pay over the same years, move alike.
        self._movers, self._mover = classify([self.ageing, *self.span.T])
        own_measures = problem.measures[self.ageing[self._movers]]
        self.trails = self._trails(own_measures, self._passages, self.lengths[self._movers])[self._mover]

    def sum(self, values: Floats) -> Floats:
        """Add up values by cohort, (C, ...), into their units."""
        return np.add.reduceat(values, self._firsts, axis=0)

    @cached_property
    def lengths(self) -> Integers:
        """(U, O): the years from a decision until the bridge is free again."""
        return np.where(np.arange(self.span.shape[1]) > 0, self.span - 1 + self.problem.ledger.spacing, 1)

    @cached_property
    def jumps(self) -> list[Floats]:
        """For each axis, (U, O, k, k): the move over those years."""
        return [moves[-1, self._mover] for moves in self._passages]

    @cached_property
    def _passages(self) -> list[Floats]:
        """For each axis, (Y, movers, O, k, k): the move up to the end of each of those years.

        A spread work acts in its last.
        """
        found, span, lengths = [], self.span[self._movers], self.lengths[self._movers]
        for axis in self.problem.chain.moves:
            own, so_far = axis[self.ageing[self._movers]], [np.eye(axis.shape[-1])]
            for year in range(1, lengths.max() + 1):
                step = np.where((span == year)[..., None, None], own, own[:, :1])
                so_far.append(np.where((year <= lengths)[..., None, None], so_far[-1] @ step, so_far[-1]))
            found.append(np.array(so_far[1:]))
        return found

    def trails_of(self, measures: Floats) -> Floats:
        """Expect measures (U, M, S) at the end of each year that a decision covers: (U, Y, M, O × S)."""
        return self._trails(measures, [moves[:, self._mover] for moves in self._passages], self.lengths)

    @staticmethod
    def _trails(measures: Floats, passages: list[Floats], lengths: Integers) -> Floats:
        expected = expect(measures[:, :, None], [moves[:, :, None] for moves in passages])
        is_covered = np.arange(len(expected))[:, None, None] < lengths
        return (
            (expected * is_covered[:, :, None, :, None])
            .swapaxes(0, 1)
            .reshape(len(lengths), len(expected), measures.shape[1], -1)
        )

    @cached_property
    def barrier(self) -> Floats:
        """(T, U, O, S): `CLOSED` where an option is not open, and else 0."""
        options = np.arange(self.span.shape[1])
        applies = self.problem.chain.applies[self.ageing] | (options == 0)[:, None]
        is_due = (self.due[..., None] == options) & (options > 0)
        return np.where((self.start > 0)[..., None] & applies | is_due[..., None], 0, CLOSED)

    @cached_property
    def levels(self) -> Floats:
        """(T, U, O): the price level of a work that is decided that year. 0 if it is due, and so paid for."""
        years = np.arange(len(self.start))[:, None, None]
        return np.asarray(self.problem.price_levels[years + np.maximum(self.start, 1) - 1] * (self.start > 0))

    @cached_property
    def urgent_states(self) -> Integers:
        return np.flatnonzero(self.problem.chain.remedies.any(axis=(0, 1)))

    @cached_property
    def waiting(self) -> Floats:
        """(T, U, O, S): the price of the cheapest remedy, if that option puts it off.

        Empty if none can wait.
        """
        if not self.urgent_states.size:
            return np.zeros(0)
        remedies = self.problem.chain.remedies[self.ageing]
        is_open = remedies & (self.start > 0)[..., None]
        cheapest = np.where(is_open, self.cost, CLOSED).min(axis=2, keepdims=True)
        return np.where(cheapest == CLOSED, 0, cheapest) * ~remedies

    @cached_property
    def firm_payments(self) -> Floats:
        """(C, N, R, F): what each cohort takes from each budget in each firm year, by schedule."""
        cohorts, count = self.cohorts, len(self.schedules.options)
        row, schedule = np.divmod(np.arange(cohorts.unit.size * count), count)
        paid = self.schedules.payments(self.problem, cohorts.member[row], cohorts.amounts[row, :2], schedule)
        return paid.reshape(cohorts.unit.size, count, *paid.shape[1:])

    @cached_property
    def firm_barrier(self) -> Floats:
        """(C, N): `CLOSED` where a cohort may not have a schedule, and else 0."""
        return np.where(self.schedules.are_open(self.problem, self.cohorts.member), 0, CLOSED)
