"""Advice from a finished run, given what has happened since; and logs, which keep what happened."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import Response
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy.orm import Session

from tablier.api.dependencies import JsonBody, Tablier
from tablier.api.downloads import A_FILE, Exporter
from tablier.api.pagination import Page, without_none
from tablier.api.routing import body_example, documents_body, requires_role, resource
from tablier.api.schemas import DocumentedAs
from tablier.api.transactions import Changing, transactional
from tablier.errors import as_bad_field, bad_input, quoted
from tablier.fields import Document, Name, StateName, Whole
from tablier.i18n import _
from tablier.inventory.id_hints import with_id_hint
from tablier.reports.kinds import advice_report
from tablier.reports.view import View, view_of
from tablier.runs.results import result_of
from tablier.runs.submit import latest_revision
from tablier.store import inventories, logs, rights
from tablier.store.tables import LogRow
from tablier.studies.base import Result
from tablier.studies.corrosion.advice import follow_renames
from tablier.studies.kinds import AnyAdvice, AnyQuestion, advice_from

router = resource("advice")
_Question = Annotated[dict[str, Any], DocumentedAs(AnyQuestion)]
_HISTORY = [{"date": "2030-01-01", "environment": "Joint leaking", "loss_mm": 1.2}]


class LogEntry(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    kind: str
    run_id: str = Field(description="The run that advises on it.")
    inventory_id: str | None
    bridge: str | None
    version: int = Field(description="Send it back with a change, to show what the change is based on.")
    updated_at: datetime


class Log(LogEntry):
    question: _Question = Field(description="As the advice route takes it.")
    advice: AnyAdvice


class NewLog(Document):
    name: Name
    run_id: Name
    inventory_id: Name | None = None
    bridge: StateName | None = None
    question: _Question = Field(default_factory=dict)


class LogChange(Document):
    version: Annotated[Whole, Field(ge=1, le=10**9)]
    name: Name | None = None
    run_id: Name | None = None
    inventory_id: Name | None = None
    bridge: StateName | None = None
    question: _Question | None = None


class _ViewedAdvice(View):
    advice: AnyAdvice


def _advised(session: Session, run_id: str, question: dict[str, Any]) -> tuple[Result, AnyAdvice]:
    result = result_of(session, run_id, Result)
    return result, advice_from(result, question)


def _renamed(session: Session, question: dict[str, Any], old_run: str, new_run: str) -> dict[str, Any]:
    before, after = (result_of(session, run_id, Result) for run_id in (old_run, new_run))
    return follow_renames(before, after, question)


def _shown(session: Session, row: LogRow) -> Log:
    """It fails if the run cannot advise on the log, and that undoes the change which led here."""
    with as_bad_field("run_id"), rights.borrowing(session):
        result, advice = _advised(session, row.run_id, row.question)
    if result.kind != row.kind:
        raise bad_input(_("This run is of another kind. Check the id."), field="run_id")
    if row.bridge is not None and result.only_for not in (None, row.bridge):
        message = _("This run is for bridge {id}. Give a run for the log’s own.", id=quoted(result.only_for))
        raise bad_input(message, field="run_id")
    return Log(**dict(LogEntry.model_validate(row)), question=row.question, advice=advice)


def _about(row: LogRow) -> dict[str, Any]:
    """Give what the audit trail keeps of a log. Its question may not have been checked yet."""
    history = row.question.get("history")
    entries = len(history) if isinstance(history, list) else 0
    return {"kind_of_run": row.kind, "entries": entries} | without_none(bridge=row.bridge)


def _check_links(session: Session, inventory_id: str | None, bridge: str | None) -> None:
    if inventory_id is not None:
        with as_bad_field("inventory_id"):
            row = inventories.get(session, inventory_id)
        known = inventories.load(session, row.id, latest_revision(row)).bridges["id"]
        if bridge is not None and bridge not in known:
            message = _("There is no bridge {id} in this inventory. Check the id.", id=quoted(bridge))
            raise bad_input(with_id_hint(message, bridge, known), field="bridge")
    elif bridge is not None:
        message = _("This goes with {other}. Add that, or leave this out.", other="inventory_id")
        raise bad_input(message, field="bridge")


def _kind_of(session: Session, run_id: str) -> str:
    """Give the kind of a run that the caller may see. A log then borrows it, whoever reads the log."""
    with as_bad_field("run_id"), rights.only_reading(session):
        return result_of(session, run_id, Result).kind


@router.post("/runs/{run_id}/advice")
@requires_role("viewer")
@documents_body(AnyQuestion, history=_HISTORY)
def get_advice(tablier: Tablier, run_id: str, body: JsonBody) -> AnyAdvice:
    """What to do next. The body has the `history` so far. Nothing is stored, and nothing is solved again."""
    with tablier.database.transaction() as session:
        return advice_from(result_of(session, run_id, Result), body)


@router.post("/runs/{run_id}/advice/view", include_in_schema=False)
@requires_role("viewer")
def view_advice(
    tablier: Tablier, run_id: str, body: JsonBody, saved_with: str | None = None
) -> _ViewedAdvice:
    with tablier.database.transaction() as session:
        body = _renamed(session, body, saved_with or run_id, run_id)
        result, advice = _advised(session, run_id, body)
    return _ViewedAdvice(**dict(view_of(advice_report(result, advice))), advice=advice)


@router.post("/logs", status_code=201)
@body_example(name="North girder", run_id="9f2c4e7a1b3d5c60", question={"history": _HISTORY})
@transactional
def create_log(change: Changing, new: NewLog) -> Log:
    """The body has `name`, `run_id` and `question`, and optionally `inventory_id` and `bridge`."""
    _check_links(change.session, new.inventory_id, new.bridge)
    row = LogRow(kind=_kind_of(change.session, new.run_id), **dict(new))
    rights.check(change.session, logs.owner_of(change.session, row))
    change.session.add(row)
    change.session.flush()
    change.record("created", "log", row, **_about(row))
    return _shown(change.session, row)


@router.get("/logs")
def list_logs(
    tablier: Tablier,
    page: Page,
    kind: Name | None = None,
    inventory_id: Name | None = None,
    bridge: Name | None = None,
) -> list[LogEntry]:
    """The last changed first."""
    with tablier.database.transaction() as session:
        rows = page.fetched(
            partial(logs.latest, session, **without_none(kind=kind, inventory_id=inventory_id, bridge=bridge))
        )
        return [LogEntry.model_validate(row) for row in rows]


@router.get("/logs/{log_id}")
def get_log(tablier: Tablier, log_id: str) -> Log:
    with tablier.database.transaction() as session:
        return _shown(session, logs.get(session, log_id))


@router.patch("/logs/{log_id}")
@body_example(version=1, question={"history": _HISTORY})
@transactional
def change_log(change: Changing, log_id: str, asked: LogChange) -> Log:
    """The body has `version`, and the fields to replace. 409 if that version is not the latest."""
    row = logs.get(change.session, log_id)
    links = asked.model_dump(include={"inventory_id", "bridge"}, exclude_unset=True)  # null clears them
    tied = {"inventory_id": row.inventory_id, "bridge": row.bridge} | links
    # A bridge that has left the inventory since does not freeze its log.
    _check_links(change.session, **(tied if links else dict.fromkeys(tied)))
    if asked.run_id not in (None, row.run_id):
        _kind_of(change.session, asked.run_id)
    question = row.question if asked.question is None else asked.question
    with rights.borrowing(change.session):
        question = _renamed(change.session, question, row.run_id, asked.run_id or row.run_id)
    fields: dict[str, Any] = asked.model_dump(exclude_none=True) | links | {"question": question}
    before = {"name": row.name, "bridge": row.bridge}
    row = logs.change(change.session, log_id, **fields)
    rights.check(change.session, logs.owner_of(change.session, row))  # it may have another now
    after = {name: getattr(row, name) for name, value in before.items() if getattr(row, name) != value}
    renamed = {"before": {name: before[name] for name in after}, "after": after}
    change.record("changed", "log", row, version=row.version, **renamed, **_about(row))
    return _shown(change.session, row)


@router.delete("/logs/{log_id}")
@transactional
def delete_log(change: Changing, log_id: str) -> Log:
    """Gives what it held, which can be posted again."""
    row = logs.get(change.session, log_id)
    change.session.delete(row)
    change.record("deleted", "log", row, **_about(row))
    return _shown(change.session, row)


@router.get("/logs/{log_id}/export", **A_FILE)
def export_log(tablier: Tablier, log_id: str, exporter: Exporter) -> Response:
    with tablier.database.transaction() as session:
        row = logs.get(session, log_id)
        with rights.borrowing(session):
            report = advice_report(*_advised(session, row.run_id, row.question))
    return exporter.answer(replace(report, title=row.name))
