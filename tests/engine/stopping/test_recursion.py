"""The quantizer and the recursion, on laws and processes that are not corrosion."""

import math

import numpy as np
import pytest

from tablier.engine.stopping import grids
from tablier.engine.stopping.process import MODE
from tablier.engine.stopping.quantizer import quantize
from tablier.engine.stopping.recursion import solve
from tablier.engine.stopping.simulation import Trajectories, apply_stopping_rule, simulate
from tablier.studies.context import StudyContext
from tablier.studies.corrosion.formulation import resolve_corrosion, reward_of
from tablier.studies.corrosion.schema import CorrosionStudy


def quiet(_fraction):
    pass


class Shocks:
    """A stake grows at speed 1. Shocks come at a rate of 2 × the stake, and half of them ruin it for good.

    It survives to x with chance exp(−x²/2), so the best is to stop at 1, for exp(−1/2).
    """

    draws, emphasis, carried_emphasis = 1, (MODE, 1), (MODE, 1)

    def start(self, uniforms):
        return np.ones(uniforms[0].shape), np.zeros(uniforms[0].shape)

    def flow(self, change, states, delays):
        return states[0], states[1] + delays

    def exit_time(self, change, states):
        return np.maximum(4 - states[1], 0)

    def sojourn_time(self, change, states, hazards):
        return np.sqrt(states[1] ** 2 + hazards) - states[1]

    def carried_over(self, states):
        return states

    def jump(self, change, kept, uniforms):
        return kept[0].round() * (uniforms[0] < 0.5), kept[1]

    def __call__(self, change, states):
        return states[0] * states[1]

    def milestones(self, change, states):
        return np.maximum(np.linspace(0.1, 2, 39)[:, None] - states[1], 0)


def test_a_process_with_random_modes_and_a_varying_rate_gets_its_known_answer():
    process = Shocks()
    solution = solve(
        process, process, grids.deserialise(grids.serialise(grids.build_grids(process, 8, 200, 0, quiet)))
    )
    assert solution.value == pytest.approx(math.exp(-0.5), rel=0.02)
    stakes = np.array([0.1, 0.5, 0.8, 1.4])
    delays = solution.decider.from_measured_state(1, (np.ones(4), stakes))
    assert stakes + delays == pytest.approx([1, 1, 1, 1.4], abs=0.08)
    for rule in (solution.decider.from_measured_state, solution.from_nearest_point):
        earned = apply_stopping_rule(process, process, rule, simulate(process, 8, 8000, 0), quiet).payoffs
        assert earned.mean() == pytest.approx(math.exp(-0.5), abs=4 * earned.std() / 8000**0.5)


@pytest.mark.parametrize("size", [50, 400])
def test_a_normal_law_is_quantized_near_zadors_bound_whatever_its_units(size):
    training, fresh = np.random.default_rng(size).normal(size=(2, 2, 100 * size))
    units = np.array([[1e-6], [1e5]])
    book = quantize(training * units, size, (1, 1))
    points = (book.points / units)[:, book.nearest(list(fresh * units))]
    least = 8 * math.pi * 5 / (18 * math.sqrt(3)) / size  # by hexagons, as the size grows
    assert book.points.shape == (2, size)
    assert 0.9 * least < ((fresh - points) ** 2).sum(axis=0).mean() < 1.15 * least
    assert points.mean(axis=1) == pytest.approx([0, 0], abs=0.05)


@pytest.mark.parametrize("name", ["from_measured_state", "from_nearest_point"])
def test_a_rule_uses_nothing_from_the_future_of_a_path(name):
    """Each life is given another future from some age on. Nothing up to that age may change."""
    reward = reward_of(
        resolve_corrosion(CorrosionStudy(kind="corrosion", preset="girder-end"), StudyContext())[0]
    )
    part, random = reward.part, np.random.default_rng(0)
    solution = solve(part, reward, grids.build_grids(part, 12, 50, 0, quiet))
    rule = getattr(solution.decider if name == "from_measured_state" else solution, name)
    lives, age = simulate(part, 12, 2000, 0), 50 * 8760
    other = Trajectories(list(lives.states), lives.times.copy())
    for change in range(12):
        is_future = lives.times[change + 1] > age
        later = np.maximum(other.times[change], age) + part.sojourn_time(
            change, (), random.exponential(size=2000)
        )
        other.times[change + 1, is_future] = later[is_future]
        kept = part.carried_over(part.flow(change, other.states[change], later - other.times[change]))
        landed = part.jump(change + 1, kept, random.random((2, 2000)))
        other.states[change + 1] = tuple(np.where(is_future, landed, lives.states[change + 1]))
    first, second = (apply_stopping_rule(part, reward, rule, one, quiet).times for one in (lives, other))
    assert np.minimum(first, age).tolist() == np.minimum(second, age).tolist()
    assert 0.1 < (first < age).mean() < 0.9
    assert (first != second)[first > age].mean() > 0.7
