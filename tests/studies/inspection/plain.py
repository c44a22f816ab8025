"""Random inspection studies, and their meaning in plain loops that share no code with the product."""

import numpy as np


def random_study(seed, most_stages=5):
    random = np.random.default_rng(seed)
    states = [f"s{index}" for index in range(random.integers(2, 5))]
    sequence = [str(kind) for kind in random.choice(["inspect", "treat"], random.integers(1, 4))]
    years = max(most_stages // len(sequence), 1)

    def chances(size):
        weights = random.random(size) * (random.random(size) < 0.75)
        weights[random.integers(size)] += 0.5
        return (weights / weights.sum()).tolist()

    def option(name, kind, price):
        steps = [place + 1 for place, own in enumerate(sequence) if own == kind]
        entry = {"name": name, "cost": (price * random.random(len(states))).tolist()}
        if random.random() < 0.5:
            entry |= {"cost": price * random.random(), "cost_per_m2": price * random.random() / 100}
        if steps and random.random() < 0.3:
            entry["steps"] = [int(random.choice(steps))]
        if random.random() < 0.3:
            entry["years"] = [int(year) + 1 for year in random.choice(years, (years + 1) // 2)]
        return entry

    inspections = [
        option(f"look{size}", "inspect", 4) | {"likelihood": [chances(size) for _state in states]}
        for size in (2, 3)
    ]
    treatments = [
        option(f"work{reach}", "treat", 25 * reach)
        | {
            "effect": {
                state: dict(zip(states, chances(max(index + 1 - reach, 1)), strict=False))
                for index, state in enumerate(states)
                if index
            }
        }
        for reach in (1, 2)
    ]
    return {
        "kind": "inspection",
        "states": states,
        "sequence": sequence,
        "years": years,
        "discount_rate": 0.2 * random.random(),
        "deck_area_m2": 30.0,
        "belief": chances(len(states)),
        "deterioration": [[0.0] * index + chances(len(states) - index) for index in range(len(states))],
        "state_costs": np.sort(60 * random.random(len(states))).tolist(),
        "closing_costs": np.sort(60 * random.random(len(states))).tolist(),
        "inspections": inspections,
        "treatments": treatments,
    }


def options(study, stage):
    """Each has a name, a cost by state, a matrix of effects, and the chance of each result by state."""
    (year, place), states = divmod(stage, len(study["sequence"])), study["states"]
    same, blind = np.eye(len(states)), np.ones((len(states), 1))
    found = {"none": (np.zeros(len(states)), same, blind)}
    for one in study["inspections" if study["sequence"][place] == "inspect" else "treatments"]:
        effect = same.copy()
        for state, outcome in one.get("effect", {}).items():
            outcome = {outcome: 1} if isinstance(outcome, str) else outcome
            effect[states.index(state)] = [outcome.get(target, 0) for target in states]
        cost = np.zeros(len(states)) + one["cost"] + one.get("cost_per_m2", 0) * study.get("deck_area_m2", 0)
        is_open = year + 1 in one.get("years", [year + 1]) and place + 1 in one.get("steps", [place + 1])
        found[one["name"]] = (cost, effect, np.array(one.get("likelihood", blind))) if is_open else None
    return found


def option_costs(study, belief, stage=0):
    """By walking the whole tree."""
    steps = len(study["sequence"])

    def onward(known):
        if (stage + 1) % steps:
            return min(option_costs(study, known, stage + 1).values())
        aged = known @ study["deterioration"]
        if stage + 1 == steps * study["years"]:
            later = aged @ study.get("closing_costs", 0 * aged)
        else:
            later = min(option_costs(study, aged, stage + 1).values())
        return known @ study["state_costs"] + later / (1 + study["discount_rate"])

    costs = {}
    for name, option in options(study, stage).items():
        if option:
            joints = (belief @ option[1]) * option[2].T
            costs[name] = belief @ option[0] + sum(
                one.sum() * onward(one / one.sum()) for one in joints if one.any()
            )
    return costs


def simulated(study, policy, first_plan, lives, seed=0):
    """Follows the published policy on drawn true states: each life's total, and its yearly direct costs."""
    random, steps = np.random.default_rng(seed), len(study["sequence"])

    def drawn(rows):
        return (random.random((len(rows), 1)) > rows.cumsum(axis=1)[:, :-1]).sum(axis=1)

    state, plan = drawn(np.tile(study["belief"], (lives, 1))), np.full(lives, first_plan)
    direct, total = np.zeros((study["years"], lives)), np.zeros(lives)
    for stage, plans in enumerate(policy):
        year, offered, following = stage // steps, list(options(study, stage).values()), plan.copy()
        for index in np.unique(plan):
            (cost, effect, likelihood), here = offered[plans[index][0]], plan == index
            direct[year, here] += cost[state[here]]
            state[here] = drawn(effect[state[here]])
            following[here] = np.array(plans[index][1:])[drawn(likelihood[state[here]])]
        plan = following
        if (stage + 1) % steps == 0:
            total += (direct[year] + np.array(study["state_costs"])[state]) / (
                1 + study["discount_rate"]
            ) ** year
            state = drawn(np.array(study["deterioration"])[state])
    closing = np.array(study.get("closing_costs", [0] * len(study["states"])))[state]
    return total + closing / (1 + study["discount_rate"]) ** study["years"], direct
