"""Each unit's best policy once money and limits have prices: a finite-horizon dynamic programme.

A work is followed by a wait in which nothing is decided, so it is valued as one jump over those years
(Puterman, "Markov Decision Processes", chapters 4 and 11). With V[t] the value of a free bridge,

    V[t] = min over open options o of  price[t, o] + Σ_j P[o, j] c[t + j] + P[o, y − 1] V[t + y]

where the option covers y years, j counts them, P[o, j] is the move up to the end of year t + j, and c is the
priced condition. Doing nothing covers one year.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from tablier.engine.arrays import Floats
from tablier.engine.rolling.chain import expect
from tablier.engine.rolling.subproblems import Units

_AT_ONCE = 2_000_000  # numbers


@dataclass(frozen=True)
class Prices:
    penalty: float
    money: Floats  # (R, T): of a unit paid from each budget in each year
    limits: Floats  # (L, H): of a whole share
    waiting: Floats  # (T,): of a unit of urgent work that is put off for a year


@dataclass(frozen=True)
class Values:
    stage: Floats  # (U, H, S): the priced condition at the end of each year
    free: Floats  # (H + Y, U, S): V, and 0 beyond the horizon
    policy: NDArray[np.int8]  # (T, U, S): the best option
    outcomes: Floats  # (T, U, O, S): the value of each option but for its price
    money: Floats  # (T, U, O): the price of a unit of each option's first-year cost
    firm: Floats  # (C, N): the value of each firm schedule but for its price

    def of_schedules(self, units: Units, prices: Prices) -> Floats:
        """Value each cohort's firm schedules, with their price: (C, N)."""
        paid = np.tensordot(units.firm_payments, prices.money[:, : units.problem.firm_years], 2)
        return np.asarray(self.firm + paid + units.firm_barrier)


def optimal_values(units: Units, prices: Prices) -> Values:
    """Solve every unit's dynamic programme by backward induction, from the horizon to the firm years."""
    problem, years = units.problem, units.problem.ledger.years
    horizon, (count, options, states) = problem.horizon, units.cost.shape
    rates = _rates(units, prices)
    windows = sliding_window_view(rates, units.trails.shape[1], axis=1)[:, :years].mT.reshape(
        count, years, -1
    )
    covered = (windows @ units.trails.reshape(count, -1, options * states)).reshape(
        count, years, options, states
    )
    stage = rates[:, :horizon] @ problem.measures[units.ageing]
    money = _money_prices(units, prices.money)

    free, policy = (
        np.zeros((horizon + units.trails.shape[1], count, states)),
        np.zeros((years, count, states), np.int8),
    )
    landing, outcomes = units.lengths * count + np.arange(count)[:, None], covered.swapaxes(0, 1)
    precedence = np.arange(options, 0, -1, dtype=np.int8)[:, None]
    for year in reversed(range(years, horizon)):
        free[year] = expect(stage[:, year] + free[year + 1], units.one_year)
    for year in reversed(range(problem.firm_years, years)):  # a year at a time, which the cache can hold
        outcomes[year] += expect(free[year:].reshape(-1, states).take(landing, axis=0), units.jumps)
        paid = money[year, ..., None] * units.cost
        paid += units.barrier[year]
        if units.waiting.size and prices.waiting[year]:
            paid += prices.waiting[year] * units.waiting[year]
        paid += outcomes[year]
        np.minimum.reduce(paid, axis=1, out=free[year])
        # Many times as fast as an argmin over so short an axis.
        policy[year] = options - ((paid == free[year, :, None]) * precedence).max(axis=1)
    return Values(stage, free, policy, outcomes, money, _firm_values(units, rates, free))


def _rates(units: Units, prices: Prices) -> Floats:
    """(U, H + Y, J + L): the price of each measure in each year, and zero beyond the horizon."""
    discounts = prices.penalty * units.problem.ledger.discounts
    rates = np.concatenate(
        [discounts[:, None] * units.weights[:, None], prices.limits.T * units.scope_shares[:, None]], axis=2
    )
    return np.concatenate([rates, np.zeros((units.count, units.trails.shape[1], rates.shape[2]))], axis=1)


def _money_prices(units: Units, yearly: Floats) -> Floats:
    paid = np.moveaxis(units.draws_on @ yearly, 2, 0)
    if units.is_spreading:
        spread = np.mean(
            [np.roll(paid, -later, axis=0) for later in range(units.problem.ledger.spread)], axis=0
        )
        paid = np.where(units.start > 1, spread, paid)
    return np.asarray(paid * units.levels)


def _firm_values(units: Units, rates: Floats, free: Floats) -> Floats:
    schedules, unit = units.schedules, units.cohorts.unit
    _origins, count, years, measures = schedules.seen.shape
    seen = schedules.seen.reshape(len(schedules.seen), count, years * measures)
    values = np.empty((unit.size, count))
    step = max(_AT_ONCE // (schedules.closing[0].size + seen[0].size), 1)
    for rows in (slice(first, first + step) for first in range(0, unit.size, step)):
        origin, own = units.origin[rows], unit[rows]
        values[rows] = np.matvec(seen[origin], rates[own, :years].reshape(own.size, years * measures))
        for year, some in schedules.by_free_year:
            values[rows, some] += np.matvec(schedules.closing[origin, some], free[year, own])
    return values * units.fraction[:, None]
