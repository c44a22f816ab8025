"""The result of a deterioration study."""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field, computed_field

from tablier.engine.arrays import Floats
from tablier.engine.deterioration.age_profile import Aim
from tablier.engine.deterioration.chain import powers
from tablier.inventory.model import RATING_COLUMNS
from tablier.studies.base import NotPublic, Record, Result
from tablier.studies.deterioration.schema import DeteriorationStudy, Method, Model

Rows = list[list[float]]
RowSource = Literal["data", "stock", "neighbours", "preset", "entered", "pooled"]
Reason = Literal[
    "asked",
    "all-entered",
    "shares-given",
    "histories",
    "one-survey",
    "few-drops",
    "no-ages",
    "no-drops",
    "one-survey-no-ages",
    "thin-survey",
    "lopsided-survey",
]
MAX_FORECASTS = 100_000  # bridges, for a result to list them
Rival = Literal["no_change", "preset", "ungrouped"]


class Estimate(Record):
    deterioration: Rows = Field(description="The one-year matrix with no repairs. Rows are “from”.")
    years_in_state: list[float | None] = Field(description="The mean stay in each state, with no works.")
    years_until_poor: list[float | None] = Field(
        description="The mean years from each state to a poor one, with no works."
    )


class Ageing(Estimate):
    """Of the whole stock, or of one group."""

    bridges: int = Field(description="The number of bridges used.")
    matrix: Rows | None = Field(description="The one-year matrix with past repairs. Only a survey gives it.")
    usual_upkeep: Rows | None = Field(
        None,
        description="The one-year matrix with the usual upkeep left in, which no plan may use. "
        "It comes with the recommended model, and with `forecast_years`.",
    )
    transitions: list[list[int]] | None = Field(
        description="The pairs of visits from each state to each, whatever their gap."
    )
    observations: list[int] | None = Field(
        description="The pairs from each state, or a survey’s bridges in it."
    )
    row_sources: list[RowSource] = Field(
        description="What each row rests on: its own data, a lender’s pace, or an entry."
    )
    low: Estimate | None = Field(description="The 5 % quantiles of the resamples, if there are any.")
    high: Estimate | None = Field(description="Their 95 % quantiles.")
    resampled: NotPublic[list[Rows]] = Field(
        description="The resampled matrices, for the bands of a fleet study."
    )


class GroupAgeing(Ageing):
    name: str = Field(description="The group’s value, or its band.")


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


class CalibrationBin(Record):
    """Ratings that were given about the same chance of having dropped."""

    forecast: float = Field(description="That chance.")
    observed: float = Field(description="The share of them that had dropped.")
    ratings: int = Field(description="Their number.")


class BackTest(Record):
    """A fit on the earlier data, scored on the later."""

    basis: Literal["years", "ages"] = Field(
        description="Whether it predicts later years, or a survey’s older bridges."
    )
    cut_off: float = Field(description="The last year, or age, that it learnt from.")
    ratings: int | None = Field(description="The number of ratings predicted, if it is known.")
    observed_shares: list[float] = Field(description="Their share in each state.")
    predicted_shares: list[float] = Field(description="The shares that the fit foresaw.")
    steps: NotPublic[list[Step]] = Field(description="Those shares at each year or age.")
    brier: float = Field(description="The fit’s Brier score, from 0 to 2. Lower is better.")
    rivals: dict[Rival, float] = Field(
        description="The Brier score of each rival. `ungrouped` is the whole stock’s matrix."
    )
    beats: list[Rival] = Field(description="The rivals that it beats beyond chance.")
    beaten_by: list[Rival] | None = Field(
        None, description="The rivals that beat the recommended model beyond chance."
    )
    upkeep_steps: NotPublic[list[Step]] = Field(
        default_factory=list, description="The shares of every later rating, against the usual upkeep’s."
    )
    calibration: list[CalibrationBin] = Field(
        default_factory=list, description="How well the recommended model’s chances came true."
    )

    @property
    def loses_to_the_preset(self) -> bool:
        return self.brier > self.rivals["preset"] if self.beaten_by is None else "preset" in self.beaten_by

    @property
    def is_passed(self) -> bool:
        return {"no_change", "preset"} <= set(self.beats)


class AgeCheck(Record):
    """Whether age matters beyond the rating."""

    old_from_age: int = Field(description="The age from which a pair counts as old.")
    pace_ratio: float = Field(
        description="The pace of old bridges over that of young ones, in the same states."
    )
    pace_ratio_low: float = Field(description="The lower end of its 95 % interval.")
    pace_ratio_high: float = Field(description="The upper end.")
    alike: bool = Field(description="The interval holds 1, or the ratio is within 15 % of it.")
    young: Estimate = Field(description="What the young pairs alone give.")
    old: Estimate = Field(description="What the old pairs alone give.")


class FitCheck(Record):
    """A survey, fitted another way."""

    age_bin: int = Field(description="The years in each bin.")
    fit: Aim = Field(description="The fit used.")
    years_until_poor: float | None = Field(description="The mean years from the best state to a poor one.")


class Forecast(Record):
    """One bridge’s chance of each state, with a row for every year after its latest rating."""

    bridge: str = Field(description="Its id.")
    year_rated: int | None = Field(description="The year of that rating.")
    no_works: Rows = Field(description="If nothing is done.")
    usual_upkeep: Rows = Field(description="If it is looked after as bridges have been.")


