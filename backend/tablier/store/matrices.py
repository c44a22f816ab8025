"""Saved matrices: names for deterioration runs. Callers hold the inventory's lock to change them."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from tablier.errors import ConflictError, NotFoundError, quoted
from tablier.i18n import _
from tablier.store import inventories, rights
from tablier.store.tables import MatrixRow


def list_all(session: Session, inventory_id: str) -> Sequence[MatrixRow]:
    inventories.check_rights(session, inventory_id)
    query = select(MatrixRow).filter_by(inventory_id=inventory_id)
    return session.scalars(query.order_by(MatrixRow.created_at, MatrixRow.id)).all()


def add(session: Session, row: MatrixRow) -> MatrixRow:
    if any(other.name == row.name for other in list_all(session, row.inventory_id)):
        raise ConflictError(
            _("There is already a matrix {name}. Choose another name.", name=quoted(row.name))
        )
    session.add(row)
    session.flush()
    return row


def get(session: Session, inventory_id: str, id_or_name: str) -> MatrixRow:
    for row in list_all(session, inventory_id):
        if id_or_name in (row.id, row.name):
            return row
    raise NotFoundError(
        _("This inventory has no saved matrix {name}. Check its name.", name=quoted(id_or_name))
    )


def default(session: Session, inventory_id: str, component: object) -> MatrixRow | None:
    return next(
        (row for row in list_all(session, inventory_id) if row.is_default and row.component == component),
        None,
    )


def names_of(session: Session, run_ids: Sequence[str]) -> dict[str, str]:
    """For each of those runs that was saved, its first name."""
    if not run_ids:
        return {}
    query = select(MatrixRow.run_id, MatrixRow.name).where(MatrixRow.run_id.in_(run_ids))
    query = query.where(rights.visible(session, MatrixRow.inventory_id))
    return dict(session.execute(query.order_by(MatrixRow.created_at.desc())).all())


def name_of(session: Session, run_id: str) -> str | None:
    return names_of(session, [run_id]).get(run_id)


def set_default(session: Session, row: MatrixRow, is_default: bool) -> None:
    if is_default and (before := default(session, row.inventory_id, row.component)):
        before.is_default = False
    row.is_default = is_default
