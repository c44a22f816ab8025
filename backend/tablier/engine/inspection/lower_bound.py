"""A lower bound on the least cost, from a finite set of beliefs for each step.

The least cost is concave in the belief, so at a mixture of points it is at least the mixture of their
costs. Replacing each outcome by such a mixture gives an ordinary Markov decision process, that of a
manager who is told a little more than the inspections show. The points and mixtures serve every year,
so a year costs one sparse product. Points are added where that manager gains most by being told.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from tablier.engine.arrays import Floats, Integers, Mask, totals
from tablier.engine.inspection.interpolation import interpolation_weights
from tablier.engine.inspection.policy import Policy
from tablier.engine.inspection.problem import Problem, Step, chunks, distinct

_GROWTH, _FEWEST_NEW = 0.5, 30  # of the points, in one round
# The share of its possible gain that a new point is first credited with. At 0 it would never be tried.
_HOPE = 0.2
_FORCED = 0.1  # the interest in first options that are not the best
_YEARS_LEFT = (12, 6, 3, 2, 1, 0)  # the cost changes shape as the end nears, so gains are measured by period


class _Grid:
    """The points of one step, and each of their outcomes as a mixture of the next step's points."""

    def __init__(self, step: Step) -> None:
        states = step.costs.shape[1]
        self.step = step
        self.points = np.empty((0, states))
        self.children = np.empty((0, states))  # (N × M, K), each adding up to 1, or all 0
        self.chances = np.empty(0)
        self.bases = np.empty((0, states), np.int64)
        self.weights = np.empty((0, states))
        self.add(np.eye(states))

    def add(self, points: Floats) -> None:
        """Add points, whose outcomes start as mixtures of the corners."""
        states = points.shape[1]
        children = self.step.children(points).reshape(-1, states)
        chances = children.sum(axis=1)
        children /= np.maximum(chances, 1e-300)[:, None]
        self.points = np.vstack([self.points, points])
        self.children, self.chances = np.vstack([self.children, children]), np.append(self.chances, chances)
        self.bases = np.vstack([self.bases, np.broadcast_to(np.arange(states), children.shape)])
        self.weights = np.vstack([self.weights, children])

    def mix(
        self, rows: Integers, points: Floats, heights: Floats, enough: float, is_late: Callable[[], bool]
    ) -> None:
        for part in chunks(rows.size, points.shape[1] ** 2):
            if not is_late():
                some = rows[part]
                found = interpolation_weights(self.children[some], self.bases[some], points, heights, enough)
                self.bases[some], self.weights[some] = found

    def mixed(self, rows: Integers, values: Floats) -> Floats:
        return np.asarray(np.einsum("qk,qk->q", values[self.bases[rows]], self.weights[rows]))

    def flows(self, taken: Floats) -> Floats:
        """Give how often each outcome comes, from how often each point takes each option."""
        return taken[:, self.step.owner].ravel() * self.chances

    def transitions(self, targets: int) -> csr_array:
        """Give the chances of going from each point and option to the next step's points."""
        count, states = self.points.shape
        starts = (np.arange(count)[:, None] * self.step.owner.size + self.step.firsts[:-1]).ravel()
        rows = states * np.append(starts, self.chances.size)
        entries = (self.weights * self.chances[:, None]).ravel()
        return csr_array((entries, self.bases.ravel(), rows), shape=(starts.size, targets))


@dataclass(frozen=True)
class _Offer:
    """The outcomes of one step that could become points of the next."""

    in_use: Integers  # all the outcomes that are reached
    heights: Floats  # of the next step's points, averaged over the years
    rows: Integers  # one outcome for each distinct belief
    gains: Floats  # to the bound, if the policy's cost is the true one
    chances: Floats


