"""Changes one bridge's schedule at a time, to get within the limits and then to use what is left."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.booked.aggregation import one_per_bridge
from tablier.engine.booked.column_pool import ColumnPool
from tablier.engine.linear import SolverError
from tablier.engine.works.payments import SLACK, fits_budget, remaining_budget, usage

_MAX_BRIDGES, _MAX_CHANGES = 400, 8_000  # looked at in one round
_MAX_MADE, _MAX_TRIED, _ROUNDS = 300, 8, 3
_WASTED = 0.25
_NOTABLE = 2e-5  # of the penalty


@dataclass(frozen=True)
class _Changes:
    bridge: Integers
    place: Integers  # in the pool
    gain: Floats  # of penalty
    loss: Floats  # once the money is priced too
    extra: Floats  # (changes, R × T)

    def subset(self, rows: Integers | Mask) -> "_Changes":
        return _Changes(*(values[rows] for values in vars(self).values()))


def restore_feasibility(
    pool: ColumnPool, places: Integers, required: Integers, suspects: Integers, duals: Floats
) -> None:
    """Change `places` until they fit the budgets. The `suspects` are most likely to have the wrong one."""
    _ease(pool, places, suspects, duals)
    suspects = np.concatenate([suspects, _take_back(pool, places, required)])
    for _round in range(_ROUNDS):
        if not _refill(pool, places, suspects, duals):
            return


def improve_by_exchanges(pool: ColumnPool, places: Integers, required: Integers, duals: Floats) -> float:
    """Try each change that is well worth its price, letting others give way. Gives the new penalty."""
    penalty = pool.penalty(places)
    changes = _near(pool, places, np.zeros(0, np.int64), duals, only_gains=True)
    changes = changes.subset(np.flatnonzero(changes.loss < -_NOTABLE * penalty))
    changes = changes.subset(
        np.argsort(changes.loss / changes.extra.max(axis=1, initial=0.01), kind="stable")
    )
    for first in np.sort(np.unique(changes.bridge, return_index=True)[1])[:_MAX_TRIED]:
        trial, bridge = places.copy(), changes.bridge[[first]]
        trial[bridge] = changes.place[first]
        _ease(pool, trial, bridge, duals, fixed=int(bridge[0]))
        _refill(pool, trial, _take_back(pool, trial, required), duals)
        if (found := pool.penalty(trial)) < penalty:
            penalty, places[:] = found, trial
    return penalty


def _ease(pool: ColumnPool, places: Integers, suspects: Integers, duals: Floats, fixed: int = -1) -> None:
    """While limits are passed, make the change that cuts the excess at the least loss."""
    room = remaining_budget(pool.sizes.problem, pool.schedules[places])
    if room.min() >= -SLACK:
        return
    changes = _near(pool, places, suspects, duals, only_gains=False)
    changes = changes.subset(changes.bridge != fixed)
    for _made in range(_MAX_MADE):
        eased = np.maximum(-room, 0).sum() - np.maximum(changes.extra - room, 0).sum(axis=1)
        if room.min() >= -SLACK or not (eased > SLACK).any():
            return
        # Money that is freed beyond the need may find no use, so the penalty itself counts in part.
        harm = changes.loss - _WASTED * np.minimum(changes.gain, 0)
        best = np.where(eased > SLACK, harm / np.maximum(eased, SLACK), np.inf).argmin()
        places[changes.bridge[best]] = changes.place[best]
        room -= changes.extra[best]
        changes = changes.subset(changes.bridge != changes.bridge[best])


def _take_back(pool: ColumnPool, places: Integers, required: Integers) -> Integers:
    """While a limit is passed, take back the schedules that free enough of it at the least loss."""
    problem, schedules, undone = pool.sizes.problem, pool.schedules, [np.zeros(0, np.int64)]
    while (room := remaining_budget(problem, schedules[places])).min() < -SLACK:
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
        before, after = (pool.penalties[pool.sizes.of[some], one[some]] for one in (places, required))
        order = np.argsort(
            problem.weight[some] * (after - before) / np.minimum(freed, -room[limit]), kind="stable"
        )
        undone.append(some[order[: np.searchsorted(freed[order].cumsum(), -room[limit] - SLACK) + 1]])
        if not undone[-1].size:
            raise SolverError("The required works do not fit the limits")
        places[undone[-1]] = required[undone[-1]]
    return np.concatenate(undone)


def _refill(pool: ColumnPool, places: Integers, suspects: Integers, duals: Floats) -> int:
    """Spend what is left where it gains most beyond its price. Gives the number of changes."""
    changes = _near(pool, places, suspects, duals, only_gains=True)
    changes = changes.subset(np.argsort(changes.loss / changes.gain, kind="stable"))
    room = remaining_budget(pool.sizes.problem, pool.schedules[places])
    for made in range(_MAX_MADE):
        if not (is_open := fits_budget(changes.extra, room)).any():
            return made
        first = is_open.argmax()
        places[changes.bridge[first]] = changes.place[first]
        room -= changes.extra[first]
        changes = changes.subset(is_open & (changes.bridge != changes.bridge[first]))
    return _MAX_MADE


def _near(
    pool: ColumnPool, places: Integers, suspects: Integers, duals: Floats, *, only_gains: bool
) -> _Changes:
    """List the least costly changes of the suspects, and of bridges of all sizes but mostly small ones."""
    problem, schedules = pool.sizes.problem, pool.schedules
    some = np.arange(places.size)
    if places.size > 2 * _MAX_BRIDGES:
        ranks = np.geomspace(1, places.size, _MAX_BRIDGES).astype(np.int64) - 1
        some = np.union1d(suspects[:_MAX_BRIDGES], np.argsort(problem.area, kind="stable")[ranks])
    bridges = one_per_bridge(pool.sizes).subset(some)
    values, penalties = (
        np.vstack(list(pool.values(bridges, duals))),
        pool.penalties[bridges.size_class],
    )
    own = (np.arange(some.size), places[some])
    losses = values - values[own][:, None]
    if only_gains:
        losses[(penalties >= penalties[own][:, None] * (1 - 1e-9)) | (bridges.weight[:, None] == 0)] = np.inf
    count = min(_MAX_CHANGES // some.size, losses.shape[1])
    place = np.argpartition(losses, count - 1, axis=1)[:, :count].ravel()
    row = np.repeat(np.arange(some.size), count)
    is_open = np.isfinite(losses[row, place])
    row, place = row[is_open], place[is_open]
    extra = usage(problem, some[row], schedules[place]) - usage(problem, some, schedules[places[some]])[row]
    gain = bridges.weight[row] * (penalties[own][row] - penalties[row, place])
    return _Changes(some[row], place, gain, losses[row, place], extra)
