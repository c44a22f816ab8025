"""Matrices for a stock and its groups, from successive ratings of each bridge."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.deterioration.chain import (
    MONTHS,
    exit_probabilities,
    monthly_powers,
    with_exit_probabilities,
)
from tablier.engine.deterioration.likelihood import Cells, expectation_step, maximum_likelihood
from tablier.engine.deterioration.sparse_rows import (
    ENOUGH_DEPARTURES,
    GUESS_DEPARTURES,
    FitRules,
    FittedMatrices,
    draw_pace_factors,
    fill_sparse_rows,
)

_FINE, _COARSE = 1e-7, 1e-3  # gains of log-likelihood; one standard error is worth 0.5
_RESAMPLES_AT_ONCE = 50
_MAX_COUNTS = 5_000_000


@dataclass(frozen=True)
class Pairs:
    """Two ratings of one bridge each, of which the later is no better."""

    bridge: Integers
    group: Integers  # from 0; all 0 without groups
    start: Integers
    end: Integers
    months: Integers

    def __len__(self) -> int:
        return self.bridge.size

    def where(self, kept: Mask) -> Self:
        """Keep the pairs that are marked."""
        return type(self)(*(getattr(self, field.name)[kept] for field in fields(self)))


def impossible_pairs(pairs: Pairs, rules: FitRules) -> Mask:
    """Find the pairs that the allowed moves cannot explain."""
    every_move = with_exit_probabilities(rules.drops.astype(float), np.full(len(rules.drops), 0.5))
    months = np.minimum(pairs.months, MONTHS * len(every_move))
    return np.asarray(monthly_powers(every_move, int(months.max()))[months, pairs.start, pairs.end] == 0)


class Histories:
    """Pairs counted once, to be fitted and resampled. `groups` is 0 for a stock without any."""

    def __init__(self, pairs: Pairs, groups: int, rules: FitRules) -> None:
        self._pairs, self._groups, self._rules = pairs, groups, rules
        self._states = len(rules.allowed)
        self._cells, cell = Cells.of(pairs.months, pairs.start, pairs.end, self._states)
        self._slot = pairs.group * self._cells.start.size + cell
        self._counts = self._counted(None)

        cells, by_start = self._cells, np.eye(self._states)[self._cells.start]
        has_left = cells.end > cells.start
        departures = (self._counts * has_left) @ by_start
        exposure = (self._counts[0] * cells.months / MONTHS * np.where(has_left, 0.5, 1)) @ by_start
        rough = -np.expm1(-departures[0] / np.maximum(exposure, 1e-9))
        # Each missing departure is made up for. A group trusts the stock more than the stock trusts a guess.
        self._lent = np.maximum(ENOUGH_DEPARTURES - departures, 0) * rules.drops.any(axis=1)
        self._lent[0] *= GUESS_DEPARTURES / ENOUGH_DEPARTURES
        is_known = departures[0] >= ENOUGH_DEPARTURES
        self._guess, self._lender = fill_sparse_rows(rules, rough, is_known)
        self._rough = with_exit_probabilities(
            self._guess, np.where(is_known, rough, exit_probabilities(self._guess))
        )

    def learn(self) -> FittedMatrices:
        """Fit the matrix of the stock, and then of each group, by maximum likelihood."""
        start = np.broadcast_to(self._rough, (self._groups + 1, *self._rough.shape))
        matrices = self._fitted(self._counts[None], np.ones((1, *self._lent.shape)), start, _FINE)[0]
        return FittedMatrices(matrices, self._lent > 0, self._lender)

    def resample(self, learnt: FittedMatrices, draws: int, random: np.random.Generator) -> Iterator[Floats]:
        """Refit on bootstrap samples, in batches of (draws, G, K, K).

        Whole bridges are drawn, as one bridge's pairs are not independent.
        """
        _ids, bridge = np.unique(self._pairs.bridge, return_inverse=True)
        bridges = int(bridge.max()) + 1
        at_once = int(np.clip(_MAX_COUNTS // self._counts.size, 1, _RESAMPLES_AT_ONCE))
        for first in range(0, draws, at_once):
            size = min(at_once, draws - first)
            drawn = (
                np.bincount(random.integers(bridges, size=bridges), minlength=bridges) for _ in range(size)
            )
            counts = np.array([self._counted(times.astype(float)[bridge]) for times in drawn])
            factors = draw_pace_factors(np.broadcast_to(self._lent, (size, *self._lent.shape)), random)
            yield self._fitted(counts, factors, learnt.matrices, _COARSE)

    def log_likelihood(self, matrix: Floats) -> float:
        """Add up the log of each pair's chance under one matrix, (K, K), whatever its group.

        It is minus infinity if the matrix rules a pair out.
        """
        cells = self._cells
        chances = monthly_powers(matrix, int(cells.months.max()))[cells.months, cells.start, cells.end]
        return float(self._counts[0] @ np.log(chances)) if chances.all() else -np.inf

    def transitions(self) -> Integers:
        """Count the pairs from each state to each, whatever their gap: (G, K, K)."""
        by_move = np.eye(self._states**2)[self._cells.start * self._states + self._cells.end]
        return np.reshape(self._counts @ by_move, (-1, self._states, self._states)).astype(np.int64)

    def experience(self, matrices: Floats) -> tuple[Floats, Floats]:
        """Give the expected departures from each state, and the years spent in it: (G, K) twice."""
        found = expectation_step(self._cells, self._counts, matrices)
        return found.departures.sum(axis=2), found.exposure

    def _counted(self, weights: Floats | None) -> Floats:
        """(G, cells)."""
        size = self._cells.start.size
        counts = np.bincount(self._slot, weights, max(self._groups, 1) * size).reshape(-1, size)
        return np.vstack([counts.sum(axis=0), counts[: self._groups]], dtype=float)

    def _fitted(self, counts: Floats, factors: Floats, near: Floats, tolerance: float) -> Floats:
        """(B, G, K, K) for counts (B, G, cells): the stock first, as the groups lean on it."""

        def fit(part: slice, lender: Floats) -> Floats:
            prior = _prior(lender, self._lent[part], factors[:, part])
            # The search cannot leave a zero, so every allowed drop starts with some chance.
            chances = exit_probabilities(near[part]).clip(0.001, 0.99)
            start = with_exit_probabilities(
                near[part] + 0.02 * chances[..., None] * self._rules.drops, chances
            )
            flat = (-1, self._states, self._states)
            found = maximum_likelihood(
                self._cells,
                counts[:, part].reshape(-1, counts.shape[-1]),
                prior.reshape(flat),
                np.broadcast_to(start, prior.shape).reshape(flat),
                tolerance,
            )
            return found.reshape(prior.shape)

        stock = fit(slice(0, 1), self._guess)
        return np.concatenate([stock, fit(slice(1, None), stock)], axis=1) if self._groups else stock


def _prior(lender: Floats, departures: Floats, factors: Floats) -> Floats:
    """Made-up pairs, a year apart, in the lender's proportions and with so many departures."""
    pairs = lender * (departures / np.maximum(exit_probabilities(lender), 1e-9))[..., None]
    return np.asarray(np.triu(pairs, 1) * factors[..., None] + np.tril(pairs))
