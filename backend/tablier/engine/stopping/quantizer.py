"""A few points that stand for a law, from a sample of it.

The sample is split where its distortion is greatest, which gives about the optimal density of points.
Lloyd's iterations then move each point to the mean of its cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from tablier.engine.arrays import Floats, Integers

_SPLIT_SHARE = 0.5  # of the cells, in one round


@dataclass(frozen=True)
class Codebook:
    points: Floats  # (D, K)
    scales: Floats  # (D,): what each coordinate is multiplied by, to measure distances

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points.T * self.scales, balanced_tree=False)

    def nearest(self, coordinates: Sequence[Floats]) -> Integers:
        """Find the nearest point to each state, given as D coordinates that broadcast."""
        return np.asarray(self._tree.query(np.stack(np.broadcast_arrays(*coordinates), -1) * self.scales)[1])


def quantize(sample: Floats, size: int, emphasis: Sequence[float], iterations: int = 2) -> Codebook:
    """Find `size` points that stand for a sample with the least squared error, by Lloyd's algorithm.

    `sample` is (D, N). There are fewer than `size` points only if it has fewer distinct ones.
    """
    # A coordinate that is nearly always the same has a tiny deviation, which would blow its rare values up.
    spread = np.maximum(sample.std(axis=1), np.ptp(sample, axis=1) / 10)
    varies = spread > 1e-12 * np.abs(sample).max(axis=1)
    scales = np.divide(emphasis, spread, out=np.zeros(len(sample)), where=varies)
    cells = _split(sample * scales[:, None], size)
    for _iteration in range(iterations):
        cells = Codebook(_means(sample, cells), scales).nearest(list(sample))
        cells = (np.cumsum(np.bincount(cells) > 0) - 1)[cells]
    return Codebook(_means(sample, cells), scales)


def _means(sample: Floats, cells: Integers) -> Floats:
    return np.asarray(np.array([np.bincount(cells, row) for row in sample]) / np.bincount(cells))


def _split(sample: Floats, size: int) -> Integers:
    """Give the cell of each draw. A cell is cut at its mean, across the coordinate that varies most in it."""
    cells, count, each = np.zeros(sample.shape[1], np.int64), 1, np.arange(sample.shape[1])
    while count < size:
        offsets = sample - _means(sample, cells)[:, cells]
        distortions = np.array([np.bincount(cells, row * row) for row in offsets])
        worst = distortions.max(axis=0)
        chosen = np.argsort(-worst, kind="stable")[: min(int(_SPLIT_SHARE * count) + 1, size - count)]
        chosen = chosen[worst[chosen] > max(1e-3 * worst.max(), 1e-9)]
        if not chosen.size:
            break
        halves = np.arange(count)
        halves[chosen] = count + np.arange(chosen.size)
        cells = np.where(offsets[distortions.argmax(axis=0)[cells], each] > 0, halves[cells], cells)
        count += chosen.size
    return cells
