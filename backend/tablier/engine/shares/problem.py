"""The statement of a fleet problem.

Shapes use G groups, K states (best first), R repairs, L limits and T years. An *option* is what
can happen to a bridge in one year: the K ways of doing nothing, then the R repairs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from tablier.engine.arrays import Floats, Integers

Objective = Literal["least-cost", "least-budget", "best-condition"]
Planning = Literal["whole-horizon", "year-by-year"]
BudgetRule = Literal["at-most", "at-least"]


@dataclass(frozen=True)
class Repairs:
    """Each repair is one treatment applied to one state."""

    state: Integers  # (R,)
    outcome: Floats  # (R, K): the state at the start of the next year
    cost: Floats  # (G, R): of repairing the whole group, at first-year prices


@dataclass(frozen=True)
class Limits:
    """weights · end-of-year shares <= bounds. A minimum is a maximum with both sides negated."""

    weights: Floats  # (L, K)
    bounds: Floats  # (T, L): infinite in the years where a limit does not apply


@dataclass(frozen=True)
class Budget:
    amounts: Floats  # (T,) in the money of each year, or (1,) for a discounted envelope
    rule: BudgetRule = "at-most"
    is_envelope: bool = False


@dataclass(frozen=True)
class FleetProblem:
    group_weights: Floats  # (G,): each group's part of the stock
    initial_shares: Floats  # (G, K): each row sums to 1
    deterioration: Floats  # (G, K, K)
    repairs: Repairs
    limits: Limits
    penalties: Floats  # (K,)
    years: int
    discount_rate: float = 0.0
    inflation: float = 0.0
    budget: Budget | None = None
    objective: Objective = "least-cost"
    planning: Planning = "whole-horizon"

    @property
    def states(self) -> int:
        return self.penalties.size

    @property
    def has_ceiling(self) -> bool:
        return self.budget is not None and self.budget.rule == "at-most"

    @property
    def has_allowance(self) -> bool:
        return self.budget is not None and self.budget.rule == "at-least"

    @cached_property
    def discounts(self) -> Floats:
        """(T,): year t, counted from 1, weighs (1 + r)^-t."""
        return (1 + self.discount_rate) ** -np.arange(1.0, self.years + 1)

    @cached_property
    def price_levels(self) -> Floats:
        """(T,): 1 in the first year."""
        return (1 + self.inflation) ** np.arange(0.0, self.years)

    @cached_property
    def option_state(self) -> Integers:
        """(O,): the state that each option applies to."""
        return np.concatenate([np.arange(self.states), self.repairs.state])

    @cached_property
    def option_outcome(self) -> Floats:
        """(G, O, K): where each option leaves a bridge. A repaired bridge does not age that year."""
        repaired = np.broadcast_to(self.repairs.outcome, (*self.repairs.cost.shape, self.states))
        return np.concatenate([self.deterioration, repaired], axis=1)

    @cached_property
    def option_cost(self) -> Floats:
        """(G, O): of taking each option on the whole group, at first-year prices."""
        return np.concatenate([np.zeros_like(self.initial_shares), self.repairs.cost], axis=1)

    @cached_property
    def option_membership(self) -> Floats:
        """(O, K): one where the option applies to the state."""
        return np.eye(self.states)[self.option_state]

    def budget_use(self, cost_by_year: Floats) -> Floats:
        """Give what this spending, (T,), draws on each of the budget's amounts."""
        if self.budget is not None and self.budget.is_envelope:
            return np.array([self.discounts @ cost_by_year])
        return cost_by_year
