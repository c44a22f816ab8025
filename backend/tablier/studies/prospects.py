"""Where a stock is heading: with the usual upkeep, on the office's budget, and on other budgets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats
from tablier.inventory.filters import apply_filter
from tablier.inventory.model import Inventory
from tablier.studies.base import RunHooks
from tablier.studies.context import StudyContext
from tablier.studies.deterioration.result import DeteriorationResult
from tablier.studies.fleet.result import FleetResult
from tablier.studies.kinds import prepare_study, run_study
from tablier.studies.stock import stock_of

_STEP = 0.2


@dataclass(frozen=True)
class Prospects:
    inventory: Inventory  # the bridges in the plan's scope
    plan: FleetResult
    usual_upkeep: Floats  # (years + 1, K), from the latest ratings, and counted as the plan counts


def budget_plan(study: dict[str, Any], context: StudyContext) -> FleetResult:
    """Solve a budget study."""
    return cast(FleetResult, prepare_study(study, context).solve(RunHooks()))


def prospects_of(plan: FleetResult, context: StudyContext) -> Prospects:
    """Set a budget plan beside the forecast of the same bridges under their usual upkeep."""
    assert context.inventory is not None
    whole = context.inventory.rated_by(plan.component) if plan.component else context.inventory
    inventory = apply_filter(whole, plan.scope, "scope") if plan.scope else whole
    return Prospects(inventory, plan, _usual_upkeep(whole, inventory, plan))


def funding_choices(
    study: dict[str, Any], context: StudyContext, plan: FleetResult, amounts: Sequence[float] = ()
) -> list[FleetResult]:
    """Give the plan among those of other yearly amounts, by rising budget.

    By default these are a fifth less, and what the targets need; or a fifth more, if they need about the
    same.
    """
    held, needed = plan.available_per_year or 0, plan.needed_per_year
    if not amounts:
        is_apart = needed is not None and not (1 - 1.25 * _STEP) * held <= needed <= 1.05 * held
        amounts = [(1 - _STEP) * held, needed if needed is not None and is_apart else (1 + _STEP) * held]
    carries = bool(plan.study.budget and plan.study.budget.carry_over)
    others = [
        budget_plan(study | {"budget": {"per_year": amount, "carry_over": carries}}, context)
        for amount in set(amounts) - {held}
    ]
    return sorted([plan, *others], key=lambda one: one.available_per_year or 0)


def _usual_upkeep(whole: Inventory, inventory: Inventory, plan: FleetResult) -> Floats:
    """Forecast the shares under the usual upkeep. Like the plan's, its model is the whole inventory's."""
    study = {"kind": "deterioration", "model": "recommended", "resamples": 0, "checks": False}
    model = cast(DeteriorationResult, run_study(study | {"forecast_years": len(plan.calendar_years)}, whole))
    origins, stock = model.forecast_origins, stock_of(inventory)
    assert origins is not None
    is_kept = pl.Series(origins.bridge).is_in(stock.bridges["id"].implode()).to_numpy()
    group, state = np.array(origins.group)[is_kept], np.array(origins.state)[is_kept]
    chances = model.forecast_chances[1]
    shares = np.zeros(chances.shape[:2])
    np.add.at(shares, (group, state), 1 if plan.study.weight_by == "count" else stock.area)
    shares /= shares.sum()
    return np.vstack([shares.sum(axis=0), np.einsum("gk,gktl->tl", shares, chances)])
