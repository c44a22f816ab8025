"""The part cycles through environments, in hours and millimetres.

A state is (loss, clock, rate). The clock is the unprotected time in the present stay, and while it is
negative, the coating that is left. The environment follows from the number of the change.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.stopping.process import States

_SLOWEST = 1e-30  # keeps every lifetime finite
_SHORTEST = 1e-9  # hours, for a transition of 0 among others
Change = int | Integers  # one for all states, or one for each
_LEVELS = 8  # losses at which to try stopping, beside the reward's own


@dataclass(frozen=True)
class Corrosion:
    mean_stays: Floats  # by environment
    transitions: Floats
    rates: Floats  # (E, 2): lowest and highest
    coating_shape: float
    coating_scale: float  # 0 for bare metal
    limit: float

    draws = 2
    emphasis = (5.0, 1.0, 1.0)  # the value turns far more on the loss
    carried_emphasis = (1.0,)

    def environment(self, change: int) -> int:
        """Give the environment that follows so many changes."""
        return change % self.mean_stays.size

    def _transition(self, change: Change) -> Floats | None:
        hours = self.transitions[change % self.mean_stays.size]
        return np.maximum(hours, _SHORTEST) if hours.any() else None

    def start(self, uniforms: Floats) -> States:
        """Make N new parts from uniform draws, (2, N): one for the rate, and one for the coating's life."""
        coating = self.coating_life(uniforms[1])
        return np.zeros(coating.shape), -coating, self.rate_at(0, uniforms[0])

    def coating_life(self, quantiles: Floats) -> Floats:
        """Give the hours that coatings last at these quantiles q of their Weibull law.

        life = scale × (−ln(1 − q))^(1 / shape)
        """
        return np.asarray(self.coating_scale * (-np.log1p(-quantiles)) ** (1 / self.coating_shape))

    def flow(self, change: Change, states: States, delays: Floats) -> States:
        """Carry states forward with no change: the loss grows by rate × the gain in `exposure`."""
        loss, clock, rate = states
        later = clock + delays
        return loss + rate * (self.exposure(change, later) - self.exposure(change, clock)), later, rate

    def exposure(self, change: Change, clock: Floats) -> Floats:
        """Turn unprotected hours t into hours at the full rate.

        With the environment's transition η, they are t − η (1 − exp(−t / η)).
        """
        bare, transition = np.maximum(clock, 0), self._transition(change)
        return bare if transition is None else bare + transition * np.expm1(bare * (-1 / transition))

    def delay_to(self, change: Change, states: States, levels: Floats | float) -> Floats:
        """Give the hours until the flow reaches these losses. It is 0 for one that is reached already."""
        loss, clock, rate = states
        transition, missing = self._transition(change), np.maximum(levels - loss, 0)
        wanted = missing / np.maximum(rate, _SLOWEST) + self.exposure(change, clock)
        bare = wanted if transition is None else transition * _ramp_inverse(wanted / transition)
        return np.asarray(np.maximum(bare - clock, 0) * (missing > 0))

    def exit_time(self, change: int, states: States) -> Floats:
        """Give the hours until the flow reaches the limit."""
        return self.delay_to(change, states, self.limit)

    def sojourn_time(self, change: int, states: States, hazards: Floats) -> Floats:
        """Give the hours until the next change, which are exponential, for unit exponential draws."""
        return np.asarray(hazards * self.mean_stays[self.environment(change)])

    def carried_over(self, states: States) -> States:
        """Reduce each state to the one number that a change carries over: its wear.

        Nothing is lost while coating is left, so that counts as a negative loss.
        """
        return (states[0] + np.minimum(states[1], 0) * self._loss_an_hour,)

    def jump(self, change: int, kept: States, uniforms: Floats) -> States:
        """Give the states after a change: the same wear, with a rate drawn for the new environment."""
        wear = kept[0]
        return (
            np.maximum(wear, 0),
            np.minimum(wear, 0) / self._loss_an_hour,
            self.rate_at(change, uniforms[0]),
        )

    @property
    def _loss_an_hour(self) -> float:
        return 0.1 * self.limit / (self.coating_scale or 1)

    def rate_at(self, change: Change, quantiles: Floats) -> Floats:
        """Give the rates, in mm an hour, at these quantiles of the environment's uniform law."""
        low, high = self.rates.T[:, change % self.mean_stays.size]
        return np.asarray(np.maximum(low + (high - low) * quantiles, _SLOWEST))


def _ramp_inverse(wanted: Floats) -> Floats:
    """Solves w − 1 + exp(−w) = wanted, by two of Newton's steps from a guess that is right at both ends."""
    root = np.sqrt(2 * wanted)
    guess = wanted + 1 - 1 / (1 + root + wanted * (4 / 3 + 0.6 * root))
    for _step in range(2):
        slope = np.maximum(-np.expm1(-guess), 1e-300)
        guess -= (guess - slope - wanted) / slope * (root > 1e-6)
    return np.asarray(guess)


@dataclass(frozen=True)
class Reward:
    """Piecewise linear in the loss, level beyond its ends, and times the environment's factor."""

    part: Corrosion
    losses: Floats
    values: Floats
    factors: Floats

    def __call__(self, change: int, states: States) -> Floats:
        """Give the reward of stopping in each of these states."""
        values = self.values * self.factors[self.part.environment(change)]
        return np.asarray(np.interp(states[0], self.losses, values))

    def milestones(self, change: int, states: States) -> Floats:
        """List the delays, (M, N), at which N states reach each loss that is worth trying."""
        return self.part.delay_to(change, states, self._levels[self._levels > states[0].min(), None])

    @cached_property
    def corners(self) -> Floats:
        """From no loss to the limit."""
        return np.unique(np.clip([0, *self.losses, self.part.limit], 0, self.part.limit))

    @cached_property
    def _levels(self) -> Floats:
        """The corners, and more between them where the reward is steep."""
        values = np.interp(self.corners, self.losses, self.values)
        lengths = np.diff(self.corners) / self.part.limit + np.abs(np.diff(values)) / (np.ptp(values) or 1)
        counts = np.rint(_LEVELS * lengths / lengths.sum()).astype(int) + 1
        pieces = zip(self.corners, self.corners[1:], counts, strict=False)
        return np.concatenate([np.linspace(low, high, count, endpoint=False) for low, high, count in pieces])[
            1:
        ]
