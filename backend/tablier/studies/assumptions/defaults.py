"""What plans fall back on last: the inventory's own facts, its scale's preset, and plain defaults."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, TypeVar

import numpy as np

from tablier.engine.deterioration.chain import powers
from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.presets import USUAL_AREA
from tablier.inventory.scales import Scale, scale_with_states
from tablier.inventory.statutory import counting_date
from tablier.studies import markov
from tablier.studies.assumptions.deterioration import assume_ageing
from tablier.studies.assumptions.editions import figures_of
from tablier.studies.assumptions.office import merged_fields, stated_fields
from tablier.studies.assumptions.recommended import (
    guessed_budget,
    is_rated_by_component,
    recommended_condition_costs,
)
from tablier.studies.assumptions.resolver import Resolved, Resolver, require
from tablier.studies.base import Source, Study
from tablier.studies.stock import Stock

_Study = TypeVar("_Study", bound=Study)

FLEET_YEARS = 20
PROGRAMME_YEARS = 10
_INSPECTION_YEARS = 20
LATER_YEARS = 10  # whose condition still counts after a plan's last
_SPACING, _DISCOUNT_RATE, _RATING_ACCURACY = 5, 0.04, 0.8
# FHWA-RD-01-020 expects 68 % of routine ratings within one point of the mean. No more can be exactly right.
NBI_RATING_ACCURACY = 0.68
_STATUTORY_TOLERANCE = (
    0.003  # the bound of such a plan often stalls just under this, while its cost stays put
)
_INSPECTION_SHARE = 0.01  # of the budget for works, for extra inspections
_WORST_YEAR = 0.5  # of the dearest treatment: the cost of a year in the worst state, for inspections


def assume_states(resolver: Resolver[Any]) -> None:
    """Take the states from the inventory's scale."""
    if inventory := resolver.context.inventory:
        resolver.assume("inventory", states=inventory.scale.state_names)


def assume_for_plan(resolver: Resolver[Any], *, wants_matrix: bool = True) -> Scale | None:
    """Fill what every plan of works takes from its scale, and then by default. Gives the scale, if known."""
    states, inventory = resolver.fields.get("states", []), resolver.context.inventory
    scale = scale_with_states(states)
    if inventory is not None and states == inventory.scale.state_names:
        scale, preset = inventory.scale, inventory.scale.preset
        resolver.assume("inventory", currency=scale.currency)
        resolver.assume(
            "preset",
            preset.illustrative,
            deterioration=preset.deterioration if wants_matrix else None,
            treatments=None if resolver.fields.get("strategies") else preset.treatments,
            penalties=preset.penalties,
        )
    if scale is not None:
        resolver.assume("preset", poor_states=scale.states_in("poor"), currency=scale.currency)
    resolver.assume(
        "default",
        ("penalties",),
        penalties=list(range(len(states))),
        poor_states=states[-1:] or None,
        discount_rate=_DISCOUNT_RATE,
        start_year=datetime.now(UTC).year + 1,
    )
    return scale


def resolve_programme(resolver: Resolver[_Study], stock: Stock) -> Resolved[_Study]:
    """Fill a programme study."""
    fields = resolver.fields
    resolved = resolve_on_bridges(resolver, stock, PROGRAMME_YEARS, weighted=True)
    resolver.assume("default", min_years_between_works=_SPACING)
    resolver.assume("default", benefit_years=fields["years"] + LATER_YEARS)
    if "budget" not in fields:
        if fields.get("envelopes"):
            raise bad_input(_("Envelopes lie within a budget. Give that too."), field="budget")
        amount = guessed_budget(stock, require(fields.get("treatments"), "treatments"))
        resolver.assume("default", ("budget",), budget={"per_year": amount})
    if works := _works_that_keep_ratings(fields):
        fields["treatments"] = [*fields["treatments"], *works]
    return replace(resolved, study=resolver.completed())


def _works_that_keep_ratings(fields: dict[str, Any]) -> list[dict[str, Any]]:
    """Make a treatment with no effect for each commitment that changes no rating, for its bridges alone."""
    works: dict[str, dict[str, Any]] = {}
    for index, one in enumerate(fields.get("committed", [])):
        if not one.get("keeps_rating"):
            continue
        name, best = one["treatment"], fields["states"][0]
        known = next((t for t in require(fields.get("treatments"), "treatments") if t["name"] == name), None)
        if known is None:
            new = {"name": name, "cost": one["cost"], "effect": {best: best}, "scope": {"where": {"id": []}}}
            works.setdefault(name, new)["scope"]["where"]["id"].append(one["bridge"])
        elif known.get("effect") != {best: best}:
            message = _(
                "“{name}” is a treatment that changes ratings. Give this work another name.", name=name
            )
            raise bad_input(message, field=f"committed[{index}].treatment")
    return list(works.values())


