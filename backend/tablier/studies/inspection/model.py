"""Checks the options of a completed study, and states them for a structure of any size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from tablier.engine.arrays import Floats
from tablier.engine.inspection.beliefs import off_by_one_likelihood
from tablier.engine.inspection.problem import Problem, Step
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import N_, _
from tablier.studies import markov
from tablier.studies.assumptions.resolver import require
from tablier.studies.assumptions.treatments import Tariff
from tablier.studies.base import Record
from tablier.studies.inspection.pomdp_file import Pomdp, read_pomdp
from tablier.studies.inspection.schema import NONE, Inspection, InspectionStudy, LimitedTreatment, StepKind

Kind = StepKind | Literal["act"]  # an action of a .POMDP file both treats and inspects
STATUTORY = N_("Statutory inspection")
_Cost = float | list[float] | None


class Structure(Record):
    """The structure that the plan is for."""

    bridge: str | None = Field(None, description="Its id, if it is a bridge of the inventory.")
    name: str | None = Field(None, description="Its name.")
    group: str | None = Field(None, description="Its group.")
    rating: str | None = Field(None, description="Its latest rating.")
    year_rated: int | None = Field(None, description="The year of that rating.")
    deck_area_m2: float | None = Field(None, description="Its deck area.")
    belief: list[float] = Field(description="The chance of each state as year 1 begins.")
    deterioration: list[list[float]] = Field(description="The one-year matrix that it ages by.")
    cost_factor: float = Field(1.0, description="Multiplies the costs of its treatments.")
    on_the_nhs: bool = Field(False, description="It is on the US National Highway System.")
    barred: list[str] = Field(default_factory=list, description="The treatments whose scope leaves it out.")
    user_costs: list[float] = Field(
        default_factory=list, description="Its users’ costs of a year in each state."
    )
    statutory_years: list[int] = Field(
        default_factory=list, description="The years, from 1, that open with a statutory inspection."
    )


@dataclass(frozen=True)
class Option:
    name: str
    costs: Floats  # (2, K): per bridge, and per m²
    moves: Floats  # (outcomes, K, K)
    results: Sequence[str] = ()  # none if there is nothing to see
    steps: Sequence[int] | None = None  # from 0
    years: Sequence[int] | None = None


@dataclass(frozen=True)
class Model:
    states: list[str]
    sequence: Sequence[Kind]
    options: dict[Kind, list[Option]]
    state_costs: Floats  # (2, K)
    closing_costs: Floats
    discount: float
    years: int
    tariff: Tariff | None = None  # of the options that treat
    has_statutory: bool = False  # the last inspection is the statutory one, which is free and sure

    def options_at(self, place: int) -> list[Option]:
        """List the options at one step of the year."""
        return self.options[self.sequence[place]]

    def uses(self, part: int) -> bool:
        """Tell whether any cost is per bridge (0), or per m² (1)."""
        options = (option.costs for kind in self.sequence for option in self.options[kind])
        if part == 0 and self.tariff is not None and self.tariff.min_cost.any():
            return True
        return any(costs[part].any() for costs in (self.state_costs, self.closing_costs, *options))

    def problem_of(self, structure: Structure) -> Problem:
        """State the problem of one structure, at its own deck area."""
        sizes = np.array([1, structure.deck_area_m2 or 0])
        return self.problem(structure, sizes)

    def problem(self, like: Structure, sizes: Floats) -> Problem:
        """State the problem of a structure like this one. `sizes` counts its bridges, then its m²."""
        steps = tuple(self._step(place, like, sizes) for place in range(len(self.sequence)))
        ageing = np.array(like.deterioration)
        state_costs = sizes @ self.state_costs + sizes[0] * np.array(like.user_costs or 0)
        return Problem(steps, state_costs, ageing, self.discount, sizes @ self.closing_costs)

    def _step(self, place: int, like: Structure, sizes: Floats) -> Step:
        options, years = self.options_at(place), np.arange(self.years)
        allowed = [
            np.isin(years, years if one.years is None else one.years)
            & (one.steps is None or place in one.steps)
            & (self.sequence[place] != "treat" or one.name not in like.barred)
            for one in options
        ]
        if self.has_statutory and self.sequence[place] == "inspect":
            is_statutory = np.isin(years + 1, like.statutory_years) & (
                place == self.sequence.index("inspect")
            )
            allowed = [*(one & ~is_statutory for one in allowed[:-1]), is_statutory]
        costs = np.array([sizes @ one.costs for one in options])
        if self.sequence[place] == "treat" and self.tariff is not None:
            terms = self.tariff.linear_terms(like.deck_area_m2 or 0, like.on_the_nhs, like.cost_factor)
            costs = np.tensordot(sizes, terms, 1)
        return Step(
            costs=costs,
            moves=np.concatenate([one.moves for one in options]),
            owner=np.repeat(np.arange(len(options)), [len(one.moves) for one in options]),
            allowed=np.column_stack(allowed),
            is_eager=list(self.sequence[place : place + 2]) == ["inspect", "inspect"],
        )


def model_of(study: InspectionStudy) -> Model:
    """Check a completed study's options and costs, and state them as arrays."""
    years = require(study.years, "years")
    if study.pomdp is not None:
        return model_of_file(read_pomdp(study.pomdp), years)
    states, sequence = require(study.states, "states"), require(study.sequence, "sequence")
    markov.check_distinct(states, "states")
    if study.state_costs_per_m2 is None:
        require(study.state_costs, "state_costs")
    if "inspect" in sequence:
        require(study.inspections, "inspections")
    if "treat" in sequence:
        require(study.treatments, "treatments")
    nothing = Option(NONE, np.zeros((2, len(states))), np.eye(len(states))[None])
    has_statutory = study.statutory_months is not None
    statutory = Option(STATUTORY, nothing.costs, nothing.moves * np.eye(len(states))[:, None], states)
    return Model(
        states=states,
        sequence=sequence,
        has_statutory=has_statutory,
        options={
            "inspect": [
                nothing,
                *_options(study, "inspect", "inspections", study.inspections or []),
                *[statutory] * has_statutory,
            ],
            "treat": [nothing, *_options(study, "treat", "treatments", study.treatments or [])],
        },
        state_costs=_costs(study.state_costs, study.state_costs_per_m2, states, "state_costs"),
        closing_costs=_costs(study.closing_costs, study.closing_costs_per_m2, states, "closing_costs"),
        discount=(1 + study.inflation) / (1 + require(study.discount_rate, "discount_rate")),
        years=years,
        tariff=Tariff.of(used_treatments(study), states),
    )


