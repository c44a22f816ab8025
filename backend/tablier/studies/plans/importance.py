"""Weights each bridge by a column of the inventory."""

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats
from tablier.errors import bad_input, quoted
from tablier.i18n import _
from tablier.studies.assumptions.groups import numbers_in
from tablier.studies.stock import Stock
from tablier.studies.terms import Importance

_MAX_IMPORTANCE = 1e12


def importances(stock: Stock, importance: Importance | None) -> tuple[Floats, int]:
    """Give each bridge's importance, and the number of those that have none and get the median."""
    if importance is None or (importance.column == "none" and "none" not in stock.inventory.extra_columns):
        return np.ones(stock.bridges.height), 0
    column = stock.inventory.column(importance.column, "importance")
    if importance.weights is not None:
        labels = stock.bridges[column].cast(pl.String)
        for name in sorted(importance.weights.keys() - set(labels.unique())):
            message = _("No bridge has the value {name}. Check its spelling.", name=quoted(name))
            raise bad_input(message, field="importance.weights")
        values = labels.replace_strict(importance.weights, default=1.0, return_dtype=pl.Float64)
    elif (found := numbers_in(stock.bridges, column)) is not None:
        values = found
    else:
        message = _("This column holds text. Choose one of numbers, or give weights for its values.")
        raise bad_input(message, field="importance")
    known = values.drop_nulls().to_numpy()
    if not known.any() or known.min() < 0 or known.max() > _MAX_IMPORTANCE:
        message = _("Importances cannot be negative, vast, or all zero or blank. Choose another column.")
        raise bad_input(message, field="importance")
    return values.fill_null(np.median(known)).to_numpy() ** importance.power, values.null_count()
