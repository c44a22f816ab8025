"""Why each work is in the programme, and why others are not."""

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.booked.evaluation import distinct, state_trajectories
from tablier.engine.works.effects import Candidates, Effects
from tablier.engine.works.problem import Problem, Schedules
from tablier.engine.works.size_classes import SizeClasses

_AT_ONCE = 1_000_000  # numbers


def work_effects(
    problem: Problem, schedules: Schedules, bridge: Integers, year: Integers, outlook: int
) -> Effects:
    """Compare each work with its schedule less that work. The outlook includes the work's own year."""
    firsts, which = distinct(problem.kind[bridge] * problem.years + year, schedules[bridge])
    kept, kind = schedules[bridge[firsts]], problem.kind[bridge[firsts]]
    dropped = np.where(np.arange(problem.years) == year[firsts, None], 0, kept)
    last = np.minimum(year[firsts] + outlook, problem.discounts.size) - 1
    benefit, seen = np.zeros(firsts.size), np.zeros((2, firsts.size, problem.penalties.size))
    before = problem.start[kind]
    both = zip(
        state_trajectories(problem, kind, kept), state_trajectories(problem, kind, dropped), strict=True
    )
    for index, (treated, untreated) in enumerate(both):
        benefit += problem.discounts[index] * ((untreated - treated) @ problem.penalties)
        seen[:, last == index] = treated[last == index], untreated[last == index]
        before[year[firsts] == index + 1] = treated[year[firsts] == index + 1]
    rows = np.arange(firsts.size)
    applies = problem.chance_to_apply(kind, before)[rows, kept[rows, year[firsts]]]
    return Effects(problem.weight[bridge] * benefit[which], applies[which], seen[0, which], seen[1, which])


def best_candidates(sizes: SizeClasses, duals: Floats, bridges: Integers, *, too_large: bool) -> Candidates:
    """Find each bridge's best single work: among those that no year could pay for, or that one could."""
    problem = sizes.problem
    gains = np.zeros(problem.allowed.shape)
    kind, chances = np.arange(len(problem.start)), problem.start
    for year in range(problem.years):
        gains[:, year] = problem.gains(kind, chances, year)
        if too_large:
            gains[:, year] *= problem.chance_to_apply(kind, chances) >= 0.5
        chances = np.vecmat(chances, problem.moves[problem.matrix, 0])
    is_payable = sizes.span > 0
    gains = gains[sizes.parent] * (~is_payable.any(axis=1, keepdims=True) if too_large else is_payable)
    prices, found = sizes.prices(duals), []
    for some in np.array_split(bridges, bridges.size * gains[0].size // _AT_ONCE + 1):
        kind, own = problem.kind[some], sizes.of[some]
        cost = problem.fixed_cost[kind] + problem.area[some, None, None] * problem.area_cost[kind]
        worth = gains[own] / np.maximum(cost, 0.01) / (1 if too_large else np.maximum(prices[own], 1e-30))
        year, option = np.divmod(worth.reshape(some.size, gains[0].size).argmax(axis=1), problem.options)
        benefit = problem.weight[some] * gains[own, year, option]
        found.append(
            (year, option, cost[np.arange(some.size), year, option], benefit, prices[own, year, option])
        )
    return Candidates(*map(np.concatenate, zip(*found, strict=True)))
