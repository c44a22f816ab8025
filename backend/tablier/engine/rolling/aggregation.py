"""Aggregate bridges into representative units.

All that a bridge costs and weighs is linear in its count, its area and its weights. Its least priced cost is
thus concave in them. So *clusters* of alike bridges give prices and a plan that the bridges can nearly
follow, and bridges shared out among the *corners* of a grid give a bound that holds for the bridges
themselves.
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from tablier.engine.arrays import Floats, Integers, classify, totals
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.works.knots import between_knots, knots_of

_ALIKE = 1e-3  # a variance of logarithms that is not worth a split
_FEWEST_SPLITS = 5  # where users count: busy and quiet bridges call for different policies
_CORNERS_PER_CELL = 1.5  # along each axis, as neighbouring cells share theirs
_STAKE_BAND = 2
_GRID_FACTORS = (1.05, 1.12, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 6, 20)


@dataclass(frozen=True)
class Cohorts:
    """Bridges, or parts of them, that start alike and whose later works are decided as one unit's."""

    member: Integers  # (C,): a bridge that has their rules, tariff, origin and scopes
    amounts: Floats  # (C, 2 + J): their count, their area, then their weights
    unit: Integers  # (C,), rising
    of_bridge: Integers  # the cohort of each bridge, or of each part of one

    @classmethod
    def of(cls, problem: RollingProblem, bridge: Integers, amounts: Floats, unit: Integers) -> Self:
        """Add up parts of these bridges."""
        traits = [unit, problem.rules.class_of_bridge[bridge], problem.tariff[bridge], problem.origin[bridge]]
        first, cohort = classify([*traits, _stake_bands(problem, bridge, amounts)])
        sums = np.column_stack([totals(cohort, column) for column in amounts.T])
        return cls(bridge[first], sums, unit[first], cohort)

    def subset(self, units: Integers) -> Self:
        """Take the cohorts of these units, in rising order, which are numbered anew."""
        rows = np.isin(self.unit, units)
        return type(self)(
            self.member[rows], self.amounts[rows], np.searchsorted(units, self.unit[rows]), self.of_bridge[:0]
        )