class ForecastOrigins(Record):
    """Where each bridge’s forecasts start. Bridges of one group and state share them."""

    bridge: list[str]
    year_rated: list[int | None]
    group: list[int]  # 0 for the whole stock, and then each of `groups`
    state: list[int]


class StockOutlook(Record):
    """The share in each state at the latest ratings, and then in each year after them."""

    weight_by: Literal["count", "deck-area"] = Field(description="What they are shares of.")
    no_works: Rows = Field(description="If nothing is done.")
    usual_upkeep: Rows = Field(description="If the bridges are looked after as they have been.")


class DeteriorationResult(Ageing, Result):
    """Null years mean never.

    The five counts of pairs add up to all pairs, and are null unless histories were used.
    """

    kind: Literal["deterioration"] = Field("deterioration", description="The kind of study.")
    model: Model = Field("plain", description="The model used.")
    method: Method = Field(description="The method used.")
    method_reason: Reason = Field(
        description="Why that one. `few-drops`: a survey, as the histories are thin. "
        "`no-ages`: thin histories, as there is no usable survey. "
        "`no-drops`, `one-survey-no-ages`, `thin-survey` and `lopsided-survey`: the pooled model alone."
    )
    states: list[str] = Field(description="Their names, in the order of every list by state.")
    poor_states: list[str] = Field(description="The states that count as poor.")
    scale: str | None = Field(description="The name of the rating scale, if it is known.")
    group_by: str | None = Field(description="The column that makes the groups.")
    group_breaks: list[float] | None = Field(description="Where that column was cut, if it was.")
    groups: list[GroupAgeing] = Field(description="How each group ages.")
    history_weight: float | None = Field(
        None,
        description="The part of the recommended model that is learnt from histories. "
        "It grows with their drops, up to 0.5.",
    )
    survey_weight: float | None = Field(
        None, description="The part that is fitted to the latest survey. The rest is the pooled model."
    )

    pairs_used: int | None = Field(None, description="Pairs of successive ratings that were learnt from.")
    pairs_improved: int | None = Field(None, description="Pairs left out as improving, across works or not.")
    pairs_spanning_works: int | None = Field(None, description="Other pairs left out as spanning works.")
    pairs_outside_ages: int | None = Field(None, description="Pairs left out by `min_age` or `max_age`.")
    pairs_too_far_apart: int | None = Field(None, description="Pairs left out as over 50 years apart.")
    log_likelihood: float | None = Field(
        None, description="The log-likelihood of the pairs used, under `deterioration`."
    )
    bridges_left_out: int = Field(
        0, description="Bridges that a survey left out: unrated, of unknown age, or outside the ages."
    )

    by_age: NotPublic[list[AgeShares]] = Field(
        description="The shares in each bin of ages that has ten ratings."
    )
    staying: NotPublic[list[Staying]] = Field(
        default_factory=list, description="The observed and predicted stays in each state."
    )
    back_test: BackTest | None = Field(
        None, description="How well it predicts. Null with too little data, or no `checks`."
    )
    age_check: AgeCheck | None = Field(
        None, description="Old bridges against young ones. Only histories give it."
    )
    other_fits: list[FitCheck] = Field(
        default_factory=list, description="A survey’s answer with another `age_bin` or `fit`."
    )
    outlook: StockOutlook | None = Field(
        None,
        description="Where the stock is heading, over `forecast_years` or ten. It comes with `usual_upkeep`.",
    )
    forecast_origins: NotPublic[ForecastOrigins | None] = Field(None, description="What `forecasts` rest on.")

    @computed_field(  # type: ignore[prop-decorator]
        description="With `forecast_years`: each rated bridge’s. Beyond 100,000 bridges it is null, and "
        "`GET /runs/{id}/forecasts` gives them by the page."
    )
    @property
    def forecasts(self) -> list[Forecast] | None:
        origins = self.forecast_origins
        if origins is None or len(origins.bridge) > MAX_FORECASTS:
            return None
        return self.forecasts_of(range(len(origins.bridge)))

    def forecasts_of(self, places: Iterable[int]) -> list[Forecast]:
        """Give the forecasts of the bridges at these places, in the order of the ids."""
        if (origins := self.forecast_origins) is None:
            return []
        no_works, usual_upkeep = self.forecast_chances.tolist()
        return [
            Forecast.model_construct(
                bridge=origins.bridge[place],
                year_rated=origins.year_rated[place],
                no_works=no_works[origins.group[place]][origins.state[place]],
                usual_upkeep=usual_upkeep[origins.group[place]][origins.state[place]],
            )
            for place in places
        ]

    @property
    def forecast_chances(self) -> Floats:
        """(no works and usual upkeep, G, K, years, K): the rows of a bridge in each group and state."""
        ageings: list[Ageing] = [self, *self.groups]
        matrices = np.array([[one.deterioration for one in ageings], [one.usual_upkeep for one in ageings]])
        return powers(matrices, self.study.forecast_years or 1)[:, :, 1:].swapaxes(2, 3).round(8)

    @property
    def follows_rebuilding(self) -> bool:
        """Whether its ages and eras start again at a reconstruction. Those stored without weights do not."""
        return self.history_weight is not None

    @property
    def is_baseless(self) -> bool:
        return self.model == "plain" and self.method != "entered" and "data" not in self.row_sources[:-1]

    @property
    def is_chosen_by_rating(self) -> bool:
        return self.method != "entered" and bool(self.scope and self.scope.where.keys() & RATING_COLUMNS)

    @cached_property
    def study(self) -> DeteriorationStudy:
        return DeteriorationStudy.model_validate(self.inputs)
