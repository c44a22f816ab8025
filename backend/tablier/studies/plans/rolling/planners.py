"""Hands a model to the engine's planners, and keeps what they found for the next question."""

from dataclasses import replace
from threading import Lock

from cachetools import LRUCache, cached

from tablier.engine.rolling.budget_plan import Planner, planner_of
from tablier.engine.rolling.problem import RollingProblem, digest_of
from tablier.engine.rolling.programme import Programme, Settings, amend_programme, plan_programme
from tablier.i18n import N_
from tablier.progress import Progress, at_stage
from tablier.studies.plans import result_fields
from tablier.studies.plans.fixed_works import FixedWorks
from tablier.studies.plans.rolling.model import RollingModel


def plan_with_choices(
    model: RollingModel, decided: FixedWorks, problem: RollingProblem, progress: Progress
) -> Programme:
    """Plan `problem` with no pins or bans, and then fit that programme to them."""
    unchosen = replace(decided.without_choices, budgets=problem.budget_rules.budgets)
    programme = programme_without_choices(model, replace(problem, budget_rules=unchosen), progress)
    if not decided.chosen.size:
        return programme
    return amend_programme(programme.unbeaten, problem, model.urgent_bridges(problem.budget_rules))


def programme_key(model: RollingModel, problem: RollingProblem, *_others: object) -> str:
    """Digest all that a programme depends on."""
    return problem.digest + digest_of((_settings(model), model.urgent_bridges(problem.budget_rules)))


@cached(LRUCache(3), key=programme_key, lock=Lock())
def programme_without_choices(model: RollingModel, problem: RollingProblem, progress: Progress) -> Programme:
    """Solve a programme with no pins or bans. It is kept, as they come one at a time."""
    is_within_reach = (
        bool(model.targets)
        and budget_planner(model, problem).extra_money(problem.budget_rules.budgets[0]) == 0
    )
    step = at_stage(progress, N_("Optimising the programme"))
    return plan_programme(
        problem, model.urgent_bridges(problem.budget_rules), _settings(model), is_within_reach, step
    )


def _settings(model: RollingModel) -> Settings:
    traffic = model.formulation.stock.bridges["traffic"].fill_null(0).to_numpy()
    sizes = result_fields.ways_of_counting(model.formulation)
    return Settings(traffic, sizes, len(model.formulation.calendar_years), model.formulation.study.seed)


def budget_planner(model: RollingModel, problem: RollingProblem) -> Planner:
    """Give the budget plans that go with a programme. They know nothing of its fixed works."""
    return planner_of(replace(problem, budget_rules=model.problem.budget_rules).as_budget_plan())
