"""Callbacks by which one control of the Budget page changes another."""

from contextlib import suppress
from typing import Any, cast

from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    no_update,
)

from tablier_dashboard import client
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.dash_types import PatternId, Row
from tablier_dashboard.forms.form import Entries
from tablier_dashboard.forms.stock_controls import WHOLE
from tablier_dashboard.i18n import _, read_money, write_money
from tablier_dashboard.models import FleetStudy
from tablier_dashboard.origins import BudgetOrigin
from tablier_dashboard.pages.budget import grids
from tablier_dashboard.pages.budget.editors import EDITORS
from tablier_dashboard.pages.budget.form import PLACES, declare
from tablier_dashboard.pages.budget.limits import COLUMNS, limit_rows
from tablier_dashboard.pages.budget.money import NO_BUDGET
from tablier_dashboard.pages.budget.pinned_trace import PinnedPlan


def _state(name: str) -> State:
    return State(*PLACES[name])


# What must keep up with a slider runs in the browser: see assets/budget.js.
def _pair(function: str, slider: PatternId, box: PatternId, *, at_start: bool) -> None:
    clientside_callback(
        ClientsideFunction("budget", function),
        [Output(slider, "value"), Output(box, "value"), Output(slider, "max")],
        [Input(slider, "value"), Input(box, "value"), State(slider, "max")],
        prevent_initial_call=not at_start,
    )


