"""The stochastic matrix that best explains shares by age, by constrained least squares.

`next-age` is Orcesi and Crémona's fit: it minimises the sum of w · |q(a) · P^g − q(a + g)|² over
successive ages. With n and m bridges at the two, w is n·m / (n + m), the inverse of their noise.
Noise in q(a) passes there for movement. `whole-curve` avoids that, by carrying the youngest shares
to every later age. On exact shares the two agree.
"""

from typing import Literal

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.deterioration.chain import powers

Aim = Literal["next-age", "whole-curve"]
_ROW_SUM_WEIGHT = 1e4
_LEAST_DAMPING = 1e-8  # it only holds in place what the data leave undecided
_MAX_STEPS = 100
_FIRM_START = 0.3  # of the bridges at a typical age


def project_shares(shares: Floats, matrix: Floats, years: Floats) -> Floats:
    """Age each row of shares by its own number of years: (A, K).

    Between whole years, it follows a straight line.
    """
    (whole, part), age = _split(years), np.arange(len(shares))
    course = shares @ powers(matrix, int(whole.max()) + 1)
    return np.asarray((1 - part) * course[whole, age] + part * course[whole + 1, age])


def fit_least_squares(
    ages: Floats, counts: Floats, aim: Aim, start: Floats, free: Mask, tolerance: float
) -> Floats:
    """Fit a matrix to the shares by age, by least squares.

    `counts` is (A, K), with bridges at every age. Entries that are not free keep their start.

    Ages a year apart make it linear least squares. Wider gaps take damped Gauss-Newton steps.
    """
    # Imported here, as it would add a third of a second to every start.
    from scipy.optimize import nnls

    if aim == "whole-curve":
        ages, counts = _with_a_firm_start(ages, counts)
    sizes = counts.sum(axis=1)
    shares = counts / sizes[:, None]
    if aim == "next-age":
        sources, gaps, weights = shares[:-1], np.diff(ages), sizes[:-1] * sizes[1:] / (sizes[:-1] + sizes[1:])
    else:
        sources, gaps, weights = np.tile(shares[0], (ages.size - 1, 1)), ages[1:] - ages[0], sizes[1:]
    scales = np.sqrt(weights / weights.sum())[:, None]
    row_sums = _ROW_SUM_WEIGHT * (np.nonzero(free)[0] == np.arange(len(free))[:, None])

    def errors(matrix: Floats) -> Floats:
        return np.ravel(scales * (project_shares(sources, matrix, gaps) - shares[1:]))

    matrix, missed = start, errors(start)
    damping = _LEAST_DAMPING if (gaps == 1).all() else 0.1
    for _step in range(_MAX_STEPS):
        slopes = _slopes(scales * sources, matrix, gaps)[:, :, free].reshape(missed.size, -1)
        system = np.vstack([row_sums, slopes, damping * np.eye(free.sum())])
        target = system @ matrix[free]
        target[len(free) : len(free) + missed.size] -= missed
        trial = matrix.copy()
        trial[free] = nnls(system, target, maxiter=100 * free.size)[0]
        trial /= trial.sum(axis=1, keepdims=True)
        trial_missed = errors(trial)
        gain = missed @ missed - trial_missed @ trial_missed
        if gain > 0:
            matrix, missed = trial, trial_missed
        if abs(gain) <= tolerance * (missed @ missed) + 1e-24:
            break
        damping = max(damping / 3, _LEAST_DAMPING) if gain > 0 else max(damping * 4, 1e-4)
    return matrix


def _with_a_firm_start(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Count a few young bridges with the next ages, as the whole curve hangs on its first shares."""
    sizes = counts.sum(axis=1)
    enough = _FIRM_START * (sizes @ sizes) / sizes.sum()
    merged = min(int(np.searchsorted(sizes.cumsum(), enough)) + 1, ages.size - 1)
    if merged == 1:
        return ages, counts
    return (
        np.append(np.average(ages[:merged], weights=sizes[:merged]), ages[merged:]),
        np.vstack([counts[:merged].sum(axis=0), counts[merged:]]),
    )


def _slopes(shares: Floats, matrix: Floats, gaps: Floats) -> Floats:
    """Give the slope of each carried share in each entry of the matrix: (A, K, K, K).

    The slope of q · Pⁿ in P[i, j] is the sum over m of (q · Pⁿ⁻¹⁻ᵐ)[i] · Pᵐ[j].
    """
    (whole, part), states = _split(gaps), len(matrix)
    steps = powers(matrix, int(whole.max()))
    # The last row stands for every negative power, which has no term.
    course = np.concatenate([shares @ steps, np.zeros((1, *shares.shape))])
    before, age = whole[:, None] - np.arange(len(steps)), np.arange(len(shares))[:, None]
    weights = (1 - part[..., None]) * course[np.maximum(before - 1, -1), age]
    weights += part[..., None] * course[np.maximum(before, -1), age]
    slopes = weights.mT @ steps.reshape(len(steps), -1)
    return np.moveaxis(slopes.reshape(-1, states, states, states), 3, 1)


def _split(years: Floats) -> tuple[Integers, Floats]:
    return years.astype(np.int64), years[:, None] % 1
