"""A budget plan's optional analyses, each of which solves or simulates the study many times."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Protocol, TypedDict

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.engine.shares.problem import Objective
from tablier.i18n import N_
from tablier.progress import Progress, subprogress
from tablier.studies import rounding
from tablier.studies.fleet.result import Band, Bands, CurvePoint, LimitPrice, Measure, Swing
from tablier.studies.fleet.schema import FleetStudy
from tablier.studies.plans.targets import Target

Input = Literal["discount_rate", "costs", "ageing_speed"]
MEASURES: dict[Objective, Measure] = {
    "best-condition": "mean_poor_share",
    "least-budget": "least_budget",
    "least-cost": "present_cost",
}
ONE_POINT = 0.01
RATE_SWING = 0.02
FACTOR_SWING = 0.2
_CENT = 0.01


class CourseFields(TypedDict):
    cost_by_year: list[float]
    shares_by_year: list[list[float]]
    poor_share_by_year: list[float]
    backlog_by_year: list[float]
    present_cost: float
    penalty: float


@dataclass(frozen=True)
class Course:
    """What a policy comes to, in the years that are shown."""

    cost_by_year: Floats
    shares: Floats  # (years, K)
    present_cost: float
    penalty: float

    def measured(self, objective: Objective, poor: Mask) -> float:
        """Give the figure that an objective is judged by."""
        return {
            "least-budget": rounding.cents_up(self.cost_by_year.max()),
            "least-cost": float(rounding.cents(self.present_cost)),
            "best-condition": round(float((self.shares @ poor).mean()), 12),
        }[objective]

    def fields(self, poor: Mask, backlog: Floats) -> CourseFields:
        """Write it up, as a plan's or a baseline's."""
        return CourseFields(
            cost_by_year=rounding.cents(self.cost_by_year),
            shares_by_year=rounding.shares(self.shares),
            poor_share_by_year=rounding.shares(self.shares @ poor),
            backlog_by_year=rounding.cents(backlog),
            present_cost=rounding.cents(self.present_cost),
            penalty=self.penalty,
        )


@dataclass(frozen=True)
class Draws:
    """Simulated stocks."""

    shares: Floats  # (draws, years, K)
    limited: Floats  # (draws, L, years): the left side of each limit
    covers_matrix: bool


class WhatIfs(Protocol):
    """What the analyses ask of a solved budget plan. A measure is None where the limits cannot be kept."""

    curve_points: int

    def simulate(self, progress: Progress) -> Draws:
        """Follow the plan on stocks that age by chance."""

    def best_courses(self, ceilings: Floats) -> Iterator[Course]:
        """Find the best condition under each yearly ceiling, with the limits set aside."""

    def measured_with_limit_moved(self, limit: int, slack: float) -> float | None:
        """Solve again with one limit looser by `slack`."""

    def measured_with(self, changed: Input, setting: float) -> float | None:
        """Solve again with another discount rate, or a factor on another input."""


class Analyses(TypedDict, total=False):
    bands: Bands
    curve: list[CurvePoint]
    limit_prices: list[LimitPrice]
    sensitivity: list[Swing]


def run_analyses(
    study: FleetStudy, plan: WhatIfs, course: Course, poor: Mask, targets: list[Target], progress: Progress
) -> Analyses:
    """Work out the analyses that the study asks for."""
    asked = set(study.analyses)
    steps = (subprogress(progress, done / len(asked), (done + 1) / len(asked)) for done in range(len(asked)))
    found = Analyses()
    if "bands" in asked:
        found["bands"] = _bands(plan.simulate(next(steps)), study.states or [], poor, targets)
    if "curve" in asked:
        found["curve"] = [*_curve(plan, course.cost_by_year.mean(), poor, next(steps))]
    if "limit-prices" in asked:
        found["limit_prices"] = [*_limit_prices(plan, targets, next(steps))]
    if "sensitivity" in asked:
        found["sensitivity"] = [*_sensitivity(plan, study.discount_rate or 0, next(steps))]
    return found


def _bands(draws: Draws, states: list[str], poor: Mask, targets: list[Target]) -> Bands:
    def band(values: Floats) -> Band:
        low, high = rounding.shares(np.quantile(values, [0.05, 0.95], axis=0))
        return Band(low=low, high=high)

    return Bands(
        draws=len(draws.shares),
        covers_matrix=draws.covers_matrix,
        poor_share=band(draws.shares @ poor),
        states={name: band(draws.shares[:, :, index]) for index, name in enumerate(states)},
        limits=[band(draws.limited[:, index] * target.unit) for index, target in enumerate(targets)],
    )


def _curve(plan: WhatIfs, typical: float, poor: Mask, progress: Progress) -> Iterator[CurvePoint]:
    """Go from nothing to twice what the plan spends, or else what unlimited money would."""
    if typical < _CENT:
        typical = next(plan.best_courses(np.array([np.inf]))).cost_by_year.mean()
    step = max(round(float(f"{2 * typical / (plan.curve_points - 1):.2g}"), 2), _CENT)
    # Where money buys nothing, one point says all there is to say.
    ceilings = step * np.arange(plan.curve_points if typical >= _CENT else 1, dtype=float)
    for done, (ceiling, best) in enumerate(zip(ceilings, plan.best_courses(ceilings), strict=True)):
        progress(done / ceilings.size, N_("Tracing budget against condition"))
        yield CurvePoint(
            budget_per_year=rounding.cents(ceiling),
            present_cost=rounding.cents(best.present_cost),
            penalty=best.penalty,
            mean_poor_share=rounding.shares((best.shares @ poor).mean()),
            final_poor_share=rounding.shares(best.shares[-1] @ poor),
        )


def _limit_prices(plan: WhatIfs, targets: list[Target], progress: Progress) -> Iterator[LimitPrice]:
    """Solve again, and do not read the duals: one holds only for a step too small to decide on."""
    for index, target in enumerate(targets):
        progress(index / len(targets), N_("Pricing the limits"))
        if target.states:
            yield LimitPrice(
                limit=index,
                looser=plan.measured_with_limit_moved(index, ONE_POINT),
                tighter=plan.measured_with_limit_moved(index, -ONE_POINT),
            )


def _sensitivity(plan: WhatIfs, rate: float, progress: Progress) -> Iterator[Swing]:
    factors = (1 - FACTOR_SWING, 1 + FACTOR_SWING)
    settings: dict[Input, tuple[float, float]] = {
        "discount_rate": (max(rate - RATE_SWING, 0), rate + RATE_SWING),
        "costs": factors,
        "ageing_speed": factors,
    }
    for done, (name, (low, high)) in enumerate(settings.items()):
        progress(done / len(settings), N_("Testing the assumptions"))
        yield Swing(
            input=name,
            low_setting=rounding.shares(low),
            high_setting=rounding.shares(high),
            low=plan.measured_with(name, low),
            high=plan.measured_with(name, high),
        )
