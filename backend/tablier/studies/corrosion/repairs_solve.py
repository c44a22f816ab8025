"""Solves a corrosion study with repairs, and sets its rule beside those that offices use."""

from itertools import groupby

import numpy as np

from tablier.engine.corrosion import impulse_control
from tablier.engine.corrosion.repair_simulation import (
    NO_ACTION,
    Spell,
    TooManyEventsError,
    best_interval,
    discounted_costs,
)
from tablier.engine.corrosion.repairs import FAILURE, RepairProblem, RepairRule
from tablier.errors import bad_input
from tablier.i18n import N_, _
from tablier.studies.base import Assumption, RunHooks
from tablier.studies.corrosion.formulation import real_rate, repair_problem
from tablier.studies.corrosion.repairs_result import OfficeRule, RepairsResult, RepairZone, SampleRepair
from tablier.studies.corrosion.result import Stay
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy

YEARS_SHOWN, _LIVES_SHOWN = 60, 3
_MOST_LEVELS, _MOST_MOVES, _RIVALS_LEVELS = 200, 100_000, 40
_PATHS, _FEWEST_PATHS, _EVENTS = 20_000, 2000, 3_000_000


def solve_repairs(study: CorrosionStudy, assumed: list[Assumption], hooks: RunHooks) -> RepairsResult:
    """Find the rule of least cost, and try it on fresh lives."""
    try:
        return _solved(study, assumed, hooks)
    except TooManyEventsError:
        message = _(
            "A life has too many changes and repairs to follow. Give longer stays, or a higher discount rate."
        )
        raise bad_input(message, field="environments") from None


