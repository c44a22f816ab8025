"""What an office's assumptions come to on one bridge: how it ages, and what each work on it costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats
from tablier.inventory.coded_columns import FLAG_LABELS, BridgeFlag, flagged
from tablier.inventory.model import Inventory
from tablier.inventory.traits import TRAITS, Trait
from tablier.studies.assumptions import defaults
from tablier.studies.assumptions.ageing_classes import CLASS_NAMES, current_classes
from tablier.studies.assumptions.bridge_forecast import forecast_with_no_works
from tablier.studies.assumptions.deterioration import group_matrices
from tablier.studies.assumptions.resolver import Resolver
from tablier.studies.assumptions.rules import Rules, having
from tablier.studies.assumptions.treatments import Tariff
from tablier.studies.context import StudyContext
from tablier.studies.default_ageing import recommended_ageing, with_default_ageing
from tablier.studies.markov import Exclusion, Treatment
from tablier.studies.programme.schema import ProgrammeStudy
from tablier.studies.saved_matrix import MatrixOrigin
from tablier.studies.stock import stock_of

FORECAST_YEARS = 100


@dataclass(frozen=True)
class BridgeAssumptions:
    no_works: Floats  # (years + 1, K): the chance of each rating, from the eve of `start_year`
    usual_upkeep: Floats  # (K, K)
    origin: MatrixOrigin | None
    is_preset: bool
    group_by: str | None
    group: str | None
    currency: str | None
    start_year: int
    last_year: int  # of the office's plans
    flags: list[BridgeFlag]
    traits: list[Trait]  # the other facts that decide a scope
    has_estimates: bool  # its prices are quoted rounded, with a range
    ruled_out: dict[str, list[Exclusion]]  # by treatment: the rules that keep it from the bridge today
    prices: list[tuple[Treatment, float]]  # of those that suit it, at its rating where they apply to it


def assumed_for_bridge(bridge: str, context: StudyContext) -> BridgeAssumptions | None:
    """Fill a programme on the whole inventory, and take this bridge's part. None if it has no rating."""
    inventory = context.inventory
    if inventory is None or inventory.current.filter(id=bridge)["state"].has_nulls():
        return None
    stock = stock_of(inventory)
    context = with_default_ageing(replace(context, whole_inventory=inventory))
    resolver = Resolver(ProgrammeStudy(kind="programme", assumptions="saved"), context)
    resolved, place = defaults.resolve_programme(resolver, stock), stock.bridges["id"].index_of(bridge) or 0
    study, states, grouping = resolved.study, inventory.scale.state_names, resolved.grouping
    group = int(grouping.members[place]) if grouping else 0
    factors = group_matrices(study, states, grouping)[1]
    flags = [flag for flag in FLAG_LABELS if flagged(inventory.only(pl.Series([bridge])), flag).any()]
    treatments = {
        one.name: one
        for one in study.treatments or []
        if one.used
        and stock.within(one.scope, "scope")[place]
        and (
            one.effect
            or any(stock.bridges[name][place] for name in one.effects or {})
            or (one.is_remedial and {*flags} & {*(one.ends or [])})
        )
    }
    prices = Tariff.of(treatments, states).prices(stock.area[place], stock.on_the_nhs[place], factors[group])[
        1:
    ]
    rating = states.index(stock.bridges["state"][place])
    nearest = (
        min(
            map(states.index, one.overall_effect(states)),
            default=rating,
            key=lambda state: abs(state - rating),
        )
        for one in treatments.values()
    )
    ageing = recommended_ageing(inventory)
    assert ageing is not None
    own_class = CLASS_NAMES[current_classes(inventory, stock.bridges[place], since_rebuilding=True)[0]]
    return BridgeAssumptions(
        usual_upkeep=np.array(next(one.usual_upkeep for one in ageing.groups if one.name == own_class)),
        no_works=forecast_with_no_works(bridge, context, FORECAST_YEARS),
        origin=resolved.origin,
        is_preset=any(one.field == "deterioration" and one.source == "preset" for one in resolved.assumed),
        group_by=study.group_by,
        group=grouping.names[group] if grouping else None,
        currency=study.currency,
        start_year=study.start_year or 0,
        last_year=(study.start_year or 0) + (study.years or 0) - 1,
        flags=flags,
        traits=[trait for trait in TRAITS if trait not in FLAG_LABELS and having(stock, [trait])[place]],
        has_estimates=context.assumptions is not None and context.assumptions.edition_in_force > 1,
        ruled_out=rules_against(inventory, bridge, [*treatments.values()], study.start_year or 0),
        prices=[
            (one, float(row[state]))
            for one, row, state in zip(treatments.values(), prices, nearest, strict=True)
        ],
    )


def rules_against(
    inventory: Inventory, bridge: str, treatments: Sequence[Treatment], year: int
) -> dict[str, list[Exclusion]]:
    """Give, by treatment, the rules that keep it from a bridge at its latest ratings."""
    found: dict[str, list[Exclusion]] = {}
    stock = stock_of(inventory)
    if (place := stock.bridges["id"].index_of(bridge)) is None:
        return found
    keyed = {f"treatments[{index}]": one for index, one in enumerate(treatments)}
    for ban in Rules.on(stock, keyed, inventory.scale.state_names, year).bans:
        if ban.today[place]:
            found.setdefault(treatments[ban.option - 1].name, []).append(ban.rule)
    return found
