"""The result of a fleet study. Lists by year start with year 1; shares are those at its end."""

from typing import Literal

from pydantic import Field

from tablier.engine.fleet.problem import Objective, Planning
from tablier.studies.common import Record
from tablier.studies.plans import PlanResult

Measure = Literal["least_budget", "present_cost", "mean_poor_share"]


class Work(Record):
    """One treatment on one state of one group."""

    group: str | None
    treatment: str
    state: str
    share_by_year: list[float] = Field(description="Of the group.")
    bridges_by_year: list[float] = Field(description="Counted as bridges of the group's mean size.")
    cost_by_year: list[float]


class GroupCourse(Record):
    name: str
    bridges: int
    weight: float
    shares_by_year: list[list[float]]
    cost_by_year: list[float]


class LimitCourse(Record):
    field: str
    states: list[str] = Field(description="Empty for the closing condition on the mean penalty.")
    side: Literal["max", "min"]
    closing: bool
    today: float
    bound_by_year: list[float | None]
    value_by_year: list[float]
    binding_years: list[int]


class Baseline(Record):
    cost_by_year: list[float]
    shares_by_year: list[list[float]]
    poor_share_by_year: list[float]
    backlog_by_year: list[float]
    present_cost: float
    penalty: float
    first_breach_year: int | None


class Diagnosis(Record):
    year: int
    limit: int = Field(description="Its place in the result's `limits`.")
    bound: float
    best_reachable: float
    conflicts_with: list[int]
    extra_per_year: float | None = Field(None, description="The least equal rise of every year's ceiling.")
    extra_by_year: list[float] | None = Field(None, description="The rises of least present cost.")
    extra_present_cost: float | None = None
    whole_horizon_mends: bool
    states_needing_treatment: list[str]
    needs_whole_horizon: bool = Field(
        False, description="The extra money or treatment mends it only if the whole horizon is planned."
    )


class Band(Record):
    low: list[float]
    high: list[float]


class Bands(Record):
    """5 % and 95 % quantiles by year."""

    draws: int
    covers_matrix: bool = Field(False, description="They include the doubt in a learnt matrix.")
    poor_share: Band
    states: dict[str, Band]
    limits: list[Band]


class CurvePoint(Record):
    budget_per_year: float
    present_cost: float
    penalty: float
    mean_poor_share: float
    final_poor_share: float


class LimitPrice(Record):
    """The measure with the limit one percentage point looser or tighter. Null if infeasible."""

    limit: int
    looser: float | None
    tighter: float | None


class Swing(Record):
    """The measure with one input lower or higher. Null if infeasible."""

    input: Literal["discount_rate", "costs", "ageing_speed"]
    low_setting: float
    high_setting: float
    low: float | None
    high: float | None


class FleetResult(PlanResult):
    kind: Literal["fleet"] = "fleet"
    feasible: bool = Field(description="If false, the plan below is the closest to the limits.")
    objective: Objective
    planning: Planning
    least_budget: float | None
    lower_bound: float | None = Field(description="No plan beats it on the objective.")
    first_infeasible_year: int | None
    diagnosis: Diagnosis | None

    initial_shares: list[float]
    shares_by_year: list[list[float]]
    poor_share_by_year: list[float]
    treated_by_year: list[list[float]] = Field(description="By year and state, as shares of the stock.")
    works: list[Work]
    groups: list[GroupCourse]
    limits: list[LimitCourse]

    budget_by_year: list[float] | None = None
    overrun_by_year: list[float] | None = None
    unspent_by_year: list[float] | None = None
    overrun: float | None = Field(None, description="Summed over the years, or discounted for an envelope.")
    unspent: float | None = None

    initial_backlog: float
    backlog_by_year: list[float]
    backlog_omits: list[str] = Field(description="Poor states that no treatment lifts out of poor.")
    do_nothing: Baseline
    worst_first: Baseline

    measure: Measure = Field(description="What `limit_prices` and `sensitivity` report.")
    measured: float
    bands: Bands | None = None
    curve: list[CurvePoint] | None = None
    limit_prices: list[LimitPrice] | None = None
    sensitivity: list[Swing] | None = None
