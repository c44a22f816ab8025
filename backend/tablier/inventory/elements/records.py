"""The table of element records. Those of one bridge and date are one survey."""

import polars as pl

STATES = ("cs1", "cs2", "cs3", "cs4")  # the quantities in each condition state, best first
ELEMENT_SCHEMA = pl.Schema(
    {
        "id": pl.String(),  # the bridge's
        "date": pl.Date(),  # as an inspection's
        "date_precision": pl.String(),
        "element": pl.Int32(),
        "parent": pl.Int32(),  # the element that a defect or a protective system is on
        **dict.fromkeys(STATES, pl.Float64()),  # in the element's own US unit
    }
)
RECORD = ["id", "date", "element", "parent"]


def folded(*tables: pl.DataFrame) -> pl.DataFrame:
    """Join tables of records. The last to give an element of a survey wins."""
    filled = [table for table in tables if table.height] or [ELEMENT_SCHEMA.to_frame()]
    records = pl.concat(filled)
    return (records.unique(RECORD, keep="last") if len(filled) > 1 else records).sort(RECORD)


def latest_surveys(records: pl.DataFrame) -> pl.DataFrame:
    return records.filter(pl.col("date").eq_missing(pl.col("date").max().over("id")))
