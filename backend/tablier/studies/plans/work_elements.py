"""The element quantities that named works cover."""

from collections.abc import Sequence

import polars as pl

from tablier.inventory.elements.catalogue import GROUP_OF, GROUPS
from tablier.inventory.elements.figures import TOTAL
from tablier.inventory.model import Inventory
from tablier.studies.markov import Treatment


def covered_elements(treatment: Treatment) -> list[int]:
    """List the elements of the components that a treatment acts on.

    Maintenance, such as sealing a deck, leaves its joints and railings alone.
    """
    return [
        number
        for number, key in GROUP_OF.items()
        if (treatment.effects is None or GROUPS[key].component in treatment.effects)
        and (treatment.work_type != "maintenance" or GROUPS[key].is_structural)
    ]


def with_elements(works: pl.DataFrame, inventory: Inventory, treatments: Sequence[Treatment]) -> pl.DataFrame:
    """Add `elements` to a table of works, from the latest survey of each one's `bridge`."""
    if inventory.elements.is_empty():
        return works
    pairs = [(one.name, number) for one in treatments for number in covered_elements(one)]
    covered = (
        works.select("bridge", "treatment")
        .unique()
        .join(inventory.survey, left_on="bridge", right_on="id")
        .join(
            pl.DataFrame(pairs, {"treatment": pl.String, "element": pl.Int32}, orient="row"),
            on=["treatment", "element"],
        )
        .group_by("bridge", "treatment", "element")
        .agg(pl.col("cs3", "cs4").sum().round(2), quantity=TOTAL.sum().round(2))
        .group_by("bridge", "treatment")
        .agg(elements=pl.struct("element", "quantity", "cs3", "cs4").sort_by("element"))
    )
    return works.join(covered, on=["bridge", "treatment"], how="left", maintain_order="left").with_columns(
        pl.col("elements").fill_null([])
    )
