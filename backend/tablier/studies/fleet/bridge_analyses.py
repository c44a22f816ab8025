"""Answers a budget study on bridges, and the analyses that answer it many times over."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.rolling.budget_plan import BudgetPlan, Planner, PolicyEvaluation
from tablier.engine.rolling.problem import RollingProblem
from tablier.engine.rolling.rankings import planned_ranking
from tablier.engine.rolling.rounding import FirmAllocation
from tablier.engine.rolling.simulation import Simulator
from tablier.engine.rolling.solve import Relaxed
from tablier.engine.shares.what_if import faster_ageing
from tablier.i18n import N_
from tablier.progress import Progress, subprogress
from tablier.studies import rounding
from tablier.studies.fleet.result import Band, Bands, CurvePoint, LimitPrice, Swing
from tablier.studies.fleet.schema import Analysis, FleetStudy
from tablier.studies.plans.analyses import FACTOR_SWING, ONE_POINT, RATE_SWING, measure_of
from tablier.studies.plans.rolling.model import RollingModel

_CURVE_POINTS, _MATRICES = 13, 40
_CELLS, _FEWEST_DRAWS, _MOST_DRAWS = 900_000, 20, 1000


@dataclass(frozen=True)
class Question:
    study: FleetStudy
    model: RollingModel
    planner: Planner
    budget: Floats  # (T,), and infinite where there is none
    resampled: Floats | None = None  # (draws, G, K, K): the doubt in a saved matrix

    @cached_property
    def plan(self) -> BudgetPlan:
        """For the least budget, it is the best condition that this budget buys."""
        budget, planner = self.budget, self.planner
        if self.study.objective == "least-budget":
            least = (
                planner.least_budget_relaxation.extra_money
                if planner.least_budget is None
                else planner.least_budget
            )
            budget = np.minimum(budget, least)
        return planner.answer("present-cost" if self.study.objective == "least-cost" else "penalty", budget)

    def shares(self, course: PolicyEvaluation) -> Floats:
        """Give the stock's shares in the years that are reported: (years, K)."""
        sizes = self.planner.units.size
        return np.tensordot(sizes / sizes.sum(), course.shares[:, : self.study.years], 1)

    def present_cost(self, course: PolicyEvaluation) -> float:
        """Discount the spending of those years."""
        return float((course.cost_by_year * self.planner.problem.ledger.discounts)[: self.study.years].sum())

    def penalty(self, penalty: float) -> float:
        """Turn the engine's penalty into that of the mean bridge."""
        return penalty / (float(self.model.formulation.problem.weight.sum()) or 1)

    @property
    def measured(self) -> float:
        """The figure that the objective is judged by."""
        if self.study.objective == "best-condition":
            return round(float((self.shares(self.plan.course) @ self.model.formulation.poor).mean()), 12)
        if self.study.objective == "least-cost":
            return float(rounding.cents(self.present_cost(self.plan.course)))
        return rounding.cents_up(
            self.planner.least_budget or self.planner.least_budget_relaxation.extra_money
        )

    def measured_for(self, problem: RollingProblem) -> float | None:
        """Give the figure that the objective is judged by, for a changed problem.

        None if its limits cannot be kept.
        """
        other = replace(self, planner=Planner(problem))
        if self.study.objective == "least-budget" and np.isinf(self.budget).all():
            return None if other.planner.least_budget is None else other.measured
        return other.measured if other.plan.is_feasible or not self.plan.is_feasible else None


def run_analyses(question: Question, progress: Progress) -> dict[str, Any]:
    """Give the result's fields for its measure, and for the analyses that the study asks for."""
    known: dict[Analysis, Callable[[Question, Progress], object]] = {
        "bands": _bands,
        "curve": _curve,
        "limit-prices": _limit_prices,
        "sensitivity": _sensitivity,
    }
    asked = [name for name in known if name in question.study.analyses]
    found: dict[str, Any] = {"measure": measure_of(question.study.objective), "measured": question.measured}
    for index, name in enumerate(asked):
        found[name.replace("-", "_")] = known[name](
            question, subprogress(progress, index / len(asked), (index + 1) / len(asked))
        )
    return found


