"""Solves a budget plan on shares, and writes up the answer."""

from collections import Counter
from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.shares import baselines
from tablier.engine.shares.diagnosis import diagnose
from tablier.engine.shares.plan import Plan
from tablier.engine.shares.problem import FleetProblem
from tablier.engine.shares.solve import Solution, solve
from tablier.i18n import N_
from tablier.progress import Progress, subprogress
from tablier.studies import rounding
from tablier.studies.assumptions.resolver import Resolved, Resolver
from tablier.studies.base import PreparedStudy
from tablier.studies.fleet.result import Baseline, Diagnosis, FleetResult, GroupCourse, Work
from tablier.studies.fleet.schema import FleetStudy
from tablier.studies.plans import analyses
from tablier.studies.plans.result import LimitCourse, Proof
from tablier.studies.plans.shares.formulation import Formulation, build_problem
from tablier.studies.plans.shares.stock_shares import resolve_shares
from tablier.studies.plans.shares.what_ifs import SharesWhatIfs, course_of

QUICK_UNKNOWNS = 20_000
_AT_THE_LIMIT = 1e-7


def prepare(resolver: Resolver[FleetStudy]) -> PreparedStudy:
    """Check the study, and state it as a linear programme."""
    resolved, saved, lacking = resolve_shares(resolver)
    formulation = build_problem(resolved.study, resolved.scale, saved)
    return resolved.prepared(
        lambda hooks: _solve(resolved, formulation, lacking, hooks.progress),
        is_quick=formulation.unknowns <= QUICK_UNKNOWNS,
    )


def _solve(
    completed: Resolved[FleetStudy], formulation: Formulation, lacking: Counter[str], progress: Progress
) -> FleetResult:
    study, problem = completed.study, formulation.problem
    progress(0, N_("Optimising the plan"))
    solution = solve(problem)
    plan = solution.plan
    course = course_of(plan)
    prices = baselines.backlog_prices(problem, formulation.poor)
    has_way_out = np.isfinite(prices)
    measured = course.measured(study.objective, formulation.poor)
    what_ifs = SharesWhatIfs(formulation, plan, study.seed)
    return FleetResult(
        name=study.name,
        assumed=completed.assumed,
        feasible=solution.feasible,
        objective=study.objective,
        planning=study.planning,
        currency=study.currency,
        states=formulation.states,
        poor_states=np.array(formulation.states)[formulation.poor].tolist(),
        scale=completed.scale.name if completed.scale else None,
        saved_matrix=completed.origin,
        good_states=completed.scale.states_in("good") if completed.scale else [],
        calendar_years=[(study.start_year or 1) + year for year in range(problem.years)],
        bridges=int(formulation.bridges.sum()),
        unrated_left_out=lacking["rating"],
        areas_estimated=lacking["area"],
        least_budget=measured if solution.feasible and study.objective == "least-budget" else None,
        method="shares",
        lower_bound=solution.lower_bound and max(solution.lower_bound, 0.0),
        proof=None if solution.lower_bound is None else Proof(conditions=[]),
        first_infeasible_year=solution.first_infeasible_year,
        diagnosis=None if solution.feasible else _diagnosis(formulation, solution, progress),
        initial_shares=rounding.shares(problem.group_weights @ problem.initial_shares),
        treated_by_year=rounding.shares(plan.repaired @ problem.option_membership[problem.states :]),
        works=_works(formulation, plan),
        groups=_groups(formulation, plan),
        limits=_limits(formulation, plan),
        initial_backlog=rounding.cents((problem.initial_shares[has_way_out] * prices[has_way_out]).sum()),
        backlog_omits=np.array(formulation.states)[~has_way_out[0]].tolist(),
        do_nothing=_baseline(formulation, baselines.do_nothing(problem), prices),
        worst_first=_baseline(
            formulation, baselines.worst_first(problem, plan.cost_by_year, formulation.poor), prices
        ),
        measure=analyses.MEASURES[study.objective],
        measured=measured,
        inputs=study.model_dump(exclude_none=True),
        **_course(formulation, plan, prices),
        **_against_budget(problem, plan),
        **analyses.run_analyses(
            study, what_ifs, course, formulation.poor, formulation.limit_rows, subprogress(progress, 0.2, 1)
        ),
    )


