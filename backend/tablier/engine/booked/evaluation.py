"""The condition that schedules lead to."""

from collections.abc import Iterator

import numpy as np

from tablier.engine.arrays import Floats, Integers, totals
from tablier.engine.works.problem import Problem, Schedules


def step_forward(problem: Problem, matrix: Integers, chances: Floats, option: Integers | Schedules) -> Floats:
    """Take rows of chances, (rows, K), one year on, each by its own matrix and option."""
    keys = matrix * problem.options + option
    moves = problem.moves.reshape(-1, *problem.moves.shape[2:])
    after = np.empty_like(chances)
    for key in np.flatnonzero(np.bincount(keys)):
        rows = np.flatnonzero(keys == key)
        after[rows] = chances[rows] @ moves[key]
    return after


def distinct(kind: Integers, schedules: Schedules) -> tuple[Integers, Integers]:
    """Find one row for each pair of class and schedule that occurs, and which of those each row is."""
    keys = np.ascontiguousarray(np.hstack([kind.astype(np.int32)[:, None].view(np.int8), schedules]))
    _keys, firsts, which = np.unique(
        keys.view(f"V{keys.shape[1]}").ravel(), return_index=True, return_inverse=True
    )
    return firsts, which


def state_trajectories(problem: Problem, kind: Integers, schedules: Schedules) -> Iterator[Floats]:
    """Give the chances of each state, (rows, K), at the end of each of the H years."""
    chances, matrix = problem.start[kind], problem.matrix[kind]
    for year in range(problem.discounts.size):
        chances = step_forward(
            problem, matrix, chances, schedules[:, year] if year < problem.years else 0 * kind
        )
        yield chances


def unit_penalties(problem: Problem, kind: Integers, schedules: Schedules) -> Floats:
    """Give each row's discounted penalty for a bridge of weight 1: Σ discount[t] × chances[t] · penalties."""
    firsts, which = distinct(kind, schedules)
    found = np.zeros(firsts.size)
    for discount, chances in zip(
        problem.discounts, state_trajectories(problem, kind[firsts], schedules[firsts]), strict=True
    ):
        found += discount * (chances @ problem.penalties)
    return found[which]


def penalty(problem: Problem, schedules: Schedules) -> float:
    """Add up the weighted penalties of the schedules, (n, T)."""
    return float(problem.weight @ unit_penalties(problem, problem.kind, schedules))


def shares_by_year(problem: Problem, schedules: Schedules, sizes: Floats) -> Floats:
    """Give the shares, (ways of counting, H + 1, K), from the start on. `sizes` is (ways of counting, n)."""
    firsts, which = distinct(problem.kind, schedules)
    parts = np.array([totals(which, size) / size.sum() for size in sizes])
    kind = problem.kind[firsts]
    years = [
        parts @ problem.start[kind],
        *(parts @ one for one in state_trajectories(problem, kind, schedules[firsts])),
    ]
    return np.stack(years, axis=1)
