"""A part's monitoring log as a report."""

import datetime as dt

from babel.dates import format_date

from tablier.formatting import day, money, percent
from tablier.i18n import N_, _, babel_locale
from tablier.reports import colours
from tablier.reports.corrosion.charts import INK
from tablier.reports.corrosion.losses import loss_text, loss_unit, shown_loss, shown_loss_axis
from tablier.reports.corrosion.report import preset_notes
from tablier.reports.records import Axis, Chart, Note, Report, Series, Table, Value
from tablier.studies.corrosion.advice import Advice, AnyCorrosion
from tablier.studies.corrosion.repairs_result import RepairsResult
from tablier.studies.corrosion.schema import HOURS_A_YEAR

_SOURCES = {
    "given": N_("Given"),
    "derived": N_("From the measurements"),
    "lowest": N_("Lowest, assumed"),
    "highest": N_("Highest, assumed"),
}


def advice_report(result: AnyCorrosion, advice: Advice) -> Report:
    title = result.name or _("Corrosion")
    if not advice.history:
        headline = _("Enter the first measurement, and the environment that the part is in.")
        return Report(title, headline, tables={"history": _history(advice)})
    is_past = advice.date is not None and advice.date < dt.datetime.now(dt.UTC).date()
    return Report(
        title,
        _on_repairs(result, advice, is_past) if result.study.repairs else _headline(advice, is_past),
        alarming=advice.action == "now" or is_past,
        notes=[*_notes(result, advice), *preset_notes(result)],
        charts={"measured": _chart(result, advice)},
        tables={"history": _history(advice)},
    )


def _day(date: dt.date) -> str:
    return format_date(date, "long", locale=babel_locale())


def _headline(advice: Advice, is_past: bool) -> str:
    if advice.action == "now":
        return {
            "limit": _("Intervene now: the loss is at or past the failure limit."),
            "last-change": _("Intervene now: the study allows no more changes of environment."),
        }.get(advice.reason or "", _("Intervene now."))
    if advice.date and is_past:
        return _(
            "Intervene now, unless the environment has changed: it was due on {date}.", date=_day(advice.date)
        )
    if advice.date and advice.action == "plan":
        return _("Intervene on {date}, unless the environment changes first.", date=_day(advice.date))
    return _("Wait, and measure again when the environment changes.")


def _on_repairs(result: AnyCorrosion, advice: Advice, is_past: bool) -> str:
    if advice.repair and advice.action == "now":
        if advice.reason == "limit":
            return _("{repair} now: the loss is at or past the failure limit.", repair=advice.repair)
        return _("{repair} now.", repair=advice.repair)
    if advice.repair and advice.date and is_past:
        return _("{repair} now: it was due on {date}.", repair=advice.repair, date=_day(advice.date))
    if (coming := advice.next_repair) is None:
        return _("No repair is worth planning for this part.")
    return _(
        "Next: {repair}, around {date}, for {cost}.",
        repair=coming.name,
        date=format_date(coming.date, "MMMM y", locale=babel_locale()),
        cost=money(coming.cost, result.study.currency),
    )


def _notes(result: AnyCorrosion, advice: Advice) -> list[Note]:
    found = []
    if (last := advice.history[-1].date) > dt.datetime.now(dt.UTC).date() + dt.timedelta(days=1):
        message = _(
            "The last measurement is dated {date}, which is still to come. Check it.", date=_day(last)
        )
        found.append(Note(message, "warning"))
    if result.study.repairs:
        if advice.repair and advice.date and advice.action == "plan":
            message = _(
                "If the environment does not change: {repair} on {date}, at {loss}. The chance of that is "
                "{chance}.",
                repair=advice.repair,
                date=_day(advice.date),
                loss=loss_text(advice.loss_mm or 0),
                chance=percent(advice.chance or 0, 0),
            )
            found.append(Note(message))
        if isinstance(result, RepairsResult) and _leaves_the_table(result, advice):
            message = _(
                "This differs from the study’s table of repairs, which is for a middling rate. "
                "This part’s is taken as {rate} a year.",
                rate=loss_text(advice.history[-1].rate_mm_per_year),
            )
            found.append(Note(message))
    elif advice.action == "plan":
        message = _(
            "The loss should then be {loss}. The chance that the environment lasts so long is {chance}.",
            loss=loss_text(advice.loss_mm or 0),
            chance=percent(advice.chance or 0, 0),
        )
        found.append(Note(message))
    elif advice.action == "wait" and advice.date:
        found.append(Note(_("If it has not changed by {date}, intervene then.", date=_day(advice.date))))
    if advice.action != "now" and advice.reason == "limit" and advice.date:
        found.append(Note(_("That is the day the limit is reached, with no margin."), "warning"))
    if precision := _precision(advice):
        found.append(Note(precision, "verdict"))
    if doubt := _doubt_on_the_rate(result, advice):
        found.append(Note(doubt, "warning"))
    return found


