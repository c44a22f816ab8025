"""What the established tools would do: rank the bridges and fund down the list, one year at a time.

Both keep the same limits, spacing and required works as the optimiser. A work that does not fit is
passed over for the next that does, and one too large for a year is started if it can be spread.
"""

from dataclasses import dataclass, replace

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.booked.evaluation import step_forward
from tablier.engine.works.payments import Works, fits_budget, payment_spans, remaining_budget
from tablier.engine.works.problem import Problem, Schedules
from tablier.engine.works.rankings import RankingRule

_BLOCK = 2048


@dataclass(frozen=True)
class _Offers:
    """What could be started this year: (O, bridges). Doing nothing is free and gains nothing."""

    bridge: Integers
    cost: Floats
    gain: Floats  # zero for what is not on offer
    finish: Schedules


@dataclass(frozen=True)
class _Steps:
    """Each takes one of the offers from an option to a dearer one."""

    offer: Integers
    at: Integers
    to: Integers
    order: Integers


def run_ranking(problem: Problem, policy: RankingRule) -> tuple[Schedules, float]:
    """Fund down a ranking, year by year. Gives the schedules, (n, T), and their penalty."""
    schedules, room = problem.required.copy(), remaining_budget(problem, problem.required)
    # Bridges of one class with the same works so far share their chances.
    path, kind, chances, penalty = problem.kind, np.arange(len(problem.start)), problem.start, 0.0
    last_work = np.full(path.size, -problem.spacing)
    by_weight = np.argsort(np.argsort(-problem.weight, kind="stable"))
    for year in range(problem.years):
        last_work[problem.required[:, year] > 0] = year
        offers = _offers(problem, year, last_work + problem.spacing <= year, path, kind, chances)
        if policy == "worst_first":
            by_condition = np.unique(-chances @ problem.penalties, return_inverse=True)[1]
            steps = _worst_first(offers, (by_condition[path] * path.size + by_weight)[offers.bridge])
        else:
            steps = _by_increments(offers)
        option = _funded(problem, year, offers, steps, room)
        row = np.flatnonzero(option)
        bridge, finish = offers.bridge[row], offers.finish[option[row], row]
        schedules[bridge, finish], last_work[bridge] = option[row], finish

        keys = path * problem.options + schedules[:, year]
        occurs = np.bincount(keys) > 0
        (before, done), path = np.divmod(np.flatnonzero(occurs), problem.options), (occurs.cumsum() - 1)[keys]
        kind = kind[before]
        chances = step_forward(problem, problem.matrix[kind], chances[before], done)
        penalty += problem.discounts[year] * (np.bincount(path, problem.weight) @ chances @ problem.penalties)
    later = np.vecdot(chances, problem.idle_penalties[problem.matrix[kind], problem.years])
    return schedules, float(penalty + problem.weight @ later[path])


def penalty_with_money(problem: Problem, policy: RankingRule, factor: float) -> float:
    """Give a ranking's penalty when every budget is multiplied by a factor."""
    return run_ranking(replace(problem, budgets=problem.budgets * factor), policy)[1]


def _offers(
    problem: Problem, year: int, is_free: Mask, path: Integers, kind: Integers, chances: Floats
) -> _Offers:
    """Cost each free bridge's works for one year. A work's gain is counted as if no other followed it."""
    bridge = np.flatnonzero(is_free)
    own_kind, path = problem.kind[bridge], path[bridge]
    area, weight = problem.area[bridge], problem.weight[bridge]

    def finishing(year: int, rows: Integers | slice, chances: Floats) -> tuple[Floats, Floats]:
        fixed, per_area = (
            cost[:, year].T.take(own_kind[rows], axis=1) for cost in (problem.fixed_cost, problem.area_cost)
        )
        gain = problem.gains(kind, chances, year).T.take(path[rows], axis=1)
        return fixed + area[rows] * per_area, gain * weight[rows]

    cost, gain = finishing(year, slice(None), chances)
    finish = np.full(cost.shape, year, np.int8)
    large = np.flatnonzero(cost.max(axis=0) > problem.ceilings[0][:, year].min(axis=1)[own_kind])
    fits = payment_spans(problem, cost[:, large].T, (own_kind[large], year)).T == 1
    gain[:, large] *= fits
    if large.size and year < (end := year + problem.spread - 1) < problem.years:
        ageing = np.linalg.matrix_power(problem.moves[:, 0], end - year)[problem.matrix[kind]]
        later_cost, later_gain = finishing(end, large, np.vecmat(chances, ageing))
        is_spread = ~fits & (payment_spans(problem, later_cost.T, (own_kind[large], end)).T > 1)
        is_spread &= ~problem.required[bridge[large], year : end + 1].any(axis=1)
        for values, later in ((cost, later_cost), (gain, later_gain), (finish, end)):
            values[:, large] = np.where(is_spread, later, values[:, large])
    return _Offers(bridge, cost, gain, finish)


