"""What follows a policy, year by year. The chances are carried through its graph, so nothing is sampled."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.inspection.policy import Policy, bellman_backup, plans_of
from tablier.engine.inspection.problem import Problem


@dataclass(frozen=True)
class PolicyEvaluation:
    """Costs are not discounted, but for the total."""

    step_costs: Floats  # (T, steps)
    state_costs: Floats  # (T,)
    closing_cost: float
    states: Floats  # (T, K), after each year's last step
    taken: list[Floats]  # by step, (T, O): the chance of each option
    total: float


def evaluate_policy(problem: Problem, policy: Policy, belief: Floats, first_option: int) -> PolicyEvaluation:
    """Follow a policy exactly from a belief, (K,), for its costs, states and choices in each year."""
    _costs, best = bellman_backup(problem.folded[0], belief[None], policy.vectors[1])
    plans = [plans_of(problem.steps[0], np.array([first_option]), best), *policy.plans[1:]]
    step_costs = np.zeros((problem.years, len(problem.steps)))
    states = np.zeros((problem.years, belief.size))
    taken = [np.zeros(step.allowed.shape) for step in problem.steps]
    chances = belief[None]  # of each plan and state
    for stage, these in enumerate(plans):
        year, place = divmod(stage, len(problem.steps))
        step, following = problem.steps[place], np.zeros(policy.vectors[stage + 1].shape)
        step_costs[year, place] = (chances * step.costs[these.options]).sum()
        np.add.at(taken[place][year], these.options, chances.sum(axis=1))
        for outcome, (option, rank) in enumerate(zip(step.owner, step.places, strict=True)):
            rows = these.options == option
            np.add.at(following, these.successors[rows, rank], chances[rows] @ step.moves[outcome])
        chances = following
        if place == len(problem.steps) - 1:
            states[year], chances = chances.sum(axis=0), chances @ problem.ageing
    state_costs, closing = states @ problem.state_costs, float(chances.sum(axis=0) @ problem.closing_costs)
    yearly = np.append(step_costs.sum(axis=1) + state_costs, closing)
    total = float(yearly @ problem.discount ** np.arange(problem.years + 1))
    return PolicyEvaluation(step_costs, state_costs, closing, states, taken, total)
