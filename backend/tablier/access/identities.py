"""The users who come by single sign-on. Each is an issuer and a subject: their name is only a label."""

from dataclasses import dataclass
from itertools import count

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from tablier.access.users import plain_name
from tablier.store.tables import CredentialRow, Role, UserRow, insert_once

_LONGEST_NAME = 150


@dataclass(frozen=True)
class Identity:
    issuer: str
    subject: str
    name: str
    groups: tuple[str, ...]
    role: Role | None  # None if no group of theirs has one

    @property
    def id(self) -> str:
        return self.subject


def admit(session: Session, identity: Identity, role: Role) -> UserRow:
    """Give the identity's user, with the groups and role that it has now. A taken name gets a number."""
    name, numbers = plain_name(identity.name)[:_LONGEST_NAME].strip(), count(2)
    free_name, own = name, {"issuer": identity.issuer, "subject": identity.subject}
    while (user := _find(session, identity)) is None:
        if not insert_once(session, UserRow, name=free_name, role=role, password_hash="", **own):
            free_name = f"{name} ({next(numbers)})"
    user.role, user.groups = role, list(identity.groups)
    return user


def shut_out(session: Session, identity: Identity) -> UserRow | None:
    """End the logins, tokens and links of someone who has lost their last role, if they ever had one."""
    if user := _find(session, identity):
        user.role, user.groups = "viewer", []
        session.execute(delete(CredentialRow).filter_by(user_id=user.id))
    return user


def _find(session: Session, identity: Identity) -> UserRow | None:
    return session.scalar(select(UserRow).filter_by(issuer=identity.issuer, subject=identity.subject))
