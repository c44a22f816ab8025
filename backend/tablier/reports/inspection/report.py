"""An inspection plan as a report."""

from collections import Counter
from dataclasses import replace
from typing import TypeVar

from tablier.errors import quoted
from tablier.formatting import day, number
from tablier.i18n import N_, _, ngettext
from tablier.reports.inspection import charts, notes
from tablier.reports.inspection.inputs import inputs
from tablier.reports.inspection.labels import amount, cost_unit, option_name
from tablier.reports.inspection.tables import at_its_date, saving_text, tables
from tablier.reports.inspection.tree import first_decision
from tablier.reports.records import Drawing, KeyFigure, Report, Table
from tablier.studies.inspection.model import STATUTORY
from tablier.studies.inspection.result import BridgeAdvice, InspectionResult, StockList
from tablier.studies.inspection.schema import NONE

_Part = TypeVar("_Part", bound=Drawing | Table)
_OF_THE_STOCK = ("stock", "stock_first", "budget", "statutory", "statutory_first")


def inspection_report(result: InspectionResult) -> Report:
    listed = tables(result)
    return Report(
        title=result.name or _("Inspection plan"),
        headline=_stock_sentence(result, result.stock) if result.stock else plan_sentence(result),
        currency=result.currency,
        key_figures=_key_figures(result),
        notes=notes.notes(result),
        charts=_titled(result, charts.charts(result)),
        tables=_titled(result, listed),
        in_brief=("stock_first" if "stock_first" in listed else "stock", "what_if"),
        inputs=inputs(result),
        trends=_titled(result, charts.trends(result)),
        portrait="states",
    )


def _titled(result: InspectionResult, parts: dict[str, _Part]) -> dict[str, _Part]:
    """Beside a list of the stock, one bridge's figures must not pass for the stock's."""
    return {
        key: part if key in _OF_THE_STOCK else replace(part, title=_about_the_bridge(result, part.title))
        for key, part in parts.items()
    }


def _about_the_bridge(result: InspectionResult, title: str) -> str:
    if not result.stock:
        return title
    return _("{place}: {message}", place=result.structure.bridge or _("One bridge"), message=title)


def plan_sentence(result: InspectionResult) -> str:
    first = first_decision(result)
    figures = {"name": quoted(first.option), "price": amount(result, first.price)}
    saving = _saving_this_year(result)
    if result.is_file:
        return _("Start with {name}.", **figures)
    if first.option == STATUTORY:
        text = _("Its statutory inspection falls due this year, so no other is needed.")
    elif first.kind == "inspect" and saving:
        text = _(
            "Start with {name}, for {price}. Inspecting this year should save {saving}.",
            saving=amount(result, saving),
            **figures,
        )
    elif first.option != NONE:
        text = _("Start with {name}, for {price}.", **figures)
    else:
        text = _("Do no work this year.")
    if result.sequence[0] == "inspect" and (first.kind != "inspect" or first.option == NONE):
        text = f"{_('No inspection pays this year.')} {text}"
    bridge = result.structure.bridge
    return _("{place}: {message}", place=bridge, message=text) if bridge else text


def bridge_sentence(result: InspectionResult, one: BridgeAdvice) -> str:
    """For a bridge of the stock's list."""
    if one.chance is not None:
        return _on_extra(result, one)
    blind = _("With no inspection, do no work this year.")
    if one.otherwise:
        blind = _("With no inspection, the work to do is {name}.", name=quoted(one.otherwise))
    if one.inspection is None:
        return f"{_('No inspection pays this year.')} {blind}"
    text = _(
        "Start with {name}, for {price}. Inspecting this year should save {saving}.",
        name=quoted(one.inspection),
        price=amount(result, one.price),
        saving=saving_text(result, one),
    )
    return " ".join([text, *[_("It is beyond the inspection budget.")] * (not one.funded), blind])


