"""Follows one part through its readings: its coating, its environment, and its rate of loss."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from tablier.engine.corrosion.rate_fit import RateFit, fit_rate
from tablier.errors import bad_input, check_choices
from tablier.fields import Day, Document, Flag, Name, Number
from tablier.i18n import _, match_translated
from tablier.studies.base import Record
from tablier.studies.corrosion.formulation import part_of
from tablier.studies.corrosion.schema import HOURS_A_YEAR, CorrosionStudy, Loss

RateSource = Literal["given", "derived", "lowest", "highest"]
_TELLING = dt.timedelta(days=180)  # between two measurements; a shorter time shows mostly the gauge's error
_RAMP_IS_OVER = 40  # times the environment's transition
# In gauge errors: two and three standard deviations of the difference between two readings.
_NOISE = 2 * math.sqrt(2)
_BEYOND_NOISE = 3 * math.sqrt(2)


class Measurement(Document):
    date: Day = Field(description="The day of the measurement.")
    loss_mm: Loss = Field(
        description="The loss so far, before any `repair`. "
        "Without one, it falls by no more than the gauge’s noise."
    )
    environment: Name | None = Field(
        None,
        description="The environment that the part enters. The first entry needs the one that it is in. "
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
    error_mm_per_year: float | None = Field(None, description="The standard error of that rate.")
    repair: str | None = Field(None, description="The repair done that day.")


@dataclass(frozen=True)
class PartState:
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
    is_bare: bool


def _fitted(stay: list[_Point], gauge_error: float) -> tuple[RateFit | None, bool]:
    """Fit the rate to the readings of a stay. Also tells whether they span enough time."""
    last = stay[-1]

    def spans_enough(points: list[_Point]) -> bool:
        return any(one.exposure < last.exposure and last.date - one.date >= _TELLING for one in points)

    # When the coating failed is not known, so readings of bare metal say more without those before.
    bare = [one for one in stay if one.is_bare]
    points = bare if spans_enough(bare) else stay
    if points[0].exposure >= last.exposure:
        return None, False
    exposures, losses = np.array([(one.exposure, one.loss) for one in points]).T
    knots = np.array([one.exposure for one in points if last.date - one.date >= _TELLING])
    return fit_rate(exposures, losses, gauge_error, knots), spans_enough(points)


class PartTracker:
    """Takes a log's entries in order. `known` is the part at the last of them."""

    def __init__(self, study: CorrosionStudy, gauge_error: float) -> None:
        self.part = part_of(study)
        self.known: PartState | None = None
        self._gauge_error = gauge_error
        self._repairs = {one.name: one.loss_kept for one in study.repairs or []}
        self._names = [one.name for one in study.environments or []]
        self._sound = 0.0  # the loss under the latest coating
        self._is_bare = False
        self._last: Measurement | None = None
        self._stay: list[_Point] = []
        self._given: float | None = None  # in this stay

    def add(self, entry: Measurement, field: str) -> Measured:
        """Check an entry, and give it back with the rate that then applies."""
        self._check(entry, field)
        change = self._change(entry, field)
        repair = self._repair(entry, field)
        loss = entry.loss_mm
        if repair is not None:
            loss *= self._repairs[repair]
            self._sound = loss
            self._is_bare = False
            self._stay = []
        clock = self._clock(entry, change, loss)
        if self.known is None or change != self.known.change:
            self._stay = []
            self._given = None
        self._is_bare = self._is_corroding(loss)
        exposure = float(self.part.exposure(change, np.array(clock)))
        self._stay.append(_Point(entry.date, loss, exposure, self._is_bare))
        fit, is_telling = _fitted(self._stay, self._gauge_error)
        if fit and self._is_bare:
            loss = max(loss, fit.loss)  # one low reading gives no metal back
        self.known = PartState(change, loss, clock, *self._rate(entry, change, fit, is_telling))
        self._last = entry
        shown = fit if is_telling else None
        return Measured(
            date=entry.date,
            loss_mm=entry.loss_mm,
            environment=self._names[self.part.environment(change)],
            change=change,
            rate_mm_per_year=self.known.rate * HOURS_A_YEAR,
            rate_source=self.known.source,
            measured_mm_per_year=max(shown.rate, 0) * HOURS_A_YEAR if shown else None,
            error_mm_per_year=shown.error * HOURS_A_YEAR if shown else None,
            repair=repair,
        )

    def _is_corroding(self, loss: float) -> bool:
        """Tell whether the coating has failed. The loss that a repair left was read with noise too."""
        return self._is_bare or loss > self._sound + _NOISE * self._gauge_error * (self._sound > 0)

    def _clock(self, entry: Measurement, change: int, loss: float) -> float:
        """Give the hours of bare metal in this stay, or below 0 those of coating that are left."""
        before = self.known
        elapsed = 24 * (entry.date - self._last.date).days if self._last else 0
        if not self._is_corroding(loss):
            if entry.coating_years is not None:
                return -entry.coating_years * HOURS_A_YEAR
            if entry.repair is not None:
                return -float(self.part.coating_life(np.array(0.5)))
            return min(before.clock + elapsed, 0) if before else 0  # it has held until now
        if before is None:  # the metal that is gone shows that corrosion is past its slow start
            return _RAMP_IS_OVER * float(self.part.transitions[self.part.environment(change)])
        if change != before.change:
            return 0
        clock = before.clock + elapsed
        return clock if clock > 0 else elapsed  # it failed early: since the last measurement, at worst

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
        self, entry: Measurement, change: int, fit: RateFit | None, is_telling: bool
    ) -> tuple[float, RateSource]:
        """With nothing to go on, the highest of the environment: it gives the earliest date."""
        lowest, highest = self.part.rates[self.part.environment(change)].tolist()
        if entry.rate_mm_per_year is not None:
            self._given = entry.rate_mm_per_year / HOURS_A_YEAR
            return self._given, "given"
        if fit and is_telling:
            return (fit.rate, "derived") if fit.rate >= lowest else (lowest, "lowest")
        if fit and fit.rate - 2 * fit.error > (highest if self._given is None else self._given):
            return fit.rate, "derived"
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
        if self._last and self.known and self._last.repair is None:
            least = min(self._last.loss_mm, self.known.loss - _BEYOND_NOISE * self._gauge_error)
            if entry.loss_mm < least:
                message = _(
                    "The loss is less than the one before, by more than the gauge’s error explains. "
                    "Check both, give a larger gauge error, or start a new log for a new part."
                )
                raise bad_input(message, field=f"{field}.loss_mm")
        if entry.coating_years and entry.repair is None and self._is_corroding(entry.loss_mm):
            message = _("A part that has lost metal has no coating left. Leave this out.")
            raise bad_input(message, field=f"{field}.coating_years")
