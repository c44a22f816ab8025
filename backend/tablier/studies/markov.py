"""States, matrices and treatments, which several kinds of study share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
import polars as pl
from pydantic import Discriminator, Field, Tag, model_validator

from tablier.engine.arrays import Floats, Integers
from tablier.errors import bad_input, quoted
from tablier.fields import (
    MAX_STATES,
    Amount,
    Document,
    Flag,
    Name,
    Number,
    OneOrList,
    Share,
    StateName,
    Whole,
    fault,
)
from tablier.formatting import listed, number
from tablier.i18n import _
from tablier.inventory.coded_columns import BridgeFlag
from tablier.inventory.filters import Filter
from tablier.inventory.model import Component
from tablier.inventory.traits import Trait

SUM_TOLERANCE = 1e-6
States = Annotated[list[StateName], Field(min_length=1, max_length=MAX_STATES)]
Shares = Annotated[list[Share], Field(max_length=MAX_STATES)]
Matrix = Annotated[list[Shares], Field(max_length=MAX_STATES)]
_Outcome = Annotated[
    Annotated[StateName, Tag("#one")] | Annotated[dict[StateName, Share], Tag("#object")],
    Discriminator(lambda value: "#object" if isinstance(value, dict) else "#one"),
]
Effect = Annotated[dict[StateName, _Outcome], Field(min_length=1)]
WorkType = Literal["maintenance", "preservation", "rehabilitation", "reconstruction"]


class Exclusion(Filter):
    """A rule: bridges that may not get a treatment. It takes those that meet every part of it."""

    traits: Annotated[list[Trait], Field(max_length=20)] = Field(
        default_factory=list, description="Those with any of these, as FHWA’s items show them today."
    )
    unless: Annotated[list[Trait], Field(max_length=20)] = Field(
        default_factory=list, description="It spares those with any of these."
    )
    min_age: Annotated[Whole, Field(ge=1, le=500)] | None = Field(
        None,
        description="Those at least so many years from their building or rebuilding, as the plan begins.",
    )
    ratings: States | None = Field(
        None, description="It holds only while a bridge has one of these ratings. If left out: always."
    )
    components: Annotated[list[Component], Field(max_length=4)] = Field(
        default_factory=list,
        description="`ratings` are those of any of these. If left out, or unknown: the overall rating.",
    )

    @model_validator(mode="after")
    def _takes_only_some(self) -> Self:
        if not (self.traits or self.unless or self.min_age or self.ratings or self.where or self.search):
            raise fault(
                _("This rule would take every bridge. Say which, or set the treatment’s used to false.")
            )
        return self


class Treatment(Document):
    name: Name = Field(description="Unique, and not `none`.")
    cost: OneOrList[Amount] | None = Field(
        None,
        description="Per bridge, at first-year prices: one number, or one per state. "
        "Give this, `cost_per_m2`, or both.",
    )
    cost_per_m2: OneOrList[Amount] | None = Field(None, description="Per m² of deck, added to `cost`.")
    min_cost: Amount | None = Field(
        None, description="The least that one such work costs, however small the deck."
    )
    nhs_factor: Annotated[Number, Field(gt=0, le=100)] | None = Field(
        None, description="Multiplies its price on the US National Highway System. If left out: 1."
    )
    scope: Filter | None = Field(None, description="Only these bridges may get it. If left out: all bridges.")
    effect: Effect | None = Field(
        None,
        description='For each state that it treats, the new state or the chance of each: `{"3U": "2"}` or '
        '`{"3": {"1": 0.7, "2": 0.3}}`. Other states are left alone. Give this, `effects`, or both.',
    )
    effects: Annotated[dict[Component, Effect], Field(min_length=1)] | None = Field(
        None,
        description="With `components`: an `effect` for each one that it treats. It is not offered to a "
        "bridge that has none of them. "
        "If left out: `effect`, on every component.",
    )
    ratings: States | None = Field(
        None, description="It is used only on a bridge with one of these overall ratings. If left out: any."
    )
    not_on: Annotated[list[Exclusion], Field(max_length=20)] | None = Field(
        None, description="The bridges that may not get it. A pinned or committed work is exempt."
    )
    lead_years: Annotated[Whole, Field(ge=0, le=10)] | None = Field(
        None,
        description="Years of design and building before it can take effect, counted from the plan’s start. "
        "A named work is paid over them and its own year. A pinned or committed work is exempt.",
    )
    ends: Annotated[list[BridgeFlag], Field(max_length=3)] | None = Field(
        None,
        description="The restrictions that it ends, as a named work. With no effect on ratings, it is "
        "offered only to the bridges that have one.",
    )
    work_type: WorkType | None = Field(
        None, description="The kind of work that it is reported as. If left out: none."
    )

    used: Flag = Field(True, description="False keeps it in the study, but out of the plan.")

    @model_validator(mode="after")
    def _is_priced(self) -> Self:
        if self.cost is None and self.cost_per_m2 is None:
            raise fault(_("The treatment has no price. Give cost, cost_per_m2, or both."), within="cost")
        if self.name.lower() == "none":
            raise fault(_("“none” stands for doing nothing. Choose another name."), within="name")
        if self.is_remedial and not self.ends:
            raise fault(_("The treatment does nothing. Give effect, effects, or both."), within="effect")
        return self

    def overall_effect(self, states: Sequence[str]) -> dict[str, Any]:
        """Give its effect on a bridge that is known by one rating, and whose worst component it treats.

        The other components are unknown, so a work on a part of a bridge lifts it by one state at most.
        """
        effect: dict[str, Any] = self.effect or next(iter((self.effects or {}).values()), {})
        if self.effect is None and self.is_partial:
            above = dict(zip(states[1:], states, strict=False))
            effect = {
                start: above.get(start, start) if isinstance(end, str) and end != start else end
                for start, end in effect.items()
            }
        return {start: end for start, end in effect.items() if self.ratings is None or start in self.ratings}

    @property
    def needs_the_bridges(self) -> str | None:
        """The first of its fields that a plan on shares alone cannot follow."""
        return next((name for name in ("scope", "not_on", "lead_years", "ends") if getattr(self, name)), None)

    @property
    def is_remedial(self) -> bool:
        """Whether it changes no rating, and only ends a restriction."""
        return self.effect is None and self.effects is None

    @property
    def is_partial(self) -> bool:
        """Whether it treats only some of a bridge's deck, superstructure and substructure."""
        return 0 < len((self.effects or {}).keys() - {"culvert"}) < 3


