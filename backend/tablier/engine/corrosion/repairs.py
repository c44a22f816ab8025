"""A part that may be repaired any number of times, and the rules that say when. Times are in hours."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.corrosion.model import Corrosion

FAILURE = 0  # the first action: the loss passes the limit, and the part is then new
_MOST_AT_ONCE = 4


@dataclass(frozen=True)
class RepairProblem:
    """Each of A actions leaves a share of the loss, under a new coating. The environment carries on."""

    part: Corrosion
    costs: Floats  # (A,)
    kept: Floats  # (A,)
    losses: Floats  # the corners of the running cost
    hourly_costs: Floats
    discount: float  # time t counts exp(−discount × t)

    def running_cost(self, losses: Floats) -> Floats:
        """Give the cost of an hour at each of these losses, by linear interpolation."""
        return np.asarray(np.interp(losses, self.losses, self.hourly_costs))


def useful_combinations(costs: Floats, kept: Floats) -> list[tuple[int, ...]]:
    """List each repair, then the repeats of partial ones that nothing cheaper does as well as."""
    found: list[tuple[int, ...]] = [(repair,) for repair in range(costs.size)]
    partial = np.flatnonzero((kept > 0) & (kept < 1)).tolist()
    for count in range(2, _MOST_AT_ONCE + 1):
        for several in map(list, combinations_with_replacement(partial, count)):
            cost, left = costs[several].sum(), kept[several].prod()
            if not any(costs[[*one]].sum() <= cost and kept[[*one]].prod() <= left for one in found):
                found.append(tuple(several))
    return found


@dataclass(frozen=True)
class RepairRule:
    """For E environments, R equally likely rates and L levels of loss, from 0 to the limit.

    Bare metal at a level is left to corrode up to its target, unless the environment changes first.
    """

    levels: Floats  # (L,)
    targets: Integers  # (E, R, L): a level at or above the present one
    actions: Integers  # (E, R, L): what to do on stopping at that level

    def decide(
        self, part: Corrosion, environment: Integers, rate: Floats, loss: Floats
    ) -> tuple[Floats, Integers]:
        """Give the loss at which to act, and the action, by the cell that each state lies in."""
        low, high = part.rates.T[:, environment]
        rates = self.targets.shape[1]
        cell = ((rate - low) / np.maximum(high - low, 1e-300) * rates).clip(0, rates - 1).astype(np.int64)
        target = self.targets[environment, cell, np.searchsorted(self.levels, loss * (1 + 1e-9), "right") - 1]
        return self.levels[target], self.actions[environment, cell, target]

    def at_fixed_loss(self, level: int, action: int) -> "RepairRule":
        """Give the rule, on the same grid, that always takes one action from one level on."""
        targets = np.broadcast_to(np.maximum(np.arange(self.levels.size), level), self.targets.shape)
        return RepairRule(self.levels, targets, np.full(self.actions.shape, action))
