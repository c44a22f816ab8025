"""What the same lives earn with perfect foresight, and under the simpler rules that offices use."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.corrosion.model import Reward
from tablier.engine.stopping.simulation import Trajectories

_AGES, _THRESHOLDS = 16, 400


@dataclass(frozen=True)
class Fixed:
    setting: float
    value: float
    failures: float  # the share of lives that reach the limit first


@dataclass(frozen=True)
class Hindsight:
    """As under the rule, a life ends by the last change, and earns nothing past the limit."""

    reward: Reward
    lives: Trajectories

    @cached_property
    def _states(self) -> Floats:
        """(3, changes + 1, N)"""
        return np.array(list(zip(*self.lives.states, strict=True)))

    @cached_property
    def _factors(self) -> Floats:
        return np.resize(self.reward.factors, len(self.lives.states))

    def _plain(self, losses: Floats) -> Floats:
        return np.interp(np.minimum(losses, self.reward.part.limit), self.reward.losses, self.reward.values)

    @cached_property
    def foresight(self) -> Floats:
        """(N,): the best moment of each life. No rule can do better."""
        losses, best = self._states[0], np.full(self.lives.times.shape[1], -np.inf)
        plain, corners = self._plain(losses), self.reward.corners
        for change, factor in enumerate(self._factors):
            end = min(change + 1, len(losses) - 1)
            most = np.maximum(plain[change], plain[end])
            for corner, value in zip(corners, self._plain(corners), strict=True):
                np.maximum(most, value, out=most, where=(losses[change] <= corner) & (corner <= losses[end]))
            np.maximum(best, factor * most, out=best, where=losses[change] < self.reward.part.limit)
        return best

    def losses_at(self, age: float) -> Floats:
        """Give each life's loss at this age in hours, (N,)."""
        return self._at(age)[0]

    def _at(self, age: float) -> tuple[Floats, Floats]:
        """Give the loss and the reward's factor of each life. Both stay as they are at the last change."""
        part, times = self.reward.part, self.lives.times
        changes, each = (times[1:] <= age).sum(axis=0, dtype=np.int16), np.arange(times.shape[1])
        delays = (age - times[changes, each]) * (changes < len(times) - 1)
        losses = np.empty(each.size)
        environments = changes % part.mean_stays.size
        for environment in range(part.mean_stays.size):
            rows = np.flatnonzero(environments == environment)
            cells = changes[rows].astype(int) * each.size + rows  # far quicker than a pair of indices
            states = tuple(coordinate.take(cells) for coordinate in self._states)
            losses[rows] = part.flow(environment, states, delays[rows])[0]
        return losses, self._factors[changes]

    def best_age(self) -> Fixed:
        """Find the one age at which to stop every life that earns most, on ever finer grids of ages."""
        limit, times = self.reward.part.limit, self.lives.times
        failing = (self._states[0, 1:] < limit).sum(axis=0)  # the change after which it fails, or the last

        @cache
        def tried(age: float) -> Fixed:
            losses, factors = self._at(age)
            earned = self._plain(losses) * factors * (losses < limit)
            return Fixed(age, float(earned.mean()), float((losses >= limit).mean()))

        each, last = np.arange(failing.size), len(times) - 1
        ends = times[np.minimum(failing + 1, last), each]
        for change in np.unique(failing[failing < last]).tolist():
            rows = np.flatnonzero(failing == change)
            ends[rows] = times[change, rows] + self.reward.part.exit_time(
                change, tuple(self._states[:, change, rows])
            )
        ages = np.append(0, np.quantile(ends, np.linspace(0, 1, _AGES) ** 2))
        for _zoom in range(3):
            found = list(map(tried, ages.tolist()))
            best = int(np.argmax([one.value for one in found]))
            ages = np.unique(
                [ages[best], *np.linspace(ages[max(best - 1, 0)], ages[min(best + 1, ages.size - 1)], 7)]
            )
        return found[best]

    def best_threshold(self) -> Fixed:
        """Find the one loss at which to stop every life that earns most.

        It needs the loss to be watched all the time, where the rule needs it only at changes.
        """
        limit, losses = self.reward.part.limit, np.sort(self._states[0], axis=1)
        levels = np.unique([*self.reward.corners, *np.linspace(0, limit, _THRESHOLDS)])
        below = np.array([np.searchsorted(row, levels) for row in losses])
        crossing = (
            self._factors[:-1] @ -np.diff(below, axis=0) + self._factors[0] * (levels == 0) * losses.shape[1]
        )
        cut_off = self._factors[-1] * np.append(0, self._plain(losses[-1]).cumsum())[below[-1]]
        values = (crossing * self._plain(levels) + cut_off) / losses.shape[1]
        best = int(values.argmax())
        failures = float((losses[-1] >= limit).mean()) if best == levels.size - 1 else 0.0
        return Fixed(float(levels[best]), float(values[best]), failures)
