"""The Budget page's grids. They open above the charts, where they have room."""

from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.components import treatments
from tablier_dashboard.components.grid import column, hint, matrix_columns
from tablier_dashboard.forms.controls import Grid
from tablier_dashboard.forms.form import Entries, Layout, Slot
from tablier_dashboard.forms.layouts import within
from tablier_dashboard.i18n import _
from tablier_dashboard.models import FleetChanges
from tablier_dashboard.origins import BudgetOrigin
from tablier_dashboard.pages.budget import grids, money

EDITORS = ("treatments", "ageing", "years")


def chooser() -> Any:
    """Draw the chips that open an editor."""
    titles = (_("Treatments and costs"), _("Ageing"), _("Budget by year"))
    chips = [
        dmc.Chip(title, value=name, size="sm", variant="outline")
        for name, title in zip(EDITORS, titles, strict=True)
    ]
    return dmc.Group(dmc.ChipGroup(chips, id="editor", deselectable=True), gap=6)


def editors(origin: BudgetOrigin) -> list[Layout]:
    return [
        within(html.Section, *parts, id=f"{name}-editor", className="card stack tight", hidden=True)
        for name, parts in zip(EDITORS, (_treatments(origin), _ageing(origin), _years(origin)), strict=True)
    ]


def ageing_of(origin: BudgetOrigin, entries: Entries) -> FleetChanges:
    """Read the grouping, and the matrices and weights that were changed."""
    before, rows = entries.before, entries["ageing_rows"]
    matrices, old = (grids.read_matrices(each, origin["states"]) for each in (rows, before["ageing_rows"]))
    fields: FleetChanges = {"group_by": entries["group_by"]}
    if matrices[None] != old[None]:
        fields["deterioration"] = matrices[None]
    if (penalties := grids.read_penalties(rows)) != grids.read_penalties(before["ageing_rows"]):
        if (costs := origin["condition_costs"]) is None:
            fields["penalties"] = penalties
        else:
            fields["condition_costs"] = {**costs, "owner_per_m2": penalties}

    given = [] if entries.changed("group_by") else origin["study"].get("groups") or []
    groups = {group["name"].strip(): group for group in given}
    for name, matrix in matrices.items():
        # A saved matrix no longer fills in the groups once the study has its own for the stock.
        is_own = "deterioration" in fields and matrix is not None
        if name is not None and (is_own or matrix != (old.get(name) if given else None)):
            groups[name] = groups.get(name, {"name": name}) | {"deterioration": matrix}
    return {**fields, "groups": list(groups.values()) or None}


def _heading(title: str, advice: str, button: Any = None) -> list[Any]:
    return [dmc.Group([html.H2(title), button], justify="space-between"), hint(advice)]


def _treatments(origin: BudgetOrigin) -> list[Any]:
    advice = treatments.hint()
    if origin["study"].get("strategies"):
        advice += " " + _("The study’s strategy matrices apply too; they are listed under Assumptions.")
    more = dmc.Button(_("Add a row"), id="add-treatment", variant="subtle", size="compact-sm")
    return [
        *_heading(_("Treatments and costs"), advice, more),
        Grid(
            "treatment_rows",
            field="treatments",
            columns=treatments.columns(origin),
            shows=lambda filled: treatments.treatment_rows(filled.get("treatments", []), origin),
            parser=lambda rows: treatments.read_treatments(rows, origin),
        ),
        Slot("treatments"),
    ]


def _ageing(origin: BudgetOrigin) -> list[Any]:
    columns = [
        column("label", _("Group"), 140, editable=False),
        column("state", _("From"), 70, editable=False),
        *matrix_columns(origin["states"]),
        column("penalty", _("Weight"), 90, type="rightAligned")
        | {"editable": {"function": "params.data.group == null"}},
    ]
    advice = _(
        "The chance, in per cent, of each rating after one year without work. A group’s empty row follows "
        "the whole stock. The weight says how much a year at each rating counts against a plan."
    )
    return [
        *_heading(_("Ageing"), advice),
        Grid(
            "ageing_rows",
            field="deterioration",
            columns=columns,
            shows=grids.ageing_rows,
            writes=partial(ageing_of, origin),
            grows=False,
        ),
        Slot("deterioration"),
        Slot("penalties"),
    ]


def _years(origin: BudgetOrigin) -> list[Any]:
    clear = dmc.Button(_("Clear"), id="clear-years", variant="subtle", size="compact-sm")
    return [
        *_heading(_("Budget by year"), _("A year left empty follows the slider."), clear),
        html.P(
            _("The budget is now one envelope, so these amounts do not apply."),
            className="message for-envelopes",
        ),
        money.by_year(origin),
    ]
