"""The controls of the bridges that an office pays for: a usual filter, or some owners."""

import json
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.dash_types import ComponentId
from tablier_dashboard.forms.controls import MultiSelect, Radios
from tablier_dashboard.forms.form import Entries, Slot
from tablier_dashboard.forms.layouts import only_if
from tablier_dashboard.forms.stock_controls import WHOLE, scope_text
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import AssumptionsForm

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
        if entries["scope"] != BY_OWNER:
            return {"scope": entries["scope"] and json.loads(entries["scope"])}
        paid = [one for one in office["owners"] if one["label"] in entries["owners"]]
        return {
            "scope": {"where": {office["owner_column"]: [code for one in paid for code in one["values"]]}}
        }

    chosen, ticked = _chosen(office)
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
        Slot("scope"),
    ]


def _chosen(office: AssumptionsForm) -> tuple[str, list[str]]:
    """Give the option that stands for the office's scope, and the owners that it names."""
    scope, column = office["own"].get("scope"), office["owner_column"]
    if scope and not scope.get("search"):
        for usual in reversed(office["scopes"]):
            if usual["filter"].get("where") == scope.get("where"):
                return scope_text(usual["filter"]), []
        if list(scope.get("where", {})) == [column]:
            codes = set(scope["where"][column])
            return BY_OWNER, [one["label"] for one in office["owners"] if codes.intersection(one["values"])]
    return scope_text(scope), []
