"""Lays out the Bridges page for the filter that its address names, and keeps saved filters."""

from typing import Any, cast

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update

from tablier_dashboard import client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import answer
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.data_table import pager
from tablier_dashboard.components.fields import name_box
from tablier_dashboard.components.lazy import Plot
from tablier_dashboard.components.messages import needs_an_inventory
from tablier_dashboard.components.restore_revision import undo_notice
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Filter
from tablier_dashboard.navigation import PageRequest, decode_state, go
from tablier_dashboard.origins import BridgesOrigin
from tablier_dashboard.pages.bridges import bridge, results
from tablier_dashboard.pages.bridges.filter_controls import POSITION, control

_USUAL_FILTERS = ("band", "state", "material", "district", "year_built")


def layout(visit: PageRequest) -> Any:
    inventory_id = visit.inventory_id
    if inventory_id is None:
        return needs_an_inventory()
    outline = client.outline(inventory_id)
    if "bridge" in visit.query:
        return bridge.layout(visit, outline)
    asked, shown = (
        decode_state(visit.query[name]) if name in visit.query else {} for name in ("filter", "show")
    )
    wanted = cast(Filter, asked)  # the API checks it
    added = shown["columns"] if isinstance(shown.get("columns"), list) else []
    place: BridgesOrigin = {
        "inventory": inventory_id,
        "outline": outline,
        "added": [name for name in outline["labels"] if name in added],
    }
    sort = visit.query.get("sort", "id")
    heading, table, pages = results.bridge_list(place, wanted, sort, visit.page_number)
    area = {name: ends for name, ends in wanted.get("where", {}).items() if name in POSITION}
    pagination = pager("bridge-pages", pages, visit.page_number + 1)
    found = [
        *undo_notice(visit, outline["revision"], _("The bridge was removed."), visit.address("/bridges")),
        html.Div(heading, id="bridges-heading", className="toolbar"),
        html.Section([html.Div(table, id="bridge-list"), pagination], className="card stack"),
        _map(area, "latitude" in outline["labels"]),
        dcc.Store(id="bridges-place", data=dict(place)),
        dcc.Store(id="bridges-filter", data=dict(wanted)),
        dcc.Store(id="bridges-area", data=area),
        dcc.Store(id="bridges-sort", data=sort),
    ]
    return html.Div(
        [html.Aside(_filters(place, wanted), className="card stack"), html.Div(found, className="stack")],
        className="two-columns",
    )


def _map(area: Json, has_positions: bool) -> Any:
    whole = dmc.Button(_("Whole map"), id="whole-map", variant="subtle", size="compact-sm", disabled=not area)
    return html.Figure(
        [
            dmc.Group([html.H2(_("Where the bridges are")), whole], justify="space-between"),
            Plot("chart-bridges", answer.BLANK, zoomable=True),
            html.Figcaption(id="caption-bridges"),
        ],
        className="card chart tall",
        hidden=not has_positions,
    )


def _filters(place: BridgesOrigin, wanted: Filter) -> list[Any]:
    inventory_id, outline = place["inventory"], place["outline"]
    labels = outline["labels"]
    where: Json = {
        name: one if isinstance(one, list | dict) else [one] for name, one in wanted.get("where", {}).items()
    }
    usual = [name for name in _USUAL_FILTERS if name in labels]
    shown = [name for name in dict.fromkeys([*usual, *place["added"], *where]) if name not in POSITION]
    others = [
        {"value": name, "label": label}
        for name, label in labels.items()
        if name not in (*shown, *POSITION, "id", "name", "date")
    ]
    saved = client.list_filters(inventory_id)
    chosen = next((one["id"] for one in saved if one["name"] == wanted.get("name")), None)
    return [
        dmc.TextInput(
            id="bridge-search",
            label=_("Search"),
            value=wanted.get("search", ""),
            placeholder=_("Id or name"),
            debounce=300,
        ),
        dmc.Group(
            [
                html.Button(one["name"], id={"narrow-to": index}, className="button")
                for index, one in enumerate(outline["usual_filters"])
            ],
            gap="xs",
        ),
        *(control(inventory_id, outline, name, where.get(name)) for name in shown),
        html.Div(id="filter-problem"),
        dmc.Select(
            id="add-column",
            label=_("Show and filter another column"),
            data=others,
            searchable=True,
            disabled=not others,
        ),
        html.A(_("Clear the filter"), href=results.list_address(place, {}), className="quiet"),
        dmc.Divider(),
        html.Div(
            [
                dmc.Select(
                    id="saved-filter",
                    label=_("Saved filters"),
                    data=[{"value": one["id"], "label": one["name"]} for one in saved],
                    value=chosen,
                    allowDeselect=False,
                ),
                dmc.Button(
                    _("Delete"),
                    id="delete-filter",
                    className="planning",
                    variant="default",
                    disabled=chosen is None,
                ),
            ],
            className="with-button",
            hidden=not saved,
        ),
        html.Div(
            [
                name_box("filter-name", _("Save this filter as")),
                dmc.Button(_("Save"), id="save-filter"),
            ],
            className="with-button planning",
        ),
    ]


_NOW = (State("bridges-filter", "data"), State("bridges-place", "data"))


@callback(Input("add-column", "value"), *_NOW, prevent_initial_call=True)
def _add_column(column: str | None, wanted: Filter, place: BridgesOrigin) -> None:
    if column:
        go(results.list_address(place | {"added": [*place["added"], column]}, wanted), replace=True)


@callback(Input({"narrow-to": ALL}, "n_clicks"), *_NOW, prevent_initial_call=True)
def _narrow(_clicks: list[int | None], wanted: Filter, place: BridgesOrigin) -> None:
    """Add a usual filter, such as the state's own bridges, to what is chosen already."""
    if not was_clicked():
        return
    usual = cast(Filter, place["outline"]["usual_filters"][ctx.triggered_id["narrow-to"]])
    both: Filter = {"search": wanted.get("search", ""), "where": wanted.get("where", {}) | usual["where"]}
    is_alone = not both["search"] and both["where"] == usual["where"]
    go(results.list_address(place, usual if is_alone else both))


@callback(Input("saved-filter", "value"), *_NOW, prevent_initial_call=True)
def _open_filter(filter_id: str | None, _wanted: Filter, place: BridgesOrigin) -> None:
    for saved in client.list_filters(place["inventory"]):
        if saved["id"] == filter_id:
            go(results.list_address(place, saved["filter"]))


@callback(
    Output("filter-name", "error"),
    Input("save-filter", "n_clicks"),
    Input("filter-name", "n_submit"),
    State("filter-name", "value"),
    *_NOW,
    prevent_initial_call=True,
)
def _save_filter(_clicks: int, _submits: int, name: str, wanted: Filter, place: BridgesOrigin) -> Any:
    try:
        saved = client.save_filter(place["inventory"], cast(Filter, wanted | {"name": name.strip() or None}))
    except RefusedError as error:
        return error.problems[0]["message"]
    go(results.list_address(place, saved["filter"]), replace=True)
    return no_update


@callback(
    Output("saved-filter", "error"),
    Input("delete-filter", "n_clicks"),
    State("saved-filter", "value"),
    State("bridges-place", "data"),
    prevent_initial_call=True,
)
def _delete_filter(_clicks: int, filter_id: str, place: BridgesOrigin) -> Any:
    """It stays on the page, where it can be saved again."""
    try:
        gone = client.delete_filter(place["inventory"], filter_id)
    except RefusedError as error:
        return str(error)
    go(results.list_address(place, cast(Filter, gone["filter"] | {"name": None})), replace=True)
    return no_update
