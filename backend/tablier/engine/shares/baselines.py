"""What an optimised plan is measured against: doing nothing, worst first, and the backlog."""

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.engine.shares.plan import Plan, evaluate_policy
from tablier.engine.shares.problem import FleetProblem, Repairs

_NO_CHANCE = 1e-6


def do_nothing(problem: FleetProblem) -> Plan:
    """Leave the stock to age: shares[t + 1] = shares[t] A, for each group."""
    return evaluate_policy(problem, lambda _year, _shares: np.zeros_like(problem.repairs.cost))


def worst_first(problem: FleetProblem, money_by_year: Floats, poor: Mask) -> Plan:
    """Spend each year's money on the worst state until none is left in it, then on the next.

    To be a fair rival, each state gets the repair that removes most penalty for its price, among
    those that lift it out of poor condition if there are any.
    """
    repairs = problem.repairs
    gains = problem.penalties[repairs.state] - repairs.outcome @ problem.penalties
    prices = repairs.cost.sum(axis=0)
    worth = np.divide(gains, prices, out=np.full_like(gains, np.inf), where=prices > 0)
    queue = []
    for state in reversed(range(problem.states)):
        candidates = np.flatnonzero((repairs.state == state) & (gains > 0))
        lifting = candidates[repairs.outcome[candidates] @ poor < 0.5]
        candidates = lifting if lifting.size else candidates
        if candidates.size:
            queue.append((state, candidates[worth[candidates].argmax()]))

    def rule(year: int, shares: Floats) -> Floats:
        repaired = np.zeros_like(repairs.cost)
        money = money_by_year[year] / problem.price_levels[year]
        for state, repair in queue:
            needed = shares[:, state] @ repairs.cost[:, repair]
            funded = 1.0 if needed <= money else money / needed
            repaired[:, repair] = funded * shares[:, state]
            money = max(money - needed, 0.0)
        return repaired

    return evaluate_policy(problem, rule)


def backlog_prices(problem: FleetProblem, poor: Mask) -> Floats:
    """Find the least cost of lifting a whole group out of poor condition from each state: (G, K).

    Repairs may be chained and may fail, so this is a shortest path in expectation. It is zero for states that
    are not poor, and infinite where no repairs lead out.
    """
    repairs = problem.repairs
    first_choice, usable = _ways_out(repairs, poor)
    prices = np.tile(np.where(poor, np.inf, 0.0), (problem.group_weights.size, 1))
    states = np.array(list(first_choice), dtype=np.int64)
    if not states.size:
        return prices
    onward = repairs.outcome[:, states]
    open_to = usable & (repairs.state == states[:, None])
    for group, costs in enumerate(repairs.cost):
        # Policy iteration. Only strict gains are taken, so it never settles on a loop of free repairs.
        chosen = np.array(list(first_choice.values()))
        for _round in range(usable.size * states.size):
            values = np.linalg.solve(np.eye(states.size) - onward[chosen], costs[chosen])
            offers = np.where(open_to, costs + onward @ values, np.inf)
            gains = offers.min(axis=1) < values - 1e-9 * values.max()
            if not gains.any():
                break
            chosen = np.where(gains, offers.argmin(axis=1), chosen)
        prices[group, states] = np.maximum(values, 0)
    return prices


def _ways_out(repairs: Repairs, poor: Mask) -> tuple[dict[int, int], Mask]:
    """Choose a repair toward the way out for each poor state that is sure of one.

    Also marks the repairs that risk no dead end.
    """
    hopeless = np.zeros_like(poor)
    while True:
        usable = poor[repairs.state] & (repairs.outcome @ hopeless == 0)
        leads_out = ~poor
        choice: dict[int, int] = {}
        for _sweep in range(poor.size):
            helping = usable & ~leads_out[repairs.state] & (repairs.outcome @ leads_out > _NO_CHANCE)
            choice |= {int(repairs.state[repair]): int(repair) for repair in np.flatnonzero(helping)}
            leads_out[repairs.state[helping]] = True
        if (hopeless == ~leads_out).all():
            return choice, usable
        hopeless = ~leads_out


def backlog(problem: FleetProblem, plan: Plan, prices: Floats) -> Floats:
    """Price what is poor at each year's end, states with no way out aside: (T,)."""
    priced = np.where(np.isfinite(prices), prices, 0.0)
    return np.asarray((plan.group_shares * priced).sum(axis=(1, 2)) * problem.price_levels)