def _best_buys(cost: Floats, gain: Floats) -> tuple[Integers, Floats]:
    """For each column, the option that gains most for its cost, and that ratio. Option 0 if none gains."""
    option, best = np.zeros(cost.shape[1], np.int64), np.zeros(cost.shape[1])
    for other in range(1, len(cost)):
        ratio = gain[other] / np.maximum(cost[other], 0.01)
        option += (ratio > best) * (other - option)
        np.maximum(best, ratio, out=best)
    return option, best


def _worst_first(offers: _Offers, rank: Integers) -> _Steps:
    """Each bridge asks for its best buy."""
    option, _ratio = _best_buys(offers.cost, offers.gain)
    offer = np.flatnonzero(option)
    return _Steps(offer, 0 * offer, option[offer], np.argsort(rank[offer]))


def _by_increments(offers: _Offers) -> _Steps:
    """Each step up to a dearer work, ranked by its added gain over its added cost."""
    offer, found = np.arange(offers.bridge.size), []
    at, cost, gain = 0 * offer, offers.cost, offers.gain  # the last two are beyond those of the first
    for _step in range(len(cost)):
        to, ratio = _best_buys(cost, gain)
        going = np.flatnonzero(to)
        offer, to = offer[going], to[going]
        found.append((offer, at[going], to, ratio[going]))
        at = to
        cost, gain = (values.take(going, axis=1) - values[to, going] for values in (cost, gain))
    offer, at, to, ratio = map(np.concatenate, zip(*found, strict=True))
    # A stable sort by falling ratio, several times as fast: positive floats sort as their bits do.
    keys = (-ratio.astype(np.float32).view(np.int32).astype(np.int64) << 32) + np.arange(ratio.size)
    return _Steps(offer, at, to, np.sort(keys) & 0xFFFFFFFF)


def _funded(problem: Problem, year: int, offers: _Offers, steps: _Steps, room: Floats) -> Integers:
    """Each offer's option, once the steps are taken in order wherever they fit. It spends from `room`."""
    option = np.zeros(offers.bridge.size, np.int64)

    def usage(offer: Integers, chosen: Integers) -> Floats:
        works = Works.on(problem, offers.bridge[offer], offers.finish[chosen, offer].astype(np.int64), chosen)
        return works.usage(problem, np.arange(offer.size), offer.size)

    def due_now(chosen: Integers) -> Floats:
        place = chosen * offers.bridge.size + steps.offer
        return np.asarray(offers.cost.take(place) / (offers.finish.take(place) - year + 1))

    rise = (due_now(steps.to) - due_now(steps.at))[steps.order]
    for first in range(0, rise.size, _BLOCK):
        block = slice(first, first + _BLOCK)
        if not (some := steps.order[block][rise[block] <= room[year] + 0.01]).size:
            continue
        offer, at, to = steps.offer[some], steps.at[some], steps.to[some]
        extra = usage(offer, to) - usage(offer, at)
        while offer.size:
            can_go = fits_budget(extra.cumsum(axis=0), room) & _in_sequence(option, offer, at, to)
            taken = int(np.append(can_go, False).argmin())
            option[offer[:taken]] = to[:taken]
            room -= extra[:taken].sum(axis=0)
            rest = taken + 1 + np.flatnonzero(fits_budget(extra[taken + 1 :], room))
            rest = rest[_in_sequence(option, offer[rest], at[rest], to[rest])]
            offer, at, to, extra = offer[rest], at[rest], to[rest], extra[rest]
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
