"""Lays out the Elements page: what the worn elements would cost to treat, and where they are."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, dcc, html

from tablier_dashboard import api, client
from tablier_dashboard.api import Json
from tablier_dashboard.components import answer
from tablier_dashboard.components.exports import formats, menu_of
from tablier_dashboard.components.lazy import Plot
from tablier_dashboard.components.messages import needs_an_inventory, notice
from tablier_dashboard.i18n import _
from tablier_dashboard.models import ElementsView
from tablier_dashboard.navigation import PageRequest, address, decode_state, encode_state, go
from tablier_dashboard.pages.elements.assumptions import rules_card, unit_costs_card


def layout(visit: PageRequest) -> Any:
    inventory_id = visit.inventory_id
    if inventory_id is None:
        return needs_an_inventory()
    wanted = json.dumps(decode_state(visit.query["filter"])) if "filter" in visit.query else None
    mapped = visit.query.get("map", "health_index")
    view = client.view_elements(inventory_id, filter=wanted, mapped=mapped)
    if not view["columns"]:
        return _without_elements(visit)
    place = {
        "inventory": inventory_id,
        "query": {name: visit.query[name] for name in ("filter", "map") if name in visit.query},
        "version": view["version"],
    }
    is_just_saved = visit.query.get("saved") == str(view["version"])
    saved = client.get_assumptions(inventory_id)["assumptions"]
    by_element = answer.tables(view, ["by_element"])
    parts = [
        notice(_("Saved in the assumptions.")) if is_just_saved else None,
        *answer.summary(view),
        _actions(visit, view) if view["tables"] else None,
        *answer.tables(view, ["needs"]),
        _map(view, mapped),
        html.Details([html.Summary(_("The same, element by element")), *by_element]) if by_element else None,
        unit_costs_card(view, saved),
        rules_card(view),
        dcc.Store(id="elements-place", data=place),
    ]
    return html.Div(parts, className="one-column stack")


def _without_elements(visit: PageRequest) -> Any:
    return html.Div(
        [
            html.H1(_("This inventory has no elements yet."), className="headline"),
            html.P(
                _(
                    "Add FHWA’s element XML, an SNBI submittal, or a table that gives each element’s "
                    "quantities in the four condition states."
                )
            ),
            html.P(html.A(_("Import"), href=visit.address("/import"), className="button main planning")),
        ],
        className="one-column stack",
    )


def _actions(visit: PageRequest, view: ElementsView) -> Any:
    scope = view["scope"]

    def listing(label: str, column: str, condition: Json, sort: str) -> Any:
        wanted = {"search": scope.get("search", ""), "where": scope.get("where", {}) | {column: condition}}
        shown = encode_state({"columns": ["health_index", column]})
        target = visit.address("/bridges", filter=encode_state(wanted), show=shown, sort=sort)
        return html.A(label, href=target, className="button")

    def export(label: str, route: str, **query: str) -> Any:
        link = api.link(
            "inventories", visit.inventory_id or "", route, "export", filter=json.dumps(scope), **query
        )
        return dmc.MenuItem(label, href=link, refresh=True)

    exports = [export(label, "element-needs", format=name) for name, label in formats().items()]
    everything = visit.address("/elements", filter=encode_state({}))
    return dmc.Group(
        [
            listing(_("List the bridges by health index"), "health_index", {"min": 0}, "health_index"),
            listing(
                _("List those whose ratings disagree"), "components_disagreeing", {"min": 1}, "health_index"
            ),
            html.A(_("Count all bridges"), href=everything, className="button") if scope else None,
            menu_of([*exports, export(_("CSV, with every element record"), "elements")]),
        ],
        gap="xs",
    )


def _map(view: ElementsView, mapped: str) -> Any:
    figure = view["figures"].get("map")
    choice = dmc.Select(
        id="element-map-column",
        label=_("Colour the map by"),
        data=[{"value": name, "label": label} for name, label in view["columns"].items()],
        value=mapped,
        allowDeselect=False,
        searchable=True,
        maw=420,
    )
    if figure is None:
        nothing = html.P(_("None of these bridges has a position."), className="quiet")
        return html.Section([choice, nothing], className="card stack tight")
    return html.Figure(
        [
            choice,
            Plot("chart-elements", answer.drawing(figure), zoomable=True),
            html.Figcaption(f"{figure['layout']['meta']['caption']} {_('Click a bridge to open it.')}"),
        ],
        className="card chart tall",
    )


@callback(Input("element-map-column", "value"), State("elements-place", "data"), prevent_initial_call=True)
def _map_another_column(column: str, place: Json) -> None:
    if column != place["query"].get("map", "health_index"):
        query = place["query"] | {"map": column}
        target = address("/elements", inventory=place["inventory"], **query)
        go(target, replace=True, keep_scroll=True, keep_typed=True)


@callback(Input("chart-elements", "clicked"), State("elements-place", "data"), prevent_initial_call=True)
def _open_bridge(bridge: str | None, place: Json) -> None:
    if bridge:
        go(address("/bridges", inventory=place["inventory"], bridge=bridge))
