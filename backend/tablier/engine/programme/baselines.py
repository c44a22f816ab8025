"""What the established tools would do: rank the bridges and fund down the list, one year at a time.

Both keep the same limits, spacing and required works as the optimiser. A work that does not fit is
passed over for the next that does, and one too large for a year is started if it can be spread.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.programme.money import SLACK, Works, fitting, room_left, spans
from tablier.engine.programme.problem import Problem, Schedules
from tablier.engine.programme.scoring import stepped

Policy = Literal["worst_first", "benefit_cost"]
MOST_MONEY = 10.0  # times the budgets
_CLOSE_ENOUGH = 0.02  # as a part of the money
_BLOCK = 2048


@dataclass(frozen=True)
class _Offers:
    """What could be started this year: (bridges, O). Doing nothing is free and gains nothing."""

    bridge: Integers
    cost: Floats
    gain: Floats  # zero for what is not on offer
    finish: Integers


def follow(problem: Problem, policy: Policy) -> tuple[Schedules, float]:
    """The schedules, and their penalty."""
    schedules, room = problem.required.copy(), room_left(problem, problem.required)
    # Bridges of one class with the same works so far share their chances.
    path, kind, chances, penalty = problem.kind, np.arange(len(problem.start)), problem.start, 0.0
    last_work = np.full(path.size, -problem.spacing)
    for year in range(problem.years):
        last_work[problem.required[:, year] > 0] = year
        offers = _offers(
            problem, year, np.flatnonzero(last_work + problem.spacing <= year), path, kind, chances
        )
        if policy == "worst_first":
            steps = _worst_first(offers, (chances @ problem.penalties)[path[offers.bridge]], problem.weight)
        else:
            steps = _by_increments(offers)
        option = _funded(problem, year, offers, steps, room)
        row = np.flatnonzero(option)
        bridge, finish = offers.bridge[row], offers.finish[row, option[row]]
        schedules[bridge, finish], last_work[bridge] = option[row], finish

        keys = path * problem.options + schedules[:, year]
        occurs = np.bincount(keys) > 0
        (before, done), path = np.divmod(np.flatnonzero(occurs), problem.options), (occurs.cumsum() - 1)[keys]
        kind = kind[before]
        chances = stepped(problem, problem.matrix[kind], chances[before], done)
        penalty += problem.discounts[year] * (np.bincount(path, problem.weight) @ chances @ problem.penalties)
    later = np.vecdot(chances, problem.idle_penalties[problem.matrix[kind], problem.years])
    return schedules, float(penalty + problem.weight @ later[path])


def money_to_match(
    problem: Problem, policy: Policy, own: float, target: float, progress: Callable[[float], None]
) -> float | None:
    """By what factor every budget must grow for the policy to reach the target. None beyond `MOST_MONEY`.

    `own` is its penalty on the budgets as they are. The penalty is close to linear in the factor's log.
    """
    if own <= target * (1 + 1e-9):
        return 1.0
    low, above = 0.0, own - target
    high, below, trial = np.inf, 0.0, np.log(1.5)
    for step in range(8):
        progress(step / 8)
        excess = follow(replace(problem, budgets=problem.budgets * np.exp(trial)), policy)[1] - target
        if excess <= 0:
            high, below = trial, excess
        elif trial >= np.log(MOST_MONEY):
            return None
        else:
            reach = (trial - low) * excess / max(above - excess, 1e-9 * above)
            low, above = trial, excess
            if np.isinf(high):
                trial = min(trial + 1.3 * reach + 0.05, np.log(MOST_MONEY))
                continue
        guess = low + (high - low) * above / (above - below)
        if min(guess - low, high - guess) < _CLOSE_ENOUGH / 2 and abs(guess - trial) < _CLOSE_ENOUGH:
            break
        trial = guess
    return None if np.isinf(high) else float(np.exp(low + (high - low) * above / (above - below)))


def _offers(
    problem: Problem, year: int, bridge: Integers, path: Integers, kind: Integers, chances: Floats
) -> _Offers:
    """A work's gain is counted as if no other followed it."""
    own_kind, area, path = problem.kind[bridge], problem.area[bridge, None], path[bridge]

    def finishing(year: int, rows: Integers | slice, chances: Floats) -> tuple[Floats, Floats, Integers]:
        gain = problem.gains(kind, chances, year)
        cost = problem.fixed_cost[own_kind[rows], year] + area[rows] * problem.area_cost[own_kind[rows], year]
        return (
            cost,
            gain[path[rows]] * problem.weight[bridge[rows], None],
            spans(problem, cost, (own_kind[rows], year)),
        )

    cost, gain, span = finishing(year, slice(None), chances)
    finish = np.full(cost.shape, year)
    large = np.flatnonzero((span != 1).any(axis=1))
    gain[large] *= span[large] == 1
    if large.size and year < (end := year + problem.spread - 1) < problem.years:
        ageing = np.linalg.matrix_power(problem.moves[:, 0], end - year)[problem.matrix[kind]]
        later_cost, later_gain, later_span = finishing(end, large, np.vecmat(chances, ageing))
        is_spread = (
            (span[large] != 1)
            & (later_span > 1)
            & ~problem.required[bridge[large], year : end + 1].any(axis=1, keepdims=True)
        )
        cost[large] = np.where(is_spread, later_cost, cost[large])
        gain[large] = np.where(is_spread, later_gain, gain[large])
        finish[large] = np.where(is_spread, end, year)
    return _Offers(bridge, cost, gain, finish)


