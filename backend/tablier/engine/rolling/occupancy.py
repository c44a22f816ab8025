"""Where a policy takes each unit: its occupancy measure, and the money and condition that follow."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.rolling.kernels import DecisionRule, Policy, forward_occupancy
from tablier.engine.rolling.subproblems import Units


@dataclass(frozen=True)
class Occupancy:
    """Masses are shares of their unit. It covers the bridges from the year in which they are free."""

    units: Units
    free: Floats  # (T, U, S): as each year begins
    flow: Floats  # (T, U, O, S): the part of that which takes each option
    idle: Floats  # (U, H − T, S): at the end of each year that has no works, of the bridges that are free

    def measured(self, measures: Floats | None = None) -> Floats:
        """Expect measures (U, M, S), by default those priced, at the end of each year: (U, H, M)."""
        problem = self.units.problem
        years = len(self.flow)
        by_lag = self.units.measures_by_lag if measures is None else self.units.by_lag(measures)
        count, lags, kinds, _choices = by_lag.shape
        flow = self.flow.reshape(years, count, -1).swapaxes(0, 1)
        by_decision = (flow @ by_lag.reshape(count, lags * kinds, -1).mT).reshape(count, years, lags, kinds)
        found = np.zeros((count, problem.horizon + lags, kinds))
        for lag in range(lags):
            found[:, lag : lag + years] += by_decision[:, :, lag]
        if self.idle.size:
            by_state = problem.measures[self.units.ageing] if measures is None else measures
            found[:, years : problem.horizon] += self.idle @ by_state.mT
        return found[:, : problem.horizon]

    def payments(self) -> Floats:
        """Give what each unit takes from each budget in each year: (U, R, T)."""
        units = self.units
        paid = np.vecdot(self.flow, units.cost) * units.price_levels / units.span
        if units.problem.instalments is not None:
            paid = np.einsum("toy,tuo->yuo", units.problem.instalments, paid)
        if units.is_spreading:
            later_years = range(1, units.problem.budget_rules.spread)
            paid += sum(np.roll(paid * (units.span > 1), later, axis=0) for later in later_years)
        return np.asarray(units.draws_on.mT @ paid.transpose(1, 2, 0))

    def waiting(self) -> Floats:
        """Give the price of the urgent works that are put off: (T, U)."""
        shape = (*self.flow.shape[:2], -1)
        if self.units.waiting is None:
            return np.zeros(shape[:2])
        return np.asarray(np.vecdot(self.flow.reshape(shape), self.units.waiting.reshape(shape)))


def arrivals_of(units: Units, schedule: Integers, masses: Floats) -> Floats:
    """Give the mass that is set free in each year, (H + 1, U, S), from each cohort's schedule and mass."""
    schedules = units.schedules
    closing = schedules.closing[units.origin, schedule] * masses[:, None]
    arrivals = np.zeros((units.problem.horizon + 1, units.count, closing.shape[1]))
    for year, _places in schedules.by_free_year:
        arrivals[year] = units.sum(closing * (schedules.free[schedule] == year)[:, None])
    return arrivals


def deterministic_rule(policy: Policy, options: int) -> DecisionRule:
    """Decide by a table of options."""
    return randomised_rule(policy[:, :, None] == np.arange(options)[:, None])


def randomised_rule(odds: Floats | Mask) -> DecisionRule:
    """Decide by a table of chances, (T, U, O, S)."""
    return lambda year, mass: odds[year] * mass[:, None]


def odds_of(flow: Floats) -> Floats:
    """Give the chance of each option in each state, (T, U, O, S). All are zero where no mass is."""
    return np.asarray(flow / np.maximum(flow.sum(axis=2, keepdims=True), 1e-200))


def occupancy_measure(units: Units, arrivals: Floats, decide: DecisionRule) -> Occupancy:
    """Carry the masses forward under a rule, from the end of the firm years to the horizon."""
    years = range(units.problem.firm_years, units.problem.budget_rules.years)
    masses = forward_occupancy(
        arrivals, decide, jumps=units.jumps, ageing=units.one_year, lengths=units.lengths, years=years
    )
    return Occupancy(units, *masses)
