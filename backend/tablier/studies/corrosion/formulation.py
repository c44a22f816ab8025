"""Completes a corrosion study, and states it for the engine."""

import hashlib
import math
from dataclasses import astuple

import numpy as np

from tablier.engine.corrosion.model import Corrosion, Reward
from tablier.engine.corrosion.repairs import RepairProblem, useful_combinations
from tablier.engine.stopping import grids
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import N_, _
from tablier.progress import at_stage
from tablier.studies import markov
from tablier.studies.assumptions.resolver import Resolver
from tablier.studies.base import Assumption, RunHooks
from tablier.studies.context import StudyContext
from tablier.studies.corrosion.presets import preset
from tablier.studies.corrosion.schema import HOURS_A_YEAR, MAX_JUMPS, CorrosionStudy

MAX_SIMULATED_STATES = 8_000_000  # paths × changes: they are all held at once
_MAX_POINTS = 1_000_000  # over all the grids of one size
_FEWEST_JUMPS, _CYCLES = 25, 8
MAX_ENVIRONMENTS_WITH_REPAIRS, _LEAST_RATE = 12, 0.00095
_OF_REPAIRS = ("yearly_cost", "failure_cost", "discount_rate", "inflation", "currency")
_GRIDS_VERSION = 1  # raise it when the same inputs would give other grids


