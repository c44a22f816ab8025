"""The rated bridges of an inventory, as the studies that name them see them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.coded_columns import on_the_nhs
from tablier.inventory.filters import Filter, filter_mask
from tablier.inventory.model import Inventory, filled_area


@dataclass(frozen=True)
class Stock:
    inventory: Inventory
    is_rated: Mask  # among the inventory's bridges
    bridges: pl.DataFrame  # the rated ones
    area: Floats
    areas_missing: int

    @property
    def has_areas(self) -> bool:
        return self.areas_missing < self.bridges.height

    @cached_property
    def on_the_nhs(self) -> Mask:
        return np.asarray(on_the_nhs(self.inventory).to_numpy()[self.is_rated])

    def within(self, scope: Filter | None, field: str) -> Mask:
        """Mark the bridges of a scope. An empty one is refused: it is more likely a slip than a wish."""
        if scope is None:
            return np.ones(self.bridges.height, dtype=bool)
        found: Mask = filter_mask(self.inventory, scope, field).to_numpy()[self.is_rated]
        if not found.any():
            raise bad_input(_("No bridge matches this filter. Widen it."), field=field)
        return found

    def years_since_rated(self, start_year: int) -> Integers:
        """Count the years from each rating to the start of a plan: 0 for a rating with no date."""
        waited: Integers = (start_year - self.bridges["year_rated"]).fill_null(0).to_numpy()
        if waited.min() < 0:
            latest = self.bridges["year_rated"].max()
            raise bad_input(
                _("Some ratings are later than that. Give {year} or later.", year=latest), field="start_year"
            )
        return waited


def stock_of(inventory: Inventory) -> Stock:
    """Take the rated bridges of an inventory, and give the mean deck area to those that have none."""
    is_rated = inventory.current["state"].is_not_null()
    bridges = inventory.current.filter(is_rated)
    if bridges.is_empty():
        raise bad_input(_("No bridge of the inventory has a rating. Add ratings."), field="inventory_id")
    filled = bridges.select(filled_area()).to_series().to_numpy()
    return Stock(inventory, is_rated.to_numpy(), bridges, filled, bridges["deck_area_m2"].null_count())
