"""What it costs to treat worn elements, and the needs of a stock at those prices."""

from typing import Annotated

import polars as pl
from pydantic import AfterValidator, Field

from tablier.errors import quoted
from tablier.fields import Amount, Document, Name, fault
from tablier.i18n import _
from tablier.inventory.elements import figures
from tablier.inventory.elements.catalogue import GROUP_OF, GROUPS
from tablier.inventory.model import Inventory


class ElementCost(Document):
    """The price of treating one unit of an element: a square foot, a foot, or one of it."""

    cs3: Amount = Field(description="In condition state 3.")
    cs4: Amount = Field(description="In condition state 4.")


def _check_key(key: str) -> str:
    if key not in GROUPS and key not in map(str, GROUP_OF):
        message = _(
            "{name} is no element number, and no group. The groups are {groups}.",
            name=quoted(key),
            groups=", ".join(GROUPS),
        )
        raise fault(message)
    return key


ElementCosts = dict[Annotated[Name, AfterValidator(_check_key)], ElementCost]


def unit_costs(own: ElementCosts | None, price_factor: float | None) -> ElementCosts:
    """Lay an office's prices over the illustrative ones of every group, which follow its price level."""
    level = price_factor or 1
    return {
        key: ElementCost(cs3=round(level * group.cs3_cost, 2), cs4=round(level * group.cs4_cost, 2))
        for key, group in GROUPS.items()
    } | (own or {})


def element_needs(inventory: Inventory, costs: ElementCosts) -> pl.DataFrame:
    """Give the records of the latest surveys, each with its `group`, its `value` and its `cost` to treat."""
    prices = {number: costs.get(str(number)) or costs[group] for number, group in GROUP_OF.items()}

    def cost(state: str) -> pl.Expr:
        by_number = {number: float(getattr(price, state)) for number, price in prices.items()}
        return pl.col(state) * pl.col("element").replace_strict(by_number, return_dtype=pl.Float64)

    return figures.with_groups(inventory.survey).with_columns(cost=cost("cs3") + cost("cs4"))
