"""Lays out the Inspections page, and answers its form."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html

from tablier_dashboard import api
from tablier_dashboard.api import Json
from tablier_dashboard.components import answer, logbook, saving, studying
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import Visit, note_address
from tablier_dashboard.pages.inspections import form, grids
from tablier_dashboard.pages.inspections.editors import editors
from tablier_dashboard.pages.inspections.example import made_up_deck
from tablier_dashboard.pages.inspections.ranking import ranking
from tablier_dashboard.pages.inspections.walk import WALK

PAGE = "/inspections"
# The charts and the tables of each tab.
_TABS = {
    "stock": (("budget",), ()),
    "year": (("tree", "prices"), ("what_if", "later_costs", "tree")),
    "course": (("states", "cost", "taken"), ("years",)),
    "fixed-intervals": (("intervals",), ("intervals",)),
    "horizons": (("horizons", "savings"), ("horizons",)),
    "assumptions": (("rounds",), ("assumptions",)),
}


def layout(visit: Visit) -> Any:
    shown = studying.opened(visit, PAGE, "inspection", lambda: _example(visit))
    stock, result = stock_choices(shown.inventory_id), shown.result or {}
    used, structure = result.get("inputs", shown.study), result.get("structure", {})
    is_file = used.get("pomdp") is not None
    states = [] if is_file else list(map(str, used.get("states") or stock.get("states", [])))
    origin: Json = shown.origin | {
        "bridge": structure.get("bridge"),
        "states": states,
        "currency": used.get("currency"),
        "steps": len(result.get("sequence", [])),
        "is_file": is_file,
        "form": form.values_of(shown.study, used),
        "rows": grids.rows_of(used, states, structure),
    }
    folds = editors(origin, is_open=shown.refusal is not None)
    parts = [shown.instead_of_an_answer(), folds]
    if result:
        view, titles = api.get("runs", origin["run_id"], "view"), _titles(origin)
        tab = (
            visit.query["tab"] if visit.query.get("tab") in titles else "stock" if result["stock"] else "year"
        )
        parts = [
            *saving.toolbar("inspection", origin, visit.query),
            *answer.summary(view),
            folds,
            studying.tab_list("inspection-tab", titles, tab),
            html.Div(
                _details(view, origin, tab, visit.query.get("log")),
                id="inspection-details",
                className="stack",
            ),
        ]
    parts.append(dcc.Store(id="open-log", data=visit.query.get("log")))
    return studying.two_columns(shown, form.controls(origin, stock), parts, "inspection", origin)


def _example(visit: Visit) -> Json:
    """A bridge that is opened from a list is planned on the same assumptions."""
    if visit.inventory_id is None:
        return made_up_deck()
    study = api.get("runs", visit.query["like"], brief=True)["study"] if "like" in visit.query else None
    if "bridge" not in visit.query:
        return {"kind": "inspection"}
    own = dict.fromkeys(("name", "analyses", "inspection_budget", "belief", "deck_area_m2"))
    return {"kind": "inspection"} | (study or {}) | own | {"bridge": visit.query["bridge"]}


def _titles(origin: Json) -> dict[str, str]:
    titles = {
        "stock": _("Whole stock"),
        "year": _("This year"),
        logbook.TAB: _("Walk-through"),
        "course": _("Later years"),
        "fixed-intervals": _("Fixed intervals"),
        "horizons": _("Horizons"),
        "assumptions": _("Assumptions"),
    }
    absent = form.ANALYSES if origin["is_file"] else () if origin["inventory_id"] else ("stock",)
    return {key: title for key, title in titles.items() if key not in absent}


def _details(view: Json, origin: Json, tab: str, log_id: str | None) -> list[Any]:
    if tab in form.ANALYSES and not origin["form"][tab]:
        words = html.P(_("This takes further solves, and some seconds."), className="quiet")
        return [dmc.Group([dmc.Button(_("Work it out"), id={"apply": tab}, className="planning"), words])]
    about = origin["bridge"] and html.P(
        html.A(origin["bridge"], href=studying.bridge_address(origin, origin["bridge"])), className="byline"
    )
    if tab == logbook.TAB:
        return [about, WALK.panel(origin, log_id)]
    charts, tables = _TABS[tab]
    return [
        ranking(origin) if tab == "stock" else about,
        answer.charts(view, charts),
        *answer.tables(view, tables),
    ]


def _typed(origin: Json, rows: tuple[Any, ...], asked: str | None = None) -> Json:
    """In a callback whose last states are the grids, then the form."""
    from_grids = grids.fields_of(dict(zip(grids.GRIDS, rows, strict=False)), origin)
    return form.study_of(studying.form_values() | ({asked: True} if asked else {}), origin, from_grids)


saving.listen("inspection", PAGE, grids.GRIDS, _typed, has_a_log=True)


@callback(
    Output("inspection-details", "children"),
    Input("inspection-tab", "value"),
    State("inspection", "data"),
    State("open-log", "data"),
    prevent_initial_call=True,
)
def _change_tab(tab: str, origin: Json, log_id: str | None) -> list[Any]:
    note_address(studying.address_of(PAGE, origin, tab=tab, log=log_id))
    return _details(api.get("runs", origin["run_id"], "view"), origin, tab, log_id)


@callback(
    Input("solve-inspection", "n_clicks"),
    Input({"apply": ALL}, "n_clicks"),
    State("inspection", "data"),
    State("open-log", "data"),
    studying.SLOTS,
    *(State(grid, "rowData") for grid in grids.GRIDS),
    *studying.FORM_STATES,
    running=[(Output("solve-inspection", "loading"), True, False)],
    prevent_initial_call=True,
)
def _solve(
    _clicks: int, _more: list[int], origin: Json, log_id: str | None, slots: list[Json], *rows: Any
) -> None:
    if not was_clicked():
        return
    values = studying.form_values()
    newly = [name for name in form.ANALYSES if values.get(name) and not origin["form"][name]]
    asked = next((name for name in form.ANALYSES if ctx.triggered_id == {"apply": name}), None)
    tab = asked or next(iter(newly), None)
    if values.get("bridge", "") != origin["form"]["bridge"]:
        tab, log_id = tab or "year", None
    query = logbook.staying_open(log_id, origin) | ({"tab": tab} if tab else {})
    query |= studying.saved_as(origin["scenario"])
    studying.submit(PAGE, origin["inventory_id"], lambda: _typed(origin, rows, asked), slots, **query)
