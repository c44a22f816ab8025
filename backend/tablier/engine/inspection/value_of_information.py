"""What one extra inspection is worth, for many bridges at once, before a free one reveals their state.

There are n bridges, K states, O works of which 0 is to do nothing, and G ways of ageing. This is the expected
value of sample information (Raiffa and Schlaifer, Applied Statistical Decision Theory, 1961).
"""

import numpy as np

from tablier.engine.arrays import Floats, Integers


def work_costs(
    prices: Floats,
    moves: Floats,
    state_costs: Floats,
    closing_costs: Floats,
    ageing: Floats,
    discount: float,
    years: int,
    blind: Integers,
) -> Floats:
    """Give the cost of each work this year, to the end, in each state: (n, O, K).

    `prices` is (n, O, K), `moves` (O, K, K), the costs of states (n, K) and `ageing` (K, K). The state is
    known from year `blind` on, counted from 0, and no other work is done before then.
    """
    later, found = closing_costs, prices
    for year in reversed(range(years)):
        after = state_costs + discount * later @ ageing.T
        found = prices + np.tensordot(after, moves, (1, 2))
        later = np.where((year >= blind)[:, None], found.min(axis=1), after)
    return found


def value_of_sample_information(
    beliefs: Floats, costs: Floats, likelihood: Floats
) -> tuple[Floats, Integers, Floats]:
    """Give what a result saves on average, the work that it likeliest calls for instead, and that chance.

    `beliefs` is (n, K), `costs` (n, O, K), and `likelihood` (K, results).
    """
    by_result = (costs * beliefs[:, None]) @ likelihood
    blind = by_result.sum(axis=2)
    is_chosen = by_result.argmin(axis=1)[:, None] == np.arange(costs.shape[1])[:, None]
    chances = np.matvec(is_chosen.astype(float), beliefs @ likelihood)
    chances[np.arange(len(costs)), blind.argmin(axis=1)] = 0
    return blind.min(axis=1) - by_result.min(axis=1).sum(axis=1), chances.argmax(axis=1), chances.max(axis=1)
