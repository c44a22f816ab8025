"""A made-up US county network, rated by component. No bridge, rating, owner or position in it is real."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from tablier.inventory.model import (
    BRIDGE_SCHEMA,
    COMPONENTS,
    EXTRA,
    INSPECTION_SCHEMA,
    Inventory,
    conform_to_schema,
)
from tablier.inventory.scales import scales

BRIDGES = 700
_FIRST_VISIT_YEAR, _LAST_VISIT_YEAR = 2008, 2025
_FIRST_WORKS_YEAR = 2003
_DROPS = np.array([0, 0, 0.005, 0.02, 0.025, 0.026, 0.045, 0.06, 0.13, 0.22])  # a year, by rating
_PACES = np.array([1.15, 0.9, 0.9, 0.9])  # by component
_TOGETHER = 0.4  # the chance that a year's luck is the same for all of a bridge's components
_NOT_RATED = 10  # above every rating, so that it is never the worst
_YEARS_BETWEEN_WORKS = 5
# Each road: its share of the bridges, its usual traffic and deck area, FHWA's owner code, the NHS flag, and
# the share of its bridges that cross another road.
_ROADS = {
    "Example Interstate": (0.14, 24_000, 1000, "01", "1", 0.45),
    "Sample Highway": (0.18, 8000, 650, "01", "1", 0.2),
    "Fictional State Route": (0.3, 2200, 340, "01", "0", 0.06),
    "Imaginary County Road": (0.28, 300, 150, "02", "0", 0.02),
    "Made-up Street": (0.1, 3000, 260, "04", "0", 0.15),
}
_SOUTH_WEST, _SPAN = np.array([39.0, -99.6]), np.array([1.6, 3.0])  # degrees
_POSTED_BELOW_T = 30  # of operating rating
# The part of its operating rating that a bridge keeps, by the worst rating of its structure.
_STRENGTH = np.array([0, 0, 0.3, 0.45, 0.66, 0.9, 1, 1, 1, 1])


@dataclass(frozen=True)
class _Stock:
    """What each bridge is now. The works of the past change it in place."""

    built: np.ndarray
    reconstructed: np.ndarray  # 0 if never, as in item 106
    ratings: np.ndarray  # (bridges, components)
    is_slab: np.ndarray
    is_historic: np.ndarray

    @property
    def structure(self) -> np.ndarray:
        """The worst rating but for the deck's."""
        return np.asarray(self.ratings[:, 1:].min(axis=1))


def us_demo_inventory(seed: int = 1) -> Inventory:
    """Make up the US stock."""
    return us_demo_with_works(seed)[0]


def us_demo_with_works(seed: int = 1) -> tuple[Inventory, pl.DataFrame]:
    """Make up the US stock, and the `id`, `year` and `treatment` of the works behind its ratings."""
    random = np.random.default_rng(seed)
    share, traffic, usual_area, owner, nhs, over_roads = map(np.array, zip(*_ROADS.values(), strict=True))
    road, line = random.choice(len(_ROADS), BRIDGES, p=share), random.integers(4, size=BRIDGES)
    is_culvert = random.random(BRIDGES) < 0.2
    is_over_road = ~is_culvert & (random.random(BRIDGES) < over_roads[road])
    area = np.rint(usual_area[road] * random.lognormal(0, 0.55, BRIDGES) * np.where(is_culvert, 0.35, 1))
    built = random.triangular(np.where(nhs[road] == "1", 1956, 1925), 1968, 2018).round().astype(np.int64)
    stock = _Stock(
        built,
        reconstructed=np.zeros(BRIDGES, np.int64),
        ratings=np.where(is_culvert[:, None] == (np.array(COMPONENTS) == "culvert"), 9, _NOT_RATED),
        is_slab=~is_culvert & (area < 500) & (random.random(BRIDGES) < 0.3),
        is_historic=~is_culvert & (built < 1945) & (random.random(BRIDGES) < 0.25),
    )
    ids, roads = np.array([f"US-{number:04d}" for number in range(1, BRIDGES + 1)]), np.array([*_ROADS])[road]
    place = _places(road, line, random)
    visits, works = _past(ids, stock, area, random)
    is_local = owner[road] != "01"
    material, design = _designs(stock, is_culvert, is_local & (area < 250), random)
    crossed = np.where(is_over_road, "Nowhere Road", "Nowhere Creek")
    bridges = pl.DataFrame(
        {
            "id": ids,
            "name": [f"{roads[n]} {10 + line[n]} / {crossed[n]} {n + 1}" for n in range(BRIDGES)],
            "year_built": stock.built,
            "deck_area_m2": area,
            "traffic": np.round(traffic[road] * random.lognormal(0, 0.6, BRIDGES), -1),
            "latitude": (_SOUTH_WEST + _SPAN * place)[:, 0].round(5),
            "longitude": (_SOUTH_WEST + _SPAN * place)[:, 1].round(5),
            "material": material,
            "district": np.array(["West", "Central", "East"])[(3 * place[:, 1]).astype(int).clip(0, 2)],
        }
    )
    items = {
        "OWNER_022": owner[road],
        "HIGHWAY_SYSTEM_104": nhs[road],
        "DETOUR_KILOS_019": np.rint(random.lognormal(1.8, 0.7, BRIDGES)).astype(int),
        "PERCENT_ADT_TRUCK_109": random.integers(3, 25, BRIDGES),
        "INSPECT_FREQ_MONTHS_091": np.where(stock.ratings.min(axis=1) <= 4, "12", "24"),
        "YEAR_RECONSTRUCTED_106": stock.reconstructed,
        "HISTORY_037": np.where(stock.is_historic, "2", "5"),
        **design,
        **_load_items(stock, material, is_culvert, is_local, random),
        **_site_items(stock, is_culvert, is_over_road, random),
    }
    extras = pl.DataFrame({EXTRA + name: values for name, values in items.items()}).cast(pl.String)
    inventory = Inventory(
        scales()["nbi"],
        conform_to_schema(bridges, BRIDGE_SCHEMA).hstack(extras),
        conform_to_schema(visits, INSPECTION_SCHEMA).sort("id", "date"),
    )
    return inventory, works