class Strategy(Document):
    """A treatment written as a whole one-year matrix."""

    name: Name = Field(description="Unique, and not `none` if it treats any state.")
    matrix: Matrix = Field(description="It treats the states whose row differs from `deterioration`.")
    cost: OneOrList[Amount] = Field(
        description="Per bridge, at first-year prices: one number, or one per state."
    )


def check_distinct(names: Sequence[str], field: str) -> None:
    """Refuse a name that is given twice."""
    for name, count in Counter(names).items():
        if count > 1:
            raise bad_input(_("{name} is given twice. Keep one.", name=quoted(name)), field=field)


def state_index(name: str, states: Sequence[str], field: str) -> int:
    """Find a state's place, or refuse its name."""
    if name not in states:
        message = _(
            "{name} is not a state. Use one of {states}.", name=quoted(name), states=", ".join(states)
        )
        raise bad_input(message, field=field)
    return states.index(name)


def membership(names: list[str], states: list[str], field: str) -> Floats:
    """Mark these states with 1 and the others with 0."""
    check_distinct(names, field)
    return np.asarray(np.eye(len(states))[[state_index(name, states, field) for name in names]].sum(axis=0))


def rating_places(ratings: pl.Series, states: list[str]) -> Integers:
    """Find where each of an inventory's ratings stands among the study's states."""
    places = ratings.cast(pl.Enum(states), strict=False)
    if places.has_nulls():
        message = _(
            "The inventory also has bridges in {states}. Leave this field out to use its own scale.",
            states=listed(sorted(ratings.filter(places.is_null()).unique())),
        )
        raise bad_input(message, field="states")
    return places.to_physical().to_numpy().astype(np.int64)


def per_state(values: float | Sequence[float], states: Sequence[str], field: str) -> Floats:
    """Give one value for each state, from one for all or from a list of the right length."""
    if isinstance(values, Sequence) and len(values) != len(states):
        message = _(
            "There are {found} values for {expected} states. Give one per state, from best to worst.",
            found=len(values),
            expected=len(states),
        )
        raise bad_input(message, field=field)
    return np.full(len(states), values, dtype=float)


