"""Scenarios: named studies that can be edited."""

from collections.abc import Sequence
from itertools import chain, count
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from tablier.errors import ConflictError, NotFoundError, quoted
from tablier.i18n import N_, _
from tablier.store import rights
from tablier.store.tables import ScenarioRow, find, now

DEMO_ID, US_DEMO_ID = "demo", "demo-us"
DEMO_NAMES = (N_("Hold today’s condition"), N_("20 % less money"), N_("50 % more money"))


def add(session: Session, name: str, study: dict[str, Any], inventory_id: str | None) -> ScenarioRow:
    rights.check(session, inventory_id)
    row = ScenarioRow(
        name=free_name(session, name, inventory_id), study=without_name(study), inventory_id=inventory_id
    )
    session.add(row)
    session.flush()
    return row


def free_name(session: Session, name: str, inventory_id: str | None) -> str:
    """Give the name, with a number if it is taken, so that lists can tell the two apart."""
    taken = _names(session, inventory_id)
    numbered = (f"{name[:190]} ({number})" for number in count(2))
    return next(candidate for candidate in chain([name], numbered) if candidate not in taken)


def check_new_name(session: Session, row: ScenarioRow, name: str) -> None:
    """Refuse to give a scenario the name of another."""
    if name not in (row.name, name_of(row)) and name in _names(session, row.inventory_id):
        raise ConflictError(_("There is already a scenario {name}. Choose another name.", name=quoted(name)))


def _names(session: Session, inventory_id: str | None) -> set[str]:
    rows = session.scalars(select(ScenarioRow).filter_by(inventory_id=inventory_id, deleted_at=None))
    return {name for row in rows for name in (row.name, name_of(row))}


def without_name(study: dict[str, Any]) -> dict[str, Any]:
    return {field: value for field, value in study.items() if field != "name"}


def name_of(row: ScenarioRow) -> str:
    """The demo's own are in the reader's language, until someone names them."""
    return _(row.name) if row.inventory_id == DEMO_ID and row.name in DEMO_NAMES else row.name


def study_of(row: ScenarioRow) -> dict[str, Any]:
    return {"kind": row.study["kind"], "name": name_of(row), **row.study}


def get(session: Session, scenario_id: str, *, even_deleted: bool = False) -> ScenarioRow:
    row = find(session, ScenarioRow, scenario_id)
    if row is None or (row.deleted_at and not even_deleted) or not rights.admits(session, row.inventory_id):
        raise NotFoundError(_("There is no scenario {id}. It may have been deleted.", id=quoted(scenario_id)))
    return row


def list_all(session: Session, *, deleted: bool = False) -> Sequence[ScenarioRow]:
    query = select(ScenarioRow).where(ScenarioRow.deleted_at.is_not(None) == deleted)
    query = query.where(rights.visible(session, ScenarioRow.inventory_id))
    return session.scalars(query.order_by(ScenarioRow.created_at, ScenarioRow.id)).all()


def change(session: Session, scenario_id: str, version: int, **values: Any) -> ScenarioRow:
    """Write only if nobody else has since `version` was read. One statement, so there is no race."""
    name = get(session, scenario_id).name
    changed = session.scalar(
        update(ScenarioRow)
        .filter_by(id=scenario_id, version=version, deleted_at=None)
        .values(version=version + 1, updated_at=now(), **values)
        .returning(ScenarioRow.id)
    )
    if changed is None:
        message = _(
            "Someone else changed {name} after you opened it. Open it again, or save yours under a new name.",
            name=quoted(name),
        )
        raise ConflictError(message)
    return get(session, scenario_id, even_deleted=True)
