"""An office's own table: one row per bridge, one row per visit, or one column per year."""

import polars as pl

from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.custom_scale import scale_of
from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import OWN, Scale, scales
from tablier.inventory.tables import checks, columns, warnings, wide_format
from tablier.inventory.tables.dates import not_a_date, read_dates
from tablier.inventory.tables.details import with_details
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table
from tablier.inventory.tables.ratings import read_ratings, scale_of_values
from tablier.inventory.text import BLANKS

_TOTAL = (
    r"(?i)^(grand |sous.|sub.?|zwischen|gesamt)?"
    r"(total|totals|totaux|sum|somme|summe|gesamt|insgesamt|moyenne|average|mittelwert)"
)
_YES = ["S", "X", "1", "1.0", "Y", "YES", "O", "OUI", "J", "JA", "TRUE", "VRAI", "WAHR"]
_NO = [
    "0",
    "0.0",
    "N",
    "NO",
    "NON",
    "NEIN",
    "FALSE",
    "FAUX",
    "FALSCH",
    "SANS",
    "NÉANT",
    "AUCUNE",
    "RAS",
    *BLANKS,
]


def read(
    table: Table, rows: pl.DataFrame, options: ReadOptions, known: Scale | None, findings: Findings
) -> tuple[Scale | None, pl.DataFrame]:
    """`known` is the scale of the rest of the inventory. A table of details alone has none."""
    rows = checks.reject_rounded_ids(checks.reject_without_id(rows, "id", findings), "id", findings)
    rows = _without_comments(table, rows, findings)
    if rows.is_empty():
        return None, rows
    if "id_part" in rows.columns:
        rows = rows.with_columns(id=pl.concat_str("id", "id_part", separator="-", ignore_nulls=True))
    if not table.has_ratings:
        findings.note(checks.details_only(), table.header.last_line)
        return None, with_details(table, rows, known, options, findings).drop(
            "date", "safety_flag", strict=False
        )

    scale = _scale(table, rows, options, known)
    rows = _with_visits(rows, scale, options, findings)
    rows = with_details(table, rows, scale, options, findings)
    rows = wide_format.with_yearly_visits(rows, scale, options, findings)
    for doubt in (
        *warnings.header_warnings(table, options),
        *warnings.value_warnings(table, rows, scale),
    ):
        findings.note(doubt, table.header.last_line)
    return scale, rows


def _rated(table: Table) -> dict[str, int]:
    return {key: index for key, index in table.positions.items() if table.roles[index] in columns.RATINGS}


def _without_comments(table: Table, rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Totals, headings and footnotes stand in the column of ids, and are no bridges."""
    is_rated = pl.any_horizontal(False, *(pl.col(key).is_not_null() for key in _rated(table)))
    text = pl.col("id").str
    is_total = text.contains(_TOTAL + r"($|[\s:]\D*$|\s*\()") | (text.contains(_TOTAL + r"[\s:]") & ~is_rated)
    rows = findings.pass_over(
        rows,
        is_total,
        "id",
        lambda value: _("{value} looks like a row of totals, so it was left out.", value=value),
    )
    has_digit = text.contains(r"\d")
    are_ids_codes = has_digit.filter(is_rated).mean() > 0.9
    is_prose = text.contains(r"\pL{3}.* .*\pL{3}") & (
        ~has_digit | (text.len_chars() > 2 * text.len_chars().filter(is_rated).max())
    )
    return findings.pass_over(
        rows,
        are_ids_codes & is_prose & ~is_rated,
        "id",
        lambda value: _("{value} looks like a heading or a footnote, so it was left out.", value=value),
    )


def _scale(table: Table, rows: pl.DataFrame, options: ReadOptions, known: Scale | None) -> Scale:
    rated = _rated(table)
    named = next(
        filter(None, (columns.scale_named(table.header.cells[index]) for index in rated.values())), None
    )
    if options.scale is not None:
        chosen = scale_of(options.scale)
        if named and chosen.id not in (named, OWN):
            message = _(
                "The rating column is named after the {scale} scale. Rename it, or leave this option out.",
                scale=scales()[named].name,
            )
            raise bad_input(
                message, field="scale", file=table.sheet.name, line=table.header.last_line or None
            )
        return chosen
    if known and known.id == OWN:
        return known
    if named:
        return scales()[named]
    return scale_of_values(pl.concat(rows[key].alias("rating") for key in rated), known, table.sheet.name)


def _with_visits(rows: pl.DataFrame, scale: Scale, options: ReadOptions, findings: Findings) -> pl.DataFrame:
    rows = rows.rename({"date": "date_text", "safety_flag": "flag_text"}, strict=False)
    rows = checks.with_blank(rows, ["date_text", "flag_text"])
    rows = findings.reject(
        read_dates(read_ratings(rows, scale, findings), "date_text", options.date_order, findings.file),
        pl.col("date_text").is_not_null() & pl.col("date").is_null(),
        "date_text",
        not_a_date,
    )
    flag = pl.col("flag_text").str.to_uppercase()
    findings.warn(
        rows,
        ~flag.is_in(_YES + _NO),
        "flag_text",
        lambda value: _("{value} was not taken for a safety flag. Write yes or no.", value=value),
    )
    return rows.with_columns(pl.col("safety_flag") | flag.is_in(_YES).fill_null(False))
