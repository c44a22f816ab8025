"""Saved filters. A study copies the one that is its scope, so none changes behind a result."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from tablier.errors import ConflictError, NotFoundError, quoted
from tablier.i18n import _
from tablier.inventory.filters import Filter
from tablier.store import inventories
from tablier.store.tables import FilterRow


def list_all(session: Session, inventory_id: str) -> Sequence[FilterRow]:
    inventories.check_rights(session, inventory_id)
    return session.scalars(
        select(FilterRow).filter_by(inventory_id=inventory_id).order_by(FilterRow.name)
    ).all()


def add(session: Session, inventory_id: str, wanted: Filter) -> FilterRow:
    if any(row.name == wanted.name for row in list_all(session, inventory_id)):
        raise ConflictError(
            _("There is already a filter {name}. Choose another name.", name=quoted(wanted.name))
        )
    row = FilterRow(
        inventory_id=inventory_id, name=wanted.name, document=wanted.model_dump(exclude_defaults=True)
    )
    session.add(row)
    session.flush()
    return row


def get(session: Session, inventory_id: str, id_or_name: str) -> FilterRow:
    for row in list_all(session, inventory_id):
        if id_or_name in (row.id, row.name):
            return row
    raise NotFoundError(
        _("This inventory has no saved filter {name}. Check its name.", name=quoted(id_or_name))
    )
