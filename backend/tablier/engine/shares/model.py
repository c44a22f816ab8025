"""The fleet problem as a linear programme.

The unknown x[t, g, o] is the part of group g that takes option o in year t. What is in a state at
the start of a year takes one of that state's options:

    sum of x[t, g, o] over the options of state k  =  sum over o of x[t-1, g, o] outcome[g, o, k]

Limits and budgets are linear in x too. Each has slack columns, held at zero until a caller asks
how far it must give.
"""

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.linear import Builder, Optimum
from tablier.engine.shares.plan import Plan, evaluate_policy
from tablier.engine.shares.problem import FleetProblem


class FleetModel:
    def __init__(self, problem: FleetProblem) -> None:
        self.problem = problem
        costs = problem.option_cost.sum(axis=0)
        # A hundredth of a typical repair of the whole stock brings yearly spending near 1.
        self.money_unit = float(np.median(costs[costs > 0])) / 100 if costs.any() else 1.0
        self._spending = problem.price_levels[:, None, None] * problem.option_cost / self.money_unit
        self._most_spending = float(self._spending.max(axis=2).sum() * max(problem.discounts.max(), 1))
        self._stock_outcome = problem.group_weights[:, None, None] * problem.option_outcome

        builder = Builder()
        self.options = builder.columns(*self._spending.shape, reach=1.0)
        self._add_flow(builder)
        self._add_limits(builder)
        self._add_budget(builder)
        self._add_peak(builder)
        self.lp = builder.build()

        held = [self.excess.ravel(), self.uplift]
        if not problem.has_allowance:
            held += [self.overrun, self.unspent]
        self.lp.allow(np.concatenate(held), False)
        self._as_built = self.lp.bounds()

    def _add_flow(self, builder: Builder) -> None:
        problem = self.problem
        supply = np.zeros((problem.years, *problem.initial_shares.shape))
        supply[0] = problem.initial_shares
        self.flow_rows = builder.rows(supply, supply)
        builder.put(self.flow_rows[:, :, problem.option_state], self.options, 1.0)
        builder.put(self.flow_rows[1:, :, None, :], self.options[:-1, :, :, None], -problem.option_outcome)

    def _add_limits(self, builder: Builder) -> None:
        limits = self.problem.limits
        self._limit_bounds = limits.bounds
        self.limit_rows = builder.rows(-np.inf, limits.bounds)
        self.excess = builder.columns(*limits.bounds.shape, reach=1.0)
        load = self._stock_outcome @ limits.weights.T
        builder.put(self.limit_rows[:, None, None, :], self.options[..., None], load)
        builder.put(self.limit_rows, self.excess, -1.0)

    def _add_budget(self, builder: Builder) -> None:
        """spending - overrun + unspent - uplift is at most each amount, or equal to an allowance."""
        budget = self.problem.budget
        amounts = np.zeros(0) if budget is None else budget.amounts / self.money_unit
        self.budget_rows = builder.rows(amounts if self.problem.has_allowance else -np.inf, amounts)
        self.overrun = builder.columns(amounts.size, reach=self._most_spending)
        self.unspent = builder.columns(amounts.size, reach=float(amounts.max(initial=0)))
        self.uplift = builder.columns(1, reach=self._most_spending)
        self.budget_weights = np.ones(amounts.size)
        if budget is None:
            return
        if budget.is_envelope:
            spending = self._spending * self.problem.discounts[:, None, None]
        else:
            spending, self.budget_weights = self._spending, self.problem.discounts
        builder.put(self.budget_rows[:, None, None], self.options, spending)
        builder.put(self.budget_rows, self.overrun, -1.0)
        builder.put(self.budget_rows, self.unspent, 1.0)
        builder.put(self.budget_rows, self.uplift, -1.0)

    def _add_peak(self, builder: Builder) -> None:
        """No year spends more than the peak."""
        self.peak = builder.columns(1, reach=self._most_spending)
        if self.problem.objective == "least-budget":
            rows = builder.rows(-np.inf, np.zeros(self.problem.years))
            builder.put(rows[:, None, None], self.options, self._spending)
            builder.put(rows, self.peak, -1.0)

    def present_cost(self) -> Floats:
        """Make the objective of the discounted spending."""
        discounted = self.problem.discounts[:, None, None] * self._spending
        return self.lp.cost_of(self.options, discounted * self.money_unit)

    def peak_cost(self) -> Floats:
        """Make the objective of the dearest year's spending."""
        return self.lp.cost_of(self.peak, self.money_unit)

    def uplift_cost(self) -> Floats:
        """Make the objective of the one sum by which every amount of the budget rises."""
        return self.lp.cost_of(self.uplift, self.money_unit)

    def total_excess(self) -> Floats:
        """Make the objective of the shares by which limits are missed, over all years."""
        return self.lp.cost_of(self.excess)

    def penalty(self) -> Floats:
        """Make the objective of the discounted penalty: Σ discount[t] × shares[t] · penalties."""
        yearly = self._stock_outcome @ self.problem.penalties
        return self.lp.cost_of(self.options, self.problem.discounts[:, None, None] * yearly)

    def present_value_of(self, slack: Integers) -> Floats:
        """Make the objective that discounts `overrun` or `unspent`."""
        return self.lp.cost_of(slack, self.budget_weights * self.money_unit)

    def restate(self, shares: Floats, limit_bounds: Floats, amounts: Floats | None) -> None:
        """Start again with other initial shares, limits and budget amounts, far sooner than a rebuild."""
        bounds = self._as_built
        self._limit_bounds = bounds.row_upper[self.limit_rows] = limit_bounds
        bounds.row_lower[self.flow_rows[0]] = bounds.row_upper[self.flow_rows[0]] = shares
        if amounts is not None:
            bounds.row_upper[self.budget_rows] = amounts / self.money_unit
            if self.problem.has_allowance:
                bounds.row_lower[self.budget_rows] = amounts / self.money_unit
        self.lp.restore(bounds)

    def tolerate(self, excess: Floats | float) -> None:
        """Widen the limits by this much, and allow no more."""
        self.lp.bound_rows(self.limit_rows, -np.inf, self._limit_bounds + excess)
        self.lp.allow(self.excess, False)

    def plan(self, optimum: Optimum) -> Plan:
        """Read the repairs off an optimum, and work out the course of the stock under them."""
        repaired = optimum.values[self.options[:, :, self.problem.states :]]
        return evaluate_policy(self.problem, lambda year, _shares: repaired[year])
