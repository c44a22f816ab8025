"""The fields of a deterioration study."""

from typing import Annotated, Literal

from pydantic import Field

from tablier.engine.deterioration.age_profile import Aim
from tablier.fields import MAX_STATES, Flag, Name, Number, StateName, Whole
from tablier.inventory.summary import MAX_GROUPS
from tablier.studies.common import Study
from tablier.studies.markov import Shares, States

Method = Literal["inspections", "age-profile", "entered"]
MAX_AGE = 1000
Age = Annotated[Whole, Field(ge=0, le=MAX_AGE)]
Move = Annotated[list[StateName], Field(min_length=2, max_length=2)]
Stay = Annotated[Number, Field(ge=1, le=10_000)]


class DeteriorationStudy(Study):
    kind: Literal["deterioration"]
    method: Method | None = Field(None, description="By default, the best that the data allow.")
    states: Annotated[States, Field(min_length=2)] | None = Field(None, description="From best to worst.")
    poor_states: States | None = None
    group_by: Name | None = Field(None, description="A column of the inventory, or “era”.")
    group_breaks: Annotated[list[Number], Field(min_length=1, max_length=MAX_GROUPS - 2)] | None = Field(
        None, description="Where a column of numbers is cut."
    )
    min_age: Age | None = None
    max_age: Age | None = None
    forbidden: Annotated[list[Move], Field(max_length=MAX_STATES**2)] | None = Field(
        None, description="Moves held at zero, each as [from, to]."
    )

    works_columns: Annotated[list[Name], Field(max_length=20)] | None = Field(
        None, description="Columns that hold the years of works."
    )

    shares_by_age: Annotated[list[Shares | None], Field(max_length=MAX_AGE)] | None = Field(
        None, description="From age 0, with null for a missing age. It replaces the inventory."
    )
    bridges_by_age: (
        Annotated[list[Annotated[Whole, Field(ge=0, le=10**8)]], Field(max_length=MAX_AGE)] | None
    ) = None
    age_bin: Annotated[Whole, Field(ge=1, le=50)] | None = Field(None, description="In years.")
    fit: Aim | None = Field(None, description="By default next-age only if the study names the method.")

    deterioration: Annotated[list[Shares | None], Field(max_length=MAX_STATES)] | None = Field(
        None, description="Rows to use in place of the learnt ones. Null keeps a row."
    )
    years_in_state: Annotated[list[Stay | None], Field(max_length=MAX_STATES)] | None = Field(
        None, description="Mean stays to use in place of the learnt ones. Null keeps one."
    )

    resamples: Annotated[Whole, Field(ge=0, le=1000)] = Field(200, description="0 gives no intervals.")
    checks: Flag = Field(True, description="False skips the back-test and the checks on age.")
    back_test_year: Annotated[Whole, Field(ge=1800, le=2500)] | None = Field(
        None, description="The last year that the back-test may learn from."
    )
