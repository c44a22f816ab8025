"""Writes beliefs as mixtures of known points, as high as can be: many small linear programmes at once.

For each belief q: maximise heights · w, with w ≥ 0 and w @ points = q. The primal simplex keeps every
mixture feasible, so one that is left unfinished is still valid.
"""

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.inspection.problem import chunks

_SMALLEST_PIVOT, _LARGEST_RESIDUAL = 1e-7, 1e-11
_OUT_OF_REACH = 1e6  # a height that keeps out the points with a state that the belief rules out


def interpolation_weights(
    beliefs: Floats, bases: Integers, points: Floats, heights: Floats, enough: float
) -> tuple[Integers, Floats]:
    """Write each belief as a mix of known points. Gives the points and their weights, (Q, K) twice.

    The first K points are the corners. `bases` are feasible choices to start from. A gain under `enough` is
    not pursued.
    """
    states = points.shape[1]
    # Above the plane of the corners and at most 1, so that single precision can price them.
    lifted = heights - points @ heights[:states]
    scale = max(float(lifted.max()), 1e-100)
    bases = bases.copy()
    weights = _pivot(beliefs, bases, points, np.maximum(lifted / scale, -1), max(enough / scale, 1e-6))
    residuals = np.abs(np.einsum("qj,qjk->qk", weights, points[bases]) - beliefs).sum(axis=1)
    is_spoilt = ~(residuals <= _LARGEST_RESIDUAL)
    bases[is_spoilt], weights[is_spoilt] = np.arange(states), beliefs[is_spoilt]
    return bases, weights


def _pivot(beliefs: Floats, bases: Integers, points: Floats, heights: Floats, enough: float) -> Floats:
    """Run the primal simplex on every belief at once. It changes `bases` in place, and gives the weights."""
    count, states = beliefs.shape
    table = np.vstack([points.T, heights]).astype(np.float32)
    inverses = np.tile(np.eye(states), (count, 1, 1))
    is_warm = (bases != np.arange(states)).any(axis=1)
    inverses[is_warm] = np.linalg.inv(points[bases[is_warm]])
    found: Floats = np.maximum(np.einsum("qk,qkj->qj", beliefs, inverses), 0)
    rows, weights = np.arange(count), found.copy()
    barred = _OUT_OF_REACH * (beliefs == 0)
    for _pivot_count in range(6 * states):
        prices = np.ones((rows.size, states + 1), np.float32)
        prices[:, :-1] = -np.einsum("qkj,qj->qk", inverses, heights[bases[rows]]) - barred[rows]
        entering = np.empty(rows.size, np.int64)
        for part in chunks(rows.size, len(points)):
            entering[part] = (prices[part] @ table).argmax(axis=1)
        directions = np.einsum("qk,qkj->qj", points[entering], inverses)
        gains = heights[entering] - np.einsum("qj,qj->q", directions, heights[bases[rows]])
        going = gains > enough
        if not going.any():
            break
        rows, entering, directions = rows[going], entering[going], directions[going]
        inverses, weights, each = inverses[going], weights[going], np.arange(rows.size)
        ratios = np.where(directions > _SMALLEST_PIVOT, weights / np.maximum(directions, 1e-300), np.inf)
        leaving = ratios.argmin(axis=1)
        amounts, pivots = ratios[each, leaving], directions[each, leaving]
        directions[each, leaving] -= 1
        weights = np.maximum(weights - amounts[:, None] * directions, 0)
        inverses -= (inverses[each, :, leaving] / pivots[:, None])[:, :, None] * directions[:, None, :]
        bases[rows, leaving], found[rows] = entering, weights
    return found