def _places(road: np.ndarray, line: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Strew the bridges along their roads, in a square of side 1."""
    ends = random.random((len(_ROADS), 4, 2))[road, line]
    along = random.random(BRIDGES)
    place = np.column_stack([ends[:, 0] + along * (ends[:, 1] - ends[:, 0]), along])
    return np.where((line % 2 == 0)[:, None], place, place[:, ::-1]) + random.normal(0, 0.012, (BRIDGES, 2))


def _designs(
    stock: _Stock, is_culvert: np.ndarray, is_minor: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Give each bridge a material, and the items of a design that goes with it and with its years."""
    kind, detail = random.random((2, BRIDGES))
    is_old, is_concrete = stock.built < 1965, is_culvert | stock.is_slab
    is_timber = ~is_concrete & is_old & is_minor & (kind > 0.75)
    is_steel = ~is_concrete & (kind < np.where(is_old, 0.6, 0.3))
    is_truss = is_steel & (stock.is_historic | ((stock.built < 1955) & (detail < 0.35)))
    has_a_light_deck = is_steel & is_old & (is_minor | is_truss) & (stock.reconstructed == 0)
    material = np.select(
        [is_timber, is_steel, is_concrete | is_old], ["Timber", "Steel", "Concrete"], "Prestressed concrete"
    )
    return material, {
        "STRUCTURE_TYPE_043B": np.select([is_culvert, stock.is_slab, is_truss], ["19", "01", "10"], "02"),
        "DECK_STRUCTURE_TYPE_107": np.select(
            [is_culvert, is_timber, has_a_light_deck & (kind < 0.15), has_a_light_deck & (kind < 0.3)],
            ["N", "8", "3", "8"],
            "1",
        ),
        "FRACTURE_092A": np.where(is_truss, "Y24", "N"),
    }


def _load_items(
    stock: _Stock,
    material: np.ndarray,
    is_culvert: np.ndarray,
    is_local: np.ndarray,
    random: np.random.Generator,
) -> dict[str, np.ndarray]:
    """Rate each bridge for the trucks of its day and for its decay, and post or close the weak."""
    designed = np.interp(np.maximum(stock.built, stock.reconstructed), (1930, 1960, 1995), (36, 52, 66))
    is_light = is_local & (stock.built < 1980)
    designed *= np.select([is_culvert, material == "Timber", is_light], [1.3, 0.55, 0.7], 1)
    tonnes = (designed * random.lognormal(0, 0.2, BRIDGES) * _STRENGTH[stock.structure]).round(1)
    is_closed = (stock.ratings.min(axis=1) <= 2) | (tonnes < _POSTED_BELOW_T / 2.5)
    return {
        "OPERATING_RATING_064": tonnes,
        "OPEN_CLOSED_POSTED_041": np.select([is_closed, tonnes < _POSTED_BELOW_T], ["K", "P"], "A"),
    }


def _site_items(
    stock: _Stock, is_culvert: np.ndarray, is_over_road: np.ndarray, random: np.random.Generator
) -> dict[str, np.ndarray]:
    """Make older bridges narrower, lower, and likelier to stand on shallow footings."""
    is_narrow = random.random(BRIDGES) < np.interp(stock.built, (1935, 1960, 1980), (0.45, 0.15, 0.01))
    geometry = np.where(is_narrow, random.integers(2, 4, BRIDGES), random.integers(4, 10, BRIDGES))
    clearance = np.interp(stock.built, (1950, 1980), (4.2, 5)) + random.normal(0, 0.25, BRIDGES)
    scours = random.random(BRIDGES) < np.interp(stock.built, (1940, 1990), (0.1, 0)) * ~is_culvert
    return {
        "DECK_GEOMETRY_EVAL_068": np.where(is_culvert, "N", geometry.astype(str)),
        "VERT_CLR_UND_054B": np.where(is_over_road, clearance.round(2), 0),
        "SCOUR_CRITICAL_113": np.select([is_over_road, scours], ["N", "3"], "8"),
    }


def _past(
    ids: np.ndarray, stock: _Stock, area: np.ndarray, random: np.random.Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Repair and age each component, and look at half the stock each year. Gives the visits and the works."""
    opened, ratings, is_rated = stock.built.copy(), stock.ratings, stock.ratings != _NOT_RATED
    turn, last_work = random.integers(2, size=BRIDGES), np.zeros(BRIDGES, np.int64)
    visits, works = [], []
    for year in range(int(opened.min()), _LAST_VISIT_YEAR + 1):
        if year >= _FIRST_WORKS_YEAR:
            treatment = _do_works(stock, year, year - last_work >= _YEARS_BETWEEN_WORKS, area, random)
            done = treatment != ""
            last_work[done] = year
        luck = np.where(
            random.random((BRIDGES, 1)) < _TOGETHER, random.random((BRIDGES, 1)), random.random((BRIDGES, 4))
        )
        pace = np.clip(0.6 + (year - stock.built) / 90, 0, 1.2) * (stock.built < year)
        ratings -= is_rated & (luck < _DROPS.take(ratings, mode="clip") * _PACES * pace[:, None])
        if year < _FIRST_VISIT_YEAR:
            continue
        works.append(pl.DataFrame({"id": ids[done], "year": year, "treatment": treatment[done]}))
        seen = np.flatnonzero((opened < year) & ((year % 2 == turn) | (stock.built == year)))
        visits.append(
            pl.DataFrame(ratings[seen], schema=COMPONENTS, orient="row")
            .select(pl.all().replace(_NOT_RATED, None))
            .with_columns(
                id=ids[seen],
                date=np.datetime64(date(year, 3, 15)) + random.integers(230, size=seen.size),
                date_precision=pl.lit("day"),
                state=pl.min_horizontal(COMPONENTS),
                safety_flag=False,
            )
        )
    return pl.concat(visits), pl.concat(works)


def _do_works(
    stock: _Stock, year: int, is_free: np.ndarray, area: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """Do a year's works, and name each bridge's, if any.

    Their yearly chances are near what a plan does with the demo's budget, so that the past runs on into the
    forecast.
    """
    ratings, structure, worst = stock.ratings, stock.structure, stock.ratings.min(axis=1)
    deck, is_nearly_good = ratings[:, 0], (worst == 6) & ((ratings == 6).sum(axis=1) == 1)
    is_replaceable = (year - stock.built >= 50) & ~stock.is_historic
    chances = {
        "Replacement": is_replaceable
        * np.select([structure <= 3, structure == 4, structure == 5], [0.3, 0.07, 0.004]),
        "Rehabilitation": np.select([worst <= 3, structure == 4], [0.15, 0.025]),
        "Deck replacement": ~stock.is_slab
        * np.select([structure <= 4, deck <= 4, deck == 5], [0, 0.2, 0.02]),
        "Deck overlay": np.select([is_nearly_good & (deck == 6), (deck == 5) & (worst == 5)], [0.4, 0.02]),
        **{
            f"{name.capitalize()} repair": np.select([own == 4, is_nearly_good & (own == 6)], [0.06, 0.35])
            for name, own in zip(COMPONENTS[1:], ratings.T[1:], strict=True)
        },
        "Deck sealing": 0.1 * (deck == 7) * (worst >= 6),
    }
    # An office attends first to its large bridges, which carry its traffic.
    draw = random.random(BRIDGES) / (area / np.median(area)) ** 0.3
    work = np.select(is_free & (draw < np.cumsum([*chances.values()], axis=0)), [*chances], "")
    luck, is_rated = random.random((BRIDGES, 4)), ratings != _NOT_RATED

    def treated(name: str, *components: str) -> np.ndarray:
        return np.asarray((work == name)[:, None] & is_rated & np.isin(COMPONENTS, components or COMPONENTS))

    renewed = treated("Replacement") | treated("Deck replacement", "deck")
    ratings[renewed] = (9 - np.digitize(luck, (0.58, 0.91)))[renewed]
    np.maximum(ratings, treated("Rehabilitation") * (7 - np.digitize(luck, (0.8, 0.95))), out=ratings)
    ratings += treated("Deck sealing", "deck") & (luck < 0.15)
    ratings += treated("Deck overlay", "deck") & (luck < 0.55)
    for name in COMPONENTS[1:]:
        ratings += treated(f"{name.capitalize()} repair", name) & (luck < 0.42)
    stock.reconstructed[np.isin(work, ("Rehabilitation", "Deck replacement"))] = year
    stock.reconstructed[work == "Replacement"] = 0
    stock.built[work == "Replacement"] = year
    return work
