"""What a study falls back on, where its user has no figures of their own."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from tablier.i18n import N_

_YEARS_UNTIL_POOR = 60
_YEARS_IN_A_POOR_STATE = 15
_WORST_PENALTY = 25
# Illustrative on every scale. A scale's own may use the same names, which are translated.
_INSPECTIONS = [
    {"name": N_("Visual inspection"), "cost": 800, "cost_per_m2": 1, "accuracy": 0.7},
    {"name": N_("Detailed inspection"), "cost": 3000, "cost_per_m2": 6, "accuracy": 0.85},
    {"name": N_("Testing"), "cost": 8000, "cost_per_m2": 20, "accuracy": 0.95},
]


class Preset(BaseModel):
    """The first four are fields of a study."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    deterioration: list[list[float]]
    treatments: list[dict[str, Any]]
    penalties: list[float]
    inspections: list[dict[str, Any]] = Field(default_factory=lambda: _INSPECTIONS)
    forbidden: list[list[str]] | None = None  # the moves that a fit to one survey holds at zero
    illustrative: list[str]
    credit: dict[str, dict[str, str]]  # by field, then by language


def illustrative_preset(bands: Mapping[str, str]) -> Preset:
    """Round figures for any scale, given the band of each state from best to worst."""
    states = list(bands)
    good, fair, poor = ([name for name in states if bands[name] == band] for band in ("good", "fair", "poor"))
    stays = [
        _YEARS_IN_A_POOR_STATE if name in poor else _YEARS_UNTIL_POOR / len(good + fair) for name in states
    ]
    drops = np.round(1 / np.array(stays[:-1]), 3)
    treatments = [
        {"name": "Repair", "cost": 150_000, "effect": dict.fromkeys(fair, good[-1])},
        {"name": "Rehabilitate", "cost": 600_000, "effect": dict.fromkeys(poor, good[-1])},
        {"name": "Replace", "cost": 1_500_000, "effect": dict.fromkeys(poor, good[0]) if good[1:] else {}},
    ]
    return Preset(
        deterioration=(np.diag([*(1 - drops), 1]) + np.diag(drops, 1)).round(3).tolist(),
        treatments=[treatment for treatment in treatments if treatment["effect"]],
        penalties=(_WORST_PENALTY * np.linspace(0, 1, len(states)) ** 2).round(2).tolist(),
        illustrative=["deterioration", "treatments", "penalties"],
        credit={},
    )
