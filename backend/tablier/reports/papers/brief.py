"""The brief: two pages for a director or a council."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tablier.formatting import number, percent
from tablier.i18n import _
from tablier.inventory.history import condition_history
from tablier.reports import prospects as courses
from tablier.reports.fleet import sentences
from tablier.reports.overview import band_table
from tablier.reports.papers import frame
from tablier.reports.papers.project_list import major_caption
from tablier.reports.programme import reasons
from tablier.reports.programme.notes import interim_notes
from tablier.reports.programme.tables import major_table
from tablier.reports.records import Axis, Cell, KeyFigure, Note, Paper, Report, Table, Value
from tablier.studies.fleet.result import FleetResult
from tablier.studies.programme.result import ProgrammeResult
from tablier.studies.prospects import Prospects

_MOST_MAJOR = 5
_MAJOR_COLUMNS = (0, 1, 2, 4, 5, 7)  # of the programme's table: no area, years to pay or outlook
_COST_COLUMN = 5  # gives way to the estimate, which comes last


def brief(
    result: ProgrammeResult, report: Report, prospects: Prospects, choices: Sequence[FleetResult]
) -> Paper:
    """Set the stock, its prospects and some funding choices on two pages."""
    plan = prospects.plan
    way = _("by deck area") if courses.counts_by_area(plan) else _("by count")
    figures = {
        "poor": KeyFigure(_("Poor today, {way}", way=way), sentences.poor_today(plan), "share"),
        **courses.money_figures(plan),
    }
    own = replace(
        report,
        headline=sentences.headline(plan),
        alarming=False,
        key_figures=figures,
        notes=[_usual_upkeep(prospects), *frame.cautions(result, report), *interim_notes(result)],
        charts={band: courses.course_chart(prospects, band, choices) for band in ("poor", "good")},
        tables={
            "stock": _stock(prospects),
            "choices": _choices(result, plan, choices, way),
            "major": _major(result),
        },
    )
    pages = [["stock", "poor", "good"], ["choices", "major"]]
    return Paper(
        _("Bridge brief"),
        own,
        frame.masthead(result, report),
        pages,
        frame.plain_assumptions(result, in_brief=True),
    )


def _usual_upkeep(prospects: Prospects) -> Note:
    message = _(
        "With the usual upkeep, that is as bridges have been looked after until now, {poor} would be poor "
        "and "
        "{good} good in {year}.",
        poor=percent(courses.usual_course(prospects, "poor")[-1]),
        good=percent(courses.usual_course(prospects, "good")[-1]),
        year=prospects.plan.calendar_years[-1],
    )
    return Note(message)


def _stock(prospects: Prospects) -> Table:
    by_area = courses.counts_by_area(prospects.plan)
    history, today = (
        condition_history(prospects.inventory, by_area=by_area),
        sentences.poor_today(prospects.plan),
    )
    trend = courses.trend_sentence(history, by_area=by_area)
    caption = f"{_('{share} is poor.', share=percent(today))} {trend}" if trend else ""
    return replace(band_table(prospects.inventory), title=_("Where the stock stands"), caption=caption)


def _choices(result: ProgrammeResult, plan: FleetResult, choices: Sequence[FleetResult], way: str) -> Table:
    year, needed = plan.calendar_years[-1], plan.needed_per_year

    def title(one: FleetResult) -> str:
        label = sentences.budget_label(one)
        if one is plan:
            return _("{budget}: our budget", budget=label)
        return _("{budget}: what is needed", budget=label) if one.available_per_year == needed else label

    def shares(label: str, states: list[str]) -> list[Value | Cell]:
        each = [sentences.course_of(one, states) for one in choices]
        return [
            f"{label}, {way}",
            *(Cell(share, "share") for share in (each[0][0], *(one[-1] for one in each))),
        ]

    def amounts(label: str, today: Value, values: list[float]) -> list[Value | Cell]:
        return [label, *(Cell(value, "money") for value in (today, *values))]

    rows: list[list[Value | Cell]] = [
        amounts(_("Spent by {year}", year=year), "", [sum(one.cost_by_year) for one in choices]),
        shares(_("Poor in {year}", year=year), plan.poor_states),
        shares(_("Good in {year}", year=year), plan.good_states),
        amounts(
            _("Backlog in {year}", year=year),
            plan.initial_backlog,
            [one.backlog_by_year[-1] for one in choices],
        ),
        [_("Targets met"), "", *(_("Yes") if one.feasible else _("No") for one in choices)],
    ]
    whole, last = (
        result.by_area if courses.counts_by_area(plan) else result.by_count,
        len(plan.calendar_years),
    )
    caption = _(
        "The backlog is the cost of repairing every poor bridge. On our budget, the project list, which "
        "treats "
        "whole bridges, ends at {poor} poor and {good} good.",
        poor=percent(whole.poor[last]),
        good=percent(whole.good[last]),
    )
    ends = [one.poor_share_by_year[-1] for one in choices]
    if any(less + 0.002 < more for less, more in pairwise(ends)):
        caption += " " + _(
            "More money keeps more bridges good. A few more may then end poor, as a bridge that was just "
            "treated must wait for its next work."
        )
    columns = [Axis("", "text"), Axis(_("Today"), "number"), *(Axis(title(one), "number") for one in choices)]
    return Table(
        _("Funding choices"), columns, rows[: None if plan.limits else -1], plan.currency, caption=caption
    )


def _major(result: ProgrammeResult) -> Table:
    order = np.argsort([-one.cost for one in result.major_bridges], kind="stable")
    bridges = [result.major_bridges[place] for place in order[:_MOST_MAJOR]]
    table = major_table(result, bridges)
    caption = (
        major_caption(result) if bridges else _("No one work takes too large a part of a year’s budget.")
    )
    if more := len(order) - len(bridges):
        caption += " " + _("The project list has {count} more.", count=number(more))
    has_estimates = reasons.has_estimates(result)
    places = [-1 if has_estimates and place == _COST_COLUMN else place for place in _MAJOR_COLUMNS]
    rows = [
        [*(row[place] for place in places), result.calendar_year(one.year) if one.year else None]
        for one, row in zip(bridges, table.rows, strict=True)
    ]
    return replace(
        table,
        columns=[*(table.columns[place] for place in places), Axis(_("Named for"), "year")],
        rows=rows,
        caption=caption,
    )
