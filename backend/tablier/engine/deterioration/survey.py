"""Matrices for a stock and its groups, from the ratings and ages of one survey."""

from collections.abc import Iterator

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.engine.deterioration.age_profile import Aim, fit_least_squares
from tablier.engine.deterioration.chain import exit_probabilities, with_exit_probabilities, without_repairs
from tablier.engine.deterioration.sparse_rows import (
    ENOUGH_DEPARTURES,
    GUESS_DEPARTURES,
    FitRules,
    FittedMatrices,
    draw_pace_factors,
    fill_sparse_rows,
)

ENOUGH_BRIDGES = 30  # in a state, for its row to rest on them alone
FEWEST_AGES = 3
_STUCK = 0.001  # a yearly chance of a drop that is more likely the fit's doing than the bridges'
_FINE, _COARSE = 1e-7, 1e-3


class Survey:
    """`counts` is (groups, A, K), with one group for a stock that has none."""

    def __init__(self, ages: Floats, counts: Floats, has_groups: bool, aim: Aim, rules: FitRules) -> None:
        self._ages, self._counts, self._has_groups, self._rules = ages, counts, has_groups, rules
        self._aim = aim

    def learn(self) -> FittedMatrices:
        """Fit the matrix of the stock, and then of each group, by least squares on the shares by age."""
        stock, *groups = self._with_stock(self._counts)
        matrix, borrowed = self._learn(stock, None)
        lender = fill_sparse_rows(self._rules, _dropping(matrix), self._rules.drops.any(axis=1) & ~borrowed)[
            1
        ]
        matrices, masks = zip((matrix, borrowed), *(self._learn(own, matrix) for own in groups), strict=True)
        return FittedMatrices(np.array(matrices), np.array(masks), lender)

    def resample(self, learnt: FittedMatrices, draws: int, random: np.random.Generator) -> Iterator[Floats]:
        """Refit on bootstrap samples, in batches of (1, G, K, K).

        Drawing bridges with replacement is one multinomial draw of the counts.
        """
        total = self._counts.sum()
        for _draw in range(draws):
            drawn = random.multinomial(round(total), self._counts.ravel() / total).reshape(self._counts.shape)
            stock, *groups = self._with_stock(drawn.astype(float))
            lender = _perturbed(learnt.matrices[0], GUESS_DEPARTURES, random)
            found = [self._fit(stock, learnt.matrices[0], lender, learnt.borrowed[0], _COARSE)]
            for own, near, borrowed in zip(groups, learnt.matrices[1:], learnt.borrowed[1:], strict=True):
                lender = _perturbed(found[0], ENOUGH_DEPARTURES, random)
                found.append(self._fit(own, near, lender, borrowed, _COARSE))
            yield np.array([found])

    def _with_stock(self, counts: Floats) -> list[Floats]:
        return [counts.sum(axis=0), *(counts if self._has_groups else ())]

    def _learn(self, counts: Floats, stock: Floats | None) -> tuple[Floats, Mask]:
        """Fit one matrix, and mark the rows that it borrows.

        A state that the fit would never let drop borrows too, and the others are fitted again.
        """
        can_drop = self._rules.drops.any(axis=1)
        seen = counts[counts.any(axis=1)]
        borrowed = can_drop & ((seen[:-1].sum(axis=0) < ENOUGH_BRIDGES) | (len(seen) < FEWEST_AGES))
        if stock is None:
            start = fill_sparse_rows(self._rules, np.zeros(can_drop.size), np.zeros_like(can_drop))[0]
        else:
            start = stock
        matrix = self._fit(counts, start, start, borrowed, _FINE)
        while True:
            borrowed = borrowed | can_drop & (_dropping(matrix) < _STUCK)
            lender = (
                fill_sparse_rows(self._rules, _dropping(matrix), can_drop & ~borrowed)[0]
                if stock is None
                else stock
            )
            matrix = self._fit(counts, matrix, lender, borrowed, _FINE)
            if not (can_drop & ~borrowed & (_dropping(matrix) < _STUCK)).any():
                return matrix, borrowed

    def _fit(self, counts: Floats, near: Floats, lender: Floats, borrowed: Mask, tolerance: float) -> Floats:
        """Borrowed states drop as the lender's do. Their repairs are fitted if any bridge shows them."""
        drops, is_unseen = ~np.tri(len(near), dtype=bool), counts.sum(axis=0) == 0
        held = drops & borrowed[:, None] | drops.T & is_unseen[:, None]
        lent, own = lender * held, near * ~held + 1e-12 * np.eye(len(near))
        start: Floats = lent + own * ((1 - lent.sum(axis=1)) / own.sum(axis=1))[:, None]
        seen = counts.any(axis=1)
        if seen.sum() < FEWEST_AGES:
            return start
        return fit_least_squares(
            self._ages[seen], counts[seen], self._aim, start, self._rules.allowed & ~held, tolerance
        )


def _perturbed(matrix: Floats, departures: float, random: np.random.Generator) -> Floats:
    """Its drops vary as a pace that rests on so many departures does. Its repairs stay."""
    ageing, repairs = without_repairs(matrix), np.tril(matrix, -1)
    chances = 1 - (1 - exit_probabilities(ageing)) ** draw_pace_factors(
        np.full(len(matrix), float(departures)), random
    )
    shaken = with_exit_probabilities(ageing, np.minimum(chances, 1 - repairs.sum(axis=1)))
    return np.asarray(shaken + repairs - np.diag(repairs.sum(axis=1)))


def _dropping(matrix: Floats) -> Floats:
    return np.asarray(np.triu(matrix, 1).sum(axis=1))
