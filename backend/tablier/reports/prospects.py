"""Where a stock has been and where it is heading, for the Overview and the brief."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from tablier.formatting import percent
from tablier.i18n import N_, _
from tablier.inventory.history import PastYear, condition_history
from tablier.reports import colours
from tablier.reports.assumptions import edition_notes
from tablier.reports.fleet import sentences
from tablier.reports.fleet.report import funding_gap
from tablier.reports.fleet.sentences import budget_label
from tablier.reports.plans import share_axis
from tablier.reports.records import Axis, Chart, KeyFigure, Note, Report, Series
from tablier.studies.fleet.result import FleetResult
from tablier.studies.prospects import Prospects

Band = Literal["good", "poor"]
_TREND_YEARS, _YEARS_DRAWN, _STEADY = 5, 10, 0.001


def counts_by_area(plan: FleetResult) -> bool:
    """Tell whether a plan's shares are of deck area."""
    return plan.study.weight_by == "deck-area"


def states_in(plan: FleetResult, band: Band) -> list[str]:
    """Name the good states, or the poor ones."""
    return plan.good_states if band == "good" else plan.poor_states


def usual_course(prospects: Prospects, band: Band) -> list[float]:
    """Give a band's share with the usual upkeep: today, and then each year."""
    plan = prospects.plan
    return list(map(float, prospects.usual_upkeep @ np.isin(plan.states, states_in(plan, band))))


def trend_sentence(history: Sequence[PastYear], *, by_area: bool) -> str:
    """Say how the poor share has moved in about five years. Empty with less than two years of history."""
    earlier = [one for one in history if history[-1].year - _TREND_YEARS <= one.year < history[-1].year - 1]
    if not (earlier := earlier or [one for one in history if one.year < history[-1].year - 1][-1:]):
        return ""
    change = history[-1].poor - earlier[0].poor
    message = (
        N_("That is as in {year}.")
        if abs(change) < _STEADY
        else N_("That is up from {share} {way} in {year}.")
        if change > 0
        else N_("That is down from {share} {way} in {year}.")
    )
    way = _("by deck area") if by_area else _("by count")
    return _(message, share=percent(earlier[0].poor), way=way, year=earlier[0].year)


def course_chart(prospects: Prospects, band: Band, plans: Sequence[FleetResult]) -> Chart:
    """Draw a band's past share, and its course with the usual upkeep and under each plan."""
    plan = prospects.plan
    years = [plan.calendar_years[0] - 1, *plan.calendar_years]
    past = condition_history(prospects.inventory, by_area=counts_by_area(plan))
    past = [one for one in past if years[0] - _YEARS_DRAWN <= one.year <= years[0]]
    series = [
        Series(_("Usual upkeep"), usual_course(prospects, band), "dash", colours.NEUTRAL, x=years),
        *(
            Series(
                budget_label(one),
                sentences.course_of(one, states_in(one, band)),
                "line" if one is plan else "thin",
                colours.PLAN if one is plan else colours.category((1, 2, 6)[index]),
                x=years,
            )
            for index, one in enumerate(plans)
        ),
    ]
    if len(past) > 1:
        shares, places = [getattr(one, band) for one in past], [one.year for one in past]
        series.insert(0, Series(_("Observed"), shares, "line", colours.BAND_COLOURS[band], x=places))
    title = _("Poor: past and forecast") if band == "poor" else _("Good: past and forecast")
    return Chart(title, Axis(_("End of year"), "year"), share_axis(by_area=counts_by_area(plan)), (), series)


def money_figures(plan: FleetResult) -> dict[str, KeyFigure]:
    """Give the money needed, the money held and the gap, as the Budget page does."""
    if plan.needed_per_year is None:
        return {"available": KeyFigure(_("Budget"), plan.available_per_year, "money")}
    return funding_gap(plan, plan.needed_per_year, plan.available_per_year or 0)


def prospects_report(prospects: Prospects) -> Report:
    """Report where the usual upkeep and the office's budget lead, and what money is needed."""
    plan, year = prospects.plan, prospects.plan.calendar_years[-1]
    usual = _("Poor in {year}, with the usual upkeep", year=year)
    ours = _("Poor in {year}, with {budget}", year=year, budget=budget_label(plan))
    notes = [
        Note(_("The budget is a guess. Type your own under Assumptions."), "warning")
    ] * plan.budget_is_a_guess
    return Report(
        title=_("Where the stock is heading"),
        headline=sentences.headline(plan),
        currency=plan.currency,
        units=plan.study.units,
        key_figures={
            "usual_poor": KeyFigure(usual, usual_course(prospects, "poor")[-1], "share"),
            "final_poor": KeyFigure(ours, plan.poor_share_by_year[-1], "share"),
            **money_figures(plan),
        },
        notes=[*notes, *edition_notes(plan)],
        charts={band: course_chart(prospects, band, [plan]) for band in ("poor", "good")},
    )
