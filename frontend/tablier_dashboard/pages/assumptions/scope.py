"""The controls of the bridges that an office pays for: a usual filter or some owners, in some places."""

import json
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.dash_types import ComponentId
from tablier_dashboard.forms.controls import MultiSelect, Radios
from tablier_dashboard.forms.form import Entries, Slot
from tablier_dashboard.forms.layouts import only_if, side_by_side
from tablier_dashboard.forms.stock_controls import WHOLE, scope_text
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import Area, AssumptionsForm

BY_OWNER = "owners"


@dataclass(frozen=True)
class _Checkboxes(MultiSelect):
    has_slot = False

    def component(self, component_id: ComponentId, held: list[str]) -> Any:
        boxes = [dmc.Checkbox(size="sm", **option) for option in self.offered(held)]
        return dmc.CheckboxGroup(
            html.Div(boxes, className="fields"), id=component_id, value=held, label=self.label
        )


def controls(office: AssumptionsForm) -> list[object]:
    def writes(entries: Entries) -> Json:
        scope: Json = {}
        if entries["scope"] == BY_OWNER:
            paid = [one for one in office["owners"] if one["label"] in entries["owners"]]
            scope = {"where": {office["owner_column"]: [code for one in paid for code in one["values"]]}}
        elif entries["scope"]:
            scope = json.loads(entries["scope"])
        if narrowed := {column: entries[name] for name, column in areas.items() if entries[name]}:
            scope = {"search": scope.get("search", ""), "where": scope.get("where", {}) | narrowed}
        return {"scope": {name: part for name, part in scope.items() if part} or None}

    def area_choice(name: str, area: Area) -> MultiSelect:
        return MultiSelect(
            name,
            _("{place}: only these", place=area["label"]),
            {value: f"{value} ({write_number(count)})" for value, count in area["bridges"].items()},
            field="scope",
            shows=lambda _in_force: places.get(area["column"]),
            writes=writes,
            look={"searchable": True, "placeholder": "" if places.get(area["column"]) else _("All")},
        )

    areas = {f"area{index}": area["column"] for index, area in enumerate(office["areas"])}
    rest, places = _split_by_place(office)
    chosen, ticked = _chosen(office, rest)
    options = {WHOLE: _("All")} | {scope_text(one["filter"]): one["name"] for one in office["scopes"]}
    if office["owners"]:
        options[BY_OWNER] = _("Those of the owners ticked below")
    owners = {one["label"]: f"{one['label']} ({write_number(one['bridges'])})" for one in office["owners"]}
    return [
        Radios(
            "scope",
            _("Bridges"),
            options,
            shows=lambda _in_force: chosen,
            writes=writes,
            unset=WHOLE,
            unlisted=lambda held: json.loads(held).get("name") or office["scope_in_words"] or "",
        ),
        only_if(
            owners,
            _Checkboxes(
                "owners", _("Owners"), owners, field="scope", shows=lambda _in_force: ticked, writes=writes
            ),
        ),
        side_by_side(*map(area_choice, areas, office["areas"])),
        Slot("scope"),
    ]


def _split_by_place(office: AssumptionsForm) -> tuple[Json | None, Json]:
    """Part the office's scope from its counties and districts. A saved filter stays whole."""
    scope = office["own"].get("scope") or {}
    where, columns = scope.get("where", {}), [area["column"] for area in office["areas"]]
    places = {
        name: one for name, one in where.items() if name in columns and isinstance(one, list) and all(one)
    }
    if not places or scope.get("name"):
        return scope or None, {}
    rest = {
        "search": scope.get("search"),
        "where": {name: where[name] for name in where if name not in places},
    }
    return {name: part for name, part in rest.items() if part} or None, places


def _chosen(office: AssumptionsForm, scope: Json | None) -> tuple[str, list[str]]:
    """Give the option that stands for this scope, and the owners that it names."""
    column = office["owner_column"]
    if scope and not scope.get("search"):
        for usual in reversed(office["scopes"]):
            if usual["filter"].get("where") == scope.get("where"):
                return scope_text(usual["filter"]), []
        if list(scope.get("where", {})) == [column]:
            codes = set(scope["where"][column])
            return BY_OWNER, [one["label"] for one in office["owners"] if codes.intersection(one["values"])]
    return scope_text(scope), []
