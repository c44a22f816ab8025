"""The charts and key figures that plans of any kind have in common, so that they can be compared."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from tablier.formatting import money, percent
from tablier.i18n import N_, _
from tablier.reports import colours
from tablier.reports.records import Axis, Chart, KeyFigure, Series
from tablier.studies.plans.result import AgeingResult, PlanResult


def share_axis(*, by_area: bool) -> Axis:
    return Axis(_("Share of deck area") if by_area else _("Share of bridges"), "share")


def poor_title(result: PlanResult) -> str:
    return _("Poor bridges ({states})", states=", ".join(result.poor_states))


def course_phrase(result: PlanResult, poor: tuple[float, float], good: tuple[float, float]) -> str:
    """Say where the poor and the good shares go, from today to the last year."""
    shares = dict(zip(("poor", "poor_then", "good", "good_then"), map(percent, (*poor, *good)), strict=True))
    if result.study.assumptions is not None and getattr(result.study, "weight_by", None) == "count":
        message = N_(
            "poor bridges go from {poor} to {poor_then} by {year}, and good ones from {good} to {good_then}"
        )
    else:
        message = N_(
            "poor deck area goes from {poor} to {poor_then} by {year}, and good from {good} to {good_then}"
        )
    return _(message, year=result.calendar_years[-1], **shares)


def is_rounded_as_need(result: PlanResult, amount: float) -> bool:
    """Tell whether a budget is the need, which is rounded up: one sum must not show as two."""
    needed = result.needed_per_year
    if needed is None or amount < needed - 1:
        return False
    return money(amount, None, round_up=True) == money(needed, None, round_up=True)


def yearly_money(result: PlanResult, amounts: Sequence[float]) -> str:
    """Word a budget: its one amount, or its lowest and its highest."""
    low, high = (
        money(amount, result.currency, round_up=is_rounded_as_need(result, amount))
        for amount in (min(amounts), max(amounts))
    )
    if low == high:
        return _("{amount} a year", amount=low)
    return _("{low} to {high} a year", low=low, high=high)


def yearly(
    result: AgeingResult, title: str, axis: Axis, series: Sequence[Series], caption: str = ""
) -> Chart:
    return Chart(title, Axis(_("Year"), "year"), axis, result.calendar_years, series, caption)


def yearly_cost(result: PlanResult, parts: Sequence[Series] | None = None, caption: str = "") -> Chart:
    """In those parts, or else as one line."""
    series = [Series("", result.cost_by_year, "line", colours.PLAN)] if parts is None else parts
    return yearly(result, _("Yearly cost"), Axis(_("Cost"), "money"), series, caption)


def from_today(
    result: AgeingResult, title: str, axis: Axis, series: Sequence[Series], caption: str = ""
) -> Chart:
    """For series that start with today's value, shown as the end of the year before the plan.

    They stop with the works: after those nothing is spent, which no office intends.
    """
    years = [result.calendar_years[0] - 1, *result.calendar_years]
    shown = [replace(one, values=one.values[: len(years)], low=one.low[: len(years)]) for one in series]
    return Chart(title, Axis(_("End of year"), "year"), axis, years, shown, caption)


class PlanFigures:
    """Key figures, each with the inputs that two plans must share for it to be subtracted."""

    def __init__(self, result: PlanResult, *, by_area: bool) -> None:
        self._result, self._year = result, result.calendar_years[-1]
        self.period = {_("period"): result.calendar_years}
        self.discounted = self.period | {_("discount rate"): result.study.discount_rate}
        self.shares = self.period | {_("way of counting shares"): (by_area, result.poor_states)}

    def mean_cost(self, *, prominent: bool) -> KeyFigure:
        return KeyFigure(_("Mean yearly cost"), fmean(self._result.cost_by_year), "money", prominent)

    def present_cost(self, *, prominent: bool) -> KeyFigure:
        return KeyFigure(
            _("Present cost"), self._result.present_cost, "money", prominent, basis=self.discounted
        )

    def final_share(
        self, label: str, undated: str, course: Sequence[float], *, prominent: bool = True
    ) -> KeyFigure:
        """`course` runs from today to the last year. It is empty if the share is not known."""
        today, final = (course[0], course[-1]) if course else (None, None)
        return KeyFigure(
            label, final, "share", prominent, basis=self.shares, undated_label=undated, today=today
        )

    def final_condition(self, poor: Sequence[float], good: Sequence[float]) -> dict[str, KeyFigure]:
        poor_label, good_label = _("Poor in {year}", year=self._year), _("Good in {year}", year=self._year)
        return {
            "final_poor": self.final_share(poor_label, _("Poor at the end"), poor),
            "final_good": self.final_share(good_label, _("Good at the end"), good, prominent=False),
        }
