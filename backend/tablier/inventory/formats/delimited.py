"""Text whose cells stand between commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import polars as pl

from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.formats.sheet import (
    BATCH_ROWS,
    LINES_ABOVE_HEADER,
    Batch,
    Dialect,
    Header,
    Record,
    Sheet,
)
from tablier.inventory.text import FORMULA

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 50_000
_MOST_LINES = 20  # of a header, or of a row in FHWA's layout


@dataclass
class DelimitedSheet(Sheet):
    lines: list[str]

    @property
    def line_count(self) -> int:
        return len(self.lines)

    @property
    def ends_openly(self) -> bool:
        return self.lines[-1].strip()[-1:] not in _SEPARATORS

    def headers(self) -> Iterator[Header]:
        for start in range(min(len(self.lines), LINES_ABOVE_HEADER)):
            for separator in _SEPARATORS:
                lines = (line[:_LONGEST_LINE] + "\n" for line in self.lines[start : start + _MOST_LINES])
                reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
                try:
                    cells = next(reader)
                except csv.Error:
                    continue
                yield Header(
                    start + reader.line_num,
                    separator,
                    [re.sub(f"^'({FORMULA})", r"\1", cell.strip()) for cell in cells],
                )

    def records(self, header: Header, dialect: Dialect) -> Iterator[Record]:
        separator, width = header.separator or ",", len(header.cells)
        if not dialect.apostrophes:
            return self._by_the_usual_rules(header.last_line, separator, width)
        numbered = self._fhwa_rows(header.last_line, separator, width)
        return ((number, _fhwa_cells(line, separator, width)) for number, line in numbered)

    def batches(self, header: Header, dialect: Dialect, wanted: dict[str, int]) -> Iterator[Batch]:
        """A national file has 75 million cells, so its ordinary lines are split by Polars."""
        if not dialect.apostrophes:
            yield from super().batches(header, dialect, wanted)
            return
        separator, width = header.separator or ",", len(header.cells)
        numbered = self._fhwa_rows(header.last_line, separator, width)
        while rows := list(islice(numbered, BATCH_ROWS)):
            ordinary, others = {}, []
            for number, line in rows:
                if line.count(separator) == width - 1 and not _may_be_quoted(line, separator):
                    ordinary[number] = line
                else:
                    others.append((number, _fhwa_cells(line, separator, width)))
            split = _split(ordinary, separator, width, wanted) if ordinary else None
            yield Batch(rows[-1][0], others, split)

    def _fhwa_rows(self, skipped: int, separator: str, width: int) -> Iterator[tuple[int, str]]:
        """Give each row with its first line's number. One that a spreadsheet saved may span lines."""
        numbered = enumerate(islice(self.lines, skipped, None), skipped + 1)
        for number, line in numbered:
            if _may_be_quoted(line, separator) and line.count('"') % 2:
                ahead = self.lines[number - 1 : number - 1 + _MOST_LINES]
                if more := _lines_to_close(ahead, separator, width):
                    yield number, "\n".join([line, *(rest for _number, rest in islice(numbered, more))])
                    continue
            yield number, line

    def _by_the_usual_rules(self, skipped: int, separator: str, width: int) -> Iterator[Record]:
        """A quoted cell may span lines."""
        body = (line + "\n" for line in islice(self.lines, skipped, None))
        reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
        line = skipped + 1
        unclosed = _("A quotation mark opens here and is not closed. Close it or remove it.")
        try:
            for cells in reader:
                last_line = skipped + reader.line_num
                # A stray quotation mark would silently swallow the rows that follow.
                if last_line > line and not _is_one_row(self.lines[line - 1 : last_line], separator, width):
                    raise bad_input(unclosed, file=self.name, line=line)
                yield line, cells
                line = last_line + 1
        except csv.Error:
            too_long = _("A cell here is far too long. Shorten it, or close its quotation mark.")
            raise bad_input(too_long, file=self.name, line=line) from None


def _split(lines: dict[int, str], separator: str, width: int, wanted: dict[str, int]) -> pl.DataFrame:
    text = "\n".join([separator.join(map(str, range(width))), *lines.values(), ""])
    names = {str(index): name for name, index in wanted.items()}
    cells = pl.read_csv(
        text.encode(), separator=separator, quote_char=None, infer_schema=False, columns=list(names)
    )
    return cells.rename(names).with_columns(line=pl.Series(list(lines), dtype=pl.Int64))


def _may_be_quoted(line: str, separator: str) -> bool:
    return '"' in line and (line.startswith('"') or separator + '"' in line)


def _fhwa_cells(line: str, separator: str, width: int) -> list[str]:
    """Text stands between apostrophes, and neither they nor inch marks are escaped."""
    cells = _rejoined(line.split(separator), separator, width)
    if _may_be_quoted(line, separator):
        # Saved again by a spreadsheet, unless the mark merely follows a comma inside a text.
        resaved = _rejoined(next(csv.reader([line[:_LONGEST_LINE]], delimiter=separator)), separator, width)
        if len(resaved) == width or len(cells) != width:
            return resaved
    return cells


def _lines_to_close(lines: list[str], separator: str, width: int) -> int:
    """Count the further lines of the row that the first opens. 0 if its mark is a stray one."""
    for last in range(1, len(lines)):
        if _is_one_row(own := lines[: last + 1], separator, width):
            reader = csv.reader((line[:_LONGEST_LINE] + "\n" for line in own), delimiter=separator)
            with suppress(csv.Error):
                cells = _rejoined(next(reader), separator, width)
                return last if len(cells) == width and reader.line_num == len(own) else 0
    return 0


def _is_one_row(lines: list[str], separator: str, width: int) -> bool:
    full_rows = sum(line.count(separator) >= width - 1 for line in lines)
    return full_rows < 2 and sum(line.count('"') for line in lines) % 2 == 0


def _rejoined(cells: list[str], separator: str, width: int) -> list[str]:
    """Mend the texts that held a separator."""
    if len(cells) <= width:
        return cells
    joined: list[str] = []
    inside = False
    for cell in cells:
        if inside:
            joined[-1] += separator + cell
        else:
            joined.append(cell)
        text = joined[-1].strip()
        inside = text.startswith("'") and (len(text) == 1 or not text.endswith("'"))
    return joined
