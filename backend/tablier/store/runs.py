"""Runs and their events.

Every change of status is one conditional UPDATE. So two workers cannot both hold a run, a worker
that was given up for dead cannot write, and a finished run never changes.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from tablier.errors import NotFoundError, quoted
from tablier.i18n import _
from tablier.store import uploads
from tablier.store.tables import ACTIVE, IMPORT, EventRow, RunRow, Status, find, new_id, now


def add(session: Session, run: RunRow) -> RunRow:
    session.add(run)
    session.flush()
    return run


def get(session: Session, run_id: str) -> RunRow:
    row = find(session, RunRow, run_id)
    if row is None:
        raise NotFoundError(_("There is no run {id}. Check the id.", id=quoted(run_id)))
    return row


def newest(session: Session, limit: int, offset: int = 0, **equal: object) -> Sequence[RunRow]:
    query = select(RunRow).filter_by(**equal)
    ordered = query.order_by(RunRow.created_at.desc(), RunRow.id)
    return session.scalars(ordered.limit(limit).offset(offset)).all()


def latest_import(session: Session, inventory_id: str) -> RunRow | None:
    return next(iter(newest(session, 1, kind=IMPORT, inventory_id=inventory_id)), None)


def silent_since(session: Session, status: Status, moment: datetime) -> Sequence[RunRow]:
    query = select(RunRow).where(RunRow.status == status, RunRow.heartbeat_at <= moment)
    return session.scalars(query.order_by(RunRow.created_at)).all()


def events_after(session: Session, run_id: str, event_id: int) -> Sequence[EventRow]:
    query = select(EventRow).where(EventRow.run_id == run_id, EventRow.id > event_id)
    return session.scalars(query.order_by(EventRow.id)).all()


def told(session: Session, run_id: str) -> list[dict[str, Any]]:
    """Its interim results."""
    query = select(EventRow.data).filter_by(run_id=run_id, name="interim")
    return list(session.scalars(query.order_by(EventRow.id)))


def claim(session: Session, run_id: str) -> RunRow | None:
    """Take a queued run. None if it is taken, cancelled or finished."""
    taken = _change(
        session,
        run_id,
        RunRow.status == "queued",
        status="running",
        claim=new_id(),
        attempts=RunRow.attempts + 1,
        heartbeat_at=now(),
    )
    return get(session, run_id) if taken else None


def beat(session: Session, run: RunRow) -> bool:
    """False if the run is no longer as it was read; so too for the functions below."""
    return _change(session, run.id, _as_read(run), heartbeat_at=now())


def advance(session: Session, run: RunRow, progress: float, stage: str) -> bool:
    held = _change(session, run.id, _as_read(run), heartbeat_at=now(), progress=progress, stage=stage)
    if held:
        session.add(EventRow(run_id=run.id, name="progress", data={"progress": progress, "stage": stage}))
    return held


def tell(session: Session, run: RunRow, figures: dict[str, float]) -> bool:
    """Of an interim result."""
    held = beat(session, run)
    if held:
        session.add(EventRow(run_id=run.id, name="interim", data=figures))
    return held


def release(session: Session, run: RunRow, attempts: int) -> bool:
    values = {"status": "queued", "claim": None, "progress": 0.0, "stage": None, "attempts": attempts}
    return _change(session, run.id, _as_read(run), **values)


def finish(session: Session, run: RunRow, result: dict[str, Any], **values: Any) -> bool:
    return _end(session, run.id, _as_read(run), "done", result=result, progress=1.0, **values)


def fail(session: Session, run: RunRow, problems: list[dict[str, Any]]) -> bool:
    return _end(session, run.id, _as_read(run), "failed", problems=problems)


def cancel(session: Session, run_id: str) -> bool:
    return _end(session, run_id, RunRow.status.in_(ACTIVE), "cancelled")


def _as_read(run: RunRow) -> ColumnElement[bool]:
    return (RunRow.status == run.status) & (RunRow.claim == run.claim)


def _end(
    session: Session, run_id: str, condition: ColumnElement[bool], status: Status, **values: Any
) -> bool:
    ended = _change(
        session, run_id, condition, status=status, claim=None, stage=None, finished_at=now(), **values
    )
    if ended:
        session.add(EventRow(run_id=run_id, name="end", data={"status": status}))
        uploads.release(session, run_id, was_imported=status == "done")
    return ended


def _change(session: Session, run_id: str, condition: ColumnElement[bool], **values: Any) -> bool:
    statement = update(RunRow).where(RunRow.id == run_id, condition).values(**values).returning(RunRow.id)
    return session.scalar(statement.execution_options(synchronize_session=False)) is not None
