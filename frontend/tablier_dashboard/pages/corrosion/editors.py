"""The grids of the Corrosion page: the environments, the repairs, and the curve of cost or of reward."""

from contextlib import suppress
from functools import partial
from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, html

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import answer, cells
from tablier_dashboard.components.grid import column, hint, with_spare
from tablier_dashboard.components.lazy import Plot
from tablier_dashboard.dash_types import Column, Figure, FormValues, Row
from tablier_dashboard.forms.controls import Grid
from tablier_dashboard.forms.form import Layout, Slot, Study
from tablier_dashboard.forms.layouts import apply_button, folded, within
from tablier_dashboard.i18n import _, read_money, read_number, write_number
from tablier_dashboard.models import CorrosionStudy, Environment, Repair
from tablier_dashboard.origins import CorrosionOrigin
from tablier_dashboard.pages.corrosion.units import HOURS_A_YEAR, loss_unit, short

GRIDS = _ENVIRONMENTS, _CURVE, _REPAIRS = ("environment_rows", "reward_rows", "repair_rows")
_with_spare = partial(with_spare, count=3)


def _multipliers(origin: CorrosionOrigin) -> dict[str, float]:
    """What each cell of an environment is multiplied by, to give the study's figure."""
    rate = loss_unit(origin).millimetres / HOURS_A_YEAR
    return {"stay": HOURS_A_YEAR, "transition": HOURS_A_YEAR, "low": rate, "high": rate, "factor": 1}


def _curve_field(origin: CorrosionOrigin) -> str:
    return "yearly_cost" if origin["has_repairs"] else "reward"


def _environment_row(environment: Environment, origin: CorrosionOrigin) -> Row:
    units = _multipliers(origin)
    figures = (
        environment["mean_hours"],
        environment.get("transition_hours", 0),
        *(environment.get("rate_mm_per_hour") or (0, 0)),
        environment.get("reward_factor", 1),
    )
    exact = dict(zip(units, figures, strict=True))
    texts = {name: short(figure / units[name]) for name, figure in exact.items()}
    category = {"category": environment.get("corrosivity") or ""}
    return {"name": environment["name"], **texts, **category, "_exact": {**exact, **category}}


def _read_environments(rows: list[Row], origin: CorrosionOrigin) -> list[Json]:
    units = _multipliers(origin)

    def figure(row: Row, name: str, place: str, usual: str = "") -> float:
        text, exact = cells.text_of(row, name) or usual, cells.exact_values(row).get(name)
        if exact is not None and text == short(exact / units[name]):  # so that its grids serve again
            return float(exact)
        if (value := cells.number(text, "environments", place)) < 0:
            raise RefusedError(_("{place}: give 0 or more.", place=place), "environments")
        return value * units[name]

    def rates(row: Row, place: str) -> Json:
        """A category that was just typed sets them, and rates that were just typed drop the category."""
        category, before = cells.text_of(row, "category").upper(), cells.exact_values(row)
        if category and category != before.get("category"):
            return {"corrosivity": category}
        if not (cells.text_of(row, "low") and cells.text_of(row, "high")):
            raise RefusedError(_("{place}: {message}", place=place, message=advice), "environments")
        typed = [figure(row, "low", place), figure(row, "high", place)]
        is_kept = category and typed == [before["low"], before["high"]]
        return {"corrosivity": category} if is_kept else {"rate_mm_per_hour": typed}

    advice = _("give the name, the mean stay, and both rates or a category.")
    return [
        {
            "name": cells.text_of(row, "name"),
            "mean_hours": figure(row, "stay", place),
            "transition_hours": figure(row, "transition", place, "0"),
            "reward_factor": figure(row, "factor", place, "1"),
            **rates(row, place),
        }
        for row, place in cells.filled(rows, ("name", "stay"), "environments", advice)
    ]


def _read_curve(rows: list[Row], origin: CorrosionOrigin) -> list[list[float]]:
    """In order of loss, so that a point can be added at the foot of the grid."""
    field = _curve_field(origin)
    return sorted(
        [
            round(cells.number(cells.text_of(row, "loss"), field, place) * loss_unit(origin).millimetres, 9),
            cells.number(cells.text_of(row, "reward"), field, place, read_money),
        ]
        for row, place in cells.filled(rows, ("loss", "reward"), field, _("give both figures."))
    )


def _read_repairs(rows: list[Row]) -> list[Repair]:
    advice = _("give the name, the cost and the loss left.")
    return [
        {
            "name": cells.text_of(row, "name"),
            "cost": cells.number(cells.text_of(row, "cost"), "repairs", place, read_money),
            "loss_kept": cells.share(cells.text_of(row, "kept"), "repairs", place, 0, 100),
        }
        for row, place in cells.filled(rows, ("name", "cost", "kept"), "repairs", advice)
    ]


def _figures(titles: dict[str, str]) -> list[Column]:
    return [column(name, title, 95, type="rightAligned") for name, title in titles.items()]


