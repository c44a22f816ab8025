"""The members of an inventory. Callers hold the inventory's lock to change them."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from tablier.access import credentials, users
from tablier.errors import ConflictError, NotFoundError, bad_input, quoted
from tablier.i18n import _
from tablier.store.tables import MemberKind, MemberRole, MemberRow, UserRow, find


def list_all(session: Session, inventory_id: str) -> Sequence[MemberRow]:
    query = select(MemberRow).filter_by(inventory_id=inventory_id)
    return session.scalars(query.order_by(MemberRow.kind, MemberRow.name, MemberRow.id)).all()


def get(session: Session, inventory_id: str, member_id: str) -> MemberRow:
    row = find(session, MemberRow, member_id)
    if row is None or row.inventory_id != inventory_id:
        raise NotFoundError(_("This inventory has no member {id}. Check the list.", id=quoted(member_id)))
    return row


def add(session: Session, inventory_id: str, kind: MemberKind, name: str, role: MemberRole) -> MemberRow:
    holder, name = _holder(session, kind, name)
    if any((row.kind, row.holder) == (kind, holder) for row in list_all(session, inventory_id)):
        raise ConflictError(_("{name} is a member already. Change their role instead.", name=quoted(name)))
    row = MemberRow(inventory_id=inventory_id, kind=kind, holder=holder, name=name, role=role)
    session.add(row)
    session.flush()
    return row


def remove(session: Session, row: MemberRow, *, may_open: bool) -> None:
    if not may_open and len(list_all(session, row.inventory_id)) == 1:
        message = _(
            "Without its last member, the inventory is open to every user. "
            "Add another first, or confirm with open_to_all=true."
        )
        raise ConflictError(message)
    session.delete(row)


def lapsed(session: Session, rows: Sequence[MemberRow]) -> set[str]:
    """Give the ids of the members whose user was removed, or whose token was revoked or has expired."""
    holders = set(session.scalars(select(UserRow.id)))
    holders |= {token.id for token in credentials.list_all(session, "token")}
    return {row.id for row in rows if row.kind != "group" and row.holder not in holders}


def _holder(session: Session, kind: MemberKind, name: str) -> tuple[str, str]:
    """By id where there is one, so that a later user or token of the same name inherits nothing."""
    if kind == "group":
        return name, name
    if kind == "user":
        if user := users.find_by_name(session, users.plain_name(name)):
            return user.id, user.name
        message = _("There is no user {name}. Check the list of users.", name=quoted(name))
        raise bad_input(message, field="name")
    if token := next((one for one in credentials.list_all(session, "token") if one.name == name), None):
        return token.id, token.name
    raise bad_input(_("There is no token {name}. Check the list of tokens.", name=quoted(name)), field="name")
