"""The dialog in which a rule is put together, part by part."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from tablier_dashboard import client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.cells import text_of
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.fields import component_names, scopes_on_offer, stock_choices
from tablier_dashboard.components.messages import alert
from tablier_dashboard.dash_types import ComponentId, Row
from tablier_dashboard.forms.controls import Box, MultiSelect, Select
from tablier_dashboard.forms.form import Control, Entries, Form, Study
from tablier_dashboard.forms.stock_controls import WHOLE, scope_text
from tablier_dashboard.i18n import _
from tablier_dashboard.origins import AssumptionsOrigin
from tablier_dashboard.pages.assumptions.prices import GRID
from tablier_dashboard.pages.assumptions.rules import NEW, distinct_rules, with_rule

_OLDEST = 500
_PAGE = (State(GRID, "rowData"), State("assumptions", "data"))


def dialog() -> Any:
    return dmc.Modal(id="rule-dialog", size="lg", closeButtonProps={"aria-label": _("Close")})


def _id_of(control: Control) -> ComponentId:
    return {"rule-part": control.name}


def _filter_text(rule: Study) -> str:
    return scope_text({name: rule[name] for name in ("search", "where") if rule.get(name)})


def _declare(origin: AssumptionsOrigin, rows: list[Row], filters: dict[str, str]) -> Form:
    facts = {
        one["name"]: one["phrase"]
        if one["is_told"]
        else _("{fact} (not in the inventory)", fact=one["phrase"])
        for one in origin["office"]["facts"]
    }
    names = {str(index): name for index, row in enumerate(rows) if (name := text_of(row, "name"))}
    parts = {name: label for name, label in component_names().items() if name in origin["components"]}
    return Form(
        MultiSelect("treatments", _("Keep these treatments"), names),
        html.P(_("off a bridge that meets every part filled in below:"), className="quiet"),
        MultiSelect("traits", _("It has any of these facts"), facts),
        Box("min_age", _("Years since it was built or rebuilt, at least")),
        MultiSelect("ratings", _("It has one of these ratings"), origin["states"]),
        MultiSelect(
            "components",
            _("For any of these components"),
            parts,
            look={"description": _("If empty: its overall rating.")},
        ),
        Select(
            "among",
            _("It is among"),
            {WHOLE: _("All bridges")} | filters,
            shows=_filter_text,
            unset=WHOLE,
            unlisted=lambda _held: _("The bridges that this rule names"),
            look={"description": _("For any other column, save a filter on the Bridges page.")},
        ),
        MultiSelect("unless", _("Unless it has any of these facts"), facts),
        id_of=_id_of,
        has_slots=False,
    )


def _read_rule(entries: Entries, old: Json) -> Json:
    if not entries["treatments"]:
        raise RefusedError(_("Choose at least one treatment."))
    parts = {name: entries[name] for name in ("traits", "unless", "min_age", "ratings", "components")}
    if parts["min_age"] is not None and not 0 <= parts["min_age"] <= _OLDEST:
        place = entries.form.controls["min_age"].label
        raise RefusedError(_("{place}: give a whole number from 0 to {most}.", place=place, most=_OLDEST))
    if parts["components"] and not parts["ratings"]:
        raise RefusedError(_("Choose the ratings of those components, or take the components out."))
    rule: Json = {name: part for name, part in parts.items() if part} | json.loads(entries["among"] or "{}")
    if not rule:
        raise RefusedError(_("Fill in at least one part. To keep a treatment off every bridge, untick Used."))
    return ({"name": old["name"]} if "name" in old else {}) | rule


@callback(Input({"rule-action": ALL, "key": ALL}, "n_clicks"), *_PAGE, prevent_initial_call=True)
def _edit_or_remove(_clicks: list[int | None], rows: list[Row], origin: AssumptionsOrigin) -> None:
    if not was_clicked():
        return
    key, rules = ctx.triggered_id["key"], distinct_rules(rows)
    if key not in (NEW, *rules):  # a second click, before the list was drawn again
        return
    rule, chosen = rules.get(key, ({}, []))
    if ctx.triggered_id["rule-action"] == "remove":
        set_props(GRID, {"rowData": with_rule(rows, rule, None, [])})
        return
    scopes = scopes_on_offer(origin["inventory_id"], stock_choices(origin["inventory_id"]))
    form = _declare(origin, rows, {_filter_text(scope): name for name, scope in scopes.items()})
    values = form.values(rule | {"treatments": list(map(str, chosen))})
    content = [
        *form.draw(values),
        html.Div(id="rule-problem"),
        dmc.Button(_("Put it in the list"), id="apply-rule"),
        html.P(_("It counts once you save the assumptions."), className="quiet"),
        dcc.Store(id="edited-rule", data={"rule": None if key == NEW else rule, "values": values}),
    ]
    title = _("Add a rule") if key == NEW else _("Edit the rule")
    set_props("rule-dialog", {"opened": True, "title": title, "children": dmc.Stack(content, gap="xs")})


@callback(
    Output("rule-problem", "children"),
    Input("apply-rule", "n_clicks"),
    State({"rule-part": ALL}, "value"),
    State("edited-rule", "data"),
    *_PAGE,
    prevent_initial_call=True,
)
def _apply(
    clicks: int | None, _values: list[Any], edited: Json, rows: list[Row], origin: AssumptionsOrigin
) -> Any:
    if not clicks:
        return no_update
    typed = {state["id"]["rule-part"]: state.get("value") for state in ctx.states_list[0]}
    entries = Entries(_declare(origin, rows, {}), typed, edited["values"])
    try:
        rule = _read_rule(entries, edited["rule"] or {})
        body: Any = {"rules": [rule]}
        refusal = client.preview_rules(origin["inventory_id"], body)[0]["refusal"]
    except RefusedError as error:
        refusal = str(error)
    if refusal:
        return alert(refusal)
    set_props(GRID, {"rowData": with_rule(rows, edited["rule"], rule, list(map(int, entries["treatments"])))})
    set_props("rule-dialog", {"opened": False})
    return None
