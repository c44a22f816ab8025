"""The most likely matrix for pairs of visits, by expectation-maximisation on many data sets at once.

A pair that is n years and a fraction f apart has the chance (P^n · P_f)[start, end], where P_f is
`chain.fractional_powers`. The unknowns are rates: state i is left at the rate sum(q[i]), for j in
proportion to q[i, j]. Given where and when each bridge moved, the best q is departures over years
of exposure. Each step puts their expected values in their place, and never lowers the likelihood.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.deterioration.chain import (
    MONTHS,
    exit_probabilities,
    fractional_powers,
    powers,
    with_exit_probabilities,
)

_TINY = 1e-300
_MAX_ROUNDS = 300
_HIGHEST_RATE = 30.0  # a year; staying is then as good as impossible
_NUMBERS_AT_ONCE = 500_000  # keeps a batch in the processor's cache


@dataclass(frozen=True)
class Cells:
    """The distinct (gap, start, end) among some pairs. A data set is one count for each."""

    months: Integers
    start: Integers
    end: Integers
    fractions: Floats  # the parts of a year that occur
    shape: tuple[int, int]  # (whole years × K, fractions × K), the table that holds every chance
    places: Integers  # of each cell, in that table

    @classmethod
    def of(cls, months: Integers, start: Integers, end: Integers, states: int) -> tuple[Self, Integers]:
        """Find the distinct cells among some pairs. Also gives the cell of each pair."""
        keys = (months * states + start) * states + end
        occurs = np.bincount(keys) > 0
        gaps, first, last = np.unravel_index(np.flatnonzero(occurs), (months.max() + 1, states, states))
        years, rest = np.divmod(gaps, MONTHS)
        parts, part = np.unique(rest, return_inverse=True)
        shape = (int(years.max() + 1) * states, parts.size * states)
        places = (years * states + first) * shape[1] + part * states + last
        return cls(gaps, first, last, parts / MONTHS, shape, places), (occurs.cumsum() - 1)[keys]


@dataclass(frozen=True)
class ExpectedCounts:
    """What the bridges did between visits, in expectation."""

    log_likelihood: Floats  # (B,)
    departures: Floats  # (B, K, K)
    exposure: Floats  # (B, K), in years


def expectation_step(
    cells: Cells, counts: Floats, matrices: Floats, prior: Floats | None = None
) -> ExpectedCounts:
    """Do the E step of expectation–maximisation, on pairs of visits at any gaps.

    `counts` is (B, cells). `prior` is (B, K, K): further pairs, one year apart.
    """
    size, states = matrices.shape[:2]
    whole = powers(matrices, cells.shape[0] // states - 1).reshape(size, -1, states)
    parts = fractional_powers(matrices, cells.fractions).swapaxes(1, 2).reshape(size, states, -1)
    chances = np.maximum((whole @ parts).reshape(size, -1)[:, cells.places], _TINY)
    log_likelihood = (counts * np.log(chances)).sum(axis=1)

    # A move's expected count is its chance times the slope of the log-likelihood in that chance.
    slopes = np.zeros((size, *cells.shape))
    slopes.reshape(size, -1)[:, cells.places] = counts / chances
    backward = (slopes @ parts.mT).reshape(size, -1, states, states)
    transposed = matrices.mT.copy()
    for year in range(backward.shape[1] - 2, 0, -1):
        backward[:, year] += backward[:, year + 1] @ transposed
    in_years = matrices * (whole[:, :-states].mT @ backward[:, 1:].reshape(size, -1, states))
    if prior is not None:
        in_years += prior
        log_likelihood += (prior * np.log(np.maximum(matrices, _TINY))).sum(axis=(1, 2))
    in_parts = (parts * (whole.mT @ slopes)).reshape(size, states, -1, states)

    moves = np.concatenate([in_years[:, :, None], in_parts], axis=2)
    spans = np.append(1, cells.fractions)
    stays = np.einsum("bifi->bif", moves)
    # A bridge that left within a span had spent a little under half of it there.
    hazards = np.maximum(_total_rates(matrices)[:, :, None] * spans, 1e-6)
    spent = stays + (moves.sum(axis=3) - stays) * (1 / hazards - 1 / np.expm1(hazards))
    return ExpectedCounts(log_likelihood, np.triu(moves.sum(axis=2), 1), spent @ spans)


def maximum_likelihood(
    cells: Cells, counts: Floats, prior: Floats, start: Floats, tolerance: float
) -> Floats:
    """Fit one-year matrices, (B, K, K), by expectation–maximisation.

    It stops once a round gains less log-likelihood than `tolerance`. Zeros of `start` stay zero.
    """
    at_once = max(_NUMBERS_AT_ONCE // (cells.shape[0] * cells.shape[1]), 1)
    batches = (slice(first, first + at_once) for first in range(0, len(counts), at_once))
    return np.concatenate(
        [_squarem(cells, counts[one], prior[one], start[one], tolerance) for one in batches]
    )


def _squarem(cells: Cells, counts: Floats, prior: Floats, start: Floats, tolerance: float) -> Floats:
    """Two steps, then a leap along them that is kept if it gains (Varadhan and Roland's SQUAREM).

    It runs on the square roots of the rates, so that no leap makes one negative.
    """
    roots = np.sqrt(
        np.triu(start, 1) * (_total_rates(start) / np.maximum(exit_probabilities(start), _TINY))[:, :, None]
    )
    reached, reach = np.full(len(counts), -np.inf), np.full(len(counts), 4.0)
    active = np.arange(len(counts))

    def step(point: Floats) -> tuple[Floats, Floats]:
        found = expectation_step(cells, counts[active], _matrices(point), prior[active])
        return np.sqrt(found.departures / np.maximum(found.exposure, _TINY)[:, :, None]), found.log_likelihood

    for _round in range(_MAX_ROUNDS):
        here = roots[active]
        first, _value = step(here)
        second, value = step(first)
        stride, bend = first - here, second - 2 * first + here
        length = np.sqrt((stride**2).sum(axis=(1, 2)) / np.maximum((bend**2).sum(axis=(1, 2)), 1e-60))
        length = length.clip(1, reach[active])[:, None, None]
        leapt, leapt_value = step(here + 2 * length * stride + length**2 * bend)
        gains = leapt_value >= value
        roots[active] = np.where(gains[:, None, None], leapt, second)
        reach[active] = np.where(gains, 4 * reach[active], length[:, 0, 0] / 2).clip(2, 1e4)
        is_climbing = value - reached[active] > tolerance
        reached[active] = value
        if not (active := active[is_climbing]).size:
            break
    return _matrices(roots)


def _matrices(roots: Floats) -> Floats:
    rates = roots**2
    return with_exit_probabilities(rates, -np.expm1(-np.minimum(rates.sum(axis=-1), _HIGHEST_RATE)))


def _total_rates(matrices: Floats) -> Floats:
    return np.asarray(-np.log(np.maximum(1 - exit_probabilities(matrices), np.exp(-_HIGHEST_RATE))))
