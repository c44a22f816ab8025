"""The messages owed to webhooks, and what came of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from tablier.errors import NotFoundError, quoted
from tablier.i18n import _
from tablier.store.tables import DeliveryRow, DeliveryStatus, WebhookRow, find, now

# After each failed attempt. Standard Webhooks suggests these, which add up to three days.
PAUSES = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)
LEASE = timedelta(seconds=30)  # an attempt with no outcome by then died with its server
_KEPT_FOR = timedelta(days=30)


@dataclass(frozen=True)
class Outcome:
    response_status: int | None = None
    failure: str | None = None

    @property
    def is_success(self) -> bool:
        return self.response_status is not None and 200 <= self.response_status < 300


def add(
    session: Session, webhook_id: str, event: str, inventory_id: str | None, **data: object
) -> DeliveryRow:
    message = {"type": event, "timestamp": now().isoformat(), "data": {"inventory_id": inventory_id, **data}}
    row = DeliveryRow(webhook_id=webhook_id, inventory_id=inventory_id, message=message)
    session.add(row)
    session.flush()
    return row


def get(session: Session, webhook_id: str, delivery_id: str) -> DeliveryRow:
    row = find(session, DeliveryRow, delivery_id)
    if row is None or row.webhook_id != webhook_id:
        raise NotFoundError(_("This webhook has no delivery {id}. Check the list.", id=quoted(delivery_id)))
    return row


def newest(session: Session, limit: int, offset: int, **equal: object) -> Sequence[DeliveryRow]:
    query = select(DeliveryRow).filter_by(**equal).order_by(DeliveryRow.created_at.desc(), DeliveryRow.id)
    return session.scalars(query.limit(limit).offset(offset)).all()


def due_webhooks(session: Session) -> Sequence[WebhookRow]:
    due = select(DeliveryRow.webhook_id).where(DeliveryRow.due_at <= now())
    return session.scalars(select(WebhookRow).where(WebhookRow.id.in_(due))).all()


def claim_next(session: Session, webhook_id: str) -> DeliveryRow | None:
    """Take the delivery that has been due longest, so that no other server sends it meanwhile."""
    is_due = DeliveryRow.due_at <= now()
    first = select(DeliveryRow.id).filter_by(webhook_id=webhook_id).where(is_due).order_by(DeliveryRow.due_at)
    if (delivery_id := session.scalar(first.limit(1))) is None:
        return None
    claim = update(DeliveryRow).filter_by(id=delivery_id).where(is_due).values(due_at=now() + LEASE)
    return session.scalar(claim.returning(DeliveryRow))


def record_attempt(session: Session, claimed: DeliveryRow, outcome: Outcome) -> None:
    status: DeliveryStatus = "delivered" if outcome.is_success else "failed"
    due_at = None
    if not outcome.is_success and claimed.attempts < len(PAUSES):
        status, due_at = "pending", now() + PAUSES[claimed.attempts]
    session.execute(
        update(DeliveryRow)
        .filter_by(id=claimed.id, attempts=claimed.attempts)
        .values(
            status=status, due_at=due_at, attempts=claimed.attempts + 1, attempted_at=now(), **vars(outcome)
        )
    )


def make_due(row: DeliveryRow) -> None:
    row.status, row.due_at = "pending", now()


def remove_expired(session: Session) -> None:
    is_orphan = DeliveryRow.webhook_id.not_in(select(WebhookRow.id))
    is_old = (DeliveryRow.status != "pending") & (DeliveryRow.created_at < now() - _KEPT_FOR)
    session.execute(delete(DeliveryRow).where(is_orphan | is_old))
