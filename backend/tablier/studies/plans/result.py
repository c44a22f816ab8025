"""What the results of the studies that plan works have in common."""

from typing import Literal

from pydantic import Field

from tablier.inventory.filters import Filter
from tablier.studies.base import Record, Result
from tablier.studies.plans.schema import HorizonStudy, PlanStudy
from tablier.studies.saved_matrix import MatrixOrigin


class LimitCourse(Record):
    """One side of one limit. A limit with both sides gives two."""

    field: str = Field(description="Where the study states it.")
    states: list[str] = Field(
        description="The states added up. Empty for `no-worse`, whose values are mean penalties."
    )
    side: Literal["max", "min"] = Field(description="Whether it bounds from above or from below.")
    closing: bool = Field(description="It applies to the last year only.")
    today: float = Field(description="Its value at the start.")
    bound_by_year: list[float | None] = Field(description="Its bound. Null in years where it does not apply.")
    value_by_year: list[float] = Field(description="Its value under the plan.")
    binding_years: list[int] = Field(description="The years, from 1, at or beyond the bound.")
    scope: Filter | None = Field(None, description="The bridges among which the share is taken.")
    missed_years: list[int] = Field(
        default_factory=list,
        description="On the bridges themselves: the years, from 1, in which it is missed. They may lie "
        "beyond "
        "`years`. A programme is allowed a quarter of a point, as its works come whole.",
    )
    worst_miss: float = Field(0.0, description="The most by which it is missed in those years.")


class CostsAvoided(Record):
    """What a plan spends and saves, at present value, over all the years whose condition counts."""

    spent: float = Field(description="The cost of its works.")
    owner: float = Field(description="The owner’s costs that it avoids, against doing nothing.")
    users: float = Field(description="The users’ costs that it avoids.")
    years: int = Field(description="The number of those years.")
    estimated: dict[str, int] = Field(
        description="The bridges that were given the stock’s median `traffic`, `trucks` or `detour`, and "
        "those "
        "whose users’ costs were `capped`."
    )

    @property
    def per_unit_spent(self) -> float | None:
        return (self.owner + self.users) / self.spent if self.spent >= 1 else None


class AgeingResult(Result):
    currency: str | None = Field(description="The code of the currency, if it is known.")
    states: list[str] = Field(description="Their names, in the order of every list by state.")
    scale: str | None = Field(description="The name of the rating scale, if it is known.")
    saved_matrix: MatrixOrigin | None = Field(None, description="The saved matrix that was used, if any.")
    calendar_years: list[int] = Field(description="The calendar year of each year of the plan.")
    unrated_left_out: int = Field(description="Bridges of the inventory that have no rating.")

    @property
    def study(self) -> HorizonStudy:
        raise NotImplementedError


class PlanResult(AgeingResult):
    poor_states: list[str] = Field(description="The states that count as poor.")
    good_states: list[str] = Field(description="The scale’s good states, if it is known.")
    bridges: int = Field(description="The number of bridges planned for.")
    areas_estimated: int = Field(description="Bridges that had no deck area, and were given a mean one.")
    cost_by_year: list[float] = Field(description="The spending of each year.")
    present_cost: float = Field(description="The discounted sum of that spending.")
    penalty: float = Field(
        description="The discounted sum of penalties times end-of-year shares. "
        "In a programme, it is summed over the bridges, each times its deck area and importance."
    )

    stale_ratings: int = Field(
        0,
        description="Under `assumptions`: the bridges whose latest rating is over six years older than "
        "the plan.",
    )
    needed_per_year: float | None = Field(
        None,
        description="Under `assumptions`: the least yearly budget that keeps the limits and serves the "
        "urgent "
        "bridges. Null without limits, or if no money is enough. A programme gives it only if it misses a "
        "limit.",
    )

    costs_avoided: CostsAvoided | None = Field(
        None, description="With `condition_costs`: what the money buys."
    )

    def calendar_year(self, year: int) -> int:
        """Give the calendar year of a year of the plan, from 1. It may lie beyond the horizon."""
        return self.calendar_years[0] + year - 1

    @property
    def study(self) -> PlanStudy:
        raise NotImplementedError
