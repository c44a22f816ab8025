"""Read-only links to a comparison: make one, list them, withdraw one."""

from typing import Any, cast

import dash_mantine_components as dmc
import flask
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update

from tablier_dashboard import api, client
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.confirmation import confirm_button
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.messages import beside_fields, notice, shown_once
from tablier_dashboard.i18n import _, language, write_moment
from tablier_dashboard.models import NewShare, Share


def share_button(runs: list[str], baseline: str | None) -> Any:
    """Without accounts, the page's own address is the link."""
    if api.me()["name"] is None or not api.may_plan():
        return None
    form = [
        dmc.NumberInput(id="share-days", label=_("Lasts (days)"), value=30, allowDecimal=False),
        dmc.Button(_("Make a link"), id="add-share"),
    ]
    content = [
        html.P(_("Whoever has the link sees this comparison, and nothing else, without logging in.")),
        html.Div(form, className="with-button"),
        links(),
    ]
    dialog = dmc.Modal(
        html.Div(content, className="stack"),
        id="sharing",
        title=_("Share this comparison"),
        size="xl",
        closeButtonProps={"aria-label": _("Close")},
    )
    compared = dcc.Store(id="shared-runs", data={"runs": runs, "baseline": baseline})
    return html.Div([dmc.Button(_("Share"), id="share", variant="default"), dialog, compared])


def links() -> Any:
    return html.Div([html.Div(id="share-message"), html.Div(_list(), id="share-list")], className="stack")


def _list() -> Any:
    def row(share: Share) -> list[Any]:
        revoke = confirm_button(_("Revoke"), _("It stops working at once."), {"revoke-share": share["id"]})
        return [share["name"], share["user_name"], write_moment(share["expires_at"] or ""), revoke]

    if not (shares := client.list_shares()):
        return html.P(_("No comparison is shared."), className="quiet")
    return data_table(
        "shares", (_("Shared links"), _("Made by"), _("Expires"), _("Actions")), map(row, shares)
    )


_OUTPUTS = [Output(part, "children", allow_duplicate=True) for part in ("share-list", "share-message")]


@callback(Output("sharing", "opened"), Input("share", "n_clicks"), prevent_initial_call=True)
def _open(clicks: int | None) -> bool:
    return bool(clicks)


@callback(
    *_OUTPUTS,
    Input("add-share", "n_clicks"),
    State("share-days", "value"),
    State("shared-runs", "data"),
    prevent_initial_call=True,
)
def _add(_clicks: int, days: int | str, compared: NewShare) -> tuple[Any, Any]:
    with beside_fields({"days": "share-days"}):
        path = client.create_share(cast(NewShare, {**compared, "days": days}))["path"]
        link = f"{flask.request.origin or ''}{path}?language={language()}"
        return _list(), shown_once(_("Copy this link now. It will not be shown again."), link)
    return no_update, no_update


@callback(*_OUTPUTS, Input({"revoke-share": ALL}, "n_clicks"), prevent_initial_call=True)
def _revoke(_clicks: list[int | None]) -> tuple[Any, Any]:
    if not was_clicked():
        return no_update, no_update
    name = client.revoke_share(ctx.triggered_id["revoke-share"])["name"]
    return _list(), notice(_("“{name}” was revoked.", name=name))
