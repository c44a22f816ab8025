"""The fields of a corrosion study. Times are in hours and losses in millimetres, unless a name says not."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tablier.fields import Amount, Document, Name, Number, Whole, fault
from tablier.i18n import _
from tablier.studies.common import Study

HOURS_A_YEAR = 8760
MOST_JUMPS = 400
PresetName = Literal["three-environments", "girder-end"]
RuleName = Literal["measured-state", "nearest-point"]
Loss = Annotated[Number, Field(ge=0, le=1000)]
_Hours = Annotated[Number, Field(ge=0.01, le=1e9)]
_Age = Annotated[Number, Field(gt=0, le=10_000)]
_Points = Annotated[Whole, Field(ge=2, le=20_000)]


class Environment(Document):
    name: Name
    mean_hours: _Hours = Field(description="Of a stay, whose length is exponential.")
    transition_hours: Annotated[Number, Field(ge=0, le=1e9)] = Field(
        0.0, description="How long corrosion takes to reach its rate."
    )
    rate_mm_per_hour: Annotated[
        list[Annotated[Number, Field(ge=0, le=10)]], Field(min_length=2, max_length=2)
    ]
    reward_factor: Annotated[Number, Field(ge=0, le=1000)] = 1.0

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.rate_mm_per_hour[0] > self.rate_mm_per_hour[1]:
            raise fault(_("Give the lowest rate first, then the highest."), within="rate_mm_per_hour")
        return self


class Protection(Document):
    weibull_shape: Annotated[Number, Field(ge=0.2, le=100)]
    weibull_scale_hours: Annotated[Number, Field(ge=0, le=1e9)] = Field(description="0 for bare metal.")


class CorrosionStudy(Study):
    kind: Literal["corrosion"]
    preset: PresetName | None = Field(None, description="It supplies the next five, if they are left out.")
    environments: Annotated[list[Environment], Field(min_length=1, max_length=100)] | None = None
    protection: Protection | None = None
    failure_mm: Annotated[Number, Field(ge=1e-4, le=1000)] | None = None
    reward: (
        Annotated[
            list[Annotated[list[Amount], Field(min_length=2, max_length=2)]],
            Field(min_length=2, max_length=50),
        ]
        | None
    ) = Field(None, description="Pairs of a loss and the reward for intervening at it.")
    jumps: Annotated[Whole, Field(ge=1, le=MOST_JUMPS)] | None = None

    grid_points: _Points = 500
    rule: RuleName = "measured-state"
    paths: Annotated[Whole, Field(ge=1000, le=1_000_000)] | None = None
    report_years: Annotated[list[Annotated[Number, Field(ge=0, le=10_000)]], Field(max_length=200)] = Field(
        default_factory=lambda: [5.0, 10.0, 15.0, 20.0, 40.0, 60.0, 80.0, 100.0, 150.0]
    )
    confidence: Annotated[Number, Field(ge=0.5, le=0.999)] = 0.95
    contract_years: _Age | None = Field(None, description="An age before which no maintenance may be needed.")
    analyses: Annotated[list[Literal["convergence"]], Field(max_length=1)] = Field(default_factory=list)
    grid_sizes: Annotated[list[_Points], Field(min_length=2, max_length=12)] = Field(
        default_factory=lambda: [10, 50, 100, 200, 500, 1000], description="For the convergence study."
    )

    @model_validator(mode="after")
    def _reward_is_in_order(self) -> Self:
        for index, (before, point) in enumerate(pairwise(self.reward or []), 1):
            if point[0] <= before[0]:
                raise fault(
                    _("Each loss must be greater than the one before. Put them in order."),
                    within=f"reward[{index}]",
                )
        return self
