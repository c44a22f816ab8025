"""The restricted master problem: a linear programme that mixes each unit's known policies."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.linear import SolverError, run_in_time

_DUAL_SIMPLEX = 1
_PRIMAL_SIMPLEX = 4


@dataclass(frozen=True)
class Mixture:
    objective: float
    parts: Floats  # of each column that was added
    slacks: Floats  # the value of each further column
    prices: Floats  # of the rows, not negative
    unit_values: Floats


class MasterProblem:
    """Minimise the cost of a convex mix of each unit's columns, with `usage ≤ bounds` on the shared rows.

    Further columns, `slacks`, relieve those rows at a cost. Callers state rows and costs near 1.
    """

    def __init__(self, units: int, bounds: Floats, slacks: Floats, slack_costs: Floats) -> None:
        self._units = units
        self._slacks = len(slacks)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._configure(
            output_flag=False,
            presolve="off",
            simplex_strategy=_PRIMAL_SIMPLEX,
            simplex_scale_strategy=0,
            simplex_price_strategy=1,  # by rows, which is quicker on so many dense columns
            small_matrix_value=1e-12,
            primal_feasibility_tolerance=1e-9,
        )
        lower = np.append(np.ones(units), np.full(bounds.size, -np.inf))
        upper = np.append(np.ones(units), bounds)
        self._highs.addRows(
            lower.size, lower, upper, 0, np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
        )
        self._add(slack_costs, np.hstack([np.zeros((len(slacks), units)), -slacks]))

    def add(self, unit: Integers, costs: Floats, usage: Floats) -> None:
        """Add a column for each of these units."""
        self._add(costs, np.hstack([unit[:, None] == np.arange(self._units), usage]))

    def solve(self) -> Mixture:
        """Solve from the last basis, or else afresh by sturdier methods."""
        retries: list[dict[str, str | int]] = [
            {"simplex_strategy": _DUAL_SIMPLEX, "simplex_scale_strategy": 2},
            {"solver": "ipm"},
        ]
        run_in_time(self._highs)
        while self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            if not retries:
                raise SolverError(self._highs.modelStatusToString(self._highs.getModelStatus()))
            self._highs.clearSolver()
            self._configure(**retries.pop(0))
            run_in_time(self._highs)
        solution = self._highs.getSolution()
        values = np.maximum(solution.col_value, 0)
        duals = np.array(solution.row_dual)
        return Mixture(
            self._highs.getObjectiveValue(),
            values[self._slacks :],
            values[: self._slacks],
            np.maximum(-duals[self._units :], 0),
            duals[: self._units],
        )

    def _add(self, costs: Floats, entries: Floats) -> None:
        column, row = np.nonzero(np.abs(entries) > 1e-12)
        starts = np.searchsorted(column, np.arange(costs.size)).astype(np.int32)
        lower = np.zeros(costs.size)
        upper = np.full(costs.size, np.inf)
        self._highs.addCols(
            costs.size, costs, lower, upper, row.size, starts, row.astype(np.int32), entries[column, row]
        )

    def _configure(self, **options: bool | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
