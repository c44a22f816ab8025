"""A head start for problems with several groups.

Only the limits and the budget tie the groups together. Given a price for each of those rows, the
best plan of a group follows by backward induction. The stock pooled into one group is quick to
solve and gives nearly the right prices, which spares the simplex most of its steps.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.shares.model import FleetModel
from tablier.engine.shares.problem import FleetProblem


def warm_start(model: FleetModel, objective_of: Callable[[FleetModel], Floats]) -> bool:
    """Prepare the model for an objective. False warns that the model is probably infeasible."""
    if model.problem.group_weights.size == 1 or model.problem.years == 1:
        return True
    pooled = FleetModel(_pooled(model.problem))
    slack = np.arange(pooled.options.size, pooled.lp.size)
    allowed = model.lp.allowed(slack - pooled.options.size + model.options.size)
    pooled.lp.allow(slack[allowed], True)
    optimum = pooled.lp.try_minimise(objective_of(pooled))
    if optimum is None:
        return False

    prices = np.concatenate([np.zeros(model.flow_rows.size), optimum.row_duals[pooled.flow_rows.size :]])
    cost = objective_of(model)
    model.lp.start_from(_best_options(model, model.lp.reduced_costs(cost, prices)), model.flow_rows)
    model.lp.warm_up(cost, prices)
    return True


def _pooled(problem: FleetProblem) -> FleetProblem:
    weights = problem.group_weights
    return replace(
        problem,
        group_weights=np.ones(1),
        initial_shares=(weights @ problem.initial_shares)[None],
        deterioration=np.tensordot(weights, problem.deterioration, axes=1)[None],
        repairs=replace(problem.repairs, cost=problem.repairs.cost.sum(axis=0, keepdims=True)),
    )


def _best_options(model: FleetModel, cost: Floats) -> Integers:
    """(T, G, K): the column of the cheapest option in each year, group and state."""
    problem = model.problem
    barred = np.where(problem.option_membership > 0, 0.0, np.inf)
    cost_to_go = np.zeros_like(problem.initial_shares)
    chosen = np.empty_like(model.flow_rows)
    for year in reversed(range(problem.years)):
        columns = model.options[year]
        totals = cost[columns] + np.einsum("gok,gk->go", problem.option_outcome, cost_to_go)
        by_state = totals[:, :, None] + barred
        chosen[year] = np.take_along_axis(columns, by_state.argmin(axis=1), axis=1)
        cost_to_go = by_state.min(axis=1)
    return chosen
