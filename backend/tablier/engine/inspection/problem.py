"""Inspections, treatments and the actions of a .POMDP file, all in one shape.

An option has a cost for each state, and one matrix for each of its outcomes: the chance of that
outcome and of the next state, given the present one. Beliefs are rows of chances. They need not add up
to 1: every cost is homogeneous in them, so a row also carries the chance of getting there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask

_TIE = 1e-9


@dataclass(frozen=True)
class Step:
    costs: Floats  # (O, K)
    moves: Floats  # (M, K, K): the outcomes, option after option
    owner: Integers  # (M,): the option of each outcome
    allowed: Mask  # (T, O)
    # Option 0 loses ties. Looking now and waiting at the next step reads better than the reverse.
    is_eager: bool = False

    @cached_property
    def firsts(self) -> Integers:
        """(O + 1,): where each option's outcomes start."""
        return np.searchsorted(self.owner, np.arange(len(self.costs) + 1))

    @cached_property
    def places(self) -> Integers:
        """(M,): each outcome's rank within its option."""
        return np.arange(self.owner.size) - self.firsts[self.owner]

    def outcomes_of(self, option: int) -> slice:
        """Give the places of one option's outcomes among all M."""
        return slice(self.firsts[option], self.firsts[option + 1])

    def only(self, options: list[int], allowed: Mask) -> "Step":
        """Keep only these options, which are in rising order."""
        is_kept = np.isin(self.owner, options)
        return Step(
            self.costs[options], self.moves[is_kept], np.searchsorted(options, self.owner[is_kept]), allowed
        )

    def children(self, beliefs: Floats) -> Floats:
        """Give the belief after each outcome, times its chance: b · moves[m], (N, M, K)."""
        return np.tensordot(beliefs, self.moves, (1, 1))

    def by_option(self, by_outcome: Floats) -> Floats:
        """Add up values by outcome, (N, M), into their options, (N, O)."""
        return np.add.reduceat(by_outcome, self.firsts[:-1], axis=1)

    def cheapest(self, year: int, costs: Floats) -> Integers:
        """Choose each row's cheapest allowed option, (N,), from costs (N, O).

        Ties go to the earlier option, so that round-off advises no needless work.
        """
        costs = np.where(self.allowed[year], costs, np.inf)
        least = costs.min(axis=1, keepdims=True)
        is_best = costs <= least + _TIE * np.abs(least)
        if self.is_eager:
            is_best[:, 0] &= ~is_best[:, 1:].any(axis=1)
        return np.asarray(is_best.argmax(axis=1))


@dataclass(frozen=True)
class Problem:
    steps: tuple[Step, ...]
    state_costs: Floats  # (K,): paid after the last step
    ageing: Floats  # (K, K)
    discount: float  # over one year
    closing_costs: Floats  # (K,): paid as the year after the last begins

    @property
    def years(self) -> int:
        return len(self.steps[0].allowed)

    @property
    def stages(self) -> int:
        """One for each step of each year."""
        return self.years * len(self.steps)

    @cached_property
    def folded(self) -> tuple[Step, ...]:
        """The steps, with the state costs, the ageing and the discount made part of the last."""
        *earlier, last = self.steps
        costs = last.costs + last.by_option((last.moves @ self.state_costs).T).T
        return (*earlier, replace(last, costs=costs, moves=self.discount * last.moves @ self.ageing))

    def at(self, stage: int) -> tuple[int, Step]:
        """Give a stage's year, from 0, and its step as it is `folded`."""
        year, place = divmod(stage, len(self.steps))
        return year, self.folded[place]


def chunks(count: int, width: int, cells: int = 2**17) -> Iterator[slice]:
    """Cut rows in slices, so that a table `width` wide stays in the processor's cache."""
    size = max(cells // width, 16)
    return (slice(start, start + size) for start in range(0, count, size))


def distinct(beliefs: Floats) -> tuple[Integers, Integers]:
    """Find one row of each kind, up to round-off, and the kind of every row."""
    keys = np.ascontiguousarray(beliefs.round(12) + 0.0).view(f"V{8 * beliefs.shape[1]}").ravel()
    _keys, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, kinds
