"""Tells a bridge's history from several bridges that share an id."""

import re
from collections.abc import Sequence

import polars as pl

from tablier.errors import quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import Scale
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import ColumnInDoubtError, Table

_FAR = 0.05  # degrees
_MANY_ROWS = 10
_TOO_SOON = 300  # days between two routine visits of one bridge
_OTHER_SIZE = 0.2
_NEARLY_ALL = 0.95
# These describe a visit, and so differ within any history.
_OF_A_VISIT = re.compile(
    r"insp|visit|pru?e?f|comment|remar|\bnotes?\b|observ|bemerk|weather|meteo|\btemp|\bdate|\bworks?\b|travaux"
)
_FOLLOWS = pl.col("id") == pl.col("id").shift()


def check_ids(
    table: Table, rows: pl.DataFrame, scale: Scale, options: ReadOptions, findings: Findings
) -> None:
    """Stop if rows that share an id seem to be different bridges, unless the user has settled it."""
    repeated = rows.filter(pl.col("id").is_duplicated()).unique("line", maintain_order=True)
    repeated = repeated.filter(pl.col("id").is_duplicated()).sort("id", "date", maintain_order=True)
    if repeated.is_empty() or "id_part" in options.columns.values():
        return
    labels = [name for name in table.positions if name == "district" or name.startswith(EXTRA)]
    varying = [name for name in labels if repeated.select(_changes(name).any()).item()]
    guessed = table.guessed(options)
    if any(name not in guessed for name in varying if name != "district"):
        return  # the user has said that it is only a column
    if not {"state_code", "state_name"} & set(table.roles):  # FHWA's numbers are unique within a state
        suspects = [
            name for name in varying if name in guessed and not _OF_A_VISIT.search(header_key(guessed[name]))
        ]
        for name in sorted(suspects, key=lambda name: rows[name].n_unique()):
            _check_column(table, rows, repeated, name, scale)
        _note_twins(repeated, {name: guessed[name] for name in suspects}, findings)
    if "id" not in options.columns.values():
        _check_details(table, rows, repeated)


def check_other_owners(
    table: Table, rows: pl.DataFrame, others: Sequence[Inventory], options: ReadOptions
) -> None:
    """Stop if a table has one name throughout a column, and another table has its ids under another."""
    if table.is_fhwa or "id_part" in table.roles:
        return
    for name, header in table.guessed(options).items():
        is_a_label = name == "district" or name.startswith(EXTRA)
        if not is_a_label or _OF_A_VISIT.search(header_key(header)) or rows[name].n_unique() > 1:
            continue
        own = rows[name][0]
        for other in (other.bridges for other in others if own and name in other.bridges.columns):
            shared = other.filter(pl.col("id").is_in(rows["id"].implode())).drop_nulls(name)
            is_a_stranger = not other[name].is_in([own]).any() and not re.search(r"\d", own)
            if shared.height and is_a_stranger and rows["id"].n_unique() > 1:
                raise _two_bridges_or_one(table, header, shared["id"][0], [shared[name][0], own])


def _changes(column: str) -> pl.Expr:
    return (_FOLLOWS & (pl.col(column) != pl.col(column).shift())).fill_null(False)


