"""Why a work is in the programme, or a bridge is not, in plain words."""

from tablier.errors import quoted
from tablier.formatting import exact_money, money, percent, significant
from tablier.i18n import N_, _
from tablier.studies.programme.result import LeftOut, ProgrammeResult, Work

PER_MONEY = 1000
_AS_GOOD_AS_SURE = 0.95
_ORIGINS = {
    "committed": N_("It is committed."),
    "pinned": N_("You pinned it."),
    "first": N_("It comes first, for its rating or its safety flag."),
}
_OBSTACLES = {
    "outbid": N_(
        "At best, {treatment} in {year} for {cost} would avoid {rate} penalty points per {unit}. "
        "That year, money avoids about {elsewhere} elsewhere."
    ),
    "no-room": N_(
        "{treatment} in {year}, for {cost}, is about worth its price but did not fit beside other works. "
        "Add it to see what it displaces."
    ),
    "too-large": N_(
        "{treatment} would cost {cost}, which is more than its budget or envelope can pay. "
        "It would avoid {rate} penalty points per {unit}."
    ),
    "no-treatment": N_("No treatment that it may get would improve it."),
    "forbidden": N_("You forbade works on it, and no other is worth its price."),
    "no-weight": N_("Its importance is zero, so no work on it counts."),
}


def rate(benefit: float | None, cost: float | None) -> float | None:
    return PER_MONEY * benefit / cost if cost and benefit is not None else None


def for_work(result: ProgrammeResult, work: Work) -> str:
    outlook = min(work.year - 1 + result.outlook_years, len(result.shares_by_year))
    sentences = [
        *([_(_ORIGINS[work.origin])] if work.origin in _ORIGINS else []),
        _(
            "Last rated {rating}. Without this work, the likeliest rating in {year} is {likely}, "
            "and the chance of poor is {without} instead of {with_it}.",
            rating=work.rating,
            year=result.calendar_years[0] + outlook - 1,
            likely=work.likely_without,
            without=percent(work.poor_without, 0),
            with_it=percent(work.poor_with, 0),
        ),
    ]
    if work.chance_to_apply < _AS_GOOD_AS_SURE:
        chance = percent(work.chance_to_apply, 0)
        sentences.append(_("The chance that the rating then calls for it is {chance}.", chance=chance))
    if (value := rate(work.benefit, work.cost)) is not None:
        unit = exact_money(PER_MONEY, result.currency)
        sentences.append(_("It avoids {rate} penalty points per {unit}.", rate=significant(value), unit=unit))
    if work.paid_from_year < work.year:
        year = result.calendar_years[work.paid_from_year - 1]
        sentences.append(
            _("It is larger than a year’s budget, so it is paid in equal parts from {year}.", year=year)
        )
    return " ".join(sentences)


def for_left_out(result: ProgrammeResult, bridge: LeftOut) -> str:
    return _(
        _OBSTACLES[bridge.why],
        treatment=quoted(bridge.treatment),
        year=result.calendar_years[(bridge.year or 1) - 1],
        cost=money(bridge.cost or 0, result.currency),
        rate=significant(rate(bridge.benefit, bridge.cost) or 0),
        elsewhere=significant(rate(bridge.benefit_elsewhere, bridge.cost) or 0),
        unit=exact_money(PER_MONEY, result.currency),
    )
