"""Rows for the states that the data say too little about."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.engine.deterioration.chain import exit_probabilities, with_exit_probabilities

Lender = Literal["neighbours", "preset", "pooled"]
ENOUGH_DEPARTURES = 10  # from a state, for its row to rest on them alone
# How far a guess is trusted, as the number of departures that would be as sure.
GUESS_DEPARTURES = 2
_SLOWEST, _FASTEST = 0.001, 0.9


@dataclass(frozen=True)
class FitRules:
    allowed: Mask  # (K, K): the moves that the matrix may have
    preset: Floats  # (K, K)
    preset_is_measured: bool

    @property
    def drops(self) -> Mask:
        """(K, K): the allowed moves to a worse state."""
        return np.triu(self.allowed, 1)


@dataclass(frozen=True)
class FittedMatrices:
    """Along the axis G, the whole stock comes first and then each group."""

    matrices: Floats  # (G, K, K), with past repairs if the method sees them
    borrowed: Mask  # (G, K). A group borrows from the stock, and the stock from `lender`
    lender: Lender


def fill_sparse_rows(rules: FitRules, chances: Floats, known: Mask) -> tuple[Floats, Lender]:
    """Complete a matrix, given the chances of leaving the known states.

    A measured preset knows how states differ. The pace of the neighbours beats an illustrative one.
    """
    drops = rules.drops
    nearest = drops & (drops.cumsum(axis=1) == 1)
    if rules.preset_is_measured or not known.any():
        kept = rules.preset * drops
        return with_exit_probabilities(
            np.where(kept.any(axis=1, keepdims=True), kept, nearest), exit_probabilities(rules.preset)
        ), "preset"
    paces = np.log(chances[known].clip(_SLOWEST, _FASTEST))
    between = np.exp(np.interp(np.arange(known.size), np.flatnonzero(known), paces))
    return with_exit_probabilities(nearest.astype(float), between), "neighbours"


def draw_pace_factors(departures: Floats, random: np.random.Generator) -> Floats:
    """Draw factors of mean 1, as spread as a pace that rests on so many departures.

    Resampling cannot shake what no bridge has shown, and would call a guess certain.
    """
    shape = np.maximum(departures, 1e-3)
    return np.maximum(random.gamma(shape) / shape, 1e-3)
