"""Bridges put in groups by a column."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from tablier.engine.arrays import Integers
from tablier.errors import bad_input, quoted
from tablier.formatting import listed
from tablier.i18n import _
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.summary import MAX_GROUPS
from tablier.inventory.tables import numbers
from tablier.studies.assumptions.ageing_classes import (
    AGE_AND_MARGIN,
    CLASS_NAMES,
    current_classes,
    years_last_built,
)

ERA = "era"
_ERA_STARTS = (1950.0, 1975.0, 2000.0)
_BLANK = "?"


@dataclass(frozen=True)
class Grouping:
    names: list[str]
    members: Integers  # each row's place in `names`
    breaks: list[float] | None

    def check_has(self, name: str, field: str) -> None:
        """Refuse a group that the inventory does not have."""
        if name not in self.names:
            message = _(
                "The inventory has no group {name}. It has {groups}.",
                name=quoted(name),
                groups=listed(map(quoted, self.names)),
            )
            raise bad_input(message, field=field)


def group_bridges(
    inventory: Inventory,
    rows: pl.DataFrame,
    name: str,
    breaks: Sequence[float] | None = None,
    field: str = "group_by",
    *,
    since_rebuilding: bool = False,
) -> Grouping:
    """Put bridges in groups by a column.

    `rows` are some of the inventory's current bridges. Numbers that take many values are cut in bands.
    With `since_rebuilding`, a reconstruction gives a bridge a new age and era.
    """
    if name == AGE_AND_MARGIN:
        classes = current_classes(inventory, rows, since_rebuilding=since_rebuilding)
        found, members = np.unique(classes, return_inverse=True)
        return Grouping([CLASS_NAMES[place] for place in found], members, None)
    is_era = name == ERA and name not in inventory.extra_columns
    column = "year_built" if is_era else inventory.column(name, field)
    if is_era and since_rebuilding:
        rows = rows.with_columns(year_built=pl.Series(years_last_built(inventory, rows), nan_to_null=True))
    if breaks is None and (is_era or rows[column].n_unique() > MAX_GROUPS):
        breaks = _usual_breaks(column, numbers_in(rows, column))
    if breaks is None:
        labels = rows[column].cast(pl.String).str.replace_all(r"[\x00-\x1f\x7f]", " ")
        labels = labels.str.slice(0, 200).str.strip_chars().replace("", None).fill_null(_BLANK)
        names = labels.unique().sort().to_list()
    else:
        values = numbers_in(rows, column)
        if values is None or any(low >= high for low, high in pairwise(breaks)):
            raise bad_input(_("Bands need a column of numbers, and rising bounds."), field="group_breaks")
        bands = [*_band_names(column, breaks), _BLANK]
        places = np.where(values.is_null(), len(bands) - 1, np.searchsorted(breaks, values, side="right"))
        labels, names = pl.Series(bands).gather(places), [bands[place] for place in np.unique(places)]
    if not 0 < len(names) <= MAX_GROUPS:
        message = _(
            "This column makes {found} groups of rated bridges. Choose one that makes 1 to {most}.",
            found=len(names),
            most=MAX_GROUPS,
        )
        raise bad_input(message, field=field)
    members = labels.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int64)
    return Grouping(names, members, None if breaks is None else list(breaks))


def numbers_in(rows: pl.DataFrame, column: str) -> pl.Series | None:
    """Read a column as numbers. None unless every value is one."""
    if rows[column].dtype.is_numeric():
        return rows[column].cast(pl.Float64)
    if not column.startswith(EXTRA):
        return None
    values = rows.select(numbers.small_decimal(column)).to_series().cast(pl.Float64)
    return values if values.null_count() == rows[column].null_count() else None


def _usual_breaks(column: str, values: pl.Series | None) -> Sequence[float] | None:
    """Eras, or else round quartiles."""
    if column == "year_built":
        return _ERA_STARTS
    if values is None:
        return None
    quartiles = np.quantile(values.drop_nulls(), [0.25, 0.5, 0.75])
    digits = next((digits for digits in (2, 3) if len({f"{one:.{digits}g}" for one in quartiles}) == 3), 4)
    return sorted({float(f"{one:.{digits}g}") for one in quartiles})


def _band_names(column: str, breaks: Sequence[float]) -> list[str]:
    """Without words, as groups are matched by name in every language."""
    last = 1 if column == "year_built" else 0
    between = [f"{low:.12g}–{high - last:.12g}" for low, high in pairwise(breaks)]
    return [f"< {breaks[0]:.12g}", *between, f"≥ {breaks[-1]:.12g}"]
