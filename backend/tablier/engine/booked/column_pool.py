"""The schedules on offer, with what each is worth to each class."""

from collections.abc import Iterator
from math import comb

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.booked.aggregation import Aggregates
from tablier.engine.booked.evaluation import distinct
from tablier.engine.works.payments import Works
from tablier.engine.works.problem import Problem, Schedules
from tablier.engine.works.size_classes import SizeClasses

_MAX_SCHEDULES, _MAX_VALUES = 25_000, 10_000_000
_AT_ONCE = 300_000  # numbers
_THRIFT = 1e-10  # of a schedule's penalty, added for each work so that none is done for nothing


class ColumnPool:
    """Complete if the schedules are few enough to list. Otherwise it starts with the single works."""

    def __init__(self, sizes: SizeClasses) -> None:
        self.sizes, problem = sizes, sizes.problem
        count = sum(
            comb(problem.years - (problem.spacing - 1) * (works - 1), works) * (problem.options - 1) ** works
            for works in range(1, (problem.years - 1) // problem.spacing + 2)
        )
        self.is_complete = count <= min(_MAX_SCHEDULES, _MAX_VALUES // sizes.parent.size)
        self.schedules: Schedules = np.zeros((0, problem.years), np.int8)
        self.penalties: Floats = np.zeros((sizes.parent.size, 0))  # infinite where a schedule is not open
        self._chosen: Floats = np.zeros((problem.years * problem.options, 0))
        self._places: dict[bytes, int] = {}
        self.add(_listed(problem, problem.years if self.is_complete else 1))

    def add(self, schedules: Schedules) -> Integers:
        """Add the schedules, (rows, T), that are new. Gives the places of them all."""
        known = len(self._places)
        places = np.array(
            [self._places.setdefault(one.tobytes(), len(self._places)) for one in schedules], np.int64
        )
        found, firsts = np.unique(places, return_index=True)
        if (new := schedules[firsts[found >= known]]).size:
            sizes, problem = self.sizes, self.sizes.problem
            chosen = np.eye(problem.options)[new].reshape(len(new), -1).T
            is_closed = (sizes.span == 0).reshape(sizes.parent.size, -1) @ chosen > 0
            self.schedules = np.vstack([self.schedules, new])
            self._chosen = np.hstack([self._chosen, chosen])
            self.penalties = np.hstack([self.penalties, np.where(is_closed, np.inf, _penalties(sizes, new))])
        return places

    def places_of(self, schedules: Schedules) -> Integers:
        """Find each bridge's schedule, (n, T), in the pool, and add the few that are new."""
        firsts, which = distinct(np.zeros(len(schedules), np.int64), schedules)
        return self.add(schedules[firsts])[which]

    def penalty(self, places: Integers) -> float:
        """Add up the weighted penalties of a programme, given each bridge's place in the pool."""
        return float(self.sizes.problem.weight @ self.penalties[self.sizes.of, places])

    def values(self, units: Aggregates, duals: Floats, *, thrifty: bool = True) -> Iterator[Floats]:
        """Value every schedule for every unit, in batches of (units, schedules).

        A value is the penalty, plus the money at the price of each limit.
        """
        sizes, problem = self.sizes, self.sizes.problem
        prices = sizes.prices(duals)
        charges = [
            (amounts, (prices * cost[sizes.parent]).reshape(len(prices), -1) @ self._chosen)
            for amounts, cost in ((units.count, problem.fixed_cost), (units.area, problem.area_cost))
            if cost.any()
        ]
        works = np.count_nonzero(self.schedules, axis=1)
        penalties = self.penalties * (1 + _THRIFT * works) if thrifty else self.penalties
        at_once = _AT_ONCE // len(self.schedules) + 1
        for first in range(0, len(units), at_once):
            some = slice(first, first + at_once)
            # A weight of zero must not turn a closed schedule into no number.
            values = penalties[units.size_class[some]] * np.maximum(units.weight[some, None], 1e-200)
            for amounts, charge in charges:
                values += charge[units.size_class[some]] * amounts[some, None]
            yield values

    def best(self, units: Aggregates, duals: Floats, *, thrifty: bool = True) -> tuple[Integers, Floats]:
        """Find each unit's schedule of least value, and that value: (units,) twice."""
        found = [(one.argmin(axis=1), one.min(axis=1)) for one in self.values(units, duals, thrifty=thrifty)]
        places, values = zip(*found, strict=True)
        return np.concatenate(places), np.concatenate(values)

    def columns(self, units: Aggregates, places: Integers) -> tuple[Floats, Floats]:
        """Give the penalty, (units,), and the usage, (units, R × T), of one schedule for each unit."""
        sizes, problem = self.sizes, self.sizes.problem
        row, year = np.nonzero(self.schedules[places])
        option = self.schedules[places[row], year].astype(np.int64)
        place = (sizes.parent[units.size_class[row]], year, option)
        cost = units.count[row] * problem.fixed_cost[place] + units.area[row] * problem.area_cost[place]
        works = Works.in_cents(place, cost, sizes.span[units.size_class[row], year, option])
        return units.weight * self.penalties[units.size_class, places], works.usage(problem, row, len(units))


def _listed(problem: Problem, most_works: int) -> Schedules:
    """Those with the fewest works come first."""
    schedules = np.zeros((1, problem.years), np.int8)
    for year in range(problem.years):
        is_free = ~schedules[:, max(year - problem.spacing + 1, 0) : year].any(axis=1)
        free = schedules[is_free & (np.count_nonzero(schedules, axis=1) < most_works)]
        longer = np.repeat(free, problem.options - 1, axis=0)
        longer[:, year] = np.tile(np.arange(1, problem.options), len(free))
        schedules = np.vstack([schedules, longer])
    return schedules[np.argsort(np.count_nonzero(schedules, axis=1), kind="stable")]


def _penalties(sizes: SizeClasses, schedules: Schedules) -> Floats:
    """(Z, schedules). Worked backward, so that all classes of one matrix share the work."""
    problem = sizes.problem
    found = np.empty((sizes.parent.size, len(schedules)))
    for matrix, moves in enumerate(problem.moves):
        onward = np.tile(problem.idle_penalties[matrix, problem.years], (len(schedules), 1))
        for year in reversed(range(problem.years)):
            onward = np.matvec(
                moves[schedules[:, year]], problem.discounts[year] * problem.penalties + onward
            )
        own = problem.matrix[sizes.parent] == matrix
        found[own] = problem.start[sizes.parent[own]] @ onward.T
    return found