def resolve_corrosion(
    study: CorrosionStudy, context: StudyContext
) -> tuple[CorrosionStudy, list[Assumption]]:
    """Fill a corrosion study from its preset and the office's assumptions, and check it."""
    resolver = Resolver(study, context)
    _fill_the_part(resolver)
    if "repairs" in resolver.fields:
        return _with_repairs(resolver), resolver.assumed
    _refuse_any(study, _OF_REPAIRS, "repairs")
    resolver.withdraw(*_OF_REPAIRS)
    _require(resolver, "reward")
    jumps = min(max(_CYCLES * len(resolver.fields["environments"]), _FEWEST_JUMPS), MAX_JUMPS)
    resolver.assume("default", jumps=jumps)
    resolver.note_defaults("confidence", "rule", "grid_points", "seed")
    study = resolver.completed()
    _check_names(study)
    largest = max(study.grid_sizes) if study.analyses else 0
    for field, count, most in (
        ("grid_points", study.grid_points, _MAX_POINTS),
        ("grid_sizes", largest, _MAX_POINTS),
        ("paths", study.paths or 0, MAX_SIMULATED_STATES),
    ):
        if count > (allowed := most // resolver.fields["jumps"]):
            message = _("With that many changes, give {most} or fewer.", most=number(allowed))
            raise bad_input(message, field=field)
    return study, resolver.assumed


def _fill_the_part(resolver: Resolver[CorrosionStudy]) -> None:
    study = resolver.given
    if study.failure_share is not None:
        if study.thickness_mm is None:
            message = _("This goes with {other}. Add that, or leave this out.", other="thickness_mm")
            raise bad_input(message, field="failure_share")
        limit = round(study.failure_share * study.thickness_mm, 9)
        if study.failure_mm not in (None, limit):
            raise bad_input(_("Give the limit in mm or as a share, not both."), field="failure_share")
        resolver.fields["failure_mm"] = limit
    if study.preset:
        others = ("reward", "jumps") if study.repairs else ("repairs", *_OF_REPAIRS) if study.reward else ()
        fields = {name: value for name, value in preset(study.preset).items() if name not in others}
        resolver.assume("preset", fields.keys() - {"jumps"}, **fields)
    _require(resolver, "environments", "failure_mm")
    if resolver.fields["failure_mm"] > (study.thickness_mm or math.inf):
        raise bad_input(_("The limit is more than the plate’s thickness. Check both."), field="failure_mm")
    resolver.assume("default", protection={"weibull_shape": 1, "weibull_scale_hours": 0})


def _with_repairs(resolver: Resolver[CorrosionStudy]) -> CorrosionStudy:
    _refuse_any(resolver.given, ("contract_years", "analyses"), "reward")
    _require(resolver, "failure_cost")
    resolver.assume(
        "default", discount_rate=0.04, inflation=0, currency="EUR" if resolver.given.preset else None
    )
    resolver.note_defaults("grid_points", "seed")
    study = resolver.completed()
    _check_names(study)
    if len(study.environments or []) > MAX_ENVIRONMENTS_WITH_REPAIRS:
        message = _("With repairs, give {most} or fewer.", most=MAX_ENVIRONMENTS_WITH_REPAIRS)
        raise bad_input(message, field="environments")
    if real_rate(study) < _LEAST_RATE:
        message = _(
            "The horizon has no end, so without discounting every rule costs without limit. "
            "Give a rate at least 0.1 points above inflation."
        )
        raise bad_input(message, field="discount_rate")
    return study


def _require(resolver: Resolver[CorrosionStudy], *fields: str) -> None:
    for field in fields:
        if field not in resolver.fields:
            raise bad_input(_("This field is needed. Add it, or name a preset."), field=field)


def _refuse_any(study: CorrosionStudy, fields: tuple[str, ...], other: str) -> None:
    for field in fields:
        if getattr(study, field) not in (None, []):
            raise bad_input(
                _("This goes with {other}. Add that, or leave this out.", other=other), field=field
            )


def _check_names(study: CorrosionStudy) -> None:
    for field in ("environments", "repairs"):
        markov.check_distinct([one.name for one in getattr(study, field) or []], field)


def real_rate(study: CorrosionStudy) -> float:
    """Give the discount rate net of inflation."""
    return (1 + (study.discount_rate or 0)) / (1 + (study.inflation or 0)) - 1


def repair_problem(study: CorrosionStudy) -> tuple[RepairProblem, list[str]]:
    """State a completed study with repairs, and name its actions. The first is failure, and has no name."""
    repairs = study.repairs or []
    costs, kept = np.array([(one.cost, one.loss_kept) for one in repairs]).T
    actions = [list(one) for one in useful_combinations(costs, kept)]
    losses, yearly = np.array(study.yearly_cost or [[0, 0]]).T
    problem = RepairProblem(
        part=part_of(study),
        costs=np.array([study.failure_cost, *(costs[one].sum() for one in actions)]),
        kept=np.array([0, *(kept[one].prod() for one in actions)]),
        losses=losses,
        hourly_costs=yearly / HOURS_A_YEAR,
        discount=math.log1p(real_rate(study)) / HOURS_A_YEAR,
    )
    return problem, ["", *(" + ".join(repairs[index].name for index in one) for one in actions)]


def part_of(study: CorrosionStudy, thickness: float = 1.0) -> Corrosion:
    """State a completed study's part. `thickness` stretches its limit."""
    environments, coating = study.environments or [], study.protection
    return Corrosion(
        mean_stays=np.array([one.mean_hours for one in environments]),
        transitions=np.array([one.transition_hours for one in environments]),
        rates=np.array([one.rate_mm_per_hour for one in environments]),
        coating_shape=coating.weibull_shape if coating else 1,
        coating_scale=coating.weibull_scale_hours if coating else 0,
        limit=thickness * (study.failure_mm or 0),
    )


def reward_of(study: CorrosionStudy, thickness: float = 1.0) -> Reward:
    """State a completed study's reward. `thickness` stretches the limit and the reward's losses alike."""
    losses, values = np.array(study.reward).T
    factors = np.array([one.reward_factor for one in study.environments or []])
    return Reward(part_of(study, thickness), thickness * losses, values, factors)


def grids_of(
    part: Corrosion, jumps: int, points: int, seed: int, hooks: RunHooks
) -> tuple[list[grids.Grid], bool]:
    """Build the quantization grids, or take them from the cache. Also tells whether it had them."""
    made: list[grids.Grid] = []

    def make() -> bytes:
        made.extend(
            grids.build_grids(part, jumps, points, seed, at_stage(hooks.progress, N_("Building the grids")))
        )
        return grids.serialise(made)

    # To twelve digits, so that a trip through years and back finds the same grids.
    figures = [f"{figure:.12g}" for field in astuple(part) for figure in np.ravel(field)]
    inputs = repr(("corrosion", _GRIDS_VERSION, figures, jumps, points, seed))
    content = hooks.cached(hashlib.sha256(inputs.encode()).hexdigest(), make)
    return made or grids.deserialise(content), not made
