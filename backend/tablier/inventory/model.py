"""An inventory: a table of bridges, and tables of their inspections and of their elements."""

import difflib
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

import polars as pl

from tablier.errors import bad_input, quoted
from tablier.i18n import _
from tablier.inventory.elements.catalogue import GROUPS
from tablier.inventory.elements.figures import ELEMENT_COLUMNS, bridge_figures, groups_in
from tablier.inventory.elements.records import ELEMENT_SCHEMA, latest_surveys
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
        "non_routine": pl.Boolean(),  # true if it is known not to be a routine inspection
    }
)
# The rows of files that could not be read. The id is null where the row shows none.
SKIPPED_SCHEMA = pl.Schema({"id": pl.String(), "file": pl.String(), "line": pl.Int64()})
# Starts the name of each further column of text, so that no header is taken for a field or a pattern.
EXTRA = "extra:"
RATING_COLUMNS = frozenset({"state", "band", "score", "safety_flag", *COMPONENTS})
FIELDS = [
    name
    for name in dict.fromkeys([*BRIDGE_SCHEMA, "band", "year_rated", *INSPECTION_SCHEMA])
    if name != "non_routine"
]
_BY_BRIDGE = ("bridges", "inspections", "elements")


@dataclass(frozen=True)
class Inventory:
    scale: Scale
    bridges: pl.DataFrame  # in the order of their ids, with any extra columns after the schema's
    inspections: pl.DataFrame  # one row per bridge and date, by id and then oldest first
    component: str | None = None  # the one whose ratings stand in for the bridges' own
    elements: pl.DataFrame = field(default_factory=ELEMENT_SCHEMA.to_frame)  # by id, and then oldest first
    skipped: pl.DataFrame = field(default_factory=SKIPPED_SCHEMA.to_frame)
    retired: "Inventory | None" = None  # the bridges that are gone, which are in none of the tables above
    groups_of_the_whole: tuple[str, ...] = ()  # so that a rule on joints is valid in a scope that has none

    @cached_property
    def current(self) -> pl.DataFrame:
        """Each bridge with its latest rated inspection, whose columns are null if there is none.

        Where there are elements, it also has the `element_columns` of its latest survey.
        """
        bands = {state.name: state.band for state in self.scale.states}
        latest = (
            self.inspections.drop_nulls("state")
            .filter(is_latest())
            .with_columns(
                band=pl.col("state").replace_strict(bands, default=None, return_dtype=pl.String),
                year_rated=pl.col("date").dt.year(),
            )
        )
        rated = self.bridges.join(latest, on="id", how="left", maintain_order="left")
        if not self.element_groups:
            return rated
        figures = bridge_figures(self.survey, self.element_groups, self.inspections, self.scale)
        return rated.join(figures, on="id", how="left", maintain_order="left")

    @cached_property
    def survey(self) -> pl.DataFrame:
        """The element records of each bridge's latest survey."""
        return latest_surveys(self.elements)

    @cached_property
    def element_groups(self) -> tuple[str, ...]:
        """The groups of elements that it has. A part of an inventory has those of the whole."""
        held = {*self.groups_of_the_whole, *groups_in(self.with_retired.elements)}
        return tuple(group for group in GROUPS if group in held)

    @property
    def element_columns(self) -> list[str]:
        """An extra column of the same name comes first."""
        held = set(self.current.columns) - set(self.extra_columns)
        return [name for name in ELEMENT_COLUMNS if name in held]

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
        if name in self.element_columns:
            return name
        known = {one.casefold(): one for one in [*FIELDS, *self.extra_columns, *self.element_columns]}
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
        return replace(
            self,
            inspections=self.inspections.with_columns(state=component),
            component=component,
            retired=self.retired and self.retired.rated_by(component),
        )

    @property
    def skipped_bridges(self) -> int:
        """How many have a skipped row. A row with no id counts as one."""
        ids = self.skipped["id"]
        return ids.drop_nulls().n_unique() + ids.null_count()

    @property
    def retired_ids(self) -> pl.Series:
        return self.retired.bridges["id"] if self.retired else self.bridges["id"].clear()

    @cached_property
    def with_retired(self) -> "Inventory":
        """Every bridge that it has known, as if none were retired."""
        if self.retired is None:
            return self
        tables: dict[str, Any] = {
            name: pl.concat([getattr(self, name), getattr(self.retired, name)], how="diagonal").sort(
                "id", maintain_order=True
            )
            for name in _BY_BRIDGE
        }
        return replace(self, **tables, retired=None)

    def with_retired_ids(self, ids: pl.Series) -> "Inventory":
        """Retire these bridges, and no others."""
        whole = self.with_retired
        gone = replace(whole.only(ids), skipped=self.skipped.clear()) if ids.len() else None
        return replace(whole.without(ids), retired=gone) if gone and gone.bridges.height else whole

    def reinstating(self, ids: pl.Series) -> "Inventory":
        stay = self.retired_ids.filter(~self.retired_ids.is_in(ids.implode()))
        return self if stay.len() == self.retired_ids.len() else self.with_retired_ids(stay)

    def settling(self, ids: pl.Series) -> "Inventory":
        """Forget the skipped rows of these bridges."""
        return replace(self, skipped=self.skipped.filter(~pl.col("id").is_in(ids.implode()).fill_null(False)))

    def holds_the_same_as(self, other: "Inventory") -> bool:
        return self.retired_ids.equals(other.retired_ids) and all(
            getattr(self.with_retired, name).equals(getattr(other.with_retired, name))
            for name in (*_BY_BRIDGE, "skipped")
        )

    def _where(self, kept: pl.Expr) -> "Inventory":
        tables: dict[str, Any] = {name: getattr(self, name).filter(kept) for name in _BY_BRIDGE}
        retired = self.retired and self.retired._where(kept)
        return replace(self, **tables, retired=retired if retired and retired.bridges.height else None)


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
