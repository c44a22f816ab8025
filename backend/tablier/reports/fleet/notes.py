"""What to know beside a fleet answer: remedies, cautions, its proof and its assumptions."""

from statistics import fmean

import numpy as np

from tablier.formatting import listed, money, number, percent
from tablier.i18n import _
from tablier.reports.assumptions import origin_notes
from tablier.reports.fleet.sentences import is_allowance
from tablier.reports.limits import (
    beyond_money_text,
    later_need_text,
    limit_phrase,
    met_notes,
    missed_text,
    office_notes,
    subject,
    urgent_notes,
)
from tablier.reports.proof import proof_notes
from tablier.reports.records import Note
from tablier.studies.fleet.result import Diagnosis, FleetResult

_NOTABLE_DECLINE = 0.25  # the rise of the mean penalty that earns a warning


def notes(result: FleetResult) -> list[Note]:
    return [
        *(_on_bridges(result) if result.method == "rolling" else _on_shares(result)),
        *_on_decline(result),
        *_on_fractions(result),
        *_on_spending(result),
        *proof_notes(result),
        *_on_assumptions(result),
    ]


def _on_bridges(result: FleetResult) -> list[Note]:
    """Say which targets are missed, and what would meet them."""
    found = met_notes(result)
    if diagnosis := result.diagnosis:
        texts = [missed_text(result)] * any(limit.missed_years for limit in result.limits)
        if diagnosis.extra_per_year is None:
            texts.append(beyond_money_text(result))
        else:
            flat = money(diagnosis.extra_per_year, result.currency, round_up=True)
            texts.append(_("{flat} more each year would keep every limit.", flat=flat))
        found = [Note(" ".join([*texts, _("The plan shown is the one that comes closest.")]), "remedy")]
    if result.need_is_set_later:
        found.append(Note(later_need_text(result)))
    ending = _on_ending(result) if result.study.assumptions is None else []
    return [*found, *urgent_notes(result), *office_notes(result), *ending]


def _on_shares(result: FleetResult) -> list[Note]:
    """Give the remedies, and say what this way of planning cannot see."""
    found = _remedies(result, result.diagnosis) if result.diagnosis else []
    found += [*office_notes(result), *_on_ending(result)]
    if result.planning == "year-by-year":
        found.append(Note(_("Each year is planned alone. Planning the whole horizon at once may do better.")))
    if result.study.assumptions is not None:
        message = _(
            "This way of planning knows the stock only by its shares. It ignores the spacing of works and "
            "the size of each bridge, so the work programme will differ from it."
        )
        found.append(Note(message, "warning"))
    return found


def _remedies(result: FleetResult, diagnosis: Diagnosis) -> list[Note]:
    texts = []
    if diagnosis.conflicts_with:
        others = listed(limit_phrase(result, result.limits[index]) for index in diagnosis.conflicts_with)
        texts.append(_("That year, it could be kept alone, but not while holding {others}.", others=others))
    if diagnosis.extra_present_cost is not None:
        total = money(diagnosis.extra_present_cost, result.currency, round_up=True)
        if diagnosis.extra_per_year is not None:
            flat = money(diagnosis.extra_per_year, result.currency, round_up=True)
            texts.append(_("{flat} more each year would keep every limit.", flat=flat))
        texts.append(_("The least extra money that keeps them is {total} at present value.", total=total))
    elif diagnosis.states_needing_treatment:
        states = listed(diagnosis.states_needing_treatment)
        texts.append(
            _("No budget is enough. Add a treatment that improves bridges rated {states}.", states=states)
        )
    elif not diagnosis.whole_horizon_mends:
        texts.append(_("Neither money nor renewing bridges can mend this. Loosen a limit."))
    if diagnosis.needs_whole_horizon:
        texts.append(_("This works only if the whole horizon is planned at once, and not each year alone."))
    if diagnosis.whole_horizon_mends:
        texts.append(_("Planning the whole horizon at once would keep every limit, as it acts in advance."))
    texts.append(_("The plan shown is the one that comes closest."))
    return [Note(" ".join(texts), "remedy")]


