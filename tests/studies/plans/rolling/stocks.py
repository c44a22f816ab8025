"""Made-up stocks and studies for the rolling model."""

import numpy as np

from tests.support.panels import STATES, TRUTH, names, stock

TREATMENTS = [
    {"name": "Seal", "cost_per_m2": 100, "effect": {"2": "1", "2E": "2"}},
    {"name": "Rebuild", "cost_per_m2": 600, "min_cost": 90_000, "effect": {"2E": "1", "3": "1", "3U": "1"}},
]
STUDY = {
    "kind": "programme",
    "states": STATES,
    "deterioration": TRUTH.tolist(),
    "penalties": [0, 1, 3, 8, 25],
    "treatments": TREATMENTS,
    "years": 6,
    "firm_years": 2,
    "benefit_years": 9,
    "min_years_between_works": 3,
    "discount_rate": 0.04,
    "start_year": 2030,
    "budget": {"per_year": 3e6},
}


def rated(ratings, areas, **details):
    dates = np.full(len(ratings), np.datetime64("2030-01-15"))
    return stock(names(len(ratings)), dates, ratings, deck_area_m2=np.array(areas, float), **details)


def county(bridges=300, seed=0, **details):
    random = np.random.default_rng(seed)
    ratings = random.choice(5, bridges, p=[0.3, 0.35, 0.22, 0.11, 0.02])
    return rated(
        ratings,
        np.rint(random.lognormal(5.5, 0.7, bridges)),
        district=np.resize(["North", "South"], bridges),
        **details,
    )
