"""The bridges that plans leave out, and those that perhaps they should: retired, unseen and skipped."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update

from tablier_dashboard import client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.messages import alert
from tablier_dashboard.i18n import _, write_day, write_number
from tablier_dashboard.models import RetiredBridges, Retirement
from tablier_dashboard.navigation import PageRequest, address, go

_SHOWN = 25


def cards(visit: PageRequest, latest: int) -> list[Any]:
    inventory_id = visit.inventory_id or ""
    shown = visit.query.get("shown", "")
    limit = min(int(shown), 1000) if shown.isdecimal() and len(shown) < 7 and int(shown) else _SHOWN
    more = html.A(_("Show more"), href=visit.address("/import", shown=min(8 * limit, 1000)))
    found = [
        _skipped(inventory_id, limit, more),
        _bridges(
            "unseen",
            client.list_unseen(inventory_id, limit=limit),
            _("Bridges that may be gone"),
            _(
                "They have missed an inspection by over a year, and plans still pay for them. To be sure, "
                "add the latest edition again, and choose to retire the bridges that it lacks."
            ),
            (_("Retire"), _("Retire them all")),
            more,
        ),
        _bridges(
            "retired",
            client.list_retired(inventory_id, limit=limit),
            _("Retired bridges"),
            _("They are in no figure and no plan. Their history still shows how bridges age."),
            (_("Put back"), _("Put them all back")),
            more,
        ),
    ]
    place = dcc.Store(id="left-out", data={"inventory": inventory_id, "revision": latest})
    return [html.Div(id="left-out-problem"), *found, place] if any(one is not None for one in found) else []


def _button(label: str, table: str, bridge: str = "") -> Any:
    """With no bridge, it acts on all of its table."""
    look = {"variant": "subtle", "size": "compact-sm"} if bridge else {"variant": "default"}
    return dmc.Button(label, id={"left-out": table, "bridge": bridge}, className="planning", **look)


def _card(title: str, total: int, advice: str, table: Any, actions: list[Any]) -> Any:
    heading = html.H2(_("{place}: {message}", place=title, message=write_number(total)))
    return html.Section(
        [heading, html.P(advice, className="quiet"), table, dmc.Group(actions, gap="xs")],
        className="card stack tight",
    )


def _bridges(
    name: str, found: RetiredBridges, title: str, advice: str, labels: tuple[str, str], more: Any
) -> Any:
    if not found["total"]:
        return None
    for_one, for_all = labels
    rows = [
        [
            bridge["id"],
            html.Td(bridge["name"] or "–", className="wraps"),
            bridge["state"] or _("Not rated"),
            write_day(bridge["date"]) if bridge["date"] else "–",
            _button(for_one, name, bridge["id"]),
        ]
        for bridge in found["bridges"]
    ]
    table = data_table(name, (_("Bridge"), _("Name"), _("Rating"), _("Date"), _("Actions")), rows)
    actions = [_button(for_all, name), more if len(rows) < found["total"] else None]
    return _card(title, found["total"], advice, table, actions)


def _skipped(inventory_id: str, limit: int, more: Any) -> Any:
    found = client.list_skipped(inventory_id, limit=limit)
    if not found["total"]:
        return None
    rows = [[row["id"] or "–", row["file"], row["line"]] for row in found["rows"]]
    return _card(
        _("Skipped rows"),
        found["total"],
        _("Every plan warns of these until their bridges are rated. Mend the rows, and add them again."),
        data_table("skipped", (_("Bridge"), _("File"), _("Line")), rows),
        [_button(_("Stop warning of them"), "skipped"), more if len(rows) < found["total"] else None],
    )


@callback(
    Output("left-out-problem", "children"),
    Input({"left-out": ALL, "bridge": ALL}, "n_clicks"),
    State("left-out", "data"),
    prevent_initial_call=True,
)
def _change(_clicks: list[int | None], place: Json) -> Any:
    if not was_clicked():
        return no_update
    table, bridge = ctx.triggered_id["left-out"], ctx.triggered_id["bridge"]
    asked: Retirement = {"reinstate": [bridge] if bridge else "all"}
    if table == "unseen":
        asked = {"retire": [bridge] if bridge else "unseen"}
    try:
        if table == "skipped":
            client.dismiss_skipped(place["inventory"], revision=place["revision"])
        else:
            client.retire_bridges(place["inventory"], asked, revision=place["revision"])
    except RefusedError as error:
        return alert(str(error))
    go(address("/import", inventory=place["inventory"]), replace=True)
    return None
