"""What every format comes down to: a header, and records with the line that each came from."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import islice

import polars as pl

from tablier.inventory.text import clean_text

LINES_ABOVE_HEADER = 30
BATCH_ROWS = 10_000
Record = tuple[int, list[str]]  # a line number and its cells


@dataclass(frozen=True)
class Header:
    last_line: int
    separator: str | None  # None where the format itself tells cells apart
    cells: list[str]


@dataclass(frozen=True)
class Dialect:
    """What a sheet has to know of its columns to give their cells faithfully."""

    apostrophes: bool = False  # they quote text, as in FHWA's files
    measures: frozenset[int] = frozenset()  # the columns whose decimals matter


@dataclass(frozen=True)
class Batch:
    last_line: int
    records: list[Record]
    split: pl.DataFrame | None = None  # other rows, known to be whole: the wanted columns, and `line`


@dataclass
class Sheet(ABC):
    name: str  # for messages: the file, and the part of it
    format: str

    @property
    @abstractmethod
    def line_count(self) -> int: ...

    @property
    def ends_openly(self) -> bool:
        """It may have been cut off inside its last cell."""
        return False

    @property
    def system(self) -> str | None:
        """The code of the coordinate system that the file names."""
        return None

    @abstractmethod
    def headers(self) -> Iterator[Header]:
        """Each way of reading one of the first rows as the header, as titles may stand above it."""

    @abstractmethod
    def records(self, header: Header, dialect: Dialect) -> Iterator[Record]: ...

    def batches(self, header: Header, dialect: Dialect, wanted: dict[str, int]) -> Iterator[Batch]:
        records = self.records(header, dialect)
        while batch := list(islice(records, BATCH_ROWS)):
            yield Batch(batch[-1][0], batch)


@dataclass
class CellSheet(Sheet):
    """Typed cells, from a workbook or from JSON."""

    rows: Sequence[Sequence[object]]
    first_line: int = 1  # 0 for JSON, where the header is no record and "line" counts the records
    named_system: str | None = None

    @property
    def line_count(self) -> int:
        return len(self.rows)

    @property
    def system(self) -> str | None:
        return self.named_system

    def headers(self) -> Iterator[Header]:
        for line, row in enumerate(
            self.rows[: LINES_ABOVE_HEADER if self.first_line else 1], self.first_line
        ):
            yield Header(line, None, [_text(value).strip() for value in row])

    def records(self, header: Header, dialect: Dialect) -> Iterator[Record]:
        start = header.last_line + 1
        for line, row in enumerate(self.rows[start - self.first_line :], start):
            cells = [*map(_text, row), *[""] * (len(header.cells) - len(row))]
            for index in dialect.measures:
                # As text, 1.234 could pass for a thousand and more.
                if cells[index][-4:-3] == "." and isinstance(row[index], float):
                    cells[index] += "0"
            yield line, cells


def _text(value: object) -> str:
    match value:
        case str():
            return clean_text(value)
        case None:
            return ""
        case float():
            # Spreadsheets hold 15 digits. A longer id shows as rounded, and is then rejected.
            return f"{value:.15g}"
        case datetime():
            return value.date().isoformat()
    return clean_text(str(value))


@lru_cache(maxsize=4096)
def header_key(cell: str) -> str:
    """A header without its case, accents and punctuation: "Surface (m²)" gives "surface m2"."""
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell[:200])).casefold()
    return " ".join(re.findall(r"[a-z0-9]+", re.sub(r"[\u0300-\u036f]", "", plain)))
