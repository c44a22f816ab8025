"""Logs of what was done and found on a structure."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from tablier.errors import ConflictError, NotFoundError, quoted
from tablier.i18n import _
from tablier.store.tables import LogRow, find, now


def get(session: Session, log_id: str) -> LogRow:
    row = find(session, LogRow, log_id)
    if row is None:
        raise NotFoundError(_("There is no log {id}. It may have been deleted.", id=quoted(log_id)))
    return row


def latest(session: Session, limit: int, offset: int, **equal: str) -> Sequence[LogRow]:
    query = select(LogRow).filter_by(**equal).order_by(LogRow.updated_at.desc(), LogRow.id)
    return session.scalars(query.limit(limit).offset(offset)).all()


def change(session: Session, log_id: str, version: int, **values: Any) -> LogRow:
    """Write only if nobody else has since `version` was read."""
    statement = update(LogRow).filter_by(id=log_id, version=version)
    changed = statement.values(version=version + 1, updated_at=now(), **values).returning(LogRow.id)
    if session.scalar(changed) is None:
        raise ConflictError(_("Someone else changed this log after you opened it. Open it again."))
    return get(session, log_id)
