"""The firm works that the established rankings would name: year by year, down a list."""

import numpy as np

from tablier.engine.arrays import Integers, classify
from tablier.engine.rolling.firm_schedules import FirmSchedules
from tablier.engine.rolling.funding import best_increment
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.rankings import BaselineRule
from tablier.engine.rolling.rounding import FirmAllocation


def allocate_by_ranking(
    problem: RollingProblem, schedules: FirmSchedules, rival: BaselineRule, money_factor: float
) -> FirmAllocation:
    """Fill the firm years under the programme's own rules.

    A work's gain is counted as if no other followed it.
    """
    allocation = FirmAllocation(problem, schedules, money_factor)
    ledger, firm = problem.ledger, problem.firm_years
    options, rules = np.arange(ledger.options), problem.rules
    is_open, extended = (
        schedules.are_open(problem, np.arange(allocation.chosen.size)),
        _extensions(schedules, ledger.options),
    )
    rating = np.vecdot(problem.origins, problem.chain.rating[problem.origin_ageing])[problem.origin]
    for year in range(firm):
        # All but a bridge's size is worked out once for each class.
        member, alike = classify([rules.of, problem.origin, allocation.chosen])
        span, kind = rules.span[rules.of[member]], ledger.kind[member, None]
        end = np.where((span[:, year] == 1) | (year + ledger.spread > firm), year, year + ledger.spread - 1)
        target = extended[allocation.chosen[member, None], end, options]
        is_offered = is_open[member[:, None], target] & (
            np.take_along_axis(span, end[:, None], axis=1)[:, 0] == end - year + 1
        )
        penalties = schedules.penalty[problem.origin[member, None], target]
        gains = (penalties[:, :1] - penalties) * is_offered[..., None]
        some = np.flatnonzero((gains.max(axis=(1, 2)) > 0)[alike])
        own, each = alike[some], np.arange(some.size)
        fixed, per_area = (
            one[kind, end, options].T.take(own, axis=1) for one in (ledger.fixed_cost, ledger.area_cost)
        )
        cost, target, is_offered = (
            fixed + ledger.area[some] * per_area,
            target.T.take(own, axis=1),
            is_offered.T.take(own, axis=1),
        )
        gain = np.einsum("jon,nj->on", gains.T.take(own, axis=2), problem.weights[some])
        first, ratio = best_increment(cost, gain, 0 * each, is_offered)
        asking = np.flatnonzero(first)
        bridge, option, merit = asking, first[asking], ratio[asking]
        before, after = allocation.chosen[some[asking]], np.arange(asking.size)
        if rival == "benefit_cost":
            second, ratio = best_increment(cost, gain, first, is_offered)
            more = np.flatnonzero(second[asking])
            own = asking[more]
            bridge, option = np.append(bridge, own), np.append(option, second[own])
            merit = np.append(merit, np.minimum(ratio[own], merit[more]))
            before, after = np.append(before, target[first[own], own]), np.append(after, more)
        order = np.lexsort((-merit, -rating[some[bridge]] * (rival == "worst_first")))
        bridge, wanted = some[bridge[order]], target[option, bridge][order]
        extra = allocation.payments(bridge, wanted) - allocation.payments(bridge, before[order])
        allocation.take(bridge, wanted, extra, np.argsort(order)[after[order]])
    return allocation


def _extensions(schedules: FirmSchedules, options: int) -> Integers:
    """(N, F, O): each schedule with one more work, or itself where that would break the spacing."""
    count, years = schedules.options.shape
    extended = np.broadcast_to(np.arange(count)[:, None, None], (count, years, options)).copy()
    longer, year = np.nonzero(schedules.options)
    shorter = schedules.options[longer] * (np.arange(years) != year[:, None])
    extended[schedules.places_of(shorter), year, schedules.options[longer, year]] = longer
    return extended
