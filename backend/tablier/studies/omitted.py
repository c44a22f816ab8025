"""The bridges that a plan cannot see: those with no rating, and those whose rows could not be read."""

from typing import Literal

import polars as pl
from pydantic import Field

from tablier.inventory.model import Inventory
from tablier.studies.base import Record

_MOST_LISTED = 5000


class OmittedBridge(Record):
    bridge: str | None = Field(description="The bridge’s id. Null for a skipped row that shows none.")
    name: str | None = Field(description="The bridge’s name.")
    why: Literal["skipped", "unrated"] = Field(
        description="`skipped`: it is missing from the plan, or in it at an earlier rating. "
        "`unrated`: it has no rating."
    )
    file: str | None = Field(description="The file of its skipped row.")
    line: int | None = Field(description="The line of that row.")


class Omitted(Record):
    """The bridges whose condition a plan does not know. Any of them may be poor."""

    skipped: int = Field(
        description="Those with a row that could not be read, unless they are known to be out of scope."
    )
    unrated: int = Field(description="The others that have no rating.")
    bridges: list[OmittedBridge] = Field(description="Up to 5,000 of them, the skipped first.")


def omitted_from(planned: Inventory, whole: Inventory) -> Omitted | None:
    """Find what a plan for a part of an inventory cannot see. None if it sees every bridge."""
    out_of_scope = whole.bridges.join(planned.bridges, on="id", how="anti")["id"]
    skipped = whole.skipped.filter(
        pl.col("id").is_null()
        | (pl.col("id").is_first_distinct() & ~pl.col("id").is_in(out_of_scope.implode()))
    ).join(planned.bridges.select("id", "name"), on="id", how="left", maintain_order="left")
    unrated = (
        planned.current.filter(pl.col("state").is_null())
        .select("id", "name")
        .join(skipped, on="id", how="anti", maintain_order="left")
    )
    both = pl.concat(
        [skipped.with_columns(why=pl.lit("skipped")), unrated.with_columns(why=pl.lit("unrated"))],
        how="diagonal",
    )
    if both.is_empty():
        return None
    rows = both.head(_MOST_LISTED).rename({"id": "bridge"}).to_dicts()
    return Omitted(
        skipped=skipped.height, unrated=unrated.height, bridges=[OmittedBridge(**row) for row in rows]
    )
