"""Rules for the later years: what each state asks for, and where it stands in the queue for money.

A bridge asks for one work, and then for a step up to a dearer one. Urgent bridges lead every queue.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.rolling.backward_induction import Prices, Values, optimal_values
from tablier.engine.rolling.dantzig_wolfe import Relaxation
from tablier.engine.rolling.funding import best_increment
from tablier.engine.rolling.occupancy import DecisionRule
from tablier.engine.rolling.subproblems import Units

BaselineRule = Literal["worst_first", "benefit_cost"]

NEVER = 65_535
_URGENT, _PLANNED, _IF_MONEY_IS_LEFT = 0, 1000, 32_000  # where each part of the queue begins
_PLACES = 30_000


@dataclass(frozen=True)
class Ranking:
    """A state may have two variants, of which a bridge draws one each year."""

    option: NDArray[np.int8]  # (2 steps, T, variants, U, S)
    rank: NDArray[np.uint16]  # likewise: the lowest is funded first
    odds: Floats | None  # (T, U, S): the chance of the second variant

    def without_extras(self) -> "Ranking":
        """Drop the steps that only take up money that is left."""
        return Ranking(
            self.option, np.where(self.rank < _IF_MONEY_IS_LEFT, self.rank, np.uint16(NEVER)), self.odds
        )


def planned_ranking(units: Units, relaxation: Relaxation, values: Values) -> Ranking:
    """Rank by gain over priced cost. The works that the relaxation does lead, as ties are many."""
    odds = np.moveaxis(relaxation.odds, 2, 0)
    usual = np.where(odds.any(axis=0), odds.argmax(axis=0), values.policy)
    others = np.where(np.arange(len(odds))[:, None, None, None] == usual, 0, odds)
    cost, gain, is_open = _offers(units, values, values.money)
    is_at_once = is_open & (np.moveaxis(units.start, 2, 0) == 1)[..., None]
    is_urgent, remedy, urgent_rank = _urgent(units, cost, is_open)
    least = np.zeros(values.policy.shape)  # the ratio below which money is better carried over
    if units.problem.ledger.carry_over:
        money = relaxation.prices.money[0]
        least[:-1] = (1.001 * money[1:] / money[:-1])[:, None, None]

    def asked(planned: Integers) -> tuple[Integers, Integers]:
        def upgrade(start: Integers) -> tuple[Integers, Integers]:
            option, ratio = best_increment(cost, gain, start, is_at_once)
            return option, np.where(ratio > least, _IF_MONEY_IS_LEFT + _place(ratio), NEVER)

        def rank_of_planned(start: Integers) -> Integers:
            is_planned = np.arange(len(cost))[:, None, None, None] == planned
            return _PLANNED + _place(best_increment(cost, gain, start, is_planned)[1])

        first, rank = upgrade(0 * planned)
        first, rank = (
            np.where(planned > 0, planned, first),
            np.where(planned > 0, rank_of_planned(0 * planned), rank),
        )
        first, rank = np.where(is_urgent, remedy, first), np.where(is_urgent, urgent_rank, rank)
        second, later = upgrade(first)
        can_follow = is_urgent & (planned > 0) & (planned != first) & _at(is_at_once, planned)
        second, later = (
            np.where(can_follow, planned, second),
            np.where(can_follow, rank_of_planned(first), later),
        )
        return np.array([first, second]), np.array(
            [rank, np.where(_at(is_at_once, first), np.maximum(later, rank), NEVER)]
        )

    option, rank = (
        np.stack(pair, axis=2) for pair in zip(asked(usual), asked(others.argmax(axis=0)), strict=True)
    )
    return Ranking(option.astype(np.int8), rank.astype(np.uint16), others.max(axis=0))


def baseline_ranking(units: Units, rival: BaselineRule) -> Ranking:
    """Rank as the established tools do: a work's gain is counted as if no other followed it."""
    problem = units.problem
    vast = np.full(problem.ledger.budgets.shape, 1e30)
    never = Prices(1.0, vast, np.zeros(problem.limits.bounds.shape), np.zeros(problem.ledger.years))
    cost, gain, is_open = _offers(units, optimal_values(units, never), units.levels)
    is_at_once = is_open & (np.moveaxis(units.start, 2, 0) == 1)[..., None]
    is_urgent, remedy, urgent_rank = _urgent(units, cost, is_open)
    first, ratio = best_increment(cost, gain, 0 * remedy, is_open)
    typical = np.median(ratio[ratio > 0]) if ratio.any() else 1
    rank = _place(ratio / typical)
    if rival == "worst_first":
        ratings = problem.chain.rating[units.ageing]
        rank = (ratings.max() - ratings) * (_PLACES // (ratings.max() + 1)) + rank // (ratings.max() + 1)
    first = np.where(is_urgent, remedy, first)
    rank = np.where(is_urgent, urgent_rank, np.where(first > 0, _PLANNED + rank, NEVER))
    second, ratio = best_increment(
        cost, gain, first, is_at_once & _at(is_at_once, first) & (rival == "benefit_cost")
    )
    later = np.where((second > 0) & (first > 0), np.maximum(_PLANNED + _place(ratio / typical), rank), NEVER)
    return Ranking(
        np.array([first, second], np.int8)[:, :, None], np.array([rank, later], np.uint16)[:, :, None], None
    )


def ranking_policy(units: Units, ranking: Ranking, money: Floats) -> DecisionRule:
    """Decide as a ranking would on a vast stock: this money, (T,), may fund a part of a state."""
    options, saved = np.arange(units.cost.shape[1])[:, None], 0.0

    def decide(year: int, mass: Floats) -> Floats:
        nonlocal saved
        variants = (
            [mass] if ranking.odds is None else [mass * (1 - ranking.odds[year]), mass * ranking.odds[year]]
        )
        rank, is_chosen = ranking.rank[:, year], ranking.option[:, year, :, :, None] == options
        masses = np.array(variants) * (rank < NEVER)
        costs = (is_chosen * units.cost * units.levels[year, ..., None]).sum(axis=3)
        asked, order = (
            (masses * np.diff(costs, axis=0, prepend=0)).clip(0).ravel(),
            np.argsort(rank, axis=None, kind="stable"),
        )
        room, part = money[year] + saved, np.empty(order.size)
        part[order] = (room - asked[order].cumsum() + asked[order]) / np.maximum(asked[order], 1e-100)
        saved = max(room - asked.sum(), 0) * units.problem.ledger.carry_over
        funded = masses * part.clip(0, 1).reshape(masses.shape)
        funded[0] -= funded[1]
        flow = (is_chosen * funded[:, :, :, None]).sum(axis=(0, 1))
        flow[:, 0] = mass - flow[:, 1:].sum(axis=1)
        return np.asarray(flow)

    return decide


def _offers(units: Units, values: Values, money: Floats) -> tuple[Floats, Floats, Mask]:
    """Give the cost and the gain of each option, and whether it is open: (O, T, U, S)."""
    cost = np.moveaxis(money[..., None] * units.cost, 2, 0)
    gain = np.moveaxis(values.outcomes[:, :, :1] - values.outcomes, 2, 0)
    is_open = np.moveaxis((units.start > 0)[..., None] & units.problem.chain.applies[units.ageing], 2, 0)
    gain[gain < 1e-10 * np.abs(values.outcomes[:, :, 0])] = 0
    return np.ascontiguousarray(cost), np.ascontiguousarray(gain), np.ascontiguousarray(is_open)


def _urgent(units: Units, cost: Floats, is_open: Mask) -> tuple[Mask, Integers, Integers]:
    """Where a bridge is urgent and can be mended, its cheapest remedy, and its rank: the worst first."""
    chain = units.problem.chain
    remedies = is_open & np.moveaxis(chain.remedies[units.ageing], 1, 0)[:, None]
    ratings = chain.rating[units.ageing]
    return (
        np.asarray(remedies.any(axis=0)),
        np.where(remedies, cost, np.inf).argmin(axis=0),
        _URGENT + ratings.max() - ratings,
    )


def _at(marks: Mask, option: Integers) -> Mask:
    return np.asarray(np.take_along_axis(marks, option[None], axis=0)[0])


def _place(ratio: Floats) -> Integers:
    """From 0 for the best ratio. Those within half a per cent of each other may tie."""
    places = np.rint(_PLACES / 2 - 200 * np.log(np.maximum(ratio, 1e-100)))
    return np.asarray(places.clip(0, _PLACES), np.int64)
