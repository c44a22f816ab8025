"""A budget plan on the inventory's own bridges: the programme's model, at a coarser resolution."""

from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.rolling.budget_plan import planner_of
from tablier.i18n import N_
from tablier.progress import Progress, subprogress
from tablier.studies import markov
from tablier.studies.assumptions import defaults
from tablier.studies.assumptions.deterioration import GroupSettings
from tablier.studies.assumptions.resolver import Resolved, Resolver
from tablier.studies.base import Assumption, PreparedStudy
from tablier.studies.fleet.bridge_analyses import Question, run_analyses
from tablier.studies.fleet.result import FleetResult
from tablier.studies.fleet.schema import FleetStudy
from tablier.studies.plans.bridges import build_problem
from tablier.studies.plans.rolling.budget_plan import result_fields
from tablier.studies.plans.rolling.model import RollingModel
from tablier.studies.plans.shares.formulation import needs_the_bridges
from tablier.studies.programme.schema import ProgrammeStudy
from tablier.studies.saved_matrix import SavedMatrix
from tablier.studies.stock import stock_of
from tablier.studies.terms import YearlyBudget

_ON_BRIDGES_ONLY = (
    "min_years_between_works",
    "importance",
    "first",
    "firm_years",
    "components",
    "condition_costs",
)
_SIZES = ("bridges", "deck_area_m2", "deck_area_spread", "initial_shares")
_QUICK_BRIDGES = 100_000


def assume_objective(resolver: Resolver[FleetStudy]) -> Assumption | None:
    """Ask by default what the office's budget buys.

    Gives that budget, which is no ceiling on what is needed.
    """
    if resolver.given.assumptions is None:
        return None
    resolver.assume("default", objective="best-condition")
    budget = next((one for one in resolver.assumed if one.field == "budget"), None)
    if resolver.fields["objective"] != "best-condition":
        resolver.withdraw("budget")
    return budget


def is_planned_on_bridges(resolver: Resolver[FleetStudy]) -> bool:
    """Tell whether the study is planned on bridges.

    If it cannot be, drop or refuse the fields that need them.
    """
    study, inventory = resolver.completed(), resolver.context.inventory
    limits = [*study.limits, *(study.closing_condition or [])]
    asking = [name for name in _ON_BRIDGES_ONLY if getattr(study, name) is not None]
    asking += ["budget.carry_over"] * bool(study.budget and study.budget.carry_over)
    is_wanted = (
        study.assumptions is not None
        or bool(asking)
        or any(getattr(one, "scope", None) for one in limits)
        or any(one.scope or one.min_cost or one.nhs_factor or one.effects for one in study.treatments or [])
    )
    is_described = any(
        getattr(stock, name) is not None for stock in (study, *(study.groups or [])) for name in _SIZES
    )
    is_possible = (
        inventory is not None
        and study.planning == "whole-horizon"
        and not (is_described or study.strategies or (study.groups and not study.group_by))
        and (study.budget is None or (study.budget.rule == "at-most" and study.budget.total is None))
    )
    if not is_possible:
        resolver.withdraw(*_ON_BRIDGES_ONLY)
        for name in (name for name in asking if name.split(".")[0] in resolver.fields):
            raise needs_the_bridges(name)
    return is_wanted and is_possible


def prepare(resolver: Resolver[FleetStudy], office_budget: Assumption | None) -> PreparedStudy:
    """Check the study against its bridges."""
    assert resolver.context.inventory is not None
    stock = stock_of(resolver.context.inventory)
    resolved = defaults.resolve_on_bridges(
        resolver, stock, defaults.FLEET_YEARS, weighted=resolver.given.assumptions is not None
    )
    study = resolved.study
    model = RollingModel.of(
        build_problem(_as_programme(study), stock, resolved.grouping, resolver.context.component_ageing),
        study,
        resolved.scale,
    )
    budget = np.full(model.problem.ledger.years, np.inf)
    if study.budget and study.budget.per_year is not None:
        yearly = markov.per_year(study.budget.per_year, study.years or 0, "budget.per_year")
        budget = np.pad(yearly, (0, budget.size - yearly.size), "edge")
    saved = resolver.context.deterioration if resolved.origin else None
    return resolved.prepared(
        lambda hooks: _solve(resolved, model, budget, office_budget, saved, hooks.progress),
        is_quick=stock.area.size <= _QUICK_BRIDGES,
    )


def _as_programme(study: FleetStudy) -> ProgrammeStudy:
    """With the fields that both kinds have. Its budget is only a stand-in."""
    shared: dict[str, Any] = {name: value for name, value in study if name in ProgrammeStudy.model_fields}
    groups = [
        GroupSettings(name=one.name, deterioration=one.deterioration, cost_factor=one.cost_factor)
        for one in study.groups or []
    ]
    shared |= {
        "groups": groups,
        "analyses": [],
        "budget": YearlyBudget(per_year=0, carry_over=bool(study.budget and study.budget.carry_over)),
        "benefit_years": (study.years or 0) + defaults.LATER_YEARS * (study.assumptions is not None),
        "min_years_between_works": study.min_years_between_works or 1,
        "firm_years": study.firm_years or 1,
    }
    return ProgrammeStudy.model_construct(**shared)


def _solve(
    resolved: Resolved[FleetStudy],
    model: RollingModel,
    budget: Floats,
    office_budget: Assumption | None,
    saved: SavedMatrix | None,
    progress: Progress,
) -> FleetResult:
    progress(0, N_("Optimising the plan"))
    question = Question(
        resolved.study,
        model,
        planner_of(model.problem.as_budget_plan()),
        budget,
        _resampled(resolved, model, saved),
    )
    analyses = run_analyses(question, subprogress(progress, 0.2, 1))
    study = resolved.study
    available = (
        study.budget.per_year if study.budget else office_budget.value["per_year"] if office_budget else None
    )
    return FleetResult(
        name=study.name,
        assumed=resolved.assumed,
        inputs=study.model_dump(exclude_none=True),
        scale=resolved.scale.name if resolved.scale else None,
        saved_matrix=resolved.origin,
        good_states=resolved.scale.states_in("good") if resolved.scale else [],
        available_per_year=None
        if available is None or study.assumptions is None
        else float(np.mean(available)),
        budget_is_a_guess=bool(office_budget and office_budget.illustrative),
        **result_fields(question, resolved.grouping),
        **analyses,
    )


def _resampled(
    resolved: Resolved[FleetStudy], model: RollingModel, saved: SavedMatrix | None
) -> Floats | None:
    """(draws, G, K, K), where the bands are asked for and every group has resamples."""
    if saved is None or model.formulation.joint or "bands" not in resolved.study.analyses:
        return None
    names: list[str | None] = [*resolved.grouping.names] if resolved.grouping else [None]
    draws = [
        saved.resampled(*pair) for pair in zip(names, model.formulation.problem.moves[:, 0], strict=True)
    ]
    known = [one for one in draws if one is not None]
    return (
        np.stack([one[: min(map(len, known))] for one in known], axis=1) if len(known) == len(draws) else None
    )
