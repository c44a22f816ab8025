"""Checks a deterioration study, gathers its evidence, and chooses its method."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import polars as pl

from tablier.engine.arrays import Integers, Mask
from tablier.engine.deterioration.histories import impossible_pairs
from tablier.engine.deterioration.sparse_rows import FitRules
from tablier.engine.deterioration.survey import FEWEST_AGES
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.model import RATING_COLUMNS, Inventory
from tablier.inventory.presets import Preset, illustrative_preset
from tablier.inventory.rebuilding import reconstruction_columns
from tablier.inventory.scales import Scale, scale_with_states
from tablier.studies import markov
from tablier.studies.assumptions.ageing_classes import AGE_AND_MARGIN, current_classes, years_last_built
from tablier.studies.assumptions.groups import ERA, Grouping, group_bridges
from tablier.studies.assumptions.resolver import Resolver, needs_an_inventory, require
from tablier.studies.base import Assumption
from tablier.studies.context import StudyContext
from tablier.studies.deterioration import cohorts, pooled, visits
from tablier.studies.deterioration.cohorts import Cohorts
from tablier.studies.deterioration.method import choose_evidence, choose_method, survey_flaw
from tablier.studies.deterioration.overrides import Overrides, overrides_of
from tablier.studies.deterioration.result import Reason
from tablier.studies.deterioration.schema import DeteriorationStudy, Method
from tablier.studies.deterioration.visits import History, Visits
from tablier.studies.deterioration.weights import FULL_DROPS


@dataclass(frozen=True)
class Bridges:
    """The inventory's bridges at their latest ratings, for the recommended model and for forecasts."""

    inventory: Inventory
    state: Integers  # -1 if it has no rating
    group: Integers
    ageing_class: Integers


@dataclass(frozen=True)
class Formulation:
    study: DeteriorationStudy  # with all that was assumed
    assumed: list[Assumption]
    states: list[str]
    poor: Mask
    scale: Scale | None
    method: Method
    reason: Reason
    rules: FitRules
    entries: Overrides
    groups: list[str]
    history: History | None  # None for a survey, and where no pair can be used
    survey: Cohorts | None
    bridges: int  # of the inventory
    stock: Bridges | None  # None unless the recommended model or forecasts are asked for
    given_forbidden: bool
    survey_rules: FitRules | None  # None unless the survey takes part in the recommended model


def build_problem(study: DeteriorationStudy, context: StudyContext) -> Formulation:
    """Check a deterioration study, and gather the data that it learns from."""
    resolver, inventory = Resolver(study, context), context.inventory
    if inventory is not None:
        resolver.assume("inventory", states=inventory.scale.state_names)
    states: list[str] = require(resolver.fields.get("states"), "states")
    markov.check_distinct(states, "states")
    is_own_scale = inventory is not None and states == inventory.scale.state_names
    scale = inventory.scale if inventory is not None and is_own_scale else scale_with_states(states)
    resolver.assume("preset", poor_states=scale and scale.states_in("poor"))
    resolver.assume("default", poor_states=states[-1:])
    poor = markov.membership(resolver.fields["poor_states"], states, "poor_states") > 0
    if poor[0] or (poor[:-1] > poor[1:]).any():
        raise bad_input(_("Give the worst states, without a gap, and not the best one."), field="poor_states")
    if (study.min_age or 0) > (np.inf if study.max_age is None else study.max_age):
        raise bad_input(_("The minimum is above the maximum. Lower it."), field="min_age")
    entries = overrides_of(study, states)

    groups: list[str] = []
    stock, is_recommended = None, _is_recommended(study, entries, has_bridges=is_own_scale)
    if is_recommended:
        resolver.assume("default", model="recommended", group_by=AGE_AND_MARGIN)
    elif study.model:
        resolver.fields["model"] = "plain"
    if study.shares_by_age is not None or inventory is None:
        history, survey = None, _own_shares(study, states)
        inventory = None
    else:
        grouping, history, survey = _evidence(resolver.completed(), inventory, states, resolver)
        groups = grouping.names
        if is_recommended or study.forecast_years:
            stock = _bridges(inventory, grouping)
    if is_recommended and inventory and history and survey:
        method, reason = choose_evidence(study, entries, history, survey, pooled.is_measured(inventory.scale))
    else:
        method, reason = choose_method(study, entries, history, survey)
    resolver.assume("default", method=method)
    preset = _preset(scale, states)
    if method == "age-profile" and survey is not None:
        resolver.assume("default", age_bin=survey.usual_bin())
        is_the_papers = study.method is not None and survey.usual_bin() == 1 and not is_recommended
        resolver.assume("default", fit="next-age" if is_the_papers else "whole-curve")
        _check_ages(survey, resolver.fields["age_bin"], study)
        if inventory is not None:
            resolver.assume("preset", forbidden=preset.forbidden or _unlikely_moves(states, poor))
    is_measured = "deterioration" not in preset.illustrative
    rules = FitRules(
        _allowed(resolver.fields.get("forbidden", []), states), np.array(preset.deterioration), is_measured
    )
    if method == "inspections" and history is not None:
        _check_possible(history, rules)
    survey_rules = rules if is_recommended and method == "age-profile" else None
    # The survey gives way drop by drop. Otherwise the first would throw it out whole.
    is_thin = is_recommended and method == "inspections" and history and history.drops < FULL_DROPS
    if is_thin and scale and survey and not survey_flaw(survey, pooled.is_measured(scale)):
        forbidden = study.forbidden or preset.forbidden or _unlikely_moves(states, poor)
        survey_rules = replace(rules, allowed=_allowed(forbidden, states))
    return Formulation(
        study=resolver.completed(),
        assumed=resolver.assumed,
        states=states,
        poor=poor,
        scale=scale,
        method=method,
        reason=reason,
        rules=rules,
        entries=entries,
        groups=groups,
        history=history
        if method not in ("age-profile", "pooled") and history and len(history.pairs)
        else None,
        survey=survey,
        bridges=0 if inventory is None else inventory.bridges.height,
        stock=stock,
        given_forbidden=bool(study.forbidden),
        survey_rules=survey_rules,
    )


