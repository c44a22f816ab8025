"""Solves an inspection study, and describes its policy."""

from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.inspection.advice import Adviser
from tablier.engine.inspection.policy import Policy
from tablier.engine.inspection.policy_evaluation import PolicyEvaluation
from tablier.engine.inspection.problem import Problem
from tablier.engine.inspection.solve import Goal, Round, Solution, solve
from tablier.i18n import N_
from tablier.inventory.statutory import stale_since
from tablier.progress import subprogress
from tablier.studies import rounding
from tablier.studies.assumptions import defaults
from tablier.studies.assumptions.resolver import Resolved, Resolver, require
from tablier.studies.base import PreparedStudy, RunHooks
from tablier.studies.context import StudyContext
from tablier.studies.inspection import analyses, extra, ranking
from tablier.studies.inspection.formulation import Formulation, build_problem, check_fields
from tablier.studies.inspection.model import Kind, Model
from tablier.studies.inspection.own_plan import first_decisions
from tablier.studies.inspection.result import Bounds, CostsByKind, FirstChoice, InspectionResult, TreeNode
from tablier.studies.inspection.schema import InspectionStudy
from tablier.studies.stock import stock_of

_MAX_NODES = 2000


def prepare(study: InspectionStudy, context: StudyContext) -> PreparedStudy:
    """Check an inspection study, and state it for its structure or its stock."""
    inventory = context.inventory
    stock = None if inventory is None or study.pomdp is not None else stock_of(inventory)
    check_fields(study, stock)
    completed = defaults.resolve_inspection(Resolver(study, context), stock)
    formulation = build_problem(completed.study, stock, completed.grouping)
    whole = context.whole_inventory or inventory
    end = stale_since(whole) if whole and completed.study.statutory_months else None
    stale = end.isoformat() if end else None
    return completed.prepared(lambda hooks: _solve(completed, formulation, stale, hooks), is_quick=False)


def _solve(
    completed: Resolved[InspectionStudy], formulation: Formulation, stale: str | None, hooks: RunHooks
) -> InspectionResult:
    study, model, structure, bridges = (
        formulation.study,
        formulation.model,
        formulation.structure,
        formulation.bridges,
    )
    stock, done = None, 0.0
    if bridges is not None and study.ranks_the_stock:
        done = 0.4
        if study.statutory_months is None:
            stock, first = ranking.rank_stock(model, bridges, subprogress(hooks.progress, 0, done))
        else:
            stock, first = extra.rank_extra_inspections(model, bridges, subprogress(hooks.progress, 0, done))
            stock = stock.model_copy(update={"stale_since": stale})
        structure = structure or bridges.structure(first)
    structure = require(structure, "belief")
    problem, belief = model.problem_of(structure), np.array(structure.belief)
    solved = 0.6 if set(study.analyses) - {"stock"} else 1
    solution = _watched(
        problem, study, belief, RunHooks(subprogress(hooks.progress, done, solved), hooks.interim)
    )

    policy, options = solution.policy, model.options_at(0)
    decisions = first_decisions(model, problem, policy, belief)
    courses, blind = decisions.courses, decisions.cost_uninspected
    totals = np.array(
        [[courses[option].total if option in courses else np.inf for option in range(len(options))]]
    )
    best = int(problem.steps[0].cheapest(0, totals)[0])
    cost = courses[best].total
    reached = Round(
        0, cost, cost if solution.stop == "exact" else min(float(solution.lower_bounds[0, 0]), cost)
    )
    bounds = Bounds(expected_cost=cost, lower_bound=reached.lower_bound)
    return InspectionResult(
        name=study.name,
        assumed=completed.assumed,
        inputs=study.model_dump(mode="json", exclude_none=True),
        currency=study.currency,
        states=model.states,
        scale=completed.scale.name if completed.scale else None,
        saved_matrix=completed.origin,
        calendar_years=[require(study.start_year, "start_year") + year for year in range(model.years)],
        unrated_left_out=int((~bridges.stock.is_rated).sum()) if bridges and stock else 0,
        structure=structure,
        sequence=list(model.sequence),
        has_rewards=formulation.has_rewards,
        **dict(bounds),
        gap=reached.gap,
        stopped_by=solution.stop,
        rounds=[Bounds(expected_cost=one.cost, lower_bound=one.lower_bound) for one in solution.rounds],
        first_decision=options[best].name,
        first_decision_costs={options[option].name: found.total for option, found in courses.items()},
        what_if=_what_if(model, blind, courses),
        cost_uninspected=blind,
        tree=_tree(model, decisions.adviser, belief),
        **_by_year(model, courses[best]),
        **analyses.run_analyses(study, model, structure, bounds, subprogress(hooks.progress, solved, 1)),
        stock=stock,
        policy=_rows(problem, policy),
    )


