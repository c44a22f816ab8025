"""Element-level condition: a bridge's surveys, and the needs of a stock."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Annotated, Any

import polars as pl
from fastapi import Depends, Query, Response
from pydantic import BaseModel, Field

from tablier.api.dependencies import Tablier
from tablier.api.downloads import A_FILE, Exporter, attachment
from tablier.api.read_options import json_field
from tablier.api.routing import resource
from tablier.errors import InputError, bad_input, check_choices
from tablier.i18n import _
from tablier.inventory import queries, writer
from tablier.inventory.elements.catalogue import GROUPS, unit_name
from tablier.inventory.elements.figures import WORN, element_column_label
from tablier.inventory.elements.summary import Survey, surveys_of
from tablier.inventory.filters import Filter, apply_filter
from tablier.inventory.model import Inventory
from tablier.reports.colours import CONDITION_STATE_COLOURS
from tablier.reports.elements.map import element_map
from tablier.reports.elements.needs import cost_label, disagreement_sentences, needs_report
from tablier.reports.kinds import Source, with_source_notes
from tablier.reports.labels import describe_filter
from tablier.reports.records import Note, Report
from tablier.reports.view import View, view_of
from tablier.runs.assumptions import saved_set
from tablier.runs.reports import source_of
from tablier.runs.submit import latest_revision
from tablier.store import assumptions, inventories
from tablier.studies.assumptions.element_costs import ElementCosts, element_needs, unit_costs
from tablier.studies.assumptions.office import stated_fields, usual_prices
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.validation import validate

router = resource("elements", "/inventories/{inventory_id}")
_NOT_MAPPED = ("year_surveyed", "components_disagreeing")


class BridgeElements(BaseModel):
    surveys: list[Survey] = Field(description="Newest first.")
    disagreements: list[str] = Field(description="Between its latest survey and its components’ ratings.")


class _BridgeElementsView(BridgeElements):
    unit_names: dict[str, str]
    colours: list[str]


class ElementNeed(BaseModel):
    element: int
    group: str
    bridges: int = Field(description="Those that have some of it in state 3 or 4.")
    cs3: float
    cs4: float
    cost: float


class ElementNeeds(BaseModel):
    currency: str | None
    needs: list[ElementNeed]


class _UnitCost(BaseModel):
    key: str
    label: str
    unit: str
    usual: list[float]  # in states 3 and 4, if the office states none


class _ElementsView(View):
    version: int  # of the assumptions
    prices_in: str | None
    scope: dict[str, Any]
    columns: dict[str, str]
    unit_costs: list[_UnitCost]
    stated: dict[str, Any]  # the treatments and the year of their prices, as a set would state them
    recommended: dict[str, Any]  # the same, if the office stated neither


@dataclass(frozen=True)
class _Asked:
    whole: Inventory
    inventory: Inventory  # those of the filter
    wanted: Filter
    office: AssumptionSet
    version: int
    source: Source

    @property
    def costs(self) -> ElementCosts:
        return unit_costs(self.office.element_costs, self.office.price_factor)

    @property
    def currency(self) -> str | None:
        return self.office.currency or self.whole.scale.currency

    def report(self) -> Report:
        report = needs_report(self.inventory, self.costs, self.office.element_costs or {}, self.currency)
        if self.wanted.where or self.wanted.search:
            scope = self.wanted.name or describe_filter(self.wanted)
            note = Note(_("Only these bridges count: {filter}.", filter=scope), "verdict")
            report = replace(report, notes=[note, *report.notes])
        return with_source_notes(report, self.source)


def _asked(
    tablier: Tablier,
    inventory_id: str,
    given: Annotated[
        str | None, Query(alias="filter", description="As JSON. By default, the scope of the assumptions.")
    ] = None,
) -> _Asked:
    with tablier.database.transaction() as session:
        row = inventories.get(session, inventory_id)
        whole = inventories.load(session, row.id, latest_revision(row))
        version = assumptions.get(session, row.id).version
        office = saved_set(session, row.id, version)
        asked = _Asked(whole, whole, Filter(), office, version, source_of(row, row.revision))
    if given is not None:
        wanted = validate(Filter, json_field(given, "filter"))
        return replace(asked, inventory=apply_filter(whole, wanted, "filter"), wanted=wanted)
    with suppress(InputError):  # the Assumptions page says what is wrong with a scope that no longer fits
        if office.scope:
            return replace(asked, inventory=apply_filter(whole, office.scope, "scope"), wanted=office.scope)
    return asked


Asked = Annotated[_Asked, Depends(_asked)]


@router.get("/elements", response_model=BridgeElements)
@router.get("/elements/drawn", include_in_schema=False)
def get_elements(tablier: Tablier, inventory_id: str, bridge: str) -> _BridgeElementsView:
    """The surveys of one bridge."""
    with tablier.database.transaction() as session:
        row = inventories.get(session, inventory_id)
        inventory = inventories.load(session, row.id, latest_revision(row))
    queries.history_of(inventory, bridge)
    surveys = surveys_of(inventory, bridge)
    return _BridgeElementsView(
        surveys=surveys,
        disagreements=disagreement_sentences(inventory.only(pl.Series([bridge]))) if surveys else [],
        unit_names={group.unit: unit_name(group.unit) for group in GROUPS.values()},
        colours=list(CONDITION_STATE_COLOURS),
    )


@router.get("/elements/export", **A_FILE)
def export_elements(asked: Asked) -> Response:
    """Every record of every survey, as a CSV file that can be read back."""
    title = f"{_('Elements')} {asked.source.name}"
    return attachment(writer.write_elements(asked.inventory), writer.MEDIA_TYPES["csv"], title, "csv")


@router.get("/element-needs")
def list_element_needs(asked: Asked) -> ElementNeeds:
    """The quantities in states 3 and 4, at the unit costs of the assumptions."""
    needs = (
        element_needs(asked.inventory, asked.costs)
        .filter(WORN > 0)
        .group_by("element", "group")
        .agg(pl.col("cs3", "cs4", "cost").sum().round(2), bridges=pl.col("id").n_unique())
    )
    return ElementNeeds(
        currency=asked.currency, needs=[ElementNeed(**row) for row in needs.sort("element").to_dicts()]
    )


@router.get("/element-needs/export", **A_FILE)
def export_element_needs(asked: Asked, exporter: Exporter) -> Response:
    report = asked.report()
    if not report.tables:
        raise bad_input(report.headline, field="filter")
    return exporter.answer(report)


@router.get("/elements/view", include_in_schema=False)
def view_elements(tablier: Tablier, asked: Asked, mapped: str = "health_index") -> _ElementsView:
    report, office = asked.report(), asked.office
    columns = [name for name in asked.whole.element_columns if name not in _NOT_MAPPED]
    if columns:
        check_choices([mapped], columns, "mapped")
    if columns and (drawn := element_map(asked.inventory, mapped)):
        report = replace(report, charts={"map": drawn})
    usual = unit_costs(None, office.price_factor)
    stated = stated_fields(office, asked.whole)
    return _ElementsView(
        **dict(view_of(replace(report, units=stated["units"]), tablier.tiles)),
        version=asked.version,
        prices_in=asked.currency,
        scope=asked.wanted.model_dump(exclude_defaults=True),
        columns={name: element_column_label(name) for name in columns},
        unit_costs=[
            _UnitCost(key=key, label=label, unit=unit, usual=[usual[key].cs3, usual[key].cs4])
            for key in asked.whole.element_groups
            for label, unit in [cost_label(key)]
        ],
        stated={name: stated.get(name) for name in ("treatments", "price_year")},
        recommended=usual_prices(office, asked.whole),
    )
