"""How well a matrix predicts, and whether two sets of bridges age at one pace."""

import numpy as np

from tablier.engine.arrays import Floats

_Z_ONE_SIDED, _Z_TWO_SIDED = 1.645, 1.96  # at 95 %
_NO_GAIN = 0.0005  # it would not show in a score of three decimals


def brier_scores(chances: Floats) -> Floats:
    """Give the Brier score of each row of chances p, (..., K), for each state k that may be seen.

    It is Σ_j (p[j] − [j = k])², so 0 is perfect and 2 the worst.
    """
    return np.asarray((chances**2).sum(axis=-1, keepdims=True) - 2 * chances + 1)


def is_significant_gain(gains: Floats, bridges: Floats) -> bool:
    """Tell whether the mean gain is above zero, by a one-sided z-test at 95 %.

    `bridges` counts those that had each gain.
    """
    mean = np.average(gains, weights=bridges)
    error = np.sqrt(np.average((gains - mean) ** 2, weights=bridges) / bridges.sum())
    return bool(mean > _Z_ONE_SIDED * error + _NO_GAIN)


def rate_ratio(departures: Floats, exposure: Floats) -> tuple[float, float, float] | None:
    """Give the second set's pace over the first's, in like strata, with its 95 % interval.

    Both arrays are (2, strata). This is Mantel and Haenszel's rate ratio, with Greenland and Robins's
    variance. None if the two sets have too little in common.
    """
    total = np.maximum(exposure.sum(axis=0), 1e-9)
    first, second = (departures * exposure[::-1] / total).sum(axis=1)
    if min(first, second) < 1:
        return None
    error = np.sqrt((exposure.prod(axis=0) * departures.sum(axis=0) / total**2).sum() / (first * second))
    ratio, factor = float(second / first), float(np.exp(_Z_TWO_SIDED * error))
    return ratio, ratio / factor, ratio * factor
