"""The same problem with one thing changed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.shares.model import FleetModel
from tablier.engine.shares.plan import Plan
from tablier.engine.shares.problem import Budget, FleetProblem, Limits
from tablier.engine.shares.warm_start import warm_start


def budget_curve(problem: FleetProblem, ceilings: Floats) -> Iterator[Plan]:
    """Find the cheapest best-condition plan under each yearly ceiling, with the limits set aside."""
    model = FleetModel(
        replace(
            problem,
            objective="best-condition",
            limits=Limits(np.zeros((0, problem.states)), np.zeros((problem.years, 0))),
            budget=Budget(np.full(problem.years, ceilings[0])),
        )
    )
    penalty, cost = model.penalty(), model.present_cost()
    warm_start(model, FleetModel.penalty)
    for ceiling in ceilings:
        model.restate(problem.initial_shares, model.problem.limits.bounds, np.full(problem.years, ceiling))
        yield model.plan(model.lp.break_ties(model.lp.minimise(penalty), [cost]))


def with_limit_moved(problem: FleetProblem, limit: int, slack: float) -> FleetProblem:
    """Loosen one limit by `slack` in every year; a negative slack tightens it."""
    bounds = problem.limits.bounds.copy()
    bounds[:, limit] += slack
    return replace(problem, limits=replace(problem.limits, bounds=bounds))


def with_costs_scaled(problem: FleetProblem, factor: float) -> FleetProblem:
    """Multiply the cost of every repair."""
    return replace(problem, repairs=replace(problem.repairs, cost=problem.repairs.cost * factor))


def with_ageing_scaled(problem: FleetProblem, factor: float) -> FleetProblem:
    """Make the stock age so many times as fast."""
    return replace(problem, deterioration=faster_ageing(problem.deterioration, factor))


def faster_ageing(matrices: Floats, factor: float) -> Floats:
    """Multiply each state's yearly chance of being left, up to certainty. `matrices` is (..., K, K)."""
    identity = np.eye(matrices.shape[-1])
    moves = matrices * (1 - identity) * factor
    moves /= np.maximum(moves.sum(axis=-1, keepdims=True), 1)
    return np.asarray(moves + identity * np.maximum(1 - moves.sum(axis=-1, keepdims=True), 0))
