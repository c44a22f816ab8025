"""The versions of an office's assumptions. Callers hold the inventory's lock to add one."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from tablier.errors import NotFoundError
from tablier.i18n import _
from tablier.store import inventories
from tablier.store.tables import AssumptionsRow


def newest(session: Session, inventory_id: str, limit: int, offset: int = 0) -> Sequence[AssumptionsRow]:
    """List the saved versions, newest first."""
    inventories.check_rights(session, inventory_id)
    query = select(AssumptionsRow).filter_by(inventory_id=inventory_id)
    return session.scalars(query.order_by(AssumptionsRow.version.desc()).limit(limit).offset(offset)).all()


def get(session: Session, inventory_id: str, version: int | None = None) -> AssumptionsRow:
    """Find a version, by default the latest. Version 0 is the empty set that every inventory starts with."""
    inventories.check_rights(session, inventory_id)
    if version is None:
        row = next(iter(newest(session, inventory_id, 1)), None)
    else:
        row = session.get(AssumptionsRow, (inventory_id, version))
    if row is None and version:
        raise NotFoundError(_("The assumptions have no such version. Check its number."))
    return row or AssumptionsRow(inventory_id=inventory_id, version=0, document={})


def add(
    session: Session, before: AssumptionsRow, document: dict[str, Any], user_name: str | None
) -> AssumptionsRow:
    """Store the version that follows `before`."""
    row = AssumptionsRow(
        inventory_id=before.inventory_id, version=before.version + 1, document=document, user_name=user_name
    )
    session.add(row)
    session.flush()
    return row