def used_treatments(study: InspectionStudy) -> dict[str, LimitedTreatment]:
    """List the treatments that a plan may use, by their place in the study."""
    return {f"treatments[{index}]": one for index, one in enumerate(study.treatments or []) if one.used}


def model_of_file(file: Pomdp, years: int) -> Model:
    """State a .POMDP file as a model with one step a year."""
    options = [
        Option(name, np.array([costs, 0 * costs]), moves * seen.T[:, None, :], file.observations)
        for name, costs, moves, seen in zip(
            file.actions, file.costs, file.transitions, file.likelihoods, strict=True
        )
    ]
    free = np.zeros((2, len(file.states)))
    return Model(file.states, ["act"], {"act": options}, free, free, file.discount, years)


def _costs(fixed: _Cost, per_m2: _Cost, states: list[str], field: str) -> Floats:
    parts = {field: fixed, f"{field}_per_m2": per_m2}
    return np.array(
        [markov.per_state(0 if cost is None else cost, states, name) for name, cost in parts.items()]
    )


def _options(
    study: InspectionStudy, kind: Kind, name: str, entries: Sequence[Inspection | LimitedTreatment]
) -> list[Option]:
    markov.check_distinct([one.name for one in entries], name)
    states, options = study.states or [], []
    for index, entry in enumerate(entries):
        field = f"{name}[{index}]"
        results: list[str] = []
        if isinstance(entry, Inspection):
            likelihood, results = _likelihood(entry, states, field)
            moves = np.eye(len(states)) * likelihood.T[:, None, :]
        else:
            moves = np.eye(len(states))[None]
            for source, outcome in markov.outcomes(entry, states, field).items():
                moves[0, source] = outcome
        costs = _costs(entry.cost, entry.cost_per_m2, states, f"{field}.cost")
        if entry.used:
            steps = entry.steps and [_step(study, kind, step, f"{field}.steps") for step in entry.steps]
            years = entry.years and [_year(study, year, f"{field}.years") for year in entry.years]
            options.append(Option(entry.name, costs, moves, results, steps, years))
    return options


def _step(study: InspectionStudy, kind: Kind, step: int, field: str) -> int:
    if (study.sequence or [])[step - 1 : step] != [kind]:
        message = _(
            "Step {step} is not of this kind. Count the steps from 1, or change the sequence.",
            step=step,
        )
        raise bad_input(message, field=field)
    return step - 1


def _year(study: InspectionStudy, year: int, field: str) -> int:
    """One beyond the horizon is harmless, and lets the horizon be changed freely."""
    first = study.start_year or 0
    if 1000 < year < first:
        raise bad_input(
            _("{year} is before the first year. Give {first} or later.", year=year, first=first), field=field
        )
    return year - (first if year > 1000 else 1)


def _likelihood(inspection: Inspection, states: list[str], field: str) -> tuple[Floats, list[str]]:
    rows = inspection.likelihood
    if rows is None:
        rows = off_by_one_likelihood(len(states), inspection.accuracy or 0).tolist()
    markov.check_row_count(rows, states, f"{field}.likelihood")
    count = len(rows[0]) if inspection.results is None else len(inspection.results)
    usual = states if count == len(states) else [number(index + 1) for index in range(count)]
    results = inspection.results or usual
    markov.check_distinct(results, f"{field}.results")
    for index, row in enumerate(rows):
        if len(row) != count:
            message = _(
                "There are {found} chances for {expected} results. Give one per result.",
                found=len(row),
                expected=count,
            )
            raise bad_input(message, field=f"{field}.likelihood[{index}]")
    likelihood = [
        markov.distribution(row, results, f"{field}.likelihood[{index}]", states[index])
        for index, row in enumerate(rows)
    ]
    return np.array(likelihood), results
