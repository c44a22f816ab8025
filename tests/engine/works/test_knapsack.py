"""The multiple-choice knapsack, against every choice."""

from itertools import product

import numpy as np
import pytest

from tablier.engine.works.knapsack import solve_knapsack


@pytest.mark.parametrize("seed", range(8))
def test_it_gains_as_much_as_the_best_choice_and_prints_nothing(seed, capfd):
    random = np.random.default_rng(seed)
    bridge, gains = np.repeat(np.arange(5), 3), random.random(15)
    usage, room = random.uniform(-1e5, 1e6, (15, 2)).round(2), np.array([1.5e6, 1.2e6])
    choices = (
        [3 * owner + offer for owner, offer in enumerate(offers) if offer < 3]
        for offers in product(range(4), repeat=5)
    )
    best = max(gains[choice].sum() for choice in choices if (usage[choice].sum(axis=0) <= room).all())
    chosen = solve_knapsack(bridge, gains, usage, room)
    assert len(set(bridge[chosen])) == chosen.size
    assert gains[chosen].sum() == pytest.approx(best, rel=3e-3)
    assert capfd.readouterr().out == ""


def test_works_that_fill_the_budget_to_the_cent_fit():
    usage = np.array([[700_000.01], [699_999.99], [700_001.0]])
    assert solve_knapsack(np.arange(3), np.array([1, 1, 1.5]), usage, np.array([1.4e6])).tolist() == [0, 1]
