"""The folded grids of the Inspections page."""

from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components import treatments
from tablier_dashboard.components.fields import priced
from tablier_dashboard.components.grid import column, hint, matrix_columns, state_column
from tablier_dashboard.dash_types import Column
from tablier_dashboard.forms.controls import Grid
from tablier_dashboard.forms.form import Entries, Layout, Slot
from tablier_dashboard.forms.layouts import apply_button, folded, within
from tablier_dashboard.i18n import _
from tablier_dashboard.origins import InspectionOrigin
from tablier_dashboard.pages.inspections import grids
from tablier_dashboard.pages.inspections.grids import CONDITIONS, COSTS, LOOKS, RESULTS, WORKS


def editors(origin: InspectionOrigin, *, is_open: bool) -> Layout:
    folds = _inspections(origin, is_open), _works(origin), _conditions(origin)
    return within(html.Div, *folds, className="folds", hidden=origin["is_file"])


def _figure(field: str, title: str, width: int = 90) -> Column:
    return column(field, title, width, type="rightAligned")


def _limits() -> list[Column]:
    return [column("steps", _("Only at steps"), 80), column("years", _("Only in years"), 90)]


def _inspections(origin: InspectionOrigin, is_open: bool) -> Layout:
    def writes(entries: Entries) -> Json:
        return {"inspections": grids.read_inspections(entries[LOOKS], entries[RESULTS], origin)}

    states = origin["states"]
    results = [
        column("name", _("Inspection"), 150),
        column("result", _("Result"), 110),
        *(_figure(state_column(index), _("If {state}", state=one), 64) for index, one in enumerate(states)),
    ]
    advice = _(
        "Or leave “Right” empty, and list its results here: the chance, in per cent, of each result "
        "in each true condition."
    )
    return folded(
        _("Inspections and accuracy"),
        hint(_("When it is not right, it is one rating off. Steps and years take lists, with “;” between.")),
        Grid(
            LOOKS,
            field="inspections",
            columns=[*treatments.price_columns(origin), _figure("accuracy", _("Right (%)")), *_limits()],
            shows=lambda filled: grids.inspection_rows(filled, origin),
            writes=writes,
        ),
        html.P(advice, className="quiet"),
        Grid(
            RESULTS,
            field="inspections",
            columns=results,
            shows=lambda filled: grids.result_rows(filled, states),
            writes=writes,
        ),
        Slot("inspections"),
        apply_button("inspection", "inspections"),
        is_open=is_open,
    )


def _works(origin: InspectionOrigin) -> Layout:
    grid = Grid(
        WORKS,
        field="treatments",
        columns=[*treatments.columns(origin, is_timed=False), *_limits()],
        shows=lambda filled: grids.work_rows(filled, origin),
        parser=lambda rows: grids.read_works(rows, origin),
    )
    parts = hint(treatments.hint()), grid, Slot(grid.field), apply_button("inspection", "works")
    return folded(_("Treatments and costs"), *parts)


def _conditions(origin: InspectionOrigin) -> Layout:
    def writes(entries: Entries) -> Json:
        return grids.read_conditions(
            entries[CONDITIONS], entries.before[CONDITIONS], entries["bridge"], origin
        )

    costs = (
        _("A year"),
        _("A year, per {unit}", unit=origin["area_unit"]),
        _("Closing"),
        _("Closing, per {unit}", unit=origin["area_unit"]),
    )
    columns = [
        column("state", _("Rating"), 80, editable=False),
        _figure("belief", _("Chance today (%)"), 80),
        *(_figure(name, priced(title, origin)) for name, title in zip(COSTS, costs, strict=True)),
        *matrix_columns(origin["states"]),
    ]
    advice = _(
        "A year’s cost stands for risk, upkeep and delays. The closing cost comes after the last "
        "year. The arrows give the chance, in per cent, of each rating after one year."
    )
    return folded(
        _("Condition and ageing"),
        hint(advice),
        Grid(
            CONDITIONS,
            field="deterioration",
            columns=columns,
            shows=lambda filled: list(grids.condition_rows(filled, origin)),
            writes=writes,
            grows=False,
        ),
        *map(Slot, ("belief", *COSTS, "deterioration")),
        apply_button("inspection", "conditions"),
    )
