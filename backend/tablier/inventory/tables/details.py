"""A bridge's size, age, traffic and position, from an office's own table."""

import polars as pl

from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import Scale
from tablier.inventory.tables import checks, columns, numbers
from tablier.inventory.tables.coordinates import parse_degrees, with_degrees
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table
from tablier.inventory.tables.units import units_of_sizes

_SIZES = list(columns.UNITS)
_POSITION = ["latitude", "longitude"]


def with_details(
    table: Table, rows: pl.DataFrame, scale: Scale | None, options: ReadOptions, findings: Findings
) -> pl.DataFrame:
    rows = checks.with_blank(rows, [*_SIZES, *_POSITION, "year_built", "traffic"])
    rows = rows.with_columns(part for role in _SIZES for part in _split_off_unit(role))
    mark = numbers.decimal_mark(
        rows,
        [f"{role}_number" for role in _SIZES],
        _POSITION,
        table.header.separator,
        findings.file,
        options.decimal,
    )
    rows = rows.with_columns(
        numbers.decimal(f"{role}_number", mark).alias(f"{role}_number") for role in _SIZES
    )
    bare = rows.select(
        pl.when(pl.col(f"{role}_unit").is_null()).then(f"{role}_number").alias(role) for role in _SIZES
    )
    named = {role: columns.unit_size(table.title(role), role) for role in _SIZES}
    usual = units_of_sizes(table, bare, named, scale, options, findings)
    area, length, width = (
        pl.col(f"{role}_number") * pl.col(f"{role}_unit").fill_null(usual[role]) for role in _SIZES
    )
    no_area = pl.col("deck_area").is_null() | (area == 0)
    rows = rows.with_columns(
        size=pl.when(no_area).then(pl.concat_str("length", "width", separator=" × ")).otherwise("deck_area")
    )
    rows = with_degrees(table, rows, options, findings)
    year_in_date = pl.col("year_built").str.extract(r"\b(\d{4})\b").cast(pl.Float64, strict=False)
    for name, value, written in (
        ("deck_area_m2", pl.when(no_area).then(numbers.surface(length, width)).otherwise(area), "size"),
        ("year_built", pl.coalesce(year_in_date, numbers.whole("year_built")), "year_built"),
        ("traffic", numbers.whole("traffic"), "traffic"),
        ("latitude", parse_degrees(rows, "latitude"), "latitude"),
        ("longitude", parse_degrees(rows, "longitude"), "longitude"),
    ):
        rows = checks.with_plausible_column(rows, name, value, written, findings)
    return rows


def _split_off_unit(role: str) -> list[pl.Expr]:
    """The columns `<role>_number` and `<role>_unit`, which is null unless the cell names one."""
    known = columns.UNITS[role]
    text = pl.col(role).str.to_lowercase().str.replace("²", "2", literal=True).str.strip_suffix(".")
    ending = rf"\s*({'|'.join(known)})$"
    unit = text.str.extract(ending).replace_strict(known, default=None, return_dtype=pl.Float64)
    return [text.str.replace(ending, "").alias(f"{role}_number"), unit.alias(f"{role}_unit")]
