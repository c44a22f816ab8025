"""The works that the user has decided on: committed, pinned, forbidden, and urgent bridges first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.works.payments import SLACK, Works, remaining_budget
from tablier.engine.works.problem import Problem
from tablier.engine.works.urgent_first import UrgentBridges, with_classes
from tablier.errors import bad_input, check_choices, quoted
from tablier.i18n import _
from tablier.inventory.coded_columns import flagged
from tablier.inventory.id_hints import with_id_hint
from tablier.studies import markov, rounding
from tablier.studies.plans.bridges import Formulation
from tablier.studies.programme.result import Origin, Overrun
from tablier.studies.programme.schema import Committed, FixedWork, Forbidden, Pinned, ProgrammeStudy


@dataclass(frozen=True)
class FixedWorks:
    problem: Problem
    without_choices: Problem  # with the commitments alone
    origins: dict[tuple[int, int], Origin]  # by bridge and year, of the committed and pinned works
    chosen: Integers  # the bridges with a pinned or a forbidden work
    restricted: Integers  # those with a forbidden one


def apply_fixed_works(formulation: Formulation, study: ProgrammeStudy) -> FixedWorks:
    """Write the committed, pinned and forbidden works into the problem.

    Each bridge that is named gets a class of its own. Commitments are no choice, so they always hold.
    """
    base = formulation.problem
    lists: dict[str, Sequence[FixedWork | Forbidden]] = {
        "forbidden": study.forbidden,
        "committed": study.committed,
        "pinned": study.pinned,
    }
    entries = [
        (name, f"{name}[{index}]", one) for name, listed in lists.items() for index, one in enumerate(listed)
    ]
    rows = _rows(formulation, {field: one.bridge for _name, field, one in entries})
    named = np.unique(np.array([*rows.values()], np.int64))
    kind = base.kind.copy()
    kind[named] = len(base.start) + np.arange(named.size)
    problem = with_classes(base, np.append(np.arange(len(base.start)), base.kind[named]), kind)
    problem = replace(problem, required=base.required.copy())
    is_forbidden = np.zeros_like(problem.allowed)
    origins: dict[tuple[int, int], Origin] = {}
    for name, field, entry in entries:
        bridge = rows[field]
        if isinstance(entry, Forbidden):
            place = (kind[bridge], *_ruled_out(formulation, entry, field))
            is_forbidden[place] = True
            problem.allowed[place] = False
        else:
            year = _fix(formulation, problem, entry, bridge, is_forbidden[kind[bridge]], field)
            origins[bridge, year] = "committed" if name == "committed" else "pinned"

    def of(*names: str) -> Integers:
        return np.unique(
            np.array([rows[field] for name, field, _entry in entries if name in names], np.int64)
        )

    unchosen = problem
    if study.pinned or study.forbidden:
        unchosen = apply_fixed_works(
            formulation, study.model_copy(update={"pinned": [], "forbidden": []})
        ).problem
    return FixedWorks(problem, unchosen, origins, of("pinned", "forbidden"), of("forbidden"))


def overruns(formulation: Formulation, problem: Problem) -> list[Overrun]:
    """List the ceilings that the fixed works exceed by themselves."""
    room = remaining_budget(problem, problem.required)
    works, bridge = Works.of(problem, np.arange(problem.kind.size), problem.required)
    found = []
    if room.min() < -SLACK:
        usage = works.usage(problem, np.arange(bridge.size), bridge.size)
        envelopes = [None, *(one.name for one in formulation.terms.envelopes)]
        for limit in np.flatnonzero(room < -SLACK).tolist():
            dearest = np.argsort(-usage[:, limit], kind="stable")[: np.count_nonzero(usage[:, limit])]
            found.append(
                Overrun(
                    year=limit % problem.years + 1,
                    envelope=envelopes[limit // problem.years],
                    budget=rounding.cents(problem.limits.flat[limit]),
                    committed=rounding.cents(usage[:, limit].sum()),
                    bridges=list(dict.fromkeys(formulation.stock.bridges["id"].gather(bridge[dearest]))),
                )
            )
    return sorted(found, key=lambda one: one.year)


def urgent_mask(formulation: Formulation) -> Mask:
    """Mark the bridges that come first."""
    first = formulation.study.first
    bridges = formulation.stock.bridges
    if first is None:
        return np.zeros(bridges.height, dtype=bool)
    in_state = markov.membership(first.states, formulation.states, "first.states")[formulation.rating] > 0
    for flag in first.flags:  # one in good condition is limited by its design, which no repair changes
        stock = formulation.stock
        is_worn = ~np.isin(formulation.states, stock.inventory.scale.states_in("good"))[formulation.rating]
        in_state |= flagged(stock.inventory, flag).to_numpy()[stock.is_rated] & is_worn
    return np.asarray(in_state | first.safety_flag & bridges["safety_flag"].fill_null(False).to_numpy())


def urgent_bridges(formulation: Formulation, problem: Problem, mends: Mask, stakes: Floats) -> UrgentBridges:
    """List the urgent bridges that have no fixed work.

    `mends`, (n, O), marks each bridge's remedies, and `stakes`, (n,), is its penalty for a year as it is.
    """
    bridges = np.flatnonzero(urgent_mask(formulation) & ~problem.required.any(axis=1))
    has_flag = formulation.stock.bridges["safety_flag"].fill_null(False).to_numpy()
    may_get = problem.allowed[problem.kind[bridges]].any(axis=1)
    return UrgentBridges(bridges, mends[bridges] & may_get, stakes[bridges], has_flag[bridges])


def helpful_options(formulation: Formulation) -> tuple[Mask, Mask]:
    """Mark the options that improve each rating, and those that also leave it not poor: (O, K) twice."""
    outcomes = formulation.problem.moves[0]
    penalties = formulation.problem.penalties
    helps = formulation.listed & (outcomes @ penalties < penalties)
    return helps, helps & (outcomes @ formulation.poor < 0.5)


def _rows(formulation: Formulation, ids: dict[str, str]) -> dict[str, int]:
    bridges = formulation.stock.bridges["id"]
    places = bridges.is_in([*ids.values()]).arg_true()
    known = dict(zip(bridges.gather(places), places, strict=True))
    for field, bridge in ids.items():
        if bridge not in known:
            message = _("{id} is not among the study’s rated bridges. Check the id.", id=quoted(bridge))
            raise bad_input(with_id_hint(message, bridge, bridges), field=f"{field}.bridge")
    return {field: known[bridge] for field, bridge in ids.items()}


def _year(formulation: Formulation, year: int, field: str) -> int:
    calendar = formulation.calendar_years
    if year in calendar:
        return calendar.index(year)
    if year > len(calendar):
        message = _(
            "{year} is outside the programme. Give a year from {first} to {last}.",
            year=year,
            first=calendar[0],
            last=calendar[-1],
        )
        raise bad_input(message, field=field)
    return year - 1


def _option(formulation: Formulation, treatment: str, field: str) -> int:
    check_choices([treatment], formulation.treatments[1:], f"{field}.treatment")
    return formulation.treatments.index(treatment)


def _ruled_out(formulation: Formulation, entry: Forbidden, field: str) -> tuple[int | slice, int | slice]:
    years = slice(None) if entry.year is None else _year(formulation, entry.year, f"{field}.year")
    return years, slice(1, None) if entry.treatment is None else _option(formulation, entry.treatment, field)


def _fix(
    formulation: Formulation, problem: Problem, work: FixedWork, bridge: int, is_forbidden: Mask, field: str
) -> int:
    """Write the work into its bridge's own class, and give its year."""
    year = _year(formulation, work.year, f"{field}.year")
    if isinstance(work, Pinned) and year >= (firm := formulation.terms.firm_years):
        message = _(
            "A pin lies in the firm years, as later works follow the ratings. "
            "Give a year up to {last}, or enter the work as committed.",
            last=formulation.calendar_years[firm - 1],
        )
        raise bad_input(message, field=f"{field}.year")
    option = _option(formulation, work.treatment, field)
    _check_fits(problem, work, bridge, year, bool(is_forbidden[year, option]), field)
    kind = problem.kind[bridge]
    if isinstance(work, Pinned) and work.moved_from is not None:
        since = np.arange(problem.years) - _year(formulation, work.moved_from, f"{field}.moved_from")
        is_near_or_between = (np.abs(since) < problem.spacing) | (since * (since - since[year]) < 0)
        problem.allowed[kind, is_near_or_between & (problem.required[bridge] == 0), option] = False
    if isinstance(work, Committed):
        problem.least_span[kind, year, option] = 1
    if isinstance(work, Committed) and work.cost is not None:
        problem.fixed_cost[kind, year, option] = work.cost
        problem.area_cost[kind, year, option] = 0
    problem.allowed[kind, year] = np.arange(problem.options) == option
    problem.required[bridge, year] = option
    return year


def _check_fits(
    problem: Problem, work: FixedWork, bridge: int, year: int, is_forbidden: bool, field: str
) -> None:
    if is_forbidden:
        raise bad_input(
            _("This work on {id} is also forbidden. Remove one of the two.", id=quoted(work.bridge)),
            field=field,
        )
    if problem.required[bridge, max(year - problem.spacing + 1, 0) : year + problem.spacing].any():
        message = _(
            "{id} has another fixed work less than {years} years from this one. "
            "Move or remove one, or allow works closer together.",
            id=quoted(work.bridge),
            years=problem.spacing,
        )
        raise bad_input(message, field=field)
