"""A policy as a graph of plans, made by point-based backups.

A plan at one stage takes an option, and names for each outcome a plan of the next stage. Its expected
cost is linear in the belief, so one vector gives it exactly, whatever belief the plan was made for.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.inspection.problem import Problem, Step, chunks, distinct

_DOUBT = 1e-13  # gives a sensible plan even to the outcomes that a belief holds impossible


@dataclass(frozen=True)
class Plans:
    """Those of one stage."""

    options: Integers  # (P,)
    successors: Integers  # (P, most outcomes of an option), padded with 0


@dataclass(frozen=True)
class Policy:
    plans: list[Plans]  # by stage
    vectors: list[Floats]  # (P, K) by stage, and then the closing costs

    def costs(self, stage: int, beliefs: Floats) -> Floats:
        """Give the expected cost from this stage on, (N,), at N beliefs: the least of b · vector."""
        return best_plans(beliefs, self.vectors[stage])[1]


def best_plans(beliefs: Floats, vectors: Floats) -> tuple[Integers, Floats]:
    """Find each belief's cheapest plan and its cost: the least of b · vector, for vectors (plans, K)."""
    best, columns = np.empty(len(beliefs), np.int64), np.ascontiguousarray(vectors.T)
    for rows in chunks(len(beliefs), len(vectors)):
        best[rows] = (beliefs[rows] @ columns).argmin(axis=1)
    return best, np.einsum("nk,nk->n", beliefs, vectors[best])


def bellman_backup(step: Step, beliefs: Floats, following: Floats) -> tuple[Floats, Integers]:
    """Do a Bellman backup at N beliefs.

    It gives (N, O), the cost of each option and then the best plans, and (N, M), those plans.
    """
    children = step.children(beliefs + _DOUBT)
    best, costs = best_plans(children.reshape(-1, beliefs.shape[1]), following)
    shape = children.shape[:2]
    return beliefs @ step.costs.T + step.by_option(costs.reshape(shape)), best.reshape(shape)


def plans_of(step: Step, options: Integers, best: Integers) -> Plans:
    """Make plans that each take their option, and go on as `bellman_backup` found best."""
    outcomes = step.firsts[options, None] + np.arange(step.places.max() + 1)
    is_own = outcomes < step.firsts[options + 1, None]
    return Plans(options, np.take_along_axis(best, outcomes * is_own, axis=1) * is_own)


def alpha_vectors(step: Step, plans: Plans, following: Floats) -> Floats:
    """Give each plan's cost by state: c[option] + the sum over results r of M[r] · following[successor r]."""
    vectors = step.costs[plans.options]
    for option in np.unique(plans.options):
        rows, moves = plans.options == option, step.moves[step.outcomes_of(option)]
        vectors[rows] += np.tensordot(
            following[plans.successors[rows, : len(moves)]], moves, ([1, 2], [0, 2])
        )
    return vectors


def point_based_backup(problem: Problem, beliefs: Sequence[Floats], pulse: Callable[[], object]) -> Policy:
    """Find the best plan for each stage's beliefs, from the last stage to the first.

    See Pineau, Gordon and Thrun, "Point-based value iteration" (2003).
    """
    plans, vectors = [], [problem.closing_costs[None]]
    for stage in reversed(range(problem.stages)):
        pulse()
        year, step = problem.at(stage)
        if stage == problem.stages - 1:  # one plan for each option covers every belief
            options = np.flatnonzero(step.allowed[year])
            best = np.zeros((options.size, step.owner.size), np.int64)
        else:
            costs, best = bellman_backup(step, beliefs[stage], vectors[-1])
            options = step.cheapest(year, costs)
        found = plans_of(step, options, best)
        kept, _kinds = distinct(np.column_stack([found.options, found.successors]).astype(float))
        plans.append(Plans(found.options[kept], found.successors[kept]))
        vectors.append(alpha_vectors(step, plans[-1], vectors[-1]))
    return Policy(plans[::-1], vectors[::-1])


def reprice(problem: Problem, plans: Sequence[Plans]) -> Policy:
    """Value the same plans at this problem's costs."""
    vectors = [problem.closing_costs[None]]
    for stage in reversed(range(problem.stages)):
        vectors.append(alpha_vectors(problem.at(stage)[1], plans[stage], vectors[-1]))
    return Policy(list(plans), vectors[::-1])


def first_year_prices(problem: Problem, policy: Policy, counted: Sequence[bool]) -> Policy:
    """Value the first year's plans, charged only for the options of some steps."""
    vectors = [np.zeros(policy.vectors[len(counted)].shape)]
    for step, plans, counts in reversed(list(zip(problem.steps, policy.plans, counted, strict=False))):
        vectors.append(alpha_vectors(replace(step, costs=counts * step.costs), plans, vectors[-1]))
    return Policy(policy.plans[: len(counted)], vectors[::-1])
