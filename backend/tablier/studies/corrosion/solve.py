"""Solves a corrosion study, and tries its rule on fresh lives."""

from dataclasses import replace
from functools import partial

import numpy as np

from tablier.engine.corrosion.baselines import Fixed, Hindsight
from tablier.engine.corrosion.model import Reward
from tablier.engine.stopping.recursion import solve
from tablier.engine.stopping.simulation import apply_stopping_rule, simulate
from tablier.i18n import N_
from tablier.progress import at_stage, subprogress
from tablier.studies.base import Assumption, PreparedStudy, RunHooks
from tablier.studies.context import StudyContext
from tablier.studies.corrosion import analyses, summaries
from tablier.studies.corrosion.formulation import MAX_SIMULATED_STATES, grids_of, resolve_corrosion, reward_of
from tablier.studies.corrosion.repairs_solve import solve_repairs
from tablier.studies.corrosion.result import CorrosionResult, Outlook, Rival
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy

_FEWEST_PATHS, _MAX_PATHS, _AIMED_ERROR = 20_000, 100_000, 0.002
_NOTABLE = 0.01  # of the lives
_NOTABLE_SHORTFALL = 0.02  # of the value


def prepare(study: CorrosionStudy, context: StudyContext) -> PreparedStudy:
    """Check a corrosion study, and pair it with its solver."""
    completed, assumed = resolve_corrosion(study, context)
    solver = solve_repairs if completed.repairs else _solve
    return PreparedStudy(completed, assumed, partial(solver, completed, assumed), is_quick=False)


def _solve(study: CorrosionStudy, assumed: list[Assumption], hooks: RunHooks) -> CorrosionResult:
    reward, jumps = reward_of(study), study.jumps or 0
    ends = np.cumsum(
        [1 + study.grid_points / 500, 1, 3 * bool(study.contract_years), 8 * len(study.analyses)]
    )
    on_grids, on_lives, on_thickness, on_trials = (
        replace(hooks, progress=subprogress(hooks.progress, start / ends[-1], end / ends[-1]))
        for start, end in zip([0, *ends.tolist()], ends.tolist(), strict=False)
    )
    grids, is_reused = grids_of(reward.part, jumps, study.grid_points, study.seed, on_grids)
    solution, hindsight = solve(reward.part, reward, grids), _fresh_lives(study, reward)
    rule = (
        solution.from_nearest_point if study.rule == "nearest-point" else solution.decider.from_measured_state
    )
    trying = at_stage(on_lives.progress, N_("Trying the rule on fresh lives"))
    stops = apply_stopping_rule(reward.part, reward, rule, hindsight.lives, trying)

    earned, error = float(stops.payoffs.mean()), float(stops.payoffs.std(ddof=1) / stops.payoffs.size**0.5)
    ages, failures = stops.times / HOURS_A_YEAR, float(stops.at_boundary.mean())
    cut_off = float((stops.changes == jumps).mean())
    warnings = {
        "cut-off": cut_off > _NOTABLE,
        "failure": failures > _NOTABLE,
        "coarse-grids": abs(solution.value - earned) > _NOTABLE_SHORTFALL * solution.value + 3 * error,
    }

    def rival(fixed: Fixed, unit: float) -> Rival:
        gain = round(earned - fixed.value, 9)
        return Rival(
            at=fixed.setting / unit, value=fixed.value, gain=gain, failure_probability=fixed.failures
        )

    return CorrosionResult(
        name=study.name,
        assumed=assumed,
        inputs=study.model_dump(mode="json", exclude_none=True),
        value=solution.value,
        simulated_value=earned,
        standard_error=error,
        confidence_interval=(earned - 1.96 * error, earned + 1.96 * error),
        upper_bound=max(float(hindsight.foresight.mean()), earned),  # they can differ by round-off alone
        paths=ages.size,
        report_years=study.report_years,
        intervention_probability=[float((ages <= year).mean()) for year in study.report_years],
        failure_probability=failures,
        cut_off_probability=cut_off,
        warnings=[name for name, applies in warnings.items() if applies],
        margin_years=float(np.quantile(ages, 1 - study.confidence)),
        thickness=analyses.size_thickness(study, hindsight, stops, on_thickness)
        if study.contract_years
        else None,
        fixed_age=rival(hindsight.best_age(), HOURS_A_YEAR),
        fixed_threshold=rival(hindsight.best_threshold(), 1),
        convergence=analyses.convergence(study, hindsight, on_trials) if study.analyses else None,
        **summaries.summarise_stops(study, hindsight, stops),
        **summaries.summarise_grids(grids),
        grids_reused=is_reused,
        policy=[
            Outlook(wear=one.exits.points[0].tolist(), values=one.values.tolist())
            for one in solution.decider.continuations
        ],
    )


def _fresh_lives(study: CorrosionStudy, reward: Reward) -> Hindsight:
    """More of them if the rewards vary much. That is judged before any rule is tried."""

    def lives(count: int) -> Hindsight:
        jumps = study.jumps or 0
        return Hindsight(
            reward, simulate(reward.part, jumps, min(count, MAX_SIMULATED_STATES // jumps), study.seed)
        )

    first = lives(study.paths or _FEWEST_PATHS)
    if study.paths or not first.foresight.any():
        return first
    wanted = (first.foresight.std() / first.foresight.mean() / _AIMED_ERROR) ** 2
    return first if wanted < 2 * _FEWEST_PATHS else lives(int(min(round(wanted, -4), _MAX_PATHS)))
