"""How much an office's own ratings weigh in the recommended model."""

from dataclasses import dataclass
from typing import Protocol

# The error of a fit is mostly drift over the years, which more data does not cure. So the pool keeps half.
MOST_WEIGHT = 0.5
FULL_DROPS = 100  # they fix a pace to 10 %, which is half of the drift that is assumed


@dataclass(frozen=True)
class Weights:
    """Parts of the model. The rest is the pool's."""

    history: float
    survey: float


class _Weighted(Protocol):
    @property
    def method(self) -> str: ...
    @property
    def history_weight(self) -> float | None: ...
    @property
    def survey_weight(self) -> float | None: ...


def weights_in(model: _Weighted) -> Weights:
    """Read the weights of a recommended model. One stored without them gave half to its method."""
    if model.history_weight is None:
        return Weights(*(MOST_WEIGHT * (model.method == one) for one in ("inspections", "age-profile")))
    return Weights(model.history_weight, model.survey_weight or 0)


def weights_of(drops: int, *, has_survey: bool) -> Weights:
    """Let the histories' weight grow with their drops. A survey holds what they have not yet taken."""
    history = MOST_WEIGHT * min(drops / FULL_DROPS, 1)
    return Weights(history, (MOST_WEIGHT - history) * has_survey)
