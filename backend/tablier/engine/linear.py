"""Linear programmes on HiGHS, with objectives taken in order and a checked lower bound.

The form is: minimise cost · x, with row_lower <= A x <= row_upper and x >= 0.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.time_limit import check_time

TOLERANCE = 1e-9
# Costs are rescaled to this size, so that tolerances mean the same for every objective.
_COST_SCALE = 100.0
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
# Callers state their rows near 1, and HiGHS's own scaling then only costs steps.
_USUAL_METHOD: dict[str, str | int] = {"solver": "simplex", "presolve": "off", "simplex_scale_strategy": 0}
_STURDIER_METHODS: list[dict[str, str | int]] = [
    {"solver": solver, "presolve": presolve, "simplex_scale_strategy": 2}
    for solver, presolve in (("ipm", "off"), ("ipm", "on"), ("simplex", "on"))
]
_Status = highspy.HighsModelStatus


def run_in_time(highs: Any) -> None:
    """Run HiGHS, and stop it at the time limit. Its own clock adds up all its runs."""
    highs.setOptionValue("time_limit", highs.getRunTime() + check_time())
    highs.run()
    check_time()


class SolverError(RuntimeError):
    """HiGHS found no optimum of a programme that is known to have one."""


@dataclass(frozen=True)
class Optimum:
    values: Floats
    objective: float
    row_duals: Floats
    reduced_costs: Floats
    negligible_dual: float


@dataclass(frozen=True)
class Bounds:
    row_lower: Floats
    row_upper: Floats
    open_columns: Mask


class Builder:
    """Collects blocks of columns, rows and coefficients, and hands back their indices."""

    def __init__(self) -> None:
        self._reach: list[Floats] = []
        self._lower: list[Floats] = []
        self._upper: list[Floats] = []
        self._entries: list[list[Floats]] = []

    def columns(self, *shape: int, reach: float) -> Integers:
        """Add unknowns. `reach` is a value that no optimum needs them to exceed."""
        indices = _next_indices(self._reach, shape)
        self._reach.append(np.full(indices.size, reach))
        return indices

    def rows(self, lower: ArrayLike, upper: ArrayLike) -> Integers:
        """Add rows `lower ≤ A x ≤ upper`, and give their indices in the shape of the bounds."""
        lowers, uppers = np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float))
        indices = _next_indices(self._lower, lowers.shape)
        self._lower.append(lowers.ravel())
        self._upper.append(uppers.ravel())
        return indices

    def put(self, rows: Integers, columns: Integers, values: ArrayLike) -> None:
        """Set coefficients. The three arguments broadcast, and no cell may be set twice."""
        block = np.broadcast_arrays(rows, columns, np.asarray(values, float))
        nonzero = block[2] != 0
        self._entries.append([part[nonzero] for part in block])

    def build(self) -> "LinearProgramme":
        """Load the columns, rows and coefficients into HiGHS."""
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        order = np.argsort(columns, kind="stable")
        return LinearProgramme(
            (rows[order].astype(np.int64), columns[order].astype(np.int64), values[order]),
            np.concatenate(self._lower),
            np.concatenate(self._upper),
            np.concatenate(self._reach),
        )


def _next_indices(blocks: list[Floats], shape: tuple[int, ...]) -> Integers:
    first = sum(block.size for block in blocks)
    return first + np.arange(int(np.prod(shape))).reshape(shape)


class LinearProgramme:
    """A model kept inside HiGHS, so that each solve starts from the one before."""

    def __init__(
        self, entries: tuple[Integers, Integers, Floats], lower: Floats, upper: Floats, reach: Floats
    ) -> None:
        self._rows, self._columns, self._values = entries
        self._lower, self._upper, self._reach = lower, upper, reach
        self._open = np.ones(reach.size, dtype=bool)
        self._only_cost_changed = False
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._configure(
            output_flag=False,
            primal_feasibility_tolerance=TOLERANCE,
            dual_feasibility_tolerance=TOLERANCE,
            small_matrix_value=1e-12,
            # A simplex that needs more is lost, and can wander for minutes.
            simplex_iteration_limit=2000 + lower.size // 4,
            ipm_iteration_limit=300,
            **_USUAL_METHOD,
        )
        self._highs.addRows(lower.size, lower, upper, 0, *_NO_ENTRIES)
        self._highs.addCols(
            self.size,
            np.zeros(self.size),
            np.zeros(self.size),
            np.full(self.size, np.inf),
            self._values.size,
            np.searchsorted(self._columns, np.arange(self.size)).astype(np.int32),
            self._rows.astype(np.int32),
            self._values,
        )

    @property
    def size(self) -> int:
        return self._reach.size

    def cost_of(self, columns: Integers, weights: ArrayLike = 1.0) -> Floats:
        """Make an objective that weighs the given columns and no others."""
        cost = np.zeros(self.size)
        cost[columns] = weights
        return cost

    def allow(self, columns: Integers, allowed: bool) -> None:
        """Let the columns be positive, or hold them at zero."""
        if not columns.size:
            return
        indices = np.sort(columns, axis=None).astype(np.int32)
        self._open[indices] = allowed
        upper = np.full(indices.size, np.inf if allowed else 0.0)
        self._highs.changeColsBounds(indices.size, indices, np.zeros(indices.size), upper)
        self._only_cost_changed &= allowed

    def allowed(self, columns: Integers) -> Mask:
        """Tell which of these columns may be positive."""
        return self._open[columns]

    def bound_rows(self, rows: Integers, lower: ArrayLike, upper: ArrayLike) -> None:
        """Set the lower and upper bounds of these rows."""
        if not rows.size:
            return
        self._lower[rows], self._upper[rows] = lower, upper
        indices = np.sort(rows, axis=None).astype(np.int32)
        self._highs.changeRowsBounds(indices.size, indices, self._lower[indices], self._upper[indices])
        self._only_cost_changed = False

    def bounds(self) -> Bounds:
        """Copy the present bounds, for `restore`."""
        return Bounds(self._lower.copy(), self._upper.copy(), self._open.copy())

    def restore(self, bounds: Bounds) -> None:
        """Undo every restriction made since these bounds were taken."""
        self.allow(np.flatnonzero(bounds.open_columns & ~self._open), True)
        self.allow(np.flatnonzero(~bounds.open_columns & self._open), False)
        self.bound_rows(np.arange(self._lower.size), bounds.row_lower, bounds.row_upper)

    def forget_basis(self) -> None:
        """Make the next solution depend on the programme alone, and not on earlier solves."""
        self._highs.clearSolver()
        self._only_cost_changed = False

    def start_from(self, columns: Integers, equalities: Integers) -> None:
        """Start the simplex with these columns basic in place of the slacks of these rows."""
        status = highspy.HighsBasisStatus
        basis = highspy.HighsBasis()
        basis.col_status = [
            status.kBasic if basic else status.kLower for basic in _marked(columns, self.size).tolist()
        ]
        basis.row_status = [
            status.kLower if tight else status.kBasic
            for tight in _marked(equalities, self._lower.size).tolist()
        ]
        basis.alien = False
        self._highs.setBasis(basis)
        self._only_cost_changed = False

    def reduced_costs(self, cost: Floats, prices: Floats) -> Floats:
        """Give each column's reduced cost, c − Aᵀy, at the row prices y."""
        return cost - np.bincount(self._columns, self._values * prices[self._rows], self.size)

    def warm_up(self, cost: Floats, prices: Floats) -> None:
        """Move toward the optimum, given a good guess at the row prices.

        With the priced rows held tight, paying for them changes the objective by a constant. The
        dual simplex then only has to correct the guess. The rows are released afterwards.
        """
        priced = np.flatnonzero(prices < -TOLERANCE * np.abs(prices).max())
        lower = self._lower[priced]
        self.bound_rows(priced, self._upper[priced], self._upper[priced])
        optimum = self.try_minimise(self.reduced_costs(cost, prices))
        self.bound_rows(priced, lower, self._upper[priced])
        self._only_cost_changed = optimum is not None

    def try_minimise(self, cost: Floats) -> Optimum | None:
        """Find the optimum. None if the simplex finds the rows infeasible, or cannot tell."""
        scale = _COST_SCALE / (float(np.abs(cost).max()) or 1.0)
        self._highs.changeColsCost(self.size, np.arange(self.size, dtype=np.int32), cost * scale)
        self._configure(simplex_strategy=_PRIMAL_SIMPLEX if self._only_cost_changed else _DUAL_SIMPLEX)
        run_in_time(self._highs)
        # HiGHS can call a solution optimal that misses a row by many times the tolerance.
        self._only_cost_changed = (
            self._highs.getModelStatus() == _Status.kOptimal
            and self._highs.getInfoValue("max_primal_infeasibility")[1] <= 10 * TOLERANCE
        )
        if not self._only_cost_changed:
            return None
        solution = self._highs.getSolution()
        values = np.maximum(solution.col_value, 0.0)
        return Optimum(
            values=values,
            objective=float(cost @ values),
            row_duals=np.array(solution.row_dual) / scale,
            reduced_costs=np.array(solution.col_dual) / scale,
            negligible_dual=10 * TOLERANCE / scale,
        )

    def minimise(self, cost: Floats) -> Optimum:
        """Find the optimum of a programme that is known to be feasible.

        Long chains of decaying shares can leave the simplex on an ill-conditioned basis, so a failure is
        tried again from scratch with sturdier methods.
        """
        optimum = self.try_minimise(cost)
        for method in _STURDIER_METHODS:
            if optimum is not None:
                break
            self._highs.clearSolver()
            self._configure(**method)
            optimum = self.try_minimise(cost)
            self._configure(**_USUAL_METHOD)
        if optimum is None:
            raise SolverError(self._highs.modelStatusToString(self._highs.getModelStatus()))
        return optimum

    def keep_optimal(self, optimum: Optimum) -> None:
        """Restrict the programme to the solutions that are as good as this one.

        By complementary slackness these are the ones that leave costly columns at zero and priced
        rows tight. Unlike a row "cost <= best + epsilon", that leaves no slack for the next
        objective to turn into noise.
        """
        self.allow(np.flatnonzero(optimum.reduced_costs > optimum.negligible_dual), False)
        at_upper = np.flatnonzero((optimum.row_duals < -optimum.negligible_dual) & np.isfinite(self._upper))
        self.bound_rows(at_upper, self._upper[at_upper], self._upper[at_upper])
        at_lower = np.flatnonzero((optimum.row_duals > optimum.negligible_dual) & np.isfinite(self._lower))
        self.bound_rows(at_lower, self._lower[at_lower], self._lower[at_lower])
        self._only_cost_changed = True

    def break_ties(self, optimum: Optimum, costs: Sequence[Floats]) -> Optimum:
        """Find the best on each of these costs in turn, among the solutions as good as this one."""
        # The solution in hand is optimal already, so it stands if a tie cannot be broken.
        with suppress(SolverError):
            for cost in costs:
                self.keep_optimal(optimum)
                optimum = self.minimise(cost)
        return optimum

    def lower_bound(self, cost: Floats, optimum: Optimum) -> float:
        """Give a value that no solution can beat, by weak duality.

        It is worked out here from the row prices alone and holds for any prices, so it does not rest on the
        solver being right.
        """
        side = np.where(optimum.row_duals > 0, self._lower, self._upper)
        finite = np.isfinite(side)
        prices = np.where(finite, optimum.row_duals, 0.0)
        reduced = self.reduced_costs(cost, prices)
        return float(prices[finite] @ side[finite] + np.minimum(reduced, 0) @ (self._reach * self._open))

    def _configure(self, **options: bool | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


_NO_ENTRIES = (np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


def _marked(indices: Integers, size: int) -> Mask:
    marks = np.zeros(size, dtype=bool)
    marks[indices] = True
    return marks
