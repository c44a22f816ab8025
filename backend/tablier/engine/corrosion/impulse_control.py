"""Finds the rule of least discounted cost, by Howard's policy iteration on quantized losses and rates.

Let B(e, r, l) be the cost to come when metal is bare in environment e, at the rate r and the loss l. With κ
the discount plus the rate λ of leaving e, and l(t) the loss after t hours,

    B = min over u of ∫₀ᵘ exp(−κt) [f(l(t)) + λ B̄(e + 1, l(t))] dt + exp(−κu) min over a of [cₐ + C(e, r, kₐ
    l(u))]

where f is the running cost, B̄ the mean of B over the rates, and C the cost to come under a new coating. See
de Saporta and Dufour, "Numerical method for impulse control of piecewise deterministic Markov processes",
Automatica 48 (2012). The stay and the coating's life are integrated, not quantized. The grid of losses is not
fitted to a sample, as their law depends on the rule, and so on the costs.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import expm
from scipy.sparse.linalg import spsolve

from tablier.engine.arrays import Floats, Integers
from tablier.engine.corrosion.repairs import FAILURE, RepairProblem, RepairRule

_RATES, _COATING_NODES, _MAX_ROUNDS = 12, 48, 60
_FINER_NEAR_ZERO = 1.5  # as a power: most repairs fall far below the limit


@dataclass(frozen=True)
class Values:
    bare: Floats  # (E, R, L): B
    coated: Floats  # (E, R, L): C

    @property
    def of_a_new_part(self) -> float:
        return float(self.coated[0, :, 0].mean())


class RepairGrid:
    """The discounted weights of every move between levels. Arrays of moves are (E, R, from, to)."""

    def __init__(self, problem: RepairProblem, levels: int) -> None:
        part = problem.part
        self.problem, self._leaving = problem, 1 / part.mean_stays
        spread = part.limit * np.linspace(0, 1, levels) ** _FINER_NEAR_ZERO
        self.levels = np.unique(np.append(spread, problem.losses.clip(0, part.limit)))
        count = _RATES if np.ptp(part.rates, axis=1).any() else 1
        environments = np.arange(part.mean_stays.size)[:, None]
        # The midpoints of equal cells are the optimal quantizer of a uniform law.
        rates = part.rate_at(environments, (np.arange(count) + 0.5) / count)
        self._shape = (*rates.shape, self.levels.size)
        self._reach, self._lower, self._upper = self._weights(
            environments[..., None, None], rates[..., None, None]
        )
        self._coated_hours, self._unchanged, self._changed = self._through_a_coating()
        self._running = problem.running_cost(self.levels)
        # (A, L, L): where each action lands, shared between the two nearest levels.
        landed = np.multiply.outer(problem.kept, self.levels)
        self._landing = np.stack(
            [np.interp(landed, self.levels, one) for one in np.eye(self.levels.size)], -1
        )

    def _weights(self, place: Integers, rate: Floats) -> tuple[Floats, Floats, Floats]:
        """Give exp(−κt) at each level, and its integral across each cell, split between the cell's ends."""
        part = self.problem.part
        hours = part.delay_to(place, (self.levels[:, None], np.zeros(1), rate), self.levels)
        decay, ramp = self.problem.discount + self._leaving[place], np.maximum(part.transitions[place], 1e-9)
        reach, across = np.exp(-decay * hours), np.diff(hours)

        def integral(speed: Floats) -> Floats:
            return np.asarray(-np.expm1(-speed * across) / speed)

        whole = integral(decay)
        gained = (whole - across * np.exp(-decay * across)) / decay
        gained -= ramp * np.exp(-hours[..., :-1] / ramp) * (whole - integral(decay + 1 / ramp))
        upper = (rate * gained / np.diff(self.levels)).clip(0, whole)
        return reach, reach[..., :-1] * (whole - upper), reach[..., :-1] * upper

    def _through_a_coating(self) -> tuple[float, Floats, Floats]:
        """Give its discounted hours, and its discounted chances of ending in this stay or a later one."""
        nodes, weights = np.polynomial.legendre.leggauss(_COATING_NODES)
        lives, discount = self.problem.part.coating_life((nodes + 1) / 2), self.problem.discount
        weights = weights / 2 * np.exp(-discount * lives)
        generator = np.roll(np.diag(self._leaving), 1, axis=1) - np.diag(self._leaving)
        unchanged = weights @ np.exp(-np.outer(lives, self._leaving))
        ending = np.tensordot(weights, expm(np.minimum(lives, 50 / discount)[:, None, None] * generator), 1)
        return (1 - weights.sum()) / discount, unchanged, (ending - np.diag(unchanged)).clip(0)

    def at_failure_only(self) -> RepairRule:
        """Give the rule that never repairs, and waits for the limit."""
        return RepairRule(
            self.levels, np.full(self._shape, self.levels.size - 1), np.full(self._shape, FAILURE)
        )

    def evaluate(self, rule: RepairRule) -> Values:
        """Solve the linear equations of a rule, for B, B̄ and C together."""
        (count, rates, levels), size = self._shape, rule.targets.size
        environment, rate, _level = np.indices(self._shape)
        is_crossed = np.arange(levels - 1) < rule.targets[..., None]
        passing = np.zeros((*self._shape, levels))
        passing[..., :-1] += self._lower * is_crossed
        passing[..., 1:] += self._upper * is_crossed
        reach = np.take_along_axis(self._reach, rule.targets[..., None], -1)[..., 0]
        action = rule.actions[environment, rate, rule.targets]

        def blocks(weights: Floats, block: Floats, width: int) -> sparse.csr_array:
            rows, columns = np.nonzero(flat := weights.reshape(size, levels))
            return sparse.csr_array(
                (flat[rows, columns], (rows, block.ravel()[rows] * levels + columns)), (size, width)
            )

        changing = blocks(
            passing * self._leaving[:, None, None, None], (environment + 1) % count, count * levels
        )
        stopping = blocks(
            reach[..., None] * self._landing[action, rule.targets], environment * rates + rate, size
        )
        same_level = sparse.eye_array(levels)
        mean = sparse.kron(np.kron(np.eye(count), np.full(rates, 1 / rates)), same_level, "csr")
        unchanged = sparse.diags_array(self._unchanged[environment].ravel())
        changed = sparse.kron(self._changed.repeat(rates, axis=0), same_level, "csr")
        coating = np.tile(self._coated_hours * self._running, count * rates)
        paid = (passing @ self._running + reach * self.problem.costs[action]).ravel() + stopping @ coating
        moves = sparse.block_array(
            [[stopping @ unchanged, changing + stopping @ changed], [mean, None]], format="csc"
        )
        system = sparse.eye_array(moves.shape[0], format="csc") - moves
        # In this order, B is eliminated within each rate, and only B̄ fills in.
        bare = spsolve(system, np.append(paid, np.zeros(count * levels)), permc_spec="NATURAL")[:size]
        coated = coating + unchanged @ bare + changed @ (mean @ bare)
        return Values(bare.reshape(self._shape), coated.reshape(self._shape))

    def improve(self, values: Values) -> tuple[RepairRule, Floats]:
        """Give the rule that is best against these values, and the B that one step of it gives."""
        after = self.problem.costs[:, None] + np.einsum(
            "akl,erl->erak", self._landing, values.coated, optimize=True
        )
        after[..., FAILURE, :-1] = np.inf
        following = np.roll(values.bare.mean(axis=1), -1, axis=0)
        hourly = (self._running + self._leaving[:, None] * following)[:, None, None]
        totals = self._reach * after.min(axis=2)[:, :, None]
        totals[..., 1:] += (self._lower * hourly[..., :-1] + self._upper * hourly[..., 1:]).cumsum(axis=-1)
        totals[..., np.tri(self.levels.size, k=-1, dtype=bool)] = np.inf
        least = totals.min(axis=-1)
        # Far levels are all but never reached in one stay, so they tie. Of those, follow the next level's
        # choice.
        targets, stops = totals.argmin(axis=-1), totals.argmin(axis=-1) == np.arange(self.levels.size)
        for level in reversed(range(self.levels.size - 1)):
            theirs = np.take_along_axis(totals[..., level, :], targets[..., level + 1, None], -1)[..., 0]
            ties = (theirs <= least[..., level] * (1 + 1e-12)) & ~stops[..., level]
            targets[ties, level] = targets[ties, level + 1]
        return RepairRule(self.levels, targets, after.argmin(axis=2)), least


