"""Checks and saves an office's assumptions."""

from typing import Any, get_args

from sqlalchemy.orm import Session

from tablier.errors import ConflictError, InputError, Problem, bad_input
from tablier.i18n import _
from tablier.inventory.model import Inventory
from tablier.reports.assumption_changes import LABELS, changes_between
from tablier.runs import saved_matrices
from tablier.runs.submit import check_study, latest_revision
from tablier.store import assumptions, inventories, matrices
from tablier.store.tables import AssumptionsRow, InventoryRow
from tablier.studies.assumptions.editions import LATEST_EDITION
from tablier.studies.assumptions.merge import Edits, Side, merge_edits
from tablier.studies.assumptions.office import stated_fields
from tablier.studies.assumptions.recommended import recommended_fields
from tablier.studies.assumptions.schema import AssumptionSet, beyond_the_horizon
from tablier.studies.saved_matrix import PRESET
from tablier.validation import validate


def as_document(office: AssumptionSet) -> dict[str, Any]:
    """Write a set as it is stored: with only what the office gave."""
    return office.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def saved_set(session: Session, inventory_id: str, version: int | None = None) -> AssumptionSet:
    """Load a version of an inventory's set, by default the latest."""
    return AssumptionSet.model_validate(assumptions.get(session, inventory_id, version).document)


def version_changes(session: Session, row: InventoryRow, version: int) -> list[str]:
    """Say what a version changed in the one before."""
    inventory = inventories.load(session, row.id, latest_revision(row))
    before, after = (saved_set(session, row.id, number) for number in (version - 1, version))
    if version == 1:  # a first set moves from no edition: it was written over its own
        before = AssumptionSet(edition=after.edition)
    return changes_between(before, after, inventory)


def units_of(session: Session, row: InventoryRow) -> str:
    """Give the units in which the office reads this inventory."""
    inventory = inventories.load(session, row.id, latest_revision(row))
    return str(stated_fields(saved_set(session, row.id), inventory)["units"])


def problems_of(session: Session, row: InventoryRow, document: dict[str, Any]) -> list[Problem]:
    """Try a set on the inventory as it is now. A programme takes every one of its fields."""
    try:
        check_study(session, {"kind": "programme", "assumptions": document}, row.id)
    except InputError as error:
        return list(error.problems)
    return []


def save(
    session: Session, row: InventoryRow, seen: int, document: dict[str, Any], user_name: str | None
) -> tuple[AssumptionsRow, AssumptionsRow]:
    """Store a set in place of version `seen`. Gives the versions before and after, which may be one."""
    before = assumptions.get(session, row.id)
    if seen != before.version:
        raise _changed_meanwhile()
    _check_firm_years(before.document, document)
    if problems := problems_of(session, row, document):
        raise InputError(*problems)
    if document == before.document:
        return before, before
    return before, assumptions.add(session, before, document, user_name)


def patched(
    session: Session, row: InventoryRow, seen: int, changes: dict[str, Any], prefer: Side | None = None
) -> tuple[int, dict[str, Any]]:
    """Merge changes to version `seen` into the latest set, and give that version with the result.

    None gives a field back to the recommended set. A cell that someone else has changed too is a conflict,
    unless one side is preferred.
    """
    latest = assumptions.get(session, row.id)
    if seen > latest.version:
        raise _changed_meanwhile()
    base = assumptions.get(session, row.id, seen).document
    mine = {name: value for name, value in (base | changes).items() if value is not None}
    inventory = inventories.load(session, row.id, latest_revision(row))
    edits = Edits(base, latest.document, mine)
    merged = {side: merge_edits(edits, changes, inventory, side) for side in get_args(Side)}
    if prefer is None and merged["mine"] != merged["theirs"]:
        raise _conflict(merged["theirs"], merged["mine"], inventory)
    return latest.version, as_document(validate(AssumptionSet, merged[prefer or "mine"]))


def _conflict(theirs: dict[str, Any], mine: dict[str, Any], inventory: Inventory) -> ConflictError:
    before, after = (validate(AssumptionSet, document) for document in (theirs, mine))
    problems = [
        Problem(change + ".", f"assumptions.{name}", code="conflict")
        for name in theirs | mine
        if theirs.get(name) != mine.get(name)
        for change in changes_between(before, after, inventory, [name]) or [_(LABELS[name])]
    ]
    message = _("Someone else has saved other values meanwhile. Yours would change theirs as follows.")
    return ConflictError(message, *problems)


def _check_firm_years(before: dict[str, Any], after: dict[str, Any]) -> None:
    """Refuse new firm years beyond the recommended horizon, which the set alone does not show."""
    horizon = after.get("years", recommended_fields(None)["years"])
    is_new = any(before.get(name) != after.get(name) for name in ("years", "firm_years"))
    if is_new and after.get("firm_years", 0) > horizon:
        raise bad_input(beyond_the_horizon(horizon), field="assumptions.firm_years")


def portable(session: Session, row: InventoryRow) -> dict[str, Any]:
    """Give the latest set for another office, which has none of this one's saved matrices."""
    document: dict[str, Any] = {"edition": LATEST_EDITION} | assumptions.get(session, row.id).document
    if document.get("saved_matrix", PRESET) != PRESET:
        matrix = matrices.get(session, row.id, document.pop("saved_matrix"))
        saved = saved_matrices.load(session, matrix.name, matrix.run_id)
        document.setdefault("deterioration", saved.result.deterioration)
    return document


def _changed_meanwhile() -> ConflictError:
    return ConflictError(
        _("Someone has changed these assumptions since you opened them. Look at theirs, and try again.")
    )
