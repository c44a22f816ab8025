"""Array types and helpers shared by the solvers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


def totals(places: Integers, values: ArrayLike, size: int = 0) -> Floats:
    """The sum of the values at each place."""
    return np.asarray(np.bincount(places, np.asarray(values), size), dtype=float)
