"""Logs of what was done and found on a structure."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from tablier.errors import ConflictError, NotFoundError, quoted
from tablier.i18n import _
from tablier.store import rights
from tablier.store.tables import LogRow, RunRow, find, now


def owner_of(session: Session, row: LogRow) -> str | None:
    """Give the inventory whose members see a log: its own, or else that of its run."""
    return row.inventory_id or session.scalar(select(RunRow.owner_id).filter_by(id=row.run_id))


def get(session: Session, log_id: str) -> LogRow:
    row = find(session, LogRow, log_id)
    if row is None or not rights.admits(session, owner_of(session, row)):
        raise NotFoundError(_("There is no log {id}. It may have been deleted.", id=quoted(log_id)))
    return row


def latest(session: Session, limit: int, offset: int, **equal: str) -> Sequence[LogRow]:
    query = select(LogRow).filter_by(**equal).order_by(LogRow.updated_at.desc(), LogRow.id)
    owner = func.coalesce(LogRow.inventory_id, RunRow.owner_id)
    query = query.join(RunRow).where(rights.visible(session, owner))
    return session.scalars(query.limit(limit).offset(offset)).all()


def change(session: Session, log_id: str, version: int, **values: Any) -> LogRow:
    """Write only if nobody else has since `version` was read."""
    statement = update(LogRow).filter_by(id=log_id, version=version)
    changed = statement.values(version=version + 1, updated_at=now(), **values).returning(LogRow.id)
    if session.scalar(changed) is None:
        raise ConflictError(_("Someone else changed this log after you opened it. Open it again."))
    return get(session, log_id)
