"""When to intervene on one part, from the losses measured on it."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from tablier.engine.corrosion.repair_simulation import next_action
from tablier.engine.stopping.process import States
from tablier.errors import bad_input, check_choices
from tablier.fields import Day, Document, Flag, Name, Number
from tablier.i18n import _, match_translated
from tablier.studies.base import NotPublic, Record, Result, Study
from tablier.studies.corrosion.formulation import part_of, repair_problem
from tablier.studies.corrosion.repairs_result import RepairsResult
from tablier.studies.corrosion.result import CorrosionResult
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy, Loss
from tablier.validation import validate

AnyCorrosion = CorrosionResult | RepairsResult
RateSource = Literal["given", "derived", "lowest", "highest"]
_UNLIKELY = 0.01  # that the stay lasts until the date: the advice is then to wait
_FURTHEST_YEARS, _BUDGETED_YEARS = 1000, 100
_TELLING = dt.timedelta(days=180)  # between two measurements; a shorter time shows mostly the gauge's error


class Measurement(Document):
    date: Day = Field(description="The day of the measurement.")
    loss_mm: Loss = Field(description="The loss so far, before any `repair`. Without one, it cannot fall.")
    environment: Name | None = Field(
        None,
        description="The environment that the part enters. The first entry needs it. "
        "If left out: it has not changed.",
    )
    rate_mm_per_year: Annotated[Number, Field(ge=0, le=HOURS_A_YEAR)] | None = Field(
        None,
        description="The rate in this stay, if it is known. "
        "If left out: derived from the losses, or the environment’s highest.",
    )
    coating_years: Annotated[Number, Field(ge=0, le=1000)] | None = Field(
        None,
        description="The coating that is still left, on a part with no loss since it was coated. "
        "If left out: after a repair, the coating’s median life.",
    )
    repair: Name | None = Field(None, description="One of the study’s `repairs`, done that day.")
    inserted: Flag = Field(False, description="It was added late, and takes its place by its date.")


class Question(Document):
    history: Annotated[list[Measurement], Field(max_length=2000)] = Field(
        default_factory=list, description="The measurements of one part, in order."
    )


class Measured(Record):
    date: dt.date = Field(description="The day of the measurement.")
    loss_mm: float = Field(description="The loss measured.")
    environment: str = Field(description="The environment that the part was in.")
    change: int = Field(description="The changes of environment so far.")
    rate_mm_per_year: float = Field(description="The rate that the advice uses.")
    rate_source: RateSource = Field(
        description="Where that rate is from. `lowest` and `highest` are the environment’s."
    )
    measured_mm_per_year: float | None = Field(description="The rate that the losses show, if they do.")
    repair: str | None = Field(None, description="The repair done that day.")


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
    forecast: NotPublic[list[tuple[float, float]]] = Field(
        default_factory=list, description="Hours from now, each with the loss."
    )


@dataclass(frozen=True)
class _Known:
    """The part at one measurement."""

    change: int
    loss: float  # after any repair
    clock: float
    rate: float
    source: RateSource


@dataclass(frozen=True)
class _Point:
    date: dt.date
    loss: float
    exposure: float


def advise(result: AnyCorrosion, body: dict[str, Any]) -> Advice:
    """Say when to act on a part with this history."""
    tracker = _Tracker(result)
    history = [
        tracker.add(entry, f"history[{index}]") for index, entry in _in_order(validate(Question, body))
    ]
    if (known := tracker.known) is None:
        return Advice(history=[])
    part, today = tracker.part, history[-1].date
    state: States = tuple(np.array([[known.loss], [known.clock], [max(known.rate, 1e-30)]]))
    reason: Literal["limit", "last-change", "best"] = "best"
    if isinstance(result, RepairsResult):
        delay, more = _repair_due(result, tracker, state, today)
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
    result: RepairsResult, tracker: "_Tracker", state: States, today: dt.date
) -> tuple[float, dict[str, Any]]:
    """Give the hours until the rule acts in this environment, and the advice's fields on repairs."""
    (problem, names), (loss, clock, rate) = repair_problem(result.study), state
    part, environment = problem.part, problem.part.environment(tracker.known.change if tracker.known else 0)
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


def _measured(stay: list[_Point]) -> tuple[float, bool]:
    """Give the rate over the stay or, if it is higher, of late. Also tells whether they span enough time."""
    *earlier, last = stay
    earlier = [one for one in earlier if one.exposure < last.exposure]
    # When the coating failed is not known, so two losses say more than one and none.
    telling = [one for one in earlier if last.date - one.date >= _TELLING]
    telling = [one for one in telling if one.loss] or telling
    bases = [telling[0], telling[-1]] if telling else earlier[:1]
    rates = [(last.loss - one.loss) / (last.exposure - one.exposure) for one in bases]
    return max(rates, default=0), bool(telling)


