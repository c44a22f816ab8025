"""A corrosion result with repairs as a report."""

from collections.abc import Iterator, Sequence

from tablier.errors import quoted
from tablier.formatting import exact_money, listed, money, number, percent, significant
from tablier.i18n import _
from tablier.reports.assumptions import Row, inputs_from
from tablier.reports.corrosion import repair_charts
from tablier.reports.corrosion.losses import loss_text, loss_unit, shown_loss
from tablier.reports.corrosion.tables import coating_rows
from tablier.reports.records import Axis, KeyFigure, Note, Report, Table, Value, from_columns
from tablier.studies.corrosion.formulation import real_rate
from tablier.studies.corrosion.repairs_result import OfficeRule, RepairsResult, RepairZone
from tablier.studies.corrosion.repairs_solve import YEARS_SHOWN
from tablier.studies.corrosion.schema import HOURS_A_YEAR

_MOST_CLAUSES = 4


def repairs_report(result: RepairsResult, assumed: Sequence[Note]) -> Report:
    charts = repair_charts.charts(result)
    rival = min(one.cost for one in _rivals(result).values())
    saving = max(1 - result.expected_cost / rival, 0) if rival else 0
    return Report(
        title=result.name or _("Corrosion"),
        headline=_headline(result),
        currency=result.currency,
        key_figures={
            "cost_a_year": KeyFigure(_("Cost a year"), result.cost_a_year, "money"),
            "life_cycle_cost": KeyFigure(_("Life-cycle cost"), result.expected_cost, "money"),
            "first_repair": KeyFigure(_("Years to the first repair"), result.first_repair_years, "count"),
            "saving": KeyFigure(_("Saved on the best usual rule"), saving, "share"),
        },
        notes=[*_warnings(result), _proof(result), *assumed],
        charts=dict(charts),
        tables={"zones": _zones(result), "rules": _rules(result), "years": _years(result)},
        in_brief=("zones", "rules"),
        inputs=inputs_from(result, None, _input_rows(result)),
        portrait="spending",
    )


def _headline(result: RepairsResult) -> str:
    cost = _("About {amount} a year.", amount=money(float(f"{result.cost_a_year:.2g}"), result.currency))
    if not result.zones:
        return _("No repair ever pays: it costs less to let the part fail.") + " " + cost
    # A part that follows the rule seldom gets beyond an environment's second repair.
    starts: dict[str, dict[str, list[str]]] = {}
    places = [one.name for one in result.study.environments or []]
    for place in places:
        first_zones: dict[str, RepairZone] = {}
        for zone in result.zones:
            if zone.environment == place:
                first_zones.setdefault(zone.repair, zone)
        for zone in list(first_zones.values())[:2]:
            starts.setdefault(zone.repair, {}).setdefault(_when(result, zone), []).append(quoted(place))
    spent = {name: sum(amounts) for name, amounts in result.spending_by_year.items()}
    order = list(spent)
    most_used = sorted(starts, key=lambda name: -spent.get(name, 0))[:2]
    clauses = []
    for repair in sorted(most_used, key=lambda name: order.index(name) if name in order else len(order)):
        parts = [
            when if len(where) == len(places) else _("{when} with {places}", when=when, places=listed(where))
            for when, where in starts[repair].items()
        ]
        clauses.append(f"{repair} " + f", {_('or')} ".join(parts[:_MOST_CLAUSES]) + ".")
    return " ".join([*clauses, cost])


def _when(result: RepairsResult, zone: RepairZone) -> str:
    if (
        zone.from_mm <= 0.01 * result.levels[-1]
        and result.study.protection
        and result.study.protection.weibull_scale_hours
    ):
        return _("as soon as the coating fails")
    return _("from {loss}", loss=loss_text(zone.from_mm, 2))


def _rivals(result: RepairsResult) -> dict[str, OfficeRule]:
    interval, found = result.every_n_years, {}
    found[
        _(
            "{repair} every {years} years",
            repair=interval.repair,
            years=significant(float(f"{interval.at:.2g}")),
        )
    ] = interval
    if fixed := result.fixed_loss:
        found[_("{repair} at {loss}", repair=fixed.repair, loss=loss_text(fixed.at or 0, 2))] = fixed
    return found | {_("At failure only"): result.at_failure}


