"""Which works each bridge's size lets the budgets pay for, and over how many years."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.works.payments import payment_spans
from tablier.engine.works.problem import Problem

_AT_ONCE = 2_000_000  # numbers


@dataclass(frozen=True)
class SizeClasses:
    """The classes, split by which of their works are too large for a year's budget."""

    problem: Problem
    of: Integers  # (n,): each bridge's size class
    parent: Integers  # (Z,): the class that each was split from
    span: Integers  # (Z, T, O): the years over which a work is paid. 0 for an option that is not open

    def prices(self, duals: Floats) -> Floats:
        """Give the penalty that a unit of money costs, (Z, T, O), at these prices of the limits."""
        problem = self.problem
        yearly = duals.reshape(problem.limits.shape)
        if problem.carry_over:
            yearly = yearly[:, ::-1].cumsum(axis=1)[:, ::-1]
        at_once = (problem.draws_on[self.parent] @ yearly).mT
        spread = np.mean([np.roll(at_once, earlier, axis=1) for earlier in range(problem.spread)], axis=0)
        return np.where(self.span > 1, spread, at_once)


def size_classes(problem: Problem) -> SizeClasses:
    """Split the classes by which of their works fit a year's budget, can be spread, or cannot be paid."""
    is_open = problem.open_options
    room = np.where(is_open, problem.ceilings[0] - problem.fixed_cost, np.inf)
    largest_safe = (room / np.maximum(problem.area_cost, 1e-200)).min(axis=(1, 2))
    large = np.flatnonzero(problem.area > largest_safe[problem.kind])

    def spans_of(bridges: Integers) -> Integers:
        kind = problem.kind[bridges]
        cost = problem.fixed_cost[kind] + problem.area[bridges, None, None] * problem.area_cost[kind]
        return payment_spans(problem, cost, kind) * is_open[kind]

    # Within a class, a work only ever gets harder to pay as area grows. So a count tells the patterns apart.
    hardship = np.zeros(problem.kind.size, np.int64)
    for bridges in np.array_split(large, large.size * is_open[0].size // _AT_ONCE + 1):
        span = spans_of(bridges)
        is_hard = span != problem.least_span[problem.kind[bridges]]
        hardship[bridges] = (is_hard.astype(np.int64) + (span == 0)).sum(axis=(1, 2))
    _keys, firsts, of = np.unique(
        hardship * len(is_open) + problem.kind, return_index=True, return_inverse=True
    )
    return SizeClasses(problem, of, problem.kind[firsts], spans_of(firsts))
