"""A few units that stand for many bridges.

Penalty is linear in a bridge's weight, and cost in its area and in its being one bridge. So a unit
is a class with a weight, a count and an area, whether it is one bridge, many, or a part of some.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, totals
from tablier.engine.programme.payments import payment_spans
from tablier.engine.programme.problem import Problem

_AT_ONCE = 2_000_000  # numbers


@dataclass(frozen=True)
class SizeClasses:
    """The classes, split by which of their works are too large for a year's budget."""

    problem: Problem
    of: Integers  # (n,): each bridge's size class
    parent: Integers  # (Z,): the class that each was split from
    span: Integers  # (Z, T, O): the years over which a work is paid. 0 for an option that is not open

    def prices(self, duals: Floats) -> Floats:
        """Give the penalty that a unit of money costs, (Z, T, O), at these prices of the limits."""
        problem = self.problem
        yearly = duals.reshape(problem.limits.shape)
        if problem.carry_over:
            yearly = yearly[:, ::-1].cumsum(axis=1)[:, ::-1]
        at_once = (problem.draws_on[self.parent] @ yearly).mT
        spread = np.mean([np.roll(at_once, earlier, axis=1) for earlier in range(problem.spread)], axis=0)
        return np.where(self.span > 1, spread, at_once)


@dataclass(frozen=True)
class Aggregates:
    size_class: Integers
    weight: Floats
    count: Floats
    area: Floats

    def __len__(self) -> int:
        return self.size_class.size

    def subset(self, rows: Integers | Mask | slice) -> "Aggregates":
        """Take some of the units."""
        return Aggregates(self.size_class[rows], self.weight[rows], self.count[rows], self.area[rows])


def size_classes(problem: Problem) -> SizeClasses:
    """Split the classes by which of their works fit a year's budget, can be spread, or cannot be paid."""
    is_open = problem.open_options
    room = np.where(is_open, problem.ceilings[0] - problem.fixed_cost, np.inf)
    largest_safe = (room / np.maximum(problem.area_cost, 1e-200)).min(axis=(1, 2))
    large = np.flatnonzero(problem.area > largest_safe[problem.kind])

    def spans_of(bridges: Integers) -> Integers:
        kind = problem.kind[bridges]
        cost = problem.fixed_cost[kind] + problem.area[bridges, None, None] * problem.area_cost[kind]
        return payment_spans(problem, cost, kind) * is_open[kind]

    # Within a class, a work only ever gets harder to pay as area grows. So a count tells the patterns apart.
    hardship = np.zeros(problem.kind.size, np.int64)
    for some in np.array_split(large, large.size * is_open[0].size // _AT_ONCE + 1):
        span = spans_of(some)
        hardship[some] = ((span != 1).astype(np.int64) + (span == 0)).sum(axis=(1, 2))
    _keys, firsts, of = np.unique(
        hardship * len(is_open) + problem.kind, return_index=True, return_inverse=True
    )
    return SizeClasses(problem, of, problem.kind[firsts], spans_of(firsts))


def one_per_bridge(sizes: SizeClasses) -> Aggregates:
    """Make each bridge a unit of its own."""
    return Aggregates(sizes.of, sizes.problem.weight, np.ones(sizes.of.size), sizes.problem.area)


def cluster_bridges(sizes: SizeClasses, alone: Integers, most: int, apart: Integers) -> Integers:
    """Give each bridge's unit: those of `alone` come first, then about `most` lumps of alike ones.

    A lump moves as one, so any plan for lumps is nearly a plan for bridges. Bridges that differ in `apart`
    share none.
    """
    _scale, ratios = _ratios(sizes.problem)
    kinds = sizes.of * (apart.max() + 1) + apart
    for knots in _ever_coarser(ratios):
        places = [np.searchsorted(own, ratio, "right") for own, ratio in zip(knots, ratios, strict=True)]
        keys = (kinds * (knots[0].size + 1) + places[0]) * (knots[1].size + 1) + places[1]
        keys[alone] = np.arange(alone.size) - alone.size
        used, unit = np.unique(keys, return_inverse=True)
        if used.size <= most + alone.size + sizes.parent.size:
            break
    return unit


def aggregate(sizes: SizeClasses, unit: Integers) -> Aggregates:
    """Add up the weight, the count and the area of each unit's bridges. `unit` is (n,)."""
    bridges, size_class = one_per_bridge(sizes), np.zeros(unit.max() + 1, np.int64)
    size_class[unit] = sizes.of
    return Aggregates(
        size_class, *(totals(unit, values) for values in (bridges.weight, bridges.count, bridges.area))
    )


def interpolate_on_grid(sizes: SizeClasses, most: int) -> tuple[Aggregates, Floats]:
    """Make about `most` units on a grid, and say how much of each makes up the stock.

    Each bridge is shared out among the corners around it. Its parts may then go their own ways, so no plan
    for bridges beats the best plan for corners.
    """
    scale, ratios = _ratios(sizes.problem)
    for knots in _ever_coarser(ratios):
        keys, masses = [], []
        for (first, first_part), (second, second_part) in product(*map(between_knots, knots, ratios)):
            mass = scale * first_part * second_part
            keys.append(((sizes.of * knots[0].size + first) * knots[1].size + second)[mass > 0])
            masses.append(mass[mass > 0])
        used, corner = np.unique(np.concatenate(keys), return_inverse=True)
        if used.size <= most + sizes.parent.size:
            break
    size_class, first, second = np.unravel_index(used, (sizes.parent.size, knots[0].size, knots[1].size))
    units = Aggregates(size_class, knots[0][first], knots[1][second], np.ones(used.size))
    return units, totals(corner, np.concatenate(masses))


def _ratios(problem: Problem) -> tuple[Floats, tuple[Floats, Floats]]:
    """Give each bridge a size, and its weight and count for that size. They decide its best schedule."""
    scale = problem.area if problem.area_cost.any() else np.ones(problem.area.size)
    return scale, ((problem.weight / scale).astype(np.float64), problem.fixed_cost.any() / scale)


def _ever_coarser(ratios: tuple[Floats, Floats]) -> list[list[Floats]]:
    """Knots for both ratios, from the finest grid on."""
    distinct = [np.unique(ratio) for ratio in ratios]
    return [
        [knots_of(values, factor) for values in distinct]
        for factor in (1.03, 1.07, 1.15, 1.25, 1.4, 1.7, 2.5, 5)
    ]


def knots_of(values: Floats, factor: float) -> Floats:
    """Give knots for sorted, distinct values: themselves if they are few, and else this factor apart."""
    positive = values[values > 0]
    count = int(np.log(positive[-1] / positive[0]) / np.log(factor)) + 2 if positive.size else 0
    if positive.size <= count:
        return values
    return np.append(values[values == 0], np.geomspace(positive[0], positive[-1], count))


def between_knots(knots: Floats, values: Floats) -> list[tuple[Integers, Floats]]:
    """Share each value between the knots on its two sides. Gives each side's knots and parts."""
    if knots.size == 1:
        return [(np.zeros(values.size, np.int64), np.ones(values.size))]
    below = (np.searchsorted(knots, values, "right") - 1).clip(0, knots.size - 2)
    part = ((values - knots[below]) / np.maximum(np.diff(knots), 1e-300)[below]).clip(0, 1)
    return [(below, 1 - part), (below + 1, part)]