def _precision(advice: Advice) -> str | None:
    last = advice.history[-1]
    if last.error_mm_per_year is None or last.rate_source == "given" or advice.action == "now":
        return None
    text = _(
        "The measurements show {rate} a year, give or take {error}, with a gauge error of {gauge}.",
        rate=loss_text(last.measured_mm_per_year or 0),
        error=loss_text(2 * last.error_mm_per_year),
        gauge=loss_text(advice.gauge_error_mm or 0),
    )
    if advice.early_date is None:
        return text
    month = format_date(advice.early_date, "MMMM y", locale=babel_locale())
    return f"{text} {_('At the fastest likely rate, the date would be {date}.', date=month)}"


def _leaves_the_table(result: RepairsResult, advice: Advice) -> bool:
    if not advice.repair or advice.action == "wait" or advice.reason == "limit":
        return False
    loss, slack = advice.loss_mm or 0, 0.01 * result.levels[-1]
    return not any(
        (zone.environment, zone.repair) == (advice.history[-1].environment, advice.repair)
        and zone.from_mm - slack <= loss <= zone.to_mm + slack
        for zone in result.zones
    )


def _doubt_on_the_rate(result: AnyCorrosion, advice: Advice) -> str | None:
    last, environments = advice.history[-1], result.study.environments or []
    highest = next(one.rate_mm_per_hour[1] for one in environments if one.name == last.environment)
    if last.rate_mm_per_year > 1.001 * highest * HOURS_A_YEAR:
        return _("This rate is above the study’s range. Check the measurements, and then the study.")
    if advice.action == "now" or last.repair:
        return None
    if last.rate_source == "highest":
        return _("The rate is unknown, so the highest is assumed. Two measurements six months apart give it.")
    if last.rate_source == "lowest":
        return _("The measurements show less than the study’s lowest rate, so that one is used. Check them.")
    if (last.measured_mm_per_year or 0) > 1.25 * last.rate_mm_per_year:
        return _(
            "The measurements show {rate} a year, more than the rate that was given. Check both.",
            rate=loss_text(last.measured_mm_per_year or 0),
        )
    if last.rate_source == "derived" and last.loss_mm and not advice.history[-2].loss_mm:
        return _("The coating may have held for part of that time, so the rate may be higher. Measure again.")
    return None


def _chart(result: AnyCorrosion, advice: Advice) -> Chart:
    def year(date: dt.date, hours: float = 0) -> float:
        return round(date.year + (date.timetuple().tm_yday - 1 + hours / 24) / 365.25, 3)

    series, last = [], advice.history[-1].date
    for index, name in enumerate(one.name for one in result.study.environments or []):
        if own := [one for one in advice.history if one.environment == name]:
            years = [year(one.date) for one in own]
            series.append(
                Series(
                    name, [shown_loss(one.loss_mm) for one in own], "marker", colours.category(index), x=years
                )
            )
    ahead = [year(last, hours) for hours, _loss in advice.forecast]
    if advice.action != "now":
        series.append(
            Series(
                _("If nothing changes"),
                [shown_loss(loss) for _hours, loss in advice.forecast],
                "dot",
                colours.NEUTRAL,
                x=ahead,
            )
        )
    if advice.action == "plan":
        series.append(
            Series(_("Intervention"), [shown_loss(advice.loss_mm or 0)], "marker", INK, x=ahead[-1:])
        )
    limit, span = shown_loss(result.study.failure_mm or 0), [advice.history[0].date.year, int(ahead[-1]) + 1]
    series.append(Series(_("Failure limit"), [limit] * 2, "dash", colours.LIMIT, x=span))
    return Chart(_("Measured loss"), Axis(_("Year"), "year"), shown_loss_axis(), (), series)


def _history(advice: Advice) -> Table:
    columns = [
        Axis(_("Date"), "text"),
        Axis(_("Environment"), "text"),
        shown_loss_axis(),
        Axis(_("Rate ({unit} a year)", unit=loss_unit()), "measure"),
        Axis(_("Source"), "text"),
    ]
    rows: list[list[Value]] = [
        [
            day(one.date.isoformat()),
            one.environment,
            shown_loss(one.loss_mm),
            shown_loss(one.rate_mm_per_year),
            _(_SOURCES[one.rate_source]),
        ]
        for one in advice.history
    ]
    if any(one.repair for one in advice.history):
        columns.append(Axis(_("Repair"), "text"))
        rows = [[*row, one.repair] for row, one in zip(rows, advice.history, strict=True)]
    return Table(_("So far"), columns, rows)