class _Tracker:
    def __init__(self, result: AnyCorrosion) -> None:
        self.part = part_of(result.study)
        self._repairs = {one.name: one.loss_kept for one in result.study.repairs or []}
        self._sound = 0.0  # the loss under the latest coating
        self._names = [one.name for one in result.study.environments or []]
        self._last: Measurement | None = None
        self._stay: list[_Point] = []
        self._given: float | None = None  # in this stay
        self.known: _Known | None = None

    def add(self, entry: Measurement, field: str) -> Measured:
        self._check(entry, field)
        before, change = self.known, self._change(entry, field)
        clock = 0.0
        if before and self._last:
            clock = before.clock + 24 * (entry.date - self._last.date).days
        is_new_stay = before is None or change != before.change
        loss, repair = entry.loss_mm, self._repair(entry, field)
        if repair is not None:
            loss = self._sound = loss * self._repairs[repair]
            clock = -float(self.part.coating_life(np.array(0.5)))
        if entry.coating_years is not None and loss <= self._sound:
            clock = -entry.coating_years * HOURS_A_YEAR
        elif loss <= self._sound:  # the coating is taken to hold until now, if it was not to hold longer
            clock = min(clock, 0)
        elif is_new_stay:
            clock = 0
        elif before and self._last and clock <= 0:  # it failed early: since the last measurement, at worst
            clock = 24 * (entry.date - self._last.date).days
        if is_new_stay:
            self._stay, self._given = [], None
        elif repair is not None:
            self._stay = []
        exposure = float(self.part.exposure(change, np.array(clock)))
        self._stay.append(_Point(entry.date, max(loss - self._sound, 0), exposure))
        measured, is_telling = _measured(self._stay)
        self.known = _Known(change, loss, clock, *self._rate(entry, change, measured, is_telling))
        self._last = entry
        return Measured(
            date=entry.date,
            loss_mm=entry.loss_mm,
            environment=self._names[self.part.environment(change)],
            change=change,
            rate_mm_per_year=self.known.rate * HOURS_A_YEAR,
            rate_source=self.known.source,
            measured_mm_per_year=measured * HOURS_A_YEAR if is_telling else None,
            repair=repair,
        )

    def _repair(self, entry: Measurement, field: str) -> str | None:
        if entry.repair is None:
            return None
        if not self._repairs:
            message = _("This goes with {other}. Add that, or leave this out.", other="repairs")
            raise bad_input(message, field=f"{field}.repair")
        name = match_translated(self._repairs, entry.repair)
        check_choices([name], self._repairs, f"{field}.repair")
        return name

    def _rate(
        self, entry: Measurement, change: int, measured: float, is_telling: bool
    ) -> tuple[float, RateSource]:
        """With nothing to go on, the highest of the environment: it gives the earliest date."""
        lowest, highest = self.part.rates[self.part.environment(change)].tolist()
        if entry.rate_mm_per_year is not None:
            self._given = entry.rate_mm_per_year / HOURS_A_YEAR
            return self._given, "given"
        if is_telling:
            return (measured, "derived") if measured >= lowest else (lowest, "lowest")
        if measured > (highest if self._given is None else self._given):
            return measured, "derived"
        return (highest, "highest") if self._given is None else (self._given, "given")

    def _change(self, entry: Measurement, field: str) -> int:
        """Count the changes up to an entry.

        An environment further on in the cycle implies those between. A lone one follows itself.
        """
        if entry.environment is None:
            if self.known is None:
                message = _("Say which environment the part is in: {names}.", names=", ".join(self._names))
                raise bad_input(message, field=f"{field}.environment")
            return self.known.change
        check_choices(
            [name := match_translated(self._names, entry.environment)], self._names, f"{field}.environment"
        )
        place, count = self._names.index(name), len(self._names)
        if self.known is None:
            return place
        return self.known.change + ((place - self.known.change) % count if count > 1 else 1)

    def _check(self, entry: Measurement, field: str) -> None:
        if self._last and entry.date < self._last.date:
            raise bad_input(
                _("This comes before the entry above it. Put them in order."), field=f"{field}.date"
            )
        if self._last and self._last.repair is None and entry.loss_mm < self._last.loss_mm:
            message = _(
                "The loss is less than the one before. Check both, or start a new log for a new part."
            )
            raise bad_input(message, field=f"{field}.loss_mm")
        if entry.loss_mm > self._sound and entry.coating_years and entry.repair is None:
            message = _("A part that has lost metal has no coating left. Leave this out.")
            raise bad_input(message, field=f"{field}.coating_years")
