"""Weight limits, closures and scour that stand today, and cost their due until a named work ends them."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask


@dataclass(frozen=True)
class Restrictions:
    """Of X kinds."""

    stands: Mask  # (P, X): on the bridges of that origin
    ended_by: Mask  # (O, X)
    yearly: Floats  # (X, J): its penalty for a year

    def penalty(self, origin: Integers, schedules: Integers, rates: Floats) -> Floats:
        """Add up their penalty under firm schedules, (..., F), at these yearly rates, (H,): (..., J).

        `origin` broadcasts with the schedules' leading axes.
        """
        stands_on = ~np.logical_or.accumulate(self.ended_by[schedules], axis=-2)
        firm = schedules.shape[-1]
        years = rates[:firm] @ stands_on + rates[firm:].sum() * stands_on.all(axis=-2)
        return np.asarray((self.stands[origin] * years) @ self.yearly)
