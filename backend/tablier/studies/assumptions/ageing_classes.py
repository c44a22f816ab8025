"""The classes of the recommended ageing model: a bridge's age band, and its margin to the next rating."""

from datetime import UTC, datetime
from itertools import product

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers
from tablier.inventory.model import COMPONENTS, Inventory
from tablier.inventory.rebuilding import last_reconstruction

AGE_AND_MARGIN = "age-and-margin"  # as a `group_by`
AGE_BREAKS = (15, 30, 50)
# The first of each stands for unknown, and has no effect. These names are keys, and are not translated.
AGE_BANDS = ("?", "0–14", "15–29", "30–49", "50+")
MARGINS = ("?", "narrow", "medium", "wide")
CLASS_NAMES = [f"{age}/{margin}" for age, margin in product(AGE_BANDS, MARGINS)]
# (classes, effects): the age band and the margin of each class.
DESIGN: Floats = np.array(
    [
        np.append(age, margin)
        for age, margin in product(*(np.eye(len(one))[:, 1:] for one in (AGE_BANDS, MARGINS)))
    ]
)


def classes_of(ages: Floats, margins: Integers) -> Integers:
    """Find the place of each rating in `CLASS_NAMES`. An age is NaN where it is unknown."""
    bands = np.where(ages >= 0, 1 + np.searchsorted(AGE_BREAKS, ages, side="right"), 0)
    return np.asarray(bands * len(MARGINS) + margins, np.int64)


def structure_years(inventory: Inventory, years: Integers, states: pl.Series) -> Integers:
    """Give, for each rating, the last year whose rebuilding it shows.

    Works are known by their year alone. A rating of that year is taken to follow them only if it is good.
    """
    is_good = states.is_in(inventory.scale.states_in("good")).fill_null(True).to_numpy()
    return np.asarray(years - ~is_good, np.int64)


def ages_since_rebuilding(
    inventory: Inventory, bridges: pl.DataFrame, row: Integers, years: Integers, states: pl.Series
) -> Floats:
    """Give the age of the structure that each rating is of. It is NaN for one that was since replaced."""
    by = structure_years(inventory, years, states)
    built = bridges["year_built"].cast(pl.Float64).to_numpy()[row]
    # In public histories, a reconstructed bridge does not age as slowly as a new one.
    renewed = np.maximum(years - last_reconstruction(inventory, bridges, row, by), AGE_BREAKS[0])
    return np.where(built > by, np.nan, np.fmin(years - built, renewed))


def years_last_built(inventory: Inventory, bridges: pl.DataFrame) -> Floats:
    """Give the year in which each bridge was built or last reconstructed, or NaN."""
    rows = np.arange(bridges.height)
    rebuilt = last_reconstruction(inventory, bridges, rows, np.full(rows.size, datetime.now(UTC).year))
    return np.asarray(np.fmax(bridges["year_built"].cast(pl.Float64).to_numpy(), rebuilt))


def margins_of(inventory: Inventory, ratings: pl.DataFrame) -> Integers:
    """Find how far each of these ratings stands from the next one down, as a place in `MARGINS`.

    On an index, that is the third of its band in which the score lies. With components, it is narrow if three
    of them share the worst rating, medium if two do, and wide if the others all stand above it.
    """
    margin, state = pl.lit(0), pl.col("state")
    if inventory.component is None and (ranges := inventory.scale.ranges):
        low, high = (
            state.replace_strict(inventory.scale.state_names, ends, default=None, return_dtype=pl.Float64)
            for ends in zip(*ranges, strict=True)
        )
        place = (pl.col("score") - low) / (high - low)
        place = place if ranges[0] > ranges[-1] else 1 - place
        margin = 1 + (3 * place.fill_nan(None)).floor().clip(0, 2)
    elif inventory.component is None and inventory.components:
        rated = pl.sum_horizontal(pl.col(COMPONENTS).is_not_null())
        at_the_worst = pl.sum_horizontal(pl.col(name) == state for name in COMPONENTS)
        margin = pl.when(rated > 1, at_the_worst > 0).then(4 - at_the_worst.clip(1, 3))
    return ratings.with_columns(margin=margin)["margin"].fill_null(0).cast(pl.Int64).to_numpy()


def current_classes(inventory: Inventory, rows: pl.DataFrame, *, since_rebuilding: bool) -> Integers:
    """Class some of the inventory's current bridges, as they were at their latest rating."""
    years = rows["year_rated"].fill_null(datetime.now(UTC).year).cast(pl.Int64).to_numpy()
    ages = years - rows["year_built"].cast(pl.Float64).to_numpy()
    if since_rebuilding:
        ages = ages_since_rebuilding(inventory, rows, np.arange(rows.height), years, rows["state"])
    return classes_of(ages, margins_of(inventory, rows))
