"""The best programme that can be found, and a penalty that no programme beats.

Give each limit a price. No programme within the limits then beats the sum of every bridge's best
priced schedule, less the price of the limits (Lagrange). The prices come from a linear programme,
but the bound is worked out here and holds for any.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.booked import aggregation, local_search, rounding
from tablier.engine.booked.column_pool import ColumnPool
from tablier.engine.booked.master_problem import MasterProblem
from tablier.engine.booked.pricing_problem import SearchEffort, price_schedules
from tablier.engine.linear import SolverError
from tablier.engine.works.problem import Problem, Schedules
from tablier.engine.works.size_classes import SizeClasses, size_classes

_MAX_ALONE, _SMALL_STOCK = 120, 60
_LUMPY = 0.02  # a work's part of a year's budget, from which its bridge is decided by itself
_WEIGHTY = 0.003  # likewise, its part of the stock's weight
_MAX_LUMPS, _MAX_SPLITS, _SPLIT_GAIN = 500, 2, 1e-3
_MAX_VALUES = 10_000_000  # units × schedules, priced in one go
_MAX_SEARCHES, _SEARCH_GAIN = 14, 2e-4
_QUICK, _THOROUGH = (
    SearchEffort(grid_values=30_000, beam=1_500),
    SearchEffort(grid_values=400_000, beam=12_000),
)
_BRANCH_COLUMNS, _MAX_NODES = (300, 3_000), 300  # a few columns often do, in a fifth of the time


@dataclass(frozen=True)
class Solution:
    sizes: SizeClasses
    schedules: Schedules  # (n, T)
    penalty: float
    lower_bound: float
    duals: Floats  # (R × T): the penalty that a unit more of each limit would save
    is_converged: bool  # else the master ran out of rounds


def solve(
    problem: Problem, tolerance: float, progress: Callable[[float], None], familiar: Schedules | None = None
) -> Solution:
    """Choose each bridge's schedule by column generation, round it, and prove a Lagrangian bound.

    `tolerance` is a part of the penalty that is not worth branch and bound, or leaving `familiar` for. Many
    programmes are nearly as good, so a fresh solve after one small change can reshuffle them all.
    """
    sizes = size_classes(problem)
    pool = ColumnPool(sizes)
    required = pool.places_of(problem.required)
    alone = _decided_alone(sizes)
    unit = aggregation.cluster_bridges(sizes, alone, _MAX_LUMPS, required)
    master = MasterProblem(pool, unit, required)
    master.optimise(1e-6 if pool.is_complete else 1e-3)
    progress(0.2)
    if not pool.is_complete:
        _fill(pool, master, progress)
    for _round in range(_MAX_SPLITS):
        master = _split(pool, master, alone, required, min(tolerance, _SPLIT_GAIN))
    bound = priced = _listed_bound(pool, master) if pool.is_complete else _searched(pool, master, _THOROUGH)
    duals = master.duals
    progress(0.7)
    near = None if familiar is None else _closest_to(familiar, pool, required, duals)
    near_penalty = np.inf if near is None else pool.penalty(near)
    if near is not None and near_penalty <= bound * (1 + tolerance):  # nothing could displace it
        return Solution(sizes, pool.schedules[near], near_penalty, max(bound, 0), duals, master.is_converged)
    rounding.dive(master, pool, alone, required)
    penalty, places = rounding.round_solution(master, pool, required, duals)
    for columns in _BRANCH_COLUMNS:
        if not alone.size or penalty - bound <= tolerance * penalty:
            break
        progress(0.8)
        with suppress(SolverError):  # the programme in hand stands
            whole_bound = _branch(pool, master, alone.size, duals, (priced, penalty), tolerance, columns)
            if pool.is_complete and alone.size == unit.size:
                bound = max(bound, whole_bound)
            other = rounding.round_solution(master, pool, required, duals)
            penalty, places = other if other[0] < penalty else (penalty, places)
    penalty = local_search.improve_by_exchanges(pool, places, required, duals)
    if near is not None and near_penalty <= penalty * (1 + tolerance):
        penalty, places = near_penalty, near
    return Solution(sizes, pool.schedules[places], penalty, max(bound, 0), duals, master.is_converged)


def _closest_to(familiar: Schedules, pool: ColumnPool, required: Integers, duals: Floats) -> Integers:
    """Only the bridges whose schedule is no longer open change, and those that must make room."""
    places, sizes = pool.places_of(familiar), pool.sizes
    if (closed := np.flatnonzero(np.isinf(pool.penalties[sizes.of, places]))).size:
        places[closed] = pool.best(aggregation.one_per_bridge(sizes).subset(closed), duals)[0]
        local_search.restore_feasibility(pool, places, required, closed, duals)
        local_search.improve_by_exchanges(pool, places, required, duals)
    return places


def _decided_alone(sizes: SizeClasses) -> Integers:
    """Bridges whose works weigh most on a budget, or whose condition most on the penalty."""
    problem = sizes.problem
    parts = np.where(sizes.span > 0, 1 / np.maximum(problem.ceilings[0][sizes.parent], 0.01), 0)
    fixed, per_area = (
        (cost[sizes.parent] * parts).max(axis=(1, 2)) for cost in (problem.fixed_cost, problem.area_cost)
    )
    heft = fixed[sizes.of] + problem.area * per_area[sizes.of]
    order = np.lexsort((-problem.weight, -heft))
    if order.size <= _SMALL_STOCK:
        return order
    is_alone = np.zeros(order.size, dtype=bool)
    for stakes, least in ((heft, _LUMPY), (problem.weight, _WEIGHTY * problem.weight.sum())):
        largest = np.argsort(-stakes, kind="stable")[:_MAX_ALONE]
        is_alone[largest] |= stakes[largest] > least
    return order[is_alone[order]]


def _listed_bound(pool: ColumnPool, master: MasterProblem) -> float:
    corners, masses = aggregation.interpolate_on_grid(pool.sizes, _MAX_VALUES // len(pool.schedules))
    _places, values = pool.best(corners, master.duals, thrifty=False)
    return float(masses @ values - master.duals @ pool.sizes.problem.limits.ravel())


def _searched(pool: ColumnPool, master: MasterProblem, effort: SearchEffort) -> float:
    """Add what the pricing finds to the pool, and give the bound at the prices that it started from."""
    sizes, duals = pool.sizes, master.duals
    corners, masses = aggregation.interpolate_on_grid(sizes, _MAX_LUMPS)
    schedules, bounds = price_schedules(
        sizes, corners, duals, pool.best(corners, duals, thrifty=False)[1], effort
    )
    pool.add(schedules)
    master.optimise(1e-4)
    return float(masses @ bounds - duals @ sizes.problem.limits.ravel())


def _fill(pool: ColumnPool, master: MasterProblem, progress: Callable[[float], None]) -> None:
    for done in range(_MAX_SEARCHES):
        before = master.penalty
        _searched(pool, master, _QUICK)
        progress(0.2 + 0.3 * done / _MAX_SEARCHES)
        if before - master.penalty <= _SEARCH_GAIN * before:
            break
    master.optimise()


def _split(
    pool: ColumnPool, master: MasterProblem, alone: Integers, required: Integers, tolerance: float
) -> MasterProblem:
    """Parts the bridges of a lump that want different schedules, if keeping them together costs much."""
    sizes = pool.sizes
    fine = aggregation.cluster_bridges(sizes, alone, _MAX_VALUES // len(pool.schedules), required)
    wanted, values = pool.best(aggregation.aggregate(sizes, fine), master.duals)
    loss = pool.best(master.units, master.duals)[1].sum() - values.sum()
    if loss <= tolerance * master.penalty:
        return master
    unit = np.unique(master.unit_of * len(pool.schedules) + wanted[fine], return_inverse=True)[1]
    finer = MasterProblem(pool, unit, required)
    finer.add_columns(np.arange(len(finer.units)), pool.best(finer.units, master.duals)[0])
    finer.optimise()
    return finer


def _branch(
    pool: ColumnPool,
    master: MasterProblem,
    alone: int,
    duals: Floats,
    known: tuple[float, float],
    tolerance: float,
    most_columns: int,
) -> float:
    """Settles the lone bridges anew. Gives a bound that holds if all are alone, and all schedules listed.

    A schedule that loses more than the gap, at these prices, can be in no better programme.
    """
    (bound, penalty), start = known, master.parts.round()
    values = np.vstack(list(pool.values(master.units.subset(slice(alone)), duals, thrifty=False)))
    losses, most_loss = values - values.min(axis=1, keepdims=True), penalty - bound
    if losses.size > most_columns:
        most_loss = min(most_loss, np.sort(losses, axis=None)[most_columns])
    master.free_columns()
    master.add_columns(*np.nonzero(losses <= most_loss))
    chosen, whole_bound = master.branch_and_bound(alone, start, tolerance * penalty / 2, _MAX_NODES)
    master.fix_columns(chosen)
    master.optimise()
    return min(whole_bound, bound + most_loss)
