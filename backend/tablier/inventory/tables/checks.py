"""Checks that every reader applies. A doubtful detail is dropped and noted; the bridge stays."""

from collections.abc import Iterable
from datetime import UTC, datetime

import polars as pl

from tablier.errors import quoted
from tablier.formatting import listed
from tablier.i18n import _
from tablier.inventory.tables.dates import parse_date
from tablier.inventory.tables.findings import Findings
from tablier.inventory.text import BLANKS


def bounds() -> dict[str, tuple[str, float, float]]:
    """Of each number that describes a bridge: its name, and its least and greatest value."""
    return {
        "year_built": (_("year built"), 100, datetime.now(UTC).year + 10),
        "deck_area_m2": (_("deck area"), 0.1, 5e6),
        "traffic": (_("traffic"), 0, 1e7),
        "latitude": (_("latitude"), -90, 90),
        "longitude": (_("longitude"), -180, 180),
    }


def with_plausible_column(
    table: pl.DataFrame, name: str, value: pl.Expr, written: str, findings: Findings
) -> pl.DataFrame:
    """Add the bridge's column `name` from `value`, which was read from the column `written`."""
    label, low, high = bounds()[name]
    table = table.with_columns(value=value)
    fits = pl.col("value").is_between(low, high)
    # Files write zero for "not known".
    is_given = ~pl.col(written).is_in([*BLANKS, *map(str.lower, BLANKS), "NaN", "None", "Null"])
    faulty = is_given & ~(fits | (pl.col("value") == 0)).fill_null(False)
    findings.warn(
        table,
        faulty,
        written,
        lambda text: _(
            "{value} is not a possible {label}, so it was left blank. Correct it in the file.",
            value=text,
            label=label,
        ),
    )
    # Rounded, so that a value comes back the same from any format.
    return table.with_columns(pl.when(fits).then(pl.col("value").round(7)).alias(name))


def with_blank(table: pl.DataFrame, columns: Iterable[str]) -> pl.DataFrame:
    """With those of the columns that it lacks."""
    return table.with_columns(
        pl.lit(None, pl.String).alias(name) for name in dict.fromkeys(columns) if name not in table.columns
    )


def with_default_date(table: pl.DataFrame, rated_on: str | None) -> pl.DataFrame:
    if "state" not in table.columns:
        return table.with_columns(date=pl.lit(None, pl.Date), state=pl.lit(None, pl.String))
    return dated_where(table, pl.col("state").is_not_null(), rated_on)


def dated_where(table: pl.DataFrame, needs_a_date: pl.Expr, rated_on: str | None) -> pl.DataFrame:
    if not (default := parse_date(rated_on or "", None)):
        return table
    is_undated = pl.col("date").is_null() & needs_a_date
    return table.with_columns(
        date=pl.when(is_undated).then(default.day).otherwise("date"),
        date_precision=pl.when(is_undated).then(pl.lit(default.precision)).otherwise("date_precision"),
    )


def details_only() -> str:
    return _("No column holds ratings, so only the bridges’ details were read.")


def missing_components(given: list[str]) -> str:
    return _(
        "Some components are not in the file, so each rating is the worst of {columns} alone.",
        columns=listed(map(quoted, given)),
    )


def with_whole_positions(table: pl.DataFrame) -> pl.DataFrame:
    """Half a position is none, and neither is the zero that stands for "not known"."""
    latitude, longitude = pl.col("latitude"), pl.col("longitude")
    placed = (latitude != 0) & longitude.is_not_null()
    return table.with_columns(pl.when(placed).then(latitude), pl.when(placed).then(longitude))


def reject_without_id(table: pl.DataFrame, column: str, findings: Findings) -> pl.DataFrame:
    message = _("The row has no bridge id. Fill it in, or remove the row.")
    missing = pl.col(column).is_null() | pl.col(column).is_in(BLANKS)
    return findings.reject(table, missing, column, lambda _value: message)


def reject_rounded_ids(table: pl.DataFrame, column: str, findings: Findings) -> pl.DataFrame:
    """Spreadsheets round long ids to the same few values, which would fuse their bridges."""
    return findings.reject(
        table,
        pl.col(column).str.contains(r"^\d([.,]\d+)?[eE]\+\d+$"),
        column,
        lambda value: _(
            "The id {value} was turned into a number by a spreadsheet. "
            "Use the original file, or format the column as text.",
            value=value,
        ),
    )
