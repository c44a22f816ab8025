"""The two parts of an office's assumptions that rest on elements: unit costs, and rules on treatments."""

from collections.abc import Callable
from typing import Any, cast

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from tablier_dashboard import api, client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.messages import alert
from tablier_dashboard.i18n import _, read_money, read_number, write_number
from tablier_dashboard.models import AssumptionSet, ElementsView
from tablier_dashboard.navigation import address, go

_STATES = ("cs3", "cs4")
_PLACE = State("elements-place", "data")


def unit_costs_card(view: ElementsView, saved: AssumptionSet) -> Any:
    own = cast(Json, saved.get("element_costs") or {})
    titles = [_("In state 3"), _("In state 4")]
    rows = [
        [
            cost["label"],
            cost["unit"],
            *(
                dmc.TextInput(
                    id={"element-cost": cost["key"], "state": state},
                    value=write_number(own[cost["key"]][state]) if cost["key"] in own else "",
                    placeholder=write_number(usual),
                    readOnly=not api.may_plan(),
                    size="xs",
                    w=170,
                    **aria(label=f"{cost['label']}, {title}"),
                )
                for state, title, usual in zip(_STATES, titles, cost["usual"], strict=True)
            ),
        ]
        for cost in view["unit_costs"]
    ]
    usual = {cost["key"]: cost["usual"] for cost in view["unit_costs"]}
    return html.Section(
        [
            html.H2(_("Unit costs") + (f" ({view['prices_in']})" if view["prices_in"] else "")),
            html.P(_("The price of treating one unit. A faint figure is illustrative."), className="quiet"),
            data_table("unit-costs", [_("Elements"), _("Unit"), *titles], rows),
            html.Div(id="unit-costs-problem"),
            html.Div(dmc.Button(_("Save the unit costs"), id="save-unit-costs"), className="planning"),
            dcc.Store(id="unit-costs-shown", data={"own": own, "usual": usual}),
        ],
        className="card stack tight",
    )


def rules_card(view: ElementsView) -> Any:
    treatments = view["stated"]["treatments"]
    rows = [
        [
            treatment["name"],
            view["columns"][column],
            *("–" if ends.get(end) is None else write_number(ends[end]) for end in ("min", "max")),
            dmc.Button(
                _("Remove"),
                id={"remove-rule": place, "column": column},
                className="planning",
                variant="subtle",
                size="compact-sm",
            ),
        ]
        for place, treatment in enumerate(treatments)
        for column, ends in (treatment.get("scope") or {}).get("where", {}).items()
        if column in view["columns"] and isinstance(ends, dict)
    ]
    names = [{"value": str(place), "label": one["name"]} for place, one in enumerate(treatments)]
    columns = [{"value": name, "label": label} for name, label in view["columns"].items()]
    controls = [
        dmc.Select(id={"rule": "treatment"}, label=_("Treatment"), data=names),
        dmc.Select(id={"rule": "column"}, label=_("Only where"), data=columns, searchable=True, w=340),
        dmc.TextInput(id={"rule": "min"}, label=_("At least"), value="", w=110),
        dmc.TextInput(id={"rule": "max"}, label=_("At most"), value="", w=110),
        dmc.Button(_("Add the rule"), id="add-rule"),
    ]
    titles = [_("Treatment"), _("Only where"), _("At least"), _("At most"), _("Actions")]
    return html.Section(
        [
            html.H2(_("Rules on treatments")),
            html.P(
                _(
                    "Plans offer a treatment only to the bridges that meet its rules today. A bridge with no "
                    "such element meets none."
                ),
                className="quiet",
            ),
            data_table("element-rules", titles, rows) if rows else None,
            dmc.Group(controls, gap="xs", align="flex-end", className="planning"),
            html.Div(id="rules-problem"),
            dcc.Store(id="rules-shown", data={"stated": view["stated"], "recommended": view["recommended"]}),
        ],
        className="card stack tight",
    )


