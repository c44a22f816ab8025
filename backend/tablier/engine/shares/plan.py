"""A plan: the course of the stock under a rule for choosing repairs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.shares.problem import FleetProblem

# From the year (counted from 0) and the shares (G, K) at its start, the shares (G, R) to repair.
Policy = Callable[[int, Floats], Floats]


@dataclass(frozen=True)
class Plan:
    group_shares: Floats  # (T, G, K) at the end of each year, as parts of the group
    group_options: Floats  # (T, G, O): the part of the group that takes each option
    group_costs: Floats  # (T, G)
    shares: Floats  # (T, K), as parts of the stock
    repaired: Floats  # (T, R), as parts of the stock
    cost_by_year: Floats  # (T,)
    present_cost: float
    penalty: float


def evaluate_policy(problem: FleetProblem, rule: Policy) -> Plan:
    """Run the recurrence shares[t + 1] = Σ_o options[t, o] × outcome[o], for each group.

    Every plan that leaves the engine has been through it.
    """
    repair_state = problem.repairs.state
    membership = problem.option_membership[problem.states :]
    shares = problem.initial_shares
    yearly_shares, yearly_options = [], []
    for year in range(problem.years):
        repaired = rule(year, shares)
        # Round-off may ask for slightly more of a state than there is.
        asked = repaired @ membership
        granted = np.divide(shares, asked, out=np.ones_like(shares), where=asked > shares)
        repaired = repaired * granted[:, repair_state]
        options = np.concatenate([np.maximum(shares - repaired @ membership, 0), repaired], axis=1)
        shares = np.einsum("go,gok->gk", options, problem.option_outcome)
        yearly_options.append(options)
        yearly_shares.append(shares)

    group_shares, group_options = np.array(yearly_shares), np.array(yearly_options)
    group_costs = (group_options * problem.option_cost).sum(axis=2) * problem.price_levels[:, None]
    stock_shares = problem.group_weights @ group_shares
    cost_by_year = group_costs.sum(axis=1)
    return Plan(
        group_shares=group_shares,
        group_options=group_options,
        group_costs=group_costs,
        shares=stock_shares,
        repaired=problem.group_weights @ group_options[:, :, problem.states :],
        cost_by_year=cost_by_year,
        present_cost=float(problem.discounts @ cost_by_year),
        penalty=float(problem.discounts @ stock_shares @ problem.penalties),
    )
