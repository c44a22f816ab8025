"""Says how the ageing model of a result differs from that of an earlier one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.deterioration.chain import mean_first_passage_times
from tablier.formatting import day, number, percent
from tablier.i18n import _
from tablier.inventory.model import Inventory
from tablier.studies.base import Result
from tablier.studies.default_ageing import recommended_ageing
from tablier.studies.deterioration.result import DeteriorationResult
from tablier.studies.deterioration.weights import weights_in
from tablier.studies.plans.result import PlanResult

_NOTABLE_PACE, _NOTABLE_WEIGHT = 0.03, 0.05


@dataclass(frozen=True)
class _Ageing:
    best: str  # state
    weight: float | None  # of the office's histories; None for the preset
    years_until_poor: float


def ageing_change(before: Result, now: Result, date: str) -> str | None:
    """Word a change of the model that nobody chose. None if it is slight. `date` is that of `before`."""
    old, new = _ageing(before), _ageing(now)
    opening = _("The ageing model has changed since the result of {date}.", date=day(date))
    return _worded(opening, old, new) if old and new else None


def revision_change(load_earlier: Callable[[], Inventory], plan: Result) -> str | None:
    """Word how a plan's model differs from the one that the inventory's revision before would give."""
    if not isinstance(plan, PlanResult) or plan.component or (new := _ageing(plan)) is None:
        return None
    earlier = load_earlier()
    if (model := recommended_ageing(earlier)) is None or model.states != plan.states:
        return None
    weight, matrix = model.history_weight, np.array(model.deterioration)
    if model.back_test and model.back_test.loses_to_the_preset:
        weight, matrix = None, np.array(earlier.scale.preset.deterioration)
    old = _summed_up(plan, matrix, weight)
    opening = _("The ageing model has changed with the inventory’s latest revision.")
    return _worded(opening, old, new) if old else None


def _worded(opening: str, old: _Ageing, new: _Ageing) -> str | None:
    changes = []
    if old.weight is not None and new.weight is None:
        changes.append(_("It is now the preset, which forecast your ratings better."))
    elif old.weight is None and new.weight is not None:
        changes.append(_("It is now the recommended model, in place of the preset."))
    elif round(abs((new.weight or 0) - (old.weight or 0)), 6) >= _NOTABLE_WEIGHT:
        shares = {"now": percent(new.weight or 0), "before": percent(old.weight or 0)}
        changes.append(_("Your inspection histories make {now} of it, against {before}.", **shares))
    if abs(new.years_until_poor - old.years_until_poor) >= _NOTABLE_PACE * old.years_until_poor:
        changes.append(
            _(
                "With no works, a bridge rated {state} turns poor after {now} years, against {before}.",
                state=new.best,
                now=number(new.years_until_poor, 1),
                before=number(old.years_until_poor, 1),
            )
        )
    return " ".join([opening, *changes]) if changes else None


def _ageing(result: Result) -> _Ageing | None:
    """Sum up the recommended model, or the preset that stands in for it. None for any other ageing."""
    weight: float | None
    if isinstance(result, DeteriorationResult) and result.model == "recommended":
        matrix, weight = result.deterioration, weights_in(result).history
    elif isinstance(result, PlanResult) and result.assumptions and result.study.deterioration:
        matrix, origin = result.study.deterioration, result.saved_matrix
        if origin and origin.is_default_model:
            weight = weights_in(origin).history
        elif result.source_of("deterioration") == "preset":
            weight = None
        else:
            return None
    else:
        return None
    return _summed_up(result, np.array(matrix), weight)


def _summed_up(
    result: DeteriorationResult | PlanResult, matrix: Floats, weight: float | None
) -> _Ageing | None:
    years = mean_first_passage_times(matrix, np.isin(result.states, result.poor_states))[0]
    return _Ageing(result.states[0], weight, float(years)) if 0 < years < np.inf else None