def _save(place: Json, changes: Json, choice: Json | None = None) -> Any:
    """`choice` settles a clash of unit costs. Saving a rule keeps those that are typed and not saved."""
    are_costs, inventory_id = "element_costs" in changes, place["inventory"]
    latest = client.get_assumptions(inventory_id)["version"]
    body: Any = {"version": place["version"], "assumptions": changes}
    sides = {"prefer": choice["costs-prefer"], "over": choice["over"]} if choice else {}
    try:
        saved = client.change_assumptions(inventory_id, body, **sides)
    except RefusedError as error:
        reason = " ".join(problem["message"] for problem in error.problems) or str(error)
        is_clash = any(problem["code"] == "conflict" and problem["field"] for problem in error.problems)
        choices = _choices(latest) if are_costs and is_clash else None
        return alert([html.P(_("Not saved. {reason}", reason=reason)), choices])
    target = address("/elements", inventory=inventory_id, saved=saved["version"], **place["query"])
    go(target, replace=True, keep_typed=not are_costs)
    return None


def _choices(latest: int) -> Any:
    labels = {"mine": _("Save, with my values"), "theirs": _("Save, with their values")}
    buttons = [
        dmc.Button(label, id={"costs-prefer": side, "over": latest}, size="xs", variant="default")
        for side, label in labels.items()
    ]
    return dmc.Group(buttons, gap="xs", mt=6)


def _amounts(boxes: list[Json], read: Callable[[str], float | None]) -> list[float | None] | None:
    """Read boxes that may be empty. None if one holds no amount, which is then said beside it."""
    texts = [(box.get("value") or "").strip() for box in boxes]
    values = [read(text) if text else None for text in texts]
    faults = [bool(text) and (value is None or value < 0) for text, value in zip(texts, values, strict=True)]
    for box, is_faulty in zip(boxes, faults, strict=True):
        set_props(box["id"], {"error": _("Give a number of 0 or more.") if is_faulty else None})
    return None if any(faults) else values


@callback(
    Output("unit-costs-problem", "children"),
    Input("save-unit-costs", "n_clicks"),
    Input({"costs-prefer": ALL, "over": ALL}, "n_clicks"),
    State({"element-cost": ALL, "state": ALL}, "value"),
    State("unit-costs-shown", "data"),
    _PLACE,
    prevent_initial_call=True,
)
def _save_unit_costs(
    _clicks: int | None, _sides: list[int | None], _texts: list[str], shown: Json, place: Json
) -> Any:
    boxes = ctx.states_list[0]
    if not was_clicked() or (amounts := _amounts(boxes, read_money)) is None:
        return no_update
    costs = {key: cost for key, cost in shown["own"].items() if key not in shown["usual"]}
    for box, amount in zip(boxes, amounts, strict=True):
        if amount is not None:
            key = box["id"]["element-cost"]
            costs.setdefault(key, dict(zip(_STATES, shown["usual"][key], strict=True)))[
                box["id"]["state"]
            ] = amount
    choice = ctx.triggered_id if isinstance(ctx.triggered_id, dict) else None
    return _save(place, {"element_costs": costs or None}, choice)


@callback(
    Output("rules-problem", "children"),
    Input("add-rule", "n_clicks"),
    Input({"remove-rule": ALL, "column": ALL}, "n_clicks"),
    State({"rule": ALL}, "value"),
    State("rules-shown", "data"),
    _PLACE,
    prevent_initial_call=True,
)
def _change_rules(
    _add: int | None, _remove: list[int | None], values: list[Any], shown: Json, place: Json
) -> Any:
    if not was_clicked():
        return no_update
    stated = shown["stated"]
    if ctx.triggered_id != "add-rule":
        _set_rule(stated["treatments"][ctx.triggered_id["remove-rule"]], ctx.triggered_id["column"], {})
        # With the last rule gone, the treatments follow the recommended ones again.
        return _save(place, dict.fromkeys(stated) if stated == shown["recommended"] else stated)
    treatment, column, *_ends = values
    if (amounts := _amounts(ctx.states_list[0][2:], read_number)) is None:
        return None
    ends = {end: amount for end, amount in zip(("min", "max"), amounts, strict=True) if amount is not None}
    if not (treatment and column and ends):
        return alert(_("Choose a treatment and a figure, and give at least one bound."))
    _set_rule(stated["treatments"][int(treatment)], column, ends)
    return _save(place, stated)


def _set_rule(treatment: Json, column: str, ends: Json) -> None:
    """With no ends, the rule goes. The rest of the treatment's scope stays, but for its outdated name."""
    scope = treatment.pop("scope", None) or {}
    where = {name: one for name, one in (scope.get("where", {}) | {column: ends}).items() if one != {}}
    if kept := {name: part for name, part in (("search", scope.get("search")), ("where", where)) if part}:
        treatment["scope"] = kept
