"""Lays out the Corrosion page, and answers its form."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html

from tablier_dashboard import api
from tablier_dashboard.api import Json
from tablier_dashboard.components import answer, logbook, saving, studying
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import Visit, note_address
from tablier_dashboard.pages.corrosion import editors, form
from tablier_dashboard.pages.corrosion.monitoring import MONITORING

PAGE = "/corrosion"
# The charts and the tables of each tab.
_TABS = {
    "lives": (("paths", "probability", "ages", "losses"), ("years", "environments")),
    "rules": (("rivals", "reward"), ("rules",)),
    "grids": (
        ("convergence", "slopes", "grid_1", "grid_2", "grid_3", "grid_4", "errors"),
        ("convergence", "errors"),
    ),
    "assumptions": ((), ("assumptions",)),
}


def layout(visit: Visit) -> Any:
    shown = studying.opened(visit, PAGE, "corrosion", lambda: {"kind": "corrosion", "preset": "girder-end"})
    used = shown.result["inputs"] if shown.result else shown.study
    origin: Json = shown.origin | {
        "inventory_id": visit.inventory_id,  # for its logs: the study uses none
        "on": visit.query.get("on"),
        "environments": [one["name"] for one in used.get("environments") or []],
        "form": form.values_of(shown.study, used),
        "rows": editors.rows_of(used),
    }
    folds, log_id = editors.editors(origin, is_open=shown.refusal is not None), visit.query.get("log")
    parts = [shown.instead_of_an_answer(), folds]
    if shown.result:
        view = api.get("runs", origin["run_id"], "view")
        titles = {
            "lives": _("Lives"),
            logbook.TAB: _("Monitoring log"),
            "rules": _("Against simpler rules"),
            "grids": _("For experts"),
            "assumptions": _("Assumptions"),
        }
        tab = visit.query["tab"] if visit.query.get("tab") in titles else "lives"
        parts = [
            *saving.toolbar("corrosion", origin, visit.query),
            *answer.summary(view),
            folds,
            studying.tab_list("corrosion-tab", titles, tab),
            html.Div(_details(view, origin, tab, log_id), id="corrosion-details", className="stack"),
        ]
    parts.append(dcc.Store(id="open-log", data=log_id))
    return studying.two_columns(shown, form.controls(origin), parts, "corrosion", origin)


def _details(view: Json, origin: Json, tab: str, log_id: str | None) -> list[Any]:
    if tab == logbook.TAB:
        return [MONITORING.panel(origin, log_id)]
    charts, tables = _TABS[tab]
    return [answer.charts(view, charts), *answer.tables(view, tables)]


def _typed(origin: Json, rows: tuple[Any, ...]) -> Json:
    """In a callback whose last states are the grids, then the form."""
    from_grids = editors.fields_of(dict(zip(editors.GRIDS, rows, strict=False)), origin)
    return form.study_of(studying.form_values(), origin, from_grids)


saving.listen("corrosion", PAGE, editors.GRIDS, _typed, has_a_log=True)


@callback(
    Output("corrosion-details", "children"),
    Input("corrosion-tab", "value"),
    State("corrosion", "data"),
    State("open-log", "data"),
    prevent_initial_call=True,
)
def _change_tab(tab: str, origin: Json, log_id: str | None) -> list[Any]:
    note_address(studying.address_of(PAGE, origin, tab=tab, log=log_id, on=origin["on"]))
    return _details(api.get("runs", origin["run_id"], "view"), origin, tab, log_id)


@callback(
    Input("solve-corrosion", "n_clicks"),
    Input({"apply": ALL}, "n_clicks"),
    State("corrosion", "data"),
    State("open-log", "data"),
    studying.SLOTS,
    *(State(grid, "rowData") for grid in editors.GRIDS),
    *studying.FORM_STATES,
    running=[(Output("solve-corrosion", "loading"), True, False)],
    prevent_initial_call=True,
)
def _solve(
    _clicks: int, _more: list[int], origin: Json, log_id: str | None, slots: list[Json], *rows: Any
) -> None:
    """An open log follows the study, unless the part is another."""
    if not was_clicked():
        return
    values, before = studying.form_values(), origin["form"]
    log_id = log_id if values["preset"] == before["preset"] else None
    query = logbook.staying_open(log_id, origin) | studying.saved_as(origin["scenario"])
    if values["convergence"] and not before["convergence"]:
        query["tab"] = "grids"
    studying.submit(PAGE, origin["inventory_id"], lambda: _typed(origin, rows), slots, **query)
