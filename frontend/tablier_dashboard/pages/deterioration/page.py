"""Lays out the Deterioration page, and answers its form."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, html

from tablier_dashboard import api
from tablier_dashboard.api import Json
from tablier_dashboard.components import answer, studying
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.components.messages import needs_an_inventory
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import Visit, address, note_address
from tablier_dashboard.pages.deterioration import adjusting, form, saving

_PAGE = "/deterioration"
# The charts and the tables of each tab.
_TABS = {
    "matrix": (("matrix", "with_repairs", "stays", "poor"), ("states", "ranges")),
    "data": (("by_age", "staying", "shares_by_age"), ("pairs",)),
    "groups": (("groups", "group_curves"), ("groups", "group_matrices")),
    "tests": (("predicted", "predicted_course"), ("back_test", "ages")),
    "assumptions": ((), ("assumptions",)),
}


def layout(visit: Visit) -> Any:
    if visit.inventory_id is None and not visit.query.keys() & {"run", "study", "scenario"}:
        return needs_an_inventory()
    shown = studying.opened(visit, _PAGE, "deterioration", lambda: {"kind": "deterioration"})
    stock, result = stock_choices(shown.inventory_id), shown.result
    states = (result or shown.study).get("states") or stock["states"]
    origin = {
        "study": shown.study,
        "inventory_id": shown.inventory_id,
        "run_id": shown.run and shown.run["id"],
        "states": states,
        "form": form.values_of(shown.study, result),
        "rows": adjusting.rows_of(states, result),
        "forbidden": (result["inputs"] if result else shown.study).get("forbidden", []),
    }
    editors = adjusting.editors(origin, result, is_open=shown.refusal is not None)
    parts = (
        [shown.instead_of_an_answer(), *editors] if result is None else _answer(visit, origin, stock, editors)
    )
    controls = [*form.controls(origin["form"], stock, result), *saving.saved_list(origin, stock["matrices"])]
    return studying.two_columns(shown, controls, parts, "learning", origin)


def _answer(visit: Visit, origin: Json, stock: Json, editors: list[Any]) -> list[Any]:
    view = api.get("runs", origin["run_id"], "view")
    titles = {
        "matrix": _("Matrix"),
        "data": _("Against the ratings"),
        "groups": _("Groups"),
        "tests": _("Back-test"),
        "assumptions": _("Assumptions"),
    }
    filled = {
        key: title
        for key, title in titles.items()
        if view["figures"].keys() & _TABS[key][0] or view["tables"].keys() & _TABS[key][1]
    }
    tab = visit.query["tab"] if visit.query.get("tab") in filled else "matrix"
    return [
        *saving.toolbar(origin, stock["matrices"], visit.query.get("name")),
        *answer.summary(view),
        *editors,
        studying.tab_list("learning-tab", filled, tab),
        html.Div(_details(view, tab), id="learning-details", className="stack"),
    ]


def _details(view: Json, tab: str) -> list[Any]:
    charts, tables = _TABS[tab]
    return [answer.charts(view, charts), *answer.tables(view, tables)]


@callback(
    Output("learning-details", "children"),
    Input("learning-tab", "value"),
    State("learning", "data"),
    prevent_initial_call=True,
)
def _change_tab(tab: str, origin: Json) -> list[Any]:
    note_address(address(_PAGE, inventory=origin["inventory_id"], run=origin["run_id"], tab=tab))
    return _details(api.get("runs", origin["run_id"], "view"), tab)


@callback(
    Input("learn", "n_clicks"),
    Input({"adjust": ALL}, "n_clicks"),
    State("learning", "data"),
    State("adjusted_rows", "rowData"),
    studying.SLOTS,
    *studying.FORM_STATES,
    running=[(Output("learn", "loading"), True, False)],
    prevent_initial_call=True,
)
def _learn(
    _clicks: int, _more: list[int], origin: Json, rows: list[Json], slots: list[Json], *_form: Any
) -> None:
    if not was_clicked():
        return
    values = studying.form_values()

    def study() -> Json:
        entries = dict.fromkeys(("deterioration", "years_in_state"))
        if ctx.triggered_id != {"adjust": "undo"}:
            entries = adjusting.entries_of(rows, origin)
        fields = form.study_of(values, origin) | entries | adjusting.forbidden_of(values, origin)
        if origin["run_id"] is None and any(entries.values()):
            fields.setdefault("method", "entered")  # there was too little data to learn from
        return fields

    is_regrouped = values["group_by"] != origin["form"]["group_by"]
    studying.submit(_PAGE, origin["inventory_id"], study, slots, tab="groups" if is_regrouped else None)
