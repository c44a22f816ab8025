"""The ageing that plans take under an office's assumptions, unless it has chosen a matrix of its own."""

from dataclasses import replace

import numpy as np

from tablier.engine.arrays import Floats
from tablier.inventory.model import Inventory
from tablier.studies.base import RunHooks
from tablier.studies.context import ComponentAgeing, StudyContext
from tablier.studies.deterioration import solve
from tablier.studies.deterioration.result import DeteriorationResult
from tablier.studies.deterioration.schema import DeteriorationStudy
from tablier.studies.deterioration.weights import MOST_WEIGHT
from tablier.studies.saved_matrix import RECOMMENDED, SavedMatrix

_STUDY = DeteriorationStudy(kind="deterioration", model="recommended", resamples=50)


def recommended_ageing(inventory: Inventory) -> DeteriorationResult | None:
    """Fit and back-test the recommended model, once for each inventory. None if it has no rating."""
    if RECOMMENDED not in inventory.memo and inventory.current["state"].count():
        inventory.memo[RECOMMENDED] = solve.prepare(_STUDY, StudyContext(inventory)).solve(RunHooks())
    return inventory.memo.get(RECOMMENDED)


def with_default_ageing(context: StudyContext) -> StudyContext:
    """Offer the recommended model, learnt on the whole inventory, unless it loses to the preset."""
    inventory = context.whole_inventory
    if context.assumptions is None or inventory is None or (result := recommended_ageing(inventory)) is None:
        return context
    if result.history_weight and inventory.component is None:
        learnt = ComponentAgeing(_component_ageing(inventory), result.history_weight / MOST_WEIGHT)
        context = replace(context, component_ageing=learnt)
    if context.deterioration or (result.back_test and result.back_test.loses_to_the_preset):
        return context
    return replace(context, deterioration=SavedMatrix(RECOMMENDED, result, is_default_model=True))


def _component_ageing(inventory: Inventory) -> dict[str, Floats]:
    if "components" not in inventory.memo:
        study = _STUDY.model_copy(update={"resamples": 0, "checks": False})
        inventory.memo["components"] = {
            name: np.array(
                dict(solve.prepare(study, StudyContext(inventory.rated_by(name))).solve(RunHooks()))[
                    "deterioration"
                ]
            )
            for name in inventory.components
        }
    return dict(inventory.memo["components"])
