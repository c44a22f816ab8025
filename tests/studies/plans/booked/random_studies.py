"""Seeded programmes that mix every feature."""

from datetime import date

import numpy as np

from tests.support.panels import STATES, names, stock


def random_stock(random, bridges):
    dates = [date(int(year), 6, 1) if year < 2030 else None for year in random.integers(2026, 2032, bridges)]
    return stock(
        names(bridges),
        dates,
        random.integers(5, size=bridges),
        deck_area_m2=np.rint(random.lognormal(5, 1, bridges)) + 1,
        traffic=random.choice([0.0, 100, 900, 5000], bridges) * (random.random(bridges) + 0.5)
        + (np.arange(bridges) == 0),
        district=np.resize(["North", "South"], bridges),
        material=np.resize(["Steel", "Stone", "Stone"], bridges),
    )


def random_matrix(random):
    matrix = np.triu(random.random((5, 5)) * (random.random((5, 5)) < 0.6)) * 0.2 + np.eye(5)
    return (matrix / matrix.sum(axis=1, keepdims=True)).tolist()


def random_treatment(random, name):
    treated = random.choice(np.arange(1, 5), random.integers(1, 5), replace=False)
    effect = {STATES[state]: STATES[random.integers(state)] for state in treated}
    if random.random() < 0.4:
        effect[STATES[treated[0]]] = {"1": 0.6, STATES[treated[0]]: 0.4}
    prices = [
        {"cost": float(random.integers(5, 90) * 1000)},
        {"cost_per_m2": float(random.integers(50, 500))},
        {"cost": 8000.0, "cost_per_m2": float(random.integers(50, 300))},
        {"cost": (random.integers(5, 90, 5) * 1000.0).tolist()},
    ]
    scope = {"scope": {"where": {"material": ["Stone"]}}} if random.random() < 0.25 else {}
    return {"name": name, "effect": effect, **prices[random.integers(4)], **scope}


def random_study(seed, bridges, years, treatments):
    random = np.random.default_rng(seed)
    inventory = random_stock(random, bridges)
    ids, kinds = random.permutation(inventory.bridges["id"].to_list()).tolist(), list("ABCD"[:treatments])
    money = float(np.round(bridges * random.choice([1500, 6000, 20_000]), -3))

    def sometimes(chance, **fields):
        return fields if random.random() < chance else {}

    def work(bridge):
        return {
            "bridge": bridge,
            "year": int(random.integers(years) + 1),
            "treatment": str(random.choice(kinds)),
        }

    envelopes = [
        {"name": "North", "per_year": money / 2, "scope": {"where": {"district": ["North"]}}},
        {"name": "Light", "per_year": money * 0.7, "treatments": ["A"]},
    ]
    study = {
        "kind": "programme",
        "deterioration": random_matrix(random),
        "treatments": [random_treatment(random, name) for name in kinds],
        "years": years,
        "benefit_years": years + int(random.integers(6)),
        "start_year": 2031,
        "discount_rate": float(random.choice([0, 0.04])),
        "min_years_between_works": int(random.integers(1 if years < 6 else 3, 5)),
        "budget": {"per_year": money, **sometimes(0.3, carry_over=True)}
        | sometimes(0.3, per_year=(money * random.choice([0, 0.5, 1, 2], years)).tolist()),
        **sometimes(0.3, inflation=0.03),
        **sometimes(0.4, spread_years=int(random.integers(2, 4))),
        **sometimes(0.4, envelopes=envelopes[: random.integers(1, 3)]),
        **sometimes(0.4, importance={"column": "traffic", "power": float(random.choice([0.5, 1]))}),
        **sometimes(
            0.3,
            group_by="material",
            groups=[{"name": "Steel", "deterioration": random_matrix(random), "cost_factor": 1.3}],
        ),
        **sometimes(0.3, committed=[work(ids[0]) | sometimes(0.6, cost=money / 4)]),
        **sometimes(0.25, pinned=[work(ids[1])]),
        **sometimes(0.3, forbidden=[work(ids[2]), {"bridge": ids[3], **sometimes(0.5, treatment="A")}]),
    }
    return study, inventory
