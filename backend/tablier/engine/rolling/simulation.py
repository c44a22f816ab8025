"""Follows every bridge through many futures.

Each year's money goes down a ranking, and is never overspent.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, totals
from tablier.engine.rolling.backward_induction import Values
from tablier.engine.rolling.funding import fund_greedily
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.rankings import NEVER, Ranking
from tablier.engine.rolling.rounding import FirmAllocation
from tablier.engine.rolling.subproblems import Units

_LARGE_STOCK, _REACH = 3000, 1.6
_GOLDEN = 0.6180339887498949  # steps of it spread draws more evenly than chance does


@dataclass(frozen=True)
class Futures:
    """What happened in each of D futures."""

    penalty_parts: Floats  # (D, J)
    shares: Floats  # (D, ways of counting, H + 1, K): as the plan begins, then at the end of each year
    paid: Floats  # (D, R, T), for the works that were not named or due
    paid_by_option: Floats  # (D, ways of counting, O, T), likewise, on the bridges that each way counts
    waiting: Floats  # (D, T): the price of the urgent works that were put off
    # (D,): a martingale of mean zero, which is high where bridges aged fast. Zero unless asked for.
    luck: Floats
    decided: Floats  # (T, U, O, S): how often each option was taken. Empty unless `luck` is asked for

    @property
    def penalty(self) -> Floats:
        """(D,): the discounted penalty of each future."""
        return np.asarray(self.penalty_parts.sum(axis=1))


@dataclass(frozen=True)
class Simulator:
    problem: RollingProblem
    units: Units
    cohort: Integers  # (n,)
    seed: int

    def run(
        self,
        allocation: FirmAllocation,
        ranking: Ranking,
        count: int,
        sizes: Floats,
        values: Values | None = None,
        pulse: Callable[[float], None] = lambda _done: None,
    ) -> Futures:
        """Simulate `count` futures. `sizes` is (ways of counting, n). With `values`, luck is measured too.

        The first futures are the same whatever their number and the policy, so that policies can be compared.
        """
        problem, chain, ledger = self.problem, self.problem.chain, self.problem.ledger
        course = _Course(self, allocation, ranking, count, sizes > 0)
        ratings, ageing = ledger.penalties.size, problem.ageing * chain.states
        shares = np.zeros((count, len(sizes), problem.horizon + 1, ratings))
        counted = np.tile(sizes / sizes.sum(axis=1, keepdims=True), count)
        by_future, penalties = (
            ratings * np.arange(count)[:, None],
            chain.penalties.swapaxes(0, 1).reshape(-1, chain.rating.size),
        )

        def record(column: int) -> Integers:
            place = ageing + course.state
            keys = (chain.rating.take(place) + by_future).ravel()
            for way, weights in enumerate(counted):
                shares[:, way, column] = totals(keys, weights, count * ratings).reshape(count, ratings)
            return place

        record(0)
        penalty, luck, decided = np.zeros((count, len(penalties))), np.zeros(count), []
        part = problem.size / self.units.size[course.unit]
        if values is not None:
            luck -= values.firm[self.cohort, allocation.chosen] / self.units.fraction[self.cohort] @ part
        for year in range(problem.horizon):
            pulse(year / problem.horizon)
            option, started = course.decide(year)
            if values is not None and year < ledger.years:
                choice, place = course.choices(year, started)
                regrets = (values.free[year, :, None] - values.outcomes[year]).ravel()
                luck += np.where(choice, regrets.take(place), 0) @ part
                decided.append(
                    np.bincount(place[choice], minlength=regrets.size).reshape(values.outcomes.shape[1:])
                )
            random = np.random.default_rng([self.seed, year + 1])
            course.state = chain.sample(problem.ageing * chain.options + option, course.state, random)
            place = record(year + 1)
            for index, (measure, weights) in enumerate(zip(penalties, problem.weights.T, strict=True)):
                penalty[:, index] += ledger.discounts[year] * (measure.take(place) @ weights)
            if values is not None:
                luck += (
                    np.ascontiguousarray(values.stage[:, year]).take(
                        course.unit * chain.states + course.state
                    )
                    @ part
                )
        paid = allocation.left - course.left
        return Futures(
            penalty, shares, paid, course.paid_by_option, course.waiting, luck, np.array(decided, float)
        )


class _Course:
    """The bridges of every future, (D, n), and the money that each future has left."""

    def __init__(
        self, simulator: Simulator, allocation: FirmAllocation, ranking: Ranking, count: int, counted: Mask
    ) -> None:
        self._problem = problem = simulator.problem
        self._counted = counted
        self._units, self._ranking, self._named = (
            simulator.units,
            ranking,
            allocation.schedules.options[allocation.chosen],
        )
        self.unit = simulator.units.cohorts.unit[simulator.cohort]
        shape, states = (count, self.unit.size), problem.chain.states
        states_random, draws_random = np.random.default_rng([simulator.seed, 0]).spawn(2)
        ends = problem.origins.cumsum(axis=1)
        ends = ends / ends[:, -1:] + np.arange(len(ends))[:, None]
        drawn = problem.origin + states_random.random(shape).clip(1e-9, 1 - 1e-9)
        self.state: Integers = np.searchsorted(ends.ravel(), drawn) % states
        self._draws = (
            draws_random.random((count, 1)) + _GOLDEN * np.argsort(np.argsort(simulator.cohort))
        ).astype(np.float32) % 1
        self._free_from = np.tile(allocation.schedules.free[allocation.chosen].astype(np.int16), (count, 1))
        self._is_free: Mask = np.zeros(shape, dtype=bool)
        self._under_way: dict[int, tuple[Integers, Integers]] = {}  # by the year of effect: cells and options
        self.left = np.tile(allocation.left, (count, 1, 1))
        self.paid_by_option = np.zeros((count, len(counted), problem.chain.options, problem.ledger.years))
        self.waiting = np.zeros((count, problem.ledger.years))

    def decide(self, year: int) -> tuple[Integers, Integers]:
        """Give the options that take effect this year, and those that are decided in it."""
        problem, ledger = self._problem, self._problem.ledger
        option = np.zeros(self.state.shape, np.int64)
        if year < problem.firm_years:
            return option + self._named[:, year], option
        if year >= ledger.years:
            return option, option
        self._is_free = self._free_from <= year
        cell, chosen, span = self._funded(year)
        started = option.copy()
        started.put(cell, chosen)
        self._free_from.put(cell, year + span - 1 + ledger.spacing)
        self._note_waiting(year, started)
        option.put(cell[span == 1], chosen[span == 1])
        if (span > 1).any():
            self._under_way[year + ledger.spread - 1] = cell[span > 1], chosen[span > 1]
        if year in self._under_way:
            option.put(*self._under_way.pop(year))
        if (due := np.flatnonzero(ledger.required[:, year])).size:
            option[:, due] = started[:, due] = ledger.required[due, year]
            self._free_from[:, due] = year + ledger.spacing
        return option, started

    def choices(self, year: int, started: Integers) -> tuple[Mask, Integers]:
        """Give where a choice was made this year, and its place in a table (U, O, S)."""
        chain = self._problem.chain
        return self._is_free, (self.unit * chain.options + started) * chain.states + self.state

    def _funded(self, year: int) -> tuple[Integers, Integers, Integers]:
        """Find the cells that get a work, with its option and its years of payment."""
        problem, ledger, count = self._problem, self._problem.ledger, len(self.state)
        cell, future, option, steps_up, after = self._queue(year)
        bridge = cell - future * self.state.shape[1]
        choice = bridge * ledger.options + option
        spans = problem.rules.start[:, year].take(problem.rules.of, axis=0)
        parts = problem.price_levels.take(year + np.maximum(spans, 1) - 1) / np.maximum(spans, 1)
        if problem.flat_prices is None:
            rating = problem.chain.rating[problem.ageing[bridge], self.state.take(cell)]
            instalment = problem.prices(bridge, option, rating) * parts.take(choice)
        else:
            instalment = (problem.flat_prices * parts).take(choice)
        usage = self._drawn(bridge, option, instalment)
        usage[:, steps_up] = np.maximum(usage[:, steps_up] - usage[:, after[steps_up]], 0)
        if (unusual := np.flatnonzero((spans != 1).take(choice))).size:
            large = unusual[spans.take(choice[unusual]) > 1]
            later = self.left[:, :, year + 1 : year + ledger.spread].min(axis=2, initial=np.inf).T.copy()
            payable = large[fund_greedily(future[large], usage[:, large], later)]
            usage[:, np.setdiff1d(unusual, payable)] = np.inf  # forbidden, or too much for the years to come
        room = (
            self.left.cumsum(axis=2)[:, :, year:].min(axis=2) if ledger.carry_over else self.left[:, :, year]
        )
        is_taken = fund_greedily(
            future, usage, np.maximum(room.T * (1 - 1e-12), 0), after if steps_up.size else None
        )
        is_taken[after[steps_up[is_taken[steps_up]]]] = False  # a step up replaces its first
        taken = np.flatnonzero(is_taken)
        cell, future, bridge, option, instalment = (
            one.take(taken) for one in (cell, future, bridge, option, instalment)
        )
        span = spans.take(choice.take(taken))
        for later_year in range(int(span.max(initial=0))):
            due = instalment * (span > later_year)
            for budget, amounts in enumerate(self._drawn(bridge, option, due)):
                self.left[:, budget, year + later_year] -= totals(future, amounts, count)
            for way, is_counted in enumerate(self._counted):
                by_option = totals(
                    future * ledger.options + option, due * is_counted[bridge], count * ledger.options
                )
                self.paid_by_option[:, way, :, year + later_year] += by_option.reshape(count, -1)
        return cell, option, span

    def _queue(self, year: int) -> tuple[Integers, Integers, Integers, Integers, Integers]:
        """List the steps by future and rank.

        Gives their cells, futures and options, the second steps, and the first of each of those.
        """
        ranking, (count, bridges) = self._ranking, self.state.shape
        place = self.unit * self._problem.chain.states + self.state
        if ranking.odds is not None and ranking.odds[year].any():
            draws = self._draws + np.float32(year * 2**0.5 % 1)
            place += (draws - (draws >= 1) < ranking.odds[year].take(place)) * ranking.odds[year].size
        beyond = self._beyond_reach(year, place)
        first = np.flatnonzero((ranking.rank[0, year] < beyond).take(place) & self._is_free)
        place = place.take(first)
        more = np.flatnonzero((ranking.rank[1, year] < beyond).take(place))
        rank, option = (
            np.append(table[0, year].take(place), table[1, year].take(place.take(more)))
            for table in (ranking.rank, ranking.option)
        )
        cell = np.append(first, first.take(more))
        future = np.repeat(np.arange(count, dtype=np.uint16), bridges).take(cell)
        order = np.argsort(rank, kind="stable")  # both sorts are by radix
        order = order.take(np.argsort(future.take(order), kind="stable"))
        position = np.empty_like(order)
        position[order] = np.arange(order.size)
        after, seconds = np.arange(order.size), position[first.size :]
        after[seconds] = position.take(more)
        return (
            cell.take(order),
            future.take(order).astype(np.int64),
            option.take(order).astype(np.int64),
            seconds,
            after,
        )

    def _beyond_reach(self, year: int, place: Integers) -> int:
        """Find the first rank that the money cannot come near. Most of a large stock's queue lies there."""
        ledger, units, ranking = self._problem.ledger, self._units, self._ranking
        if place.shape[1] < _LARGE_STOCK or len(ledger.budgets) > 1 or ledger.carry_over:
            return NEVER
        rank, option = ranking.rank[0, year].ravel(), ranking.option[0, year].astype(np.int64)
        costs = units.cost * (units.levels[year] * (units.span == 1))[..., None]
        costs = np.take_along_axis(costs[None], option[:, :, None], axis=2)[:, :, 0] / units.size[:, None]
        asked = totals(place[0], self._problem.size * self._is_free[0], rank.size) * costs.ravel()
        order = np.argsort(rank, kind="stable")
        last = np.searchsorted(asked[order].cumsum(), _REACH * self.left[:, 0, year].max())
        return min(int(rank[order[last]]) + 1, NEVER) if last < rank.size else NEVER

    def _drawn(self, bridge: Integers, option: Integers, amounts: Floats) -> Floats:
        """(R, works): what each takes from each budget."""
        ledger = self._problem.ledger
        if len(ledger.budgets) == 1:
            return amounts[None].copy()
        return np.ascontiguousarray(ledger.draws_on[ledger.kind[bridge], option].T * amounts)

    def _note_waiting(self, year: int, started: Integers) -> None:
        problem, chain = self._problem, self._problem.chain
        if not self._units.urgent_states.size:
            return
        is_urgent = chain.remedies.any(axis=1).take(problem.ageing * chain.states + self.state)
        future, bridge = np.nonzero(is_urgent & self._is_free)
        ageing, state = problem.ageing[bridge], self.state[future, bridge]
        is_open = chain.remedies[ageing, :, state] & (problem.rules.start[problem.rules.of[bridge], year] > 0)
        waits = is_open.any(axis=1) & ~chain.remedies[ageing, started[future, bridge], state]
        prices = problem.prices(
            bridge[:, None], np.arange(chain.options), chain.rating[ageing, state][:, None]
        )
        cheapest = np.where(is_open, prices, np.inf).min(axis=1)
        self.waiting[:, year] = totals(future[waits], cheapest[waits], len(self.waiting))
