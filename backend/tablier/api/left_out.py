"""The bridges that plans leave out: those that are retired, and those whose rows were skipped."""

from dataclasses import replace
from typing import Annotated, Literal

import polars as pl
from fastapi import Query
from pydantic import BaseModel, Field

from tablier.api.dependencies import Tablier
from tablier.api.revisions import Expected, Revised, record_revision
from tablier.api.routing import body_example, resource
from tablier.api.transactions import Changing, transactional
from tablier.fields import Document, Name
from tablier.inventory import editions
from tablier.inventory.filters import Filter
from tablier.inventory.model import Inventory
from tablier.inventory.queries import Bridge, page_of
from tablier.runs import revisions
from tablier.runs.submit import latest_revision
from tablier.store import inventories, runs

router = resource("bridges", "/inventories/{inventory_id}")
_Ids = Annotated[list[Name], Field(max_length=100_000)]
_NAMED = 3


class _Window(BaseModel):
    limit: int = Field(100, ge=1, le=5000)
    offset: int = Field(0, ge=0, le=10**9)


Page = Annotated[_Window, Query()]


class RetiredBridges(BaseModel):
    revision: int
    total: int
    bridges: list[Bridge] = Field(description="Worst first.")


class Retirement(Document):
    retire: _Ids | Literal["unseen"] = Field(default_factory=list, description="Ids, or all the unseen.")
    reinstate: _Ids | Literal["all"] = Field(default_factory=list, description="Those to put back.")


class SkippedRow(BaseModel):
    id: str | None = Field(description="Of its bridge, if it shows one.")
    file: str
    line: int


class SkippedRows(BaseModel):
    revision: int
    total: int
    rows: list[SkippedRow]


@router.get("/retired")
def list_retired(tablier: Tablier, inventory_id: str, page: Page) -> RetiredBridges:
    """Those that are gone. They are in no plan, and their history still serves to learn from."""
    revision, inventory = _latest(tablier, inventory_id)
    return _listed(revision, inventory.retired, page)


@router.get("/unseen")
def list_unseen(tablier: Tablier, inventory_id: str, page: Page) -> RetiredBridges:
    """Those of a history that may be gone, as they have missed an inspection by over a year."""
    revision, inventory = _latest(tablier, inventory_id)
    with tablier.database.transaction() as session:
        run = runs.latest_import(session, inventory_id)
        if run and (run.result or {}).get("retired"):  # an edition has shown which are gone
            return _listed(revision, None, page)
    ids = editions.long_unseen(inventory)
    return _listed(revision, inventory.only(ids) if ids.len() else None, page)


@router.post("/retired")
@body_example(retire=["OA-0001"])
@transactional
def retire_bridges(
    change: Changing, inventory_id: str, asked: Retirement, expected: Expected = None
) -> Revised:
    """Retire bridges, or put them back in service, as one revision."""
    revision = latest_revision(inventories.get_for_update(change.session, inventory_id))
    now = inventories.load(change.session, inventory_id, revision)
    retire = editions.long_unseen(now).to_list() if asked.retire == "unseen" else asked.retire
    reinstate = now.retired_ids.to_list() if asked.reinstate == "all" else asked.reinstate
    ids = [*retire, *reinstate]
    names = ", ".join(ids[:_NAMED]) + "…" * (len(ids) > _NAMED)
    outcome = revisions.edit(
        change.session, inventory_id, expected, lambda one: editions.by_hand(one, retire, reinstate), names
    )
    return record_revision(change, "changed", outcome, bridges=names)


@router.get("/skipped")
def list_skipped(tablier: Tablier, inventory_id: str, page: Page) -> SkippedRows:
    """The rows that imports could not read. Each stays until its bridge is rated again."""
    revision, inventory = _latest(tablier, inventory_id)
    rows = inventory.skipped.slice(page.offset, page.limit).to_dicts()
    return SkippedRows(
        revision=revision, total=inventory.skipped.height, rows=[SkippedRow(**row) for row in rows]
    )


@router.delete("/skipped")
@transactional
def dismiss_skipped(change: Changing, inventory_id: str, expected: Expected = None) -> Revised:
    """Say that those rows are of no bridge to plan for, so that plans no longer warn of them."""
    revision = latest_revision(inventories.get_for_update(change.session, inventory_id))
    skipped = inventories.load(change.session, inventory_id, revision).skipped
    names = skipped.select(pl.coalesce("id", pl.format("{}:{}", "file", "line"))).to_series()
    text = ", ".join(names.head(_NAMED)) + "…" * (names.len() > _NAMED)
    outcome = revisions.edit(
        change.session, inventory_id, expected, lambda now: replace(now, skipped=skipped.clear()), text
    )
    return record_revision(change, "changed", outcome, bridges=text)


def _latest(tablier: Tablier, inventory_id: str) -> tuple[int, Inventory]:
    with tablier.database.transaction() as session:
        revision = latest_revision(inventories.get(session, inventory_id))
        return revision, inventories.load(session, inventory_id, revision)


def _listed(revision: int, some: Inventory | None, page: Page) -> RetiredBridges:
    total, bridges = page_of(some, Filter(), "-state", page.offset, page.limit) if some else (0, [])
    return RetiredBridges(revision=revision, total=total, bridges=bridges)
