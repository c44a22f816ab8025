"""What to know beside an inspection plan: its proof, what it saves, and what it rests on."""

from dataclasses import replace

from tablier.errors import quoted
from tablier.formatting import at_most, number, percent
from tablier.i18n import N_, _
from tablier.reports.assumptions import origin_notes
from tablier.reports.inspection.labels import STATUTORY, amount, bridge_name
from tablier.reports.records import Note
from tablier.reports.statutory import stale_note
from tablier.studies.inspection.result import FixedInterval, InspectionResult, StockList

_UNFINISHED = {
    "time": N_("The time limit came before the tolerance. A longer one may narrow the gap."),
    "size": N_("The solver could not narrow the gap to the tolerance."),
}


def notes(result: InspectionResult) -> list[Note]:
    found = [_on_proof(result)]
    if result.stopped_by in _UNFINISHED:
        found.append(Note(_(_UNFINISHED[result.stopped_by]), "warning"))
    if result.is_file:
        return found + [Note(_("The file’s rewards are shown as negative costs."))] * result.has_rewards
    if result.fixed_intervals:
        found.append(_on_intervals(result, result.fixed_intervals[0]))
    if result.stock:  # the answer is then the list, and the notes above are on one bridge of it
        bridge = result.structure.bridge or _("Inspection plan")
        found = [replace(one, text=_("{place}: {message}", place=bridge, message=one.text)) for one in found]
        found = [*_on_stock(result, result.stock), *found]
    return [*found, Note(_(STATUTORY), "warning"), *_on_start(result), *origin_notes(result)]


def gap_text(result: InspectionResult) -> str:
    return percent(0) if result.stopped_by == "exact" else at_most(result.gap)


def _on_proof(result: InspectionResult) -> Note:
    if result.stopped_by == "exact":
        return Note(_("Proven: under these assumptions, no plan costs less."), "proof")
    gap = gap_text(result)
    return Note(
        _("Proven: under these assumptions, no plan saves more than {gap} on this one.", gap=gap), "proof"
    )


def _on_intervals(result: InspectionResult, best: FixedInterval) -> Note:
    rule = _("{name} every {count} years", name=quoted(best.inspection), count=best.interval)
    if best.interval == 1:
        rule = _("{name} every year", name=quoted(best.inspection))
    if best.saving <= 0:
        return Note(_("The best fixed interval tried, {rule}, does as well.", rule=rule))
    message = _(
        "It saves {amount} ({share}) on the best fixed interval tried: {rule}.",
        amount=amount(result, best.saving),
        share=percent(best.saving / best.expected_cost),
        rule=rule,
    )
    return Note(message)


def _on_stock(result: InspectionResult, stock: StockList) -> list[Note]:
    found = [
        Note(
            _(
                "The list’s savings are estimates, against waiting a year. Bridges of like size "
                "share a plan, which is within {gap} of the best for a typical one.",
                gap=at_most(stock.gap),
            )
        )
    ]
    if result.study.statutory_months:
        text = _(
            "Each saving comes from acting sooner, or not in vain, before the next statutory inspection "
            "would have shown the same."
        )
        found = [Note(text)]
        if estimates := sum(one.is_estimate and one.inspection is not None for one in stock.bridges):
            text = _(
                "Savings that are estimates, further down the list: {count}. The others are those of each "
                "bridge’s own plan.",
                count=number(estimates),
            )
            found.append(Note(text))
        if stock.stale_since:
            found.insert(0, stale_note(stock.stale_since, str(result.study.statutory_date)))
    if waiting := sum(one.inspection is not None for one in stock.bridges) - stock.funded_count:
        message = _(
            "Inspections that would pay, but are beyond the budget: {count}. "
            "No other list within it saves more than {most}.",
            count=number(waiting),
            most=amount(result, stock.most_saving),
        )
        cheaper = _("To fit the budget, a bridge may get a cheaper inspection than its own page advises.")
        found.append(Note(f"{message} {cheaper}"))
    if stock.follow_ups:
        message = _(
            "The price includes {amount} for further inspections. That part depends on the results.",
            amount=amount(result, stock.follow_ups),
        )
        found.append(Note(message))
    if stock.areas_estimated:
        count = number(stock.areas_estimated)
        found.append(Note(_("Bridges with no deck area, given the mean: {count}.", count=count), "assumed"))
    return found


def _on_start(result: InspectionResult) -> list[Note]:
    structure = result.structure
    if structure.rating is None or result.study.belief is not None:
        return []
    figures = {"bridge": bridge_name(result), "rating": structure.rating}
    if structure.year_rated is None:
        text = _("{bridge} is rated {rating}, with no date.", **figures)
    else:
        text = _(
            "{bridge} was rated {rating} in {year}, and is taken to have had no work since.",
            year=structure.year_rated,
            **figures,
        )
    accuracy = percent(result.study.rating_accuracy or 1)
    sentences = [text, _("A past rating is taken to be right {share} of the time.", share=accuracy)]
    if any(one.field == "rating_accuracy" and one.source == "recommended" for one in result.assumed):
        sentences.append(
            _(
                "That is the share of routine ratings that FHWA’s study of visual inspection "
                "(FHWA-RD-01-020) expects within one point of the mean, so it is an upper bound."
            )
        )
    return [Note(" ".join(sentences), "assumed")]
