"""A walk through a plan as a report: what was done and found, and what to do next."""

from tablier.errors import quoted
from tablier.formatting import percent
from tablier.i18n import _
from tablier.reports.assumptions import chances_text, origin_notes
from tablier.reports.inspection.labels import STATUTORY, amount, bridge_name, cost_axis, option_name
from tablier.reports.records import Axis, Chart, Note, Report, Table, Value, by_state
from tablier.studies.inspection.advice import Advice
from tablier.studies.inspection.result import InspectionResult
from tablier.studies.inspection.schema import NONE

_MAX_BARS = 8


def advice_report(result: InspectionResult, advice: Advice) -> Report:
    notes = [] if result.is_file else [Note(_(STATUTORY), "warning"), *origin_notes(result)]
    if extra := sum(one.extra_cost for one in advice.history):
        message = _(
            "Some decisions went against the advice, at an expected cost of {amount}. "
            "This is the best course from here.",
            amount=amount(result, extra),
        )
        notes.insert(0, Note(message))
    for surprise in (one for one in advice.history if one.is_surprise):
        message = _(
            "The result {result} goes against all that was known, so the advice starts again from it. "
            "Check the entry, and whether there was damage or a repair.",
            result=quoted(surprise.result),
        )
        notes.insert(0, Note(message, "warning"))
    tables = {"history": _history(result, advice), "options": _options(result, advice)}
    return Report(
        title=bridge_name(result) or result.name or _("Inspection plan"),
        headline=_headline(result, advice),
        currency=result.currency,
        notes=notes,
        charts={"belief": _beliefs(result, advice)},
        tables={name: table for name, table in tables.items() if table.rows or name == "history"},
    )


def _headline(result: InspectionResult, advice: Advice) -> str:
    likeliest = max(range(len(advice.belief)), key=advice.belief.__getitem__)
    condition = _(
        "The likeliest condition is {state} ({chance}).",
        state=quoted(result.states[likeliest]),
        chance=percent(advice.belief[likeliest], 0),
    )
    if advice.year is None:
        return f"{_('The horizon is over. Work the plan out again from a later year.')} {condition}"
    year = result.calendar_years[advice.year - 1]
    if advice.advised == NONE and advice.step_kind == "inspect":
        text = _("Next, in {year}: do not inspect.", year=year)
    elif advice.advised == NONE and advice.step_kind == "treat":
        text = _("Next, in {year}: do no work.", year=year)
    else:
        price = next(one.price for one in advice.options if one.option == advice.advised)
        text = _(
            "Next, in {year}: {name}, for {price}.",
            year=year,
            name=quoted(advice.advised),
            price=amount(result, price),
        )
    return f"{text} {condition}"


def _beliefs(result: InspectionResult, advice: Advice) -> Chart:
    bars = {_("At the start"): advice.start}
    for number, one in enumerate(advice.history, 1):
        if one.option != NONE:
            bars[f"{number}. {one.option[:24]}"] = one.belief
    if advice.belief != list(bars.values())[-1]:
        bars[_("Now")] = advice.belief
    labels = list(bars)[-_MAX_BARS:]
    series = by_state(result.states, [bars[label] for label in labels], "bar")
    return Chart(_("Chance of each condition"), Axis("", "text"), Axis(_("Chance"), "share"), labels, series)


def _history(result: InspectionResult, advice: Advice) -> Table:
    columns = [
        Axis(_("Year"), "year"),
        Axis(_("Carried out"), "text"),
        Axis(_("Found"), "text"),
        Axis(_("Advised"), "text"),
        cost_axis(result, _("More than the best")),
        Axis(_("Condition afterwards"), "text"),
    ]
    rows: list[list[Value]] = [
        [
            result.calendar_years[one.year - 1],
            option_name(one.kind, one.option),
            one.result,
            option_name(one.kind, one.advised),
            one.extra_cost,
            chances_text(result.states, one.belief, 0),
        ]
        for one in advice.history
    ]
    return Table(_("So far"), columns, rows, result.currency)


def _options(result: InspectionResult, advice: Advice) -> Table:
    columns = [
        Axis(_("Option"), "text"),
        cost_axis(result, _("Price")),
        cost_axis(result, _("Expected cost from there")),
        cost_axis(result, _("More than the best")),
    ]
    least = min((one.expected_cost for one in advice.options), default=0)
    rows: list[list[Value]] = [
        [
            option_name(advice.step_kind or "act", one.option),
            one.price,
            one.expected_cost,
            one.expected_cost - least,
        ]
        for one in advice.options
    ]
    return Table(_("Options now"), columns, rows, result.currency)
