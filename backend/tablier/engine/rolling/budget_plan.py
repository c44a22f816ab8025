"""A budget plan: the rolling model with no firm years, in which a work can be paid in any parts."""

from dataclasses import dataclass
from functools import cached_property
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from tablier.engine.arrays import Floats
from tablier.engine.rolling.backward_induction import optimal_values
from tablier.engine.rolling.dantzig_wolfe import Aim, Goal, Relaxation, solve_relaxation
from tablier.engine.rolling.occupancy import (
    DecisionRule,
    Occupancy,
    arrivals_of,
    deterministic_policy,
    occupancy_measure,
    randomised_policy,
)
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.rankings import Ranking, baseline_ranking, planned_ranking, ranking_policy
from tablier.engine.rolling.solve import units_of

_UNITS, _UNIT_STATES = 6, 1400
_MANY_STATES, _HASTE = 100, 4  # from so many joint states, the tolerance is so many times as wide
_TOLERANCE, _MARGIN = (
    1e-3,
    1e-3,
)  # the second is added to the least budget, so that a plan has room to be found


@dataclass(frozen=True)
class PolicyEvaluation:
    """What a policy comes to."""

    occupancy: Occupancy

    @cached_property
    def cost_by_year(self) -> Floats:
        """(T,): the spending, with the works that are committed."""
        return np.asarray(
            self.occupancy.payments()[:, 0].sum(axis=0) + self.occupancy.units.problem.committed[0]
        )

    @cached_property
    def waiting(self) -> Floats:
        """(T,): the price of the urgent works that are put off."""
        return np.asarray(self.occupancy.waiting().sum(axis=1))

    @cached_property
    def shares(self) -> Floats:
        """(U, H, K): of each unit, at each rating."""
        units = self.occupancy.units
        ratings = units.problem.chain.of_ratings(np.eye(units.problem.ledger.penalties.size))
        return self.occupancy.measured(ratings[units.ageing])

    @cached_property
    def penalty_parts(self) -> Floats:
        """(J,): each part of the discounted penalty."""
        units = self.occupancy.units
        parts = self.occupancy.measured()[..., : units.weights.shape[1]]
        return np.asarray((units.problem.ledger.discounts @ parts * units.weights).sum(axis=0))

    @property
    def penalty(self) -> float:
        return float(self.penalty_parts.sum())

    @cached_property
    def limited(self) -> Floats:
        """(L, H): the left side of each limit."""
        units = self.occupancy.units
        return np.asarray(
            np.einsum("uhk,lk,ul->lh", self.shares, units.problem.limits.signs, units.scope_shares)
        )


@dataclass(frozen=True)
class BudgetPlan:
    relaxation: Relaxation
    course: PolicyEvaluation
    extra_money: float | None  # a year, to keep the limits. None if no money would
    is_feasible: bool


class Planner:
    """Plans one stock under any budget. What does not depend on the budget is worked out once."""

    def __init__(self, problem: RollingProblem) -> None:
        self.problem = problem
        self.units, self.cohort = units_of(problem, min(_UNITS, _UNIT_STATES // problem.chain.states))
        self._tolerance = _TOLERANCE * (_HASTE if problem.chain.states > _MANY_STATES else 1)
        self._latest: tuple[tuple[Aim, bytes], BudgetPlan] | None = None
        self._arrivals = arrivals_of(self.units, 0 * self.units.origin)

    @cached_property
    def least_budget_relaxation(self) -> Relaxation:
        """The relaxation that finds the least yearly budget."""
        return self._topped_up(np.zeros(self.problem.ledger.years))

    @property
    def least_budget(self) -> float | None:
        """The least money, the same each year, that keeps the limits and serves urgent bridges.

        None if none does.
        """
        relaxation = self.least_budget_relaxation
        return relaxation.extra_money * (1 + _MARGIN) if relaxation.is_feasible else None

    @cached_property
    def idle(self) -> PolicyEvaluation:
        """The stock left to age."""
        return self._course(
            deterministic_policy(np.zeros((*self.units.due.shape, 1), np.int8), self.problem.chain.options)
        )

    def answer(self, aim: Aim, budget: Floats) -> BudgetPlan:
        """Plan afresh, unless that was the last question: a page asks it again for each of its tabs."""
        question, latest = (aim, budget.tobytes()), self._latest
        if latest is None or latest[0] != question:
            self._latest = latest = (question, self.plan(aim, budget))
        return latest[1]

    def plan(self, aim: Aim, budget: Floats, start: Relaxation | None = None) -> BudgetPlan:
        """Keep the limits if this budget, (T,), can.

        If not, serve the urgent bridges and come as near as it allows.
        """
        known, extra = [start] if start else [], None
        has_limits = bool(self.problem.limits.weights.size)
        if has_limits:
            holding = self.least_budget_relaxation
            extra = holding.extra_money - budget.min()
            if extra > 0 and np.ptp(budget) > 0 and holding.is_feasible:
                holding = self._topped_up(budget, holding)
                extra = holding.extra_money
            known.append(holding)
            extra = (
                None
                if not holding.is_feasible
                else extra + _MARGIN * (budget.min() + extra)
                if extra > 0
                else 0.0
            )
        is_held = extra == 0
        # With no limits it takes few rounds. With limits that are missed, no bound is claimed.
        tolerance = self._tolerance if is_held else 5 * _TOLERANCE if has_limits else _TOLERANCE
        goal = Goal(aim, self._budgets(budget), is_held, tolerance, self._urgent_from * is_held)
        relaxation = solve_relaxation(self.units, goal, known)
        odds = relaxation.odds
        odds[:, :, 0] += ~odds.any(axis=2)
        decide = randomised_policy(odds)
        if not relaxation.is_prompt:
            # The relaxation would let some wait to keep others from turning urgent. No programme may.
            ranking = planned_ranking(self.units, relaxation, optimal_values(self.units, relaxation.prices))
            decide = ranking_policy(self.units, ranking, budget - self.problem.committed[0])
        return BudgetPlan(relaxation, self._course(decide), extra, is_held or not has_limits)

    def worst_first(self, money: Floats) -> PolicyEvaluation:
        """Spend this money, (T,), on the worst ratings first."""
        return self._course(ranking_policy(self.units, self._worst_first, money))

    @cached_property
    def _worst_first(self) -> Ranking:
        return baseline_ranking(self.units, "worst_first")

    @property
    def _urgent_from(self) -> int:
        return self.problem.urgent_years - 1

    def _topped_up(self, budget: Floats, *known: Relaxation) -> Relaxation:
        return solve_relaxation(
            self.units,
            Goal("extra-money", self._budgets(budget), False, self._tolerance, self._urgent_from),
            known,
        )

    def _budgets(self, budget: Floats) -> Floats:
        """Envelopes are left out: they only say how the money is shared."""
        budgets = np.full(self.problem.ledger.budgets.shape, np.inf)
        budgets[0] = budget
        return budgets

    def _course(self, decide: DecisionRule) -> PolicyEvaluation:
        return PolicyEvaluation(occupancy_measure(self.units, self._arrivals, decide))


@cached(LRUCache(4), key=lambda problem: problem.digest, lock=Lock())
def planner_of(problem: RollingProblem) -> Planner:
    """Give the planner of a problem. It is kept, as a slider asks about one stock many times."""
    return Planner(problem)
