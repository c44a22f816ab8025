"""The fields of a programme study."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from tablier.fields import (
    MAX_STATES,
    Amount,
    Document,
    Flag,
    Name,
    Number,
    OneOrList,
    Share,
    StateName,
    Whole,
)
from tablier.inventory.filters import Filter
from tablier.inventory.summary import MAX_GROUPS
from tablier.studies.group_ageing import GroupSettings
from tablier.studies.markov import Matrix, Treatment
from tablier.studies.plans import PlanStudy, PlanYear, Years

MAX_WORK_YEARS = 50
_MAX_CHOICES = 5000


class ScopedTreatment(Treatment):
    scope: Filter | None = Field(None, description="Only these bridges may get it.")


class YearlyBudget(Document):
    per_year: OneOrList[Amount] = Field(description="In the money of each year.")
    carry_over: Flag = Field(
        False, description="What a year leaves unspent goes to the next, in envelopes too."
    )
    rule: Literal["at-most"] = "at-most"


class Envelope(Document):
    """A further ceiling, on the works of some bridges, of some treatments, or both."""

    name: Name
    per_year: OneOrList[Amount]
    scope: Filter | None = None
    treatments: Annotated[list[Name], Field(min_length=1, max_length=50)] | None = None


class Importance(Document):
    column: Name
    power: Annotated[Number, Field(gt=0, le=2)] = Field(1.0, description="Under 1 evens the bridges out.")
    weights: Annotated[dict[StateName, Amount], Field(max_length=1000)] | None = Field(
        None, description="For a column of text: the importance of each value. Others count 1."
    )


class FixedWork(Document):
    bridge: StateName
    year: PlanYear
    treatment: Name


class Pinned(FixedWork):
    moved_from: PlanYear | None = Field(
        None, description="The treatment does not come back near that year, or between."
    )


class Committed(FixedWork):
    cost: Amount | None = Field(None, description="In place of the treatment’s, in the money of its year.")


class Forbidden(Document):
    """With no year it holds in every year, and with no treatment for every one."""

    bridge: StateName
    year: PlanYear | None = None
    treatment: Name | None = None


class First(Document):
    """The bridges that get their money before any other."""

    states: Annotated[list[StateName], Field(max_length=MAX_STATES)] = Field(default_factory=list)
    safety_flag: Flag = False


def _as_column(value: Any) -> Any:
    return {"column": value} if isinstance(value, str) else value


class ProgrammeStudy(PlanStudy):
    kind: Literal["programme"]
    years: Annotated[Whole, Field(ge=1, le=MAX_WORK_YEARS)] | None = Field(
        None, description="In which works fall."
    )
    benefit_years: Years | None = Field(None, description="Whose condition counts.")
    deterioration: Matrix | None = None
    groups: Annotated[list[GroupSettings], Field(max_length=MAX_GROUPS)] | None = None
    treatments: Annotated[list[ScopedTreatment], Field(max_length=50)] | None = None
    min_years_between_works: Years | None = None
    importance: Annotated[Importance | None, BeforeValidator(_as_column)] = None

    budget: YearlyBudget | None = None
    envelopes: Annotated[list[Envelope], Field(max_length=MAX_GROUPS)] = Field(default_factory=list)
    spread_years: Annotated[Whole, Field(ge=1, le=10)] = Field(
        1, description="Over which a work larger than a year’s budget is paid."
    )

    committed: Annotated[list[Committed], Field(max_length=_MAX_CHOICES)] = Field(default_factory=list)
    pinned: Annotated[list[Pinned], Field(max_length=_MAX_CHOICES)] = Field(default_factory=list)
    forbidden: Annotated[list[Forbidden], Field(max_length=_MAX_CHOICES)] = Field(default_factory=list)
    first: First | None = None
    tolerance: Share = Field(0.001, description="The gap under which branch and bound is not tried.")
