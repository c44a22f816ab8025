"""The Overview of the bridges that an office pays for: their condition, its trend, and those to watch."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import cast

import numpy as np

from tablier.errors import InputError
from tablier.formatting import day, number
from tablier.i18n import _
from tablier.inventory.coded_columns import flag_filters, usual_filters
from tablier.inventory.filters import Filter, apply_filter, filter_mask
from tablier.inventory.history import condition_history
from tablier.inventory.model import Inventory
from tablier.inventory.statutory import counting_date, stale_since, statutory_schedule
from tablier.inventory.summary import Summary
from tablier.reports.labels import describe_filter
from tablier.reports.overview import overview
from tablier.reports.prospects import trend_sentence
from tablier.reports.records import KeyFigure, Note, Report
from tablier.reports.statutory import stale_note
from tablier.studies.assumptions.editions import figures_of
from tablier.studies.assumptions.office import stated_fields
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.studies.stock import stock_of


def office_overview(
    title: str, whole: Inventory, summary: Summary, office: AssumptionSet
) -> tuple[Report, dict[str, Filter]]:
    """Report on the office's bridges, and give the filter that lists the bridges behind each figure."""
    stated, inventory = stated_fields(office, whole), _in_scope(whole, office.scope)
    report = replace(overview(title, inventory, summary), units=stated["units"])
    if not inventory.current["state"].count():
        return report, {}
    by_area = report.key_figures["poor_by_area"].value is not None
    trend = trend_sentence(condition_history(inventory, by_area=by_area), by_area=by_area)
    poor = Filter.model_validate({"where": {"state": inventory.scale.states_in("poor")}})
    filters = {"bridges": Filter(), "poor_by_count": poor, "poor_by_area": poor}
    figures = dict(report.key_figures)
    for name, (label, wanted) in _watched(inventory, stated.get("first", {}).get("states")).items():
        figures[name] = KeyFigure(label, int(filter_mask(inventory, wanted, name).sum()), "count")
        filters[name] = wanted
    notes = list(report.notes)
    if inventory.inspections["date"].count():
        figures["overdue"] = _overdue(inventory, counting_date(whole))
        if end := stale_since(whole):
            notes.append(stale_note(end.isoformat(), end.isoformat()))
    if office.scope and inventory is not whole:
        text = _(
            "These are the {count} bridges that we pay for, of {all}: {scope}.",
            count=number(inventory.bridges.height),
            all=number(whole.bridges.height),
            scope=office.scope.name or describe_filter(office.scope),
        )
        notes.insert(0, Note(text, "verdict"))
        narrowed = {name: _within(office.scope, one, inventory) for name, one in filters.items()}
        filters = {name: one for name, one in narrowed.items() if one}
    if (nhs := usual_filters(whole).get("nhs")) and (stock := stock_of(whole)).on_the_nhs.any():
        # The federal figure is for every owner's bridges, whatever the scope.
        share = np.average(
            (stock.bridges["band"] == "poor").to_numpy(), weights=stock.area * stock.on_the_nhs
        )
        figures["nhs_poor"] = KeyFigure(_("Poor NHS deck area, all owners"), float(share), "share")
        filters["nhs_poor"] = Filter(where=poor.where | nhs.where)
    headline = f"{report.headline} {trend}".strip()
    return replace(report, headline=headline, key_figures=figures, notes=notes), filters


def _overdue(inventory: Inventory, at: date) -> KeyFigure:
    """Count the rated bridges with a statutory inspection of any kind overdue."""
    schedule = statutory_schedule(inventory, figures_of(inventory.scale).inspection_months, at)
    late = schedule.filter(status="overdue")["id"]
    count = inventory.current.drop_nulls("state")["id"].is_in(late.implode()).sum()
    label = _("{label}, at {date}", label=_("Inspection overdue"), date=day(at.isoformat()))
    return KeyFigure(label, int(count), "count")


def _within(scope: Filter, wanted: Filter, in_scope: Inventory) -> Filter | None:
    """Join two filters. None if they ask things of one column that no bridge has both of."""
    where = scope.where | wanted.where
    for name in scope.where.keys() & wanted.where.keys():
        values = cast(list[str | None], wanted.where[name])  # no figure's filter has a range
        where[name] = [
            one for one in values if filter_mask(in_scope, Filter(where={name: [one]}), name).any()
        ]
    return Filter(search=scope.search, where=where) if all(where.values()) else None


def _in_scope(whole: Inventory, scope: Filter | None) -> Inventory:
    """A scope that no longer fits is left aside here. The Assumptions page says what is wrong with it."""
    with suppress(InputError):
        if scope and (narrowed := apply_filter(whole, scope, "scope")).bridges.height:
            return narrowed
    return whole


def _watched(inventory: Inventory, urgent: list[str] | None) -> dict[str, tuple[str, Filter]]:
    urgent = urgent or figures_of(inventory.scale).urgent or inventory.scale.state_names[-1:]
    label = _("Urgent: rated {states}", states=", ".join(urgent))
    found = {"urgent": (label, Filter.model_validate({"where": {"state": urgent}}))}
    if inventory.current["safety_flag"].any():
        found["safety_flag"] = _("Safety flag"), Filter.model_validate({"where": {"safety_flag": ["true"]}})
    flags = flag_filters(inventory)
    return found | {
        name: (one.name or "", one) for name, one in flags.items() if name in ("posted", "closed")
    }