def _check_column(table: Table, rows: pl.DataFrame, repeated: pl.DataFrame, name: str, scale: Scale) -> None:
    """Stop if a column that differs within ids parts their rows better than time does."""
    values = rows.unique("line")[name].drop_nulls()
    has_digits = values.str.contains(r"\d").any()
    if has_digits and values.is_unique().all():
        return  # it numbers the rows
    days = (pl.col("date") - pl.col("date").shift()).dt.total_days().fill_null(0)
    is_resized = (pl.col("deck_area_m2") / pl.col("deck_area_m2").shift()).log().abs() > _OTHER_SIZE
    rank = pl.col("state").cast(pl.Enum(scale.state_names)).to_physical().cast(pl.Int64)
    changes = _changes(name)
    by_id = (
        repeated.with_columns(
            changes=changes,
            clashes=changes & (((days < _TOO_SOON) & _changes("state")) | is_resized),
            improves=changes & (rank < rank.shift()),
            differs=_changes("date") | _changes("state") | _changes("deck_area_m2") | _changes("year_built"),
        )
        .group_by("id", maintain_order=True)
        .agg(
            varies=pl.col("changes").any(),
            differs=pl.col("differs").any() | _are_apart(),
            one_row_each=pl.col(name).n_unique() == pl.len(),
            # Two histories, shuffled together, go back and forth in this column and in their ratings.
            is_odd=pl.col("clashes").any()
            | _are_apart()
            | ((pl.col("changes").sum() > pl.col(name).n_unique()) & pl.col("improves").any()),
            examples=pl.col(name).drop_nulls().unique(maintain_order=True).head(2),
        )
        .filter("differs")
    )
    varied = by_id.filter("varies")
    odd = varied.filter("is_odd")
    may_be_a_measure = has_digits and 2 * by_id.height > rows["id"].n_unique()
    is_a_key = (
        not may_be_a_measure
        and 2 * values.n_unique() <= values.len()
        and varied["one_row_each"].sum() >= _NEARLY_ALL * by_id.height
    )
    if varied.is_empty() or not (is_a_key or 2 * odd.height >= varied.height):
        return
    bridge, examples = (odd if odd.height else varied).select("id", "examples").row(0)
    raise _two_bridges_or_one(table, table.header.cells[table.positions[name]], bridge, examples)


def _two_bridges_or_one(table: Table, header: str, bridge: str, examples: list[str]) -> ColumnInDoubtError:
    first, second = examples
    message = _(
        "The id {id} comes with both {first} and {second} in the column {column}. If these are two bridges, "
        "give that column the role id_part (second part of the id). If they are one, give it the role extra "
        "(keep as it is).",
        id=quoted(bridge),
        first=quoted(first),
        second=quoted(second),
        column=quoted(header),
    )
    return table.question(header, message)


def _note_twins(repeated: pl.DataFrame, headers: dict[str, str], findings: Findings) -> None:
    """Remark on rows that became one visit, though a column tells them apart."""
    is_twin = pl.col("date").eq_missing(pl.col("date").shift()) & ~_changes("state")
    for name, header in headers.items():
        if (twins := repeated.filter(is_twin & _changes(name))).height:
            message = _(
                "Rows that differ in the column {column} were taken for one bridge, as they share an id: "
                "{count}, such as {id}. If they are not, give that column the role id_part.",
                column=quoted(header),
                count=number(twins.height),
                id=quoted(twins["id"][0]),
            )
            return findings.note(message, twins["line"][0])
    return None


def _check_details(table: Table, rows: pl.DataFrame, repeated: pl.DataFrame) -> None:
    """Stop if the column that was taken for the ids does not seem to hold them."""
    by_id = repeated.group_by("id", maintain_order=True).agg(
        two_bridges=_are_apart(),
        overwritten=pl.len() - pl.col("date").n_unique(),
        differs=pl.any_horizontal(pl.col("state", "deck_area_m2").drop_nulls().n_unique() > 1),
    )
    odd = by_id.filter("two_bridges")
    lost = by_id.filter("differs")["overwritten"].sum()
    if odd.height >= 2 and 2 * odd.height > by_id.height:
        problem = _(
            "Rows that share an id, such as {id}, have different years built or places.",
            id=quoted(odd["id"][0]),
        )
    elif lost >= _MANY_ROWS and 2 * lost > rows["line"].n_unique():
        problem = _(
            "{rows} rows would make only {bridges} bridges.",
            rows=number(rows["line"].n_unique()),
            bridges=number(rows["id"].n_unique()),
        )
    else:
        return
    remedy = _(
        "Say which column holds the ids, even if it is {column}; or which holds the dates.",
        column=quoted(table.title("id")),
    )
    raise table.question(table.title("id"), f"{problem} {remedy}")


def _are_apart() -> pl.Expr:
    """Tell whether an id's rows have two places, or two years built.

    A bridge that was rebuilt has two years, but the later is no older than its first visit.
    """
    built = pl.col("year_built")
    is_rebuilt = built.max() >= pl.col("date").dt.year().min() - 5
    has_two_years = (built.max() - built.min() > 2) & ~is_rebuilt.fill_null(False)
    spreads = (pl.col(side).max() - pl.col(side).min() > _FAR for side in ("latitude", "longitude"))
    return pl.any_horizontal(has_two_years, *spreads).fill_null(False)
