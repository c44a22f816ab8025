"""Records to columns of strings. A row whose cells may have slipped sideways is never kept silently."""

from collections.abc import Mapping
from operator import itemgetter

import polars as pl

from tablier.errors import InputError, bad_input
from tablier.i18n import N_, _
from tablier.inventory.formats.fixed_width import FixedWidthSheet
from tablier.inventory.formats.sheet import Record
from tablier.inventory.tables.columns import REPEATABLE
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table
from tablier.inventory.text import FORMULA
from tablier.progress import Progress

# A length that this share of the rows have is how the file was written, not an accident. Programs drop
# empty cells from some rows, but add them to all.
_SHORT_HABIT, _LONG_HABIT = 0.2, 0.8


def collect(table: Table, findings: Findings, progress: Progress) -> pl.DataFrame:
    """A column for each role, trimmed and null where empty, and `line`. Misshapen rows are rejected."""
    wanted, width = table.positions, len(table.header.cells)
    titles = {
        name: table.header.cells[index]
        for name, index in wanted.items()
        if table.roles[index] not in REPEATABLE
    }
    chunks = [_picked([], table, titles, findings)]
    for batch in table.sheet.batches(table.header, table.dialect, wanted):
        chunk = _picked(batch.records, table, titles, findings)
        if batch.split is not None:
            whole = batch.split.with_columns(cells=pl.lit(width, pl.Int64)).select(chunk.columns)
            chunk = pl.concat([chunk, whole]).sort("line")
        chunks.append(_trimmed(chunk, table))
        progress(min(batch.last_line / table.sheet.line_count, 1), N_("Reading the rows"))

    rows = _without_odd_lengths(_without_headers(_joined(chunks), titles, findings.file), table, findings)
    if table.sheet.ends_openly and width - 1 in wanted.values() and table.roles[-1] != "extra":
        # A file cut inside its last cell keeps its shape, yet 3U has become 3.
        message = _("The file ends without a line break, so it may be cut off. Check its last value.")
        findings.note(message, table.sheet.line_count)
    return rows.drop("cells")


def _picked(records: list[Record], table: Table, titles: dict[str, str], findings: Findings) -> pl.DataFrame:
    """The wanted cells of the records that have them, with `line`, and how many `cells` each had."""
    wanted, width = table.positions, len(table.header.cells)
    needed = max(wanted[name] for name in titles) + 1
    lines, lengths, rows = [], [], []
    for line, cells in records:
        length = len(cells)
        if length == width or (length >= needed and not "".join(cells[width:]).strip()):
            lines.append(line)
            lengths.append(length)
            rows.append(cells if length >= width else cells + [""] * (width - length))
        elif len(set(titles.values()).intersection(cells)) > 1:
            raise _second_table(findings.file, line)
        elif "".join(cells).strip():
            given = {name: cells[index] for name, index in wanted.items() if index < length}
            findings.reject_line(_misshapen(length, table), line, _likely_id(given))
    columns = {name: list(map(itemgetter(index), rows)) for name, index in wanted.items()}
    schema = {**dict.fromkeys(wanted, pl.String()), "line": pl.Int64(), "cells": pl.Int64()}
    return pl.DataFrame({**columns, "line": lines, "cells": lengths}, schema)


def _trimmed(chunk: pl.DataFrame, table: Table) -> pl.DataFrame:
    text = pl.col(pl.String).str.strip_chars()
    if table.is_fhwa and not isinstance(table.sheet, FixedWidthSheet):
        text = text.str.strip_prefix("'").str.strip_suffix("'").str.strip_chars()
    else:
        # The apostrophe that keeps a spreadsheet from running a cell is not part of it.
        text = text.str.replace(f"^'({FORMULA})", "$1")
    return chunk.with_columns(text.replace("", None)).filter(
        pl.any_horizontal(pl.col(pl.String).is_not_null())
    )


def _joined(chunks: list[pl.DataFrame]) -> pl.DataFrame:
    """In one piece, column by column. Polars would otherwise do it later, for all columns at once."""
    columns = pl.concat(chunks).get_columns()
    chunks.clear()
    return pl.DataFrame([columns.pop(0).rechunk() for _column in range(len(columns))])


def _without_headers(rows: pl.DataFrame, titles: dict[str, str], file: str) -> pl.DataFrame:
    """Files joined end to end repeat their header, which is harmless only if it is the same."""
    same = pl.all_horizontal(pl.col(name).eq_missing(title) for name, title in titles.items())
    has_titles = pl.sum_horizontal(pl.col(list(titles)).is_in(list(titles.values()))) > 1
    others = rows.lazy().filter(has_titles & ~same).select("line").collect()
    if others.height:
        raise _second_table(file, others["line"][0])
    return rows.filter(~same)


def _without_odd_lengths(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    """Some programs drop or add empty cells at the end of rows. A lone row has lost or gained a separator."""
    width = len(table.header.cells)
    usual = [width]
    for cells, count in rows["cells"].value_counts().rows():
        share = _SHORT_HABIT if cells < width else _LONG_HABIT
        if count == rows.height or count >= max(2, share * rows.height):
            usual.append(cells)
    odd = ~pl.col("cells").is_in(usual)
    for row in rows.filter(odd).iter_rows(named=True):
        findings.reject_line(_misshapen(row["cells"], table), row["line"], _likely_id(row))
    rows = rows.filter(~odd)

    last_named = max(index for index, cell in enumerate(table.header.cells, 1) if cell)
    short = rows.filter(pl.col("cells") < last_named)
    if short.height:
        message = _(
            "This row and others have fewer cells than the header. Their last cells were taken to be empty: "
            "check that no separator is missing."
        )
        findings.note(message, short["line"][0])
    return rows


def _likely_id(cells: Mapping[str, str | None]) -> str | None:
    """Ids stand early in a row, so they are mostly in place even where later cells have slipped."""
    state, number, part = ((cells.get(role) or "").strip("' \t") for role in ("state_code", "id", "id_part"))
    return (
        "-".join(filter(None, [state and state.zfill(2)[:2], number[:100], part[:100]])) if number else None
    )


def _misshapen(found: int, table: Table) -> str:
    if isinstance(table.sheet, FixedWidthSheet):
        return _("The line is not a whole NBI record. Check that it is not shifted or cut off.")
    return _(
        "The row has {found} cells and the header has {expected}. "
        "Check its separators, and that it is not cut off.",
        found=found,
        expected=len(table.header.cells),
    )


def _second_table(file: str, line: int) -> InputError:
    message = _("A table with other columns starts here. Save each table as a file of its own.")
    return bad_input(message, file=file, line=line)
