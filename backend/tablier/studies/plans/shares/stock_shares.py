"""Measures a stock and its groups, for the plans that know it only by its shares."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.model import Inventory
from tablier.studies import rounding
from tablier.studies.assumptions import defaults
from tablier.studies.assumptions.groups import group_bridges
from tablier.studies.assumptions.resolver import Resolved, Resolver
from tablier.studies.fleet.schema import STOCK_SIZES, FleetStudy
from tablier.studies.markov import check_distinct, rating_places
from tablier.studies.saved_matrix import SavedMatrix, compatible_matrix


def resolve_shares(
    resolver: Resolver[FleetStudy],
) -> tuple[Resolved[FleetStudy], SavedMatrix | None, Counter[str]]:
    """Fill a study so that it needs no inventory. Also gives its saved matrix, and the bridges it lacks."""
    inventory, saved, fields = resolver.context.inventory, resolver.context.deterioration, resolver.fields
    study = resolver.completed()
    _check_grouping(study, inventory)
    defaults.assume_states(resolver)
    source = saved.source if saved else "saved-matrix"
    resolver.assume(source, states=saved and saved.result.states)
    saved = compatible_matrix(study.saved_matrix, saved, fields.get("states", []))
    fields.pop("saved_matrix", None)
    is_grouped_alike = (
        saved is not None and study.group_by is not None and study.group_by == saved.result.group_by
    )

    lacking: Counter[str] = Counter()
    if inventory is not None:
        if study.group_by is not None:
            fields.pop("groups", None)
            alike = saved if is_grouped_alike else None
            groups = _groups(study, inventory, fields.pop("group_by"), alike, fields["states"])
            for group in groups if is_grouped_alike and study.deterioration is None else ():
                group.setdefault("deterioration", saved and saved.of_group(group["name"]).deterioration)
            resolver.assume("inventory", groups=groups)
        elif study.groups is None:
            resolver.assume("inventory", **_measure(study, _rated(inventory), fields["states"], fields))
        if any(one.field in ("groups", "initial_shares") for one in resolver.assumed):
            lacking["rating"] = inventory.current["state"].null_count()
            lacking["area"] = _rated(inventory)["deck_area_m2"].null_count()
    resolver.assume(source, deterioration=saved and saved.result.deterioration)
    wants_matrix = not all("deterioration" in group for group in fields.get("groups", [{}]))
    scale = defaults.assume_for_plan(resolver, wants_matrix=wants_matrix)
    resolver.assume("default", years=defaults.FLEET_YEARS)

    if saved and not is_grouped_alike:
        saved = replace(saved, result=saved.result.model_copy(update={"groups": []}))
    origin = None
    if saved and (study.deterioration is None or _keeps_a_group(fields.get("groups", []), saved)):
        origin = saved.origin(is_grouped_alike, fields.get("groups", []))
    return Resolved(resolver.completed(), resolver.assumed, scale, origin), saved, lacking


def _keeps_a_group(groups: list[dict[str, Any]], saved: SavedMatrix) -> bool:
    return any(group.get("deterioration") == saved.of_group(group["name"]).deterioration for group in groups)


def _check_grouping(study: FleetStudy, inventory: Inventory | None) -> None:
    check_distinct([group.name for group in study.groups or []], "groups")
    for name in STOCK_SIZES if study.groups or study.group_by else ():
        if getattr(study, name) is not None:
            raise bad_input(
                _("With groups, give this for each group and not for the whole stock."), field=name
            )
    if study.group_by is not None and inventory is None:
        raise bad_input(
            _("This needs an inventory. Add one, or describe each group in full."), field="group_by"
        )


def _rated(inventory: Inventory) -> pl.DataFrame:
    return inventory.current.drop_nulls("state")


def _groups(
    study: FleetStudy, inventory: Inventory, column: str, alike: SavedMatrix | None, states: list[str]
) -> list[dict[str, Any]]:
    """One group per value of the column. The study's own entries refine them by name."""
    rated = _rated(inventory)
    breaks, since_rebuilding = (
        (alike.result.group_breaks, alike.result.follows_rebuilding) if alike else (None, False)
    )
    grouping = group_bridges(inventory, rated, column, breaks, since_rebuilding=since_rebuilding)
    rated = rated.select("state", "deck_area_m2")
    parts = {name: rated.filter(grouping.members == index) for index, name in enumerate(grouping.names)}
    given = {group.name: group.model_dump(exclude_none=True) for group in study.groups or []}
    for index, name in enumerate(given):
        grouping.check_has(name, f"groups[{index}].name")

    groups = []
    for name, bridges in parts.items():
        if bridges["deck_area_m2"].is_null().all():
            bridges = bridges.with_columns(deck_area_m2=pl.lit(rated["deck_area_m2"].mean(), pl.Float64))
        own = given.get(name, {})
        groups.append({"name": name, **_measure(study, bridges, states, own), **own})
    return groups


def _measure(
    study: FleetStudy, rated: pl.DataFrame, states: list[str], given: dict[str, Any]
) -> dict[str, Any]:
    """Give the size and condition of these bridges, as fields of a study."""
    if rated.is_empty():
        if "initial_shares" in given:
            return {}
        raise bad_input(_("No bridge of the inventory has a rating. Add ratings."), field="initial_shares")
    areas = rated["deck_area_m2"].fill_null(strategy="mean")
    measured: dict[str, Any] = {"bridges": rated.height}
    by_area = study.weight_by == "deck-area" and not areas.has_nulls()
    if not areas.has_nulls():
        values = areas.to_numpy()
        measured["deck_area_m2"] = round(float(values.mean()) * given.get("bridges", rated.height), 2)
        if by_area:
            measured["deck_area_spread"] = round(float(values.std() / values.mean()), 4)
    if "initial_shares" not in given:
        totals = np.bincount(rating_places(rated["state"], states), areas if by_area else None, len(states))
        measured["initial_shares"] = rounding.shares(totals / totals.sum())
    return measured
