"""Webhooks, as admins manage them."""

from datetime import datetime
from functools import partial
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from tablier.api.dependencies import Tablier
from tablier.api.pagination import Page, without_none
from tablier.api.routing import body_example, requires_role, resource
from tablier.api.transactions import Changing, ChangingSecrets, transactional
from tablier.errors import as_bad_field
from tablier.fields import Document, Name
from tablier.i18n import _
from tablier.store import deliveries, inventories, webhooks
from tablier.store.tables import DeliveryRow, DeliveryStatus, WebhookEvent
from tablier.webhooks.hosts import allowed_url

router = resource("webhooks", "/webhooks")


class Webhook(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    url: str
    events: list[WebhookEvent]
    inventory_id: str | None
    created_at: datetime


class IssuedWebhook(Webhook):
    secret: str = Field(description="To verify its signatures with. It is given only this once.")


class NewWebhook(Document):
    name: Name
    url: Annotated[str, Field(max_length=2000, description="Its host must be in TABLIER_WEBHOOK_HOSTS.")]
    events: Annotated[list[WebhookEvent], Field(min_length=1, max_length=20)]
    inventory_id: Name | None = Field(None, description="To be told of this inventory alone.")


class Delivery(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str = Field(description="Sent as `webhook-id`, the same at each attempt.")
    message: dict[str, Any]
    status: DeliveryStatus
    attempts: int
    response_status: int | None = Field(description="At the last attempt.")
    failure: str | None = Field(description="Why the last attempt got no response.")
    created_at: datetime
    attempted_at: datetime | None
    due_at: datetime | None = Field(description="Of the next attempt.")


@router.get("")
@requires_role("admin")
def list_webhooks(tablier: Tablier, page: Page) -> list[Webhook]:
    with tablier.database.transaction() as session:
        return [Webhook.model_validate(row) for row in page.of(webhooks.list_all(session))]


@router.post("", status_code=201)
@requires_role("admin")
@body_example(name="GIS", url="https://gis.example.org/tablier", events=["revision.created"])
@transactional
def create_webhook(change: ChangingSecrets, new: NewWebhook) -> IssuedWebhook:
    url = allowed_url(new.url.strip(), change.services.webhook_hosts)
    if new.inventory_id is not None:
        with as_bad_field("inventory_id"):
            inventories.get(change.session, new.inventory_id)
    row = webhooks.add(change.session, new.name, str(url), new.events, new.inventory_id)
    change.record("created", "webhook", row, address=url.host)  # the rest may hold a secret
    return IssuedWebhook.model_validate(row)


@router.delete("/{webhook_id}")
@requires_role("admin")
@transactional
def delete_webhook(change: ChangingSecrets, webhook_id: str) -> Webhook:
    """With its deliveries, sent or not."""
    row = webhooks.get(change.session, webhook_id)
    webhooks.remove(change.session, row)
    change.record("deleted", "webhook", row)
    return Webhook.model_validate(row)


@router.post("/{webhook_id}/ping", status_code=202)
@requires_role("admin")
@transactional
def ping_webhook(change: Changing, webhook_id: str) -> Delivery:
    """Queue a message of type `ping`, to try the receiver."""
    row = webhooks.get(change.session, webhook_id)
    change.record("sent", "webhook", row)
    return _shown(deliveries.add(change.session, row.id, "ping", row.inventory_id))


@router.get("/{webhook_id}/deliveries")
@requires_role("admin")
def list_deliveries(
    tablier: Tablier, webhook_id: str, page: Page, status: DeliveryStatus | None = None
) -> list[Delivery]:
    """Newest first, for 30 days."""
    with tablier.database.transaction() as session:
        wanted = without_none(webhook_id=webhooks.get(session, webhook_id).id, status=status)
        return [_shown(row) for row in page.fetched(partial(deliveries.newest, session, **wanted))]


@router.post("/{webhook_id}/deliveries/{delivery_id}/retry", status_code=202)
@requires_role("admin")
@transactional
def retry_delivery(change: Changing, webhook_id: str, delivery_id: str) -> Delivery:
    """Attempt it again now, whatever came of it."""
    webhook = webhooks.get(change.session, webhook_id)
    row = deliveries.get(change.session, webhook.id, delivery_id)
    deliveries.make_due(row)
    change.record("sent", "webhook", webhook)
    return _shown(row)


def _shown(row: DeliveryRow) -> Delivery:
    return Delivery.model_validate(row).model_copy(update={"failure": row.failure and _(row.failure)})
