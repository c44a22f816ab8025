"""Lays out the Work programme page, and answers its form."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, html, set_props

from tablier_dashboard import api
from tablier_dashboard.api import Json
from tablier_dashboard.components import answer, saving, studying
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.components.messages import needs_an_inventory, notice
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import Visit, note_address, unpacked
from tablier_dashboard.pages.kinds import USUAL_SPREAD
from tablier_dashboard.pages.programme import choices, editors, form, lists

PAGE = "/programme"
# The charts and the tables of each tab. The first two also have lists of their own.
_TABS = {
    "works": ((), ("years", "envelopes")),
    "left-out": ((), ()),
    "condition": (("by_area", "by_count", "nhs", "states"), ("condition",)),
    "rankings": (("condition", "avoided"), ("baselines",)),
    "assumptions": ((), ("assumptions",)),
}


def layout(visit: Visit) -> Any:
    if visit.inventory_id is None:
        return needs_an_inventory()
    shown = studying.opened(visit, PAGE, "programme", lambda: _example(visit))
    inventory_id, result = shown.inventory_id or visit.inventory_id, shown.result
    stock = stock_choices(inventory_id)
    used = result["inputs"] if result else shown.study
    origin: Json = shown.origin | {
        "inventory_id": inventory_id,
        "states": used.get("states") or stock["states"],
        "currency": used.get("currency"),
        "calendar_years": result["calendar_years"] if result else [],
        "treatments": [one["name"] for one in used.get("treatments") or [] if one.get("used", True)],
        "form": form.values_of(shown.study, used),
    }
    origin |= editors.rows_of(used, origin, stock)
    folds = editors.editors(origin, is_open=shown.refusal is not None)
    decided = choices.card(origin, result)
    parts = [shown.instead_of_an_answer(), decided, folds]
    if result is not None:
        view = api.get("runs", origin["run_id"], "view")
        details = (
            _tabs(view, origin, visit.query) if result["feasible"] else answer.tables(view, ["overruns"])
        )
        parts = [
            *saving.toolbar("programme", origin, visit.query),
            _greeting(visit),
            *answer.summary(view),
            decided,
            folds,
            *details,
        ]
    return studying.two_columns(
        shown,
        form.controls(origin, stock),
        [*parts, choices.dialog(origin, visit.query)],
        "programme",
        origin,
    )


def _example(visit: Visit) -> Json:
    scope = {"scope": unpacked(visit.query["scope"])} if "scope" in visit.query else {}
    return {"kind": "programme", "spread_years": USUAL_SPREAD} | scope


def _greeting(visit: Visit) -> Any:
    message = _(
        "This has the budget plan’s money, but not its limits. Expect a worse condition: a budget plan "
        "knows each year’s ratings before it spends, and a programme fixes its works now."
    )
    return notice(message) if "from_budget" in visit.query else None


def _typed(origin: Json, rows: tuple[Any, ...]) -> Json:
    """In a callback whose last states are the grids, then the form."""
    from_grids = editors.fields_of(dict(zip(editors.GRIDS, rows, strict=False)), origin)
    return form.study_of(studying.form_values(), origin, from_grids)


saving.listen("programme", PAGE, editors.GRIDS, _typed)


def _tabs(view: Json, origin: Json, query: dict[str, str]) -> list[Any]:
    titles = {
        "works": _("Works"),
        "left-out": _("Left out"),
        "condition": _("Condition"),
        "rankings": _("Against rankings"),
        "assumptions": _("Assumptions"),
    }
    tab = query["tab"] if query.get("tab") in titles else "works"
    return [
        studying.tab_list("programme-tab", titles, tab),
        html.Div(_details(view, origin, tab, query), id="programme-details", className="stack"),
    ]


def _details(view: Json, origin: Json, tab: str, query: dict[str, str]) -> list[Any]:
    charts, tables = _TABS[tab]
    own = {"works": lambda: lists.works(view, origin, query), "left-out": lambda: lists.left_out(origin)}
    return [*(own[tab]() if tab in own else [answer.charts(view, charts)]), *answer.tables(view, tables)]


@callback(
    Output("programme-details", "children"),
    Input("programme-tab", "value"),
    State("programme", "data"),
    prevent_initial_call=True,
)
def _change_tab(tab: str, origin: Json) -> list[Any]:
    note_address(studying.address_of(PAGE, origin, tab=tab))
    return _details(api.get("runs", origin["run_id"], "view"), origin, tab, {})


@callback(
    Input("solve-programme", "n_clicks"),
    Input({"apply": ALL}, "n_clicks"),
    Input("decision", "data"),
    State("programme", "data"),
    State("programme-view", "data"),
    studying.SLOTS,
    *(State(grid, "rowData") for grid in editors.GRIDS),
    *studying.FORM_STATES,
    running=[(Output("solve-programme", "loading"), True, False)],
    prevent_initial_call=True,
)
def _solve(
    _clicks: int, _more: list[int], decision: Json, origin: Json, view: Json, slots: list[Json], *rows: Any
) -> None:
    """A decision on one work takes the rest of the form with it, so that nothing typed is lost."""
    if not was_clicked():
        return

    def study() -> Json:
        typed = _typed(origin, rows)
        return choices.with_decision(typed, decision, origin) if ctx.triggered_id == "decision" else typed

    set_props("deciding", {"opened": False})
    studying.submit(
        PAGE, origin["inventory_id"], study, slots, **studying.saved_as(origin["scenario"]), **(view or {})
    )
