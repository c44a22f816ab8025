"""Logins, API tokens and shared links. Each is a long random secret, of which only a digest is kept."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, delete, or_, select, update
from sqlalchemy.orm import Session

from tablier.errors import NotFoundError, quoted
from tablier.i18n import _
from tablier.store.rights import Rights
from tablier.store.tables import ROLES, CredentialKind, CredentialRow, Role, find, now

_BETWEEN_NOTES_OF_USE = timedelta(minutes=5)


@dataclass(frozen=True)
class Caller:
    rights: Rights
    user_id: str | None = None
    user_name: str | None = None
    credential_id: str | None = None
    token_name: str | None = None
    by_sign_on: bool = False

    @property
    def role(self) -> Role:
        return self.rights.role


AT_THE_MACHINE = Caller(Rights("admin"))  # where there are no accounts


def digest(secret: str) -> str:
    """A quick hash is enough for 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(
    session: Session, kind: CredentialKind, lifetime: timedelta | None, **values: Any
) -> tuple[CredentialRow, str]:
    """And its secret, which cannot be had again."""
    session.execute(delete(CredentialRow).where(CredentialRow.expires_at < now()))
    secret = "tablier_" * (kind == "token") + secrets.token_urlsafe(32)  # scanners for leaks go by a prefix
    expires_at = now() + lifetime if lifetime else None
    row = CredentialRow(kind=kind, digest=digest(secret), expires_at=expires_at, **values)
    session.add(row)
    session.flush()
    return row, secret


def find_by_secret(session: Session, kind: CredentialKind, secret: str) -> CredentialRow | None:
    row = session.scalar(select(CredentialRow).filter_by(kind=kind, digest=digest(secret)).where(_is_valid()))
    if row and kind != "login" and (row.used_at is None or now() - row.used_at > _BETWEEN_NOTES_OF_USE):
        session.execute(update(CredentialRow).filter_by(id=row.id).values(used_at=now()))
    return row


def caller_of(row: CredentialRow) -> Caller:
    user = row.user
    if row.kind == "token":
        role = min(row.role, user.role, key=ROLES.index)
        return Caller(Rights(role, "token", row.id, ceiling=user.role), user.id, user.name, row.id, row.name)
    rights = Rights(user.role, "user", user.id, tuple(user.groups or ()))
    return Caller(rights, user.id, user.name, row.id, by_sign_on=user.issuer is not None)


def list_all(session: Session, kind: CredentialKind) -> Sequence[CredentialRow]:
    query = select(CredentialRow).filter_by(kind=kind).where(_is_valid())
    return session.scalars(query.order_by(CredentialRow.created_at.desc())).all()


def revoke(session: Session, kind: CredentialKind, credential_id: str) -> CredentialRow:
    row = find(session, CredentialRow, credential_id)
    if row is None or row.kind != kind:
        raise unknown(credential_id)
    session.delete(row)
    return row


def unknown(credential_id: str) -> NotFoundError:
    return NotFoundError(_("There is no {id}. It may have been revoked.", id=quoted(credential_id)))


def _is_valid() -> ColumnElement[bool]:
    return or_(CredentialRow.expires_at.is_(None), CredentialRow.expires_at > now())
