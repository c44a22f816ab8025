"""The best schedules at given prices, where there are too many to list, with a bound on how good any is.

The best value from some year on is the least of many linear functions of the chances, so it is
concave, and mixing its values on a grid never overstates it (Lovejoy). A beam search goes forward
with that estimate. Whatever it discards is worth no less than its estimate, which gives the bound.
"""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.booked.aggregation import Aggregates
from tablier.engine.booked.simplex_grid import SimplexGrid
from tablier.engine.works.problem import Problem, Schedules
from tablier.engine.works.size_classes import SizeClasses


@dataclass(frozen=True)
class SearchEffort:
    grid_values: int  # for each year: points × distinct units, over all matrices
    beam: int  # partial schedules kept each year, over all units


@dataclass(frozen=True)
class _Partial:
    """Schedules up to some year in which a work may be done."""

    unit: Integers
    schedule: Schedules
    chances: Floats
    spent: Floats  # penalty and charges so far
    estimate: Floats  # of the whole

    def subset(self, rows: Integers | Mask) -> "_Partial":
        return _Partial(*(values[rows] for values in vars(self).values()))


def price_schedules(
    sizes: SizeClasses, units: Aggregates, duals: Floats, known: Floats, effort: SearchEffort
) -> tuple[Schedules, Floats]:
    """Find schedules that beat the `known` value of some unit, and for each unit a value that none beats."""
    problem, kind = sizes.problem, sizes.parent[units.size_class]
    cost = (
        units.count[:, None, None] * problem.fixed_cost[kind]
        + units.area[:, None, None] * problem.area_cost[kind]
    )
    charges = np.where(sizes.span[units.size_class] > 0, sizes.prices(duals)[units.size_class] * cost, np.inf)
    found, bounds = [], np.empty(len(units))
    for matrix in np.unique(problem.matrix[kind]):
        own = problem.matrix[kind] == matrix
        share = own.mean()
        stage = _Stages(
            problem, int(matrix), units.weight[own], charges[own], int(share * effort.grid_values)
        )
        schedules, bounds[own] = stage.beam(
            problem.start[kind[own]], known[own], max(effort.beam // len(units), 1)
        )
        found.append(schedules)
    return np.vstack(found), bounds


class _Stages:
    """A step is one idle year, or a work with the idle years that must follow it."""

    def __init__(
        self, problem: Problem, matrix: int, weight: Floats, charges: Floats, grid_values: int
    ) -> None:
        self._years, self._weight, self._charges = problem.years, weight, charges
        spacing = min(problem.spacing, problem.years)
        self._lengths = np.where(np.arange(problem.options), spacing, 1)
        self._idle = np.pad(problem.idle_penalties[matrix], ((0, spacing), (0, 0)))
        discounts, ageing = np.pad(problem.discounts, (0, spacing)), problem.moves[matrix, 0]
        self._steps = problem.moves[matrix].copy()
        self._running = discounts[: self._years, None, None] * (self._steps @ problem.penalties)  # (T, O, K)
        for later in range(1, spacing):
            self._steps[1:] = self._steps[1:] @ ageing
            self._running[:, 1:] += discounts[later : later + self._years, None, None] * (
                self._steps[1:] @ problem.penalties
            )

        keys = np.column_stack([weight, charges.reshape(weight.size, -1)])
        _keys, firsts, self._column = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        stakes = self._idle[0] - self._idle[0].min()
        focus = np.sqrt(1 + 8 * stakes / (stakes.max() or 1))
        self._grid = SimplexGrid(focus, grid_values // firsts.size)
        self._onward = self._on_grid(weight[firsts], charges[firsts])

    def _on_grid(self, weight: Floats, charges: Floats) -> list[Floats]:
        """(points, distinct units) for each year."""
        # Imported here, as it would slow every start.
        from scipy.sparse import csr_array

        points = self._grid.points
        mixes = []
        for step in self._steps:
            around, parts = self._grid.around(points @ step)
            rows = np.arange(0, parts.size + 1, parts.shape[1])
            mixes.append(csr_array((parts.ravel(), around.ravel(), rows), shape=(len(points), len(points))))
        onward: list[Floats] = [np.zeros(0)] * self._years
        for year in reversed(range(self._years)):
            best = np.full((len(points), weight.size), np.inf)
            for option, length in enumerate(self._lengths):
                is_last = year + length >= self._years
                penalty = self._running[year, option] + is_last * (
                    self._steps[option] @ self._idle[year + length]
                )
                values = np.outer(points @ penalty, weight)
                values += charges[:, year, option]
                if not is_last:
                    values += mixes[option] @ onward[year + length]
                np.minimum(best, values, out=best)
            onward[year] = best
        return onward

    def beam(self, start: Floats, known: Floats, width: int) -> tuple[Schedules, Floats]:
        units, nothing = np.arange(len(start)), np.zeros(len(start))
        waiting: list[list[_Partial]] = [[] for _year in range(self._years + 1)]
        waiting[0].append(
            _Partial(units, np.zeros((units.size, self._years), np.int8), start, nothing, nothing)
        )
        bounds = known.copy()
        for year in range(self._years):
            kept = _best(waiting[year], width, bounds)
            waiting[year].clear()
            for option, length in enumerate(self._lengths):
                longer = self._extended(
                    kept.subset(np.isfinite(self._charges[kept.unit, year, option])), year, option
                )
                is_promising = longer.estimate < known[longer.unit] * (1 - 1e-9)
                waiting[min(year + length, self._years)].append(longer.subset(is_promising))
        whole = _best(waiting[-1], 1, bounds)
        np.minimum.at(bounds, whole.unit, whole.estimate)
        return whole.schedule, bounds * (1 - 1e-9)

    def _extended(self, partial: _Partial, year: int, option: int) -> _Partial:
        unit, following = partial.unit, year + self._lengths[option]
        spent = partial.spent + self._charges[unit, year, option]
        spent += self._weight[unit] * (partial.chances @ self._running[year, option])
        chances = partial.chances @ self._steps[option]
        if following >= self._years:
            onward = self._weight[unit] * (chances @ self._idle[following])
        else:
            around, parts = self._grid.around(chances)
            onward = np.vecdot(self._onward[following][around, self._column[unit, None]], parts)
        partial.schedule[:, year] = option
        return _Partial(unit, partial.schedule, chances, spent, spent + onward)


def _best(parts: list[_Partial], width: int, bounds: Floats) -> _Partial:
    """So many for each unit. The estimates of the others lower its bound."""
    every = _Partial(*map(np.concatenate, zip(*(vars(one).values() for one in parts), strict=True)))
    order = np.lexsort((every.estimate, every.unit))
    unit = every.unit[order]
    rank = np.arange(unit.size) - np.searchsorted(unit, unit)
    first_out = order[rank == width]
    np.minimum.at(bounds, every.unit[first_out], every.estimate[first_out])
    return every.subset(order[rank < width])
