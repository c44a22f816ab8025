"""The fields of an inspection study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tablier.fields import (
    MAX_STATES,
    Amount,
    Day,
    Document,
    Flag,
    Name,
    Number,
    OneOrList,
    Share,
    StateName,
    Whole,
    fault,
)
from tablier.i18n import _
from tablier.inventory.summary import MAX_GROUPS
from tablier.studies.assumptions.condition_schema import ConditionCosts
from tablier.studies.assumptions.deterioration import GroupSettings
from tablier.studies.inspection.pomdp_file import MAX_FILE_STATES
from tablier.studies.markov import States, Treatment
from tablier.studies.plans.schema import HorizonStudy
from tablier.studies.terms import DiscountRate, Inflation, PlanYear, StartYear

NONE = "none"
MAX_POLICY_YEARS, MAX_STEPS, _MAX_RESULTS = 100, 10, 100
StepKind = Literal["inspect", "treat"]
Analysis = Literal["horizons", "fixed-intervals", "stock"]
Belief = Annotated[list[Share], Field(max_length=MAX_FILE_STATES)]
_ByState = Annotated[list[Amount], Field(max_length=MAX_STATES)]
_Year = Annotated[Whole, Field(ge=1, le=MAX_POLICY_YEARS)]


class Limited(Document):
    steps: (
        Annotated[list[Annotated[Whole, Field(ge=1)]], Field(min_length=1, max_length=MAX_STEPS)] | None
    ) = Field(
        None, description="Only at these places of the sequence, from 1. If left out: every step of its kind."
    )
    years: Annotated[list[PlanYear], Field(min_length=1, max_length=MAX_POLICY_YEARS)] | None = Field(
        None, description="Only in these years: from 1, or calendar years. If left out: every year."
    )


class LimitedTreatment(Limited, Treatment):
    pass


class Inspection(Limited):
    """Give `cost`, `cost_per_m2` or both, and either `accuracy` or `likelihood`."""

    name: Name = Field(description="Unique, and not `none`.")
    cost: OneOrList[Amount] | None = Field(None, description="Per bridge: one number, or one per state.")
    cost_per_m2: OneOrList[Amount] | None = Field(None, description="Per m² of deck, added to `cost`.")
    accuracy: Share | None = Field(None, description="How often it is right. Otherwise it is one state off.")
    likelihood: (
        Annotated[
            list[Annotated[list[Share], Field(min_length=1, max_length=_MAX_RESULTS)]],
            Field(max_length=MAX_STATES),
        ]
        | None
    ) = Field(None, description="The chance of each result, with a row for each state.")
    results: Annotated[list[StateName], Field(max_length=_MAX_RESULTS)] | None = Field(
        None,
        description="The names of its results. "
        "If left out: the states’ if there are as many, or else 1, 2, 3…",
    )
    used: Flag = Field(True, description="False keeps it in the study, but out of the plan.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.cost is None and self.cost_per_m2 is None:
            raise fault(_("The inspection has no price. Give cost, cost_per_m2, or both."), within="cost")
        if (self.accuracy is None) == (self.likelihood is None):
            raise fault(_("Give either accuracy or likelihood."), within="likelihood")
        if self.name.lower() == NONE:
            raise fault(_("“none” stands for doing nothing. Choose another name."), within="name")
        return self


class InspectionStudy(HorizonStudy):
    """What to inspect and what work follows, for one structure or over a stock."""

    kind: Literal["inspection"] = Field(description="The kind of study.")
    states: Annotated[States, Field(min_length=2)] | None = Field(
        None, description="Their names, from best to worst. If left out: the inventory’s."
    )
    group_by: Name | None = Field(
        None,
        description="A column of the inventory, or `era`, that makes groups. "
        "If left out: the saved matrix’s.",
    )
    groups: Annotated[list[GroupSettings], Field(max_length=MAX_GROUPS)] | None = Field(
        None, description="Matrices and cost factors for those groups. If left out: the saved matrix’s."
    )
    state_costs: _ByState | None = Field(
        None,
        description="The cost of a year in each state. "
        "If left out: the preset’s, unless they are given per m².",
    )
    state_costs_per_m2: _ByState | None = Field(None, description="Per m² of deck, added to `state_costs`.")
    closing_costs: _ByState | None = Field(
        None, description="The cost of each state as the year after the last begins. If left out: 0."
    )
    closing_costs_per_m2: _ByState | None = Field(
        None, description="Per m² of deck, added to `closing_costs`."
    )
    inspections: Annotated[list[Inspection], Field(max_length=10)] | None = Field(
        None, description="The inspections to choose from. If left out: the preset’s."
    )
    treatments: Annotated[list[LimitedTreatment], Field(max_length=50)] | None = Field(
        None, description="The works to choose from. If left out: the preset’s."
    )
    sequence: Annotated[list[StepKind], Field(min_length=1, max_length=MAX_STEPS)] | None = Field(
        None, description="The steps of each year. If left out: inspect, inspect, treat."
    )
    pomdp: str | None = Field(
        None,
        description="The text of a .POMDP file, in place of the states, matrix, costs, options and discount "
        "rate.",
    )

    belief: Belief | None = Field(
        None,
        description="The chance of each state today. "
        "If left out: from the bridge’s ratings, or the file’s start.",
    )
    bridge: StateName | None = Field(
        None,
        description="The id of the bridge to plan for. "
        "If left out: with no `belief` either, the stock is ranked and its first is taken.",
    )
    deck_area_m2: Annotated[Number, Field(gt=0, le=1e7)] | None = Field(
        None,
        description="The structure’s deck area, for costs per m². "
        "If left out: the bridge’s, or the stock’s median.",
    )
    rating_accuracy: Annotated[Number, Field(gt=0, le=1)] | None = Field(
        None,
        description="How often the inventory’s ratings are right. Otherwise they are one state off. "
        "If left out: 0.8, or on the NBI scale with `statutory_months` 0.68.",
    )
    years: _Year | None = Field(None, description="The horizon. If left out: 20.")
    start_year: StartYear | None = Field(
        None, description="The calendar year of year 1. If left out: this year."
    )
    discount_rate: DiscountRate | None = Field(
        None, description="Per year. Year 1 is not discounted. If left out: 0.04."
    )
    inflation: Inflation = Field(
        0.0, description="Yearly growth of costs. It offsets the discount: amounts stay at first-year prices."
    )
    analyses: Annotated[list[Analysis], Field(max_length=3)] = Field(
        default_factory=list,
        description="Further results to work out. `stock` is implied if no structure is named.",
    )
    intervals: Annotated[list[_Year], Field(min_length=1, max_length=8)] = Field(
        default_factory=lambda: [1, 2, 3, 5],
        description="The years between inspections that `fixed-intervals` tries.",
    )
    inspection_budget: Amount | None = Field(
        None,
        description="The money for the stock’s inspections in year 1, follow-ups included. "
        "If left out: no limit, or under `assumptions` 1 % of the office’s budget.",
    )
    statutory_months: Annotated[Whole, Field(ge=1, le=120)] | None = Field(
        None,
        description="The months between statutory inspections, where the inventory gives none. They are "
        "free and reveal the state, so only extra ones are advised. "
        "If left out: none is counted, or under `assumptions` 24, and 36 on the IQOA scale.",
    )
    statutory_date: Day | None = Field(
        None,
        description="With `statutory_months`: the date at which inspections count as due or overdue. "
        "If left out: today, or the date at which the inventory’s inspections end, if over six months ago.",
    )
    condition_costs: ConditionCosts | None = Field(
        None,
        description="Gives `state_costs_per_m2`, and each bridge’s users’ costs. If left out: none, or "
        "under `assumptions` the office’s.",
    )
    tolerance: Share = Field(
        0.001,
        description="The relative gap to the bound at which to stop. Under `assumptions`: 0.003.",
    )
    time_limit_seconds: Annotated[Number, Field(gt=0, le=600)] = Field(
        20.0, description="The time after which to stop, whatever the gap."
    )

    @property
    def ranks_the_stock(self) -> bool:
        """With no structure to plan for, it takes the inventory's first in rank."""
        return "stock" in self.analyses or (self.bridge, self.belief, self.pomdp) == (None, None, None)