def _on_decline(result: FleetResult) -> list[Note]:
    """The cheapest way to keep a limit is often to neglect all that it does not cover."""
    changes = np.subtract(result.shares_by_year[-1], result.initial_shares)
    penalties = np.array(result.study.penalties)
    asks_for_savings = result.objective != "best-condition" and not is_allowance(result)
    if not asks_for_savings or changes @ penalties <= _NOTABLE_DECLINE * (result.initial_shares @ penalties):
        return []
    state = int((changes * penalties).argmax())
    message = _(
        "The limits let the stock run down: the share rated {state} goes from {today} to {final}. "
        "To prevent that, add a limit, or end no worse than today.",
        state=result.states[state],
        today=percent(result.initial_shares[state]),
        final=percent(result.shares_by_year[-1][state]),
    )
    return [Note(message, "warning")] if result.limits and result.feasible else []


def _on_fractions(result: FleetResult) -> list[Note]:
    treated = fmean(map(sum, result.treated_by_year)) * result.bridges
    message = _(
        "On average this plan treats less than one bridge a year. Real works come whole, "
        "so take the budget as money to set aside, and plan them as a work programme."
    )
    return [Note(message, "warning")] if 0 < treated < 1 else []


def _on_ending(result: FleetResult) -> list[Note]:
    """Works in the last years show little before the horizon, so a plan that may drop them does."""
    costs, poor = result.cost_by_year, result.poor_share_by_year
    is_closed = any(limit.closing for limit in result.limits) or bool(_on_decline(result))  # which says more
    if is_closed or len(costs) < 5 or costs[-1] >= fmean(costs) / 4 or poor[-1] <= poor[-2]:
        return []
    message = _(
        "The plan nearly stops spending at the end, as nothing after {year} counts. "
        "To prevent that, ask it to end no worse than today.",
        year=result.calendar_years[-1],
    )
    return [Note(message, "warning")]


def _on_spending(result: FleetResult) -> list[Note]:
    texts = []
    if result.overrun:
        overrun = money(result.overrun, result.currency)
        texts.append(_("Keeping the limits overruns the allowance by {overrun} in all.", overrun=overrun))
    if result.unspent and is_allowance(result):
        unspent = money(result.unspent, result.currency)
        texts.append(
            _("{unspent} of the allowance cannot be spent, for lack of work to do.", unspent=unspent)
        )
    for limit in result.limits if result.least_budget else ():
        first = limit.bound_by_year[0] if len(set(limit.bound_by_year)) == 1 else None
        if (
            limit.side == "max"
            and first is not None
            and limit.today > first + 1e-9
            and limit.binding_years[:1] == [1]
        ):
            texts.append(
                _(
                    "The share of {subject} is {today} today, so catching up in the first year weighs "
                    "on this budget. A limit that falls over several years may take less.",
                    subject=subject(result, limit),
                    today=percent(limit.today),
                )
            )
    if result.backlog_omits:
        states = listed(result.backlog_omits)
        texts.append(_("No treatment lifts {states} out of poor, so the backlog omits it.", states=states))
    return [Note(text, "warning") for text in texts]


def _on_assumptions(result: FleetResult) -> list[Note]:
    found = []
    if result.objective == "best-condition":
        found.append(
            Note(_("The best condition weighs every rating in every year, and not only poor bridges."))
        )
    found += origin_notes(result)
    study = result.study
    is_typed = study.deterioration is not None and result.source_of("deterioration") is None
    if is_typed and study.groups and all(group.deterioration for group in study.groups):
        found.append(Note(_("Every group has its own matrix, so the whole stock’s is not used."), "warning"))
    if result.objective == "best-condition" and result.source_of("penalties") == "default":
        found.append(
            Note(_("No penalties were given, so each state is assumed to count its rank."), "assumed")
        )
    if result.areas_estimated and (
        result.method == "rolling" or (study.groups[0] if study.groups else study).deck_area_m2
    ):
        count = number(result.areas_estimated)
        found.append(Note(_("Bridges with no deck area, given the mean: {count}.", count=count), "assumed"))
    return found
