"""Readings of an office's table that are likely, but that only its user can confirm."""

from collections.abc import Iterator

import polars as pl

from tablier.errors import quoted
from tablier.formatting import listed
from tablier.i18n import _
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import COMPONENTS
from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import Scale
from tablier.inventory.tables import checks, columns
from tablier.inventory.tables.header_detection import UNNAMED, Table

_BARE_YEARS = ("year", "annee", "jahr")


def header_warnings(table: Table, options: ReadOptions) -> Iterator[str]:
    def is_guess(role: str, *keys: str) -> bool:
        return header_key(table.title(role)) in keys and role not in options.columns.values()

    if is_guess("id", "n", "no", "nr", "feature number"):
        yield _(
            "The column {column} was read as the bridge id. Check that it is not a row number.",
            column=quoted(table.title("id")),
        )
    if is_guess("date", *_BARE_YEARS) and "year_built" not in table.roles:
        yield _(
            "The column {column} was read as the year of the visit. "
            "If it is the year of construction, name it “year built”.",
            column=quoted(table.title("date")),
        )
    if is_guess("year_built", *_BARE_YEARS):
        yield _("The column {column} was read as the year built.", column=quoted(table.title("year_built")))
    if unnamed := [
        cell
        for cell, role in zip(table.header.cells, table.roles, strict=True)
        if role == "extra" and UNNAMED.fullmatch(cell)
    ]:
        yield _(
            "Columns with no header were kept as {columns}. Say what they hold.", columns=listed(unnamed[:20])
        )
    parts = [table.title(name) for name in COMPONENTS if name in table.roles]
    if "rating" not in table.roles and 0 < len(parts) < len(COMPONENTS):
        yield checks.missing_components(parts)
    sizes = [role for role in columns.UNITS if role in table.roles]
    if sizes in (["length"], ["width"]):
        yield _(
            "The column {column} gives no deck area by itself. Add the other side.",
            column=quoted(table.title(sizes[0])),
        )
    for role, header in table.guessed(options).items():
        if role in ("date", "width") and not columns.is_known_as(header, role):
            yield _(
                "The column {column} was read as “{role}”. If it holds something else, say so.",
                column=quoted(header),
                role=_(columns.ROLES[role]),
            )


def value_warnings(table: Table, rows: pl.DataFrame, scale: Scale) -> Iterator[str]:
    is_percentage = max(scale.ranges or [(0, 0)])[1] == 100
    if is_percentage and rows.select(pl.col("score").max() <= 1).item():
        yield _(
            "No score is above 1, on a scale that runs to 100. If they are percentages, multiply them by 100."
        )
    # In German, these two words also mean latitude and longitude.
    if (
        header_key(table.title("width")) == "breite"
        and rows["width"].str.contains(r"[.,]\d{4}").all(ignore_nulls=True)
        and rows["width"].count()
    ):
        yield _(
            "The column {column} was read as a width, but looks like a latitude. Say which it is.",
            column=quoted(table.title("width")),
        )
