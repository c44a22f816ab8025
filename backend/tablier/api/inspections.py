"""The stock's list of a finished inspection run, and each bridge's part in it."""

from datetime import datetime
from typing import Annotated

from fastapi import Query
from pydantic import BaseModel, Field

from tablier.api.dependencies import Tablier
from tablier.api.pagination import Pagination
from tablier.api.routing import resource
from tablier.errors import NotFoundError
from tablier.i18n import _
from tablier.reports.assumptions import origin_notes
from tablier.reports.inspection.labels import STATUTORY
from tablier.reports.inspection.report import bridge_sentence, plan_sentence
from tablier.reports.inspection.tables import listed_bridges, saving_text, stock_columns, stock_row
from tablier.reports.records import Note, Table
from tablier.reports.view import TableView, table_view
from tablier.runs.results import result_of
from tablier.store import inventories, runs
from tablier.studies.inspection.result import BridgeAdvice, InspectionResult

router = resource("inspections")
_RECENT_RUNS = 100


class InspectionPage(BaseModel):
    total: int = Field(description="Of the bridges that match.")
    bridges: list[BridgeAdvice]


class _WrittenPage(BaseModel):
    total: int
    table: TableView


class _Advised(BaseModel):
    run_id: str
    name: str | None
    created_at: datetime
    sentence: str
    notes: list[Note]


def _page(tablier: Tablier, run_id: str, paging: Pagination) -> tuple[InspectionResult, InspectionPage]:
    with tablier.database.transaction() as session:
        result = result_of(session, run_id, InspectionResult)
    if result.stock is None:
        raise NotFoundError(_("This run has no list. Add “stock” to its analyses."))
    total, bridges = paging.of(listed_bridges(result, result.stock))
    return result, InspectionPage(total=total, bridges=list(bridges))


@router.get("/runs/{run_id}/inspections")
def list_inspections(tablier: Tablier, run_id: str, paging: Annotated[Pagination, Query()]) -> InspectionPage:
    """Those within the budget first, and by falling saving. With `statutory_months`, only those that pay."""
    return _page(tablier, run_id, paging)[1]


@router.get("/runs/{run_id}/inspections/view", include_in_schema=False)
def view_inspections(tablier: Tablier, run_id: str, paging: Annotated[Pagination, Query()]) -> _WrittenPage:
    result, page = _page(tablier, run_id, paging)
    rows = [stock_row(bridge, saving_text(result, bridge)) for bridge in page.bridges]
    table = Table("", stock_columns(result), rows, result.currency)
    return _WrittenPage(total=page.total, table=table_view(table))


@router.get("/inventories/{inventory_id}/inspection-advice", include_in_schema=False)
def advise_bridge(tablier: Tablier, inventory_id: str, bridge: str) -> _Advised | None:
    """From the latest run for this bridge, or else from the latest list of the stock."""
    with tablier.database.transaction() as session:
        inventory = inventories.get(session, inventory_id)
        recent = runs.newest(
            session, _RECENT_RUNS, kind="inspection", inventory_id=inventory.id, status="done"
        )
        for row in recent:
            subject = {name for name in ("bridge", "belief", "pomdp") if row.request.get(name) is not None}
            is_own = subject == {"bridge"} and str(row.request["bridge"]) == bridge
            if is_own or not subject or "stock" in row.request.get("analyses", []):
                result = result_of(session, row.id, InspectionResult)
                break
        else:
            return None
    listed = (
        next((one for one in result.stock.bridges if one.bridge == bridge), None) if result.stock else None
    )
    if listed is None and not is_own:
        return None
    notes = [Note(_(STATUTORY), "warning"), *origin_notes(result)]
    if row.inventory_revision != inventory.revision:
        notes.insert(0, Note(_("The inventory has changed since. Work the advice out again."), "warning"))
    sentence = bridge_sentence(result, listed) if listed and not is_own else plan_sentence(result)
    return _Advised(run_id=row.id, name=row.name, created_at=row.created_at, sentence=sentence, notes=notes)
