"""Rows, files and uploads folded into one history."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import polars as pl

from tablier.inventory import twin_columns
from tablier.inventory.limits import check_columns
from tablier.inventory.model import (
    BRIDGE_SCHEMA,
    COMPONENTS,
    EXTRA,
    INSPECTION_SCHEMA,
    Inventory,
    conform_to_schema,
    written_date,
)
from tablier.inventory.scales import Scale

VISIT = ["id", "date"]
_SAME_AREA_M2 = 0.006


def from_rows(scale: Scale, rows: pl.DataFrame) -> Inventory:
    """Fold rows that hold both schemas' columns. The most recent row to give a value wins."""
    extras = [name for name in rows.columns if name.startswith(EXTRA) and rows[name].is_not_null().any()]
    bridges = conform_to_schema(rows, BRIDGE_SCHEMA).hstack(rows.select(extras))
    visits = conform_to_schema(rows, INSPECTION_SCHEMA)
    if bridges["id"].is_duplicated().any():
        bridges = bridges[visits.select(pl.arg_sort_by("date", maintain_order=True)).to_series()]
    took_place = pl.col("date").is_not_null() | pl.col("state").is_not_null()
    return _folded(scale, bridges, visits.filter(took_place))


def merge(inventories: Sequence[Inventory]) -> Inventory:
    """Where files disagree, the one with the most recent inspection wins, and then the later one."""
    return _stacked(sorted(inventories, key=lambda one: (newest_date(one), not one.inspections.is_empty())))


def add_to_inventory(base: Inventory, upload: Inventory, *, is_yearly: bool) -> Inventory:
    """The upload corrects each bridge's details, unless the base has seen that bridge since.

    One year's edition of an inventory repeats many inspections of the next, and must not win those ties.
    """
    seen, sent = (one.inspections.group_by("id").agg(pl.col("date").max()) for one in (base, upload))
    both = seen.join(sent, on="id", suffix="_sent").drop_nulls()
    is_outdated = is_yearly and both.select(pl.col("date").max() > pl.col("date_sent").max()).item()
    lead = pl.col("date") - pl.col("date_sent")
    stale = both.filter(lead.dt.total_days() >= (0 if is_outdated else 1))["id"]
    upload = replace(upload, bridges=_with_known_areas(upload.bridges, base.bridges))
    behind, ahead = upload.only(stale), upload.without(stale)
    if not is_yearly:  # an office that sends an old visit again means to correct it
        behind, ahead = (
            replace(behind, inspections=behind.inspections.clear()),
            replace(ahead, inspections=upload.inspections),
        )
    return replace(
        _stacked([behind, base, ahead], first_named=base), scale=base.scale, elements=base.elements
    )


def _with_known_areas(sent: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """An area that comes back through square feet, or rounded by a spreadsheet, is no correction."""
    before = sent.select("id").join(
        known.select("id", "deck_area_m2"), on="id", how="left", maintain_order="left"
    )
    area = before["deck_area_m2"]
    is_same = (pl.col("deck_area_m2") - area).abs() < _SAME_AREA_M2
    return sent.with_columns(deck_area_m2=pl.when(is_same).then(area).otherwise("deck_area_m2"))


def by_time(inspections: pl.DataFrame) -> pl.DataFrame:
    """A visit known only by its year or month comes before those of known days within it."""
    return inspections.sort("id", written_date())


def newest_date(inventory: Inventory) -> date:
    """Give the date of the latest inspection, or the earliest date there is."""
    newest = inventory.inspections["date"].max()
    return newest if isinstance(newest, date) else date.min


def _stacked(parts: Sequence[Inventory], first_named: Inventory | None = None) -> Inventory:
    """The last part to give a value wins. Headers that differ only by case are one column."""
    if len(parts) == 1:
        return parts[0]
    names: dict[str, str] = {}
    for part in [first_named or parts[0], *parts]:
        for name in part.bridges.columns:
            names.setdefault(name.casefold(), name)
    check_columns(len(names) - len(BRIDGE_SCHEMA), None)
    renamed = [part.bridges.rename(lambda name: names[name.casefold()]) for part in parts]
    twins = twin_columns.groups_among(names.values())
    bridges = pl.concat((twin_columns.marked(table, twins) for table in renamed), how="diagonal")
    whole = _folded(parts[0].scale, bridges, pl.concat(part.inspections for part in parts))
    bridges = twin_columns.reconciled(whole.bridges, twins).select(list(names.values()))
    return replace(whole, bridges=bridges, skipped=_still_skipped(parts))


def _still_skipped(parts: Sequence[Inventory]) -> pl.DataFrame:
    """A skipped row no longer counts once a later part has rated its bridge."""
    skipped = parts[0].skipped
    for part in parts[1:]:
        if skipped.height:
            skipped = skipped.join(part.inspections.drop_nulls("state"), on="id", how="anti")
        skipped = pl.concat([skipped, part.skipped])
    return skipped.unique().sort("file", "line", "id")


def _folded(scale: Scale, bridges: pl.DataFrame, inspections: pl.DataFrame) -> Inventory:
    if bridges["id"].is_duplicated().any():
        bridges = bridges.group_by("id").agg(pl.all().last(ignore_nulls=True))
    return Inventory(scale, bridges.sort("id"), by_time(_without_vaguer_twins(_one_per_date(inspections))))


def _one_per_date(inspections: pl.DataFrame) -> pl.DataFrame:
    """The last rated row wins. Rows that agree with it may add the components that it lacks."""
    repeated = inspections.select(pl.struct(VISIT).is_duplicated()).to_series()
    twins = inspections.filter(repeated).sort(pl.col("state").is_not_null(), maintain_order=True)
    kept = (
        twins.join(
            twins.unique(VISIT, keep="last"),
            on=[*VISIT, "state"],
            how="semi",
            nulls_equal=True,
            maintain_order="left",
        )
        .group_by(VISIT)
        .agg(
            pl.col("date_precision", "state", "safety_flag").last(),
            pl.col("score", *COMPONENTS, "non_routine").last(ignore_nulls=True),
        )
    )
    return pl.concat([inspections.filter(~repeated), kept.select(inspections.columns)])


def _without_vaguer_twins(inspections: pl.DataFrame) -> pl.DataFrame:
    """A rating of "2012" and the same rating of 13 April 2012 are one visit."""
    if inspections["date_precision"].drop_nulls().n_unique() < 2:
        return inspections
    for vague, finer, span in (("year", ["month", "day"], "1y"), ("month", ["day"], "1mo")):
        keyed = inspections.with_columns(span=pl.col("date").dt.truncate(span))
        precise = keyed.filter(pl.col("date_precision").is_in(finer)).with_columns(
            date_precision=pl.lit(vague)
        )
        inspections = keyed.join(precise, on=["id", "span", "state", "date_precision"], how="anti").drop(
            "span"
        )
    return inspections
