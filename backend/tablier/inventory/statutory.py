"""When each bridge's next statutory inspection falls due."""

from datetime import UTC, date, datetime

import polars as pl

from tablier.inventory.model import Inventory, is_latest
from tablier.inventory.road_use import inspection_months

_GRACE_MONTHS = 3


def as_of(inventory: Inventory) -> date:
    """Give the inventory's own date: that of its latest inspection. It cannot know of any since."""
    latest = inventory.inspections["date"].max()
    return latest if isinstance(latest, date) else datetime.now(UTC).date()


def statutory_schedule(inventory: Inventory, usual_months: int) -> pl.DataFrame:
    """Give each bridge's `months` between inspections, its `due` date, the `months_left`, and its `status`.

    That is `overdue` after three months' grace, and `due` within a year. With no date, it is `due`.
    """
    today, months = as_of(inventory), inspection_months(inventory).fill_null(usual_months).cast(pl.Int64)
    routine = inventory.inspections.filter(pl.col("non_routine").is_null())
    last = routine.select("id", "date").filter(is_latest())
    table = inventory.bridges.select("id", months=months).join(
        last, on="id", how="left", maintain_order="left"
    )
    due, left = pl.col("due").dt, pl.col("months_left")
    return (
        table.with_columns(due=pl.col("date").dt.offset_by(pl.format("{}mo", "months")))
        .with_columns(months_left=(12 * (due.year() - today.year) + due.month() - today.month).fill_null(0))
        .with_columns(
            status=pl.when(left < -_GRACE_MONTHS).then(pl.lit("overdue")).when(left < 12).then(pl.lit("due"))
        )
        .select("months", "due", "months_left", "status")
    )
