"""Inventories, and the files that go into them."""

from datetime import datetime
from pathlib import PurePosixPath
from typing import Annotated, Literal

from fastapi import Form
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from tablier.api.dependencies import Tablier
from tablier.api.members import admit_importer
from tablier.api.pagination import Page
from tablier.api.read_options import Files, FormOptions
from tablier.api.routing import body_example, resource
from tablier.api.transactions import Change, Changing, transactional
from tablier.errors import Problem, bad_input
from tablier.fields import Document, Flag, Name
from tablier.i18n import _
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.scales import scales
from tablier.inventory.summary import Summary
from tablier.runs.demo import load_demo, load_us_demo
from tablier.runs.reports import name_of
from tablier.runs.submit import submit_import
from tablier.store import inventories, rights, runs
from tablier.store.scenarios import DEMO_ID, US_DEMO_ID
from tablier.store.tables import InventoryRow, Role, Status, find

router = resource("inventories")


class InventoryEntry(BaseModel):
    id: str
    name: str
    made_up: bool
    archived: bool = Field(description="It is left out of the list. All else about it still works.")
    revision: int | None
    created_at: datetime
    role: Role = Field(description="The caller’s, on this inventory.")


class Inventory(InventoryEntry):
    status: Status = Field(description="Of its latest import.")
    run_id: str | None = Field(description="That import, to follow or cancel.")
    problems: list[Problem] = Field(description="Why that import failed, if it did.")
    summary: Summary | None


class InventoryChange(Document):
    name: Name | None = None
    archived: Flag | None = None


class ScaleEntry(BaseModel):
    id: str
    name: str


@router.post("/inventories", status_code=202)
@transactional
def create_inventory(
    change: Changing, files: Files, options: FormOptions, name: Annotated[Name | None, Form()] = None
) -> Inventory:
    """Read the files as one history."""
    return start_import(change, files, options, name=name)


@router.post("/inventories/demo")
@transactional
def create_demo(change: Changing, country: Literal["fr", "us"] = "fr") -> Inventory:
    """Load a made-up stock and its scenarios, unless they are there already."""
    demo_id, load = (US_DEMO_ID, load_us_demo) if country == "us" else (DEMO_ID, load_demo)
    is_new = find(change.session, InventoryRow, demo_id) is None
    inventories.check_rights(change.session, demo_id)
    row = load(change.session)
    if is_new or row.archived:
        row.archived = False
        change.record("created" if is_new else "restored", "inventory", row)
    return _described(change.session, row)


@router.post("/inventories/{inventory_id}/revisions", status_code=202)
@transactional
def add_files(change: Changing, inventory_id: str, files: Files, options: FormOptions) -> Inventory:
    """Add files to an inventory. Earlier results keep the revision that they used."""
    return start_import(change, files, options, inventory_id=inventory_id)


@router.get("/inventories")
def list_inventories(tablier: Tablier, page: Page, archived: bool = False) -> list[InventoryEntry]:
    """Those that hold bridges, newest first."""
    with tablier.database.transaction() as session:
        return [_entry(session, row) for row in page.of(inventories.list_ready(session, archived=archived))]


@router.get("/inventories/{inventory_id}")
def get_inventory(tablier: Tablier, inventory_id: str) -> Inventory:
    with tablier.database.transaction() as session:
        return _described(session, inventories.get(session, inventory_id))


@router.patch("/inventories/{inventory_id}")
@body_example(name="County bridges")
@transactional
def change_inventory(change: Changing, inventory_id: str, asked: InventoryChange) -> InventoryEntry:
    """Rename it, or archive it."""
    row = inventories.get(change.session, inventory_id)
    if asked.name and row.made_up:
        raise bad_input(_("The demo stock keeps its name, which says that it is made up."), field="name")
    after = asked.model_dump(exclude_none=True)
    before = {field: getattr(row, field) for field in after}
    for field, value in after.items():
        setattr(row, field, value)
    change.record("changed", "inventory", row, before=before, after=after)
    return _entry(change.session, row)


@router.get("/scales", include_in_schema=False)
def list_scales() -> list[ScaleEntry]:
    return [ScaleEntry(id=scale.id, name=scale.name) for scale in scales().values()]


def start_import(
    change: Change,
    files: list[SourceFile],
    options: ReadOptions,
    *,
    inventory_id: str | None = None,
    name: str | None = None,
    upload_id: str | None = None,
) -> Inventory:
    """Into that inventory, or else into a new one."""
    into = InventoryRow(name=name or PurePosixPath(files[0].name).stem)
    if inventory_id is not None:
        into = inventories.get(change.session, inventory_id)
    run = submit_import(change.session, files, options, into, upload_id)
    change.runs_added += 1
    change.record("changed" if inventory_id else "created", "inventory", into, files=run.name, run=run.id)
    if inventory_id is None and change.services.private_imports:
        admit_importer(change, into)
    return _described(change.session, into)


def _entry(session: Session, row: InventoryRow) -> InventoryEntry:
    return InventoryEntry(
        id=row.id,
        name=name_of(row),
        made_up=row.made_up,
        archived=row.archived,
        revision=row.revision,
        created_at=row.created_at,
        role=rights.role_on_listed(session, row.id),
    )


def _described(session: Session, row: InventoryRow) -> Inventory:
    run = runs.latest_import(session, row.id)
    # Read after the run, so that "done" never comes without its revision.
    session.refresh(row)
    summary: Summary | None
    if run and run.status == "done" and run.inventory_revision == row.revision:
        summary = Summary.model_validate(run.result)  # an import that changed nothing has its own remarks
    else:
        summary = None if row.revision is None else inventories.summary(session, row.id, row.revision)
    return Inventory(
        **_entry(session, row).model_dump(),
        status=run.status if run else "done",
        run_id=run.id if run else None,
        problems=[Problem(**problem) for problem in (run.problems if run else None) or []],
        summary=summary,
    )
