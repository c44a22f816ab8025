"""When each bridge's statutory inspections fall due. The rules on NBI ratings are those of 23 CFR 650.311."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Literal

import polars as pl

from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import EXTRA, Inventory, is_latest
from tablier.inventory.road_use import inspection_months
from tablier.inventory.tables.dates import month_and_year, parse_date
from tablier.inventory.tables.fhwa_items import item_of

InspectionKind = Literal["routine", "underwater", "fracture-critical", "special"]
DueStatus = Literal["due", "overdue"]
_CURRENT_FOR = timedelta(days=183)  # after its last inspections, a file may miss so many that it is stale
_LATEST_SHARE = 0.1  # of the bridges; fewer, inspected long after the rest, do not make a file current
_GRACE_MONTHS = 3
_SHORT_INTERVAL = 24  # months; under it, the grace is shorter
_SHORT_GRACE_MONTHS = 2


@dataclass(frozen=True)
class _Columns:
    """FHWA's items for an inspection's interval and its last date, and the word in plain headers."""

    interval: str
    last: str
    word: str
    usual_months: int  # where it is called for with no interval


@dataclass(frozen=True)
class _Reduction:
    """At these NBI ratings of that column, an inspection's interval is at most so many months."""

    column: str
    ratings: str
    months: int


_OTHER_KINDS: dict[InspectionKind, _Columns] = {
    "underwater": _Columns("92b", "93b", "underwater", 60),
    "fracture-critical": _Columns("92a", "93a", "fracture critical", 24),
    "special": _Columns("92c", "93c", "special", 12),
}
# The files rate neither the parts under water nor the tension members, so their components stand for them.
_REDUCTIONS: dict[InspectionKind, _Reduction] = {
    "routine": _Reduction("state", "3210", 12),
    "underwater": _Reduction("substructure", "3210", 24),
    "fracture-critical": _Reduction("superstructure", "43210", 12),
}


def file_date(inventory: Inventory) -> date | None:
    """Give the date at which the inventory's inspections end, but for a few that were added long after."""
    dates = inventory.inspections.filter(is_latest())["date"].drop_nulls().sort(descending=True)
    if dates.is_empty():
        return None
    bulk: date = dates[min(max(int(_LATEST_SHARE * dates.len()), 1), dates.len() - 1)]
    found: date = dates.filter(dates <= bulk + _CURRENT_FOR)[0]
    return found


def stale_since(inventory: Inventory) -> date | None:
    """Give the file's date, if that is too long ago to tell what is overdue today."""
    end = file_date(inventory)
    return end if end and _today() - end > _CURRENT_FOR else None


def counting_date(inventory: Inventory) -> date:
    """Give the date at which to count what is due: today, or a stale file's own."""
    return stale_since(inventory) or _today()


def _today() -> date:
    return datetime.now(UTC).date()


def statutory_schedule(inventory: Inventory, usual_months: int, at: date | None = None) -> pl.DataFrame:
    """List each bridge's inspections: first the routine one of every bridge, in order, then the other kinds.

    A row has the `id`, the `kind`, the `months` between two, the `last` date, the `due` date, the
    `months_left`, and the `status`. That is `overdue` once the grace after its month is over, and `due`
    within a year. With no date, it is `due`.
    """
    at = at or counting_date(inventory)
    visits = inventory.inspections.filter(pl.col("non_routine").is_null())
    last = visits.select("id", last="date").filter(is_latest())
    routine = inventory.current.select("id", months=inspection_months(inventory).fill_null(usual_months))
    tables = {"routine": routine.join(last, on="id", how="left", maintain_order="left")} | {
        kind: _other_kind(inventory, columns) for kind, columns in _OTHER_KINDS.items()
    }
    schedule = pl.concat(
        table.select("id", "last", kind=pl.lit(kind), months=_reduced(inventory, kind)).filter(
            table["months"].is_not_null()
        )
        for kind, table in tables.items()
    )
    due, left = pl.col("due").dt, pl.col("months_left")
    grace = pl.when(pl.col("months") < _SHORT_INTERVAL).then(_SHORT_GRACE_MONTHS).otherwise(_GRACE_MONTHS)
    return (
        schedule.with_columns(due=pl.col("last").dt.offset_by(pl.format("{}mo", "months")))
        .with_columns(months_left=(12 * (due.year() - at.year) + due.month() - at.month).fill_null(0))
        .with_columns(
            status=pl.when(left < -grace).then(pl.lit("overdue")).when(left < 12).then(pl.lit("due"))
        )
    )


def _reduced(inventory: Inventory, kind: str) -> pl.Expr:
    months = pl.col("months").cast(pl.Int64)
    rule = next((rule for name, rule in _REDUCTIONS.items() if name == kind), None)
    if rule is None or inventory.scale.name != "NBI":
        return months
    is_reduced = inventory.current[rule.column].is_in(list(rule.ratings)).fill_null(False)
    return pl.when(is_reduced).then(months.clip(upper_bound=rule.months)).otherwise(months)


def _other_kind(inventory: Inventory, columns: _Columns) -> pl.DataFrame:
    """Give every bridge's `months`, which are null where it needs no such inspection, and `last` date."""

    def months(text: str) -> int | None:
        # FHWA writes Y24 for "yes, every 24 months", and N or N00 for "no".
        match = re.fullmatch(r"(Y(?:ES)?)?\W*(\d{1,3})?", text.strip().upper())
        return match and (int(match[2] or 0) or (columns.usual_months if match[1] else None))

    def day(text: str) -> date | None:
        when = month_and_year(text) or parse_date(text, None)
        return when.day if when else None

    def read(headers: list[str], meaning: Callable[[str], object], kind: pl.DataType) -> list[pl.Expr]:
        values = [pl.lit(None, kind)]
        for name in (EXTRA + header for header in headers):
            meanings = {text: meaning(text) for text in inventory.bridges[name].drop_nulls().unique()}
            if meanings:
                values.append(pl.col(name).replace_strict(meanings, default=None, return_dtype=kind))
        return values

    intervals = read(_headers(inventory, columns.interval, f"{columns.word} interval"), months, pl.Int64())
    dates = read(_headers(inventory, columns.last, f"{columns.word} date"), day, pl.Date())
    return inventory.bridges.select("id", months=pl.coalesce(intervals), last=pl.max_horizontal(dates))


def _headers(inventory: Inventory, item: str, words: str) -> list[str]:
    return [
        header
        for header in inventory.extra_columns
        if item_of(header) == item or header_key(header).removesuffix(" months") == words
    ]


def last_date_header(inventory: Inventory, kind: InspectionKind) -> str:
    """Name the column that holds, or is to hold, the date of the last inspection of another kind."""
    columns = _OTHER_KINDS[kind]
    plain = f"{columns.word} date"
    return next(iter(_headers(inventory, columns.last, plain)), plain.capitalize())


def kinds_in(inventory: Inventory) -> list[InspectionKind]:
    """List the kinds of inspection whose intervals the inventory gives."""
    others = _OTHER_KINDS.items()
    return [
        "routine",
        *(kind for kind, one in others if _headers(inventory, one.interval, f"{one.word} interval")),
    ]
