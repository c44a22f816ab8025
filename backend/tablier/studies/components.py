"""A bridge as the joint state of its components, for the plans that treat them one by one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask, classify, totals
from tablier.engine.deterioration import components as pacing
from tablier.engine.deterioration.chain import powers
from tablier.engine.rolling.chain import Chain
from tablier.engine.rolling.kernels import expect
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.model import COMPONENTS, Component
from tablier.studies import markov
from tablier.studies.assumptions.ageing_classes import AGE_AND_MARGIN
from tablier.studies.assumptions.groups import Grouping
from tablier.studies.context import ComponentAgeing
from tablier.studies.markov import Exclusion, Treatment
from tablier.studies.plans.schema import PlanStudy
from tablier.studies.stock import Stock

MAX_JOINT_STATES = 1000
_MOST_AXES = 3
_YOUNG = ("0–14", "15–29")
_COMMON = 0.25  # of the deck area: a family with less is not split by age, as each split slows the solver
# Half the owner's cost goes by the worst rating, and half by these parts, so that each repair counts.
_COST_SHARES = {"deck": 0.3, "superstructure": 0.4, "substructure": 0.3, "culvert": 1.0}
Family = tuple[Component | None, ...]  # what lies on each axis. None stands for the overall rating


@dataclass(frozen=True)
class JointModel:
    """Bridges of one of G ways of ageing have the same components, on A axes of k levels each.

    An axis that a family does not use stays at level 0. The last level stands for all worse states too.
    """

    families: list[Family]  # (G,)
    matrices: Floats  # (G, A, k, k)
    ageing: Integers  # (n,)
    ratings: Integers  # (n, A): the state on each axis, before the worst are put together

    @property
    def rating(self) -> Integers:
        """(n,): the overall rating, which is the worst component's."""
        return np.asarray(self.ratings.max(axis=1))

    @property
    def levels(self) -> Integers:
        """(n, A): the level on each axis."""
        return self.ratings.clip(0, self.matrices.shape[-1] - 1)

    @property
    def state(self) -> Integers:
        """(n,): the joint state."""
        axes, size = self.matrices.shape[1:3]
        return np.asarray(np.ravel_multi_index(tuple(self.levels.T), (size,) * axes))

    def may_get(self, treatment: Treatment, states: list[str]) -> Mask:
        """Mark the bridges that have a component which it treats, and none that is too far gone for it."""
        has, fits = np.zeros((2, len(self.families), self.ratings.shape[1], len(states)), dtype=bool)
        fits[..., : self.matrices.shape[-1]] = True
        for index, family in enumerate(self.families):
            for axis, part in enumerate(family):
                effect = _effect_on(treatment, part, states)
                has[index, axis] = bool(effect)
                fits[index, axis] |= np.isin(states, [*effect]) | (not effect)
        own = (self.ageing[:, None], np.arange(self.ratings.shape[1]), self.ratings)
        return np.asarray(has[own].any(axis=1) & fits[own].all(axis=1))

    def states_with(self, rule: Exclusion, states: list[str]) -> Mask:
        """(G, S): mark the joint states that have a rule's ratings."""
        axes, size = self.matrices.shape[1:3]
        digits = np.indices((size,) * axes).reshape(axes, -1)
        is_named = np.isin(states, rule.ratings or states)
        found = []
        for family in self.families:
            named = [axis for axis, part in enumerate(family) if part in rule.components]
            found.append(
                is_named[digits[named]].any(axis=0) if named else is_named[digits[: len(family)].max(axis=0)]
            )
        return np.array(found)

    def origins(self, bridges: Integers, waited: Integers) -> Floats:
        """Give the chance of each joint state, (bridges, S), so many years after their ratings."""
        steps, rows = powers(self.matrices, int(waited.max())), self.ageing[bridges]
        by_axis = [steps[rows, axis, waited, level] for axis, level in enumerate(self.levels[bridges].T)]
        return reduce(lambda left, right: (left[:, :, None] * right[:, None]).reshape(rows.size, -1), by_axis)

    def chain(self, study: PlanStudy, treatments: list[Treatment], penalties: Floats, poor: Mask) -> Chain:
        """State the moves and penalties of every joint state. `penalties` is (J, K), by overall rating."""
        states, (count, axes, size, _size) = study.states or [], self.matrices.shape
        digits = np.indices((size,) * axes).reshape(axes, -1)
        moves = np.repeat(self.matrices[:, :, None], len(treatments) + 1, axis=2)
        applies = np.zeros((count, len(treatments) + 1, digits.shape[1]), dtype=bool)
        rating = np.array([digits[: len(family)].max(axis=0) for family in self.families])
        by_state = np.ascontiguousarray(penalties[:, rating].swapaxes(0, 1))
        for index, family in enumerate(self.families):
            for option, treatment in enumerate(treatments, 1):
                for axis, part in enumerate(family):
                    for start, ends in markov.effect_outcomes(
                        _effect_on(treatment, part, states), states, ""
                    ).items():
                        if start < size:
                            moves[index, axis, option, start] = _cut(ends, size)
                            applies[index, option] |= digits[axis] == start
                applies[index, option] |= treatment.is_remedial
                applies[index, option] &= np.isin(states, treatment.ratings or states)[rating[index]]
            by_state[index, 0] += _own_penalties(study, family, penalties[0], digits)
        factors = tuple(np.ascontiguousarray(moves[:, axis]) for axis in range(axes))
        after = expect(by_state[:, :1], factors)
        helps = applies & (after < by_state[:, :1])
        lifts = helps & (expect(poor[rating][:, None].astype(float), factors) < 0.5)
        urgent = markov.membership(study.first.states if study.first else [], states, "first.states") > 0
        mends = np.where(lifts.any(axis=1, keepdims=True), lifts, helps)
        applies &= mends | ~urgent[rating][:, None]  # a lesser work would only keep it from its remedy
        return Chain(factors, rating, by_state, applies, mends, urgent[rating])


