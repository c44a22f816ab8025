"""The bridges of every future, and each year's money as it goes down a ranking. It is never overspent."""

from typing import NamedTuple

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, totals
from tablier.engine.rolling.funding import fund_greedily
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.rankings import NEVER, Ranking
from tablier.engine.rolling.rounding import FirmAllocation
from tablier.engine.rolling.subproblems import Units

_LARGE_STOCK = 3000  # bridges, from which the far end of the queue is not listed
_REACH = 1.6  # times a year's money: what is listed then
_SAVING_YEARS = 3  # of budget: a work that lacks more is not saved up for
_GOLDEN = 0.6180339887498949  # steps of it spread draws more evenly than chance does


class _Queue(NamedTuple):
    """The steps that bridges ask for, by future and rank. A cell is one bridge in one future."""

    cell: Integers
    future: Integers
    option: Integers
    steps_up: Integers  # the places of the second steps
    after: Integers  # the place of each step's first, which may be itself


class SimulationState:
    """The state of each bridge in each future, (D, n), and the money that each future has left."""

    def __init__(
        self,
        problem: RollingProblem,
        units: Units,
        allocation: FirmAllocation,
        ranking: Ranking,
        count: int,
        counted: Mask,
        seed: int,
    ) -> None:
        self._problem = problem
        self._units = units
        self._ranking = ranking
        self._counted = counted
        self._named = allocation.schedules.options[allocation.chosen]
        self.unit = units.cohorts.unit[units.cohorts.of_bridge]
        shape = (count, self.unit.size)
        for_states, for_variants = np.random.default_rng([seed, 0]).spawn(2)
        ends = problem.origins.cumsum(axis=1)
        ends = ends / ends[:, -1:] + np.arange(len(ends))[:, None]
        drawn = problem.origin + for_states.random(shape).clip(1e-9, 1 - 1e-9)
        self.state: Integers = np.searchsorted(ends.ravel(), drawn) % problem.chain.states
        steps = _GOLDEN * np.argsort(np.argsort(units.cohorts.of_bridge))
        self._draws = (for_variants.random((count, 1)) + steps).astype(np.float32) % 1
        self._free_from = np.tile(allocation.schedules.free[allocation.chosen].astype(np.int16), (count, 1))
        self.is_free: Mask = np.zeros(shape, dtype=bool)  # as the latest year began
        self._under_way: dict[int, tuple[Integers, Integers]] = {}  # by the year of effect: cells and options
        self.left = np.tile(allocation.left, (count, 1, 1))
        self.paid_by_option = np.zeros(
            (count, len(counted), problem.chain.options, problem.budget_rules.years)
        )

    def waiting(self, year: int, started: Integers) -> Floats:
        """Give the price of the urgent works that each future puts off this year: (D,)."""
        problem = self._problem
        if self._units.waiting is None:
            return np.zeros(len(started))
        future, bridge = np.nonzero((self._units.waiting[year] > 0).take(self.places(started)) & self.is_free)
        state = self.state[future, bridge]
        ageing = problem.ageing[bridge]
        is_open = (
            problem.chain.remedies[ageing, :, state] & self._units.is_open[year, self.unit[bridge], :, state]
        )
        options = np.arange(problem.chain.options)
        prices = problem.prices(bridge[:, None], options, problem.chain.rating[ageing, state][:, None])
        return totals(future, np.where(is_open, prices, np.inf).min(axis=1), len(started))

    def places(self, option: Integers) -> Integers:
        """Place each bridge, with this option, in a table (U, O, S)."""
        chain = self._problem.chain
        return (self.unit * chain.options + option) * chain.states + self.state

    def decide(self, year: int) -> tuple[Integers, Integers]:
        """Give the options that take effect this year, and those that are decided in it."""
        budget_rules = self._problem.budget_rules
        option = np.zeros(self.state.shape, np.int64)
        if year < self._problem.firm_years:
            return option + self._named[:, year], option
        if year >= budget_rules.years:
            return option, option
        self.is_free = self._free_from <= year
        cell, chosen, span = self._fund(year)
        started = option.copy()
        started.put(cell, chosen)
        self._free_from.put(cell, year + span - 1 + budget_rules.spacing)
        option.put(cell[span == 1], chosen[span == 1])
        if (span > 1).any():
            self._under_way[year + budget_rules.spread - 1] = cell[span > 1], chosen[span > 1]
        if year in self._under_way:
            option.put(*self._under_way.pop(year))
        if (due := np.flatnonzero(budget_rules.required[:, year])).size:
            option[:, due] = started[:, due] = budget_rules.required[due, year]
            self._free_from[:, due] = year + budget_rules.spacing
        return option, started

    def _fund(self, year: int) -> tuple[Integers, Integers, Integers]:
        """Pay for this year's works. Gives their cells, their options and their years of payment."""
        problem = self._problem
        budget_rules = problem.budget_rules
        cell, future, option, steps_up, after = self._queue(year)
        bridge = cell - future * self.state.shape[1]
        choice = bridge * budget_rules.options + option
        spans = problem.rules.later_span[:, year].take(problem.rules.class_of_bridge, axis=0)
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
            later = (
                self.left[:, :, year + 1 : year + budget_rules.spread].min(axis=2, initial=np.inf).T.copy()
            )
            payable = large[fund_greedily(future[large], usage[:, large], later)]
            usage[:, np.setdiff1d(unusual, payable)] = np.inf  # forbidden, or too much for the years to come
        room = (
            self.left.cumsum(axis=2)[:, :, year:].min(axis=2)
            if budget_rules.carry_over
            else self.left[:, :, year]
        )
        room = np.maximum(room.T * (1 - 1e-12), 0)
        if self._ranking.saves_up:
            usage[:, self._held_up(year, future, usage[0], room[0])] = np.inf
        is_taken = fund_greedily(future, usage, room, after if steps_up.size else None)
        is_taken[after[steps_up[is_taken[steps_up]]]] = False  # a step up replaces its first
        taken = np.flatnonzero(is_taken)
        span = spans.take(choice.take(taken))
        self._pay(
            year, future.take(taken), bridge.take(taken), option.take(taken), instalment.take(taken), span
        )
        return cell.take(taken), option.take(taken), span

    def _held_up(self, year: int, future: Integers, usage: Floats, room: Floats) -> Mask:
        """Mark the steps from the first that does not fit yet, but soon would."""
        coming = self._problem.budget_rules.budgets[0, year + 1 : year + 1 + _SAVING_YEARS].sum()
        sums = np.append(0, np.where(usage <= room[future] + coming, usage, 0).cumsum())
        asked = sums[1:] - sums[np.searchsorted(future, future)]
        return np.asarray((asked > room[future]) & (coming > 0))

    def _pay(
        self,
        year: int,
        future: Integers,
        bridge: Integers,
        option: Integers,
        instalment: Floats,
        span: Integers,
    ) -> None:
        count, _ways, options, _years = self.paid_by_option.shape
        for lag in range(int(span.max(initial=0))):
            due = instalment * (span > lag)
            for budget, amounts in enumerate(self._drawn(bridge, option, due)):
                self.left[:, budget, year + lag] -= totals(future, amounts, count)
            for way, is_counted in enumerate(self._counted):
                by_option = totals(future * options + option, due * is_counted[bridge], count * options)
                self.paid_by_option[:, way, :, year + lag] += by_option.reshape(count, -1)

    def _queue(self, year: int) -> _Queue:
        ranking = self._ranking
        count, bridges = self.state.shape
        place = self.unit * self._problem.chain.states + self.state
        if ranking.odds is not None and ranking.odds[year].any():
            draws = self._draws + np.float32(year * 2**0.5 % 1)
            place += (draws - (draws >= 1) < ranking.odds[year].take(place)) * ranking.odds[year].size
        beyond = self._beyond_reach(year, place)
        first = np.flatnonzero((ranking.rank[0, year] < beyond).take(place) & self.is_free)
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
        steps_up = position[first.size :]
        after = np.arange(order.size)
        after[steps_up] = position.take(more)
        return _Queue(
            cell.take(order),
            future.take(order).astype(np.int64),
            option.take(order).astype(np.int64),
            steps_up,
            after,
        )

    def _beyond_reach(self, year: int, place: Integers) -> int:
        """Find the first rank that the money cannot come near. Most of a large stock's queue lies there."""
        budget_rules = self._problem.budget_rules
        units = self._units
        if place.shape[1] < _LARGE_STOCK or len(budget_rules.budgets) > 1 or budget_rules.carry_over:
            return NEVER
        rank = self._ranking.rank[0, year].ravel()
        option = self._ranking.option[0, year].astype(np.int64)
        costs = units.cost * (units.price_levels[year] * (units.span == 1))[..., None]
        costs = np.take_along_axis(costs[None], option[:, :, None], axis=2)[:, :, 0] / units.size[:, None]
        asked = totals(place[0], self._problem.size * self.is_free[0], rank.size) * costs.ravel()
        order = np.argsort(rank, kind="stable")
        last = np.searchsorted(asked[order].cumsum(), _REACH * self.left[:, 0, year].max())
        return min(int(rank[order[last]]) + 1, NEVER) if last < rank.size else NEVER

    def _drawn(self, bridge: Integers, option: Integers, amounts: Floats) -> Floats:
        """Give what each work takes from each budget: (R, works)."""
        budget_rules = self._problem.budget_rules
        if len(budget_rules.budgets) == 1:
            return amounts[None].copy()
        return np.ascontiguousarray(budget_rules.draws_on[budget_rules.kind[bridge], option].T * amounts)