def cluster(problem: RollingProblem, most: int) -> Cohorts:
    """Make about `most` units, by halving those whose bridges differ most."""
    amounts = amounts_of(problem)
    unit = later_classes(problem)
    features, importance = _features(problem, amounts)
    most = max(most, int(unit.max()) + 1 + _FEWEST_SPLITS * (problem.weights.shape[1] > 1))
    while (room := most - (count := int(unit.max()) + 1)) > 0:
        mass = np.maximum(totals(unit, importance), 1e-300)
        means = np.array([totals(unit, importance * feature) for feature in features]) / mass
        spreads = np.array([totals(unit, importance * feature**2) for feature in features]) - mass * means**2
        worst = spreads.argmax(axis=0)
        spread = spreads.max(axis=0)
        halved = np.argsort(-spread, kind="stable")[: min(room, (count + 1) // 2)]
        is_halved = np.isin(np.arange(count), halved) & (spread > _ALIKE * mass)
        if not is_halved.any():
            break
        is_above = features[worst[unit], np.arange(unit.size)] > means[worst, np.arange(count)][unit]
        unit = classify([unit, is_above & is_halved[unit]])[1]
    return Cohorts.of(problem, np.arange(unit.size), amounts, unit)


def corners(problem: RollingProblem, most: int) -> Cohorts:
    """Share each bridge out among the corners around it, on the finest grid that gives `most` units.

    The bridges of a class that has fewer of them than of corners stand for themselves.
    """
    amounts = amounts_of(problem)
    alike = classify([later_classes(problem), problem.tariff])[1]
    bridges = np.arange(alike.size)
    if bridges.size <= most:
        return Cohorts.of(problem, bridges, amounts, bridges)
    area = amounts[:, 1]
    ratios, to_amounts = _grid_axes(problem, amounts)
    distinct = [np.unique(ratio) for ratio in ratios]
    members = np.bincount(alike)
    for factor in _GRID_FACTORS:
        knots = [knots_of(values, factor) for values in distinct]
        cells = classify([alike, *(np.searchsorted(*pair) for pair in zip(knots, ratios, strict=True))])[0]
        needed = np.bincount(alike[cells]) * _CORNERS_PER_CELL ** sum(axis.size > 1 for axis in knots)
        if np.minimum(needed, members).sum() <= most:
            break
    is_alone = (members <= needed)[alike]
    bridge = []
    mass = []
    places = []
    for sides in product(*map(between_knots, knots, ratios)):
        share = area * np.prod([part for _place, part in sides], axis=0)
        bridge.append(kept := np.flatnonzero((share > 0) & ~is_alone))
        mass.append(share[kept])
        places.append(np.array([place[kept] for place, _part in sides]))
    shared = np.concatenate(bridge)
    place = np.hstack(places)
    on_grid = np.column_stack(
        [np.ones(shared.size), *(axis[index] for axis, index in zip(knots, place, strict=True))]
    )
    parts = np.concatenate(mass)[:, None] * (on_grid @ to_amounts)
    alone = bridges[is_alone]
    corner = classify([alike[shared], *place])[1] if shared.size else shared
    unit = np.append(np.arange(alone.size), alone.size + corner)
    return Cohorts.of(problem, np.append(alone, shared), np.vstack([amounts[alone], parts]), unit)


def _grid_axes(problem: RollingProblem, amounts: Floats) -> tuple[list[Floats], Floats]:
    """Give the amounts for each m² that differ between bridges, and the map from 1 and those to all of them.

    A weight that follows from the count and the area needs no axis of its own.
    """
    counts_matter = (problem.tariffs[:, 0].max(axis=(1, 2))[problem.tariff] > 0) | (not problem.by_area)
    counts_matter |= problem.budget_rules.fixed_cost.max(axis=(1, 2))[problem.budget_rules.kind] > 0
    area = amounts[:, 1]
    sizes = np.column_stack([area, counts_matter])
    terms = np.linalg.lstsq(sizes, amounts[:, 2:])[0].clip(0)
    is_free = ~np.isclose(sizes @ terms, amounts[:, 2:], 1e-10, 0).all(axis=0)
    to_amounts = np.zeros((2 + is_free.sum(), amounts.shape[1]))
    to_amounts[[1, 0], [0, 1]] = 1
    to_amounts[:2, 2:] = terms * ~is_free
    to_amounts[2:, 2:] = np.eye(is_free.size)[is_free]
    return [counts_matter / area, *(amounts[:, 2:].T[is_free] / area)], to_amounts


def _stake_bands(problem: RollingProblem, bridge: Integers, amounts: Floats) -> Integers:
    """Band bridges by what their restrictions cost for their size, which differs widely within a unit."""
    restrictions = problem.restrictions
    stakes = np.vecdot(restrictions.stands[problem.origin[bridge]] @ restrictions.yearly, amounts[:, 2:])
    bands = np.log(np.maximum(stakes / amounts[:, 2].clip(1e-100), 1)) / np.log(_STAKE_BAND)
    return np.asarray(bands.astype(np.int64))


def amounts_of(problem: RollingProblem) -> Floats:
    """Give each bridge's count, area and weights: (n, 2 + J)."""
    return np.column_stack([np.ones(problem.origin.size), problem.budget_rules.area, problem.weights])


def later_classes(problem: RollingProblem) -> Integers:
    """Class the bridges that age alike, and have the same choices and scopes after the firm years."""
    rules = problem.rules
    classes = len(problem.rules.kind)
    patterns = [rules.later_span, rules.only_if_urgent, rules.due, problem.budget_rules.draws_on[rules.kind]]
    rows = np.ascontiguousarray(np.hstack([pattern.reshape(classes, -1) for pattern in patterns]), np.int8)
    pattern = np.unique(rows.view(f"V{rows.shape[1]}").ravel(), return_inverse=True)[1]
    return classify([problem.ageing, pattern[rules.class_of_bridge], *problem.limits.scopes])[1]


def _features(problem: RollingProblem, amounts: Floats) -> tuple[Floats, Floats]:
    """Give the ratios that decide a bridge's policy, (features, n), and how much each bridge matters."""
    parts = problem.weights * problem.chain.penalties.max(axis=(0, 2))
    weight = parts.sum(axis=1) + 1e-6 * (parts.sum(axis=1).mean() or 1)
    prices = problem.tariffs.mean(axis=3)
    by_price = np.argsort((prices[:, 0] + prices[:, 1] * amounts[:, 1].mean()).mean(axis=0)[1:]) + 1
    costs = [
        prices[problem.tariff, 0, option] + amounts[:, 1] * prices[problem.tariff, 1, option] + 0.01
        for option in (*by_price[:1], *by_price[-1:])
    ]
    sizes = [problem.size] * bool(problem.limits.weights.size)
    features = [np.log(values / weight) for values in (weight, *costs, *sizes)[1:] or (weight,)]
    features += [2 * part / weight for part in parts.T[1:]]
    return np.array(features), sum(
        (values / values.sum() for values in (weight, *costs[:1], *sizes)), 0 * weight
    )