def joint_model(
    study: PlanStudy, stock: Stock, grouping: Grouping | None, overall: Floats, learnt: ComponentAgeing
) -> JointModel:
    """Lay the bridges out by component. `overall` holds the matrix of each of the study's groups."""
    states, settings = study.states or [], study.components or {}
    given: dict[str, Floats] = {
        part: markov.stochastic_matrix(one.deterioration, states, f"components.{part}.deterioration")
        for part, one in settings.items()
        if one.deterioration is not None
    }
    group = grouping.members if grouping else np.zeros(stock.area.size, np.int64)
    parts: list[Component | None] = [*settings, None]
    table = _rated_parts(stock, [*settings], states, trusts_the_overall=not given)
    coarse = group
    if grouping and study.group_by == AGE_AND_MARGIN:  # the joint state holds the margin
        alike = classify([*(table >= 0).T])[1]
        is_common = totals(alike, stock.area)[alike] >= _COMMON * stock.area.sum()
        coarse = np.array([name.startswith(_YOUNG) for name in grouping.names], np.int64)[group] * is_common
    member, ageing = classify([coarse, *(table >= 0).T])
    families = [
        tuple(part for part, state in zip(parts, row, strict=True) if state >= 0) for row in table[member]
    ]
    axes = max(map(len, families))
    ratings = np.take_along_axis(table, np.argsort(table < 0, axis=1, kind="stable")[:, :axes], axis=1).clip(
        0
    )
    matrices = np.tile(np.eye(len(states)), (member.size, axes, 1, 1))
    for index, family in enumerate(families):
        usual = overall[group[ageing == index]].mean(axis=0) if len(overall) > 1 else overall[0]
        matrices[index, : len(family)] = [
            given.get(part or "", learnt.of(part or "", usual)) for part in family
        ]
    is_learnt = np.array([not given.keys() & family for family in families])
    matrices[is_learnt] = _paced(matrices, ageing, ratings, overall, group)[is_learnt]
    size = _levels(study, matrices, ratings) if given else _levels_to_urgent(study)
    if size**axes > MAX_JOINT_STATES:
        message = _(
            "A bridge would have {found} joint states, and the most is {most}. Plan on fewer components.",
            found=number(size**axes),
            most=number(MAX_JOINT_STATES),
        )
        raise bad_input(message, field="components")
    return JointModel(families, _cut(matrices[..., :size, :], size), ageing, ratings)


