"""Logging in and out, and one's own account."""

from datetime import timedelta
from typing import Annotated

from fastapi import Depends, Request, Response
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from tablier.access import credentials, users
from tablier.access.passwords import authenticate
from tablier.access.users import Password, UserName
from tablier.api.authentication import CSRF_COOKIE, LOGIN_COOKIE, csrf_token
from tablier.api.dependencies import Calling, Services, Tablier
from tablier.api.routing import body_example, requires_role, resource
from tablier.api.transactions import ChangingSecrets, transactional
from tablier.errors import ConflictError, ForbiddenError, UnknownCallerError, bad_input
from tablier.fields import Document
from tablier.i18n import _
from tablier.store import audit
from tablier.store.tables import Role, UserRow

router = resource("accounts")
LOGIN_LASTS = timedelta(hours=12)
_Typed = Annotated[str, Field(max_length=1000)]


class Me(BaseModel):
    name: str | None = Field(description="Null where there are no accounts.")
    role: Role
    by_sign_on: bool = Field(False, description="They came by single sign-on, and have no password here.")


class LoggedIn(Me):
    csrf_token: str = Field(description="Send it as X-CSRF-Token, with the cookie, on all but GET.")


class Login(Document):
    name: UserName
    password: _Typed


class PasswordChange(Document):
    current: _Typed
    password: Password


async def _check_accounts(tablier: Tablier) -> None:
    if not tablier.accounts.are_on:
        raise ConflictError(_("This server has no accounts. Make the first with “tablier user add”."))


async def _check_in_person(caller: Calling) -> None:
    """A token must not outlive itself through another, nor reach its maker's account."""
    if caller.token_name is not None:
        raise ForbiddenError(_("A token may not do this. Log in with a password."))


WITH_ACCOUNTS, IN_PERSON = [Depends(_check_accounts)], [Depends(_check_in_person)]


@router.post("/login", dependencies=WITH_ACCOUNTS)
@requires_role(None)
@body_example(name="planner", password="a few words will do")
def log_in(tablier: Tablier, request: Request, response: Response, asked: Login) -> LoggedIn:
    """Sets a cookie for twelve hours. Other systems use a token instead."""
    user = authenticate(tablier.database, asked.name, asked.password, client_address(request))
    with tablier.database.transaction() as session:
        if user is None:
            if not users.exist(session):
                raise UnknownCallerError(
                    _("This server has no accounts. Make the first with “tablier user add”.")
                )
            raise UnknownCallerError(_("The name or the password is wrong. Check both."))
        secret = open_login(session, user, {"address": client_address(request)})
    is_secure = request.scope["scheme"] == "https" or request.headers.get("origin", "").startswith("https:")
    set_login_cookies(tablier, response, secret, is_secure=is_secure)
    return LoggedIn(name=user.name, role=user.role, csrf_token=csrf_token(secret))


@router.post("/logout", dependencies=WITH_ACCOUNTS + IN_PERSON)
@requires_role("viewer")
@transactional
def log_out(change: ChangingSecrets, response: Response) -> Me:
    caller = change.caller
    change.record(
        "logged-out", "user", credentials.revoke(change.session, "login", caller.credential_id or "").user
    )
    for name in (LOGIN_COOKIE, CSRF_COOKIE):
        response.delete_cookie(name, f"{change.services.url_prefix}/")
    return Me(name=caller.user_name, role=caller.role, by_sign_on=caller.by_sign_on)


@router.get("/me")
async def who_am_i(caller: Calling) -> Me:
    return Me(name=caller.user_name, role=caller.role, by_sign_on=caller.by_sign_on)


@router.post("/me/password", dependencies=WITH_ACCOUNTS + IN_PERSON)
@requires_role("viewer")
@body_example(current="a few words will do", password="other words will do too")
@transactional
def change_password(change: ChangingSecrets, request: Request, asked: PasswordChange) -> Me:
    """It ends the caller's other logins."""
    caller = change.caller
    known = authenticate(
        change.services.database, caller.user_name or "", asked.current, client_address(request)
    )
    if known is None:
        raise bad_input(_("This is not your password. Type it again."), field="current")
    user = users.get(change.session, known.id)
    users.set_password(change.session, user, asked.password, keeping=caller.credential_id)
    change.record("changed", "user", user, password=True)
    return Me(name=user.name, role=caller.role)


def client_address(request: Request) -> str:
    return request.client.host[:64] if request.client else ""


def open_login(session: Session, user: UserRow, details: dict[str, str]) -> str:
    """Store a login and its audit entry, and give its secret."""
    # No cap of its own, so that it follows its user's role.
    _row, secret = credentials.issue(session, "login", LOGIN_LASTS, user_id=user.id, name="", role="admin")
    audit.add(session, user.name, "logged-in", "user", user, details)
    return secret


def set_login_cookies(tablier: Services, response: Response, secret: str, *, is_secure: bool) -> None:
    place = f"{tablier.url_prefix}/"
    for name, value in ((LOGIN_COOKIE, secret), (CSRF_COOKIE, csrf_token(secret))):
        response.set_cookie(
            name, value, LOGIN_LASTS.seconds, path=place, secure=is_secure, httponly=name == LOGIN_COOKIE
        )
