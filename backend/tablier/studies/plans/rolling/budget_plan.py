"""Writes a budget plan on bridges up as the fields of a fleet result."""

from typing import Any

import numpy as np

from tablier.engine.arrays import Floats, totals
from tablier.engine.rolling.budget_plan import PolicyEvaluation
from tablier.studies import rounding
from tablier.studies.assumptions.ageing_classes import AGE_AND_MARGIN
from tablier.studies.assumptions.groups import Grouping
from tablier.studies.fleet.bridge_analyses import Question
from tablier.studies.fleet.result import Baseline, Diagnosis, GroupCourse, Work

_ROUND_OFF = 1e-6


def result_fields(question: Question, grouping: Grouping | None) -> dict[str, Any]:
    """Give all but the analyses, and what comes straight from the study."""
    study, model, planner, plan = question.study, question.model, question.planner, question.plan
    formulation, stock, size = model.formulation, model.formulation.stock, planner.problem.size
    backlog = _Backlog(question)
    limits = model.limit_courses(plan.course.limited, np.inf if plan.is_feasible else _ROUND_OFF)
    first_miss = min((year for one in limits for year in one.missed_years), default=None)
    late = (plan.course.waiting >= 1) & (
        np.arange(1, question.budget.size + 1) >= planner.problem.urgent_years
    )
    if first_miss is None and not plan.is_feasible and late.any():
        first_miss = int(late.argmax()) + 1
    is_feasible = first_miss is None
    needed = planner.least_budget if model.targets else None
    return {
        "on_bridges": True,
        "urgent_bridges_wait": bool(late.any()),
        "feasible": is_feasible,
        "objective": study.objective,
        "planning": study.planning,
        "currency": study.currency,
        "states": formulation.states,
        "poor_states": np.array(formulation.states)[formulation.poor].tolist(),
        "calendar_years": formulation.calendar_years,
        "bridges": size.size,
        "unrated_left_out": stock.is_rated.size - size.size,
        "areas_estimated": stock.areas_missing if stock.has_areas else 0,
        "stale_ratings": model.stale_ratings,
        "needed_per_year": None if needed is None else rounding.cents_up(needed),
        "least_budget": question.measured if is_feasible and study.objective == "least-budget" else None,
        "lower_bound": _lower_bound(question) if plan.is_feasible else None,
        "first_infeasible_year": first_miss,
        "diagnosis": None if first_miss is None else _diagnosis(question, first_miss),
        "initial_shares": rounding.shares(
            totals(formulation.rating, size, len(formulation.states)) / size.sum()
        ),
        "limits": limits,
        "costs_avoided": model.costs_avoided(
            plan.course.penalty_parts, planner.idle.penalty_parts, plan.course.cost_by_year
        ),
        "initial_backlog": rounding.cents(backlog.today),
        "backlog_omits": backlog.omits,
        "do_nothing": _baseline(question, planner.idle, backlog),
        "worst_first": _baseline(question, planner.worst_first(plan.course.cost_by_year), backlog),
        **_course(question, plan.course, backlog),
        **_by_group(question, grouping),
        **_against_budget(question),
    }


class _Backlog:
    """The price of the cheapest work that mends each poor bridge."""

    def __init__(self, question: Question) -> None:
        units, formulation = question.planner.units, question.model.formulation
        chain, self._levels = units.problem.chain, units.problem.price_levels
        mends = chain.mends[units.ageing] & (units.start.max(axis=0) > 0)[..., None]
        is_poor = formulation.poor[chain.rating[units.ageing]]
        prices = np.where(mends, units.cost, np.inf).min(axis=1)
        self.omits = np.array(formulation.states)[
            np.unique(chain.rating[units.ageing][is_poor & np.isinf(prices)])
        ].tolist()
        prices = np.where(is_poor & np.isfinite(prices), prices, 0)
        self.today = float((question.planner.idle.occupancy.free[0] * prices).sum())
        self._prices = prices[:, None]

    def of(self, course: PolicyEvaluation) -> Floats:
        return np.asarray(course.occupancy.measured(self._prices)[..., 0].sum(axis=0) * self._levels)


def _course(question: Question, course: PolicyEvaluation, backlog: _Backlog) -> dict[str, Any]:
    shares, years = question.shares(course), question.study.years
    return {
        "cost_by_year": rounding.cents(_spending(question, course)),
        "shares_by_year": rounding.shares(shares),
        "poor_share_by_year": rounding.shares(shares @ question.model.formulation.poor),
        "backlog_by_year": rounding.cents(backlog.of(course)[:years]),
        "present_cost": rounding.cents(question.present_cost(course)),
        "penalty": question.penalty(course.penalty),
    }


def _spending(question: Question, course: PolicyEvaluation) -> Floats:
    """Give each year's spending, without the round-off that would show as overspending."""
    costs, budget = course.cost_by_year, question.budget
    return np.where(np.isclose(costs, budget, rtol=_ROUND_OFF), budget, costs)[: question.study.years]


