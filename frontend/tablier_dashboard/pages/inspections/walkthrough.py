"""The walk-through: one click says what was done and what was found."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.logbook import DraftLog, Logbook
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import InspectionAdvice, Offered
from tablier_dashboard.origins import InspectionOrigin

_NONE = "none"


def _controls(origin: InspectionOrigin, _log: DraftLog, advice: InspectionAdvice) -> list[Any]:
    idle = {"inspect": _("No inspection at this step"), "treat": _("No work")}

    def row(index: int, option: Offered) -> list[Any]:
        is_advised = option["option"] == advice["advised"]
        look = {"size": "compact-sm", "variant": "filled" if is_advised else "default"}
        buttons = [
            WALK.button(
                [result, html.Small(f"\u00a0({_chance(chance)})")],
                f"{index} {_ranked(option).index(result)}",
                **look,
            )
            for result, chance in option["results"].items()
        ] or [WALK.button(_("Record it"), str(index), **look)]
        name = idle.get(advice["step_kind"] or "", _NONE) if option["option"] == _NONE else option["option"]
        return [
            html.Strong(_("{name} (advised)", name=name)) if is_advised else name,
            dmc.Group(buttons, gap=4),
        ]

    if not advice["options"]:
        return []
    asked = _("What was found, with its chance") if advice["step_kind"] != "treat" else _("Actions")
    rows = [row(index, option) for index, option in enumerate(advice["options"])]
    ends = WALK.button(_("Nothing more this year"), "end", variant="default", size="compact-sm")
    return [
        data_table("walk", (_("What was done"), asked), rows),
        None if origin["is_file"] else html.Div(ends),
    ]


def _ranked(option: Offered) -> list[str]:
    """Not in the object's own order: a browser reorders keys that look like numbers, as ratings do."""
    return sorted(option["results"])


def _chance(chance: float) -> str:
    return _("{amount}\u00a0%", amount="< 1" if 0 < chance < 0.005 else write_number(round(100 * chance)))


def _recorded(
    origin: InspectionOrigin, log: DraftLog, advice: InspectionAdvice, action: str, _values: object
) -> Json:
    if action == "end":
        entries = [{"option": _NONE}] * (origin["steps"] - (advice["step"] or 1) + 1)
    else:
        index, *rank = map(int, action.split())
        option = advice["options"][index]
        entries = [{"option": option["option"]} | ({"result": _ranked(option)[rank[0]]} if rank else {})]
    return {"question": log["question"] | {"history": log["question"]["history"] + entries}}


WALK: Logbook[InspectionOrigin, InspectionAdvice] = Logbook("inspection", _controls, _recorded)
WALK.listen()
