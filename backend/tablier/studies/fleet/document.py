"""The fields of a fleet study."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from tablier.engine.fleet.problem import BudgetRule, Objective, Planning
from tablier.errors import quoted
from tablier.fields import (
    MAX_YEARS,
    Amount,
    Document,
    Flag,
    Name,
    Number,
    OneOrList,
    Share,
    Whole,
    fault,
    form_of,
)
from tablier.i18n import _
from tablier.inventory.summary import MAX_GROUPS
from tablier.studies.markov import Matrix, Shares, States, Strategy, Treatment
from tablier.studies.plans import CostFactor, PlanStudy, Years

Analysis = Literal["bands", "curve", "limit-prices", "sensitivity"]

_PERCENT = r"(\d+(?:[.,]\d+)?)\s*%"
_RAMP = re.compile(
    rf"(?:from|de)\s+{_PERCENT}\s*(?:to|à|a)\s+{_PERCENT}\s*(?:in|over|en|sur)\s+(\d{{1,4}})\s*(?:years?|ans?)"
)


class Ramp(Document):
    """A limit that moves in equal steps: `from` holds today, and `to` from year `years` on."""

    start: Share = Field(alias="from")
    to: Share
    years: Years


def _from_words(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    if match := re.fullmatch(_PERCENT, text):
        return _share(match[1])
    if match := _RAMP.fullmatch(text):
        return {"from": _share(match[1]), "to": _share(match[2]), "years": int(match[3])}
    raise fault(
        _("{value} is not a limit. Write “5 %”, or “from 3 % to 1 % in 20 years”.", value=quoted(value))
    )


def _share(percentage: str) -> float:
    return round(float(percentage.replace(",", ".")) / 100, 12)


Bound = Annotated[
    Annotated[Share, Tag("#one")]
    | Annotated[list[Share], Field(max_length=MAX_YEARS), Tag("#list")]
    | Annotated[Ramp, Tag("#object")],
    Discriminator(form_of),
    BeforeValidator(_from_words),
]


class Limit(Document):
    states: States = Field(description="Their shares are added up.")
    max: Bound | None = None
    min: Bound | None = None

    @model_validator(mode="after")
    def _has_a_bound(self) -> Self:
        if self.max is None and self.min is None:
            raise fault(_("The limit has no figure. Give max, min, or both."), within="max")
        return self


class Budget(Document):
    per_year: OneOrList[Amount] | None = Field(None, description="In the money of each year.")
    total: Amount | None = Field(None, description="One discounted envelope for the whole horizon.")
    rule: BudgetRule = Field("at-most", description="A hard ceiling, or an allowance to be spent.")

    @model_validator(mode="after")
    def _has_one_amount(self) -> Self:
        if (self.per_year is None) == (self.total is None):
            raise fault(_("Give either per_year or total."))
        return self


class Stock(Document):
    """What describes the whole stock, or one group of it."""

    bridges: Annotated[Whole, Field(ge=1, le=10**8)] | None = None
    deck_area_m2: Annotated[Number, Field(gt=0, le=1e12)] | None = Field(None, description="In total.")
    deck_area_spread: Annotated[Number, Field(ge=0, le=1e4)] | None = Field(
        None, description="Standard deviation of deck areas over their mean. It widens bands by deck area."
    )
    initial_shares: Shares | None = Field(None, description="Today's share of each state.")
    deterioration: Matrix | None = Field(None, description="The one-year matrix, with rows as “from”.")


class Group(Stock):
    name: Name
    cost_factor: CostFactor = 1.0


Limits = Annotated[list[Limit], Field(max_length=20)]
ClosingCondition = Annotated[
    Annotated[Literal["no-worse"], Tag("#one")] | Annotated[Limits, Tag("#list")],
    Discriminator(lambda value: "#list" if isinstance(value, list) else "#one"),
]


class FleetStudy(Stock, PlanStudy):
    kind: Literal["fleet"]
    groups: Annotated[list[Group], Field(min_length=1, max_length=MAX_GROUPS)] | None = None
    weight_by: Literal["count", "deck-area"] = "count"
    treatments: Annotated[list[Treatment], Field(max_length=50)] | None = None
    strategies: Annotated[list[Strategy], Field(max_length=50)] | None = None
    limits: Limits = Field(default_factory=list)
    closing_condition: ClosingCondition | None = None
    keep_limits: Flag = Field(True, description="False sets the limits and the closing condition aside.")
    budget: Budget | None = None
    planning: Planning = "whole-horizon"
    objective: Objective = "least-cost"
    analyses: Annotated[list[Analysis], Field(max_length=10)] = Field(default_factory=list)
