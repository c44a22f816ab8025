"""A few units that stand for many bridges.

Penalty is linear in a bridge's weight, and cost in its area and in its being one bridge. So a unit
is a class with a weight, a count and an area, whether it is one bridge, many, or a part of some.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, totals
from tablier.engine.works.knots import between_knots, knots_of
from tablier.engine.works.problem import Problem
from tablier.engine.works.size_classes import SizeClasses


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
