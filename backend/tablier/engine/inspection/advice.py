"""The cost of each option at any stage and belief, from a policy and with no new solve."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.inspection.policy import Policy, best_plans
from tablier.engine.inspection.problem import Problem, chunks


@dataclass(frozen=True)
class Choice:
    costs: Floats  # (N, O): to the end, in the money of that year. Infinite where it is not allowed.
    direct_costs: Floats  # (N, O)
    best: Integers  # (N,)
    chances: Floats  # (N, M): of each outcome, if its option is taken
    plans: Integers  # (N, M): the plan that follows each outcome


class Adviser:
    """One set of plans, priced once for each part of the costs: per bridge, say, and per m².

    A structure's `sizes` say how much of each part it pays.
    """

    def __init__(self, *parts: tuple[Problem, Policy]) -> None:
        self._problems, self._policies = zip(*parts, strict=True)
        self.problem: Problem = self._problems[0]

    def choice(self, stage: int, beliefs: Floats, sizes: Floats | None = None) -> Choice:
        """Cost each option at N beliefs, (N, K), by one Bellman backup. `sizes` is (N, parts)."""
        sizes = np.ones((len(beliefs), 1)) if sizes is None else sizes
        (year, step), place = self.problem.at(stage), stage % len(self.problem.steps)
        vectors = self._vectors(stage + 1)
        later, best = (
            np.empty((len(beliefs), step.owner.size)),
            np.empty((len(beliefs), step.owner.size), int),
        )
        for rows in chunks(len(beliefs), step.owner.size * vectors.shape[1]):
            children = step.children(beliefs[rows])[:, :, None, :] * sizes[rows, None, :, None]
            found = best_plans(children.reshape(-1, vectors.shape[1]), vectors)
            best[rows], later[rows] = (one.reshape(children.shape[:2]) for one in found)
        sized = (sizes[:, :, None] * beliefs[:, None, :]).reshape(len(beliefs), -1)
        now = sized @ np.hstack([problem.folded[place].costs for problem in self._problems]).T
        costs = np.where(step.allowed[year], now + step.by_option(later), np.inf)
        return Choice(
            costs=costs,
            direct_costs=sized @ np.hstack([problem.steps[place].costs for problem in self._problems]).T,
            best=step.cheapest(year, costs),
            chances=beliefs @ self.problem.steps[place].moves.sum(axis=2).T,
            plans=best,
        )

    def continuation_costs(self, stage: int, beliefs: Floats, sizes: Floats, plans: Integers) -> Floats:
        """Cost what follows each option at these prices, (N, O), where another pricing chose the plans."""
        step, vectors = self.problem.at(stage)[1], self._vectors(stage + 1)
        by_part = vectors.reshape(len(vectors), sizes.shape[1], -1)
        later = np.empty(plans.shape)
        for rows in chunks(len(beliefs), step.owner.size * vectors.shape[1]):
            children = step.children(beliefs[rows])
            later[rows] = np.einsum("nmk,nmpk,np->nm", children, by_part[plans[rows]], sizes[rows])
        return step.by_option(later)

    def end_of_inspections(self, stage: int) -> int:
        """Give the first stage from this one on that is no inspection."""
        while stage < self.problem.stages and self.problem.at(stage)[1].is_eager:
            stage += 1
        return stage

    def update_belief(self, stage: int, belief: Floats, outcome: int) -> Floats | None:
        """Give the belief at the next stage, (K,), by Bayes' rule. None if the outcome cannot happen."""
        place = stage % len(self.problem.steps)
        child = belief @ self.problem.steps[place].moves[outcome]
        if place == len(self.problem.steps) - 1:
            child = child @ self.problem.ageing
        return child / child.sum() if child.sum() > 0 else None

    def _vectors(self, stage: int) -> Floats:
        """Of a stage's plans, with those of the plans that skip its inspections."""
        stages = reversed(range(stage, self.end_of_inspections(stage) + 1))
        return np.vstack(
            [np.hstack([policy.vectors[later] for policy in self._policies]) for later in stages]
        )
