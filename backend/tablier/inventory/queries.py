"""Bridges one page or one at a time."""

from typing import Any

import polars as pl
from pydantic import BaseModel, Field

from tablier.errors import NotFoundError, quoted
from tablier.i18n import _
from tablier.inventory.filters import Filter, filter_mask
from tablier.inventory.id_hints import with_id_hint
from tablier.inventory.model import COMPONENTS, EXTRA, Inventory, written_date
from tablier.inventory.scales import BANDS, Band
from tablier.inventory.tables import numbers

_MAX_VALUES = 300


class Inspection(BaseModel):
    date: str | None = Field(description="As far as it is known: 2024-05-14, 2024-05 or 2024.")
    state: str | None
    score: float | None
    safety_flag: bool | None
    deck: str | None
    superstructure: str | None
    substructure: str | None
    culvert: str | None


class _Details(BaseModel):
    id: str
    name: str | None
    year_built: int | None
    deck_area_m2: float | None
    traffic: float | None
    latitude: float | None
    longitude: float | None
    material: str | None
    district: str | None


class Bridge(Inspection, _Details):
    """With its latest rated inspection."""

    band: Band | None
    year_rated: int | None
    extra: dict[str, str | None]
    element_figures: dict[str, float | None] = Field(
        default_factory=dict, description="The health index and the other columns of its latest elements."
    )


class BridgeHistory(Bridge):
    inspections: list[Inspection] = Field(description="Oldest first.")


class Values(BaseModel):
    """What a column holds, for choosing a filter."""

    is_numeric: bool
    are_all_listed: bool
    counts: list[tuple[str | None, int]]


def page_of(
    inventory: Inventory, wanted: Filter, sort: str, offset: int, limit: int
) -> tuple[int, list[Bridge]]:
    """How many bridges match, and those of one page. `sort` is a column, after a minus sign to reverse it."""
    descending = sort.startswith("-") and sort not in inventory.extra_columns
    column = inventory.column(sort[descending:], "sort")
    keys = (
        inventory.current.select(column)
        .with_row_index("row")
        .filter(filter_mask(inventory, wanted, "filter"))
    )
    if column != "id":
        keys = keys.sort(
            _sort_keys(inventory, column), descending=descending, nulls_last=True, maintain_order=True
        )
    elif descending:
        keys = keys.reverse()
    rows = inventory.current[keys["row"].slice(offset, limit)]
    return keys.height, [Bridge(**fields) for fields in _records(rows, inventory)]


def _sort_keys(inventory: Inventory, column: str) -> list[pl.Expr]:
    """Ratings go from best to worst, and numbers kept as text go by their value."""
    if column in ("state", "band", *COMPONENTS):
        return [pl.col(column).cast(pl.Enum(BANDS if column == "band" else inventory.scale.state_names))]
    if column.startswith(EXTRA):
        return [
            pl.col(column).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False),
            pl.col(column),
        ]
    return [pl.col(column)]


def history_of(inventory: Inventory, bridge_id: str) -> BridgeHistory:
    rows = inventory.current.filter(id=bridge_id)
    if bridge_id in inventory.retired_ids:
        message = _("The bridge {id} is retired. The Import page can put it back.", id=quoted(bridge_id))
        raise NotFoundError(message)
    if rows.is_empty():
        message = _("There is no bridge {id} in this inventory. Check the id.", id=quoted(bridge_id))
        raise NotFoundError(with_id_hint(message, bridge_id, inventory.bridges["id"]))
    visits = inventory.inspections.filter(id=bridge_id).with_columns(date=written_date())
    return BridgeHistory(
        **_records(rows, inventory)[0], inspections=[Inspection(**row) for row in visits.to_dicts()]
    )


def _records(rows: pl.DataFrame, inventory: Inventory) -> list[dict[str, Any]]:
    extras = [name for name in rows.columns if name.startswith(EXTRA)]
    figures = inventory.element_columns
    return [
        row
        | {"extra": {name.removeprefix(EXTRA): row[name] for name in extras}}
        | {"element_figures": {name: row[name] for name in figures}}
        for row in rows.with_columns(date=written_date()).to_dicts()
    ]


def values_of(inventory: Inventory, name: str) -> Values:
    column = inventory.current[inventory.column(name, "column")]
    counts = (
        column.cast(pl.String).alias("value").value_counts().sort("count", "value", descending=[True, False])
    )
    is_numeric = column.dtype.is_numeric()
    if column.name.startswith(EXTRA) and counts.height > _MAX_VALUES // 10:
        parsed = counts.drop_nulls("value").select(numbers.small_decimal("value"))
        is_numeric = not parsed.to_series().has_nulls()
    listed = counts.head(0 if is_numeric else _MAX_VALUES).sort("value", nulls_last=True)
    return Values(is_numeric=is_numeric, are_all_listed=listed.height == counts.height, counts=listed.rows())
