"""Single sign-on. A browser visits these routes, so their refusals are pages."""

import base64
import re
from typing import Annotated

import anyio
from fastapi import Query, Request, Response
from fastapi.responses import RedirectResponse

from tablier.access import identities
from tablier.access.identities import Identity
from tablier.access.sign_on import Attempt, Provider, ProviderDownError
from tablier.api.dependencies import Services, Tablier
from tablier.api.error_handlers import Failure, error_response
from tablier.api.error_pages import error_page
from tablier.api.logins import client_address, open_login, set_login_cookies
from tablier.api.routing import requires_role, resource
from tablier.errors import ConflictError, ForbiddenError, UnknownCallerError, quoted
from tablier.i18n import _
from tablier.settings import SIGN_ON_CALLBACK
from tablier.store import audit
from tablier.store.database import OUTAGES

router = resource("accounts")
_COOKIE = "tablier_sign_on_"  # then the state, so that two tabs can sign on at once
_SECONDS_AT_THE_PROVIDER = 900
_LONGEST_PATH = 2000  # it must fit in a cookie
_REFUSALS = (ProviderDownError, UnknownCallerError, ForbiddenError, ConflictError, *OUTAGES)


@router.get("/login/oidc", include_in_schema=False)
@requires_role(None)
async def start_sign_on(
    tablier: Tablier, request: Request, wanted: Annotated[str, Query(alias="next")] = ""
) -> Response:
    try:
        provider = _provider(tablier)
        own_callback = f"{request.url.scheme}://{request.url.netloc}{_callback_path(tablier)}"
        redirect_url = provider.settings.oidc_redirect_url or own_callback
        attempt = Attempt(redirect_url=redirect_url, wanted_path=_own_path(tablier, wanted))
        response = RedirectResponse(await provider.authorization_url(attempt), 303)
    except _REFUSALS as error:
        return _refusal(tablier, error)
    response.set_cookie(
        _COOKIE + attempt.state,
        base64.urlsafe_b64encode(attempt.model_dump_json().encode()).decode().rstrip("="),
        _SECONDS_AT_THE_PROVIDER,
        path=_callback_path(tablier),
        secure=attempt.redirect_url.startswith("https:"),
        httponly=True,
    )
    return response


@router.get(SIGN_ON_CALLBACK, include_in_schema=False)
@requires_role(None)
async def finish_sign_on(
    tablier: Tablier, request: Request, state: str = "", code: str = "", error: str = ""
) -> Response:
    attempt = _attempt_of(request, state)
    try:
        provider = _provider(tablier)
        if attempt is None:
            raise UnknownCallerError(
                _("This sign-on was not started in this browser, or took too long. Start again.")
            )
        if error or not code:
            message = _(
                "The provider did not sign you on ({reason}). Try again, or ask an admin.",
                reason=quoted(error),
            )
            raise UnknownCallerError(message)
        identity = await provider.identity(attempt, code)
        secret = await anyio.to_thread.run_sync(_log_in, tablier, identity, client_address(request))
        response: Response = RedirectResponse(_own_path(tablier, attempt.wanted_path), 303)
        set_login_cookies(tablier, response, secret, is_secure=attempt.redirect_url.startswith("https:"))
    except _REFUSALS as refusal:
        response = _refusal(tablier, refusal)
    if attempt:
        response.delete_cookie(_COOKIE + attempt.state, _callback_path(tablier))
    return response


def _provider(tablier: Services) -> Provider:
    if tablier.sign_on is None:
        raise ConflictError(_("This server has no single sign-on. Log in with a password."))
    return tablier.sign_on


def _callback_path(tablier: Services) -> str:
    return f"{tablier.url_prefix}/api/v1{SIGN_ON_CALLBACK}"


def _own_path(tablier: Services, wanted: str) -> str:
    """Anyone can write the address that a login starts from, so it may lead only to this server."""
    home = f"{tablier.url_prefix}/"
    is_own = wanted.startswith(home) and re.fullmatch(r"/(?![/\\])[!-~]*", wanted)
    return wanted if is_own and len(wanted) <= _LONGEST_PATH else home


def _attempt_of(request: Request, state: str) -> Attempt | None:
    try:
        attempt = Attempt.model_validate_json(
            base64.urlsafe_b64decode(request.cookies[_COOKIE + state] + "==")
        )
    except (KeyError, ValueError):
        return None
    return attempt if attempt.state == state else None


def _log_in(tablier: Services, identity: Identity, address: str) -> str:
    """Give the secret of a new login."""
    details = {"address": address, "issuer": identity.issuer}
    with tablier.database.transaction() as session:
        if identity.role is not None:
            user = identities.admit(session, identity, identity.role)
            return open_login(session, user, details | {"role": user.role})
        audit.add(
            session,
            None,
            "login-refused",
            "user",
            identities.shut_out(session, identity) or identity,
            details,
        )
    raise ForbiddenError(_("None of your groups has a role in Tablier. Ask an admin to add you to one."))


def _refusal(tablier: Services, error: Exception) -> Response:
    way_back = (_("Back to the login page"), f"{tablier.url_prefix}/login")
    if isinstance(error, ProviderDownError):
        return error_page(503, str(error), way_back)
    refusal = error_response(error)
    return error_page(refusal.status_code, Failure.model_validate_json(bytes(refusal.body)).detail, way_back)