def _worst_first(offers: _Offers, badness: Floats, weight: Floats) -> Integers:
    """(steps, 3): a row of the offers, and two options. Each bridge goes from none to its best buy."""
    option = (offers.gain / np.maximum(offers.cost, 0.01)).argmax(axis=1)
    row = np.flatnonzero(option)
    row = row[np.lexsort((-weight[offers.bridge[row]], -badness[row]))]
    return np.column_stack([row, 0 * row, option[row]])


def _by_increments(offers: _Offers) -> Integers:
    """Each step up to a dearer work, ranked by its added gain over its added cost."""
    row = np.arange(offers.bridge.size)
    at, steps, ratios = 0 * row, [], []
    for _step in range(offers.cost.shape[1]):
        cost, gain = offers.cost[row], offers.gain[row]
        own = np.arange(row.size), at
        ratio = (gain - gain[own][:, None]) / np.maximum(cost - cost[own][:, None], 0.01)
        to = ratio.argmax(axis=1)
        best = ratio[own[0], to]
        steps.append(np.column_stack([row, at, to])[best > 0])
        ratios.append(best[best > 0])
        row, at = row[best > 0], to[best > 0]
    return np.vstack(steps)[np.argsort(-np.concatenate(ratios), kind="stable")]


def _funded(problem: Problem, year: int, offers: _Offers, steps: Integers, room: Floats) -> Integers:
    """Each row's option, once the steps are taken in order wherever they fit. It spends from `room`."""
    option = np.zeros(offers.bridge.size, np.int64)

    def usage(row: Integers, chosen: Integers) -> Floats:
        works = Works.on(problem, offers.bridge[row], offers.finish[row, chosen], chosen)
        return works.usage(problem, np.arange(row.size), row.size)

    rise = (offers.cost[steps[:, 0], steps[:, 2]] - offers.cost[steps[:, 0], steps[:, 1]]) / problem.spread
    while steps.size:
        (row, at, to), steps, rise = steps[:_BLOCK].T, steps[_BLOCK:], rise[_BLOCK:]
        extra = usage(row, to) - usage(row, at)
        while row.size:
            taken = int(np.append(fitting(extra.cumsum(axis=0), room), False).argmin())
            is_next = np.append(_in_sequence(option, row, at, to), False)
            taken = min(taken, int(is_next.argmin()))
            option[row[:taken]] = to[:taken]
            room -= extra[:taken].sum(axis=0)
            rest = taken + 1 + np.flatnonzero(fitting(extra[taken + 1 :], room))
            rest = rest[_in_sequence(option, row[rest], at[rest], to[rest])]
            row, at, to, extra = row[rest], at[rest], to[rest], extra[rest]
        may_fit = rise <= room[year] + SLACK
        steps, rise = steps[may_fit], rise[may_fit]
    return option


def _in_sequence(option: Integers, row: Integers, at: Integers, to: Integers) -> Mask:
    """Whether each step starts where its bridge is, or where its step before ends."""
    order = np.argsort(row, kind="stable")
    follows = np.append(False, row[order][1:] == row[order][:-1])[: row.size]
    is_broken = at[order] != np.where(follows, np.roll(to[order], 1), option[row[order]])
    breaks = is_broken.cumsum()
    before_own = np.maximum.accumulate(np.where(follows, 0, breaks - is_broken))
    found = np.empty(row.size, dtype=bool)
    found[order] = breaks == before_own
    return found
