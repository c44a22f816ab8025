"""Filters: some of an inventory's bridges, for a list, a map, an export or a study."""

import json
from dataclasses import replace
from typing import Annotated

import polars as pl
from pydantic import BeforeValidator, Discriminator, Field, StringConstraints, Tag

from tablier.errors import bad_input, check_choices, quoted
from tablier.fields import Document, Name, Number
from tablier.i18n import _
from tablier.inventory.model import COMPONENTS, Inventory, search_key, written_date
from tablier.inventory.scales import BANDS
from tablier.inventory.tables import numbers


class Range(Document):
    """Both ends are included."""

    min: Number | None = Field(None, description="The lowest value. If left out: no lower end.")
    max: Number | None = Field(None, description="The highest value. If left out: no upper end.")


_Value = Annotated[
    Annotated[str, StringConstraints(max_length=1000)] | None,
    BeforeValidator(lambda value: json.dumps(value) if isinstance(value, int | float) else value),
]
Condition = Annotated[
    Annotated[list[_Value], Field(max_length=10_000), Tag("#list")] | Annotated[Range, Tag("#object")],
    Discriminator(lambda value: "#list" if isinstance(value, list) else "#object"),
    BeforeValidator(lambda value: value if isinstance(value, list | dict | Range) else [value]),
]


class Filter(Document):
    """Some of an inventory’s bridges: those that meet every part.

    The columns are `id`, `name`, `year_built`, `deck_area_m2`, `traffic`, `latitude`, `longitude`,
    `material` and `district`; of the latest rated visit, `state`, `band`, `date`, `year_rated`, `score`,
    `safety_flag` and the four components; any extra column, by its header; and where there are elements,
    `health_index` and the other columns of the page on elements.
    """

    name: Name | None = Field(None, description="A title.")
    search: Annotated[str, StringConstraints(max_length=200)] = Field(
        "", description="Each word must be in the id or the name, whatever the case and accents."
    )
    where: dict[Name, Condition] = Field(
        default_factory=dict,
        max_length=50,
        description="For each column: a value, a list of values (null for blank), or a range.",
    )


def filter_mask(inventory: Inventory, wanted: Filter, field: str) -> pl.Series:
    """For each bridge, whether it meets every condition. `field` is where the user gave the filter."""
    tests = [pl.col("id").is_not_null()]
    for name, condition in wanted.where.items():
        tests.append(_test(inventory, name, condition, f"{field}.where.{name}"))
    for word in pl.select(search_key(pl.lit(wanted.search))).item().split():
        tests.append(pl.lit(inventory.search_text).str.contains(word, literal=True))
    return inventory.current.select(pl.all_horizontal(tests).fill_null(False)).to_series()


def apply_filter(inventory: Inventory, wanted: Filter, field: str) -> Inventory:
    """Retired bridges are filtered too, so that a model of some bridges learns from the right ones."""
    known = inventory.with_retired
    kept = filter_mask(known, wanted, field)
    if kept.all():
        return inventory
    part = inventory.only(known.bridges["id"].filter(kept))
    return replace(part, groups_of_the_whole=known.element_groups)


def _test(inventory: Inventory, name: str, condition: list[str | None] | Range, field: str) -> pl.Expr:
    column = inventory.column(name, field)
    kind = inventory.current.schema[column]
    text = written_date() if column == "date" else pl.col(column).cast(pl.String)
    if isinstance(condition, Range):
        if column in ("date", "band", "safety_flag"):
            raise bad_input(_("This column holds no numbers. List its values instead."), field=field)
        value = pl.col(column) if kind.is_numeric() else numbers.small_decimal(column)
        low, high = (
            (-1e308 if condition.min is None else condition.min),
            (1e308 if condition.max is None else condition.max),
        )
        if low > high:
            raise bad_input(_("The lowest value is above the highest. Swap them."), field=field)
        return value.cast(pl.Float64).is_between(low, high)
    values = pl.Series(condition, dtype=pl.String).drop_nulls()
    _check_values(inventory, column, values.to_list(), field)
    if kind.is_numeric():
        for value_text in values.filter(values.cast(pl.Float64, strict=False).is_null()):
            raise bad_input(
                _("{value} is not a number. Write digits only.", value=quoted(value_text)), field=field
            )
        is_listed = pl.col(column).cast(pl.Float64).is_in(values.cast(pl.Float64, strict=False).implode())
    else:
        is_listed = text.is_in(values.implode())
    return is_listed.fill_null(None in condition)


def _check_values(inventory: Inventory, column: str, values: list[str], field: str) -> None:
    """A misspelt rating would just match nothing."""
    choices: dict[str, list[str]] = {"band": [*BANDS], "safety_flag": ["true", "false"]}
    choices |= dict.fromkeys(("state", *COMPONENTS), inventory.scale.state_names)
    if column in choices:
        check_choices(values, choices[column], field)
