"""The backward recursion, and the two rules that it gives.

At a change, a rule names a delay: stop then, unless the next jump comes first. A delay that is the
lifetime means waiting. The value of a state is the best, over delays u, of

    E[next value, if the stay is under u] + P(the stay reaches u) × payoff after flowing for u.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.stopping.grids import Grid
from tablier.engine.stopping.process import Payoff, Process, States, select_rows
from tablier.engine.stopping.quantizer import Codebook

Rule = Callable[[int, States], Floats]  # from the change and the states alone, so it sees no future
_HAZARDS = np.array([0, 0.2, 0.55, 1, 1.6, 2.5, 4, 1e6])[:, None]
_ROWS = 700  # at a time, to stay in the cache


@dataclass(frozen=True)
class Continuation:
    """The expected value after a jump, by the state just before it."""

    exits: Codebook
    values: Floats

    def __call__(self, kept: States) -> Floats:
        """Give the value of these states: interpolated on one coordinate, else the nearest point's."""
        if len(kept) > 1:
            return self.values[self.exits.nearest(kept)]
        return np.interp(kept[0], *self._in_order)

    @cached_property
    def _in_order(self) -> tuple[Floats, Floats]:
        order = np.argsort(self.exits.points[0])
        return self.exits.points[0, order], self.values[order]


@dataclass(frozen=True)
class StoppingRule:
    process: Process
    payoff: Payoff
    continuations: Sequence[Continuation]  # one for each change but the last

    def decide(self, change: int, states: States) -> tuple[Floats, Floats]:
        """Give the value of each of N states, and its best delay: (N,) twice."""
        count = states[0].size
        if change >= len(self.continuations):
            return self.payoff(change, states), np.zeros(count)
        order, found = np.argsort(states[0]), np.empty((2, count))  # neighbours share milestones and look-ups
        for start in range(0, count, _ROWS):
            rows = order[start : start + _ROWS]
            found[:, rows] = self._best(change, select_rows(states, rows))
        return found[0], found[1]

    def from_measured_state(self, change: int, states: States) -> Floats:
        """Give each state's delay, (N,), by one step of the recursion from that very state."""
        return self.decide(change, states)[1]

    def _best(self, change: int, states: States) -> Floats:
        """Backward along the flow. Each choice is given that no jump came, so far delays are right too."""
        process, lifetimes = self.process, self.process.exit_time(change, states)
        stays = process.sojourn_time(change, states, _HAZARDS)
        tried = [
            np.broadcast_to(stays[:-1], (len(stays) - 1, lifetimes.size)),
            self.payoff.milestones(change, states),
        ]
        delays = np.vstack([*tried, lifetimes])
        delays = np.ascontiguousarray(np.sort(np.minimum(delays, lifetimes).T.copy()).T)
        flowed = process.flow(change, states, delays)
        now, later = self.payoff(change, flowed), self.continuations[change](process.carried_over(flowed))

        # Between two delays the continuation is taken as linear in the hazard.
        hazards = np.maximum(np.diff(_hazards_at(delays, stays), axis=0), 1e-12)
        jumping = -np.expm1(-hazards)
        gained = later[1:] * jumping + np.diff(later, axis=0) * (jumping / hazards - 1)
        values, surviving = now.copy(), 1 - jumping
        for node in reversed(range(len(hazards))):
            np.maximum(now[node], gained[node] + surviving[node] * values[node + 1], out=values[node])
        first = (now >= values - 1e-10 * np.abs(values[0])).argmax(axis=0)
        return np.array([values[0], delays[first, np.arange(first.size)]])


def _hazards_at(delays: Floats, stays: Floats) -> Floats:
    """Give the cumulative hazard at these delays: the simulator's law of the stay, read the other way."""
    if stays.shape[1] == 1:
        return np.asarray(np.interp(delays, stays[:, 0], _HAZARDS[:, 0]))
    widths = np.maximum(np.diff(stays, axis=0), 1e-300)
    parts = zip(stays, widths, np.diff(_HAZARDS, axis=0), strict=False)
    return np.asarray(sum(rise * np.clip(delays - start, 0, width) / width for start, width, rise in parts))


@dataclass(frozen=True)
class Solution:
    decider: StoppingRule
    grids: Sequence[Grid]
    delays: Sequence[Floats]  # of each grid's points
    value: float

    def from_nearest_point(self, change: int, states: States) -> Floats:
        """Give each state the delay of its nearest grid point, (N,). It is the published rule."""
        return self.delays[change][self.grids[change].states.nearest(states)]


def solve(process: Process, payoff: Payoff, grids: Sequence[Grid]) -> Solution:
    """Run the optimal-stopping recursion backward over the grids.

    At each point, the value is the best over delays u of E[next value if a change comes before u, else the
    reward at u]. See de Saporta, Dufour and Gonzalez, "Numerical method for optimal stopping of piecewise
    deterministic Markov processes" (2010).
    """
    continuations = [Continuation(grid.exits, np.empty(0)) for grid in grids[1:]]
    decider, delays = StoppingRule(process, payoff, continuations), []
    for change, grid in reversed(list(enumerate(grids))):
        values, own = decider.decide(change, tuple(grid.states.points))
        delays.append(own)
        if change:
            continuations[change - 1] = Continuation(grid.exits, values[grid.landings].mean(axis=1))
    return Solution(decider, grids, delays[::-1], float(grids[0].weights @ values))
