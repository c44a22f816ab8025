"""The rated bridges of an inventory, as a programme sees them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Mask
from tablier.errors import bad_input, quoted
from tablier.i18n import _
from tablier.inventory.filters import Filter, matching
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.tables.items import item_of
from tablier.studies.grouping import numbers_in
from tablier.studies.programme.document import Importance

_NHS_ITEMS, _ON_THE_NHS = ("104", "bh03"), ["1", "Y"]
_MOST_IMPORTANCE = 1e12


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

    def within(self, scope: Filter | None, field: str) -> Mask:
        """An empty scope is more likely a slip than a wish."""
        if scope is None:
            return np.ones(self.bridges.height, dtype=bool)
        found: Mask = matching(self.inventory, scope, field).to_numpy()[self.is_rated]
        if not found.any():
            raise bad_input(_("No bridge matches this filter. Widen it."), field=field)
        return found

    def on_the_nhs(self) -> Mask | None:
        marks = [
            pl.col(EXTRA + name).str.slice(0, 1).str.to_uppercase().is_in(_ON_THE_NHS)
            for name in self.inventory.extra_columns
            if item_of(name) in _NHS_ITEMS
        ]
        found = self.bridges.select(pl.any_horizontal(marks).fill_null(False)).to_series() if marks else None
        return found.to_numpy() if found is not None and found.any() else None

    def importances(self, importance: Importance | None) -> tuple[Floats, int]:
        """With the number of bridges that have none, and are given the median."""
        if importance is None:
            return np.ones(self.bridges.height), 0
        column = self.inventory.column(importance.column, "importance")
        if importance.weights is not None:
            labels = self.bridges[column].cast(pl.String)
            for name in sorted(importance.weights.keys() - set(labels.unique())):
                message = _("No bridge has the value {name}. Check its spelling.", name=quoted(name))
                raise bad_input(message, field="importance.weights")
            values = labels.replace_strict(importance.weights, default=1.0, return_dtype=pl.Float64)
        elif (found := numbers_in(self.bridges, column)) is not None:
            values = found
        else:
            message = _("This column holds text. Choose one of numbers, or give weights for its values.")
            raise bad_input(message, field="importance")
        known = values.drop_nulls().to_numpy()
        if not known.any() or known.min() < 0 or known.max() > _MOST_IMPORTANCE:
            message = _("Importances cannot be negative, vast, or all zero or blank. Choose another column.")
            raise bad_input(message, field="importance")
        return values.fill_null(np.median(known)).to_numpy() ** importance.power, values.null_count()


def stock_of(inventory: Inventory) -> Stock:
    is_rated = inventory.current["state"].is_not_null()
    bridges = inventory.current.filter(is_rated)
    if bridges.is_empty():
        raise bad_input(_("No bridge of the inventory has a rating. Add ratings."), field="inventory_id")
    areas = bridges["deck_area_m2"]
    filled = areas.fill_null(strategy="mean").fill_null(1.0).to_numpy()
    return Stock(inventory, is_rated.to_numpy(), bridges, filled, areas.null_count())
