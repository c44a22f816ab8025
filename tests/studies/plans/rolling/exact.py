"""The best programme for a few bridges, by dynamic programming over all their states at once."""

from functools import cache
from itertools import product

import numpy as np


def best_penalty(study, areas, ratings):
    """Firm works are named and paid whatever happens.

    Later ones know the ratings, and keep each year's budget.
    """
    states, ageing = study["states"], np.array(study["deterioration"])
    penalties, spacing = np.array(study["penalties"]), study["min_years_between_works"]
    moves, prices = [ageing], [np.zeros(len(areas))]
    for treatment in study["treatments"]:
        move = ageing.copy()
        for source, target in treatment["effect"].items():
            move[states.index(source)] = np.eye(len(states))[states.index(target)]
        moves.append(move)
        prices.append(np.maximum(np.multiply(areas, treatment["cost_per_m2"]), treatment.get("min_cost", 0)))

    def affordable(waits):
        for options in product(*(range(len(moves) if wait == 0 else 1) for wait in waits)):
            if (
                sum(prices[option][bridge] for bridge, option in enumerate(options))
                <= study["budget"]["per_year"]
            ):
                yield options

    yearly = sum(np.ix_(*(area * penalties for area in areas)))

    def step(year, options, onward):
        values = (1 + study["discount_rate"]) ** -(year + 1) * yearly + onward
        for bridge, option in enumerate(options):
            values = np.moveaxis(np.tensordot(moves[option], values, (1, bridge)), 0, bridge)
        return values

    def waits_after(waits, options):
        return tuple(
            spacing - 1 if option else max(wait - 1, 0) for wait, option in zip(waits, options, strict=True)
        )

    @cache
    def later(year, waits):
        if year == study["benefit_years"]:
            return 0 * yearly
        choices = affordable(waits) if year < study["years"] else [(0,) * len(areas)]
        return np.min([step(year, one, later(year + 1, waits_after(waits, one))) for one in choices], axis=0)

    def firm(year, waits):
        if year == study["firm_years"]:
            yield later(year, waits)
            return
        for options in affordable(waits):
            yield from (step(year, options, onward) for onward in firm(year + 1, waits_after(waits, options)))

    return min(values[tuple(ratings)] for values in firm(0, (0,) * len(areas)))