def _rated_parts(
    stock: Stock, parts: list[Component], states: list[str], *, trusts_the_overall: bool
) -> Integers:
    """(n, parts + 1): the state of each component, and −1 where there is none.

    The last column holds the overall rating of a bridge that is planned on that alone.
    """
    places = (
        pl.col(*parts, "state").cast(pl.Enum(states), strict=False).to_physical().cast(pl.Int64).fill_null(-1)
    )
    table = stock.bridges.select(places).to_numpy(writable=True)
    own, worst = table[:, :-1], table[:, :-1].max(axis=1)
    if (worst < 0).all():
        message = _(
            "No bridge has a rating for these components. Import their ratings, or leave this field out."
        )
        raise bad_input(message, field="components")
    crowded = np.flatnonzero((own >= 0).sum(axis=1) > _MOST_AXES)
    own[crowded, len(COMPONENTS) - 1 - own[crowded, ::-1].argmin(axis=1)] = -1  # its best is left out
    is_whole = worst != table[:, -1] if trusts_the_overall else worst < 0
    own[is_whole], table[~is_whole, -1] = -1, -1
    return table


def _paced(matrices: Floats, ageing: Integers, ratings: Integers, overall: Floats, group: Integers) -> Floats:
    member, alike = classify([ageing, group, *ratings.T])
    counts, worst = totals(alike, np.ones(alike.size)), ratings[member].max(axis=1, keepdims=True)
    crossing = (worst <= np.arange(overall.shape[1])) - pacing.worst_state_cdf(
        overall[:, None], group[member], worst
    )
    crossings = (ageing[member] == np.arange(len(matrices))[:, None]) * counts @ crossing.clip(0)
    return pacing.calibrate_paces(matrices, ageing[member], ratings[member], counts, crossings)


def _levels(study: PlanStudy, matrices: Floats, ratings: Integers) -> int:
    """Count the states down to the worst that a component can reach."""
    states, reached = study.states or [], int(ratings.max())
    for treatment in getattr(study, "treatments", None) or []:
        for effect in (treatment.effects or {"": treatment.effect or {}}).values():
            for start, ends in markov.effect_outcomes(effect, states, "treatments").items():
                reached = max(reached, last if (last := int(np.flatnonzero(ends)[-1])) > start else 0)
    for state in range(len(states)):
        if state <= reached:
            reached = max(reached, int(np.flatnonzero(matrices[:, :, state].any(axis=(0, 1)))[-1]))
    return reached + 1


def _levels_to_urgent(study: PlanStudy) -> int:
    """Beyond the second poor state a bridge is urgent whatever its rating, so those states count as one."""
    states = study.states or []
    marks = [min(map(states.index, study.poor_states or states[-1:])) + 1]
    marks += (
        [min(states.index(one) for one in study.first.states if one in states)]
        if study.first and set(study.first.states) & set(states)
        else []
    )
    return min(max(marks) + 1, len(states))


def _cut(rows: Floats, size: int) -> Floats:
    return np.concatenate([rows[..., : size - 1], rows[..., size - 1 :].sum(axis=-1, keepdims=True)], axis=-1)


def _effect_on(treatment: Treatment, part: Component | None, states: list[str]) -> Mapping[str, object]:
    if part is None:
        is_for_culverts = treatment.effect is None and [*(treatment.effects or {})] == ["culvert"]
        return (
            {}
            if is_for_culverts or (treatment.effect is None and treatment.is_partial)
            else treatment.overall_effect(states)
        )
    return treatment.effects.get(part, {}) if treatment.effects else treatment.effect or {}


def _own_penalties(study: PlanStudy, family: Family, overall: Floats, digits: Integers) -> Floats:
    """(S,): what the components add to the penalty of the overall rating."""
    states, found = study.states or [], np.zeros(digits.shape[1])
    parts = [part for part in family if part is not None]
    for part, digit in zip(parts, digits, strict=False):
        if (own := (study.components or {})[part].penalties) is not None:
            found += markov.per_state(own, states, f"components.{part}.penalties")[digit]
        elif study.condition_costs is not None:
            share = _COST_SHARES[part] / sum(_COST_SHARES[one] for one in parts)
            found += share / 2 * (overall[digit] - overall[digits[: len(family)].max(axis=0)])
    return found
