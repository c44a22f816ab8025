"""Saved filters."""

from typing import Annotated

from pydantic import BaseModel

from tablier.api.changes import Changing, changes
from tablier.api.context import JsonBody, Tablier
from tablier.api.paging import Page
from tablier.api.routing import resource, takes
from tablier.api.shapes import ShownAs
from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.filters import Filter, matching
from tablier.parsing import validated
from tablier.runs.submit import latest_revision
from tablier.store import filters, inventories
from tablier.store.tables import FilterRow

router = resource("filters", "/inventories/{inventory_id}/filters")


class SavedFilter(BaseModel):
    id: str
    name: str
    filter: Annotated[dict[str, object], ShownAs(Filter)]


@router.get("")
def list_filters(tablier: Tablier, inventory_id: str, page: Page) -> list[SavedFilter]:
    with tablier.database.transaction() as session:
        return [
            _shown(row) for row in page.of(filters.listed(session, inventories.get(session, inventory_id).id))
        ]


@router.post("", status_code=201)
@takes(Filter, name="North", where={"district": ["Nord"]})
@changes
def save_filter(change: Changing, inventory_id: str, body: JsonBody) -> SavedFilter:
    """The body is a filter with a `name`. That name, or its id, can then be the `scope` of a study."""
    wanted = validated(Filter, body)
    if wanted.name is None:
        raise bad_input(_("A saved filter needs a name. Give it one."), field="name")
    row = inventories.locked(change.session, inventory_id)
    matching(inventories.load(change.session, row.id, latest_revision(row)), wanted, "filter")
    saved = filters.add(change.session, row.id, wanted)
    change.record("created", "filter", saved, inventory=row.id)
    return _shown(saved)


@router.delete("/{filter_id}")
@changes
def delete_filter(change: Changing, inventory_id: str, filter_id: str) -> SavedFilter:
    """Scenarios and runs keep their own copy."""
    row = filters.get(change.session, inventories.get(change.session, inventory_id).id, filter_id)
    change.session.delete(row)
    change.record("deleted", "filter", row, inventory=row.inventory_id)
    return _shown(row)


def _shown(row: FilterRow) -> SavedFilter:
    return SavedFilter(id=row.id, name=row.name, filter=row.document)
