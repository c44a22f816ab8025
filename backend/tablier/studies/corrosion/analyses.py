"""Further solves: the thickness that a contract requires, and finer or coarser grids."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tablier.engine.corrosion.baselines import Hindsight
from tablier.engine.stopping import grids
from tablier.engine.stopping.recursion import solve
from tablier.engine.stopping.simulation import Stops, apply_stopping_rule, simulate
from tablier.i18n import N_
from tablier.progress import at_stage, subprogress
from tablier.studies.base import RunHooks
from tablier.studies.corrosion.formulation import grids_of, reward_of
from tablier.studies.corrosion.result import Convergence, Thickness, Trial
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy

_TRIES, _CLOSE_ENOUGH, _TRIAL_POINTS = 5, 0.005, 200
_MAX_CUT_OFF = 0.2  # of the risk that the confidence leaves


def size_thickness(study: CorrosionStudy, hindsight: Hindsight, stops: Stops, hooks: RunHooks) -> Thickness:
    """Size the metal that a contract's years need.

    The limit and the reward are stretched together, and the rule is found again.

    For a rule that stops at one loss, the stretch is the ratio of two quantiles of the loss: at the
    contractual age, and at the present margin. Other rules take a few such steps.
    """
    age, risk, jumps = (study.contract_years or 0) * HOURS_A_YEAR, 1 - study.confidence, study.jumps or 0
    if (hindsight.lives.times[-1] < age).mean() > _MAX_CUT_OFF * risk:
        return Thickness(loss_mm=None, failure_mm=None)

    def loss_by(hours: float) -> float:
        return float(np.quantile(hindsight.losses_at(hours), study.confidence))

    loss, stretch = loss_by(age), 1.0
    for attempt in range(_TRIES):
        reached = loss_by(float(np.quantile(stops.times, risk)))
        if not (loss and reached):  # the coating outlasts the contract, or the rule does not wait for a loss
            return Thickness(loss_mm=loss, failure_mm=None if loss else 0)
        stretch *= loss / reached
        if abs(loss / reached - 1) < _CLOSE_ENOUGH or attempt == _TRIES - 1:
            break
        pulse = at_stage(
            subprogress(hooks.progress, attempt / _TRIES, attempt / _TRIES), N_("Sizing the thickness")
        )
        reward = reward_of(study, stretch)
        solution = solve(
            reward.part, reward, grids.build_grids(reward.part, jumps, _TRIAL_POINTS, study.seed, pulse)
        )
        lives = simulate(reward.part, jumps, stops.times.size, study.seed)
        stops = apply_stopping_rule(reward.part, reward, solution.decider.from_measured_state, lives, pulse)
    return Thickness(loss_mm=loss, failure_mm=stretch * hindsight.reward.part.limit)


def convergence(study: CorrosionStudy, hindsight: Hindsight, hooks: RunHooks) -> Convergence:
    """Solve on each size of grid, and try every rule on the same lives.

    The shortfall is from the best value that any trial earned.
    """
    reward, sizes, trials = hindsight.reward, sorted(set(study.grid_sizes)), []
    for done, size in enumerate(sizes):
        progress = subprogress(hooks.progress, done / len(sizes), (done + 1) / len(sizes))
        own = replace(hooks, progress=subprogress(progress, 0, 0.5))
        found = grids_of(reward.part, study.jumps or 0, size, study.seed, own)[0]
        solution, pulse = (
            solve(reward.part, reward, found),
            at_stage(subprogress(progress, 0.5, 0.5), N_("Trying other grids")),
        )
        measured, nearest = (
            apply_stopping_rule(reward.part, reward, rule, hindsight.lives, pulse).payoffs.mean()
            for rule in (solution.decider.from_measured_state, solution.from_nearest_point)
        )
        error = np.average(
            [grid.relative_error for grid in found], weights=[grid.weights.sum() for grid in found]
        )
        trials.append(
            Trial(
                grid_points=size,
                value=solution.value,
                measured_state=measured,
                nearest_point=nearest,
                quantization_error=error,
            )
        )
    best = max(max(one.measured_state, one.nearest_point) for one in trials)
    return Convergence(
        trials=trials,
        slope=_slope(sizes, [best - one.nearest_point for one in trials]),
        quantization_slope=_slope(sizes, [one.quantization_error for one in trials]),
    )


def _slope(sizes: list[int], errors: ArrayLike) -> float | None:
    points = np.array([sizes, errors])
    logarithms = np.log(points[:, points[1] > 1e-9])
    return float(np.polyfit(logarithms[0], logarithms[1], 1)[0]) if logarithms.shape[1] > 1 else None