def _baseline(question: Question, course: PolicyEvaluation, backlog: _Backlog) -> Baseline:
    is_breach = np.count_nonzero(course.limited > question.planner.problem.limits.bounds + _ROUND_OFF, axis=0)
    breaches = np.flatnonzero(is_breach[: question.study.years])
    return Baseline(
        first_breach_year=int(breaches[0]) + 1 if breaches.size else None,
        **_course(question, course, backlog),
    )


def _lower_bound(question: Question) -> float | None:
    """On the objective over all the years that count.

    None for a present cost, if those exceed the horizon.
    """
    relaxation, objective = question.plan.relaxation, question.study.objective
    if objective == "least-budget":
        return float(np.clip(question.planner.least_budget_relaxation.bound, 0, question.measured))
    if objective == "least-cost":
        is_whole = question.budget.size == question.study.years
        return float(np.clip(relaxation.bound, 0, question.measured)) if is_whole else None
    bound = relaxation.bound - relaxation.prices.waiting @ question.plan.course.waiting
    return question.penalty(float(np.clip(bound, 0, question.plan.course.penalty)))


def _diagnosis(question: Question, year: int) -> Diagnosis:
    values, bounds = (
        question.plan.course.limited[:, year - 1],
        question.planner.problem.limits.bounds[:, year - 1],
    )
    limit, extra, years = (
        int((values - bounds).argmax()),
        question.plan.extra_money,
        question.study.years or 0,
    )
    unit, discounts = question.model.targets[limit].unit, question.planner.problem.ledger.discounts
    return Diagnosis(
        year=year,
        limit=limit,
        bound=rounding.shares(bounds[limit] * unit),
        best_reachable=rounding.shares(values[limit] * unit),
        conflicts_with=[],
        extra_per_year=None if extra is None else rounding.cents_up(extra),
        extra_present_cost=None if extra is None else rounding.cents_up(extra * discounts[:years].sum()),
        whole_horizon_mends=False,
        states_needing_treatment=[],
    )


def _by_group(question: Question, grouping: Grouping | None) -> dict[str, Any]:
    units, course, formulation = question.planner.units, question.plan.course, question.model.formulation
    years, ledger = question.study.years, formulation.problem
    is_grouped = question.study.group_by not in (None, AGE_AND_MARGIN)
    names: list[str | None] = [*grouping.names] if grouping and is_grouped else [None]
    group = ledger.matrix[ledger.kind] * is_grouped
    bridges = np.bincount(group, minlength=len(names))
    is_in = (
        group[units.cohorts.member[np.searchsorted(units.cohorts.unit, np.arange(units.count))]]
        == np.arange(len(names))[:, None]
    )
    sizes = is_in @ units.size
    parts = is_in * units.size / sizes[:, None]
    rated = np.eye(len(formulation.states))[units.problem.chain.rating[units.ageing]]
    treated = np.einsum("gu,tuok->gokt", parts, course.occupancy.flow[:years] @ rated)
    spent = (course.occupancy.flow * units.cost * units.levels[..., None])[:years] @ rated
    costs = np.einsum("gu,tuok->gokt", is_in, spent)
    treated[:, 0] = 0
    works = [
        Work(
            group=names[index],
            treatment=formulation.treatments[option],
            state=formulation.states[state],
            share_by_year=rounding.shares(treated[index, option, state]),
            bridges_by_year=rounding.cents(treated[index, option, state] * bridges[index]),
            cost_by_year=rounding.cents(costs[index, option, state]),
        )
        for index, option, state in np.argwhere(treated.max(axis=3) > 1e-9).tolist()
    ]
    groups = [
        GroupCourse(
            name=name,
            bridges=int(bridges[index]),
            weight=rounding.shares(sizes[index] / sizes.sum()),
            shares_by_year=rounding.shares(np.tensordot(parts[index], course.shares[:, :years], 1)),
            cost_by_year=rounding.cents(costs[index].sum(axis=(0, 1))),
        )
        for index, name in enumerate(names)
        if name is not None
    ]
    whole = np.tensordot(sizes / sizes.sum(), treated.sum(axis=1), 1).T
    return {"works": works, "groups": groups, "treated_by_year": rounding.shares(whole)}


def _against_budget(question: Question) -> dict[str, Any]:
    if question.study.budget is None:
        return {}
    amounts = question.budget[: question.study.years]
    left = amounts - _spending(question, question.plan.course)
    unspent = np.diff(np.minimum.accumulate(left.cumsum()[::-1])[::-1], prepend=0).clip(
        0
    )  # less what is carried over
    fields = {"overrun": 0, "unspent": unspent.sum(), "budget_by_year": amounts}
    fields |= {"overrun_by_year": 0 * amounts, "unspent_by_year": unspent}
    return {name: rounding.cents(value) for name, value in fields.items()}