def _is_recommended(study: DeteriorationStudy, entries: Overrides, *, has_bridges: bool) -> bool:
    """Settle the model, and refuse what needs the inventory's own bridges and scale."""
    asking = {
        "forecast_years": study.forecast_years is not None,
        "model": study.model == "recommended",
        "method": study.method == "pooled",
    }
    if not has_bridges or study.shares_by_age is not None:
        for field in (field for field, asks in asking.items() if asks):
            message = _("This needs an inventory, on its own scale. Add one, or leave this field out.")
            raise bad_input(message, field=field)
        return False
    if study.model == "plain" and asking["method"]:
        raise bad_input(_("The pooled figures belong to the recommended model. Choose that."), field="model")
    if study.method == "entered" or (study.method is None and entries.given[:-1].all()):
        return False  # nothing is learnt
    return study.model != "plain" and (study.assumptions is not None or any(asking.values()))


def _bridges(inventory: Inventory, grouping: Grouping) -> Bridges:
    current = inventory.current
    if not current["state"].count():
        raise bad_input(_("No bridge of the inventory has a rating. Add ratings."), field="inventory_id")
    state = current["state"].cast(pl.Enum(inventory.scale.state_names)).to_physical().cast(pl.Int64)
    return Bridges(
        inventory,
        state.fill_null(-1).to_numpy(),
        grouping.members,
        current_classes(inventory, current, since_rebuilding=True),
    )


def _own_shares(study: DeteriorationStudy, states: list[str]) -> Cohorts | None:
    for field in ("group_by", "group_breaks", "works_columns"):
        if getattr(study, field):
            if study.shares_by_age is None:
                raise needs_an_inventory(field)
            raise bad_input(_("shares_by_age replaces the inventory. Leave out one of the two."), field=field)
    if study.shares_by_age is not None and study.method == "inspections":
        raise bad_input(_("shares_by_age replaces the inventory. Leave out one of the two."), field="method")
    return (
        None
        if study.shares_by_age is None
        else cohorts.cohorts_from_shares(study, study.shares_by_age, states)
    )


