"""The fields of a deterioration study."""

from typing import Annotated, Literal

from pydantic import Field

from tablier.engine.deterioration.age_profile import Aim
from tablier.fields import MAX_STATES, Flag, Name, Number, StateName, Whole
from tablier.inventory.summary import MAX_GROUPS
from tablier.studies.base import Study
from tablier.studies.markov import Shares, States

Method = Literal["inspections", "age-profile", "entered", "pooled"]
Model = Literal["recommended", "plain"]
MAX_FORECAST_YEARS = 50
MAX_AGE = 1000
Age = Annotated[Whole, Field(ge=0, le=MAX_AGE)]
Move = Annotated[list[StateName], Field(min_length=2, max_length=2)]
Stay = Annotated[Number, Field(ge=1, le=10_000)]


class DeteriorationStudy(Study):
    """How the bridges age: the one-year matrix, and how far to trust it."""

    kind: Literal["deterioration"] = Field(description="The kind of study.")
    model: Model | None = Field(
        None,
        description="`recommended` mixes the fit, by its evidence, with a pooled model, weighs recent "
        "years more, and allows for age and margin. `plain` is the fit alone. "
        "If left out: `recommended` with an inventory and `forecast_years`, `assumptions` or the `pooled` "
        "method; else `plain`.",
    )
    forecast_years: Annotated[Whole, Field(ge=1, le=MAX_FORECAST_YEARS)] | None = Field(
        None,
        description="Forecast each bridge for so many years after its latest rating. If left out: no "
        "forecasts.",
    )
    method: Method | None = Field(
        None,
        description="Learn from successive ratings, from one survey, or not at all. "
        "`pooled` takes other owners’ figures alone. "
        "If left out: the best that the data allow.",
    )
    states: Annotated[States, Field(min_length=2)] | None = Field(
        None, description="Their names, from best to worst. If left out: the inventory’s."
    )
    poor_states: States | None = Field(
        None,
        description="The states that count as poor: the worst, without a gap. "
        "If left out: the scale’s, or the last state.",
    )
    group_by: Name | None = Field(
        None,
        description="A column of the inventory, or `era`. Each of its values gets a matrix too. "
        "If left out: none, or for the recommended model `age-and-margin`.",
    )
    group_breaks: Annotated[list[Number], Field(min_length=1, max_length=MAX_GROUPS - 2)] | None = Field(
        None,
        description="Where a column of numbers is cut. "
        "If left out: eras start in 1950, 1975 and 2000; over 50 values are cut at round quartiles.",
    )
    min_age: Age | None = Field(
        None,
        description="The youngest age to learn from, in years. A pair has the age of its first visit. "
        "If left out: no limit.",
    )
    max_age: Age | None = Field(
        None,
        description="The oldest age to learn from. With either limit, unknown ages are left out. "
        "If left out: no limit.",
    )
    forbidden: Annotated[list[Move], Field(max_length=MAX_STATES**2)] | None = Field(
        None,
        description='Moves held at zero, each from a state to another: `[["3", "1"]]`. '
        "If left out: none; for an inventory’s survey, the unlikely moves of its scale.",
    )

    works_columns: Annotated[list[Name], Field(max_length=20)] | None = Field(
        None,
        description="Columns that hold the years of works. `[]` for none. "
        "If left out: extra columns named after works.",
    )

    shares_by_age: Annotated[list[Shares | None], Field(max_length=MAX_AGE)] | None = Field(
        None, description="Rows of shares from age 0, with null for a missing age. It replaces the inventory."
    )
    bridges_by_age: (
        Annotated[list[Annotated[Whole, Field(ge=0, le=10**8)]], Field(max_length=MAX_AGE)] | None
    ) = Field(
        None,
        description="The number of bridges behind each of those rows. It gives weights and ranges. "
        "If left out: equal weights.",
    )
    age_bin: Annotated[Whole, Field(ge=1, le=50)] | None = Field(
        None,
        description="The years in each bin of a survey. If left out: enough for about 200 bridges, up to 10.",
    )
    fit: Aim | None = Field(
        None,
        description="Carry a survey’s shares from each age to the next, or from the youngest to all. "
        "If left out: `whole-curve`, unless the study names `age-profile` and needs no bins.",
    )

    deterioration: Annotated[list[Shares | None], Field(max_length=MAX_STATES)] | None = Field(
        None, description="Rows that replace the learnt ones, in every group. Null keeps a row."
    )
    years_in_state: Annotated[list[Stay | None], Field(max_length=MAX_STATES)] | None = Field(
        None,
        description="Mean stays, in years, that set the pace of their rows. Null keeps one. "
        "The worst state has none.",
    )

    resamples: Annotated[Whole, Field(ge=0, le=1000)] = Field(
        200, description="How often the bridges are resampled for the ranges. 0 gives no ranges."
    )
    checks: Flag = Field(True, description="False skips the back-test and the checks on age.")
    back_test_year: Annotated[Whole, Field(ge=1800, le=2500)] | None = Field(
        None,
        description="The last year that the back-test may learn from. "
        "If left out: the one by which about two thirds of the pairs end.",
    )
