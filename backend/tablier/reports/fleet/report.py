"""A fleet result as a report."""

from statistics import fmean

from tablier.i18n import N_, _
from tablier.reports.fleet import charts, words
from tablier.reports.fleet.inputs import inputs
from tablier.reports.fleet.notes import notes
from tablier.reports.fleet.tables import tables
from tablier.reports.records import KeyFigure, Report, Unit
from tablier.studies.fleet.result import FleetResult


def fleet_report(result: FleetResult) -> Report:
    return Report(
        title=result.name or _("Budget plan"),
        headline=words.headline(result),
        currency=result.currency,
        alarming=not result.feasible,
        key_figures=_key_figures(result),
        notes=notes(result),
        charts=dict(charts.charts(result)),
        tables=tables(result),
        inputs=inputs(result),
        trends=charts.trends(result),
        portrait="states",
        in_brief=("years", "limit_prices"),
    )


def _key_figures(result: FleetResult) -> dict[str, KeyFigure]:
    failing = result.first_infeasible_year
    kept = _("Kept") if failing is None else _("Broken in {year}", year=result.calendar_years[failing - 1])
    asks_budget = result.least_budget is not None
    period = {_("period"): result.calendar_years}
    discounting = {_("discount rate"): result.inputs["discount_rate"]}
    shares = {_("way of counting shares"): (result.inputs["weight_by"], result.poor_states)}
    weighing = {_("condition penalties"): result.inputs["penalties"]}

    def final(dated: str, undated: str, value: float | None, unit: Unit, prominent: bool = True) -> KeyFigure:
        basis = period | shares if unit == "share" else period
        label = _(dated, year=result.calendar_years[-1])
        return KeyFigure(label, value, unit, prominent, basis=basis, undated_label=undated)

    costs, poor, last = result.cost_by_year, result.poor_share_by_year, result.shares_by_year[-1]
    good = words.share_of(result, result.good_states, last) if result.good_states else None
    watched = {}
    if states := words.watched_states(result):
        name = " + ".join(states)
        watched[f"final {name}"] = KeyFigure(
            _("Rated {states} in {year}", states=name, year=result.calendar_years[-1]),
            words.share_of(result, states, last),
            "share",
            basis=period | shares,
            undated_label=_("Rated {states} at the end", states=name),
        )
    return {
        "limits": KeyFigure(_("Limits"), kept if result.limits else _("None set"), "text", False),
        "least_budget": KeyFigure(
            _("Least yearly budget"), result.least_budget, "money", asks_budget, round_up=True
        ),
        "mean_cost": KeyFigure(_("Mean yearly cost"), fmean(costs), "money", not asks_budget),
        "peak_cost": KeyFigure(_("Costliest year"), max(costs), "money", False),
        "present_cost": KeyFigure(
            _("Present cost"), result.present_cost, "money", basis=period | discounting
        ),
        **watched,
        "final_poor": final(N_("Poor in {year}"), _("Poor at the end"), poor[-1], "share"),
        "final_good": final(N_("Good in {year}"), _("Good at the end"), good, "share", False),
        "mean_poor": KeyFigure(_("Poor, on average"), fmean(poor), "share", False, basis=period | shares),
        "backlog": final(
            N_("Backlog in {year}"), _("Backlog at the end"), result.backlog_by_year[-1], "money"
        ),
        "penalty": KeyFigure(
            _("Condition penalty"),
            result.penalty,
            "number",
            False,
            basis=period | discounting | shares | weighing,
        ),
    }
