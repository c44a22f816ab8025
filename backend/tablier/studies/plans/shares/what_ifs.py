"""What the analyses ask of a plan on shares."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from tablier.engine.arrays import Floats
from tablier.engine.shares import what_if
from tablier.engine.shares.plan import Plan
from tablier.engine.shares.problem import FleetProblem
from tablier.engine.shares.simulation import simulate
from tablier.engine.shares.solve import solve
from tablier.i18n import N_
from tablier.progress import Progress
from tablier.studies.plans.analyses import Course, Draws, Input
from tablier.studies.plans.shares.formulation import Formulation

DRAWS = 1000


def course_of(plan: Plan) -> Course:
    """Take what a plan comes to."""
    return Course(plan.cost_by_year, plan.shares, plan.present_cost, plan.penalty)


@dataclass
class SharesWhatIfs:
    formulation: Formulation
    plan: Plan
    seed: int
    curve_points: int = 25

    def simulate(self, progress: Progress) -> Draws:
        """Follow the plan on stocks that age by chance."""
        progress(0, N_("Simulating the stock"))
        problem = self.formulation.problem
        saved = self.formulation.saved
        groups = zip(self.formulation.group_names, problem.deterioration, strict=True)
        resampled = [saved.resampled(name, matrix) if saved else None for name, matrix in groups]
        drawn = simulate(
            problem, self.plan, self.formulation.independent_bridges, DRAWS, self.seed, resampled
        )
        return Draws(drawn, problem.limits.weights @ drawn.mT, any(draws is not None for draws in resampled))

    def best_courses(self, ceilings: Floats) -> Iterator[Course]:
        """Find the best condition under each yearly ceiling, with the limits set aside."""
        return map(course_of, what_if.budget_curve(self.formulation.problem, ceilings))

    def measured_with_limit_moved(self, limit: int, slack: float) -> float | None:
        """Solve again with one limit looser by `slack`."""
        return self._measured(what_if.with_limit_moved(self.formulation.problem, limit, slack))

    def measured_with(self, changed: Input, setting: float) -> float | None:
        """Solve again with another discount rate, or a factor on another input."""
        problem = self.formulation.problem
        if changed == "discount_rate":
            return self._measured(replace(problem, discount_rate=setting))
        scaled = what_if.with_costs_scaled if changed == "costs" else what_if.with_ageing_scaled
        return self._measured(scaled(problem, setting))

    def _measured(self, problem: FleetProblem) -> float | None:
        solution = solve(problem)
        measured = course_of(solution.plan).measured(problem.objective, self.formulation.poor)
        return measured if solution.feasible else None
