"""Random corrosion studies, and their optimum by dynamic programming on a fine grid of losses."""

import numpy as np


def random_study(seed):
    """Bare metal, with a reward of any shape: several peaks, plateaus, or its best at the limit."""
    random = np.random.default_rng(seed)
    environments = [
        {
            "name": f"E{index}",
            "mean_hours": (stay := 10 ** random.uniform(3, 5)),
            "transition_hours": stay * random.choice([0, 0.3, 2]),
            "rate_mm_per_hour": (np.sort(random.uniform(0.02, 0.6, 2)) / stay).tolist(),
            "reward_factor": random.choice([0.3, 0.8, 1]),
        }
        for index in range(random.integers(1, 5))
    ]
    losses = np.sort(random.choice(np.arange(1, 25), 4, replace=False)) / 20
    return {
        "kind": "corrosion",
        "environments": environments,
        "failure_mm": 1,
        "reward": [[0, 0], *np.column_stack([losses, random.integers(1, 6, 4)]).tolist()],
        "jumps": int(random.integers(2, 9)),
        "grid_points": 300,
        "seed": seed,
    }


def optimum(study, levels=200, rates=12):
    """The stay ends between two levels, or the part is renewed as it reaches one."""
    losses = np.linspace(0, study["failure_mm"], levels + 1)
    reward, environments = np.interp(losses, *zip(*study["reward"], strict=True)), study["environments"]
    value = reward * environments[study["jumps"] % len(environments)]["reward_factor"]
    for change in reversed(range(study["jumps"])):
        one = environments[change % len(environments)]
        (low, high), slow = one["rate_mm_per_hour"], max(one["transition_hours"], 1e-9)
        hours = one["mean_hours"] * np.append(0, np.logspace(-4, 4, 4000))
        exposure, found = hours - slow + slow * np.exp(-hours / slow), []
        for rate in low + (high - low) * (np.arange(rates) + 0.5) / rates:
            lasts = np.exp(-np.interp(losses, rate * exposure, hours) / one["mean_hours"])
            best, passed = reward * one["reward_factor"], np.zeros(levels + 1)
            for rise in range(1, levels + 1):
                passed[:-rise] += (lasts[rise - 1] - lasts[rise]) * (value[rise - 1 : -1] + value[rise:]) / 2
                stop = passed[:-rise] + lasts[rise] * reward[rise:] * one["reward_factor"]
                best[:-rise] = np.maximum(best[:-rise], stop)
            found.append(best)
        value = np.mean(found, axis=0)
    return value[0]