def _on_extra(result: InspectionResult, one: BridgeAdvice) -> str:
    """It names no work, as that is for the programme to say."""
    sentences = [_("No extra inspection pays this year.")]
    if one.inspection:
        figures = {"price": amount(result, one.price), "saving": saving_text(result, one)}
        sentences = [
            _(
                "Start with {name}, for {price}. Inspecting this year should save {saving}.",
                name=quoted(one.inspection),
                **figures,
            ),
            *[_("It is beyond the inspection budget.")] * (not one.funded),
        ]
    if one.statutory_due:
        text = (
            N_("Its statutory inspection was due on {date}.")
            if one.statutory == "overdue"
            else N_("Its next statutory inspection is due on {date}.")
        )
        sentences.append(_(text, date=day(one.statutory_due)))
    return " ".join(sentences)


def _stock_sentence(result: InspectionResult, stock: StockList) -> str:
    if result.study.statutory_months and stock.funded_count:
        return ngettext(
            "Beyond the statutory inspections, {count} more pays this year: for {spent}, it should save "
            "{saving}.",
            "Beyond the statutory inspections, {count} more pay this year: for {spent}, they should save "
            "{saving}.",
            stock.funded_count,
            count=number(stock.funded_count),
            spent=amount(result, stock.spent),
            saving=amount(result, stock.saving),
        )
    if not stock.funded_count:
        return _("No inspection both pays this year and fits the budget.")
    return ngettext(
        "Inspecting {count} bridge this year, for {spent}, should save {saving}.",
        "Inspecting {count} bridges this year, for {spent}, should save {saving}.",
        stock.funded_count,
        count=number(stock.funded_count),
        spent=amount(result, stock.spent),
        saving=amount(result, stock.saving),
    )


def _saving_this_year(result: InspectionResult) -> float | None:
    """Of the first inspection, against a year with none."""
    chosen = next(one for one in result.what_if if one.option == result.first_decision)
    return None if chosen.pays_up_to is None else max(chosen.pays_up_to - chosen.price, 0)


def _key_figures(result: InspectionResult) -> dict[str, KeyFigure]:
    unit, stock, first = cost_unit(result), result.stock, first_decision(result)
    period = {_("period"): len(result.calendar_years), _("discount rate"): result.study.discount_rate}
    basis = period | {_("bridge"): result.structure.bridge}
    found, of_the_stock = {}, {}
    if stock:
        of_the_stock = {
            "inspected": KeyFigure(_("Bridges to inspect"), stock.funded_count, "count"),
            "spent": KeyFigure(_("Price of the inspections"), stock.spent, unit),
            "stock_saving": KeyFigure(_("Expected saving"), stock.saving, unit, basis=period),
        }
    if stock and result.study.statutory_months:
        counts = Counter(one.worst_status for one in stock.bridges)
        overdue = _("Statutory, overdue")
        of_the_stock["due"] = KeyFigure(_("Statutory, due within a year"), counts["due"], "count")
        of_the_stock["overdue"] = KeyFigure(
            at_its_date(result, overdue), counts["overdue"], "count", undated_label=overdue
        )
    found["expected_cost"] = KeyFigure(
        _("Expected cost to {year}", year=result.calendar_years[-1])
        if not result.is_file
        else _("Expected cost"),
        result.expected_cost,
        unit,
        not stock,
        basis=basis,
        undated_label=_("Expected cost"),
    )
    kinds = result.costs_by_kind
    found["first_year"] = KeyFigure(
        _("Expected spending this year"),
        kinds.inspections[0] + kinds.treatments[0],
        unit,
        not stock and not result.is_file,
        basis={_("bridge"): result.structure.bridge},
    )
    if result.fixed_intervals:
        saving = max(result.fixed_intervals[0].saving, 0)
        found["interval_saving"] = KeyFigure(
            _("Saved on fixed intervals"), saving, unit, not stock, basis=basis
        )
    found |= {
        "first_decision": KeyFigure(
            _("First decision"), option_name(first.kind, first.option), "text", False
        ),
        "lower_bound": KeyFigure(_("No plan costs less than"), result.lower_bound, unit, False, basis=basis),
        "gap": KeyFigure(_("Proven gap"), notes.gap_text(result), "text", False),
    }
    for key, one in found.items() if stock else ():
        anyones = _("{place}: {message}", place=_("One bridge"), message=one.undated_label or one.label)
        found[key] = replace(one, label=_about_the_bridge(result, one.label), undated_label=anyones)
    return of_the_stock | found
