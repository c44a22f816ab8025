"""One structure's own plan, and what each first decision costs under it."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.inspection.advice import Adviser
from tablier.engine.inspection.policy import Policy
from tablier.engine.inspection.policy_evaluation import PolicyEvaluation, evaluate_policy
from tablier.engine.inspection.problem import Problem
from tablier.studies.inspection.model import Model


@dataclass(frozen=True)
class FirstDecisions:
    adviser: Adviser
    courses: dict[int, PolicyEvaluation]  # by the options that the first step allows
    cost_uninspected: float | None  # with no inspection all year, where that is a choice


def first_decisions(model: Model, problem: Problem, policy: Policy, belief: Floats) -> FirstDecisions:
    """Follow a policy from each first decision."""
    adviser = Adviser((problem, policy))
    allowed = np.flatnonzero(problem.steps[0].allowed[0]).tolist()
    courses = {option: evaluate_policy(problem, policy, belief, option) for option in allowed}
    blind = adviser.choice(adviser.end_of_inspections(0), belief[None]).costs[0, 0]
    # A statutory inspection cannot be skipped.
    is_a_choice = model.sequence[0] == "inspect" and np.isfinite(blind)
    return FirstDecisions(adviser, courses, float(blind) if is_a_choice else None)