_pair("pair", {"control": "slider", "name": MATCH}, {"control": "number", "name": MATCH}, at_start=False)
_pair("pairLimit", {"limit": "slider", "row": MATCH}, {"limit": "text", "row": MATCH}, at_start=True)
clientside_callback(
    ClientsideFunction("budget", "askWhatItBuys"),
    Output("budget_form", "value"),
    Output("objective", "value"),
    Output("keep_limits", "checked"),
    Input(*PLACES["yearly"]),
    Input("objective", "value"),
    Input("own-years", "hidden"),
    _state("budget_form"),
    State("latest", "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("budget", "dim"),
    Output("budget-controls", "data-form"),
    Output("limit-rows", "data-off"),
    Input("budget_form", "value"),
    Input("keep_limits", "checked"),
)
clientside_callback(
    ClientsideFunction("budget", "followAnswer"),
    Input("latest", "data"),
    Input("budget_form", "value"),
    _state("yearly"),
    State({"control": "slider", "name": "yearly"}, "value"),
    State({"control": "slider", "name": "yearly"}, "max"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("budget", "listYears"),
    Output("year_rows", "rowData"),
    Input(*PLACES["years"]),
    Input("start_year", "value"),
    Input("clear-years", "n_clicks"),
    Input("editor", "value"),
    _state("year_rows"),
    prevent_initial_call=True,
)
clientside_callback(
    f"chosen => {list(EDITORS)}.map(name => name !== chosen)",
    [Output(f"{name}-editor", "hidden") for name in EDITORS],
    Input("editor", "value"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("budget", "hideOwnYears"),
    Output("own-years", "hidden"),
    Input("year_rows", "rowData"),
    Input("year_rows", "cellValueChanged"),
    State("own-years", "hidden"),
)


@callback(
    Output("limit-rows", "children"),
    Input("add-limit", "n_clicks"),
    Input({"limit": "remove", "row": ALL}, "n_clicks"),
    *map(_state, COLUMNS),
    State("origin", "data"),
    prevent_initial_call=True,
)
def _add_or_remove_limit(
    _adds: int,
    _removes: list[int],
    chosen: list[list[str]],
    sides: list[str],
    texts: list[str],
    scopes: list[str],
    origin: BudgetOrigin,
) -> Any:
    if not was_clicked():
        return no_update
    if ctx.triggered_id == "add-limit":
        worst = origin["states"][-1:] if chosen else origin["poor_states"]
        level = cells.write_share(0.05)
        return limit_rows(origin, [*chosen, worst], [*sides, "max"], [*texts, level], [*scopes, WHOLE])
    gone = ctx.triggered_id["row"]
    del chosen[gone], sides[gone], texts[gone], scopes[gone]
    return limit_rows(origin, chosen, sides, texts, scopes)


@callback(
    Output("treatment_rows", "rowData"),
    Input("add-treatment", "n_clicks"),
    _state("treatment_rows"),
    prevent_initial_call=True,
)
def _add_treatment(_clicks: int, rows: list[Row]) -> list[Row]:
    return [*rows, {"used": True}]


@callback(
    Output("ageing_rows", "rowData"),
    Input("group_by", "value"),
    *map(_state, ("ageing_rows", "scope", "component")),
    State("origin", "data"),
    prevent_initial_call=True,
)
def _list_groups(column: str, rows: list[Row], scope: str, component: str, origin: BudgetOrigin) -> list[Row]:
    """The stock's rows stay as typed."""
    groups: list[Row] = []
    values = {"group_by": column, "scope": scope, "component": component}
    entries = Entries(declare(origin), values, origin["form"])
    if not entries.changed("group_by"):
        groups = origin["form"]["ageing_rows"]
    elif entries["group_by"]:
        probe = {"kind": "fleet", "inventory_id": origin["inventory_id"], "years": 1}
        probe |= {name: entries[name] for name in values}
        probe |= {
            field: origin["study"].get(field) for field in ("saved_matrix", "deterioration", "assumptions")
        }
        with suppress(RefusedError):  # the redraw meets the same refusal, and shows it
            groups = grids.ageing_rows(
                cast(FleetStudy, client.fill_study(probe | {"treatments": []})["study"])
            )
    return [row for row in rows if row["group"] is None] + [row for row in groups if row["group"] is not None]


@callback(
    Output({"control": "slider", "name": "yearly"}, "value", allow_duplicate=True),
    Output({"control": "slider", "name": "envelope"}, "value", allow_duplicate=True),
    Output("year_rows", "rowData", allow_duplicate=True),
    Output("pinned", "data", allow_duplicate=True),
    Input({"change": ALL}, "n_clicks"),
    *map(_state, ("budget_form", "year_rows")),
    State({"control": "slider", "name": "yearly"}, "value"),
    State({"control": "slider", "name": "envelope"}, "value"),
    State("latest", "data"),
    State("pinned", "data"),
    prevent_initial_call=True,
)
def _change_budget(
    _clicks: list[int],
    budget_form: str,
    rows: list[Row],
    yearly: float,
    envelope: float,
    latest: PinnedPlan | None,
    pinned: PinnedPlan | None,
) -> tuple[Any, Any, Any, Any]:
    """ "And with 20 % less?" The plan on show is pinned, to be seen against the new one."""
    if not was_clicked() or latest is None:
        return no_update, no_update, no_update, no_update
    factor = 1 + ctx.triggered_id["change"] / 100
    pin = no_update if pinned else latest
    if budget_form.startswith("envelope"):
        return no_update, float(f"{factor * envelope:.4g}"), no_update, pin
    if budget_form == NO_BUDGET:
        yearly = latest["yearly_spending"]
    amounts = [read_money(cells.text_of(row, "amount")) for row in rows]
    scaled = [
        row if amount is None else row | {"amount": write_money(round(factor * amount))}
        for row, amount in zip(rows, amounts, strict=True)
    ]
    return float(f"{factor * yearly:.4g}"), no_update, no_update if scaled == rows else scaled, pin


@callback(
    Output("pinned", "data"),
    Input("pin", "n_clicks"),
    State("pinned", "data"),
    State("latest", "data"),
    prevent_initial_call=True,
)
def _pin_or_unpin(_clicks: int, pinned: PinnedPlan | None, latest: PinnedPlan | None) -> PinnedPlan | None:
    return None if pinned else latest


@callback(Output("pin", "children"), Input("pinned", "data"), prevent_initial_call=True)
def _name_pin_button(pinned: PinnedPlan | None) -> str:
    return _("Unpin") if pinned else _("Pin")
