"""Scales as users name or describe them."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from tablier.errors import InputError, Problem, bad_input, quoted
from tablier.fields import MAX_STATES, Currency, Document, Name, StateName, fault
from tablier.formatting import listed
from tablier.i18n import _
from tablier.inventory.options import ScaleSpec
from tablier.inventory.scales import BANDS, OWN, Scale, ramp, ranges_of, scale_from, scales, us_bands
from tablier.inventory.tables.ratings import normalise_rating
from tablier.validation import validate

_US_BANDS = "good-fair-poor/us"  # as it is stored
_States = Annotated[list[StateName], Field(max_length=MAX_STATES)]


class OwnScale(Document):
    """The three bands, in order, list the states from best to worst."""

    name: Name
    good: Annotated[_States, Field(min_length=1)]
    fair: _States = Field(default_factory=list)
    poor: Annotated[_States, Field(min_length=1)]
    unrated: _States = Field(default_factory=list)
    currency: Currency | None = None

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        states = self.good + self.fair + self.poor
        if len(states) > MAX_STATES:
            raise fault(_("There are too many entries. Give at most {max_length}.", max_length=MAX_STATES))
        spellings = [normalise_rating(name) for name in states + self.unrated]
        for name in states + self.unrated:
            if spellings.count(normalise_rating(name)) > 1:
                raise fault(_("{name} is given twice. Keep one.", name=quoted(name)))
        steps = list(pairwise(ranges_of(states) or []))
        if not (all(a[1] <= b[0] for a, b in steps) or all(b[1] <= a[0] for a, b in steps)):
            raise fault(_("The ranges overlap, or are out of order. List them from best to worst."))
        return self


def scale_of(spec: ScaleSpec) -> Scale:
    if spec == _US_BANDS:
        return us_bands()
    if isinstance(spec, str):
        if spec.lower() not in scales():
            message = _(
                "{name} is not a scale. The known scales are {scales}.",
                name=quoted(spec),
                scales=listed(scales()),
            )
            raise bad_input(message, field="scale")
        return scales()[spec.lower()]
    try:
        own = validate(OwnScale, spec)
    except InputError as error:
        places = ((one.message, f"scale.{one.field}" if one.field else "scale") for one in error.problems)
        raise InputError(*(Problem(*place) for place in places)) from None
    banded = [(name, band) for band in BANDS for name in getattr(own, band)]
    states = [
        {"name": name, "band": band, "colour": colour}
        for (name, band), colour in zip(banded, ramp(len(banded)), strict=True)
    ]
    return scale_from(OWN, own.model_dump(include={"name", "unrated", "currency"}) | {"states": states})


def spec_of(scale: Scale) -> ScaleSpec:
    if scale.id != OWN:
        return _US_BANDS if scale == us_bands() else scale.id
    bands = {str(band): scale.states_in(band) for band in BANDS}
    return {"name": scale.name, **bands, "unrated": scale.unrated, "currency": scale.currency}
