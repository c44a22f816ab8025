"""Messages to the user."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dash import dcc, html, set_props

from tablier_dashboard import api
from tablier_dashboard.api import RefusedError
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import address


def alert(content: Any) -> Any:
    return html.Div(content, className="message alert", role="alert")


def notice(content: Any) -> Any:
    return html.Div(content, className="message", role="status")


def not_worked_out(reason: str) -> Any:
    """A viewer, who cannot start a run, has done nothing wrong."""
    return alert(reason) if api.may_plan() else notice(reason)


@contextmanager
def beside_fields(controls: dict[str, Any]) -> Iterator[None]:
    """Shows a refusal at the controls of its fields, or else at the first."""
    for control in controls.values():
        set_props(control, {"error": None})
    try:
        yield
    except RefusedError as error:
        for problem in error.problems:
            set_props(
                controls.get(problem["field"] or "", next(iter(controls.values()))),
                {"error": problem["message"]},
            )


def shown_once(explanation: str, secret: str) -> Any:
    copy = dcc.Clipboard(content=secret, title=_("Copy"))
    return notice([explanation, html.Div([html.Code(secret), copy], className="secret")])


def needs_an_inventory() -> list[Any]:
    return [
        html.H1(_("Start with your inventory file."), className="headline"),
        html.A(_("Import it on the Overview page."), href=address("/")),
    ]
