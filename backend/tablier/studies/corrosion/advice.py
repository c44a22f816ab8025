"""When to intervene on one part, from the losses measured on it."""

import datetime as dt
import math
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from tablier.engine.corrosion.model import Corrosion
from tablier.engine.corrosion.repair_simulation import next_action
from tablier.engine.stopping.process import States
from tablier.fields import Document, Number
from tablier.studies.base import NotPublic, Record, Result, Study
from tablier.studies.corrosion.formulation import repair_problem
from tablier.studies.corrosion.readings import Measured, Measurement, PartState, PartTracker
from tablier.studies.corrosion.repairs_result import RepairsResult
from tablier.studies.corrosion.result import CorrosionResult
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy
from tablier.validation import validate

AnyCorrosion = CorrosionResult | RepairsResult
_UNLIKELY = 0.01  # that the stay lasts until the date: the advice is then to wait
_FURTHEST_YEARS, _BUDGETED_YEARS = 1000, 100
_ONE_SIDED_95 = 1.645  # standard errors
_GAUGE_SHARE = 0.01  # of the failure limit; illustrative


class Question(Document):
    history: Annotated[list[Measurement], Field(max_length=2000)] = Field(
        default_factory=list, description="The measurements of one part, in order."
    )
    gauge_error_mm: Annotated[Number, Field(gt=0, le=100)] | None = Field(
        None, description="The standard deviation of one reading. If left out: 1 % of `failure_mm`."
    )


class NextRepair(Record):
    name: str = Field(description="The likeliest repair.")
    cost: float = Field(description="Its price.")
    date: dt.date = Field(description="Its median date.")


class Advice(Record):
    """As of the last measurement. With none, it is empty."""

    kind: Literal["corrosion"] = Field("corrosion", description="The kind of study.")
    history: list[Measured] = Field(description="The question’s entries, each with its rate.")
    action: Literal["now", "plan", "wait"] | None = Field(
        None,
        description="Intervene now; plan for the `date`; or wait, as the stay has under 1 % of a chance to "
        "last until then.",
    )
    reason: Literal["limit", "last-change", "best"] | None = Field(
        None, description="What sets the date: `failure_mm`, the last of the `jumps`, or the best reward."
    )
    date: dt.date | None = Field(
        None, description="The day to intervene on, unless the environment changes first."
    )
    hours: float | None = Field(None, description="The time until then.")
    chance: float | None = Field(None, description="The chance that the environment lasts until then.")
    loss_mm: float | None = Field(None, description="The loss by then.")
    value: float | None = Field(None, description="The reward to expect from following the rule.")
    repair: str | None = Field(
        None, description="With `repairs`: the one due on `date`. Null if it is cheaper to let the part fail."
    )
    next_repair: NextRepair | None = Field(
        None, description="With `repairs`: the one to budget for, allowing for changes of environment."
    )
    early_date: dt.date | None = Field(
        None,
        description="The `next_repair`’s date, or else `date`, if the rate is at the top of its doubt: "
        "the readings leave it a 5 % chance of being higher. Null if that is no sooner.",
    )
    gauge_error_mm: float | None = Field(None, description="The one that was used.")
    forecast: NotPublic[list[tuple[float, float]]] = Field(
        default_factory=list, description="Hours from now, each with the loss."
    )


def advise(result: AnyCorrosion, body: dict[str, Any]) -> Advice:
    """Say when to act on a part with this history."""
    question = validate(Question, body)
    gauge_error = question.gauge_error_mm or _GAUGE_SHARE * (result.study.failure_mm or 0)
    tracker = PartTracker(result.study, gauge_error)
    history = [tracker.add(entry, f"history[{index}]") for index, entry in _in_order(question)]
    if (known := tracker.known) is None:
        return Advice(history=[], gauge_error_mm=gauge_error)
    advice = _advice_at(result, tracker.part, known, history)
    early_date = _early_date(result, tracker.part, known, advice)
    return advice.model_copy(update={"early_date": early_date, "gauge_error_mm": gauge_error})


def _early_date(result: AnyCorrosion, part: Corrosion, known: PartState, advice: Advice) -> dt.date | None:
    """Advise again at the highest rate that both the readings and the environment allow."""
    last = advice.history[-1]
    if last.rate_source == "given" or last.error_mm_per_year is None:
        return None
    likely_top = ((last.measured_mm_per_year or 0) + _ONE_SIDED_95 * last.error_mm_per_year) / HOURS_A_YEAR
    rate = min(likely_top, part.rates[part.environment(known.change), 1])
    if rate <= known.rate:
        return None
    faster = _advice_at(result, part, replace(known, rate=rate), advice.history)
    usual, early = (one.next_repair.date if one.next_repair else one.date for one in (advice, faster))
    return early if early and (usual is None or early < usual) else None