def _proof(result: RepairsResult) -> Note:
    message = _(
        "The recursion gives a life-cycle cost of {expected}. On {paths} fresh lives the rule costs "
        "{simulated}, with a standard error of {error}.",
        expected=exact_money(round(result.expected_cost), result.currency),
        paths=number(result.paths),
        simulated=exact_money(round(result.simulated_cost), result.currency),
        error=exact_money(round(result.standard_error), result.currency),
    )
    return Note(message, "proof")


def _warnings(result: RepairsResult) -> Iterator[Note]:
    if result.failure_probability > 0.01:
        message = _(
            "{share} of parts fail within {years} years. If that cannot be allowed, raise the cost of a "
            "failure.",
            share=percent(result.failure_probability, 0),
            years=YEARS_SHOWN,
        )
        yield Note(message, "warning")
    elif result.levels[-1] in {one.environment: one.from_mm for one in reversed(result.zones)}.values():
        yield Note(_("The rule waits until the limit itself. To keep a margin, lower the limit."), "warning")
    if (
        abs(result.expected_cost - result.simulated_cost)
        > 0.02 * result.expected_cost + 3 * result.standard_error
    ):
        yield Note(_("The rule does not cost what the recursion expects. Use more grid points."), "warning")


def _zones(result: RepairsResult) -> Table:
    columns = [
        Axis(_("Environment"), "text"),
        Axis(_("Repair"), "text"),
        Axis(_("From ({unit})", unit=loss_unit()), "measure"),
        Axis(_("To ({unit})", unit=loss_unit()), "measure"),
    ]
    rows: list[list[Value]] = [
        [one.environment, one.repair, shown_loss(one.from_mm), shown_loss(one.to_mm)] for one in result.zones
    ]
    return Table(_("The repair to do at a middling rate, once the coating has failed"), columns, rows)


def _rules(result: RepairsResult) -> Table:
    costs = {_("This rule"): result.expected_cost} | {name: one.cost for name, one in _rivals(result).items()}
    columns = [
        Axis(_("Rule"), "text"),
        Axis(_("Life-cycle cost"), "money"),
        Axis(_("Cost a year"), "money"),
    ]
    rows: list[list[Value]] = [[name, cost, cost * real_rate(result.study)] for name, cost in costs.items()]
    return Table(_("Against simpler rules"), columns, rows, result.currency)


def _years(result: RepairsResult) -> Table:
    spending = [(Axis(name, "money"), amounts) for name, amounts in repair_charts.spending(result).items()]
    ages = (Axis(_("Age (years)"), "year"), list(range(1, YEARS_SHOWN + 1)))
    return from_columns(_("Spending to expect"), [ages, *spending], result.currency)


def _input_rows(result: RepairsResult) -> Iterator[Row]:
    study = result.study
    for one in study.environments or []:
        low, high = (loss_text(rate * HOURS_A_YEAR) for rate in one.rate_mm_per_hour)
        text = _(
            "stays of {stay} years; {low} to {high} a year after {transition} years",
            stay=significant(one.mean_hours / HOURS_A_YEAR),
            low=low,
            high=high,
            transition=significant(one.transition_hours / HOURS_A_YEAR),
        )
        category = f" (ISO 9223, {one.corrosivity})" if one.corrosivity else ""
        yield "environments", _("Environment {name}", name=one.name), text + category, "text"
    yield from coating_rows(study)
    if study.thickness_mm:
        yield "thickness_mm", _("Plate thickness"), loss_text(study.thickness_mm), "text"
    yield "failure_mm", _("Failure limit"), loss_text(study.failure_mm or 0), "text"
    for repair in study.repairs or []:
        cost, kept = exact_money(repair.cost, result.currency), percent(repair.loss_kept)
        yield (
            "repairs",
            repair.name,
            _("{cost}, and leaves {share} of the loss", cost=cost, share=kept),
            "text",
        )
    points = (
        _("{cost} at {loss}", cost=exact_money(cost, result.currency), loss=loss_text(loss))
        for loss, cost in study.yearly_cost or []
    )
    yield "yearly_cost", _("Yearly cost of a loss"), " · ".join(points) or None, "text"
    yield "failure_cost", _("Cost of a failure"), study.failure_cost, "money"
    yield "discount_rate", _("Discount rate"), study.discount_rate, "share"
    yield "inflation", _("Inflation"), study.inflation, "share"
    yield "grid_points", _("Grid points"), study.grid_points, "count"
    yield "seed", _("Seed"), str(study.seed), "text"
