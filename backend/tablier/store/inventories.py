"""Inventories and their revisions."""

import hashlib
import io
from collections.abc import Sequence
from threading import Lock

import polars as pl
from cachetools import LRUCache
from sqlalchemy import select, update
from sqlalchemy.orm import Session

from tablier.errors import NotFoundError, quoted
from tablier.i18n import _
from tablier.inventory.custom_scale import scale_of, spec_of
from tablier.inventory.elements.records import ELEMENT_SCHEMA
from tablier.inventory.model import INSPECTION_SCHEMA, SKIPPED_SCHEMA, Inventory, conform_to_schema
from tablier.inventory.summary import Summary
from tablier.store import rights, webhooks
from tablier.store.tables import Cause, InventoryRow, ParquetRow, RevisionRow, find, insert_once

# Sliders and pages ask for the same revision many times a minute, and a revision never changes.
# It keeps eight, or fewer that hold a million bridges.
_recent: LRUCache[tuple[str | None, ...], Inventory] = LRUCache(
    1_000_000, getsizeof=lambda inventory: min(max(inventory.bridges.height, 125_000), 1_000_000)
)
_recent_lock = Lock()


def get(session: Session, inventory_id: str) -> InventoryRow:
    row = find(session, InventoryRow, inventory_id)
    if row is None or not rights.admits(session, row.id):
        raise _unknown(inventory_id)
    return row


def check_rights(session: Session, inventory_id: str) -> None:
    """For the queries on an inventory's parts, which do not load its own row."""
    if not rights.admits(session, inventory_id):
        raise _unknown(inventory_id)


def _unknown(inventory_id: str) -> NotFoundError:
    return NotFoundError(_("There is no inventory {id}. Check the id.", id=quoted(inventory_id)))


def get_for_update(session: Session, inventory_id: str) -> InventoryRow:
    """No one else can add a revision until the transaction ends. A write takes that lock on both stores."""
    row = get(session, inventory_id)
    session.execute(update(InventoryRow).filter_by(id=row.id).values(name=InventoryRow.name))
    return get(session, inventory_id)


def list_ready(session: Session, *, archived: bool = False) -> Sequence[InventoryRow]:
    """Those that hold bridges, newest first."""
    query = select(InventoryRow).filter_by(archived=archived).where(InventoryRow.revision.is_not(None))
    query = query.where(rights.visible(session, InventoryRow.id))
    return session.scalars(query.order_by(InventoryRow.made_up, InventoryRow.created_at.desc())).all()


def revision(session: Session, inventory_id: str, number: int) -> RevisionRow:
    check_rights(session, inventory_id)
    row = session.get(RevisionRow, (inventory_id, number))
    if row is None:
        raise NotFoundError(_("There is no revision {number}. Check the number.", number=number))
    return row


def revisions(session: Session, inventory_id: str, limit: int, offset: int) -> Sequence[RevisionRow]:
    check_rights(session, inventory_id)
    query = select(RevisionRow).filter_by(inventory_id=inventory_id).order_by(RevisionRow.number.desc())
    return session.scalars(query.limit(limit).offset(offset)).all()


def add_revision(
    session: Session,
    row: InventoryRow,
    inventory: Inventory,
    summary: Summary,
    cause: Cause,
    description: str = "",
    sources: Sequence[str] = (),
) -> RevisionRow:
    row.revision = (row.revision or 0) + 1
    whole = inventory.with_retired
    others = {
        "elements": whole.elements,
        "retired": inventory.retired_ids.to_frame(),
        "skipped": whole.skipped,
    }
    added = RevisionRow(
        inventory_id=row.id,
        number=row.revision,
        cause=cause,
        description=description,
        sources=list(sources),
        scale=spec_of(inventory.scale),
        summary=summary.model_dump(mode="json"),
        bridges=_stored(session, whole.bridges),
        inspections=_stored(session, whole.inspections),
        **{name: _stored(session, table) for name, table in others.items() if table.height},
    )
    session.add(added)
    session.flush()
    webhooks.announce(session, "revision.created", row.id, revision=added.number, cause=cause)
    return added


def summary(session: Session, inventory_id: str, number: int) -> Summary:
    return Summary.model_validate(revision(session, inventory_id, number).summary)


def load(session: Session, inventory_id: str, number: int) -> Inventory:
    row = revision(session, inventory_id, number)
    with _recent_lock:
        known = _recent.get(_key(row))
    if known is None:
        known = _read(session, row)
    cache_revision(row, known)
    return known


def _read(session: Session, row: RevisionRow) -> Inventory:
    def table(digest: str) -> pl.DataFrame:
        return pl.read_parquet(session.get_one(ParquetRow, digest).content)

    inventory = Inventory(
        scale_of(row.scale),
        table(row.bridges),
        conform_to_schema(table(row.inspections), INSPECTION_SCHEMA),
        elements=table(row.elements) if row.elements else ELEMENT_SCHEMA.to_frame(),
        skipped=table(row.skipped) if row.skipped else SKIPPED_SCHEMA.to_frame(),
    )
    return inventory.with_retired_ids(table(row.retired)["id"]) if row.retired else inventory


def cache_revision(row: RevisionRow, inventory: Inventory) -> None:
    with _recent_lock:
        _recent[_key(row)] = inventory


def _key(row: RevisionRow) -> tuple[str | None, ...]:
    return row.bridges, row.inspections, row.elements, row.retired, row.skipped, str(row.scale)


def _stored(session: Session, table: pl.DataFrame) -> str:
    """Under its digest, so that revisions share the tables that did not change."""
    buffer = io.BytesIO()
    table.rechunk().write_parquet(buffer)
    content = buffer.getvalue()
    digest = hashlib.sha256(content).hexdigest()
    insert_once(session, ParquetRow, digest=digest, content=content)
    return digest