def resolve_on_bridges(
    resolver: Resolver[_Study], stock: Stock, years: int, *, weighted: bool
) -> Resolved[_Study]:
    """Fill a study that plans for the inventory's own bridges.

    If `weighted`, a column “importance” counts.
    """
    assume_states(resolver)
    origin, grouping = assume_ageing(resolver, stock)
    scale = assume_for_plan(resolver)
    columns = stock.inventory.extra_columns if weighted else []
    resolver.assume(
        "inventory", importance=next((one for one in columns if one.lower() == "importance"), None)
    )
    resolver.assume("default", years=years)
    fields, inventory = resolver.fields, stock.inventory
    has_effects = any(one.get("effects") for one in fields.get("treatments", []))
    if "assumptions" in fields and has_effects and is_rated_by_component(inventory):
        resolver.assume("recommended", components={name: {} for name in inventory.components})
    if costs := complete_condition_costs(resolver, stock):
        resolver.withdraw("penalties")
        fields["penalties"] = costs["owner_per_m2"]
    return Resolved(resolver.completed(), resolver.assumed, scale, origin, grouping)


def complete_condition_costs(resolver: Resolver[Any], stock: Stock) -> dict[str, Any] | None:
    """Lay a study's own `condition_costs` over the office's, or else over the recommended ones."""
    fields, office, inventory = resolver.fields, resolver.context.assumptions, stock.inventory
    if "condition_costs" in fields and resolver.given.condition_costs is not None:
        # A study that was filled in has the owner's costs as its penalties, and may be sent again.
        if getattr(resolver.given, "penalties", None) not in (
            None,
            resolver.given.condition_costs.owner_per_m2,
        ):
            raise bad_input(
                _("condition_costs replaces penalties. Leave out one of the two."), field="penalties"
            )
        usual = stated_fields(office, inventory).get("condition_costs") if office else None
        edition = office.edition_in_force if office else 1
        fields["condition_costs"] = (usual or recommended_condition_costs(inventory.scale, edition)) | fields[
            "condition_costs"
        ]
    if costs := fields.get("condition_costs"):
        markov.per_state(costs["owner_per_m2"], fields["states"], "condition_costs.owner_per_m2")
    return costs


def resolve_inspection(resolver: Resolver[_Study], stock: Stock | None) -> Resolved[_Study]:
    """Fill an inspection study. Under an office's assumptions it starts when the other plans do."""
    fields = resolver.fields
    first_year = datetime.now(UTC).year + ("assumptions" in fields)
    resolver.assume("default", years=_INSPECTION_YEARS, start_year=first_year)
    if "pomdp" in fields:
        return Resolved(resolver.completed(), resolver.assumed)
    if "treatments" in fields and "treatments" not in resolver.given.model_fields_set:  # it sees only ratings
        fields["treatments"] = [one for one in fields["treatments"] if one.keys() & {"effect", "effects"}]
    assume_states(resolver)
    origin, grouping = assume_ageing(resolver, stock)
    scale = scale_with_states(fields["states"])
    if stock is not None and fields["states"] == stock.inventory.scale.state_names:
        scale = stock.inventory.scale
        resolver.assume("inventory", currency=scale.currency)
        _assume_office_inspections(resolver, stock)
        _assume_inspection_preset(resolver, scale, float(stock.area.mean()) if stock.has_areas else None)
        if "condition_costs" in fields:
            _assume_closing_costs(resolver)
    if stock is not None and ("stock" in fields.get("analyses", []) or "belief" not in fields):
        if "statutory_months" in fields and stock.inventory.scale.name == "NBI":
            resolver.assume("recommended", rating_accuracy=NBI_RATING_ACCURACY)
        resolver.assume("default", ("rating_accuracy",), rating_accuracy=_RATING_ACCURACY)
    if stock is not None and "statutory_months" in fields:
        whole = resolver.context.whole_inventory or stock.inventory
        resolver.assume("inventory", statutory_date=counting_date(whole).isoformat())
    resolver.assume("default", sequence=["inspect", "inspect", "treat"], discount_rate=_DISCOUNT_RATE)
    return Resolved(resolver.completed(), resolver.assumed, scale, origin, grouping)


