"""A plan's limits in words, for budget plans and programmes alike."""

from collections.abc import Iterator

import numpy as np

from tablier.formatting import listed, number, percent, points
from tablier.i18n import _
from tablier.reports.assumptions import Row
from tablier.reports.labels import describe_filter
from tablier.reports.records import Note
from tablier.studies.limits import HOLD_TODAY
from tablier.studies.plans.result import LimitCourse, PlanResult
from tablier.studies.plans.rolling.model import STALE_YEARS


def is_on_poor(result: PlanResult, limit: LimitCourse) -> bool:
    """Tell whether a limit is on the poor share of the whole stock."""
    return set(limit.states) == set(result.poor_states) and limit.scope is None


def holds_today(result: PlanResult) -> bool:
    """Tell whether the study's one target is to hold today's condition."""
    return getattr(result.study, "limits", None) in (HOLD_TODAY, [HOLD_TODAY])


def subject(result: PlanResult, limit: LimitCourse) -> str:
    """Name the bridges that a limit counts."""
    if not limit.states:
        return _("the mean condition penalty")
    bands = {
        frozenset(result.poor_states): _("poor bridges"),
        frozenset(result.good_states): _("good bridges"),
    }
    if (first := result.study.first) and first.states:
        bands.setdefault(frozenset(first.states), _("urgent bridges"))
    name = bands.get(frozenset(limit.states), " + ".join(limit.states))
    return f"{name} ({limit.scope.name or describe_filter(limit.scope)})" if limit.scope else name


def limit_phrase(result: PlanResult, limit: LimitCourse) -> str:
    """Word a limit, to follow “holding”."""
    year = result.calendar_years[-1]
    if not limit.states:
        return _("the condition in {year} no worse than today", year=year)
    bounds = [bound for bound in limit.bound_by_year if bound is not None]
    level = percent(bounds[-1], 2)
    if limit.closing:
        level = _("{level} in {year}", level=level, year=year)
    elif len(set(bounds)) > 1:
        tightest = min(bounds) if limit.side == "max" else max(bounds)
        level = _("a limit that reaches {level}", level=percent(tightest, 2))
    if limit.side == "max":
        return _("{subject} under {level}", subject=subject(result, limit), level=level)
    return _("{subject} above {level}", subject=subject(result, limit), level=level)


def missed_text(result: PlanResult, limits: list[LimitCourse]) -> str:
    """Say which limits are missed, by how much and when."""
    parts = []
    for limit in (one for one in limits if one.missed_years):
        first, last = (result.calendar_year(year) for year in (limit.missed_years[0], limit.missed_years[-1]))
        when = _("from {year}", year=first)
        if last <= result.calendar_years[-1]:
            when = _("in {year}", year=first if first == last else f"{first}–{last}")
        gap = points(limit.worst_miss) if limit.states else number(limit.worst_miss, 2)
        parts.append(
            _("{target} (by up to {gap}, {when})", target=subject(result, limit), gap=gap, when=when)
        )
    return _("Targets missed: {targets}.", targets=listed(parts))


def office_notes(result: PlanResult) -> list[Note]:
    """Warn of stale ratings, and say that a budget which nobody typed is a guess."""
    found = []
    if result.stale_ratings:
        message = _(
            "The ratings of {count} bridges are over {years} years old, and are taken as today’s. "
            "Import newer ones.",
            count=number(result.stale_ratings),
            years=STALE_YEARS,
        )
        found.append(Note(message, "warning" if result.stale_ratings > result.bridges / 10 else "assumed"))
    if result.source_of("budget") == "recommended":
        found.append(Note(_("The budget is a guess. Type your own under Assumptions."), "warning"))
    return found


def limit_rows(result: PlanResult, limits: list[LimitCourse]) -> Iterator[Row]:
    """List the limits among a study's inputs."""
    for limit in limits:
        if not limit.states:
            yield "limits", _("Closing condition"), limit_phrase(result, limit), "text"
            continue
        name = subject(result, limit)
        label = (
            _("Highest share of {subject}", subject=name)
            if limit.side == "max"
            else _("Lowest share of {subject}", subject=name)
        )
        if limit.closing:
            label = _("{label}, last year", label=label)
        yield "limits", label, _bounds(limit), "text"


def _bounds(limit: LimitCourse) -> str:
    """One figure, a ramp as it would be typed, or else every year's."""
    bounds = [bound for bound in limit.bound_by_year if bound is not None]
    years = bounds.index(bounds[-1]) + 1
    if len(set(bounds)) == 1:
        return percent(bounds[0], 4)
    start = 2 * bounds[0] - bounds[1]
    ramp = np.interp(np.arange(1, len(bounds) + 1), [0, years], [start, bounds[-1]])
    if years > 2 and 0 <= start <= 1 and np.allclose(bounds, ramp, rtol=0, atol=1e-9):
        ends = {"start": percent(start, 4), "end": percent(bounds[-1], 4)}
        return _("from {start} to {end} in {years} years", years=years, **ends)
    return " · ".join(percent(bound, 4) for bound in bounds)
