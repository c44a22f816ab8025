"""The report on an inventory, as `tablier read` and the API give it."""

from collections.abc import Sequence

import polars as pl
from pydantic import BaseModel, Field

from tablier.errors import Problem
from tablier.inventory.changes import Changes
from tablier.inventory.elements.summary import ElementSummary, summarise_elements
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.tables.findings import MAX_PROBLEMS, Findings

MAX_GROUPS = 50  # of a fleet study


class TableRead(BaseModel):
    file: str
    rows_read: int
    rows_rejected: int
    columns: dict[str, str]


class Summary(BaseModel):
    bridges: int
    inspections: int
    scale: str
    scale_name: str
    states: dict[str, int]
    unrated: int
    retired: int = Field(0, description="Bridges that are gone. They count in no other figure.")
    skipped: int = Field(0, description="Bridges whose row was skipped, now or earlier, and not yet mended.")
    deck_area_m2: float
    deck_area_m2_by_state: dict[str, float]
    without_deck_area: int
    bounds: list[float] | None = Field(None, description="West, south, east and north, in degrees.")
    safety_flagged: int
    components: list[str]
    extra_columns: list[str]
    groupings: list[str]
    elements: ElementSummary | None = None
    tables: list[TableRead]
    changes: Changes | None
    rows_rejected: int
    problem_count: int
    problems: list[Problem]


def summarise(
    inventory: Inventory,
    findings: Sequence[Findings] = (),
    changes: Changes | None = None,
    unmatched: int = 0,
) -> Summary:
    current, names = inventory.current, inventory.scale.state_names
    by_state = current.group_by("state").agg(pl.len(), pl.col("deck_area_m2").sum())
    counts = dict(by_state.select("state", "len").rows())
    areas = dict(by_state.select("state", "deck_area_m2").rows())
    kinds = current.select(
        pl.col("material", "district", *(EXTRA + name for name in inventory.extra_columns)).n_unique()
    )
    places = current.select("longitude", "latitude")
    bounds = [*places.min().row(0), *places.max().row(0)]
    problems = [
        problem for found in findings for problem in sorted(found.problems, key=lambda one: one.line or 0)
    ]
    return Summary(
        bridges=current.height,
        inspections=inventory.inspections.height,
        scale=inventory.scale.id,
        scale_name=inventory.scale.name,
        states={name: counts.get(name, 0) for name in names},
        unrated=counts.get(None, 0),
        retired=inventory.retired_ids.len(),
        skipped=inventory.skipped_bridges,
        deck_area_m2=round(float(current["deck_area_m2"].sum()), 2),
        deck_area_m2_by_state={name: round(areas.get(name, 0.0), 2) for name in names},
        without_deck_area=current["deck_area_m2"].null_count(),
        bounds=None if None in bounds else bounds,
        safety_flagged=int(current["safety_flag"].sum()),
        components=inventory.components,
        extra_columns=inventory.extra_columns,
        groupings=[
            name.removeprefix(EXTRA)
            for name, count in kinds.row(0, named=True).items()
            if 1 < count <= MAX_GROUPS
        ],
        tables=[
            TableRead(
                file=one.file, rows_read=one.rows_read, rows_rejected=len(one.rejected), columns=one.columns
            )
            for one in findings
        ],
        elements=summarise_elements(inventory, unmatched),
        changes=changes,
        rows_rejected=sum(len(found.rejected) for found in findings),
        problem_count=sum(found.problem_count for found in findings),
        problems=problems[:MAX_PROBLEMS],
    )
