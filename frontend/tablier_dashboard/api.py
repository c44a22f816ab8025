"""The one client of the REST API."""

from http.cookiejar import CookieJar, DefaultCookiePolicy
from typing import Any, Literal
from urllib.parse import quote, urlencode

import flask
import httpx2
from werkzeug.http import parse_options_header

from tablier_dashboard.i18n import _, language
from tablier_dashboard.models import InventoryEntry, Me, Problem
from tablier_dashboard.problems import problem_text
from tablier_dashboard.url_prefix import url_prefix

Json = dict[str, Any]
Role = Literal["viewer", "planner", "admin"]
_PREFIX = "/api/v1"
# The dashboard has no rights of its own: it passes on those of whoever is asking.
_PASSED_ON = ("Cookie", "X-CSRF-Token", "Authorization")


class RefusedError(Exception):
    """The API said no, or the form did before asking it."""

    def __init__(self, message: str, field: str | None = None, problems: list[Problem] | None = None) -> None:
        super().__init__(message)
        self.problems = problems or [
            Problem(message=message, field=field, file=None, line=None, code="invalid_input")
        ]


def connect(server: flask.Flask, address: str) -> None:
    # No proxy from the environment has any business between the dashboard and its API.
    # It serves everyone, so it must keep no one's cookie.
    jar = CookieJar(DefaultCookiePolicy(allowed_domains=[]))
    server.extensions["tablier"] = httpx2.Client(base_url=address, timeout=120, trust_env=False, cookies=jar)


def path(*steps: str | int) -> str:
    """Ids come from the address bar, so none may add a step of its own."""
    return "/".join([_PREFIX, *(quote(str(step), safe="").replace(".", "%2E") or "-" for step in steps)])


def link(*steps: str, **query: str) -> str:
    """For the browser to call by itself."""
    return f"{url_prefix()}{path(*steps)}?{urlencode({**query, 'language': language()})}"


def call(method: str, *steps: str | int, body: object = None, **query: Any) -> Any:
    """Call a route, for `client`. A list comes whole, unless there is a `limit`."""
    query = {name: value for name, value in query.items() if value is not None}
    response = _call(method, steps, body, query)
    found = response.json()
    while "next" in response.links and "limit" not in query:
        response = _call(method, steps, body, query | {"offset": len(found)})
        found += response.json()
    return found


def me() -> Me:
    if "me" not in flask.g:
        flask.g.me = call("GET", "me")
    found: Me = flask.g.me
    return found


def note_inventory(inventory: InventoryEntry | None) -> None:
    """Say which inventory the page is about, as a member's role on it replaces their own."""
    flask.g.role = inventory and inventory["role"]


def may_plan() -> bool:
    return (flask.g.get("role") or me()["role"]) != "viewer"


def download(*steps: str, body: Json, **query: Any) -> tuple[bytes, str]:
    """The file's content and name."""
    response = _call("POST", steps, body, query)
    return response.content, parse_options_header(response.headers["Content-Disposition"])[1]["filename"]


def _call(method: str, steps: tuple[str | int, ...], body: object, query: Json) -> httpx2.Response:
    client: httpx2.Client = flask.current_app.extensions["tablier"]
    asked = flask.request.headers
    headers = {name.encode(): asked[name].encode("latin-1") for name in _PASSED_ON if name in asked}
    headers[b"Accept-Language"] = language().encode()
    try:
        response = client.request(method, path(*steps), json=body, params=query, headers=headers)
    except httpx2.HTTPError:
        raise RefusedError(_("The server does not answer. Try again in a moment.")) from None
    if response.is_error:
        problems = response.json()["problems"]
        raise RefusedError("\n".join(map(problem_text, problems)), problems=problems)
    return response
