"""The versions of an office's assumptions, and going back to one."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, callback, ctx, html, no_update

from tablier_dashboard import client
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.messages import alert
from tablier_dashboard.i18n import _, write_moment
from tablier_dashboard.models import AssumptionsVersion
from tablier_dashboard.pages.assumptions.saving import ON_PAGE, OnPage, check_nothing_is_typed, show_saved

_VERSIONS_SHOWN = 20


def card(inventory_id: str) -> Any:
    return html.Section(_content(inventory_id), id="assumptions-history", className="card stack tight")


def _content(inventory_id: str, refusal: str | None = None) -> list[Any]:
    versions = client.list_assumption_versions(inventory_id, limit=_VERSIONS_SHOWN)

    def row(one: AssumptionsVersion) -> list[Any]:
        is_latest = one is versions[0]
        # The id holds the latest version on show, so that no later one is undone unseen.
        button = dmc.Button(
            _("Undo") if is_latest else _("Go back to this"),
            id={
                "restore-assumptions": one["version"] - is_latest,
                "row": one["version"],
                "latest": versions[0]["version"],
            },
            variant="subtle",
            size="compact-sm",
            className="planning",
        )
        changes = html.Td("; ".join(one["changes"]) or "–", className="reason")
        return [one["version"], write_moment(one["created_at"]), one["user_name"] or "–", changes, button]

    titles = (_("Version"), _("Date"), _("User"), _("What changed"), _("Actions"))
    table = data_table("assumption-versions", titles, map(row, versions))
    return [
        html.H2(_("History")),
        refusal and alert(refusal),
        table if versions else html.P(_("All is as recommended."), className="quiet"),
    ]


@callback(
    output=Output("assumptions-history", "children"),
    inputs={
        "_clicks": Input({"restore-assumptions": ALL, "row": ALL, "latest": ALL}, "n_clicks"),
        "page": ON_PAGE,
    },
    prevent_initial_call=True,
)
def _restore(_clicks: list[int | None], page: OnPage) -> Any:
    if not was_clicked():
        return no_update
    inventory_id, button = page["origin"]["inventory_id"], ctx.triggered_id
    try:
        check_nothing_is_typed(page)
        saved = client.restore_assumptions(
            inventory_id, button["restore-assumptions"], {"version": button["latest"]}
        )
    except RefusedError as error:
        return _content(inventory_id, str(error))
    show_saved(page["origin"], saved["version"])
    return no_update