def _watched(problem: Problem, study: InspectionStudy, belief: Floats, hooks: RunHooks) -> Solution:
    fraction = 0.0

    def pulse() -> None:
        hooks.progress(fraction, N_("Tightening the plan and its bound"))

    def watch(found: Round) -> None:
        nonlocal fraction
        closed = np.log(np.clip(found.gap, 1e-9, 1)) / np.log(np.clip(study.tolerance, 1e-9, 0.5))
        fraction = min(max(fraction, closed, found.seconds / study.time_limit_seconds), 1)
        hooks.interim(
            {"seconds": found.seconds, "expected_cost": found.cost, "lower_bound": found.lower_bound}
        )

    return solve(
        problem, Goal.at(belief, problem.years, study.tolerance, study.time_limit_seconds), watch, pulse
    )


def _what_if(model: Model, blind: float | None, courses: dict[int, PolicyEvaluation]) -> list[FirstChoice]:
    return [
        FirstChoice(
            option=model.options_at(0)[option].name,
            price=(price := found.step_costs[0, 0]),
            expected_cost=found.total,
            direct_cost_by_year=found.step_costs.sum(axis=1).tolist(),
            pays_up_to=max(round(blind - found.total + price, 6), 0.0)
            if option and blind is not None
            else None,
        )
        for option, found in courses.items()
    ]


def _tree(model: Model, adviser: Adviser, belief: Floats) -> list[TreeNode]:
    """Step by step, for as long as a whole step fits."""
    nodes: list[TreeNode] = []
    level: list[tuple[int | None, str | None, float, Floats]] = [(None, None, 1.0, belief)]
    for place, step in enumerate(adviser.problem.steps):
        choice, following = adviser.choice(place, np.array([entry[-1] for entry in level])), []
        for row, (parent, result, chance, known) in enumerate(level):
            best = int(choice.best[row])
            option = model.options_at(place)[best]
            for rank, outcome in enumerate(range(step.firsts[best], step.firsts[best + 1])):
                if (after := adviser.update_belief(place, known, outcome)) is not None:
                    seen = option.results[rank] if option.results else None
                    following.append((len(nodes), seen, choice.chances[row, outcome], after))
            node = TreeNode(
                parent=parent,
                result=result,
                chance=rounding.shares(chance),
                belief=rounding.shares(known),
                step=place + 1,
                option=option.name,
                price=choice.direct_costs[row, best],
                expected_cost=choice.costs[row, best],
            )
            nodes.append(node)
        level = list(following)
        if len(nodes) + len(level) > _MAX_NODES:
            break
    return nodes


def _by_year(model: Model, found: PolicyEvaluation) -> dict[str, Any]:
    is_look = np.array(model.sequence) == "inspect"
    taken: dict[Kind, Floats] = {}
    for kind, chances in zip(model.sequence, found.taken, strict=True):
        taken[kind] = taken.get(kind, 0) + chances
    return {
        "costs_by_kind": CostsByKind(
            inspections=(found.step_costs @ is_look).tolist(),
            treatments=(found.step_costs @ ~is_look).tolist(),
            states=found.state_costs.tolist(),
            closing=found.closing_cost,
        ),
        "shares_by_year": rounding.shares(found.states),
        "chances_by_option": {
            kind: {
                one.name: rounding.shares(row)
                for one, row in zip(model.options[kind], chances.T, strict=True)
            }
            for kind, chances in taken.items()
        },
    }


def _rows(problem: Problem, policy: Policy) -> list[list[list[int]]]:
    rows = []
    for stage, plans in enumerate(policy.plans):
        widths = np.diff(problem.at(stage)[1].firsts).tolist()
        table = np.column_stack([plans.options, plans.successors]).tolist()
        rows.append([row[: 1 + widths[row[0]]] for row in table])
    return rows
