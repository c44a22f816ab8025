"""The result of a programme study. Years count from 1."""

from typing import Literal

from pydantic import Field

from tablier.studies.common import Record
from tablier.studies.plans import PlanResult

Origin = Literal["optimised", "committed", "pinned", "first"]
Obstacle = Literal["outbid", "no-room", "too-large", "no-treatment", "forbidden", "no-weight"]


class Named(Record):
    bridge: str
    name: str | None
    rating: str = Field(description="Its latest.")


class Work(Named):
    year: int
    treatment: str
    cost: float
    paid_from_year: int = Field(description="Before its year, if it is spread in equal parts.")
    origin: Origin
    benefit: float = Field(description="The penalty that it avoids, given the bridge’s other works.")
    chance_to_apply: float = Field(description="That the bridge is then in a state that it treats.")
    poor_with: float = Field(description="The chance of poor at the end of the outlook.")
    poor_without: float
    likely_without: str = Field(description="The likeliest rating then, without it.")
    latitude: float | None
    longitude: float | None


class LeftOut(Named):
    """A bridge, and the best of the works that it does not get."""

    why: Obstacle
    year: int | None
    treatment: str | None
    cost: float | None
    benefit: float | None
    benefit_elsewhere: float | None = Field(description="What that year’s last works avoid for that money.")


class Overrun(Record):
    """With carry-over, the amounts are sums from the first year."""

    year: int
    envelope: str | None = Field(description="Null for the budget itself.")
    budget: float
    committed: float
    bridges: list[str] = Field(description="Dearest first.")


class EnvelopeCourse(Record):
    name: str
    budget_by_year: list[float]
    cost_by_year: list[float]


class Condition(Record):
    """Expected shares: at the start of the plan, and then at the end of each year of benefit."""

    good: list[float]
    fair: list[float]
    poor: list[float]


class Baseline(Record):
    penalty: float
    cost_by_year: list[float]
    by_area: Condition
    money_to_match: float | None = Field(
        None,
        description="The factor on every budget that brings it to this programme’s penalty. Null above 10.",
    )


class ChoiceCost(Record):
    """Of the pinned and forbidden works, against the same study without them."""

    penalty: float
    money: float | None = Field(description="That would avoid as much, at the going rate.")
    by_bridge: dict[str, float] = Field(description="Estimates, from the prices of the limits.")
    other_bridges_changed: int
    penalty_without: float


class ProgrammeResult(PlanResult):
    kind: Literal["programme"] = "programme"
    feasible: bool = Field(
        description="If false, the committed and pinned works overrun, and none is planned."
    )
    overruns: list[Overrun]
    lower_bound: float | None = Field(description="No programme has a lower penalty.")
    works: list[Work]
    unfunded: list[LeftOut] = Field(description="Poor or urgent bridges with no work.")
    unfundable: list[LeftOut] = Field(description="Bridges with a likely need that no year can pay for.")
    outlook_years: int

    budget_by_year: list[float]
    cost_by_treatment: dict[str, list[float]]
    envelopes: list[EnvelopeCourse]
    shares_by_year: list[list[float]] = Field(description="By deck area, at the end of each year of benefit.")
    initial_shares: list[float]
    surveyed_poor_share: float = Field(
        description="By deck area, before the ratings are aged to the first year."
    )
    by_area: Condition
    by_count: Condition
    national_highway_system: Condition | None = Field(description="By deck area, where FHWA’s item marks it.")

    do_nothing: Baseline
    worst_first: Baseline | None
    benefit_cost: Baseline | None
    choices: ChoiceCost | None = None
    has_areas: bool = Field(description="If false, each bridge counts as 1 m².")
    importances_estimated: int
