"""Users and their passwords."""

import unicodedata
from collections.abc import Sequence
from functools import cache
from threading import BoundedSemaphore
from typing import Annotated

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import AfterValidator
from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from tablier.access.credentials import digest
from tablier.errors import ConflictError, NotFoundError, quoted
from tablier.fields import Name, fault
from tablier.i18n import _
from tablier.store.tables import AttemptRow, CredentialRow, Role, UserRow, find, insert_once, new_id

_SHORTEST, _LONGEST, _FEWEST_DISTINCT = 12, 200, 5
_hasher = PasswordHasher()  # Argon2id, at RFC 9106's low-memory setting
_verifying = BoundedSemaphore(2)  # each takes 64 MB, and anyone can ask for one


def _strong_enough(password: str) -> str:
    if not _SHORTEST <= len(password) <= _LONGEST or len(set(password)) < _FEWEST_DISTINCT:
        message = _(
            "Choose a password of {fewest} to {most} varied characters. A few words will do.",
            fewest=_SHORTEST,
            most=_LONGEST,
        )
        raise fault(message)
    return password


def _plain(text: str) -> str:
    """Keyboards differ in how they write an accent."""
    return unicodedata.normalize("NFKC", text)


def _bytes(password: str) -> bytes:
    return _plain(password).encode(errors="replace")


def plain_name(name: str) -> str:
    return _plain(name).lower()


UserName = Annotated[Name, AfterValidator(plain_name)]
Password = Annotated[str, AfterValidator(_strong_enough)]


def exist(session: Session) -> bool:
    return session.scalar(select(UserRow.id).limit(1)) is not None


def list_all(session: Session) -> Sequence[UserRow]:
    return session.scalars(select(UserRow).order_by(UserRow.name)).all()


def find_by_name(session: Session, name: str) -> UserRow | None:
    return session.scalar(select(UserRow).filter_by(name=name))


def get(session: Session, user_id: str) -> UserRow:
    row = find(session, UserRow, user_id)
    if row is None:
        raise NotFoundError(_("There is no user {name}. Check the list of users.", name=quoted(user_id)))
    return row


def add(session: Session, name: str, role: Role, password: str) -> UserRow:
    user_id, hashed = new_id(), _hasher.hash(_bytes(password))
    if not insert_once(session, UserRow, id=user_id, name=name, role=role, password_hash=hashed):
        raise ConflictError(_("There is already a user {name}. Choose another name.", name=quoted(name)))
    _keep_an_admin(session)
    return get(session, user_id)


def set_role(session: Session, user: UserRow, role: Role) -> None:
    _check_local(user)
    _lock_the_admins(session)
    user.role = role
    _keep_an_admin(session)


def set_password(session: Session, user: UserRow, password: str, keeping: str | None = None) -> None:
    _check_local(user)
    user.password_hash = _hasher.hash(_bytes(password))
    log_out(session, user, keeping)
    session.execute(delete(AttemptRow).filter_by(name_digest=digest(user.name)))  # it lifts a lock-out


def log_out(session: Session, user: UserRow, keeping: str | None = None) -> None:
    """Everywhere, but for the login whose id is `keeping`."""
    logins = delete(CredentialRow).filter_by(user_id=user.id, kind="login")
    session.execute(logins.where(CredentialRow.id != keeping))


def remove(session: Session, user: UserRow) -> None:
    """With their logins, tokens and links."""
    _lock_the_admins(session)
    session.execute(delete(CredentialRow).filter_by(user_id=user.id))
    session.delete(user)
    _keep_an_admin(session)


def has_password(user: UserRow | None, password: str) -> bool:
    """It takes as long for a user who does not exist, or has none."""
    hashed = user.password_hash if user else ""
    try:
        with _verifying:
            _hasher.verify(hashed or _nobodys_hash(), _bytes(password))
    except VerificationError:
        return False
    return bool(hashed)


@cache
def _nobodys_hash() -> str:
    return _hasher.hash(new_id())


def _check_local(user: UserRow) -> None:
    """A password would outlast their leaving the provider, and a role would last only until they sign on."""
    if user.issuer is not None:
        message = _(
            "{name} uses single sign-on. Change their groups or password at the provider.",
            name=quoted(user.name),
        )
        raise ConflictError(message)


def _lock_the_admins(session: Session) -> None:
    """Or two could demote each other at once."""
    session.execute(update(UserRow).filter_by(role="admin").values(name=UserRow.name))


def _keep_an_admin(session: Session) -> None:
    if session.scalar(select(UserRow.id).filter_by(role="admin").limit(1)) is None:
        raise ConflictError(_("There must be at least one admin. Make one first."))
