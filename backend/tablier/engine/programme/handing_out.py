"""From shares of units to whole bridges, within the limits."""

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.linear import SolverError
from tablier.engine.programme.catalogue import Catalogue
from tablier.engine.programme.master import Master
from tablier.engine.programme.money import SLACK, fitting, room_left, usage
from tablier.engine.programme.units import Units, each

WHOLE = 1e-7  # a part this near to 0 or 1 is not split
_REFILLED_BRIDGES, _REFILL_CHOICES, _REFILL_ROUNDS = 600, 20, 3
_MOST_MOVES = 300


def dive(master: Master, catalogue: Catalogue, alone: Integers, required: Integers) -> None:
    """Settle the largest bridge that is split, and let all else adapt, until none of `alone` is split."""
    problem, schedules = catalogue.sizes.problem, catalogue.schedules
    room = room_left(problem, problem.required)
    while (
        split := master.unit[(master.unit < alone.size) & (np.abs(master.parts - 0.5) < 0.5 - WHOLE)]
    ).size:
        columns = np.flatnonzero(master.unit == split.min())
        columns = columns[np.argsort(-master.parts[columns], kind="stable")]
        bridge = np.full(columns.size, alone[split.min()])
        extra = usage(problem, bridge, schedules[master.schedule[columns]]) - usage(
            problem, bridge, schedules[required[bridge]]
        )
        chosen = fitting(extra, room).argmax()  # what is required always fits
        room -= extra[chosen]
        master.settle(columns[[chosen]])
        master.optimise(1e-4)


def handed_out(
    master: Master, catalogue: Catalogue, unit: Integers, required: Integers, duals: Floats
) -> Integers:
    """Each bridge's place in the catalogue. `unit` and `required` are by bridge."""
    bridges = each(catalogue.sizes)
    problem = catalogue.sizes.problem
    used = np.flatnonzero(master.parts > WHOLE)
    of_unit = np.full(unit.max() + 1, -1)
    whole = used[master.parts[used] >= 1 - WHOLE]
    of_unit[master.unit[whole]] = master.schedule[whole]
    places = of_unit[unit]
    size = bridges.area if problem.area_cost.any() else bridges.count
    for split in np.flatnonzero(of_unit < 0):
        members = np.flatnonzero(unit == split)
        members = members[np.lexsort((-bridges.weight[members], -size[members]))]
        total = size[members].sum()
        columns = used[master.unit[used] == split]
        gains = catalogue.penalties[bridges.size_class[members[0]], master.schedule[columns]]
        for column in columns[np.argsort(gains, kind="stable")]:
            taken = _largest_first(size[members], master.parts[column] * total)
            places[members[taken]] = master.schedule[column]
            members = np.delete(members, taken)
    left_over = np.flatnonzero(places < 0)
    places[left_over] = required[left_over]
    undone = _mend(catalogue, bridges, places, required)
    for _round in range(_REFILL_ROUNDS):
        _refill(catalogue, bridges, places, np.concatenate([undone, left_over]), duals)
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


def _mend(catalogue: Catalogue, bridges: Units, places: Integers, required: Integers) -> Integers:
    """While a limit is passed, take back the schedules that free enough of it at the least loss."""
    problem, schedules, undone = catalogue.sizes.problem, catalogue.schedules, [np.zeros(0, np.int64)]
    while (room := room_left(problem, schedules[places])).min() < -SLACK:
        limit = int(room.argmin())
        year = limit % problem.years
        years = slice(0, year + 1) if problem.carry_over else slice(year, year + problem.spread)
        some = np.flatnonzero((places != required) & schedules[places, years].any(axis=1))
        freed = np.concatenate(
            [
                (
                    usage(problem, part, schedules[places[part]])
                    - usage(problem, part, schedules[required[part]])
                )[:, limit]
                for part in np.array_split(some, some.size // 10_000 + 1)
            ]
        )
        some, freed = some[freed > 0], freed[freed > 0]
        before, after = (
            catalogue.penalties[bridges.size_class[some], one[some]] for one in (places, required)
        )
        order = np.argsort(
            bridges.weight[some] * (after - before) / np.minimum(freed, -room[limit]), kind="stable"
        )
        undone.append(some[order[: np.searchsorted(freed[order].cumsum(), -room[limit] - SLACK) + 1]])
        if not undone[-1].size:
            raise SolverError("The required works do not fit the limits")
        places[undone[-1]] = required[undone[-1]]
    return np.concatenate(undone)


def _refill(
    catalogue: Catalogue, bridges: Units, places: Integers, slighted: Integers, duals: Floats
) -> None:
    """Spend what is left on the changes that gain most beyond the price of their money."""
    problem, schedules = catalogue.sizes.problem, catalogue.schedules
    spread_out = np.argsort(bridges.area, kind="stable")[
        np.unique(np.geomspace(1, len(bridges), _REFILLED_BRIDGES).astype(int)) - 1
    ]
    some = (
        np.arange(len(bridges))
        if len(bridges) <= 2 * _REFILLED_BRIDGES
        else np.union1d(slighted[:_REFILLED_BRIDGES], spread_out)
    )
    values = np.vstack(list(catalogue.values(bridges.some(some), duals)))
    penalties = catalogue.penalties[bridges.size_class[some]]
    own = (np.arange(some.size), places[some])
    losses = np.where(penalties < penalties[own][:, None] * (1 - 1e-9), values - values[own][:, None], np.inf)
    count = min(max(_REFILL_CHOICES, 10_000 // some.size), losses.shape[1])
    choice = np.argpartition(losses, count - 1, axis=1)[:, :count].ravel()
    row = np.repeat(np.arange(some.size), count)
    is_gain = np.isfinite(losses[row, choice]) & (bridges.weight[some[row]] > 0)
    row, choice = row[is_gain], choice[is_gain]
    gains = bridges.weight[some[row]] * (penalties[own][row] - penalties[row, choice])
    order = np.argsort(losses[row, choice] / gains, kind="stable")
    bridge, choice = some[row[order]], choice[order]
    extra = (
        usage(problem, bridge, schedules[choice]) - usage(problem, some, schedules[places[some]])[row[order]]
    )
    room = room_left(problem, schedules[places])
    for _move in range(_MOST_MOVES):
        is_open = fitting(extra, room)
        if not is_open.any():
            return
        first = is_open.argmax()
        places[bridge[first]] = choice[first]
        room -= extra[first]
        is_open &= bridge != bridge[first]
        bridge, choice, extra = bridge[is_open], choice[is_open], extra[is_open]
