"""What a study falls back on, where its user has no figures of their own."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from tablier.i18n import N_

USUAL_AREA = 300.0  # m², for prices where no area is known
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


class Recommended(BaseModel):
    """The figures of a scale's recommended assumptions."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    treatments: list[dict[str, Any]]  # from the lightest to the replacement
    component_treatments: list[dict[str, Any]] = Field(
        default_factory=list
    )  # for a stock that has components
    urgent: list[str]
    inspection_months: int = 24  # between statutory inspections
    min_years_between_works: int = 5
    # Per km and per hour, for cars and trucks. These are illustrative.
    vehicle_costs: dict[str, float] = Field(
        default_factory=lambda: {
            "car_per_km": 0.25,
            "truck_per_km": 0.7,
            "car_per_hour": 20,
            "truck_per_hour": 40,
        }
    )
    units: Literal["metres", "feet"] = "metres"
    price_year: int | None = None
    project_factor: float = 1  # a whole project's cost over that of its structure
    budget_share: float = 0.01  # of the cost of replacing the stock: the guess at a yearly budget
    sourced: list[str] = Field(default_factory=list)  # the treatments whose price is not illustrative
    credit: dict[str, dict[str, str]] = Field(default_factory=dict)  # by treatment, then by language


def recommended_by_bands(bands: Mapping[str, str]) -> Recommended:
    """Make round figures for any scale, given the band of each state from best to worst."""
    good, fair, poor = ([name for name in bands if bands[name] == band] for band in ("good", "fair", "poor"))
    states = list(bands)
    lightly_worn = good[1:][-1:] + fair[:-1][:1]
    works = [
        ("Preservation", 300, 20_000, {name: states[states.index(name) - 1] for name in lightly_worn}),
        ("Repair", 700, 50_000, dict.fromkeys(fair, good[-1])),
        ("Rehabilitation", 2000, 150_000, dict.fromkeys(fair[-1:] + (poor[:-1] or poor), good[-1])),
        ("Replacement", 3000, 300_000, dict.fromkeys(poor, good[0])),
    ]
    fields = ("work_type", "name", "cost_per_m2", "min_cost", "effect")
    types = ("preservation", "preservation", "rehabilitation", "reconstruction")
    treatments = [
        dict(zip(fields, (kind, *work), strict=True))
        for kind, work in zip(types, works, strict=True)
        if work[-1]
    ]
    return Recommended(treatments=treatments, urgent=poor[1:][-1:])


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
