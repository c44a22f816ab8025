"""What to do next, given what was done and found so far. Any decision may have been forced."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from tablier.engine.arrays import Floats
from tablier.errors import bad_input, check_choices, quoted
from tablier.fields import Document, Name, StateName, Whole
from tablier.i18n import _, match_translated
from tablier.studies import markov, rounding
from tablier.studies.base import Record
from tablier.studies.inspection.model import Kind
from tablier.studies.inspection.result import InspectionResult
from tablier.studies.inspection.schema import MAX_POLICY_YEARS, MAX_STEPS, NONE, Belief
from tablier.studies.terms import PlanYear
from tablier.validation import validate

_Step = Annotated[Whole, Field(ge=1, le=MAX_STEPS)]
_NO_CHANCE = 1e-250


class Entry(Document):
    """One thing done. Nothing was done at the steps that it passes over."""

    option: Name = Field(description="The name of the inspection or treatment, or `none`.")
    result: StateName | None = Field(None, description="What an inspection found.")
    year: PlanYear | None = Field(
        None, description="From 1, or a calendar year. If left out: that of the next step."
    )
    step: _Step | None = Field(
        None,
        description="Its place in the sequence, from 1. "
        "If left out: the next step, or the first of a later year.",
    )


class Question(Document):
    history: Annotated[list[Entry], Field(max_length=MAX_POLICY_YEARS * MAX_STEPS)] = Field(
        default_factory=list, description="What was done and found, in order, whether advised or not."
    )
    belief: Belief | None = Field(
        None, description="The chance of each state to start from. If left out: the study’s."
    )
    year: PlanYear = Field(1, description="The year in which the history starts: from 1, or a calendar year.")


class Done(Record):
    """An entry of the history, set against the advice."""

    year: int = Field(description="Its year, from 1.")
    step: int = Field(description="Its place in the sequence, from 1.")
    kind: Kind = Field(description="The kind of that step.")
    option: str = Field(description="What was done.")
    result: str | None = Field(description="What was found.")
    advised: str = Field(description="What the policy would have done.")
    extra_cost: float = Field(description="The expected extra cost, against the advised option.")
    belief: list[float] = Field(
        description="The chance of each state after it, and before the year’s ageing."
    )
    is_surprise: bool = Field(
        False, description="All that was known ruled the result out, so the belief starts again from it."
    )


class Offered(Record):
    option: str = Field(description="The option’s name.")
    price: float = Field(description="What the option itself costs.")
    expected_cost: float = Field(
        description="The total to the end of the horizon, in the money of this year."
    )
    results: dict[str, float] = Field(description="The chance of each of its results.")


class Advice(Record):
    """The last five are empty once the horizon is over."""

    kind: Literal["inspection"] = Field("inspection", description="The kind of study.")
    start: list[float] = Field(description="The chance of each state before the history.")
    history: list[Done] = Field(description="The question’s entries.")
    belief: list[float] = Field(description="The chance of each state now.")
    year: int | None = Field(None, description="The year of the next step, from 1.")
    step: int | None = Field(None, description="Its place in the sequence, from 1.")
    step_kind: Kind | None = Field(None, description="The kind of that step.")
    advised: str | None = Field(None, description="The best option at that step.")
    options: list[Offered] = Field(default_factory=list, description="All the options at that step.")


def advise(result: InspectionResult, body: dict[str, Any]) -> Advice:
    """Say what to do next, after what was done and found."""
    question = validate(Question, body)
    walk = _Walk(result, question)
    history = [walk.follow(entry, f"history[{index}]") for index, entry in enumerate(question.history)]
    return walk.advice(history)


class _Walk:
    def __init__(self, result: InspectionResult, question: Question) -> None:
        self._result, self._model, self._adviser = result, result.model, result.adviser
        self._steps = len(result.sequence)
        self._stage = self._year(question.year, "year") * self._steps
        given = result.structure.belief if question.belief is None else question.belief
        self._belief: Floats = markov.distribution(given, result.states, "belief")
        self._start = rounding.shares(self._belief)

    def follow(self, entry: Entry, field: str) -> Done:
        self._idle_until(entry, field)
        year, place = divmod(self._stage, self._steps)
        step, options = self._adviser.problem.steps[place], self._model.options_at(place)
        names = {one.name: index for index, one in enumerate(options) if step.allowed[year, index]}
        entry = entry.model_copy(update={"option": match_translated(names, entry.option)})
        check_choices([entry.option], names, f"{field}.option")
        index = names[entry.option]
        choice = self._adviser.choice(self._stage, self._belief[None])
        outcome = step.firsts[index] + self._rank(entry, index, field)
        if is_surprise := bool(choice.chances[0, outcome] < _NO_CHANCE):
            self._start_again(step.moves[outcome], entry, field)
        seen = self._belief @ step.moves[outcome]
        self._move(outcome)
        return Done(
            year=year + 1,
            step=place + 1,
            kind=self._model.sequence[place],
            option=entry.option,
            result=entry.result,
            advised=options[choice.best[0]].name,
            extra_cost=max(round(choice.costs[0, index] - choice.costs[0, choice.best[0]], 6), 0),
            belief=rounding.shares(seen / seen.sum()),
            is_surprise=is_surprise,
        )

    def advice(self, history: list[Done]) -> Advice:
        (year, place), belief = divmod(self._stage, self._steps), rounding.shares(self._belief)
        if year == self._model.years:
            return Advice(start=self._start, history=history, belief=belief)
        step, options = self._adviser.problem.steps[place], self._model.options_at(place)
        choice = self._adviser.choice(self._stage, self._belief[None])
        offered = [
            Offered(
                option=one.name,
                price=choice.direct_costs[0, index],
                expected_cost=choice.costs[0, index],
                results=dict(
                    zip(
                        one.results, rounding.shares(choice.chances[0, step.outcomes_of(index)]), strict=False
                    )
                ),
            )
            for index, one in enumerate(options)
            if step.allowed[year, index]
        ]
        return Advice(
            start=self._start,
            history=history,
            belief=belief,
            year=year + 1,
            step=place + 1,
            step_kind=self._model.sequence[place],
            advised=options[choice.best[0]].name,
            options=offered,
        )

    def _year(self, year: int, field: str) -> int:
        """From 0."""
        calendar = self._result.calendar_years
        if year in calendar:
            return calendar.index(year)
        if year > len(calendar):
            message = _(
                "The plan runs from {first} to {last}. Give a year within it.",
                first=calendar[0],
                last=calendar[-1],
            )
            raise bad_input(message, field=field)
        return year - 1

    def _idle_until(self, entry: Entry, field: str) -> None:
        year, place = divmod(self._stage, self._steps)
        if year == self._model.years:
            raise bad_input(_("The horizon is over. Work the plan out again from a later year."), field=field)
        if entry.year is not None and (given := self._year(entry.year, f"{field}.year")) != year:
            year, place = given, 0
        if entry.step is not None:
            check_choices([str(entry.step)], [str(step + 1) for step in range(self._steps)], f"{field}.step")
            place = entry.step - 1
        if (stage := year * self._steps + place) < self._stage:
            raise bad_input(_("This comes before the entry above it. Put them in order."), field=field)
        if stage > self._stage and self._model.options_at(0)[0].name != NONE:
            raise bad_input(_("This model takes an action every year. Record each of them."), field=field)
        while self._stage < stage:
            self._move(0)

    def _rank(self, entry: Entry, option: int, field: str) -> int:
        results = self._model.options_at(self._stage % self._steps)[option].results
        if not results:
            if entry.result is not None:
                raise bad_input(_("This option has no result. Leave it out."), field=f"{field}.result")
            return 0
        if entry.result is None:
            raise bad_input(
                _("Say what was found: {results}.", results=", ".join(results)), field=f"{field}.result"
            )
        check_choices([entry.result], results, f"{field}.result")
        return results.index(entry.result)

    def _start_again(self, moves: Floats, entry: Entry, field: str) -> None:
        """Believe the inspector, as unrecorded works or damage can lead to any state."""
        if not moves.any():
            message = _(
                "{option} gives {result} in no condition. Check the entry, or its chances in the study.",
                option=quoted(entry.option),
                result=quoted(entry.result),
            )
            raise bad_input(message, field=f"{field}.result")
        self._belief = np.full(self._belief.size, 1 / self._belief.size)

    def _move(self, outcome: int) -> None:
        after = self._adviser.update_belief(self._stage, self._belief, outcome)
        self._belief, self._stage = self._belief if after is None else after, self._stage + 1