def per_year(values: float | Sequence[float], years: int, field: str) -> Floats:
    """Give one value for each year, from one for all or from a list of the right length."""
    if isinstance(values, Sequence) and len(values) != years:
        message = _(
            "There are {found} values for {expected} years. Give one number, or one per year.",
            found=len(values),
            expected=years,
        )
        raise bad_input(message, field=field)
    return np.full(years, values, dtype=float)


def distribution(
    values: Sequence[float], states: Sequence[str], field: str, row: str | None = None
) -> Floats:
    """Check that there is one share for each state, and that they add up to 1."""
    shares = per_state(values, states, field)
    if abs(shares.sum() - 1) > SUM_TOLERANCE:
        total = number(shares.sum(), 7, trim=True)
        if row is None:
            message = _("The shares add up to {total}. Make them add up to 1.", total=total)
        else:
            message = _(
                "The row of state {state} adds up to {total}. Make it add up to 1.", state=row, total=total
            )
        raise bad_input(message, field=field)
    return np.asarray(shares / shares.sum())


def check_row_count(rows: Sequence[object], states: Sequence[str], field: str) -> None:
    """Refuse a matrix that has not one row for each state."""
    if len(rows) != len(states):
        message = _(
            "There are {found} rows for {expected} states. Give one per state, from best to worst.",
            found=len(rows),
            expected=len(states),
        )
        raise bad_input(message, field=field)


def stochastic_matrix(rows: Matrix, states: Sequence[str], field: str) -> Floats:
    """Check that each row is a distribution, and give the matrix."""
    check_row_count(rows, states, field)
    return np.array(
        [distribution(row, states, f"{field}[{index}]", states[index]) for index, row in enumerate(rows)]
    )


def outcomes(treatment: Treatment, states: Sequence[str], field: str) -> dict[int, Floats]:
    """Give, for each state that a treatment applies to, the chances of the states that it leaves."""
    membership(treatment.ratings or [], list(states), f"{field}.ratings")
    for component, effect in (treatment.effects or {}).items():
        effect_outcomes(effect, states, f"{field}.effects.{component}")
    return effect_outcomes(treatment.overall_effect(states), states, f"{field}.effect")


def effect_outcomes(effect: Mapping[str, Any], states: Sequence[str], field: str) -> dict[int, Floats]:
    """Check one effect, and give the chances that it leaves from each state that it treats."""
    found = {}
    for source, outcome in effect.items():
        place = f"{field}.{source}"
        index = state_index(source, states, field)
        chances = [0.0] * len(states)
        for target, chance in ({outcome: 1.0} if isinstance(outcome, str) else outcome).items():
            chances[state_index(target, states, place)] = chance
        found[index] = distribution(chances, states, place)
    return found


def as_treatment(
    strategy: Strategy, deterioration: Floats, states: Sequence[str], field: str
) -> Treatment | None:
    """Turn a strategy's matrix into a treatment. None for the strategy that does nothing."""
    matrix = stochastic_matrix(strategy.matrix, states, f"{field}.matrix")
    per_state(strategy.cost, states, f"{field}.cost")
    treated = np.abs(matrix - deterioration).max(axis=1) > SUM_TOLERANCE
    effect: dict[str, str | dict[str, float]] = {
        source: {target: float(chance) for target, chance in zip(states, row, strict=True) if chance}
        for source, row, is_treated in zip(states, matrix, treated, strict=True)
        if is_treated
    }
    if not effect:
        return None
    if strategy.name.lower() == "none":
        raise bad_input(_("“none” stands for doing nothing. Choose another name."), field=f"{field}.name")
    return Treatment.model_construct(name=strategy.name, cost=strategy.cost, effect=effect)


def refuse_effects_alone(treatments: Mapping[str, Treatment]) -> None:
    """Refuse a treatment that acts on components, in a study that has none."""
    for field in (field for field, one in treatments.items() if one.effects and one.effect is None):
        raise bad_input(
            _("This goes with {other}. Add that, or leave this out.", other="components"),
            field=f"{field}.effects",
        )