def policy_iteration(grid: RepairGrid) -> tuple[RepairRule, Values]:
    """Find the best rule and its values, by policy iteration from the rule that waits for failure.

    Each round solves the rule's linear equations, and takes the best target and action against them.
    """
    rule = grid.at_failure_only()
    for _round in range(_MAX_ROUNDS):
        values = grid.evaluate(rule)
        rule, better = grid.improve(values)
        if (values.bare - better).max() <= 1e-9 * values.bare.max():
            break
    return rule, values


def best_fixed_loss(grid: RepairGrid, action: int) -> tuple[float, float]:
    """Give the loss from which always to take this action, and its cost. The search narrows in on one dip."""
    rule, last = grid.at_failure_only(), grid.levels.size - 1
    if grid.problem.kept[action] == 1 and not grid.problem.part.coating_scale:
        return grid.levels[last], np.inf  # it changes nothing, and would be repeated without end
    costs: dict[int, float] = {}
    low, high = 0, last
    while True:
        tried = np.unique(np.linspace(low, high, 5).round().astype(int)).tolist()
        for level in {max(one, not grid.problem.part.coating_scale) for one in tried} - costs.keys():
            costs[level] = grid.evaluate(rule.at_fixed_loss(level, action)).of_a_new_part
        best = min(costs, key=costs.__getitem__)
        if high - low <= 4:
            return float(grid.levels[best]), costs[best]
        step = -((low - high) // 4)
        low, high = max(best - step, low), min(best + step, high)