def _bands(question: Question, progress: Progress) -> Bands:
    planner, formulation = question.planner, question.model.formulation
    problem, relaxed = planner.problem, Relaxed(planner.units, planner.cohort, question.plan.relaxation)
    ranking = planned_ranking(planner.units, relaxed.relaxation, relaxed.values).without_extras()
    draws = int(np.clip(_CELLS // planner.cohort.size, _FEWEST_DRAWS, _MOST_DRAWS))
    stocks = [problem]
    if question.resampled is not None:
        stocks = [
            replace(problem, chain=problem.chain.aged_by([one])) for one in question.resampled[:_MATRICES]
        ]
    allocation, sizes = (
        FirmAllocation(problem, planner.units.schedules),
        np.vstack([problem.size, problem.limits.scopes * problem.size]),
    )
    shares = []
    for index, stock in enumerate(stocks):
        progress(index / len(stocks), N_("Simulating the stock"))
        simulator = Simulator(stock, planner.units, planner.cohort, question.study.seed + index)
        shares.append(simulator.run(allocation, ranking, -(-draws // len(stocks)), sizes).shares)
    drawn = np.concatenate(shares)[:, :, 1 : (question.study.years or 0) + 1]

    def band(values: Floats) -> Band:
        low, high = rounding.shares(np.quantile(values, [0.05, 0.95], axis=0))
        return Band(low=low, high=high)

    return Bands(
        draws=len(drawn),
        covers_matrix=question.resampled is not None,
        poor_share=band(drawn[:, 0] @ formulation.poor),
        states={name: band(drawn[:, 0, :, index]) for index, name in enumerate(formulation.states)},
        limits=[
            band(drawn[:, way] @ one.signs * one.unit) for way, one in enumerate(question.model.targets, 1)
        ],
    )


def _curve(question: Question, progress: Progress) -> list[CurvePoint]:
    planner, years = Planner(question.planner.problem.without_limits()), question.budget.size
    free = replace(question, planner=planner)
    typical = question.plan.course.cost_by_year.mean()
    if typical < 1:
        typical = planner.plan("penalty", np.full(years, np.inf)).course.cost_by_year.mean()
    step, points, plan = float(f"{2 * typical / (_CURVE_POINTS - 1):.2g}"), [], None
    for index in range(_CURVE_POINTS if typical >= 1 else 1):
        progress(index / _CURVE_POINTS, N_("Tracing budget against condition"))
        plan = planner.plan("penalty", np.full(years, index * step), plan.relaxation if plan else None)
        poor = free.shares(plan.course) @ question.model.formulation.poor
        point = CurvePoint(
            budget_per_year=rounding.cents(index * step),
            present_cost=rounding.cents(free.present_cost(plan.course)),
            penalty=free.penalty(plan.course.penalty),
            mean_poor_share=rounding.shares(poor.mean()),
            final_poor_share=rounding.shares(poor[-1]),
        )
        points.append(point)
    return points


def _limit_prices(question: Question, progress: Progress) -> list[LimitPrice]:
    problem, targets, prices = question.planner.problem, question.model.targets, []
    for index in (index for index, target in enumerate(targets) if target.states):
        progress(index / len(targets), N_("Pricing the limits"))
        moves = (slack * (np.arange(len(targets)) == index)[:, None] for slack in (ONE_POINT, -ONE_POINT))
        moved = (replace(problem.limits, bounds=problem.limits.bounds + move) for move in moves)
        looser, tighter = (question.measured_for(replace(problem, limits=limits)) for limits in moved)
        prices.append(LimitPrice(limit=index, looser=looser, tighter=tighter))
    return prices


def _sensitivity(question: Question, progress: Progress) -> list[Swing]:
    problem, rate = question.planner.problem, question.study.discount_rate or 0
    factors = (1 - FACTOR_SWING, 1 + FACTOR_SWING)

    def discounted(rate: float) -> RollingProblem:
        return replace(
            problem,
            ledger=replace(problem.ledger, discounts=(1 + rate) ** -np.arange(1.0, problem.horizon + 1)),
        )

    def aged(factor: float) -> RollingProblem:
        faster = [faster_ageing(axis[:, 0], factor) for axis in problem.chain.moves]
        return replace(problem, chain=problem.chain.aged_by(faster))

    changes: list[tuple[Any, tuple[float, float], Callable[[float], RollingProblem]]] = [
        ("discount_rate", (max(rate - RATE_SWING, 0), rate + RATE_SWING), discounted),
        ("costs", factors, lambda factor: replace(problem, tariffs=factor * problem.tariffs)),
        ("ageing_speed", factors, aged),
    ]
    swings: list[Swing] = []
    for name, (low, high), changed in changes:
        progress(len(swings) / len(changes), N_("Testing the assumptions"))
        settings = {"low_setting": rounding.shares(low), "high_setting": rounding.shares(high)}
        measured = {"low": question.measured_for(changed(low)), "high": question.measured_for(changed(high))}
        swings.append(Swing(input=name, **settings, **measured))
    return swings
