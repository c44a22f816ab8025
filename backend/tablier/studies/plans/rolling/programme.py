"""Solves a programme whose later works follow the ratings, and gives the fields of its result."""

from collections.abc import Callable
from dataclasses import replace
from threading import Lock
from typing import Any, get_args

import numpy as np
from cachetools import LRUCache, cached

from tablier.engine.arrays import Floats, Integers, totals
from tablier.engine.rolling.budget_plan import planner_of
from tablier.engine.rolling.firm_schedules import count_schedules
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.rankings import BaselineRule
from tablier.engine.rolling.solve import (
    ALLOWED_MISS,
    Programme,
    Relaxed,
    evaluate_baseline,
    lower_bound,
    relax_programme,
    round_and_simulate,
    units_of,
)
from tablier.engine.works.payments import Works
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import N_, _
from tablier.progress import Progress, at_stage, subprogress
from tablier.studies import rounding
from tablier.studies.plans import fixed_works, result_fields
from tablier.studies.plans.bridges import Formulation
from tablier.studies.plans.fixed_works import FixedWorks
from tablier.studies.plans.rolling.lists import RollingLists
from tablier.studies.plans.rolling.model import RollingModel
from tablier.studies.programme.result import (
    Baseline,
    ChoiceCost,
    Disagreement,
    ListChange,
    Simulation,
    Spread,
)

_MOST_SCHEDULES, _MOST_BRIDGE_SCHEDULES = 2500, 30_000_000
_APART = np.array([0.05, 0.02])  # good, then poor
_HUGE_DECK, _MOST_NAMED = 0.02, 4


