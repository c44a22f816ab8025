"""Seeded fleet studies that use every field, and lean toward the degenerate."""

import random

from tests.studies.plans.shares.plain_study import dot


def random_study(seed, years=(1, 2, 3, 5, 8, 12), **fields):
    draw = random.Random(seed)
    states = list("ABCDEF")[: draw.randint(2, 6)]
    horizon = draw.choice(years)
    study = {
        "kind": "fleet",
        "states": states,
        "poor_states": states[-draw.randint(1, len(states) - 1) :],
        "years": horizon,
        "start_year": 2030,
        "discount_rate": draw.choice([0, 0.02, 0.06, 0.06, 0.3]),
        "inflation": draw.choice([0, 0, 0.03, -0.02]),
        "weight_by": draw.choice(["count", "deck-area"]),
        "deterioration": _matrix(draw, len(states)),
        "penalties": sorted(draw.choice([0, 1, draw.uniform(0, 30)]) for _ in states),
        "objective": draw.choice(["least-cost", "least-budget", "best-condition"]),
        "planning": draw.choice(["whole-horizon", "whole-horizon", "year-by-year"]),
    } | fields
    stocks = [_stock(draw, len(states)) for _ in range(draw.choice([1, 1, 2, 4]))]
    if len(stocks) == 1:
        study |= stocks[0]
    else:
        study["groups"] = [
            stock
            | {"name": f"group {index}", "cost_factor": draw.choice([1, 1, 0.7, 2.5])}
            | ({"deterioration": _matrix(draw, len(states))} if draw.random() < 0.7 else {})
            for index, stock in enumerate(stocks)
        ]
    price = draw.choice([1, 1e3, 1e5, 1e5, 1e7])
    study["treatments"] = [_treatment(draw, states, price, n) for n in range(draw.choice([0, 1, 2, 3, 4, 6]))]
    if draw.random() < 0.2:
        rows = [draw.choice([row, _shares(draw, len(states))]) for row in study["deterioration"]]
        study["strategies"] = [{"name": "strategy", "matrix": rows, "cost": price}]
    study["limits"] = [_limit(draw, states, horizon, stocks) for _ in range(draw.choice([0, 1, 1, 1, 2, 3]))]
    if draw.random() < 0.25:
        study["closing_condition"] = draw.choice(["no-worse", [_limit(draw, states, horizon, stocks)]])
    if budget := _budget(draw, study, price * sum(stock["bridges"] for stock in stocks)):
        study["budget"] = budget
    return study | fields


def _shares(draw, size):
    weights = [draw.choice([0, draw.random(), draw.random()]) for _ in range(size)]
    weights[draw.randrange(size)] += 0.2
    return [weight / sum(weights) for weight in weights]


def _matrix(draw, size):
    rows = []
    for state in range(size - 1):
        leaving = draw.choice([0, 1, 0.02] + [draw.uniform(0.02, 0.3)] * 9)
        rows.append([0] * state + [1 - leaving] + [leaving * s for s in _shares(draw, size - state - 1)])
    return [*rows, [0] * (size - 1) + [1]]


def _stock(draw, size):
    bridges = draw.choice([1, 40, 900, 9000, 600_000])
    area = bridges * draw.uniform(50, 900)
    return {"bridges": bridges, "deck_area_m2": area, "initial_shares": _shares(draw, size)}


def _treatment(draw, states, price, number):
    effect = {}
    for source in draw.sample(range(1, len(states)), draw.randint(1, len(states) - 1)):
        chances = dict(zip(states, _shares(draw, draw.choice([source + 1, len(states)])), strict=False))
        effect[states[source]] = chances if draw.random() < 0.3 else states[draw.randrange(source)]
    cost = price * draw.choice([0, 1, 1, draw.uniform(0.1, 5), draw.uniform(0.1, 5), 100])
    by_state = [cost * draw.uniform(0.5, 2) for _ in states]
    prices = [{"cost": cost}, {"cost": by_state}, {"cost_per_m2": cost / 300}]
    prices.append({"cost": cost / 2, "cost_per_m2": [one / 600 for one in by_state]})
    return {"name": f"treatment {number}", "effect": effect} | draw.choice(prices)


def _limit(draw, states, years, stocks):
    """Near today's share, where about half of the studies are feasible."""
    cut = draw.randint(1, len(states) - 1)
    side, chosen = draw.choice([("max", states[cut:])] * 3 + [("max", [states[cut]]), ("min", states[:cut])])
    today = max(dot(stock["initial_shares"], [state in chosen for state in states]) for stock in stocks)

    def near():
        return min(max(round(today + (1 if side == "max" else -1) * draw.uniform(-0.1, 0.25), 3), 0), 1)

    ramp = {"from": near(), "to": near() / 2, "years": draw.randint(1, 30)}
    forms = [near(), near(), near(), ramp, [near() for _ in range(years)], draw.choice([0, 1])]
    return {"states": chosen, side: draw.choice(forms)}


def _budget(draw, study, whole_stock):
    def amount():
        part = draw.choice([0, 0.002, 0.01, 0.03, 0.1, 0.3, 2]) * draw.uniform(0.5, 1)
        return round(min(whole_stock, 1e12) * part, 2)

    forms = [None, {"per_year": amount()}, {"per_year": [amount() for _ in range(study["years"])]}]
    if study["planning"] == "whole-horizon":
        forms.append({"total": amount() * min(study["years"], 30)})
    budget = draw.choice(forms)
    if budget and study["objective"] != "least-budget" and draw.random() < 0.35:
        budget["rule"] = "at-least"
    return budget
