"""The optional analyses, each of which solves or simulates the study many times."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.shares import what_if
from tablier.engine.shares.plan import Plan
from tablier.engine.shares.problem import FleetProblem, Objective
from tablier.engine.shares.simulation import simulate
from tablier.engine.shares.solve import solve
from tablier.i18n import N_
from tablier.progress import Progress, subprogress
from tablier.studies import rounding
from tablier.studies.fleet.result import Band, Bands, CurvePoint, LimitPrice, Measure, Swing
from tablier.studies.fleet.schema import Analysis, FleetStudy
from tablier.studies.plans.shares.formulation import Formulation

DRAWS = 1000
CURVE_POINTS = 25
ONE_POINT = 0.01
RATE_SWING = 0.02
FACTOR_SWING = 0.2
_CENT = 0.01


def measure_of(objective: Objective) -> Measure:
    """Name the figure that an objective is judged by."""
    if objective == "best-condition":
        return "mean_poor_share"
    return "least_budget" if objective == "least-budget" else "present_cost"


def measure_value(formulation: Formulation, plan: Plan) -> float:
    """Give a plan's figure for the problem's objective."""
    return {
        "least_budget": rounding.cents_up(plan.cost_by_year.max()),
        "present_cost": float(rounding.cents(plan.present_cost)),
        "mean_poor_share": round(float((plan.shares @ formulation.poor).mean()), 12),
    }[measure_of(formulation.problem.objective)]


def run_analyses(
    study: FleetStudy, formulation: Formulation, plan: Plan, progress: Progress
) -> dict[str, Any]:
    """Give the result's fields for the analyses that the study asks for."""
    known: dict[Analysis, Callable[[Progress], object]] = {
        "bands": lambda step: _bands(formulation, plan, study.seed, step),
        "curve": lambda step: _curve(formulation, plan, step),
        "limit-prices": lambda step: _limit_prices(formulation, step),
        "sensitivity": lambda step: _sensitivity(formulation, step),
    }
    asked = [name for name in known if name in study.analyses]
    return {
        name.replace("-", "_"): known[name](
            subprogress(progress, index / len(asked), (index + 1) / len(asked))
        )
        for index, name in enumerate(asked)
    }


def _bands(formulation: Formulation, plan: Plan, seed: int, progress: Progress) -> Bands:
    progress(0, N_("Simulating the stock"))
    saved, matrices = formulation.saved, formulation.problem.deterioration
    resampled = [
        saved.resampled(name, matrix) if saved else None
        for name, matrix in zip(formulation.group_names, matrices, strict=True)
    ]
    drawn = simulate(formulation.problem, plan, formulation.independent_bridges, DRAWS, seed, resampled)

    def band(values: Floats) -> Band:
        low, high = rounding.shares(np.quantile(values, [0.05, 0.95], axis=0))
        return Band(low=low, high=high)

    limits = zip(formulation.problem.limits.weights, formulation.limit_rows, strict=True)
    return Bands(
        draws=DRAWS,
        covers_matrix=any(draws is not None for draws in resampled),
        poor_share=band(drawn @ formulation.poor),
        states={name: band(drawn[:, :, index]) for index, name in enumerate(formulation.states)},
        limits=[band(drawn @ weights * row.unit) for weights, row in limits],
    )


def _curve(formulation: Formulation, plan: Plan, progress: Progress) -> list[CurvePoint]:
    problem = formulation.problem
    # From nothing to twice what the plan spends, or else what unlimited money would.
    typical = plan.cost_by_year.mean()
    if typical < _CENT:
        typical = next(what_if.budget_curve(problem, np.array([np.inf]))).cost_by_year.mean()
    step = max(round(float(f"{2 * typical / (CURVE_POINTS - 1):.2g}"), 2), _CENT)
    # Where money buys nothing, one point says all there is to say.
    ceilings = step * np.arange(CURVE_POINTS if typical >= _CENT else 1, dtype=float)
    points: list[CurvePoint] = []
    for ceiling, best in zip(ceilings, what_if.budget_curve(problem, ceilings), strict=True):
        progress(len(points) / CURVE_POINTS, N_("Tracing budget against condition"))
        poor = best.shares @ formulation.poor
        points.append(
            CurvePoint(
                budget_per_year=rounding.cents(ceiling),
                present_cost=rounding.cents(best.present_cost),
                penalty=best.penalty,
                mean_poor_share=rounding.shares(poor.mean()),
                final_poor_share=rounding.shares(poor[-1]),
            )
        )
    return points


def _measured_for(formulation: Formulation, problem: FleetProblem) -> float | None:
    solution = solve(problem)
    return measure_value(formulation, solution.plan) if solution.feasible else None


def _limit_prices(formulation: Formulation, progress: Progress) -> list[LimitPrice]:
    """Solved again, not read off the duals: a dual holds only for a step too small to decide on."""
    prices = []
    for index, row in enumerate(formulation.limit_rows):
        progress(index / len(formulation.limit_rows), N_("Pricing the limits"))
        if row.states:
            looser, tighter = (
                _measured_for(formulation, what_if.with_limit_moved(formulation.problem, index, slack))
                for slack in (ONE_POINT, -ONE_POINT)
            )
            prices.append(LimitPrice(limit=index, looser=looser, tighter=tighter))
    return prices


def _sensitivity(formulation: Formulation, progress: Progress) -> list[Swing]:
    problem, factors = formulation.problem, (1 - FACTOR_SWING, 1 + FACTOR_SWING)
    rates = (max(problem.discount_rate - RATE_SWING, 0), problem.discount_rate + RATE_SWING)
    changes: list[tuple[Any, tuple[float, float], Callable[[FleetProblem, float], FleetProblem]]] = [
        ("discount_rate", rates, lambda same, rate: replace(same, discount_rate=rate)),
        ("costs", factors, what_if.with_costs_scaled),
        ("ageing_speed", factors, what_if.with_ageing_scaled),
    ]
    swings: list[Swing] = []
    for name, (low, high), change in changes:
        progress(len(swings) / len(changes), N_("Testing the assumptions"))
        swings.append(
            Swing(
                input=name,
                low_setting=rounding.shares(low),
                high_setting=rounding.shares(high),
                low=_measured_for(formulation, change(problem, low)),
                high=_measured_for(formulation, change(problem, high)),
            )
        )
    return swings
