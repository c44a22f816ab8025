"""The addresses that are told of changes."""

import base64
import secrets
from collections.abc import Sequence

from sqlalchemy import delete, or_, select
from sqlalchemy.orm import Session

from tablier.errors import NotFoundError, quoted
from tablier.i18n import _
from tablier.store import deliveries
from tablier.store.tables import DeliveryRow, WebhookEvent, WebhookRow, find


def announce(session: Session, event: WebhookEvent, inventory_id: str | None, **data: object) -> None:
    """Store a delivery for each webhook that wants this event. Call it in the transaction of the change."""
    covers_it = or_(WebhookRow.inventory_id.is_(None), WebhookRow.inventory_id == inventory_id)
    for webhook_id, events in session.execute(
        select(WebhookRow.id, WebhookRow.events).where(covers_it)
    ).all():
        if event in events:
            deliveries.add(session, webhook_id, event, inventory_id, **data)


def add(
    session: Session, name: str, url: str, events: Sequence[WebhookEvent], inventory_id: str | None
) -> WebhookRow:
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    row = WebhookRow(name=name, url=url, secret=secret, events=sorted(set(events)), inventory_id=inventory_id)
    session.add(row)
    session.flush()
    return row


def get(session: Session, webhook_id: str) -> WebhookRow:
    if (row := find(session, WebhookRow, webhook_id)) is None:
        raise NotFoundError(_("There is no webhook {id}. It may have been removed.", id=quoted(webhook_id)))
    return row


def list_all(session: Session) -> Sequence[WebhookRow]:
    return session.scalars(select(WebhookRow).order_by(WebhookRow.created_at, WebhookRow.id)).all()


def remove(session: Session, row: WebhookRow) -> None:
    session.execute(delete(DeliveryRow).filter_by(webhook_id=row.id))
    session.delete(row)
