"""Rating scales. Each known one is a file in `scale_data`; no code names a state."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from tablier.inventory.presets import Preset, Recommended, illustrative_preset

Band = Literal["good", "fair", "poor"]
BANDS: tuple[Band, ...] = ("good", "fair", "poor")
OWN = "own"  # the id of every scale that a user describes

_RANGE = re.compile(r"(\d{1,9}(?:[.,]\d{1,9})?) ?[-–] ?(\d{1,9}(?:[.,]\d{1,9})?)")
# Blue to red stays ordered for colour-blind readers.
_RAMP = ((33, 102, 172), (127, 181, 217), (246, 210, 117), (232, 129, 77), (165, 28, 48))


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class State(_Frozen):
    name: str
    band: Band
    colour: str
    spellings: list[str] = Field(default_factory=list)
    finer_words: list[str] = Field(default_factory=list, exclude=True)  # read as this state, with a remark


class Scale(_Frozen):
    id: str
    name: str
    currency: str | None = None
    states: list[State]
    unrated: list[str] = Field(default_factory=list)
    safety_suffix: str | None = None
    labelled: bool = False  # a rating may be followed by its meaning, as in "7 Good"
    header_words: list[str] = Field(default_factory=list)  # that name the scale in a header
    preset: Preset
    recommended: Recommended | None = None

    @property
    def state_names(self) -> list[str]:
        return [state.name for state in self.states]

    def states_in(self, band: Band) -> list[str]:
        return [state.name for state in self.states if state.band == band]

    @property
    def ranges(self) -> list[tuple[float, float]] | None:
        """The scores of each state, if this is a banded index."""
        return ranges_of(self.state_names)


def ranges_of(names: Sequence[str]) -> list[tuple[float, float]] | None:
    """States that are all named like "60-70" make a banded index."""
    ranges = []
    for name in names:
        if not (match := _RANGE.fullmatch(name)):
            return None
        low, high = sorted(float(end.replace(",", ".")) for end in match.groups())
        ranges.append((low, high))
    return ranges


def ramp(count: int, through: Sequence[tuple[int, int, int]] = _RAMP) -> list[str]:
    """Colours from best to worst."""
    places, anchors = np.linspace(0, 1, count), np.linspace(0, 1, len(through))
    channels = np.array([np.interp(places, anchors, channel) for channel in np.array(through).T]).T
    return ["#" + bytes(colour.round().astype(np.uint8)).hex() for colour in channels]


def scale_from(scale_id: str, fields: dict[str, Any]) -> Scale:
    """A scale with no preset of its own gets an illustrative one."""
    bands = {state["name"]: state["band"] for state in fields["states"]}
    return Scale(id=scale_id, **{"preset": illustrative_preset(bands)} | fields)


@cache
def scales() -> dict[str, Scale]:
    found = {}
    for file in sorted(files(__package__).joinpath("scale_data").iterdir(), key=lambda file: file.name):
        scale_id = file.name.removesuffix(".toml")
        found[scale_id] = scale_from(scale_id, tomllib.loads(file.read_text(encoding="utf-8")))
    return found


@cache
def us_bands() -> Scale:
    """Give the three bands as FHWA's files have them: in feet, and at the NBI's prices in dollars."""
    bands, nbi = scales()["good-fair-poor"], scales()["nbi"]
    assert nbi.recommended is not None
    good, fair, poor = bands.state_names
    effects = {
        "Repair": {fair: good},
        "Rehabilitation": {fair: good, poor: good},
        "Replacement": {poor: good},
    }
    treatments = [
        one | {"effect": effects[one["name"]]} for one in nbi.recommended.treatments if one["name"] in effects
    ]
    figures = nbi.recommended.model_copy(
        update={"treatments": treatments, "component_treatments": [], "urgent": []}
    )
    return bands.model_copy(update={"currency": nbi.currency, "recommended": figures})


def is_same_scale(one: Scale, other: Scale) -> bool:
    """A known scale is the same in any country's money."""
    return one == other or one.id == other.id != OWN


def scale_with_states(names: Sequence[str]) -> Scale | None:
    return next((scale for scale in scales().values() if scale.state_names == list(names)), None)
