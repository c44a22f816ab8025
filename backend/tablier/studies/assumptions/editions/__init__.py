"""The editions of the recommended sets. One that is released never changes, as saved sets lie over it."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from tablier.inventory.presets import Recommended, recommended_by_bands
from tablier.inventory.scales import Scale

LATEST_EDITION = 2
_PROJECT_FACTOR = 1.8
_SCALES_WITH_A_FILE = ("nbi", "iqoa")


@dataclass(frozen=True)
class _Practice:
    """How a type of work goes, in the proportions of the NBI's second edition."""

    lead_years: int
    fixed_m2: float  # the fixed part of its price, as so much deck
    success: float  # the chance that it reaches its best rating, and that this lasts as any other does


_PRACTICE = {
    "preservation": _Practice(0, 100, 0.5),
    "rehabilitation": _Practice(2, 140, 0.65),
    "reconstruction": _Practice(2, 120, 0.75),
}


def figures_of(scale: Scale, edition: int = LATEST_EDITION) -> Recommended:
    """Give a scale's own recommended figures, or illustrative ones by its bands."""
    first = scale.recommended or recommended_by_bands({state.name: state.band for state in scale.states})
    if edition == 1:
        return first
    if scale.id in _SCALES_WITH_A_FILE:
        return first.model_copy(update=_second_edition(scale.id))
    treatments = [_as_a_project(treatment, scale) for treatment in first.treatments]
    changes = {"treatments": treatments, "project_factor": _PROJECT_FACTOR, "sourced": [], "credit": {}}
    return first.model_copy(update=changes)


@cache
def recommended_rules() -> dict[str, dict[str, Any]]:
    """Give the rules that Tablier recommends, by the names that its treatments call them."""
    return {name: rule for one in _SCALES_WITH_A_FILE for name, rule in _file(one)["rules"].items()}


@cache
def _file(scale_id: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(f"{scale_id}_2.toml").read_text(encoding="utf-8"))


@cache
def _second_edition(scale_id: str) -> dict[str, Any]:
    def spelt_out(treatment: dict[str, Any]) -> dict[str, Any]:
        rules = [recommended_rules()[name] for name in treatment.get("not_on", [])]
        return treatment | ({"not_on": rules} if rules else {})

    figures = {name: value for name, value in _file(scale_id).items() if name != "rules"}
    remedial = figures.pop("remedial_treatments", [])
    for name in figures.keys() & {"treatments", "component_treatments"}:
        figures[name] = [spelt_out(treatment) for treatment in (*remedial, *figures[name])]
    return figures


def _as_a_project(treatment: dict[str, Any], scale: Scale) -> dict[str, Any]:
    """Give a first edition's treatment a fixed part, its years of design, and its chance to fall short."""
    practice = _PRACTICE[treatment["work_type"]]
    states = scale.state_names

    def outcome(start: str, best: str) -> str | dict[str, float]:
        lesser = start if treatment["work_type"] == "preservation" else states[states.index(best) + 1]
        is_renewal = treatment["work_type"] == "reconstruction"
        if is_renewal and lesser not in scale.states_in("good"):
            return best
        return {best: practice.success, lesser: round(1 - practice.success, 2)}

    kept = {name: value for name, value in treatment.items() if name != "min_cost"}
    return kept | {
        "cost": float(f"{practice.fixed_m2 * treatment['cost_per_m2']:.2g}"),
        "effect": {start: outcome(start, best) for start, best in treatment["effect"].items()},
        **({"lead_years": practice.lead_years} if practice.lead_years else {}),
    }