def check_size(formulation: Formulation) -> None:
    """Refuse firm years that give a bridge more schedules than can be listed."""
    problem, firm = formulation.problem, formulation.study.firm_years or formulation.study.years or 0
    most = min(_MOST_SCHEDULES, _MOST_BRIDGE_SCHEDULES // problem.kind.size)
    fitting = [
        years
        for years in range(1, firm + 1)
        if count_schedules(years, problem.options, problem.spacing) <= most
    ]
    if firm not in fitting:
        message = _(
            "So many firm years give each bridge too many schedules. Give {most} or fewer, or space the "
            "works further.",
            most=number(max(fitting, default=1)),
        )
        raise bad_input(message, field="firm_years")


def solve(model: RollingModel, decided: FixedWorks, progress: Progress) -> dict[str, Any]:
    """Give the fields of a feasible result."""
    formulation = model.formulation
    problem = free = _with_urgent_first(model, decided)
    if decided.chosen.size:
        free = _with_urgent_first(model, fixed_works.apply_fixed_works(formulation, with_choices=False))
    unchosen = programme_without_choices(model, free, subprogress(progress, 0, 0.5))
    programme = unchosen
    if problem is not free:
        programme = _rounded_and_simulated(model, problem, unchosen.relaxed, subprogress(progress, 0.5, 0.6))
    penalty = float(programme.mean(programme.futures.penalty))
    found: dict[str, Any] = {"penalty": penalty, "lower_bound": min(lower_bound(programme), penalty)}
    for index, rival in enumerate(get_args(BaselineRule)):
        step = at_stage(
            subprogress(progress, 0.6 + 0.15 * index, 0.75 + 0.15 * index), N_("Following the rankings")
        )
        found[rival] = _rival(model, programme, rival, step)
    progress(0.9, N_("Giving the reasons"))
    lists = RollingLists(model, decided, programme)
    major, unfundable = lists.major_bridges()
    return found | {
        "firm_years": problem.firm_years,
        "stale_ratings": model.stale_ratings,
        "works": lists.works(),
        "unfunded": lists.unfunded(),
        "unfundable": unfundable,
        "major_bridges": major,
        "outlooks": lists.outlooks(),
        "choices": _cost_of_choices(model, decided, programme, unchosen) if problem is not free else None,
        "list_changes": _list_changes(model, programme, subprogress(progress, 0.9, 1)),
        **_course(model, programme),
        **_against_the_budget_plan(model, programme),
    }


def idle_baseline(model: RollingModel) -> Baseline:
    """Leave the stock to age."""
    problem, chain = model.problem, model.problem.chain
    area = totals(problem.origin, problem.ledger.area) / problem.ledger.area.sum()
    ratings = chain.rating[problem.origin_ageing].ravel()
    shares = [
        totals(ratings, (chances * area[:, None]).ravel(), len(model.formulation.states))
        for chances in problem.idle_course()
    ]
    penalty = float(problem.idle_penalty_parts.sum())
    nothing = [0.0] * len(model.formulation.calendar_years)
    return Baseline(
        penalty=penalty,
        cost_by_year=nothing,
        by_area=result_fields.banded(model.formulation, np.array(shares)),
    )


def _list_changes(model: RollingModel, programme: Programme, progress: Progress) -> list[ListChange]:
    """Plan again with the users' costs halved and doubled, and count the named works that go."""
    problem, found = programme.allocation.problem, []
    if "user-costs" not in model.formulation.study.analyses or problem.weights.shape[1] == 1:
        return []

    def treatments(one: Programme) -> Integers:
        return np.asarray(one.allocation.schedules.options[one.allocation.chosen].max(axis=1))

    named = np.flatnonzero(programme.allocation.chosen)
    costs = programme.allocation.payments(named, programme.allocation.chosen[named])[:, 0].sum(axis=1)
    for index, factor in enumerate((0.5, 2.0)):
        step = subprogress(progress, index / 2, (index + 1) / 2)
        factors = np.where(np.arange(problem.weights.shape[1]) > 0, factor, 1)
        other = _solved(model, replace(problem, weights=problem.weights * factors), step)
        goes = (treatments(other) != treatments(programme))[named]
        share = rounding.shares(costs[goes].sum() / (costs.sum() or 1))
        found.append(ListChange(factor=factor, works=int(goes.sum()), share_of_cost=share))
    return found


def _with_urgent_first(model: RollingModel, decided: FixedWorks) -> RollingProblem:
    return replace(
        model.problem, ledger=fixed_works.urgent_first(model.formulation, decided.problem, model.mends_today)
    )


@cached(
    LRUCache(2), key=lambda model, problem, _progress: (problem.digest, _inputs_digest(model)), lock=Lock()
)
def programme_without_choices(model: RollingModel, problem: RollingProblem, progress: Progress) -> Programme:
    """Solve the programme with no pins or bans. It is kept, as they come one at a time."""
    return _solved(model, problem, progress)


def _solved(model: RollingModel, problem: RollingProblem, progress: Progress) -> Programme:
    units, cohort = units_of(problem)

    def is_within_reach() -> bool:
        needed = planner_of(model.problem.as_budget_plan()).least_budget
        return needed is not None and needed <= problem.ledger.budgets[0].mean()

    relaxation = relax_programme(
        units, is_within_reach, at_stage(subprogress(progress, 0, 0.6), N_("Optimising the programme"))
    )
    return _rounded_and_simulated(
        model, problem, Relaxed(units, cohort, relaxation), subprogress(progress, 0.6, 1)
    )


def _inputs_digest(model: RollingModel) -> tuple[int, int]:
    return model.formulation.study.seed, hash(
        _priority(model).tobytes() + model.formulation.stock.on_the_nhs.tobytes()
    )


def _priority(model: RollingModel) -> Floats:
    """Among bridges that the model finds alike, the busiest goes first."""
    return np.asarray(model.formulation.stock.bridges["traffic"].fill_null(0).to_numpy())


def _rounded_and_simulated(
    model: RollingModel, problem: RollingProblem, relaxed: Relaxed, progress: Progress
) -> Programme:
    step = at_stage(progress, N_("Simulating the stock"))
    sizes = result_fields.ways_of_counting(model.formulation)
    return round_and_simulate(problem, relaxed, _priority(model), sizes, model.formulation.study.seed, step)


def _rival(
    model: RollingModel, programme: Programme, rival: BaselineRule, progress: Callable[[float], None]
) -> Baseline:
    found = evaluate_baseline(programme, rival, progress)
    ledger, futures = found.allocation.problem.ledger, found.futures
    paid = ledger.budgets[0] - found.allocation.left[0] + futures.paid[:, 0].mean(axis=0)
    # Its futures are the programme's first few, so their luck is taken off.
    luck = programme.futures.shares[: len(futures.shares), 0].mean(axis=0) - programme.mean(
        programme.futures.shares[:, 0]
    )
    shares = np.maximum(futures.shares[:, 0].mean(axis=0) - luck, 0)
    return Baseline(
        penalty=found.penalty,
        cost_by_year=rounding.cents(paid[: model.formulation.study.years]),
        by_area=result_fields.banded(model.formulation, shares / shares.sum(axis=1, keepdims=True)),
        money_to_match=found.money_to_match and round(found.money_to_match, 3),
    )


def _course(model: RollingModel, programme: Programme) -> dict[str, Any]:
    formulation, allocation, futures = model.formulation, programme.allocation, programme.futures
    ledger, years = allocation.problem.ledger, model.formulation.study.years
    schedules = ledger.required.copy()
    schedules[:, : allocation.problem.firm_years] = allocation.schedules.options[allocation.chosen]
    works, row = Works.of(ledger, np.arange(len(schedules)), schedules)
    named, later = (
        works.payments(ledger, works.option, ledger.options),
        programme.mean(futures.paid_by_option),
    )
    by_option, on_the_nhs = named[:, 0] + later[result_fields.BY_COUNT], None
    if formulation.stock.on_the_nhs.any():
        # Option 0, which is no work, takes those off the NHS.
        nhs = works.payments(ledger, works.option * formulation.stock.on_the_nhs[row], ledger.options)
        on_the_nhs = result_fields.by_treatment(
            formulation, (nhs[:, 0] + later[result_fields.ON_THE_NHS])[:, :years]
        )
    paid = named.sum(axis=0) + futures.paid

    def spread(values: Floats, written: Callable[[Floats], list[float]]) -> Spread:
        mean, deviation = programme.mean(values), 1.645 * values.std(axis=0, ddof=1)
        ends = (
            np.quantile(values, [0.05, 0.95], axis=0)
            if len(values) >= 100
            else (mean - deviation, mean + deviation)
        )
        low, high = np.clip(ends, 0, None if written is not rounding.cents else values.max(axis=0))
        return Spread(
            standard_error=written(programme.standard_error(values)), low=written(low), high=written(high)
        )

    good, _fair, poor = np.moveaxis(futures.shares[:, 0] @ result_fields.bands_of(formulation), 2, 0)
    simulation = Simulation(
        futures=len(futures.penalty),
        penalty=spread(futures.penalty[:, None], rounding.shares),
        cost_by_year=spread(paid[:, 0, :years], rounding.cents),
        good=spread(good, rounding.shares),
        poor=spread(poor, rounding.shares),
    )
    shares = programme.mean(futures.shares)[: len(result_fields.ways_of_counting(formulation))]
    if formulation.study.assumptions is not None:  # every future starts from the latest ratings
        shares[:, 0] = futures.shares[0, : len(shares), 0]
    return {
        "simulation": simulation,
        "nhs_cost_by_treatment": on_the_nhs,
        "costs_avoided": model.costs_avoided(
            programme.mean(futures.penalty_parts), model.problem.idle_penalty_parts, programme.mean(paid)[0]
        ),
        **result_fields.spending(formulation, programme.mean(paid)[:, :years], by_option[:, :years]),
        **result_fields.condition(formulation, shares),
    }


def _against_the_budget_plan(model: RollingModel, programme: Programme) -> dict[str, Any]:
    """Give the limits, the money that would keep them, and any decks that set the plans apart."""
    formulation, years = model.formulation, model.formulation.study.years or 0
    allowed = ALLOWED_MISS + 2 * programme.standard_error(programme.limited)
    limits = model.limit_courses(programme.mean(programme.limited), allowed)
    is_missed, size = any(one.missed_years for one in limits), model.problem.size
    huge = np.argsort(-size, kind="stable")[:_MOST_NAMED]
    huge = huge[size[huge] > _HUGE_DECK * size.sum()][
        : _MOST_NAMED * (formulation.study.assumptions is not None)
    ]
    if not (is_missed or huge.size):
        return {"limits": limits}
    planner = planner_of(model.problem.as_budget_plan())
    found: dict[str, Any] = {"limits": limits}
    if is_missed and planner.least_budget is not None:
        found["needed_per_year"] = rounding.cents_up(planner.least_budget)
    if huge.size:
        bands = result_fields.bands_of(formulation)[:, ::2]
        course = planner.answer("penalty", model.problem.ledger.budgets[0]).course
        theirs = planner.units.size @ course.shares[:, years - 1] @ bands / size.sum()
        ours = programme.mean(programme.futures.shares[:, int(not model.problem.by_area), years]) @ bands
        if (np.abs(ours - theirs) > _APART).any():
            ids = dict(formulation.stock.bridges[huge].select("id", "name").iter_rows())
            found["disagreement"] = Disagreement(good=theirs[0], poor=theirs[1], bridges=ids)
    return found


def _cost_of_choices(
    model: RollingModel, decided: FixedWorks, programme: Programme, free: Programme
) -> ChoiceCost:
    """Each is priced by the relaxation's values, which are steadier than two simulations."""
    relaxed, bridges = free.relaxed, decided.chosen
    units, prices, cohort = relaxed.units, relaxed.relaxation.prices, relaxed.cohort[bridges]
    money = prices.money[:, : units.problem.firm_years]
    part = units.problem.size[bridges] / (units.fraction * units.size[units.cohorts.unit])[cohort]

    def priced(one: Programme) -> Floats:
        chosen = one.allocation.chosen[bridges]
        return np.asarray(
            part * relaxed.values.firm[cohort, chosen]
            + np.tensordot(one.allocation.payments(bridges, chosen), money, 2)
        )

    by_bridge, without = (
        np.maximum(priced(programme) - priced(free), 0),
        float(free.mean(free.futures.penalty)),
    )
    rate = float(money.max(axis=0).mean())
    changed = np.flatnonzero(programme.allocation.chosen != free.allocation.chosen)
    return ChoiceCost(
        penalty=max(float(programme.mean(programme.futures.penalty)) - without, 0),
        money=rounding.cents(by_bridge.sum() / rate)
        if rate * units.problem.ledger.budgets[0, 0] > 1e-6 * without
        else None,
        by_bridge=dict(
            zip(model.formulation.stock.bridges["id"].gather(bridges), by_bridge.tolist(), strict=True)
        ),
        other_bridges_changed=np.setdiff1d(changed, bridges).size,
        penalty_without=without,
    )