def _course(formulation: Formulation, plan: Plan, prices: Floats) -> analyses.CourseFields:
    return course_of(plan).fields(formulation.poor, baselines.backlog(formulation.problem, plan, prices))


def _baseline(formulation: Formulation, plan: Plan, prices: Floats) -> Baseline:
    limits = formulation.problem.limits
    breaches = np.flatnonzero((plan.shares @ limits.weights.T > limits.bounds + _AT_THE_LIMIT).any(axis=1))
    first_breach = int(breaches[0]) + 1 if breaches.size else None
    return Baseline(first_breach_year=first_breach, **_course(formulation, plan, prices))


def _against_budget(problem: FleetProblem, plan: Plan) -> dict[str, Any]:
    if problem.budget is None:
        return {}
    amounts = problem.budget.amounts
    balance = problem.budget_use(plan.cost_by_year) - amounts
    # The solver's round-off grows with the cost of repairing the whole stock.
    dearest = problem.repairs.cost.sum(axis=0).max(initial=0) * problem.price_levels.max()
    balance[np.abs(balance) <= 0.01 + 1e-8 * amounts + 1e-11 * dearest] = 0
    overrun, unspent = np.maximum(balance, 0), np.maximum(-balance, 0)
    fields = {"overrun": overrun.sum(), "unspent": unspent.sum()}
    if not problem.budget.is_envelope:
        fields |= {"budget_by_year": amounts, "overrun_by_year": overrun, "unspent_by_year": unspent}
    return {name: rounding.cents(value) for name, value in fields.items()}


def _works(formulation: Formulation, plan: Plan) -> list[Work]:
    problem = formulation.problem
    repaired = plan.group_options[:, :, problem.states :]
    costs = repaired * problem.repairs.cost * problem.price_levels[:, None, None]
    return [
        Work(
            group=formulation.group_names[group],
            treatment=formulation.repair_names[repair],
            state=formulation.states[problem.repairs.state[repair]],
            share_by_year=rounding.shares(repaired[:, group, repair]),
            bridges_by_year=rounding.cents(repaired[:, group, repair] * formulation.bridges[group]),
            cost_by_year=rounding.cents(costs[:, group, repair]),
        )
        for group, repair in np.argwhere(repaired.max(axis=0) > 1e-12).tolist()
    ]


def _groups(formulation: Formulation, plan: Plan) -> list[GroupCourse]:
    return [
        GroupCourse(
            name=name,
            bridges=int(formulation.bridges[index]),
            weight=rounding.shares(formulation.problem.group_weights[index]),
            shares_by_year=rounding.shares(plan.group_shares[:, index]),
            cost_by_year=rounding.cents(plan.group_costs[:, index]),
        )
        for index, name in enumerate(formulation.group_names)
        if name is not None
    ]


def _limits(formulation: Formulation, plan: Plan) -> list[LimitCourse]:
    today = formulation.problem.group_weights @ formulation.problem.initial_shares
    return [one.course(float(today @ one.signs), plan.shares @ one.signs) for one in formulation.limit_rows]


def _diagnosis(formulation: Formulation, solution: Solution, progress: Progress) -> Diagnosis:
    progress(0.1, N_("Finding what would keep the limits"))
    problem = formulation.problem
    found = diagnose(problem, solution)
    breach, money = found.breach, found.extra_money
    unit = formulation.limit_rows[breach.limit].unit
    extra: dict[str, Any] = {}
    if money is not None:
        extra["extra_present_cost"] = rounding.cents_up(money.present_cost)
        if problem.budget is not None and not problem.budget.is_envelope:
            extra["extra_by_year"] = [rounding.cents_up(amount) for amount in money.by_budget_amount]
            extra["extra_per_year"] = None if money.flat is None else rounding.cents_up(money.flat)
    return Diagnosis(
        year=breach.year,
        limit=breach.limit,
        bound=rounding.shares(problem.limits.bounds[breach.year - 1, breach.limit] * unit),
        best_reachable=rounding.shares(breach.best_reachable * unit),
        conflicts_with=list(breach.held),
        whole_horizon_mends=found.whole_horizon_mends,
        states_needing_treatment=[formulation.states[state] for state in found.states_to_treat],
        needs_whole_horizon=found.needs_whole_horizon,
        **extra,
    )
