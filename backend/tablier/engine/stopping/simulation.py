"""Fresh paths of a process, and a rule followed along them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.stopping.process import Payoff, Process, States, select_rows
from tablier.engine.stopping.recursion import Rule


@dataclass(frozen=True)
class Trajectories:
    """With no stop, and on past the boundary."""

    states: list[States]  # just after each change
    times: Floats  # (changes + 1, N)


@dataclass(frozen=True)
class Stops:
    payoffs: Floats  # (N,): nothing where the boundary came before the planned stop
    times: Floats
    changes: Integers
    states: Floats  # (D, N)
    at_boundary: Mask


def simulate(process: Process, changes: int, count: int, seed: int) -> Trajectories:
    """Draw `count` lives of the process, each through so many changes."""
    random = np.random.default_rng([seed, 1])  # not the stream of the grids
    states, times = [process.start(random.random((process.draws, count)))], np.zeros((changes + 1, count))
    for change in range(changes):
        stays = process.sojourn_time(change, states[-1], random.exponential(size=count))
        kept = process.carried_over(process.flow(change, states[-1], stays))
        states.append(process.jump(change + 1, kept, random.random((process.draws, count))))
        times[change + 1] = times[change] + stays
    return Trajectories(states, times)


def apply_stopping_rule(
    process: Process, payoff: Payoff, rule: Rule, lives: Trajectories, progress: Callable[[float], None]
) -> Stops:
    """Run a rule on simulated lives, and record where each stops and what it earns."""
    count, last = lives.times.shape[1], len(lives.states) - 1
    stops = Stops(
        np.zeros(count),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.zeros((len(lives.states[0]), count)),
        np.zeros(count, bool),
    )
    running = np.arange(count)
    for change, every in enumerate(lives.states):
        if not running.size:
            break
        progress(max(change / (last + 1), 1 - running.size / count))
        states, now = select_rows(every, running), lives.times[change, running]
        lifetimes = process.exit_time(change, states)
        planned = rule(change, states) if change < last else np.zeros(running.size)
        delays = np.minimum(planned, lifetimes)
        is_in_time = planned <= lifetimes * (1 + 1e-9)
        ends = now + delays <= lives.times[min(change + 1, last), running]
        rows, reached = running[ends], process.flow(change, select_rows(states, ends), delays[ends])
        stops.payoffs[rows], stops.states[:, rows] = payoff(change, reached) * is_in_time[ends], reached
        stops.times[rows], stops.changes[rows] = (now + delays)[ends], change
        stops.at_boundary[rows] = delays[ends] >= lifetimes[ends] * (1 - 1e-9)
        running = running[~ends]
    return stops
