"""The established rankings that a programme is set against, and the money that they lack."""

from collections.abc import Callable
from typing import Literal

import numpy as np

RankingRule = Literal["worst_first", "benefit_cost"]
MAX_MONEY = 10.0  # times the budgets
_CLOSE_ENOUGH = 0.02  # as a part of the money


def money_to_match(
    penalty_at: Callable[[float], float], penalty: float, target: float, progress: Callable[[float], None]
) -> float | None:
    """Find the factor on every budget that brings a policy to the target penalty. None beyond `MAX_MONEY`.

    `penalty` is the one on the budgets as they are. The penalty is close to linear in the factor's log.
    """
    if penalty <= target * (1 + 1e-9):
        return 1.0
    low = 0.0
    above = penalty - target
    high = np.inf
    below = 0.0
    trial = np.log(1.5)
    for step in range(8):
        progress(step / 8)
        excess = penalty_at(float(np.exp(trial))) - target
        if excess <= 0:
            high = trial
            below = excess
        elif trial >= np.log(MAX_MONEY):
            return None
        else:
            reach = (trial - low) * excess / max(above - excess, 1e-9 * above)
            low = trial
            above = excess
            if np.isinf(high):
                trial = min(trial + 1.3 * reach + 0.05, np.log(MAX_MONEY))
                continue
        guess = low + (high - low) * above / (above - below)
        if min(guess - low, high - guess) < _CLOSE_ENOUGH / 2 and abs(guess - trial) < _CLOSE_ENOUGH:
            break
        trial = guess
    return None if np.isinf(high) else float(np.exp(low + (high - low) * above / (above - below)))
