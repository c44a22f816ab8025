"""An inventory: a table of bridges and a table of their inspections."""

import difflib
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

import polars as pl

from tablier.errors import bad_input, quoted
from tablier.i18n import _
from tablier.inventory.scales import Scale

Component = Literal["deck", "superstructure", "substructure", "culvert"]
COMPONENTS: tuple[str, ...] = get_args(Component)

BRIDGE_SCHEMA = pl.Schema(
    {
        "id": pl.String(),
        "name": pl.String(),
        "year_built": pl.Int32(),
        "deck_area_m2": pl.Float64(),
        "traffic": pl.Float64(),
        "latitude": pl.Float64(),
        "longitude": pl.Float64(),
        "material": pl.String(),
        "district": pl.String(),
    }
)
INSPECTION_SCHEMA = pl.Schema(
    {
        "id": pl.String(),  # the bridge's
        "date": pl.Date(),  # null if the file gives none; mid-month or mid-year if it gives no day
        "date_precision": pl.String(),  # day, month or year
        "state": pl.String(),  # null if the visit gave no rating
        "safety_flag": pl.Boolean(),
        "score": pl.Float64(),  # on a banded index
        **dict.fromkeys(COMPONENTS, pl.String()),
    }
)
# Starts the name of each further column of text, so that no header is taken for a field or a pattern.
EXTRA = "extra:"
RATING_COLUMNS = frozenset({"state", "band", "score", "safety_flag", *COMPONENTS})
FIELDS = list(dict.fromkeys([*BRIDGE_SCHEMA, "band", "year_rated", *INSPECTION_SCHEMA]))


@dataclass(frozen=True)
class Inventory:
    scale: Scale
    bridges: pl.DataFrame  # in the order of their ids, with any extra columns after the schema's
    inspections: pl.DataFrame  # one row per bridge and date, by id and then oldest first
    component: str | None = None  # the one whose ratings stand in for the bridges' own

    @cached_property
    def current(self) -> pl.DataFrame:
        """Each bridge with its latest rated inspection, whose columns are null if there is none."""
        bands = {state.name: state.band for state in self.scale.states}
        latest = (
            self.inspections.drop_nulls("state")
            .filter(is_latest())
            .with_columns(
                band=pl.col("state").replace_strict(bands, default=None, return_dtype=pl.String),
                year_rated=pl.col("date").dt.year(),
            )
        )
        return self.bridges.join(latest, on="id", how="left", maintain_order="left")

    @cached_property
    def memo(self) -> dict[Hashable, Any]:
        """What other layers have worked out from this inventory alone. It lives as long as the inventory."""
        return {}

    @cached_property
    def search_text(self) -> pl.Series:
        text = pl.concat_str("id", "name", separator=" ", ignore_nulls=True)
        return self.bridges.select(search_key(text)).to_series()

    @property
    def extra_columns(self) -> list[str]:
        return [name.removeprefix(EXTRA) for name in self.bridges.columns if name.startswith(EXTRA)]

    @cached_property
    def components(self) -> list[str]:
        """Those that have a rating somewhere."""
        return [name for name in COMPONENTS if self.inspections[name].is_not_null().any()]

    def column(self, name: str, field: str) -> str:
        """The column of `current` that a user means. `field` is where they named it."""
        if name in FIELDS:
            return name
        if name in self.extra_columns:
            return EXTRA + name
        known = {one.casefold(): one for one in [*FIELDS, *self.extra_columns]}
        (nearest,) = difflib.get_close_matches(name.casefold(), known, n=1, cutoff=0)
        message = _(
            "The inventory has no column {name}. Did you mean {nearest}?",
            name=quoted(name),
            nearest=quoted(known[nearest]),
        )
        raise bad_input(message, field=field)

    def only(self, ids: pl.Series) -> "Inventory":
        return self._where(pl.col("id").is_in(ids.implode()))

    def without(self, ids: pl.Series) -> "Inventory":
        return self._where(~pl.col("id").is_in(ids.implode()))

    def rated_by(self, component: str) -> "Inventory":
        return replace(self, inspections=self.inspections.with_columns(state=component), component=component)

    def holds_the_same_as(self, other: "Inventory") -> bool:
        return self.bridges.equals(other.bridges) and self.inspections.equals(other.inspections)

    def _where(self, kept: pl.Expr) -> "Inventory":
        return replace(self, bridges=self.bridges.filter(kept), inspections=self.inspections.filter(kept))


def is_latest() -> pl.Expr:
    """Mark each bridge's last row among inspections."""
    return pl.col("id").ne_missing(pl.col("id").shift(-1))


def filled_area() -> pl.Expr:
    """Give each bridge's deck area: the mean one where it has none, and 1 where no bridge has one."""
    return pl.col("deck_area_m2").fill_null(strategy="mean").fill_null(1.0)


def search_key(text: pl.Expr) -> pl.Expr:
    """Without case or accents."""
    return text.str.normalize("NFD").str.replace_all(r"\p{Mn}", "").str.to_lowercase()


def written_date() -> pl.Expr:
    """An inspection's date, as far as it is known: 2024-05-14, 2024-05 or 2024."""
    length = pl.col("date_precision").replace_strict(
        {"year": 4, "month": 7}, default=10, return_dtype=pl.Int64
    )
    return pl.col("date").cast(pl.String).str.slice(0, length)


def conform_to_schema(table: pl.DataFrame, schema: pl.Schema) -> pl.DataFrame:
    """The schema's columns in its order, null where the table has none."""
    absent = [pl.lit(None).alias(name) for name in schema if name not in table.columns]
    return table.with_columns(absent).select(schema.names()).cast(schema)
