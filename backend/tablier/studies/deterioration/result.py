"""The result of a deterioration study. Lists by state run from best to worst; null years mean never."""

from typing import Any, Literal

from pydantic import Field

from tablier.engine.deterioration.age_profile import Aim
from tablier.inventory.model import RATING_COLUMNS
from tablier.studies.common import Record, Result
from tablier.studies.deterioration.document import Method

Rows = list[list[float]]
RowSource = Literal["data", "stock", "neighbours", "preset", "entered"]
Reason = Literal["asked", "all-entered", "shares-given", "histories", "one-survey", "few-drops", "no-ages"]
Rival = Literal["no_change", "preset", "ungrouped"]


class Estimate(Record):
    deterioration: Rows
    years_in_state: list[float | None]
    years_until_poor: list[float | None]


class Ageing(Estimate):
    """Of the whole stock, or of one group."""

    bridges: int
    matrix: Rows | None = Field(description="With past repairs. Only a survey gives it.")
    transitions: list[list[int]] | None = Field(description="Pairs of visits, whatever their gap.")
    observations: list[int] | None = Field(description="Pairs from each state, or bridges in it.")
    row_sources: list[RowSource]
    low: Estimate | None = Field(description="The 5 % quantiles of the resamples.")
    high: Estimate | None = Field(description="The 95 % quantiles.")
    resampled: list[Rows]


class GroupAgeing(Ageing):
    name: str


class AgeShares(Record):
    age: float
    ratings: int | None
    shares: list[float]


class Staying(Record):
    """Of the bridges seen in a state, the share that were still in it about so many years later."""

    state: str
    years: int
    ratings: int
    observed: float
    predicted: float


class Step(Record):
    at: float = Field(description="A year, or an age.")
    ratings: int | None
    observed_shares: list[float]
    predicted_shares: list[float]


class BackTest(Record):
    basis: Literal["years", "ages"]
    cut_off: float = Field(description="The last year, or age, that it learnt from.")
    ratings: int | None
    observed_shares: list[float]
    predicted_shares: list[float]
    steps: list[Step]
    brier: float
    rivals: dict[Rival, float] = Field(description="Their Brier scores. Lower is better.")
    beats: list[Rival] = Field(description="The rivals that it beats beyond chance.")

    @property
    def is_passed(self) -> bool:
        return {"no_change", "preset"} <= set(self.beats)


class AgeCheck(Record):
    old_from_age: int
    pace_ratio: float = Field(description="Of old bridges over young ones, in the same state.")
    pace_ratio_low: float
    pace_ratio_high: float
    alike: bool
    young: Estimate
    old: Estimate


class FitCheck(Record):
    age_bin: int
    fit: Aim
    years_until_poor: float | None


class DeteriorationResult(Ageing, Result):
    kind: Literal["deterioration"] = "deterioration"
    method: Method
    method_reason: Reason
    states: list[str]
    poor_states: list[str]
    scale: str | None
    group_by: str | None
    group_breaks: list[float] | None
    groups: list[GroupAgeing]

    pairs_used: int | None = None
    pairs_improved: int | None = None
    pairs_spanning_works: int | None = Field(None, description="Of those that did not improve.")
    pairs_outside_ages: int | None = None
    pairs_too_far_apart: int | None = None
    log_likelihood: float | None = None
    bridges_left_out: int = Field(0, description="Of a survey: unrated, of unknown age, or outside the ages.")

    by_age: list[AgeShares]
    staying: list[Staying] = Field(default_factory=list)
    back_test: BackTest | None = None
    age_check: AgeCheck | None = None
    other_fits: list[FitCheck] = Field(default_factory=list)
    inputs: dict[str, Any] = Field(description="The study with all it assumed.")

    @property
    def is_baseless(self) -> bool:
        return self.method != "entered" and "data" not in self.row_sources[:-1]

    @property
    def is_chosen_by_rating(self) -> bool:
        return self.method != "entered" and bool(self.scope and self.scope.where.keys() & RATING_COLUMNS)
