"""From shares of units to whole bridges, within the limits."""

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.booked import local_search
from tablier.engine.booked.column_pool import ColumnPool
from tablier.engine.booked.master_problem import MasterProblem
from tablier.engine.works.payments import fits_budget, remaining_budget, usage

WHOLE = 1e-7  # a part this near to 0 or 1 is not split


def dive(master: MasterProblem, pool: ColumnPool, alone: Integers, required: Integers) -> None:
    """Settle the largest bridge that is split, and let all else adapt, until none of `alone` is split."""
    problem, schedules = pool.sizes.problem, pool.schedules
    room = remaining_budget(problem, problem.required)
    while (
        split := master.unit[(master.unit < alone.size) & (np.abs(master.parts - 0.5) < 0.5 - WHOLE)]
    ).size:
        columns = np.flatnonzero(master.unit == split.min())
        columns = columns[np.argsort(-master.parts[columns], kind="stable")]
        bridge = np.full(columns.size, alone[split.min()])
        extra = usage(problem, bridge, schedules[master.schedule[columns]]) - usage(
            problem, bridge, schedules[required[bridge]]
        )
        chosen = fits_budget(extra, room).argmax()  # what is required always fits
        room -= extra[chosen]
        master.fix_columns(columns[[chosen]])
        master.optimise(1e-4)


def round_solution(
    master: MasterProblem, pool: ColumnPool, required: Integers, duals: Floats
) -> tuple[float, Integers]:
    """Give each bridge one schedule from the master's mix. Gives the penalty, and their places in the pool.

    `required` is by bridge. A few bridges fit no share of their lump. It is tried with them waiting, and with
    others making room.
    """
    shared = _shared_out(master, pool)
    left_over = np.flatnonzero(shared < 0)
    by_part = np.argsort(master.parts, kind="stable")
    commonest = np.zeros(len(master.units), np.int64)
    commonest[master.unit[by_part]] = master.schedule[by_part]
    found = []
    for fallback in (required, commonest[master.unit_of])[: 1 + bool(left_over.size)]:
        places = np.where(shared < 0, fallback, shared)
        local_search.restore_feasibility(pool, places, required, left_over, duals)
        found.append((pool.penalty(places), places))
    return min(found, key=lambda one: one[0])


def _shared_out(master: MasterProblem, pool: ColumnPool) -> Integers:
    """Each bridge's place, or -1 if it fits no share."""
    problem, used = pool.sizes.problem, np.flatnonzero(master.parts > WHOLE)
    of_unit = np.full(len(master.units), -1)
    whole = used[master.parts[used] >= 1 - WHOLE]
    of_unit[master.unit[whole]] = master.schedule[whole]
    places = of_unit[master.unit_of]
    size = problem.area if problem.area_cost.any() else np.ones(places.size)
    for split in np.flatnonzero(of_unit < 0):
        members = np.flatnonzero(master.unit_of == split)
        members = members[np.lexsort((-problem.weight[members], -size[members]))]
        total, columns = size[members].sum(), used[master.unit[used] == split]
        penalties = pool.penalties[master.units.size_class[split], master.schedule[columns]]
        for column in columns[np.argsort(penalties, kind="stable")]:
            taken = _largest_first(size[members], master.parts[column] * total)
            places[members[taken]] = master.schedule[column]
            members = np.delete(members, taken)
    return places


def _largest_first(sizes: Floats, quota: float) -> Integers:
    """Those that fill the quota, of sizes that fall."""
    taken, first, ends = [np.zeros(0, np.int64)], 0, np.append(0, sizes.cumsum())
    quota *= 1 + 1e-9
    while (first := max(first, int(np.searchsorted(-sizes, -quota)))) < sizes.size:
        last = max(int(np.searchsorted(ends, ends[first] + quota, "right")) - 1, first + 1)
        taken.append(np.arange(first, last))
        quota, first = quota - (ends[last] - ends[first]), last
    return np.concatenate(taken)
