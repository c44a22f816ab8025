"""A made-up French stock. No bridge, rating or position in it is real."""

from datetime import date
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tablier.inventory.model import BRIDGE_SCHEMA, EXTRA, INSPECTION_SCHEMA, Inventory, conform_to_schema
from tablier.inventory.scales import Scale, scales

BRIDGES = 9000
FIRST_VISIT_YEAR, LAST_VISIT_YEAR = 2006, 2025
_YEARS_BETWEEN_VISITS = 3

# Material: share of the stock, typical year built and its spread, typical deck area, pace of ageing.
_MATERIALS = {
    "Béton armé": (0.52, 1980, 17, 210, 1.0),
    "Béton précontraint": (0.24, 1986, 14, 620, 0.8),
    "Métal": (0.11, 1972, 26, 480, 1.25),
    "Maçonnerie": (0.13, 1905, 24, 110, 0.7),
}
# The made-up office's works: the state treated, the yearly chance of it, and the chances of the next state.
# They are near what a plan does with the demo's budget, so that the past runs on into the forecast.
_WORKS = (
    ("Entretien spécialisé", "2", 0.02, (0.7, 0.3, 0, 0, 0)),
    ("Entretien spécialisé", "2E", 0.1, (0, 0.9, 0.1, 0, 0)),
    ("Réparation", "2E", 0.14, (0.7, 0.3, 0, 0, 0)),
    ("Réparation", "3", 0.6, (0, 0.5, 0, 0.5, 0)),
    ("Réparation lourde", "3", 0.15, (0.65, 0.35, 0, 0, 0)),
    ("Réparation lourde", "3U", 0.5, (0, 0.8, 0, 0.2, 0)),
    ("Reconstruction", "3U", 0.2, (1, 0, 0, 0, 0)),
)
_SETTLING_YEARS = 30  # before the first visit: after so many, a state no longer depends on its start

# The bridges are strewn along lines between these towns, so that the map looks like a network.
_TOWNS = {
    "Paris": (48.86, 2.35, "Centre"),
    "Orléans": (47.90, 1.91, "Centre"),
    "Tours": (47.39, 0.69, "Centre"),
    "Clermont": (45.78, 3.08, "Centre"),
    "Limoges": (45.83, 1.26, "Centre"),
    "Lille": (50.63, 3.06, "Nord"),
    "Calais": (50.90, 1.87, "Nord"),
    "Rouen": (49.44, 1.10, "Nord"),
    "Reims": (49.26, 4.03, "Nord"),
    "Metz": (49.12, 6.18, "Est"),
    "Strasbourg": (48.57, 7.70, "Est"),
    "Mulhouse": (47.75, 7.33, "Est"),
    "Dijon": (47.32, 5.04, "Est"),
    "Caen": (49.18, -0.37, "Ouest"),
    "Rennes": (48.11, -1.68, "Ouest"),
    "Brest": (48.39, -4.40, "Ouest"),
    "Nantes": (47.22, -1.55, "Ouest"),
    "Bordeaux": (44.84, -0.58, "Sud-Ouest"),
    "Bayonne": (43.49, -1.40, "Sud-Ouest"),
    "Toulouse": (43.60, 1.44, "Sud-Ouest"),
    "Perpignan": (42.70, 2.85, "Sud-Ouest"),
    "Lyon": (45.76, 4.84, "Sud-Est"),
    "Grenoble": (45.19, 5.72, "Sud-Est"),
    "Montpellier": (43.65, 3.85, "Sud-Est"),
    "Avignon": (43.95, 4.81, "Sud-Est"),
    "Marseille": (43.36, 5.42, "Sud-Est"),
    "Nice": (43.74, 7.20, "Sud-Est"),
}
_ROUTES = (
    "Paris Lille Calais Rouen Caen Rennes Brest Nantes Bordeaux Bayonne Toulouse Perpignan Montpellier",
    "Montpellier Avignon Marseille Nice Grenoble Lyon Dijon Mulhouse Strasbourg Metz Reims Lille",
    "Rouen Paris Orléans Tours Bordeaux Toulouse Limoges Orléans Clermont Montpellier Toulouse",
    "Reims Paris Dijon Metz",
    "Paris Rennes Nantes Tours",
    "Bordeaux Limoges Clermont Lyon Avignon",
)


def demo_inventory(seed: int = 1) -> Inventory:
    """Make up the French stock."""
    return demo_with_works(seed)[0]


