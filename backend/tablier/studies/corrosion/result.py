"""The result of a corrosion study. Ages are in years of 8,760 hours."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from pydantic import Field

from tablier.engine.stopping.quantizer import Codebook
from tablier.engine.stopping.recursion import Continuation, Decider
from tablier.studies.common import Record, Result
from tablier.studies.corrosion.document import CorrosionStudy
from tablier.studies.corrosion.statement import reward_of


class Distribution(Record):
    edges: list[float]
    shares: list[float] = Field(description="Between each two edges.")
    mean: float
    median: float


class Thickness(Record):
    """For no maintenance before the contractual age. Both are null if `jumps` ends too many lives sooner."""

    loss_mm: float | None = Field(description="The loss that is not exceeded by then, with the confidence.")
    failure_mm: float | None = Field(description="The limit at which the rule then waits that long.")


class Rival(Record):
    at: float = Field(description="The age in years, or the loss in mm.")
    value: float
    gain: float = Field(description="Of the rule over it, on the same lives.")
    failure_probability: float


class QuantizationError(Record):
    """Root mean squares, on draws that did not place the points."""

    change: int
    points: int
    chance: float = Field(description="That a part left alone is still under the limit.")
    loss_mm: float
    rate_mm_per_hour: float
    coating_hours: float
    relative: float = Field(description="Over all three as they are scaled, against their spread.")


class Trial(Record):
    grid_points: int
    value: float
    measured_state: float
    nearest_point: float
    quantization_error: float


class Convergence(Record):
    trials: list[Trial]
    slope: float | None = Field(description="Of the nearest-point rule’s shortfall, on logarithmic axes.")
    quantization_slope: float | None


class Stay(Record):
    environment: str
    ages: list[float]
    losses: list[float]


class ShownGrid(Record):
    change: int
    losses: list[float]
    rates: list[float]
    weights: list[float]


class Outlook(Record):
    """The expected value after a change, by the wear just before it."""

    wear: list[float]
    values: list[float]


class CorrosionResult(Result):
    kind: Literal["corrosion"] = "corrosion"
    inputs: dict[str, Any] = Field(description="The study with all it assumed.")
    value: float
    simulated_value: float
    standard_error: float
    confidence_interval: tuple[float, float] = Field(description="At 95 %.")
    upper_bound: float = Field(description="With perfect foresight, on the same lives.")
    paths: int
    report_years: list[float]
    intervention_probability: list[float]
    intervention_age: Distribution
    intervention_loss: Distribution
    intervention_environments: dict[str, float]
    failure_probability: float
    cut_off_probability: float = Field(description="That the last change forces the intervention.")
    warnings: list[Literal["cut-off", "failure", "coarse-grids"]]
    margin_years: float
    thickness: Thickness | None
    fixed_age: Rival
    fixed_threshold: Rival
    quantization_errors: list[QuantizationError]
    convergence: Convergence | None
    sample_paths: list[list[Stay]] = Field(description="Each up to its intervention.")
    grids: list[ShownGrid] = Field(description="Of a few changes, thinned.")
    grids_reused: bool
    policy: list[Outlook]

    @cached_property
    def study(self) -> CorrosionStudy:
        return CorrosionStudy.model_validate(self.inputs)

    @cached_property
    def decider(self) -> Decider:
        reward = reward_of(self.study)
        continuations = [
            Continuation(Codebook(np.array([one.wear]), np.ones(1)), np.array(one.values))
            for one in self.policy
        ]
        return Decider(reward.part, reward, continuations)
