"""The Budget page's limits: one row for each, which the user can add and remove."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.aria import aria
from tablier_dashboard.dash_types import ComponentId, PatternId
from tablier_dashboard.forms.controls import Switch
from tablier_dashboard.forms.form import Control, Entries, Layout, Slot
from tablier_dashboard.forms.layouts import within
from tablier_dashboard.forms.plan_controls import HOLD_TODAY, hold_today, limits_of
from tablier_dashboard.forms.stock_controls import WHOLE, scope_text
from tablier_dashboard.i18n import _, read_number
from tablier_dashboard.models import FleetStudy
from tablier_dashboard.origins import BudgetOrigin

COLUMNS = ("limit_states", "limit_side", "limit_text", "limit_scope")


@dataclass(frozen=True)
class _Column(Control):
    """The same control of every row. It holds a list, which `limit_rows` draws."""

    has_slot = False

    @property
    def own_id(self) -> PatternId:
        return {"limit": self.name.removeprefix("limit_"), "row": ALL}

    def component(self, _component_id: ComponentId, held: list[Any]) -> list[Any]:
        return held


@dataclass(frozen=True)
class _Toggle(Switch):
    def component(self, component_id: ComponentId, held: bool) -> Any:
        return dmc.Switch(id=component_id, label=self.label, checked=held)


def controls(origin: BudgetOrigin) -> Layout:
    def writes(entries: Entries) -> Json:
        limits: list[object] = []
        for number, (states, side, text, scope) in enumerate(
            zip(*(entries[one] for one in COLUMNS), strict=True), 1
        ):
            place = _("Limit {number}", number=number)
            if not states:
                raise RefusedError(_("{place}: choose at least one rating.", place=place), "limits")
            among = {} if scope == WHOLE else {"scope": json.loads(scope)}
            limits.append({"states": states, side: cells.read_bound((text or "").strip(), place)} | among)
        return {"limits": [*limits, *[HOLD_TODAY] * entries["hold_today"]]}

    def column(index: int) -> _Column:
        return _Column(
            COLUMNS[index],
            field="limits",
            shows=lambda filled: [row[index] for row in _rows(filled)],
            writes=writes,
        )

    def rows(columns: list[Any]) -> Any:
        return html.Div(limit_rows(origin, *columns), id="limit-rows", className="stack tight")

    add = dmc.Button(_("Add a limit"), id="add-limit", variant="subtle", size="compact-sm")
    return within(
        html.Div,
        within(dmc.Group, _Toggle("keep_limits", _("Keep limits")), add, justify="space-between"),
        hold_today(_("Hold today’s condition"), writes),
        within(rows, *map(column, range(len(COLUMNS)))),
        html.Span(_("You can type “from 3 % to 1 % in 20 years”."), className="quiet"),
        _closing_condition(origin),
        Slot("limits"),
        className="stack tight",
    )


def _rows(filled: FleetStudy) -> list[tuple[list[str], str, str, str]]:
    return [
        (one["states"], side, cells.write_bound(bound), scope_text(one.get("scope")))
        for one in limits_of(filled)
        for side, bound in (("max", one.get("max")), ("min", one.get("min")))
        if bound is not None
    ]


def _closing_condition(origin: BudgetOrigin) -> Switch:
    condition = origin["study"].get("closing_condition") or "no-worse"
    return Switch(
        "closing_condition",
        _("End no worse than today") if condition == "no-worse" else _("Keep the study’s closing condition"),
        writes=lambda entries: {"closing_condition": condition if entries["closing_condition"] else None},
    )


def scope_options(filled: FleetStudy, scopes: Iterable[Json]) -> dict[str, str]:
    """Name the bridges that a limit may be on: all, these, and those of the study's own limits."""
    own = [dict(scope) for limit in limits_of(filled) if (scope := limit.get("scope"))]
    named = {scope_text(scope): scope.get("name") or _("Own filter") for scope in (*scopes, *own)}
    return {WHOLE: _("Among all bridges")} | {
        text: _("Among: {name}", name=name) for text, name in named.items()
    }


def limit_rows(origin: BudgetOrigin, *columns: list[Any]) -> list[Any]:
    """Draw a row for each limit, from the values of `COLUMNS`."""
    scopes = [{"value": value, "label": label} for value, label in origin["limit_scopes"].items()]

    def row(index: int, covered: list[str], side: str, text: str, scope: str) -> Any:
        name = _("Limit {number}", number=index + 1)
        level = read_number(text) or 0
        return html.Div(
            [
                dmc.MultiSelect(
                    id={"limit": "states", "row": index},
                    data=origin["states"],
                    value=covered,
                    size="xs",
                    **aria(label=_("{name}, ratings", name=name)),
                ),
                dmc.ActionIcon(
                    "×",
                    id={"limit": "remove", "row": index},
                    variant="subtle",
                    **aria(label=_("{name}, remove", name=name)),
                ),
                dmc.Select(
                    id={"limit": "side", "row": index},
                    data=[{"value": "max", "label": _("at most")}, {"value": "min", "label": _("at least")}],
                    value=side,
                    allowDeselect=False,
                    size="xs",
                    **aria(label=_("{name}, side", name=name)),
                ),
                dmc.TextInput(
                    id={"limit": "text", "row": index},
                    value=text,
                    size="xs",
                    debounce=True,
                    **aria(label=name),
                ),
                dmc.Select(
                    id={"limit": "scope", "row": index},
                    data=scopes,
                    value=scope,
                    allowDeselect=False,
                    size="xs",
                    className="among",
                    style={"display": "none"} if len(scopes) == 1 else None,
                    **aria(label=_("{name}, bridges", name=name)),
                ),
                dmc.Slider(
                    id={"limit": "slider", "row": index},
                    value=level,
                    min=0,
                    max=30 if level <= 20 else 100,
                    step=0.1,
                    thumbLabel=name,
                    updatemode="drag",
                ),
            ],
            className="limit",
        )

    return [row(index, *values) for index, values in enumerate(zip(*columns, strict=True))]