class Relaxation:
    def __init__(self, problem: Problem, starts: Floats, interest: Floats) -> None:
        """`interest` is (T, starts): how much each belief matters as the start of each year."""
        self._problem, self._interest = problem, interest
        self._grids = [_Grid(step) for step in problem.folded]
        self._starts = slice(starts.shape[1], starts.shape[1] + len(starts))
        self._grids[0].add(starts)
        self._values: list[Floats] = []
        self._sweep()

    @property
    def cells(self) -> int:
        """A measure of its memory."""
        return sum(
            4 * grid.weights.size + self._problem.years * len(grid.points) * (len(grid.step.costs) + 3)
            for grid in self._grids
        )

    def bounds(self) -> Floats:
        """Give the lower bound on what is left from the start of each year: (T, starts)."""
        return np.array([values[self._starts] for values in self._values[: -1 : len(self._grids)]])

    def visited(self, most: int) -> list[Floats]:
        """List the points that are most often reached, (at most `most`, K) for each stage."""
        found = []
        for stage, taken in enumerate(self._taken):
            points, visits = self._grids[stage % len(self._grids)].points, taken.sum(axis=1)
            reached = np.flatnonzero(visits)
            often = reached[np.argsort(-visits[reached], kind="stable")[:most]]
            found.append(points[often])
        return found

    def refine(self, policy: Policy, enough: float, is_late: Callable[[], bool]) -> bool:
        """Add the points at which the policy costs most above the bound, and tighten that.

        False if no point could be added. A gain under `enough` is not pursued in a mixture.
        """
        offers = [self._offer(place, policy, enough, is_late) for place in range(len(self._grids))]
        gains = np.sort(np.concatenate([offer.gains for offer in offers]))
        wanted = int(_GROWTH * sum(len(grid.points) for grid in self._grids)) + _FEWEST_NEW
        least = max(gains[-wanted:].min(initial=np.inf), 1e-4 * gains.max(initial=0), 1e-4 * enough)
        sizes = [grid.chances.size for grid in self._grids]
        heights = [self._accept(place, offer, offer.gains >= least) for place, offer in enumerate(offers)]
        for place, grid in enumerate(self._grids):
            new = sizes[place] + np.flatnonzero(grid.chances[sizes[place] :])
            rows = np.append(offers[place].in_use, new)
            grid.mix(rows, self._after(place).points, heights[place], enough, is_late)
        self._sweep()
        return bool((gains >= least).any())

    def _after(self, place: int) -> _Grid:
        return self._grids[(place + 1) % len(self._grids)]

    def _offer(self, place: int, policy: Policy, enough: float, is_late: Callable[[], bool]) -> _Offer:
        grid, points, count = self._grids[place], self._after(place).points, len(self._grids)
        taken = np.array(self._taken[place::count])
        by_year = taken.sum(axis=(1, 2))
        heights = by_year @ np.array(self._values[place + 1 :: count]) / max(by_year.sum(), 1e-300)
        in_use = np.flatnonzero(grid.flows(taken.sum(axis=0)))
        grid.mix(in_use, points, heights, enough, is_late)

        gains, chances = np.zeros((2, grid.chances.size))
        edges = np.unique([0, *(max(len(taken) - left, 0) for left in _YEARS_LEFT)])
        for first, last in pairwise(edges):
            stage, flows = (
                (first + last - 1) // 2 * count + place + 1,
                grid.flows(taken[first:last].sum(axis=0)),
            )
            rows = np.flatnonzero(flows)
            mixed = grid.mixed(rows, policy.costs(stage, points))
            gains[rows] += flows[rows] * (policy.costs(stage, grid.children[rows]) - mixed)
            chances += flows
        firsts, kinds = distinct(grid.children[in_use])
        return _Offer(
            in_use, heights, in_use[firsts], totals(kinds, gains[in_use]), totals(kinds, chances[in_use])
        )

    def _accept(self, place: int, offer: _Offer, is_wanted: Mask) -> Floats:
        """Add the wanted outcomes to the next step's points, and give the heights of all of those."""
        grid, rows = self._grids[place], offer.rows[is_wanted]
        for stage in range(place + 1, len(self._values), len(self._grids)):
            self._values[stage] = np.append(self._values[stage], grid.mixed(rows, self._values[stage]))
        if place == len(self._grids) - 1:  # no mixture leads to the first stage
            self._values[0] = np.append(self._values[0], np.full(rows.size, -np.inf))
        hoped = grid.mixed(rows, offer.heights) + _HOPE * offer.gains[is_wanted] / offer.chances[is_wanted]
        self._after(place).add(grid.children[rows])
        return np.append(offer.heights, hoped)

    def _sweep(self) -> None:
        """Backward for the bounds, which never fall. Then forward, for how often each option is taken."""
        problem, count = self._problem, len(self._grids)
        moves = [grid.transitions(len(self._after(place).points)) for place, grid in enumerate(self._grids)]
        direct = [grid.points @ grid.step.costs.T for grid in self._grids]
        values, choices = [self._grids[0].points @ problem.closing_costs], []
        for stage in reversed(range(problem.stages)):
            year, place = divmod(stage, count)
            costs = direct[place] + (moves[place] @ values[-1]).reshape(direct[place].shape)
            costs[:, ~problem.steps[place].allowed[year]] = np.inf
            choices.append(costs.argmin(axis=1) + np.arange(0, costs.size, costs.shape[1]))
            values.append(
                np.maximum(costs.ravel()[choices[-1]], self._values[stage] if self._values else -np.inf)
            )
        self._values = values[::-1]

        self._taken: list[Floats] = []
        visits, moves = np.zeros(len(self._grids[0].points)), [one.T for one in moves]
        for stage, chosen in enumerate(reversed(choices)):
            year, place = divmod(stage, count)
            if place == 0:
                visits[self._starts] += self._interest[year]
            taken = np.zeros(direct[place].shape)
            taken.ravel()[chosen] = visits
            if stage == 0:
                taken += _FORCED * np.outer(visits, problem.steps[0].allowed[0])
            self._taken.append(taken)
            visits = moves[place] @ taken.ravel()
