"""Paces the ageing of components so that the worst of them ages as a bridge's overall rating does.

Components tend to drop together. Taken as independent at their own paces, the worst of them would drop too
often. There are G groups, A components to a bridge, K states and P distinct starts.
"""

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.deterioration.chain import exit_probabilities, with_exit_probabilities

YEARS = 10
_ROUNDS, _SLOWEST, _FASTEST = 12, 0.2, 3.0


def worst_state_cdf(matrices: Floats, group: Integers, start: Integers) -> Floats:
    """Give the chance that no component is beyond each state after `YEARS`, (P, K).

    `matrices` is (G, A, K, K), and `start` holds each component's state, (P, A).
    """
    at_most = np.linalg.matrix_power(matrices, YEARS).cumsum(axis=-1)
    return np.asarray(at_most[group[:, None], np.arange(start.shape[1]), start].prod(axis=1))


def calibrate_paces(
    matrices: Floats, group: Integers, start: Integers, counts: Floats, crossings: Floats
) -> Floats:
    """Scale each state's pace, for all the components of a group alike, by iterative proportional fitting.

    `crossings[g, k]` is how many of the group's bridges are to pass from k or better to beyond k in `YEARS`.
    """
    members = (group == np.arange(len(matrices))[:, None]) * counts
    within = start.max(axis=1, keepdims=True) <= np.arange(matrices.shape[-1])
    staying, factors, found = 1 - exit_probabilities(matrices), np.ones_like(crossings), matrices
    for _round in range(_ROUNDS):
        crossed = members @ (within - worst_state_cdf(found, group, start))
        factors = (factors * (crossings + 1e-9) / (crossed.clip(0) + 1e-9)).clip(_SLOWEST, _FASTEST)
        found = with_exit_probabilities(matrices, 1 - staying ** factors[:, None])
    return found
