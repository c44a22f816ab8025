"""Coordinates: projected, or in degrees that are signed or have a letter, with minutes and seconds or not."""

import re

import polars as pl

from tablier.errors import quoted
from tablier.i18n import _
from tablier.inventory.formats import geometry
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.options import ReadOptions
from tablier.inventory.tables import columns, numbers
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table

_SIDES = ("longitude", "latitude")
_FRANCE = ((50_000, 1_300_000), (6_000_000, 7_200_000))  # in Lambert-93
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MINUTES, _SECONDS = "['’\u2032]", "(?:[\"″”]|'')"
_WRITTEN = re.compile(
    rf"(?i)([NSEW-]?) ?{_PART} ?(?:[°º] ?(?:{_PART} ?{_MINUTES} ?(?:{_PART} ?{_SECONDS})?)?)? ?([NSEW]?)"
)


def with_degrees(table: Table, rows: pl.DataFrame, options: ReadOptions, findings: Findings) -> pl.DataFrame:
    """Rewrite projected coordinates in degrees. If their system is unknown, leave them out and say so."""
    points = rows.select(numbers.small_decimal(side).alias(side) for side in _SIDES)
    given = points.drop_nulls().filter(pl.any_horizontal(pl.all() != 0))
    if 2 * given.filter(pl.any_horizontal(pl.all().abs() > 1000)).height <= given.height:
        return rows
    named = options.crs or table.sheet.system
    code = named or (geometry.LAMBERT_93 if _is_lambert_93(table, given) else None)
    if code is None:
        message = _(
            "The coordinates, such as {value}, are not in degrees, so the bridges have no position. Set "
            "the crs option to their system.",
            value=quoted(f"{given['longitude'][0]:.0f}; {given['latitude'][0]:.0f}"),
        )
        findings.note(message, table.header.last_line)
        return rows.with_columns(pl.lit(None, pl.String).alias(side) for side in _SIDES)
    if named is None:
        findings.note(_("The coordinates were read as Lambert-93."), table.header.last_line)
    degrees = geometry.in_degrees(geometry.named_system(code), *(points[side].to_numpy() for side in _SIDES))
    return rows.with_columns(
        pl.Series(side, values, nan_to_null=True).round(7).cast(pl.String)
        for side, values in zip(_SIDES, degrees, strict=True)
    )


def _is_lambert_93(table: Table, points: pl.DataFrame) -> bool:
    """Its range is also that of some UTM zones, so a header must name it, or the French scale."""
    is_named = re.search(r"l ?93|lambert|rgf", header_key(table.title("longitude")))
    is_french = is_named or any(columns.scale_named(cell) == "iqoa" for cell in table.header.cells)
    within = pl.all_horizontal(
        pl.col(side).is_between(*ends) for side, ends in zip(_SIDES, _FRANCE, strict=True)
    )
    return bool(is_french) and points.filter(within).height >= 0.9 * points.height


def parse_degrees(rows: pl.DataFrame, column: str) -> pl.Expr:
    """The letter O is left unread: it is west in French, and east in German."""
    spelt = rows[column].filter(rows[column].str.contains(r"(?i)[°ºNSEW]")).unique()
    known = {text: value for text in spelt if (value := _value(text)) is not None}
    plain = numbers.small_decimal(column)
    return pl.col(column).replace_strict(known, default=plain, return_dtype=pl.Float64) if known else plain


def _value(text: str) -> float | None:
    if not (match := _WRITTEN.fullmatch(text)):
        return None
    before, *parts, after = match.groups("0")
    whole, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
    if max(minutes, seconds) >= 60:
        return None
    sign = -1 if set((before + after).upper()) & set("SW-") else 1
    return sign * (whole + minutes / 60 + seconds / 3600)
