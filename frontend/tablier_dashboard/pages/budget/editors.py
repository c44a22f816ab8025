"""The Budget page's grids. They open above the charts, where they have room."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components.fields import problem_slot
from tablier_dashboard.components.grid import column, grid, state_column
from tablier_dashboard.i18n import _
from tablier_dashboard.pages.budget.controls import currency_symbol

EDITORS = ("treatments", "ageing", "years")


def editors(origin: Json) -> list[Any]:
    return [
        html.Section(content, id=f"{name}-editor", className="card stack tight", hidden=True)
        for name, content in zip(EDITORS, (_treatments(origin), _ageing(origin), _years(origin)), strict=True)
    ]


def _heading(title: str, hint: str, button: Any = None) -> list[Any]:
    paste = _("Type in a cell, or paste from a spreadsheet.")
    return [
        dmc.Group([html.H2(title), button], justify="space-between"),
        html.P(f"{hint} {paste}", className="quiet"),
    ]


def _priced(title: str, origin: Json) -> str:
    return f"{title} ({symbol})" if (symbol := currency_symbol(origin)) else title


def _treatments(origin: Json) -> list[Any]:
    columns = [
        column("used", _("Used"), 70, cellDataType="boolean"),
        column("name", _("Name"), 130),
        column("cost", _priced(_("Per bridge"), origin), 105, type="rightAligned"),
        column("cost_per_m2", _priced(_("Per m²"), origin), 90, type="rightAligned"),
        *(column(state_column(index), f"{state} →", 58) for index, state in enumerate(origin["states"])),
    ]
    hint = _("Under each rating, give the rating after the work, or its chances, as in “1: 70 %; 2: 30 %”.")
    if origin["study"].get("strategies"):
        hint += " " + _("The study’s strategy matrices apply too; they are listed under Assumptions.")
    more = dmc.Button(_("Add a row"), id="add-treatment", variant="subtle", size="compact-sm")
    return [
        *_heading(_("Treatments and costs"), hint, more),
        grid("treatment_rows", columns, origin["form"]["treatment_rows"]),
        problem_slot("treatments"),
    ]


def _ageing(origin: Json) -> list[Any]:
    columns = [
        column("label", _("Group"), 140, editable=False),
        column("state", _("From"), 70, editable=False),
        *(
            column(state_column(index), f"→ {state}", 58, type="rightAligned")
            for index, state in enumerate(origin["states"])
        ),
        column("penalty", _("Penalty"), 90, type="rightAligned")
        | {"editable": {"function": "params.data.group == null"}},
    ]
    hint = _(
        "The chance, in per cent, of each rating after one year without work. A group’s empty row follows "
        "the whole stock. The penalty says how much each rating weighs in the best condition."
    )
    return [
        *_heading(_("Ageing"), hint),
        grid("ageing_rows", columns, origin["form"]["ageing_rows"]),
        problem_slot("deterioration"),
        problem_slot("penalties"),
    ]


def _years(origin: Json) -> list[Any]:
    columns = [
        column("year", _("Year"), 80, editable=False, maxWidth=120),
        column("amount", _priced(_("Budget"), origin), 160, type="rightAligned", maxWidth=240),
    ]
    clear = dmc.Button(_("Clear"), id="clear-years", variant="subtle", size="compact-sm")
    return [
        *_heading(
            _("Budget by year"), _("Give amounts in full. A year left empty follows the slider."), clear
        ),
        html.P(
            _("The budget is now one envelope, so these amounts do not apply."),
            className="message for-envelopes",
        ),
        grid("year_rows", columns, origin["form"]["year_rows"]),
    ]
