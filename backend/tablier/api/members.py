"""Who may see or change one inventory."""

from typing import Annotated

from fastapi import Query
from pydantic import BaseModel, Field

from tablier.access import members
from tablier.api.dependencies import Tablier
from tablier.api.logins import WITH_ACCOUNTS
from tablier.api.pagination import Page
from tablier.api.routing import body_example, requires_role, resource
from tablier.api.transactions import Change, Changing, transactional
from tablier.fields import Document, Name
from tablier.store import inventories
from tablier.store.audit import Action
from tablier.store.tables import InventoryRow, MemberKind, MemberRole, MemberRow

router = resource("members", "/inventories/{inventory_id}/members")
router.dependencies += WITH_ACCOUNTS


class Member(BaseModel):
    id: str
    kind: MemberKind
    name: str
    role: MemberRole = Field(description="On this inventory, whatever their role elsewhere.")
    lapsed: bool = Field(description="Its user or token is gone. It still keeps the inventory closed.")


class NewMember(Document):
    kind: MemberKind
    name: Name = Field(description="Of a user, of a token, or of a group as single sign-on gives it.")
    role: MemberRole


class MemberChange(Document):
    role: MemberRole


@router.get("")
@requires_role("admin")
def list_members(tablier: Tablier, inventory_id: str, page: Page) -> list[Member]:
    """With none, the inventory is open to every user."""
    with tablier.database.transaction() as session:
        rows = page.of(members.list_all(session, inventories.get(session, inventory_id).id))
        lapsed = members.lapsed(session, rows)
        return [_shown(row, lapsed) for row in rows]


@router.post("", status_code=201)
@requires_role("admin")
@body_example(kind="group", name="county-north", role="planner")
@transactional
def add_member(change: Changing, inventory_id: str, new: NewMember) -> Member:
    """From its first member on, only its members and the admins see the inventory."""
    inventory = inventories.get_for_update(change.session, inventory_id)
    row = members.add(change.session, inventory.id, new.kind, new.name, new.role)
    return _recorded(change, "created", inventory, row)


@router.patch("/{member_id}")
@requires_role("admin")
@body_example(role="viewer")
@transactional
def change_member(change: Changing, inventory_id: str, member_id: str, asked: MemberChange) -> Member:
    inventory = inventories.get_for_update(change.session, inventory_id)
    row = members.get(change.session, inventory.id, member_id)
    row.role = asked.role
    return _recorded(change, "changed", inventory, row)


@router.delete("/{member_id}")
@requires_role("admin")
@transactional
def remove_member(
    change: Changing,
    inventory_id: str,
    member_id: str,
    open_to_all: Annotated[bool, Query(description="Without it, the last member is a 409.")] = False,
) -> Member:
    inventory = inventories.get_for_update(change.session, inventory_id)
    row = members.get(change.session, inventory.id, member_id)
    members.remove(change.session, row, may_open=open_to_all)
    return _recorded(change, "deleted", inventory, row)


def admit_importer(change: Change, inventory: InventoryRow) -> None:
    """Make whoever starts an inventory its first member, so that it is never open to all."""
    caller = change.caller
    if name := caller.token_name or caller.user_name:
        row = members.add(change.session, inventory.id, caller.rights.kind, name, "planner")
        _recorded(change, "created", inventory, row)


def _recorded(change: Change, action: Action, inventory: InventoryRow, row: MemberRow) -> Member:
    change.record(action, "member", inventory, **{row.kind: row.name}, role=row.role)
    return _shown(row, members.lapsed(change.session, [row]))


def _shown(row: MemberRow, lapsed: set[str]) -> Member:
    return Member(id=row.id, kind=row.kind, name=row.name, role=row.role, lapsed=row.id in lapsed)
