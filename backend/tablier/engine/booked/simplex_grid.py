"""A regular grid over the chances of K states, with Freudenthal's triangulation."""

from itertools import combinations_with_replacement
from math import comb

import numpy as np

from tablier.engine.arrays import Floats, Integers


class SimplexGrid:
    """At most `most` points, or the K corners. They lie closer together along the states of large `focus`."""

    def __init__(self, focus: Floats, most: int) -> None:
        self._focus, states = focus, focus.size
        self._steps = 1
        while comb(self._steps + states, states - 1) <= most:
            self._steps += 1
        # A point is known by its tail sums, which fall from state to state. These tables number such lists.
        self._ranks = np.array(
            [
                [comb(tail + rest - 1, rest) for tail in range(self._steps + 2)]
                for rest in range(states - 1, 0, -1)
            ]
        )
        tails = np.array(list(combinations_with_replacement(range(self._steps + 1), states - 1)))[:, ::-1]
        points = -np.diff(tails, axis=1, prepend=self._steps, append=0) / focus
        points = points[np.argsort(self._ranks[np.arange(states - 1), tails].sum(axis=1))]
        self._masses = points.sum(axis=1)
        self.points: Floats = points / self._masses[:, None]

    def around(self, chances: Floats) -> tuple[Integers, Floats]:
        """Write each row of chances as a mix of the points around it.

        Gives those points and their weights, (rows, K) twice.
        """
        tails = (chances * self._focus)[:, ::-1].cumsum(axis=1)[:, ::-1]
        scale = tails[:, :1] / self._steps
        place = np.minimum(tails[:, 1:] / scale, self._steps * (1 - 1e-14))
        floor = place.astype(np.int64)
        order = np.argsort(floor - place, axis=1, kind="stable")
        axes = np.arange(floor.shape[1])
        lowest = self._ranks[axes, floor]
        moves = np.take_along_axis(self._ranks[axes, floor + 1] - lowest, order, axis=1)
        points = np.hstack([lowest.sum(axis=1, keepdims=True), moves]).cumsum(axis=1)
        parts = -np.diff(np.take_along_axis(place - floor, order, axis=1), axis=1, prepend=1, append=0)
        return points, parts * scale * self._masses[points]
