"""What differs between two revisions of an inventory."""

import polars as pl
from pydantic import BaseModel, Field

from tablier.inventory.elements.records import RECORD
from tablier.inventory.merge import VISIT
from tablier.inventory.model import EXTRA, Inventory, conform_to_schema

_LISTED = 200
_OLD = "\tbefore"  # no header holds a tab


class BridgeChange(BaseModel):
    id: str
    is_new: bool
    before: str | None = Field(description="Its latest rating.")
    after: str | None
    details: list[str] = Field(description="The other columns that changed.")


class Changes(BaseModel):
    bridges_added: int
    bridges_removed: int
    bridges_absent: int = Field(description="Not in what was sent, and kept as they were.")
    details_changed: int
    got_worse: int
    got_better: int
    inspections_added: int
    inspections_corrected: int
    inspections_removed: int
    bridges_retired: int = 0
    bridges_reinstated: int = Field(0, description="Retired before, and now back in service.")
    element_records_added: int = Field(0, description="New, or with other quantities.")
    element_records_removed: int = 0
    bridges: list[BridgeChange] = Field(description=f"The first {_LISTED}, those that got worse first.")


def changes_between(before: Inventory, after: Inventory, sent: Inventory | None = None) -> Changes:
    """A retired bridge is not removed, and its inspections stay."""
    was_retired, is_retired = before.retired_ids, after.retired_ids
    absent = 0 if sent is None else after.bridges.join(sent.bridges, on="id", how="anti").height
    before, after = before.with_retired, after.with_retired
    schema = {**after.bridges.schema, **before.bridges.schema}  # an extra column may come or go
    details = [name for name in schema if name != "id"]
    new, old = (
        conform_to_schema(one.current, pl.Schema({**schema, "state": pl.String()})) for one in (after, before)
    )
    both = new.lazy().join(old.lazy().with_columns(was_there=True), on="id", how="left", suffix=_OLD)

    def differs(name: str) -> pl.Expr:
        return (pl.col(name).ne_missing(pl.col(name + _OLD)) & pl.col("was_there")).fill_null(False)

    new_rank, old_rank = (
        pl.col(name).cast(pl.Enum(after.scale.state_names)).to_physical().cast(pl.Int64)
        for name in ("state", "state" + _OLD)
    )
    bridges = (
        both.select(
            *map(differs, details),
            "id",
            is_new=pl.col("was_there").is_null(),
            before="state" + _OLD,
            after="state",
            drop=(new_rank - old_rank).fill_null(0),
        )
        .with_columns(corrected=pl.any_horizontal(details))
        .collect()
    )
    changed = bridges.filter(
        pl.col("corrected") | pl.col("is_new") | pl.col("before").ne_missing(pl.col("after"))
    )
    order = [-pl.col("drop").clip(0), -pl.col("drop").abs(), "is_new", "id"]
    added = int(bridges["is_new"].sum())
    new_visits = _lacking(after, before, VISIT)
    return Changes(
        bridges_added=added,
        bridges_removed=before.bridges.height + added - after.bridges.height,
        bridges_absent=absent,
        details_changed=int(bridges["corrected"].sum()),
        got_worse=int((bridges["drop"] > 0).sum()),
        got_better=int((bridges["drop"] < 0).sum()),
        inspections_added=new_visits,
        inspections_corrected=_lacking(after, before, after.inspections.columns) - new_visits,
        inspections_removed=before.inspections.height + new_visits - after.inspections.height,
        bridges_retired=int((~is_retired.is_in(was_retired.implode())).sum()),
        bridges_reinstated=len(set(was_retired) - set(is_retired)),
        element_records_added=_anti_count(after.elements, before.elements, after.elements.columns),
        element_records_removed=_anti_count(before.elements, after.elements, RECORD),
        bridges=[
            BridgeChange(**row, details=[name.removeprefix(EXTRA) for name in details if row[name]])
            for row in changed.sort(order).head(_LISTED).iter_rows(named=True)
        ],
    )


def _lacking(inventory: Inventory, other: Inventory, columns: list[str]) -> int:
    return _anti_count(inventory.inspections, other.inspections, columns)


def _anti_count(rows: pl.DataFrame, others: pl.DataFrame, columns: list[str]) -> int:
    return rows.join(others, on=columns, how="anti", nulls_equal=True).height
