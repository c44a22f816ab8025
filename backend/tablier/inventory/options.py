"""The answers to what a file cannot tell by itself."""

from dataclasses import dataclass, field
from typing import Any, Literal

DateOrder = Literal["day-first", "month-first"]
DecimalMark = Literal["point", "comma"]
Units = Literal["metres", "feet", "millimetres"]
Renumbered = Literal["match", "keep"]
Absent = Literal["retire", "keep"]
ScaleSpec = str | dict[str, Any]  # the id of a known scale, or the description of one's own


@dataclass(frozen=True)
class ReadOptions:
    scale: ScaleSpec | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    units: Units | None = None  # of sizes whose header names none
    rated_on: str | None = None  # the date of ratings that have none
    columns: dict[str, str] = field(default_factory=dict)  # a role for each header
    sheets: list[str] = field(default_factory=list)  # the only ones to read
    crs: str | None = None  # of projected coordinates, where the file names none
    number_rows: bool = False  # gives ids to a table that has none
    renumbered: Renumbered | None = None  # what to make of bridges that seem to have changed their id
    all_structures: bool = False  # keeps those of FHWA's records that are no highway bridges
    absent: Absent | None = None  # what to make of bridges that the latest files lack


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes
