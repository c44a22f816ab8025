"""Tightens a policy and a lower bound in turn, until they are close enough or time is up."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.inspection.lower_bound import Relaxation
from tablier.engine.inspection.policy import Policy, point_based_backup
from tablier.engine.inspection.problem import Problem, distinct

Stop = Literal["exact", "tolerance", "time", "size"]
_WHOLE_TREE_CELLS, _FIRST_YEAR_CELLS = 25_000_000, 200_000  # beliefs × outcomes × states
_MAX_CELLS = 40_000_000
_FEWEST_PLANS, _MORE_PLANS = 30, 1.25  # beliefs backed up at a stage, from round to round
_MAX_COMPARISONS = 2e9  # of an outcome with a plan, in one round
_YEARS_OF_NEGLECT = (0, 2, 5, 12)
_IDLE_ROUNDS = 4


@dataclass(frozen=True)
class Goal:
    starts: Floats  # (S, K). The first year is planned in full for the first.
    interest: Floats  # (T, S): the weight in the gap of each belief as the start of each year
    tolerance: float
    seconds: float

    @classmethod
    def at(cls, belief: Floats, years: int, tolerance: float, seconds: float) -> "Goal":
        """Aim at one belief, (K,), as the first year begins."""
        return cls(belief[None], np.eye(years, 1), tolerance, seconds)


@dataclass(frozen=True)
class Round:
    seconds: float
    cost: float
    lower_bound: float

    @property
    def gap(self) -> float:
        """The cost less the bound, as a share of the larger."""
        return (self.cost - self.lower_bound) / max(abs(self.cost), abs(self.lower_bound), 1e-300)


@dataclass(frozen=True)
class Solution:
    policy: Policy
    costs: Floats  # (T, S), like `Goal.interest`, and of use where that is not 0
    lower_bounds: Floats
    rounds: list[Round]
    stop: Stop


def _nothing(*_news: object) -> None:
    """For callers who do not watch."""


def solve(
    problem: Problem,
    goal: Goal,
    watch: Callable[[Round], None] = _nothing,
    pulse: Callable[[], None] = _nothing,
) -> Solution:
    """Tighten a policy and a lower bound at the beliefs that it reaches, until the goal is met.

    `watch` is told of each round. `pulse` is called more often, and may raise to stop the work. The model,
    with several decisions a year, is Faddoul, Raphael and Chateauneuf's.
    """
    started = time.perf_counter()
    rounds: list[Round] = []

    def is_late() -> bool:
        pulse()
        return time.perf_counter() - started > goal.seconds

    def record(costs: Floats, bounds: Floats) -> None:
        cost, bound = (float((goal.interest * one).sum()) for one in (costs, bounds))
        rounds.append(Round(time.perf_counter() - started, cost, min(bound, cost)))
        watch(rounds[-1])

    def planned(*beliefs: list[Floats]) -> tuple[Policy, Floats]:
        """Back up these beliefs. Each list has those of the first few stages."""
        every = [
            np.vstack([spread, *(some[stage] for some in beliefs if stage < len(some))])
            for stage in range(problem.stages)
        ]
        policy = point_based_backup(problem, every, pulse)
        firsts = range(0, problem.stages, len(problem.steps))
        return policy, np.array([policy.costs(stage, goal.starts) for stage in firsts])

    spread = _spread(problem)
    if _stages_within(problem, goal, _WHOLE_TREE_CELLS) >= problem.stages - 1:
        policy, costs = planned(_reachable(problem, goal, problem.stages - 1))
        record(costs, costs)
        return Solution(policy, costs, costs, rounds, "exact")

    first = Goal.at(goal.starts[0], problem.years, 0, 0)
    depth = min(_stages_within(problem, first, _FIRST_YEAR_CELLS), len(problem.steps))
    first_year = _reachable(problem, first, max(depth, 1))
    relaxation = Relaxation(problem, goal.starts, goal.interest)
    most_plans = (_MAX_COMPARISONS / problem.years / sum(step.owner.size for step in problem.steps)) ** 0.5
    policy, costs = best = planned(first_year, relaxation.visited(_FEWEST_PLANS))
    idle_rounds = 0
    while True:
        typical = np.abs(goal.interest * costs).sum() / goal.interest.sum()
        enough = max(0.005 * goal.tolerance * typical, 1e-12 * np.abs(costs).max(), 1e-200)
        idle_rounds = 0 if relaxation.refine(policy, enough, is_late) else idle_rounds + 1
        plans = min(_FEWEST_PLANS * _MORE_PLANS ** min(len(rounds) + 1, 50), most_plans)
        policy, costs = planned(first_year, relaxation.visited(int(plans)))
        if (goal.interest * (costs - best[1])).sum() <= 0:
            best = policy, costs
        record(best[1], relaxation.bounds())
        stops: dict[Stop, bool] = {
            "tolerance": rounds[-1].gap <= max(goal.tolerance, 1e-9),
            "time": is_late(),
            "size": relaxation.cells > _MAX_CELLS or (idle_rounds > _IDLE_ROUNDS and plans == most_plans),
        }
        for stop in filter(stops.get, stops):
            return Solution(*best, np.minimum(relaxation.bounds(), best[1]), rounds, stop)


def _spread(problem: Problem) -> Floats:
    """Beliefs that only a forced decision leads to, so that the policy is sensible there too."""
    aged = np.vstack([np.linalg.matrix_power(problem.ageing, years) for years in _YEARS_OF_NEGLECT])
    return aged[distinct(aged)[0]]


def _stages_within(problem: Problem, goal: Goal, cells: int) -> int:
    """How many stages can be laid out in full."""
    beliefs = 0
    for stage in range(problem.stages):
        year, step = problem.at(stage)
        if stage % len(problem.steps) == 0:
            beliefs += int(np.count_nonzero(goal.interest[year]))
        cells -= beliefs * step.owner.size * goal.starts.shape[1]
        if cells < 0:
            return stage
        beliefs *= int(step.allowed[year, step.owner].sum())
    return problem.stages


def _reachable(problem: Problem, goal: Goal, stages: int) -> list[Floats]:
    """Every belief that each of the first stages can meet."""
    found: list[Floats] = []
    beliefs = goal.starts[:0]
    for stage in range(stages):
        if stage:
            year, step = problem.at(stage - 1)
            children = step.children(beliefs)[:, step.allowed[year, step.owner]].reshape(-1, beliefs.shape[1])
            chances = children.sum(axis=1)
            beliefs = children[chances > 0] / chances[chances > 0, None]
        year, place = divmod(stage, len(problem.steps))
        if place == 0:
            beliefs = np.vstack([beliefs, goal.starts[goal.interest[year] > 0]])
        beliefs = beliefs[distinct(beliefs)[0]]
        found.append(beliefs)
    return found
