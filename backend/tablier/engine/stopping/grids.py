"""A grid of states for each change, from the simulator alone. No payoff enters, so they can be kept."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.stopping.process import Process, States, select_rows
from tablier.engine.stopping.quantizer import Codebook, quantize

_DRAWS_A_POINT, _FEWEST_DRAWS = 16, 4000
# Stays of any length up to the boundary. Without them, a state that is rare at some change would have
# no point near it, and would be advised as a common one.
_STRAYS = 0.15
_MAX_EXITS, _LANDINGS, _GENERATOR = 200, 47, 18


@dataclass(frozen=True)
class Grid:
    states: Codebook
    weights: Floats  # (K,): the chance of each cell, if nothing stops the process
    errors: Floats  # (D,): the root mean square distance to the points, on draws that did not place them
    spreads: Floats  # (D,): the standard deviations of those draws
    # The transitions into it: points just before the jump, and (E, L) equally likely landings of each.
    exits: Codebook
    landings: Integers

    @property
    def relative_error(self) -> float:
        error, spread = (
            float(np.linalg.norm(one * self.states.scales)) for one in (self.errors, self.spreads)
        )
        return error / spread if spread else 0


def build_grids(
    process: Process, changes: int, size: int, seed: int, progress: Callable[[float], None]
) -> list[Grid]:
    """Quantize the process at its start and after each change, and count the moves between grids.

    The sample is drawn again from its survivors, so it never thins.
    """
    random, count = np.random.default_rng([seed, 0]), max(_DRAWS_A_POINT * size, _FEWEST_DRAWS)
    strays = int(_STRAYS * count)
    spread = _lattice(process.draws)[:, None, :]
    states = process.start(random.random((process.draws, 2 * count)))
    exits = Codebook(np.empty((len(process.carried_emphasis), 0)), np.ones(len(process.carried_emphasis)))
    grids, alive, training = [], 1.0, np.array(states)[:, :count]
    for change in range(changes + 1):
        progress(change / (changes + 1))
        codebook, fresh = quantize(training, size, process.emphasis), np.array(states)[:, count:]
        cells, exit_points = codebook.nearest(list(fresh)), tuple(exits.points[:, :, None])
        grids.append(
            Grid(
                states=codebook,
                weights=alive * np.bincount(cells, minlength=codebook.points.shape[1]) / count,
                errors=np.sqrt(((fresh - codebook.points[:, cells]) ** 2).mean(axis=1)),
                spreads=fresh.std(axis=1),
                exits=exits,
                landings=codebook.nearest(process.jump(change, exit_points, spread)),
            )
        )
        if change < changes:
            kept, surviving = _before_the_jump(process, change, states, strays, random)
            landed = process.jump(change + 1, kept, random.random((process.draws, kept[0].size)))
            states, alive = select_rows(landed, slice(strays, None)), alive * surviving
            training = np.array(landed)[:, : strays + count]
            sample = np.array(kept)[:, : strays + min(count, _FEWEST_DRAWS)]
            exits = quantize(sample, min(size, _MAX_EXITS), process.carried_emphasis, iterations=0)
    return grids


def _lattice(draws: int) -> Floats:
    """(draws, L): uniforms that cover each draw evenly. Korobov's rule."""
    steps = [pow(_GENERATOR, draw, _LANDINGS) for draw in range(draws)]
    return np.asarray((np.outer(steps, np.arange(_LANDINGS)) % _LANDINGS + 0.5) / _LANDINGS)


def _before_the_jump(
    process: Process, change: int, states: States, strays: int, random: np.random.Generator
) -> tuple[States, float]:
    """Give the strays, then as many states as were given, and the share that got to the jump."""
    count, lifetimes = states[0].size, process.exit_time(change, states)
    stays = process.sojourn_time(change, states, random.exponential(size=count))
    survivors = np.flatnonzero(stays < lifetimes)
    rows = np.resize(survivors, count) if survivors.size else np.arange(count)
    shares = random.random(count)
    stays = np.where(stays < lifetimes, stays, shares * lifetimes)
    flowed = process.flow(
        change,
        select_rows(states, np.append(np.arange(strays), rows)),
        np.append((shares * lifetimes)[:strays], stays[rows]),
    )
    return process.carried_over(flowed), survivors.size / count


def serialise(grids: Sequence[Grid]) -> bytes:
    """Write grids as bytes, to be kept."""
    content = io.BytesIO()
    for grid in grids:
        books = (grid.states.points, grid.states.scales, grid.exits.points, grid.exits.scales)
        for array in (*books, grid.weights, grid.errors, grid.spreads, grid.landings):
            np.save(content, array, allow_pickle=False)
    return content.getvalue()


def deserialise(content: bytes) -> list[Grid]:
    """Read back what `serialise` wrote."""
    source, grids = io.BytesIO(content), []
    while source.tell() < len(content):
        points, scales, exits, exit_scales, weights, errors, spreads, landings = (
            np.load(source) for _ in range(8)
        )
        grids.append(
            Grid(Codebook(points, scales), weights, errors, spreads, Codebook(exits, exit_scales), landings)
        )
    return grids