def _assume_office_inspections(resolver: Resolver[Any], stock: Stock) -> None:
    """Take the owner's costs, the statutory interval, and a budget that goes with the office's."""
    office, study = resolver.context.assumptions, resolver.given
    if costs := complete_condition_costs(resolver, stock):
        fixed = costs.get("owner_fixed_m2", 0)
        sizes = (
            {"state_costs_per_m2": 1, "state_costs": fixed}
            if stock.has_areas
            else {"state_costs": USUAL_AREA + fixed}
        )
        source: Source = next(
            (one.source for one in resolver.assumed if one.field == "condition_costs"), "default"
        )
        if not resolver.fields.keys() & sizes.keys():
            by_state = {
                name: [size * cost for cost in costs["owner_per_m2"]] for name, size in sizes.items() if size
            }
            resolver.assume(source, **by_state)
    if office is None or (study.belief is not None and study.bridge is None and not study.ranks_the_stock):
        return
    months = figures_of(stock.inventory.scale).inspection_months
    resolver.assume("recommended", statutory_months=months, sequence=["inspect", "treat"])
    resolver.assume("recommended", tolerance=_STATUTORY_TOLERANCE)
    if study.ranks_the_stock:
        budget = np.mean(merged_fields(office, stock.inventory)["budget"]["per_year"])
        resolver.assume(
            "recommended", ("inspection_budget",), inspection_budget=_round(_INSPECTION_SHARE * budget)
        )


def _assume_closing_costs(resolver: Resolver[Any]) -> None:
    """Charge for condition in some years after the last, as a programme does.

    Else no late work would pay.
    """
    fields = resolver.fields
    matrix = markov.stochastic_matrix(fields["deterioration"], fields["states"], "deterioration")
    discount = (1 + fields.get("inflation", 0)) / (1 + fields.get("discount_rate", _DISCOUNT_RATE))
    later = powers(discount * matrix, LATER_YEARS - 1).sum(axis=0)
    for unit in ("", "_per_m2"):
        if len(costs := fields.get(f"state_costs{unit}", [])) == len(later):
            resolver.assume("recommended", **{f"closing_costs{unit}": (later @ costs).round(2).tolist()})


def _assume_inspection_preset(resolver: Resolver[Any], scale: Scale, area: float | None) -> None:
    """Offer the preset's works and costs: by the m² if there are areas, else by the bridge."""
    preset, states, office = scale.preset, scale.state_names, resolver.context.assumptions
    unit, size = ("_per_m2", area) if area else ("", USUAL_AREA)

    def price(one: dict[str, Any]) -> float:
        return float(np.max(one.get("cost", 0)) + np.max(one.get("cost_per_m2", 0)) * size) / (area or 1)

    treatments = [
        {
            "name": one["name"],
            f"cost{unit}": _round(price(one)),
            "effect": _with_lesser_damage(one["effect"], states),
        }
        for one in preset.treatments
    ]
    inspections = [
        one | {"name": _(one["name"])} | ({} if area else {"cost": price(one), "cost_per_m2": None})
        for one in preset.inspections
    ]
    resolver.assume("preset", preset.illustrative, deterioration=preset.deterioration)
    resolver.assume("preset", ("treatments", "inspections"), treatments=treatments, inspections=inspections)
    if not resolver.fields.keys() & {"state_costs", "state_costs_per_m2"}:
        priced = preset.treatments if office is None else resolver.fields["treatments"]
        penalties = office.penalties if office and office.penalties else preset.penalties
        worst = _WORST_YEAR * max(map(price, priced), default=0)
        costs = [_round(worst * share) for share in np.divide(penalties, max(penalties) or 1)]
        resolver.assume("preset", (f"state_costs{unit}",), **{f"state_costs{unit}": costs})


def _round(amount: float) -> float:
    return float(f"{amount:.3g}")


def _with_lesser_damage(effect: dict[str, str], states: list[str]) -> dict[str, str]:
    """Extend an effect, so that a work ordered for a worse state than the bridge is in mends it."""
    first = min(effect, key=states.index)
    return (
        dict.fromkeys(states[states.index(effect[first]) + 1 : states.index(first)], effect[first]) | effect
    )
