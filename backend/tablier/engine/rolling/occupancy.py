"""Where a policy takes each unit: its occupancy measure, and the money and condition that follow."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.rolling.chain import advance
from tablier.engine.rolling.subproblems import Units

# From a year and the free mass in each state, (U, S), to the mass that takes each option, (U, O, S).
DecisionRule = Callable[[int, Floats], Floats]


@dataclass(frozen=True)
class Occupancy:
    """Masses are shares of their unit. It covers the bridges from the year in which they are free."""

    units: Units
    free: Floats  # (T, U, S): as each year begins
    flow: Floats  # (T, U, O, S): the part of that which takes each option
    idle: Floats  # (U, H − T, S): at the end of each year that has no works, of the bridges that are free

    def measured(self, measures: Floats | None = None) -> Floats:
        """Give the expectation of measures (U, M, S) at the end of each year: (U, H, M).

        By default, those priced.
        """
        units, years = self.units, len(self.flow)
        trails = units.trails if measures is None else units.trails_of(measures)
        count, length, kinds, _choices = trails.shape
        by_decision = (
            self.flow.reshape(years, count, -1).swapaxes(0, 1) @ trails.reshape(count, length * kinds, -1).mT
        )
        found = np.zeros((count, units.problem.horizon + length, kinds))
        for later, values in enumerate(np.moveaxis(by_decision.reshape(count, years, length, kinds), 2, 0)):
            found[:, later : later + years] += values
        if self.idle.size:
            own = units.problem.measures[units.ageing] if measures is None else measures
            found[:, years : units.problem.horizon] += self.idle @ own.mT
        return found[:, : units.problem.horizon]

    def payments(self) -> Floats:
        """Give what each unit takes from each budget in each year: (U, R, T)."""
        units, spread = self.units, self.units.problem.ledger.spread
        paid = np.vecdot(self.flow, units.cost) * units.levels / units.span
        if units.is_spreading:
            paid += sum(np.roll(paid * (units.span > 1), later, axis=0) for later in range(1, spread))
        return np.asarray(units.draws_on.mT @ paid.transpose(1, 2, 0))

    def waiting(self) -> Floats:
        """Give the price of the urgent works that are put off: (T, U)."""
        shape = (*self.flow.shape[:2], -1)
        if not self.units.waiting.size:
            return np.zeros(shape[:2])
        return np.asarray(np.vecdot(self.flow.reshape(shape), self.units.waiting.reshape(shape)))


def arrivals_of(units: Units, schedule: Integers) -> Floats:
    """Give the mass that is set free in each year, (H + 1, U, S), if each cohort takes this firm schedule."""
    schedules = units.schedules
    closing = schedules.closing[units.origin, schedule] * units.fraction[:, None]
    arrivals = np.zeros((units.problem.horizon + 1, units.count, closing.shape[1]))
    for year, _some in schedules.by_free_year:
        arrivals[year] = units.sum(closing * (schedules.free[schedule] == year)[:, None])
    return arrivals


def deterministic_policy(policy: NDArray[np.int8], options: int) -> DecisionRule:
    """Decide by a table of options, (T, U, S)."""
    return randomised_policy(policy[:, :, None] == np.arange(options)[:, None])


def randomised_policy(odds: Floats | Mask) -> DecisionRule:
    """Decide by a table of chances, (T, U, O, S)."""
    return lambda year, mass: odds[year] * mass[:, None]


def occupancy_measure(units: Units, arrivals: Floats, decide: DecisionRule) -> Occupancy:
    """Carry the masses forward under a policy, from the end of the firm years to the horizon.

    `arrivals` is (H + 1, U, S). What takes an option moves by its matrix, and is free again after its wait.
    """
    problem, years = units.problem, units.problem.ledger.years
    count, _options, states = units.cost.shape
    free, flow = (
        np.zeros((problem.horizon + units.trails.shape[1], count, states)),
        np.zeros((years, *units.cost.shape)),
    )
    free[: len(arrivals)] = arrivals
    lengths = np.unique(units.lengths)
    by_length = (units.lengths[:, None] == lengths[:, None]).astype(float)
    for year in range(problem.firm_years, years):
        flow[year] = decide(year, free[year])
        free[year + lengths] += (by_length @ advance(flow[year], units.jumps)).swapaxes(0, 1)
    idle = np.zeros((count, problem.horizon - years, states))
    for year in range(years, problem.horizon):
        idle[:, year - years] = advance(free[year], units.one_year)
        free[year + 1] += idle[:, year - years]
    return Occupancy(units, free[:years], flow, idle)