def _solved(study: CorrosionStudy, assumed: list[Assumption], hooks: RunHooks) -> RepairsResult:
    (problem, names), places = repair_problem(study), [one.name for one in study.environments or []]
    hooks.progress(0, N_("Building the grids"))
    levels = min(max(study.grid_points // 5, 10), _MOST_LEVELS, int((_MOST_MOVES / len(places)) ** 0.5))
    grid = impulse_control.RepairGrid(problem, levels)
    rule, values = impulse_control.policy_iteration(grid)

    hooks.progress(0.3, N_("Trying the rule on fresh lives"))
    changes = 5 / problem.discount / problem.part.mean_stays.mean()
    paths = study.paths or int(np.clip(round(_EVENTS / changes, -3), _FEWEST_PATHS, _PATHS))
    random, diary = np.random.default_rng(study.seed), _Diary(problem, paths, names, places)
    costs = discounted_costs(problem, rule, paths, random, None, diary.add, YEARS_SHOWN * HOURS_A_YEAR)

    hooks.progress(0.6, N_("Trying fixed intervals"))
    singles, never = np.arange(1, len(study.repairs or []) + 1), grid.at_failure_only()
    hours, action, cost = best_interval(problem, never, singles, min(paths, _PATHS) // 2, random)
    first = float(np.quantile(diary.first, 0.5, method="lower"))
    return RepairsResult(
        name=study.name,
        assumed=assumed,
        inputs=study.model_dump(mode="json", exclude_none=True),
        currency=study.currency,
        expected_cost=values.of_a_new_part,
        simulated_cost=costs.mean(),
        standard_error=costs.std(ddof=1) / paths**0.5,
        paths=paths,
        cost_a_year=values.of_a_new_part * real_rate(study),
        zones=_zones(rule, names, places),
        every_n_years=OfficeRule(repair=names[action], at=hours / HOURS_A_YEAR, cost=cost),
        fixed_loss=_fixed_loss(grid, singles.tolist(), names),
        at_failure=OfficeRule(repair=None, at=None, cost=grid.evaluate(never).of_a_new_part),
        spending_by_year=dict(zip(names[1:], diary.spending[1:].round(2).tolist(), strict=True)),
        failure_cost_by_year=diary.spending[FAILURE].round(2).tolist(),
        failure_probability=diary.has_failed.mean(),
        first_repair_years=first if first <= YEARS_SHOWN else None,
        sample_paths=diary.stays,
        sample_repairs=diary.repairs,
        levels=rule.levels.tolist(),
        targets=rule.targets.tolist(),
        actions=rule.actions.tolist(),
    )


def _fixed_loss(grid: impulse_control.RepairGrid, actions: list[int], names: list[str]) -> OfficeRule | None:
    """Sought on a coarse grid, and costed on the study's own."""
    coarse = impulse_control.RepairGrid(grid.problem, min(_RIVALS_LEVELS, grid.levels.size))
    found = {action: impulse_control.best_fixed_loss(coarse, action) for action in actions}
    action = min(found, key=lambda one: found[one][1])
    if np.isinf(found[action][1]):
        return None
    level = int(np.abs(grid.levels - found[action][0]).argmin())
    cost = grid.evaluate(grid.at_failure_only().at_fixed_loss(level, action)).of_a_new_part
    return OfficeRule(repair=names[action], at=grid.levels[level], cost=cost)


def _zones(rule: RepairRule, names: list[str], places: list[str]) -> list[RepairZone]:
    middle, last, zones = rule.targets.shape[1] // 2, rule.levels.size - 1, []
    chosen = np.where(rule.targets == np.arange(last + 1), rule.actions, FAILURE)[:, middle]
    for place, row in zip(places, chosen, strict=True):
        for action, run in groupby(range(last + 1), row.tolist().__getitem__):
            levels = list(run)
            low, high = rule.levels[[levels[0], min(levels[-1] + 1, last)]]
            if action != FAILURE:
                zones.append(RepairZone(environment=place, repair=names[action], from_mm=low, to_mm=high))
    return zones


class _Diary:
    """What the lives go through in the years shown."""

    def __init__(self, problem: RepairProblem, paths: int, names: list[str], places: list[str]) -> None:
        self._problem, self._names, self._places = problem, names, places
        self.spending = np.zeros((len(names), YEARS_SHOWN))
        self.first, self.has_failed = np.full(paths, np.inf), np.zeros(paths, bool)
        self.stays: list[list[Stay]] = [[] for _life in range(_LIVES_SHOWN)]
        self.repairs: list[list[SampleRepair]] = [[] for _life in range(_LIVES_SHOWN)]

    def add(self, spell: Spell) -> None:
        ages = (spell.start + spell.hours) / HOURS_A_YEAR
        rows = np.flatnonzero((spell.action != NO_ACTION) & (ages < YEARS_SHOWN))
        actions, lives = spell.action[rows], spell.lives[rows]
        np.add.at(
            self.spending, (actions, ages[rows].astype(int)), self._problem.costs[actions] / self.first.size
        )
        self.first[lives] = np.minimum(self.first[lives], ages[rows])
        self.has_failed[lives] |= actions == FAILURE
        for row, life in enumerate(spell.lives[:_LIVES_SHOWN].tolist()):
            if life < _LIVES_SHOWN and (left := YEARS_SHOWN * HOURS_A_YEAR - spell.start[row]) > 0:
                self._draw(spell, row, life, left)

    def _draw(self, spell: Spell, row: int, life: int, hours_left: float) -> None:
        state, end = tuple(one[row] for one in spell.state), min(spell.hours[row], hours_left)
        hours = np.unique([0, *np.linspace(min(-state[1], end), end, 6)])
        losses = self._problem.part.flow(int(spell.environment[row]), state, hours)[0].round(5).tolist()
        ages = ((spell.start[row] + hours) / HOURS_A_YEAR).round(3).tolist()
        self.stays[life].append(
            Stay(environment=self._places[spell.environment[row]], ages=ages, losses=losses)
        )
        if spell.action[row] != NO_ACTION and end < hours_left:
            name = self._names[spell.action[row]] or None
            self.repairs[life].append(SampleRepair(age=ages[-1], loss_mm=losses[-1], repair=name))
