"""The tables and the inputs of a corrosion result."""

from collections.abc import Iterator, Sequence

from tablier.formatting import number, significant
from tablier.i18n import _
from tablier.reports.assumptions import Row
from tablier.reports.corrosion.charts import age_axis, environment_name
from tablier.reports.records import Axis, Table, Value, from_columns
from tablier.studies.corrosion.result import Convergence, CorrosionResult
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy


def tables(result: CorrosionResult) -> dict[str, Table]:
    places = result.intervention_environments
    found = {
        "years": from_columns(
            _("Interventions by age"),
            [
                (age_axis(), result.report_years),
                (Axis(_("Renewed by then"), "share"), result.intervention_probability),
            ],
        ),
        "rules": _rules(result),
        "environments": from_columns(
            _("Where it is renewed"),
            [
                (Axis(_("Environment"), "text"), list(places)),
                (Axis(_("Share of lives"), "share"), list(places.values())),
            ],
        ),
        "errors": _errors(result),
    }
    if result.convergence:
        found["convergence"] = _convergence(result.convergence)
    return {name: table for name, table in found.items() if table.rows}


def _rules(result: CorrosionResult) -> Table:
    age, threshold = result.fixed_age, result.fixed_threshold
    rivals = {
        _("Renew at {years} years", years=significant(age.at)): age,
        _("Renew at a loss of {loss} mm", loss=significant(threshold.at)): threshold,
    }
    rows: list[Sequence[Value]] = [
        [_("This rule"), result.simulated_value, None, result.failure_probability],
        *((name, one.value, one.gain, one.failure_probability) for name, one in rivals.items()),
        [_("Perfect foresight"), result.upper_bound, result.simulated_value - result.upper_bound, None],
        [_("The recursion’s own estimate"), result.value, None, None],
    ]
    columns = [
        Axis(_("Rule"), "text"),
        Axis(_("Expected reward"), "score"),
        Axis(_("This rule gains"), "score"),
        Axis(_("Reaches the limit"), "share"),
    ]
    return Table(_("Against simpler rules"), columns, rows)


def _errors(result: CorrosionResult) -> Table:
    columns = [
        Axis(_("Change"), "year"),
        Axis(_("Environment"), "text"),
        Axis(_("Still under the limit"), "share"),
        Axis(_("Loss (mm)"), "measure"),
        Axis(_("Rate (mm a year)"), "measure"),
        Axis(_("Coating left (years)"), "measure"),
        Axis(_("Error, against the spread"), "share"),
    ]
    rows: list[list[Value]] = [
        [
            one.change,
            environment_name(result, one.change),
            one.chance,
            one.loss_mm,
            one.rate_mm_per_hour * HOURS_A_YEAR,
            one.coating_hours / HOURS_A_YEAR,
            one.relative,
        ]
        for one in result.quantization_errors
    ]
    return Table(_("Quantization error"), columns, rows)


def _convergence(study: Convergence) -> Table:
    columns = [
        Axis(_("Grid points"), "count"),
        Axis(_("Recursion"), "score"),
        Axis(_("From the measured state"), "score"),
        Axis(_("From the nearest point"), "score"),
        Axis(_("Quantization error"), "share"),
    ]
    return Table(_("Value against grid size"), columns, [list(dict(one).values()) for one in study.trials])


def input_rows(result: CorrosionResult) -> Iterator[Row]:
    study = result.study
    for one in study.environments or []:
        low, high = (significant(rate * HOURS_A_YEAR) for rate in one.rate_mm_per_hour)
        text = _(
            "stays of {stay} years; {low} to {high} mm a year after {transition} years; reward × {factor}",
            stay=significant(one.mean_hours / HOURS_A_YEAR),
            low=low,
            high=high,
            transition=significant(one.transition_hours / HOURS_A_YEAR),
            factor=number(one.reward_factor, 4, trim=True),
        )
        yield "environments", _("Environment {name}", name=one.name), text, "text"
    yield from coating_rows(study)
    yield "failure_mm", _("Failure limit (mm)"), study.failure_mm, "measure"
    points = (
        f"{number(loss, 6, trim=True)} mm → {number(value, 6, trim=True)}"
        for loss, value in study.reward or []
    )
    yield "reward", _("Reward"), " · ".join(points), "text"
    yield "jumps", _("Most changes"), study.jumps, "count"
    yield "confidence", _("Confidence"), study.confidence, "share"
    if study.contract_years:
        yield "contract_years", _("Contract (years)"), study.contract_years, "measure"
    rule = _("From the nearest point") if study.rule == "nearest-point" else _("From the measured state")
    yield "rule", _("Rule"), rule, "text"
    yield "grid_points", _("Grid points"), study.grid_points, "count"
    yield "seed", _("Seed"), str(study.seed), "text"


def coating_rows(study: CorrosionStudy) -> Iterator[Row]:
    if coating := study.protection:
        yield "protection", _("Coating life (years)"), coating.weibull_scale_hours / HOURS_A_YEAR, "measure"
        yield "protection", _("Its Weibull shape"), coating.weibull_shape, "measure"