def _advice_at(result: AnyCorrosion, part: Corrosion, known: PartState, history: list[Measured]) -> Advice:
    today = history[-1].date
    state: States = tuple(np.array([[known.loss], [known.clock], [max(known.rate, 1e-30)]]))
    reason: Literal["limit", "last-change", "best"] = "best"
    if isinstance(result, RepairsResult):
        delay, more = _repair_due(result, known.change, state, today)
    else:
        (value,), (delay,) = result.decider.decide(known.change, state)
        more = {"value": value * (known.loss <= part.limit)}
        if known.change >= len(result.policy):
            delay, reason = 0, "last-change"
    if known.loss >= part.limit:
        delay, reason = 0, "limit"
    elif reason == "best" and delay >= part.exit_time(known.change, state)[0] * (1 - 1e-9):
        reason = "limit"
    mean_stay = part.mean_stays[part.environment(known.change)]
    chance, is_dated = math.exp(-delay / mean_stay), delay < _FURTHEST_YEARS * HOURS_A_YEAR
    hours = np.linspace(0, min(delay, -math.log(_UNLIKELY) * mean_stay), 25)
    return Advice(
        history=history,
        action="now" if delay < 24 else "plan" if chance >= _UNLIKELY and is_dated else "wait",
        reason=reason,
        date=today + dt.timedelta(hours=delay) if is_dated else None,
        hours=delay if is_dated else None,
        chance=chance,
        loss_mm=part.flow(known.change, state, np.array(delay))[0][0] if is_dated else None,
        forecast=list(zip(hours.tolist(), part.flow(known.change, state, hours)[0].tolist(), strict=True)),
        **more,
    )


def _in_order(question: Question) -> list[tuple[int, Measurement]]:
    """Each entry with its place in the question."""
    entries: list[tuple[int, Measurement]] = []
    for index, entry in enumerate(question.history):
        later = (
            place for place, (_index, one) in enumerate(entries) if entry.inserted and one.date > entry.date
        )
        place = next(later, len(entries))
        if entries and not place and entry.environment is None:
            entry = entry.model_copy(update={"environment": entries[0][1].environment})
        entries.insert(place, (index, entry))
    return entries


def _repair_due(
    result: RepairsResult, change: int, state: States, today: dt.date
) -> tuple[float, dict[str, Any]]:
    """Give the hours until the rule acts in this environment, and the advice's fields on repairs."""
    (problem, names), (loss, clock, rate) = repair_problem(result.study), state
    part, environment = problem.part, problem.part.environment(change)
    if loss[0] >= part.limit:  # it has failed, so only the fullest repair will do
        delay, action = 0.0, 1 + int(problem.kept[1:].argmin())
        found: tuple[float, int] | None = (0.0, action)
    else:
        (level,), (action,) = result.rule.decide(part, np.array([environment]), rate, loss)
        delay = max(float(part.delay_to(environment, state, level)[0]), -clock[0])
        found = next_action(problem, result.rule, (environment, state), _BUDGETED_YEARS * HOURS_A_YEAR)
    fields: dict[str, Any] = {"repair": names[action] or None}
    if found and names[found[1]]:
        day = today + dt.timedelta(hours=found[0])
        fields["next_repair"] = NextRepair(name=names[found[1]], cost=problem.costs[found[1]], date=day)
    return delay, fields


def follow_renames(before: Result, after: Result, question: dict[str, Any]) -> dict[str, Any]:
    """Give a question in the names of another study, where it has a new name in the same place."""
    renames: dict[tuple[str, str], str] = {}
    later_names = _names(after.study)
    for key, old in _names(before.study).items():
        new = later_names.get(key, [])
        pairs = zip(old, new, strict=True) if len(old) == len(new) else ()
        renames |= {(key, was): now for was, now in pairs if was not in new and now not in old}
    if not renames:
        return question
    validate(Question, question)
    history = [
        {key: renames.get((key, value), value) for key, value in entry.items()}
        for entry in question.get("history", [])
    ]
    return question | {"history": history}


def _names(study: Study) -> dict[str, list[str]]:
    """List the names that a log's entries may hold, by their field."""
    if not isinstance(study, CorrosionStudy):
        return {}
    return {
        "environment": [one.name for one in study.environments or []],
        "repair": [one.name for one in study.repairs or []],
    }
