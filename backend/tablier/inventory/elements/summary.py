"""An inventory's elements in figures: for the stock, and for one bridge."""

import polars as pl
from pydantic import BaseModel, Field

from tablier.inventory.elements import figures
from tablier.inventory.elements.catalogue import DEFECTS, Unit, element_name, unit_of
from tablier.inventory.elements.records import STATES
from tablier.inventory.model import Inventory, written_date

_INDEX = (100 * figures.SOUND / figures.TOTAL).alias("health_index")


class ElementTotal(BaseModel):
    bridges: int
    quantities: list[float] = Field(description="In condition states 1 to 4.")
    health_index: float


class ElementSummary(BaseModel):
    """Of each bridge's latest survey."""

    bridges: int
    unmatched_bridges: int = Field(description="Those of this upload that the inventory does not hold.")
    by_element: dict[str, ElementTotal] = Field(description="By number, without defects.")


class ElementRecord(BaseModel):
    element: int
    parent: int | None = Field(description="The element that this defect or protective system is on.")
    name: str
    is_defect: bool
    unit: Unit | None
    quantities: list[float] = Field(description="In condition states 1 to 4.")
    health_index: float


class Survey(BaseModel):
    date: str | None = Field(description="As far as it is known: 2024-05-14, 2024-05 or 2024.")
    health_index: float | None
    elements: list[ElementRecord] = Field(description="Each is followed by what is on it.")


def summarise_elements(inventory: Inventory, unmatched: int) -> ElementSummary | None:
    if inventory.elements.is_empty() and not unmatched:
        return None
    totals = (
        figures.with_groups(inventory.survey)
        .group_by("element")
        .agg(pl.col(STATES).sum(), bridges=pl.col("id").n_unique())
        .sort("element")
        .select("element", "bridges", _INDEX.round(4), quantities=pl.concat_list(pl.col(STATES).round(2)))
    )
    return ElementSummary(
        bridges=inventory.survey["id"].n_unique(),
        unmatched_bridges=unmatched,
        by_element={str(row["element"]): ElementTotal(**row) for row in totals.iter_rows(named=True)},
    )


def surveys_of(inventory: Inventory, bridge_id: str) -> list[Survey]:
    """Newest first."""
    records = inventory.elements.filter(id=bridge_id)
    return [_survey(part) for part in reversed(records.partition_by("date", maintain_order=True))]


def _survey(records: pl.DataFrame) -> Survey:
    valued = figures.with_groups(records)
    elements = [
        ElementRecord(
            **row,
            name=element_name(row["element"]),
            is_defect=row["element"] in DEFECTS,
            unit=unit_of(row["element"], row["parent"]),
        )
        for row in records.select(
            "element", "parent", _INDEX.round(1), quantities=pl.concat_list(STATES)
        ).iter_rows(named=True)
    ]
    parents = {one.element: one.parent for one in reversed(elements) if not one.is_defect}

    def place(record: ElementRecord) -> tuple[int, ...]:
        """Its path: a defect may be on a coating, which is on a girder. Defects come before coatings."""
        path = [*filter(None, [parents.get(record.parent or 0), record.parent])]
        return (*path, 0, record.element) if record.is_defect else (*path, record.element)

    return Survey(
        date=records.select(written_date())[0, 0],
        health_index=valued.select(figures.health_index().round(1)).item() if valued.height else None,
        elements=sorted(elements, key=place),
    )