def _evidence(
    study: DeteriorationStudy, inventory: Inventory, states: list[str], resolver: Resolver[DeteriorationStudy]
) -> tuple[Grouping, History, Cohorts]:
    if study.bridges_by_age is not None:
        raise bad_input(
            _("This goes with {other}. Add that, or leave this out.", other="shares_by_age"),
            field="bridges_by_age",
        )
    # A bridge that is gone still shows how bridges age. It is in no survey and no forecast.
    known = inventory.with_retired
    grouping = _grouping(study, known)
    resolver.assume("default", group_breaks=grouping.breaks)
    columns = visits.likely_works_columns(known)
    if study.model == "recommended":
        columns += [name for name in reconstruction_columns(known) if name not in columns]
    resolver.assume("inventory", works_columns=columns or None)
    works = visits.years_of_works(known, resolver.fields.get("works_columns", []))
    seen = visits.visits_of(known, states)
    groups = _visit_groups(study, known, grouping, seen)
    history = visits.history_of(seen, groups, works, cohorts.within_ages(study, seen.age))
    is_retired = known.bridges["id"].is_in(inventory.retired_ids.implode()).to_numpy()
    grouping = replace(grouping, members=grouping.members[~is_retired])
    survey = cohorts.cohorts_from_survey(
        study, inventory, states, grouping.members, max(len(grouping.names), 1)
    )
    return grouping, history, survey


def _grouping(study: DeteriorationStudy, inventory: Inventory) -> Grouping:
    members = np.zeros(inventory.bridges.height, np.int64)
    if study.group_breaks and study.group_by in (None, AGE_AND_MARGIN):
        raise bad_input(
            _("This goes with {other}. Add that, or leave this out.", other="group_by"), field="group_breaks"
        )
    if study.group_by is None:
        return Grouping([], members, None)
    if study.group_by in RATING_COLUMNS:
        message = _("Groups by the latest rating would only show how they were chosen. Use another column.")
        raise bad_input(message, field="group_by")
    is_rated = inventory.current["state"].is_not_null()
    if not is_rated.any():
        raise bad_input(_("No bridge of the inventory has a rating. Add ratings."), field="group_by")
    grouping = group_bridges(
        inventory,
        inventory.current.filter(is_rated),
        study.group_by,
        study.group_breaks,
        since_rebuilding=study.model == "recommended",
    )
    members[is_rated.to_numpy()] = grouping.members
    return replace(grouping, members=members)


def _visit_groups(
    study: DeteriorationStudy, inventory: Inventory, grouping: Grouping, seen: Visits
) -> Integers:
    """Give each visit its bridge's group. Those from before it was rebuilt go in one more, after the last."""
    groups = grouping.members[seen.bridge]
    if study.model != "recommended" or study.group_by not in (ERA, "year_built", AGE_AND_MARGIN):
        return groups
    since = years_last_built(inventory, inventory.bridges)
    if study.group_by == "year_built":
        since = inventory.bridges["year_built"].cast(pl.Float64).to_numpy()
    return np.where(seen.structure_year < since[seen.bridge], len(grouping.names), groups)


def _check_ages(survey: Cohorts, width: int, study: DeteriorationStudy) -> None:
    found = survey.binned(width)[0].size if survey.ages.size else 0
    if found < FEWEST_AGES:
        message = _(
            "The fit needs {fewest} ages or age bins with bridges, and there are {found}. "
            "Add ages, widen their range, or narrow the bins.",
            fewest=FEWEST_AGES,
            found=found,
        )
        culprits = ("age_bin", "max_age", "min_age", "shares_by_age", "method")
        raise bad_input(
            message, field=next((one for one in culprits if getattr(study, one) is not None), None)
        )


def _preset(scale: Scale | None, states: list[str]) -> Preset:
    return (
        scale.preset if scale else illustrative_preset(dict.fromkeys(states, "good") | {states[-1]: "poor"})
    )


def _unlikely_moves(states: list[str], poor: Mask) -> list[list[str]]:
    """One survey cannot tell these from noise: drops of several states, and repairs of sound bridges."""
    return [
        [states[start], states[end]]
        for start, end in product(range(len(states)), repeat=2)
        if end > start + 1 or (end < start and not poor[start])
    ]


def _allowed(forbidden: list[list[str]], states: list[str]) -> Mask:
    allowed = np.ones((len(states), len(states)), dtype=bool)
    for index, move in enumerate(forbidden):
        start, end = (markov.state_index(name, states, f"forbidden[{index}]") for name in move)
        if start == end:
            raise bad_input(
                _("Staying in a state cannot be forbidden. Remove this move."), field=f"forbidden[{index}]"
            )
        allowed[start, end] = False
    return allowed


def _check_possible(history: History, rules: FitRules) -> None:
    if not rules.allowed.all() and (count := int(impossible_pairs(history.pairs, rules).sum())):
        message = _(
            "Pairs of visits that these moves would make impossible: {count}. Forbid fewer drops.",
            count=number(count),
        )
        raise bad_input(message, field="forbidden")
