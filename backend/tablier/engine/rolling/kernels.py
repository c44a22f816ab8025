"""The passes over arrays: one step of a chain, backward induction, and the occupancy measure.

A work is followed by a wait in which nothing is decided, so it is valued as one jump over those years
(Puterman, "Markov Decision Processes", chapters 4 and 11). With V[t] the value of a free bridge,

    V[t] = min over open options o of  price[t, o] + Σ_j P[o, j] c[t + j] + P[o, y − 1] V[t + y]

where the option covers y ≤ Y years, j counts them, P[o, j] is the move up to the end of year t + j, and c is
the priced condition. Doing nothing covers one year.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from tablier.engine.arrays import Floats, Integers

Factors = Sequence[Floats]  # one stack of matrices for each axis of the state
Policy = NDArray[np.int8]  # (T, U, S): the option that each state takes
# From a year and the free mass in each state, (U, S), to the mass that takes each option, (U, O, S).
DecisionRule = Callable[[int, Floats], Floats]


def advance(chances: Floats, factors: Factors) -> Floats:
    """Multiply rows (..., S) by the Kronecker product of the factors, (..., k, k), without forming it."""
    if len(factors) == 1:
        return np.asarray(np.vecmat(chances, factors[0]))
    for factor in factors:
        # Each step takes the first axis and leaves it last, so that they end in their order.
        product = chances.reshape(*chances.shape[:-1], factor.shape[-1], -1).mT @ factor
        chances = product.reshape(*product.shape[:-2], -1)
    return chances


def expect(values: Floats, factors: Factors) -> Floats:
    """Give the expectation of values (..., S) one step on, from each state."""
    if len(factors) == 1:
        return np.asarray(np.matvec(factors[0], values))
    return advance(values, [np.ascontiguousarray(factor.mT) for factor in factors])


def transitions_by_lag(moves: Floats, spans: Integers, lengths: Integers) -> Floats:
    """Give P[o, j] on one axis, (Y, U, O, k, k), from the one-year moves, (U, O, k, k).

    A work acts in the last of the `spans` years over which it is paid. Beyond the `lengths` years that it
    covers, nothing moves. Both are (U, O).
    """
    so_far = [np.eye(moves.shape[-1])]
    for year in range(1, lengths.max() + 1):
        step = np.where((spans == year)[..., None, None], moves, moves[:, :1])
        so_far.append(np.where((year <= lengths)[..., None, None], so_far[-1] @ step, so_far[-1]))
    return np.array(so_far[1:])


def expected_measures_by_lag(measures: Floats, transitions: Factors, lengths: Integers) -> Floats:
    """Expect measures (U, M, S) at the end of each year that a decision covers: (U, Y, M, O × S)."""
    expected = expect(measures[:, :, None], [moves[:, :, None] for moves in transitions])
    is_covered = np.arange(len(expected))[:, None, None] < lengths
    covered = (expected * is_covered[:, :, None, :, None]).swapaxes(0, 1)
    return covered.reshape(*covered.shape[:3], -1)


def backward_induction(
    outcomes: Floats,
    prices: Callable[[int], Floats],
    stage_costs: Floats,
    *,
    jumps: Factors,
    ageing: Factors,
    lengths: Integers,
    first_year: int,
) -> tuple[Floats, Policy]:
    """Give V, (H + Y, U, S), and the best policy, from the horizon back to `first_year`.

    `outcomes`, (T, U, O, S), holds each option's Σ P c, and gains its P V in place. `prices` gives a year's
    price of each option, (U, O, S), in an array that is overwritten. `stage_costs` is c, (U, H, S). `jumps`
    are the moves over each option's `lengths` years, and `ageing` those of a year with no work.
    """
    years, count, options, states = outcomes.shape
    horizon = stage_costs.shape[1]
    values = np.zeros((horizon + lengths.max(), count, states))
    policy = np.zeros((years, count, states), np.int8)
    landing = lengths * count + np.arange(count)[:, None]
    precedence = np.arange(options, 0, -1, dtype=np.int8)[:, None]
    for year in reversed(range(years, horizon)):
        values[year] = expect(stage_costs[:, year] + values[year + 1], ageing)
    for year in reversed(range(first_year, years)):  # a year at a time, which the cache can hold
        outcomes[year] += expect(values[year:].reshape(-1, states).take(landing, axis=0), jumps)
        totals = prices(year)
        totals += outcomes[year]
        np.minimum.reduce(totals, axis=1, out=values[year])
        # Many times as fast as an argmin over so short an axis.
        policy[year] = options - ((totals == values[year, :, None]) * precedence).max(axis=1)
    return values, policy


def forward_occupancy(
    arrivals: Floats,
    decide: DecisionRule,
    *,
    jumps: Factors,
    ageing: Factors,
    lengths: Integers,
    years: range,
) -> tuple[Floats, Floats, Floats]:
    """Carry masses forward under a rule that decides in these `years`, and then to the horizon.

    `arrivals`, (H + 1, U, S), is the mass that is first free in each year. Gives the free mass as each year
    begins, (T, U, S), the part of it that takes each option, (T, U, O, S), and the free mass at the end of
    each year after the works, (U, H − T, S).
    """
    count, states = arrivals.shape[1:]
    horizon = len(arrivals) - 1
    free = np.concatenate([arrivals, np.zeros((lengths.max(), count, states))])
    flow = np.zeros((years.stop, *lengths.shape, states))
    distinct = np.unique(lengths)
    by_length = (lengths[:, None] == distinct[:, None]).astype(float)
    for year in years:
        flow[year] = decide(year, free[year])
        free[year + distinct] += (by_length @ advance(flow[year], jumps)).swapaxes(0, 1)
    idle = np.zeros((count, horizon - years.stop, states))
    for year in range(years.stop, horizon):
        idle[:, year - years.stop] = advance(free[year], ageing)
        free[year + 1] += idle[:, year - years.stop]
    return free[: years.stop], flow, idle
