"""The linear programme that shares each unit out among schedules, within the limits."""

from typing import Any

import highspy
import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.booked.aggregation import aggregate
from tablier.engine.booked.column_pool import ColumnPool
from tablier.engine.linear import SolverError, run_in_time

_OBJECTIVE_SIZE = 1e5
_CONVERGED = 1e-6  # of the penalty
_MAX_ROUNDS = 200
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class MasterProblem:
    """Its columns are taken from the pool as the prices call for them."""

    def __init__(self, pool: ColumnPool, unit_of: Integers, required_of: Integers) -> None:
        """Both are by bridge. The required schedules fit the limits, and are the same within a unit."""
        self._pool, self.unit_of = pool, unit_of
        self.units = units = aggregate(pool.sizes, unit_of)
        required = np.zeros(len(units), np.int64)
        required[unit_of] = required_of
        self._limits = pool.sizes.problem.limits
        penalties, usage = pool.columns(units, required)
        self._baseline, self._scale = penalties, _OBJECTIVE_SIZE / (penalties.sum() or 1)
        largest = self._limits.max(axis=1, keepdims=True)
        self._row_scales = np.broadcast_to(1 / np.where(largest > 0, largest, 1), self._limits.shape).ravel()
        # The works that are due fit, though a lump of them may be rounded to a few cents more.
        limits = np.maximum(self._limits.ravel(), usage.sum(axis=0)) * self._row_scales
        self.is_converged = True  # until it runs out of rounds
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._configure(output_flag=False, presolve="off", small_matrix_value=1e-12)
        lower, upper = (
            np.append(np.ones(len(units)), np.full(limits.size, -np.inf)),
            np.append(np.ones(len(units)), limits),
        )
        self._highs.addRows(
            lower.size, lower, upper, 0, np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
        )
        self.unit, self.schedule = np.zeros(0, np.int64), np.zeros(0, np.int64)  # of each column
        self.parts, self.duals = np.zeros(0), np.zeros(limits.size)
        self.penalty = float(penalties.sum())
        self._unit_duals = np.full(len(units), np.inf)
        self._is_free = np.ones(len(units), dtype=bool)
        self.add_columns(np.arange(len(units)), required)

    def add_columns(self, unit: Integers, schedule: Integers) -> int:
        """Add the columns of these units and schedules. Gives the number that are new."""
        is_new = ~np.isin(schedule * len(self.units) + unit, self.schedule * len(self.units) + self.unit)
        unit, schedule = unit[is_new], schedule[is_new]
        penalties, usage = self._pool.columns(self.units.subset(unit), schedule)
        entries = np.column_stack([np.ones(unit.size), usage * self._row_scales])
        column, place = np.nonzero(entries)
        self._highs.addCols(
            unit.size,
            (penalties - self._baseline[unit]) * self._scale,
            np.zeros(unit.size),
            np.full(unit.size, np.inf),
            column.size,
            np.searchsorted(column, np.arange(unit.size)).astype(np.int32),
            np.where(place == 0, unit[column], len(self.units) + place - 1).astype(np.int32),
            entries[column, place],
        )
        self.unit, self.schedule = np.append(self.unit, unit), np.append(self.schedule, schedule)
        return unit.size

    def optimise(self, tolerance: float = _CONVERGED) -> None:
        """Solve over the whole pool, by adding columns of negative reduced cost until they gain nothing."""
        self.resolve()
        for _round in range(_MAX_ROUNDS):
            best, values = self._pool.best(self.units, self.duals)
            gains = np.where(self._is_free, self._unit_duals - values, 0).clip(min=0)
            gainers = np.flatnonzero(gains > 0.1 * tolerance * self.penalty / gains.size)
            if gains.sum() <= tolerance * self.penalty or not self.add_columns(gainers, best[gainers]):
                return
            self.resolve(_PRIMAL_SIMPLEX)
        self.is_converged = False

    def resolve(self, strategy: int = _DUAL_SIMPLEX) -> None:
        """Solve over the columns at hand, for their parts and the prices of the limits."""
        self._configure(simplex_strategy=strategy)
        run_in_time(self._highs)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            run_in_time(self._highs)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise SolverError(self._highs.modelStatusToString(self._highs.getModelStatus()))
        solution = self._highs.getSolution()
        duals = np.array(solution.row_dual) / self._scale
        self.parts = np.array(solution.col_value).clip(0, 1)
        self.duals = np.maximum(-duals[len(self.units) :], 0) * self._row_scales
        self._unit_duals = duals[: len(self.units)] + self._baseline
        self.penalty = self._unscaled(self._highs.getObjectiveValue())

    def fix_columns(self, columns: Integers) -> None:
        """Give each of their units wholly to that column."""
        self._is_free[self.unit[columns]] = False
        self._bound(columns, 1)

    def free_columns(self) -> None:
        """Let every unit be shared out again."""
        self._is_free[:] = True
        self._bound(np.arange(self.unit.size), 0)

    def branch_and_bound(
        self, whole_units: int, start: Floats, gap: float, nodes: int
    ) -> tuple[Integers, float]:
        """Find the best columns of the first units if none of them may be split, by branch and bound.

        Also gives a bound on the penalty, which holds for the columns at hand.
        """
        search: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {
            "output_flag": False,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": gap * self._scale,
            "mip_max_nodes": nodes,
        }
        for name, value in options.items():
            search.setOptionValue(name, value)
        search.passModel(self._highs.getLp())
        whole = np.flatnonzero(self.unit < whole_units).astype(np.int32)
        search.changeColsIntegrality(whole.size, whole, np.ones(whole.size, np.uint8))
        search.setSolution(whole.size, whole, np.pad(start, (0, self.unit.size - start.size))[whole])
        run_in_time(search)
        chosen = whole[np.array(search.getSolution().col_value)[whole] > 0.5]
        return chosen.astype(np.int64), self._unscaled(search.getInfo().mip_dual_bound)

    def _bound(self, columns: Integers, lower: float) -> None:
        indices = np.sort(columns).astype(np.int32)
        self._highs.changeColsBounds(
            indices.size, indices, np.full(indices.size, float(lower)), np.full(indices.size, np.inf)
        )

    def _unscaled(self, objective: float) -> float:
        return float(objective / self._scale + self._baseline.sum())

    def _configure(self, **options: bool | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
