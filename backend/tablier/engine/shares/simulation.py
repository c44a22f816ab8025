"""A plan applied to a finite stock, where each bridge ages by chance."""

from collections.abc import Sequence

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.shares.plan import Plan
from tablier.engine.shares.problem import FleetProblem


def simulate(
    problem: FleetProblem,
    plan: Plan,
    sizes: Integers,
    draws: int,
    seed: int,
    resampled: Sequence[Floats | None],
) -> Floats:
    """Draw end-of-year shares, (draws, T, K), of stocks whose groups hold `sizes` bridges.

    Each year treats the same fraction of each state as the plan does, so the mean is the plan. `resampled`
    has, for each group, (R, K, K) matrices that the stocks age by in turn, or None.
    """
    random = np.random.default_rng(seed)
    in_state = plan.group_options @ problem.option_membership
    available = in_state[:, :, problem.option_state]
    idle = np.broadcast_to(np.arange(problem.option_state.size) < problem.states, available.shape)
    fractions = np.divide(plan.group_options, available, out=idle.astype(float), where=available > 0)
    options_of = [np.flatnonzero(problem.option_state == state) for state in range(problem.states)]

    shares = np.zeros((draws, problem.years, problem.states))
    for group, size in enumerate(sizes):
        matrices = resampled[group]
        if matrices is not None:
            matrices = matrices[np.arange(draws) % len(matrices)]
        counts = _split(np.full(draws, size), problem.initial_shares[group], random)
        for year in range(problem.years):
            following = np.zeros_like(counts)
            for state, options in enumerate(options_of):
                used = options[fractions[year, group, options] > 0]
                taking = _split(counts[:, state], fractions[year, group, used], random)
                for option, bridges in zip(used, taking.T, strict=True):
                    outcome = problem.option_outcome[group, option]
                    if matrices is not None and option == state:
                        outcome = matrices[:, state]
                    reached = np.flatnonzero(np.atleast_2d(outcome).any(axis=0))
                    following[:, reached] += random.multinomial(bridges, outcome[..., reached])
            counts = following
            shares[:, year] += problem.group_weights[group] * counts / size
    return shares


def _split(totals: Integers, fractions: Floats, random: np.random.Generator) -> Integers:
    """(draws, parts): whole bridges in these proportions, each part rounded at random without bias."""
    if fractions.size == 1:
        return totals[:, None]
    edges = np.floor(totals[:, None] * np.cumsum(fractions) + random.random((totals.size, 1)))
    edges = np.minimum(edges.astype(np.int64), totals[:, None])
    edges[:, -1] = totals
    return np.diff(edges, axis=1, prepend=0)