def demo_with_works(seed: int = 1) -> tuple[Inventory, pl.DataFrame]:
    """Make up the French stock, and the `id`, `year` and `treatment` of the works behind its ratings."""
    random = np.random.default_rng(seed)
    scale = scales()["iqoa"]
    share, typical_year, spread, typical_area, pace = np.array(list(_MATERIALS.values())).T
    material = random.choice(len(_MATERIALS), BRIDGES, p=share)
    built = np.rint(random.normal(typical_year[material], spread[material])).astype(np.int64)
    newest = LAST_VISIT_YEAR - _YEARS_BETWEEN_VISITS
    built = np.where(built > newest, 2 * newest - built, built)
    ids = np.array([f"OA-{number:04d}" for number in range(1, BRIDGES + 1)])
    bridges = pl.DataFrame(
        {
            "id": ids,
            "name": [f"Ouvrage fictif {number}" for number in range(1, BRIDGES + 1)],
            "year_built": built,
            "deck_area_m2": np.rint(typical_area[material] * random.lognormal(0, 0.8, BRIDGES)),
            "traffic": np.round(random.lognormal(np.log(7000), 0.9, BRIDGES), -1),
            "material": np.array(list(_MATERIALS))[material],
            **_places(random),
        }
    )
    visits, works = _past(scale, ids, built, pace[material], random)
    inventory = Inventory(
        scale,
        conform_to_schema(bridges, BRIDGE_SCHEMA).hstack(bridges.select(f"^{EXTRA}.*$")),
        conform_to_schema(visits, INSPECTION_SCHEMA).sort("id", "date"),
    )
    return inventory, works


def _places(random: np.random.Generator) -> dict[str, NDArray[np.generic]]:
    names = list(_TOWNS)
    stops = [[names.index(town) for town in route.split()] for route in _ROUTES]
    legs = np.array([leg for route in stops for leg in pairwise(route)])
    towns = np.array([town[:2] for town in _TOWNS.values()], dtype=float)
    lengths = np.linalg.norm(towns[legs[:, 0]] - towns[legs[:, 1]], axis=1)
    start, end = legs[random.choice(len(legs), BRIDGES, p=lengths / lengths.sum())].T
    along = random.random(BRIDGES)
    places = towns[start] + along[:, None] * (towns[end] - towns[start])
    places = (places + random.normal(0, (0.09, 0.13), (BRIDGES, 2))).round(5)
    districts = np.array([town[2] for town in _TOWNS.values()])
    return {
        "latitude": places[:, 0],
        "longitude": places[:, 1],
        "district": districts[np.where(along < 0.5, start, end)],
        f"{EXTRA}Route": np.array(names)[start] + "–" + np.array(names)[end],
    }


def _past(
    scale: Scale,
    ids: NDArray[np.str_],
    built: NDArray[np.int64],
    pace: NDArray[np.float64],
    random: np.random.Generator,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Repair and age the bridges, and look at a third of them each year. Gives the visits and the works."""
    thresholds = np.cumsum(scale.preset.deterioration, axis=1)
    names, treated, chances, outcomes = map(np.array, zip(*_WORKS, strict=True))
    choices = np.cumsum(chances * (np.array(scale.state_names)[:, None] == treated), axis=1)
    turn = random.integers(_YEARS_BETWEEN_VISITS, size=BRIDGES)
    state, last_work = np.zeros(BRIDGES, dtype=np.int64), np.zeros(BRIDGES, dtype=np.int64)
    visits, works = [], []
    for year in range(FIRST_VISIT_YEAR - _SETTLING_YEARS, LAST_VISIT_YEAR + 1):
        work = (random.random((BRIDGES, 1)) >= choices[state]).sum(axis=1)
        done = np.flatnonzero((work < len(_WORKS)) & (year - last_work >= _YEARS_BETWEEN_VISITS))
        state[done] = (random.random((done.size, 1)) > outcomes[work[done], :-1].cumsum(axis=1)).sum(axis=1)
        last_work[done] = year
        # Young bridges age more slowly, which gives the chart of condition by age its slope.
        speed = pace * np.clip((year - built) / 45, 0, 1.25)
        draw = 1 - random.random(BRIDGES) / np.maximum(speed, 1e-9)
        state = np.maximum(state, (draw[:, None] > thresholds[state, :-1]).sum(axis=1))
        if year < FIRST_VISIT_YEAR:
            continue
        works.append(pl.DataFrame({"id": ids[done], "year": year, "treatment": names[work[done]]}))
        seen = np.flatnonzero((built < year) & (year % _YEARS_BETWEEN_VISITS == turn))
        visits.append(
            pl.DataFrame(
                {
                    "id": ids[seen],
                    "date": np.datetime64(date(year, 3, 15)) + random.integers(230, size=seen.size),
                    "date_precision": "day",
                    "state": np.array(scale.state_names)[state[seen]],
                    "safety_flag": random.random(seen.size) < 0.02 * state[seen],
                }
            )
        )
    return pl.concat(visits), pl.concat(works)
