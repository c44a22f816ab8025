"""Turns the relaxation's shares into one firm schedule for each bridge, within every budget."""

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, totals
from tablier.engine.rolling.backward_induction import Prices, Values
from tablier.engine.rolling.firm_schedules import FirmSchedules
from tablier.engine.rolling.funding import fund_greedily
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.subproblems import Units
from tablier.engine.works.payments import SLACK

_FILLS, _MOST_TRIED = 4, 20_000
_LARGE = 0.05  # of a year's budget: among equals, such a work is placed before the small ones fill its room


class FirmAllocation:
    """Each bridge's firm schedule, at first the works that are due, and the money that is left."""

    def __init__(self, problem: RollingProblem, schedules: FirmSchedules, money_factor: float = 1.0) -> None:
        self.problem, self.schedules, ledger = problem, schedules, problem.ledger
        self.chosen = schedules.places_of(ledger.required[:, : problem.firm_years])
        self._sizes = np.column_stack([np.ones(self.chosen.size), ledger.area])
        self.left = money_factor * ledger.budgets - problem.committed  # (R, T), year by year
        busy = np.flatnonzero(self.chosen)
        self.left[:, : problem.firm_years] -= self.payments(busy, self.chosen[busy]).sum(axis=0)

    def payments(self, bridge: Integers, schedule: Integers) -> Floats:
        """Give what these schedules would take: (rows, R, F)."""
        return self.schedules.payments(self.problem, bridge, self._sizes[bridge], schedule)

    def room(self) -> Floats:
        """Give what may still be spent: (R, F), summed from the first year under carry-over."""
        room = self.left
        if self.problem.ledger.carry_over:
            room = np.minimum.accumulate(room.cumsum(axis=1)[:, ::-1], axis=1)[:, ::-1]
        return np.maximum(room[:, : self.problem.firm_years], 0) + SLACK

    def usage(self, extra: Floats) -> Floats:
        """Set further payments, (rows, R, F), against `room`.

        Money that they would free is not counted on.
        """
        extra = extra.cumsum(axis=2) if self.problem.ledger.carry_over else extra
        return np.maximum(extra, 0).reshape(len(extra), self.room().size)

    def take(self, bridge: Integers, schedule: Integers, extra: Floats, after: Integers | None = None) -> int:
        """Give bridges these schedules, in this order, wherever the extra payments fit.

        Gives how many did.
        """
        taken = fund_greedily(
            0 * bridge, np.ascontiguousarray(self.usage(extra).T), self.room().reshape(-1, 1), after
        )
        self.chosen[bridge[taken]] = schedule[taken]  # a bridge's second step comes later, and so stands
        self.left[:, : self.problem.firm_years] -= extra[taken].sum(axis=0)
        return int(taken.sum())


def assign_schedules(units: Units, cohort: Integers, shares: Floats, priority: Floats) -> Integers:
    """Split each cohort among its schedules by their shares.

    The bridges of most priority get the earliest.
    """
    options = units.schedules.options
    by_haste = np.lexsort((options == 0).T[::-1])
    order, size = np.lexsort((-priority, cohort)), units.problem.size
    whole = totals(cohort, size)
    middles = size[order].cumsum() - size[order] / 2 - (whole.cumsum() - whole)[cohort[order]]
    ends = shares[:, by_haste].cumsum(axis=1)
    ends = ends / ends[:, -1:] + np.arange(len(shares))[:, None]
    places = np.searchsorted(
        ends.ravel(), cohort[order] + (middles / whole[cohort[order]]).clip(1e-7, 1 - 1e-7)
    )
    wanted = np.empty_like(cohort)
    wanted[order] = by_haste[places % len(options)]
    return wanted


def round_firm_works(
    problem: RollingProblem,
    units: Units,
    cohort: Integers,
    wanted: Integers,
    values: Values,
    prices: Prices,
    priority: Floats,
) -> FirmAllocation:
    """Fund the wanted schedules by gain over priced cost, then spend what is left on the best steps that fit.

    `problem` may have pins and bans that the units do not know of.
    """
    allocation = FirmAllocation(problem, units.schedules)
    each, firm = np.arange(cohort.size), problem.firm_years
    is_open: Mask = units.schedules.are_open(problem, each)
    part = problem.size / (units.fraction * units.size[units.cohorts.unit])[cohort]
    money = prices.money[:, :firm]
    usual_price = np.tensordot(units.firm_payments, money, 2)
    if (closed := np.flatnonzero(~is_open[each, wanted])).size:
        wanted = wanted.copy()
        wanted[closed] = np.where(
            is_open[closed], (values.firm + usual_price)[cohort[closed]], np.inf
        ).argmin(axis=1)

    def ranked(bridge: Integers, schedule: Integers) -> tuple[Integers, Integers, Floats, Floats]:
        now = allocation.chosen[bridge]
        extra = allocation.payments(bridge, schedule) - allocation.payments(bridge, now)
        gain = part[bridge] * (values.firm[cohort[bridge], now] - values.firm[cohort[bridge], schedule])
        price = np.tensordot(extra, money, 2)
        merit = np.round(np.log(np.maximum(gain, 1e-100) / np.maximum(price, 1e-100)), 2)
        is_large = (extra[:, 0] > _LARGE * problem.ledger.budgets[0, :firm]).any(axis=1)
        order = np.lexsort((-priority[bridge], ~is_large, -merit))
        return bridge[order], schedule[order], extra[order], gain[order]

    moving = np.flatnonzero(wanted != allocation.chosen)
    allocation.take(*ranked(moving, wanted[moving])[:3])
    usual_cost = units.firm_payments[:, :, 0].sum(axis=2)
    is_carried = problem.ledger.carry_over and firm < problem.ledger.years
    for _fill in range(_FILLS):
        now = (cohort, allocation.chosen)
        could_fit = usual_cost[cohort] < (usual_cost[now] + 2 * allocation.room()[0].sum() / part)[:, None]
        bridge, schedule = np.nonzero(is_open & could_fit & (values.firm[cohort] < values.firm[now][:, None]))
        if bridge.size > _MOST_TRIED:
            priced, own = values.firm + usual_price, cohort[bridge]
            loss = (priced[own, schedule] - priced[own, allocation.chosen[bridge]]) / np.maximum(
                usual_price[own, schedule], 1e-100
            )
            best = np.argpartition(loss, _MOST_TRIED)[:_MOST_TRIED]
            bridge, schedule = bridge[best], schedule[best]
        bridge, schedule, extra, gain = ranked(bridge, schedule)
        is_worth = gain > (extra.sum(axis=2) @ prices.money[:, firm] if is_carried else 0)
        fitting = np.flatnonzero(
            is_worth & (allocation.usage(extra) <= allocation.room().ravel()).all(axis=1)
        )
        best = np.sort(fitting[np.unique(bridge[fitting], return_index=True)[1]])
        if not allocation.take(bridge[best], schedule[best], extra[best]):
            break
    return allocation