def _curve_titles(origin: CorrosionOrigin) -> dict[str, str]:
    value = _("Cost of a year") if origin["has_repairs"] else _("Reward")
    return {"loss": _("Loss ({unit})", unit=loss_unit(origin).name), "reward": value}


def editors(origin: CorrosionOrigin, *, is_open: bool) -> Layout:
    repairs = within(html.Div, _repairs(), hidden=not origin["has_repairs"])
    return within(html.Div, _environments(origin, is_open), repairs, _curve(origin), className="folds")


def _environments(origin: CorrosionOrigin, is_open: bool) -> Layout:
    unit = loss_unit(origin).name
    titles = {
        "stay": _("Mean stay (years)"),
        "transition": _("Years to reach the rate"),
        "category": _("ISO 9223 category"),
        "low": _("Lowest rate ({unit} a year)", unit=unit),
        "high": _("Highest rate ({unit} a year)", unit=unit),
    } | ({} if origin["has_repairs"] else {"factor": _("Reward factor")})
    grid = Grid(
        _ENVIRONMENTS,
        field="environments",
        columns=[column("name", _("Name"), 150), *_figures(titles)],
        shows=lambda filled: _with_spare(
            _environment_row(one, origin) for one in filled.get("environments") or []
        ),
        parser=lambda rows: _read_environments(rows, origin),
    )
    return folded(
        _("Environments"),
        hint(_("The part goes through them in turn, and starts again. A stay’s length and rate are random.")),
        hint(_("If you have no rates, type a category from C1 (indoors) to C5 (salt) or CX (offshore).")),
        grid,
        Slot(grid.field),
        apply_button("corrosion", grid.field),
        is_open=is_open,
    )


def _repairs() -> Layout:
    def shows(filled: CorrosionStudy) -> list[Row]:
        return _with_spare(
            {"name": one["name"], "cost": write_number(one["cost"]), "kept": short(100 * one["loss_kept"])}
            for one in filled.get("repairs") or []
        )

    columns = [column("name", _("Name"), 150), *_figures({"cost": _("Cost"), "kept": _("Loss left (%)")})]
    grid = Grid(_REPAIRS, field="repairs", columns=columns, shows=shows, parser=_read_repairs)
    advice = _("Each repair gives a new coating. Repainting leaves 100 % of the loss, and replacing none.")
    return folded(_("Repairs"), hint(advice), grid, Slot(grid.field), apply_button("corrosion", grid.field))


def _curve(origin: CorrosionOrigin) -> Layout:
    def shows(filled: Study) -> list[Row]:
        return _with_spare(
            {"loss": short(loss / loss_unit(origin).millimetres), "reward": write_number(value)}
            for loss, value in filled.get(grid.field) or []
        )

    def beside_its_sketch(drawn: list[Any], values: FormValues) -> Any:
        sketch = Plot("typed-reward", _sketched(values[_CURVE], values["failure_mm"], origin))
        return html.Div([*drawn, html.Div(sketch, className="chart")], className="beside-grid")

    grid = Grid(
        _CURVE,
        field=_curve_field(origin),
        columns=_figures(_curve_titles(origin)),
        shows=shows,
        parser=lambda rows: _read_curve(rows, origin),
    )
    in_money = origin["has_repairs"]
    advice = (
        _("What a year at each loss costs: closer inspections, weight limits and risk.")
        if in_money
        else _("What renewing is worth at each loss, in any unit. Too soon is wasteful, and too late unsafe.")
    )
    return folded(
        _("Yearly cost of a loss") if in_money else _("Reward"),
        hint(advice),
        Layout([grid], beside_its_sketch),
        dcc.Store(id=f"{_CURVE}-typing"),
        Slot(grid.field),
        apply_button("corrosion", "reward"),
    )


@callback(
    Output("typed-reward", "figure"),
    Input(_CURVE, "rowData"),
    Input(f"{_CURVE}-typing", "data"),
    Input({"form": "failure_mm"}, "value"),
    State("corrosion", "data"),
    prevent_initial_call=True,
)
def _draw_reward(rows: list[Row], typing: list[Row] | None, limit: str, origin: CorrosionOrigin) -> Figure:
    return _sketched(typing if typing and ctx.triggered_id == f"{_CURVE}-typing" else rows, limit, origin)


def _sketched(rows: list[Row], limit: str, origin: CorrosionOrigin) -> Figure:
    points, titles = [], _curve_titles(origin)
    for row in rows:
        with suppress(RefusedError):  # a row that is half typed
            points += _read_curve([row], origin | {"in_inches": False})  # as typed
    losses, values = zip(*sorted(points), strict=True) if points else ((), ())
    traces = [
        {
            "x": losses,
            "y": values,
            "name": titles["reward"],
            "mode": "lines+markers",
            "line": {"color": "#0f8b8d"},
        }
    ]
    if (edge := read_number(limit)) is not None:
        line = {"color": "#d1495b", "dash": "dash"}
        traces.append(
            {
                "x": [edge] * 2,
                "y": [0, max(values, default=1)],
                "name": _("Failure limit"),
                "mode": "lines",
                "line": line,
            }
        )
    return answer.sketch(traces, *titles.values())
