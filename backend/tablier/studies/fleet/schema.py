"""The fields of a fleet study."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from tablier.engine.shares.problem import BudgetRule, Objective, Planning
from tablier.fields import (
    Amount,
    Document,
    Flag,
    Name,
    Number,
    OneOrList,
    Whole,
    fault,
)
from tablier.i18n import _
from tablier.inventory.summary import MAX_GROUPS
from tablier.studies.limits import TARGETS_DESCRIPTION, Limits, Targets
from tablier.studies.markov import Matrix, Shares, Strategy, Treatment
from tablier.studies.plans.schema import PlanStudy
from tablier.studies.terms import CostFactor, Weighting, Years

Analysis = Literal["bands", "curve", "limit-prices", "sensitivity"]
STOCK_SIZES = ("bridges", "deck_area_m2", "deck_area_spread", "initial_shares")


class Budget(Document):
    """Give either `per_year` or `total`."""

    per_year: OneOrList[Amount] | None = Field(
        None, description="One amount, or one per year, in the money of that year."
    )
    total: Amount | None = Field(
        None, description="One discounted envelope for all the years. It needs `whole-horizon`."
    )
    rule: BudgetRule = Field(
        "at-most",
        description="`at-most` is a ceiling. `at-least` is an allowance to be spent, and cannot go with "
        "`least-budget`.",
    )
    carry_over: Flag | None = Field(
        None,
        description="What a year leaves unspent goes to the next. It needs an inventory. If left out: false.",
    )

    @model_validator(mode="after")
    def _has_one_amount(self) -> Self:
        if (self.per_year is None) == (self.total is None):
            raise fault(_("Give either per_year or total."))
        return self


class Stock(Document):
    """What describes the whole stock, or one group of it."""

    bridges: Annotated[Whole, Field(ge=1, le=10**8)] | None = Field(
        None, description="The number of bridges. If left out: the inventory’s."
    )
    deck_area_m2: Annotated[Number, Field(gt=0, le=1e12)] | None = Field(
        None,
        description="Their total deck area, for costs per m² and shares by area. "
        "If left out: the inventory’s.",
    )
    deck_area_spread: Annotated[Number, Field(ge=0, le=1e4)] | None = Field(
        None,
        description="The standard deviation of deck areas over their mean. It widens bands by area. "
        "If left out: the inventory’s, or 0.",
    )
    initial_shares: Shares | None = Field(
        None, description="Today’s share of each state, adding up to 1. If left out: the inventory’s."
    )
    deterioration: Matrix | None = Field(
        None,
        description="The one-year matrix. Rows are “from”, and add up to 1. "
        "If left out: for a group the study’s; then the saved matrix’s, then the preset’s.",
    )


class Group(Stock):
    """A part of the stock."""

    name: Name = Field(description="Unique. With `group_by`, one of the groups that it makes.")
    cost_factor: CostFactor = Field(1.0, description="Multiplies the costs of its treatments.")


ClosingCondition = Annotated[
    Annotated[Literal["no-worse"], Tag("#one")] | Annotated[Limits, Tag("#list")],
    Discriminator(lambda value: "#list" if isinstance(value, list) else "#one"),
]


class FleetStudy(Stock, PlanStudy):
    """What to spend on a stock, year by year.

    Years × groups × (states + repairs) is at most 100,000, where a repair is one treatment on one state.
    """

    kind: Literal["fleet"] = Field(description="The kind of study.")
    method: Literal["shares", "rolling"] | None = Field(
        None,
        description="The planner: a linear programme on the stock’s `shares`, or the `rolling` model of its "
        "bridges. If left out: `rolling` under `assumptions`, or where a field needs it.",
    )
    groups: Annotated[list[Group], Field(min_length=1, max_length=MAX_GROUPS)] | None = Field(
        None,
        description="Parts of the stock, under the same limits and budget. "
        "Give sizes and `initial_shares` for each, and not for the whole stock. "
        "With `group_by`, they refine its groups by name. If left out: one stock.",
    )
    weight_by: Literal["count", "deck-area"] = Field("count", description="What the shares are shares of.")
    treatments: Annotated[list[Treatment], Field(max_length=50)] | None = Field(
        None,
        description="The works to choose from. `[]` allows none. "
        "If left out: the preset’s, unless there are strategies.",
    )
    strategies: Annotated[list[Strategy], Field(max_length=50)] | None = Field(
        None, description="Further treatments, written as matrices."
    )
    min_years_between_works: Years | None = Field(
        None,
        description="The least time between two works on one bridge. It needs an inventory. If left out: 1.",
    )
    importance: Weighting = Field(
        None, description="What weights the bridges. It needs an inventory. If left out: 1 for all."
    )
    limits: Targets = Field(default_factory=list, description=TARGETS_DESCRIPTION)
    closing_condition: ClosingCondition | None = Field(
        None,
        description="Limits on the last year alone, or `no-worse`: the mean penalty ends no higher than "
        "today’s.",
    )
    keep_limits: Flag = Field(
        True, description="False sets the limits and the closing condition aside, without losing them."
    )
    budget: Budget | None = Field(None, description="A ceiling, or an allowance.")
    planning: Planning = Field("whole-horizon", description="Solve all the years together, or each alone.")
    objective: Objective = Field(
        "least-cost",
        description="What to minimise: the present cost, the highest yearly spending, or the penalty. "
        "Under `assumptions` it is `best-condition` unless given.",
    )
    analyses: Annotated[list[Analysis], Field(max_length=10)] = Field(
        default_factory=list, description="Further results to work out, each in the field of its name."
    )
