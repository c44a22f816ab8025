"""Runs: submit, follow, cancel, and take the result away."""

from collections.abc import AsyncIterator, Sequence
from datetime import datetime
from typing import Annotated, Any

import anyio
from fastapi import APIRouter, Depends, Header, Query, Response
from fastapi.sse import EventSourceResponse, ServerSentEvent
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy.orm import Session

from tablier.api.context import JSON_BODY, Services, StudyBody, Tablier
from tablier.api.downloads import Exporter, attachment
from tablier.errors import NotFoundError, Problem
from tablier.i18n import _
from tablier.reports.figures import Figure, figures
from tablier.reports.records import Report
from tablier.reports.view import View, view_of
from tablier.runs.reporting import run_report
from tablier.runs.results import result_of
from tablier.runs.submit import submit_study
from tablier.store import inventories, matrices, runs
from tablier.store.tables import ACTIVE, IMPORT, EventRow, RunRow, Status
from tablier.studies.common import Result

router = APIRouter(prefix="/runs", tags=["runs"])
_SECONDS_BETWEEN_LOOKS = 0.15
_LONG_LISTS: dict[str, Any] = dict.fromkeys(
    ("works", "unfunded", "unfundable", "resampled", "groups", "policy", "tree", "grids", "sample_paths"),
    True,
) | {"stock": {"bridges"}}
_LARGEST_INTEGER = 2**31 - 1
Brief = Annotated[bool, Query(include_in_schema=False)]


class RunEntry(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    kind: str = Field(description="A kind of study, or “import”.")
    name: str | None
    status: Status
    progress: float = Field(description="From 0 to 1.")
    stage: str | None
    attempts: int
    inventory_id: str | None
    inventory_revision: int | None
    inventory_changed: bool = Field(False, description="The inventory has a later revision.")
    matrix_name: str | None = Field(description="The saved matrix that was on offer to it.")
    scenario_id: str | None
    scenario_version: int | None
    product_version: str
    created_at: datetime
    finished_at: datetime | None


class Run(RunEntry):
    study: dict[str, Any] | None
    result: dict[str, Any] | None
    problems: list[Problem] = Field(description="Why it failed, if it did.")
    interim: list[dict[str, float]] = Field(description="While it runs, the solver’s figures so far.")


def _entry(session: Session, row: RunRow) -> RunEntry:
    entry = RunEntry.model_validate(row)
    entry.name = row.name or matrices.name_of(session, row.id)
    entry.stage = row.stage and _(row.stage)
    if row.inventory_id is not None and row.status == "done":
        entry.inventory_changed = (
            inventories.get(session, row.inventory_id).revision != row.inventory_revision
        )
    return entry


def described(session: Session, row: RunRow, *, brief: bool = False) -> Run:
    """`brief` leaves out the long lists of a result, which the pages fetch by the page or never."""
    result: dict[str, Any] | None
    if brief and row.status == "done" and row.kind != IMPORT:
        result = result_of(session, row.id, Result).model_dump(mode="json", exclude=_LONG_LISTS)
    else:
        result = row.result if row.status == "done" else None
    return Run(
        **_entry(session, row).model_dump(),
        study=None if row.kind == IMPORT else row.request,
        result=result,
        problems=[Problem(**problem) for problem in row.problems or []],
        interim=runs.told(session, row.id) if row.status == "running" else [],
    )


def _report(tablier: Tablier, run_id: str) -> Report:
    with tablier.database.transaction() as session:
        return run_report(session, runs.get(session, run_id))


def _known_id(tablier: Tablier, run_id: str) -> str:
    """As a dependency it fails before the stream starts, so that the answer can be a 404."""
    with tablier.database.transaction() as session:
        return runs.get(session, run_id).id


_Report = Annotated[Report, Depends(_report)]


@router.post("", status_code=202, openapi_extra=JSON_BODY)
def create_run(
    tablier: Tablier,
    body: StudyBody,
    reuse: Annotated[
        bool, Query(description="Give a recent run of the same study and data, if any.")
    ] = False,
    brief: Brief = False,
) -> Run:
    """Queue a study. The body is the study, with `inventory_id` if it needs one."""
    with tablier.database.transaction() as session:
        run = described(
            session, submit_study(session, body.study, body.inventory_id, reuse=reuse), brief=brief
        )
    if run.status == "queued":
        tablier.queue.send(run.id)
    return run


@router.get("")
def list_runs(
    tablier: Tablier,
    limit: Annotated[int, Query(ge=1, le=500)] = 50,
    offset: Annotated[int, Query(ge=0, le=_LARGEST_INTEGER)] = 0,
) -> list[RunEntry]:
    """Newest first."""
    with tablier.database.transaction() as session:
        return [_entry(session, row) for row in runs.newest(session, limit, offset)]


@router.get("/{run_id}")
def get_run(tablier: Tablier, run_id: str, brief: Brief = False) -> Run:
    with tablier.database.transaction() as session:
        return described(session, runs.get(session, run_id), brief=brief)


@router.get("/{run_id}/rejected", response_class=Response)
def download_rejected_rows(tablier: Tablier, run_id: str) -> Response:
    """The rows that an import skipped, with the reasons: a CSV file, or a zip if they are from several."""
    with tablier.database.transaction() as session:
        content = runs.get(session, run_id).rejected_rows
    if content is None:
        raise NotFoundError(_("This run skipped no rows."))
    if content.startswith(b"PK"):
        return attachment(content, "application/zip", _("Skipped rows"), "zip")
    return attachment(content, "text/csv; charset=utf-8", _("Skipped rows"), "csv")


@router.post("/{run_id}/cancel")
def cancel_run(tablier: Tablier, run_id: Annotated[str, Depends(_known_id)]) -> Run:
    """A run that has already ended stays as it is."""
    with tablier.database.transaction() as session:
        runs.cancel(session, run_id)
        return described(session, runs.get(session, run_id))


@router.get("/{run_id}/events", response_class=EventSourceResponse)
async def follow_run(
    tablier: Tablier,
    run_id: Annotated[str, Depends(_known_id)],
    last_event_id: Annotated[int, Header(ge=0, le=_LARGEST_INTEGER)] = 0,
) -> AsyncIterator[ServerSentEvent]:
    """`progress` events, and `interim` ones from a solver that has figures on the way. Then one `end`."""
    while True:
        has_ended, events = await anyio.to_thread.run_sync(_news, tablier, run_id, last_event_id)
        for event in events:
            last_event_id = event.id
            data = event.data | ({"stage": _(event.data["stage"])} if event.name == "progress" else {})
            yield ServerSentEvent(id=str(event.id), event=event.name, data=data)
        if has_ended:
            return
        await anyio.sleep(_SECONDS_BETWEEN_LOOKS)


def _news(tablier: Services, run_id: str, last_event_id: int) -> tuple[bool, Sequence[EventRow]]:
    # The status is read first: a run that has ended has no event still to come.
    with tablier.database.transaction() as session:
        return runs.get(session, run_id).status not in ACTIVE, runs.events_after(
            session, run_id, last_event_id
        )


@router.get("/{run_id}/figures")
def get_figures(tablier: Tablier, report: _Report) -> dict[str, Figure]:
    """Plotly figures, by name."""
    return figures(report, tablier.tiles)


@router.get("/{run_id}/export", response_class=Response)
def export_run(report: _Report, exporter: Exporter) -> Response:
    """A workbook, a CSV file or a printable page."""
    return exporter.answer(report)


@router.get("/{run_id}/view", include_in_schema=False)
def view_run(tablier: Tablier, report: _Report) -> View:
    return view_of(report, tablier.tiles)
