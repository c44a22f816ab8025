"""The fields of an inspection study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tablier.fields import (
    MAX_STATES,
    Amount,
    Currency,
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
from tablier.studies.group_ageing import GroupSettings
from tablier.studies.inspection.pomdp_file import MOST_STATES
from tablier.studies.markov import Matrix, States, Treatment
from tablier.studies.plans import DiscountRate, PlanYear, StartYear
from tablier.studies.saved_matrix import AgeingStudy

NONE = "none"
MOST_YEARS, MOST_STEPS, _MOST_RESULTS = 100, 10, 100
StepKind = Literal["inspect", "treat"]
Analysis = Literal["horizons", "fixed-intervals", "stock"]
Belief = Annotated[list[Share], Field(max_length=MOST_STATES)]
_ByState = Annotated[list[Amount], Field(max_length=MAX_STATES)]
_Year = Annotated[Whole, Field(ge=1, le=MOST_YEARS)]


class Limited(Document):
    steps: (
        Annotated[list[Annotated[Whole, Field(ge=1)]], Field(min_length=1, max_length=MOST_STEPS)] | None
    ) = Field(None, description="Only at these places of the sequence, from 1.")
    years: Annotated[list[PlanYear], Field(min_length=1, max_length=MOST_YEARS)] | None = Field(
        None, description="Only in these years."
    )


class LimitedTreatment(Limited, Treatment):
    pass


class Inspection(Limited):
    name: Name
    cost: OneOrList[Amount] | None = None
    cost_per_m2: OneOrList[Amount] | None = None
    accuracy: Share | None = Field(None, description="How often it is right. Otherwise it is one state off.")
    likelihood: (
        Annotated[
            list[Annotated[list[Share], Field(min_length=1, max_length=_MOST_RESULTS)]],
            Field(max_length=MAX_STATES),
        ]
        | None
    ) = Field(None, description="The chance of each result, with a row for each state.")
    results: Annotated[list[StateName], Field(max_length=_MOST_RESULTS)] | None = None
    used: Flag = True

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.cost is None and self.cost_per_m2 is None:
            raise fault(_("The inspection has no price. Give cost, cost_per_m2, or both."), within="cost")
        if (self.accuracy is None) == (self.likelihood is None):
            raise fault(_("Give either accuracy or likelihood."), within="likelihood")
        if self.name.lower() == NONE:
            raise fault(_("“none” stands for doing nothing. Choose another name."), within="name")
        return self


class InspectionStudy(AgeingStudy):
    kind: Literal["inspection"]
    states: Annotated[States, Field(min_length=2)] | None = Field(None, description="From best to worst.")
    deterioration: Matrix | None = None
    group_by: Name | None = None
    groups: Annotated[list[GroupSettings], Field(max_length=MAX_GROUPS)] | None = None
    state_costs: _ByState | None = Field(None, description="Of a year in each state.")
    state_costs_per_m2: _ByState | None = None
    closing_costs: _ByState | None = Field(None, description="Of each state, after the last year.")
    closing_costs_per_m2: _ByState | None = None
    inspections: Annotated[list[Inspection], Field(max_length=10)] | None = None
    treatments: Annotated[list[LimitedTreatment], Field(max_length=50)] | None = None
    sequence: Annotated[list[StepKind], Field(min_length=1, max_length=MOST_STEPS)] | None = None
    pomdp: str | None = Field(None, description="The text of a .POMDP file, in place of all the above.")

    belief: Belief | None = Field(None, description="The chance of each state today.")
    bridge: StateName | None = None
    deck_area_m2: Annotated[Number, Field(gt=0, le=1e7)] | None = None
    rating_accuracy: Annotated[Number, Field(gt=0, le=1)] | None = None
    years: _Year | None = None
    start_year: StartYear | None = None
    discount_rate: DiscountRate | None = None
    currency: Currency | None = None

    analyses: Annotated[list[Analysis], Field(max_length=3)] = Field(default_factory=list)
    intervals: Annotated[list[_Year], Field(min_length=1, max_length=8)] = Field(
        default_factory=lambda: [1, 2, 3, 5], description="In years, of the fixed-interval inspections."
    )
    inspection_budget: Amount | None = Field(None, description="For the stock, in the first year.")
    tolerance: Share = Field(0.001, description="The gap at which to stop.")
    time_limit_seconds: Annotated[Number, Field(gt=0, le=600)] = 20.0

    @property
    def ranks_the_stock(self) -> bool:
        """With no structure to plan for, it takes the inventory's first in rank."""
        return "stock" in self.analyses or (self.bridge, self.belief, self.pomdp) == (None, None, None)
