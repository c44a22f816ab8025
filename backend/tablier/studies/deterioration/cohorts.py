"""Bridges counted by age and state, from one survey or from the study's own shares."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.model import Inventory
from tablier.studies import markov
from tablier.studies.deterioration.schema import MAX_AGE, DeteriorationStudy

_BRIDGES_IN_A_BIN = 200
_WIDEST_BIN, _FEWEST_BINS = 10, 7
_UNCOUNTED = 100_000  # bridges at each age, for shares that come with no counts: they are taken as exact
_ROUNDING = 0.025  # by which a row of printed percentages may miss 100


@dataclass(frozen=True)
class Cohorts:
    counts: Floats  # (groups, A, K), for ages 0, 1, 2 and so on
    is_counted: bool = True

    @property
    def sizes(self) -> Floats:
        """(A,): the bridges of each age."""
        return np.asarray(self.counts.sum(axis=(0, 2)))

    @property
    def ages(self) -> Integers:
        """The ages that have bridges."""
        return np.flatnonzero(self.sizes)

    def usual_bin(self) -> int:
        """Choose a width of age bins that holds enough bridges.

        Noise in the shares passes for movement, and makes the bridges seem to age faster.
        """
        if not self.ages.size:
            return 1
        typical = self.sizes @ self.sizes / self.sizes.sum()
        widest = min(_WIDEST_BIN, int(np.ptp(self.ages) + 1) // _FEWEST_BINS)
        return max(min(math.ceil(_BRIDGES_IN_A_BIN / typical), widest), 1)

    def binned(self, width: int) -> tuple[Floats, Floats]:
        """Give the mean age of each bin that has bridges, and its counts."""
        ages, sizes = self.ages, self.sizes[self.ages]
        firsts = np.flatnonzero(np.diff((ages - ages[0]) // width, prepend=-1))
        means = np.add.reduceat(ages * sizes, firsts) / np.add.reduceat(sizes, firsts)
        return means.round(9), np.add.reduceat(self.counts[:, ages], firsts, axis=1)


def within_ages(study: DeteriorationStudy, ages: Floats) -> Mask:
    """Mark the ages that are within the study's range. An unknown age is within none."""
    if study.min_age is None and study.max_age is None:
        return np.ones(ages.size, dtype=bool)
    return (ages >= (study.min_age or 0)) & (ages <= (MAX_AGE if study.max_age is None else study.max_age))


def count_cohorts(ages: Floats, state: Integers, group: Integers, groups: int, states: int) -> Cohorts:
    """Count the bridges by age, group and state. Those of unknown age are left out."""
    known = (ages >= 0) & (ages <= MAX_AGE)
    shape = (groups, int(ages[known].max(initial=0)) + 1, states)
    places = np.ravel_multi_index((group[known], ages[known].astype(np.int64), state[known]), shape)
    return Cohorts(np.bincount(places, minlength=math.prod(shape)).reshape(shape).astype(float))


def cohorts_from_survey(
    study: DeteriorationStudy, inventory: Inventory, states: list[str], members: Integers, groups: int
) -> Cohorts:
    """Count each bridge's latest rating, at the age that it then had."""
    current = inventory.current
    age = pl.col("year_rated").fill_null(datetime.now(UTC).year) - pl.col("year_built")
    ages = current.select(age.cast(pl.Float64)).to_series().to_numpy()
    kept = current["state"].is_not_null().to_numpy() & within_ages(study, ages)
    ratings = markov.rating_places(current["state"].filter(kept), states)
    return count_cohorts(ages[kept], ratings, members[kept], groups, len(states))


def cohorts_from_shares(
    study: DeteriorationStudy, rows: list[list[float] | None], states: list[str]
) -> Cohorts:
    """Read the study's own shares by age as a survey."""
    sizes = study.bridges_by_age
    if sizes is not None and len(sizes) != len(rows):
        message = _(
            "There are {found} counts for {expected} ages. Give one for each row of shares_by_age.",
            found=len(sizes),
            expected=len(rows),
        )
        raise bad_input(message, field="bridges_by_age")
    counts = np.zeros((1, len(rows), len(states)))
    for age, row in enumerate(rows):
        if row is None or not any(row):
            continue
        shares = markov.per_state(row, states, f"shares_by_age[{age}]")
        if abs(shares.sum() - 1) > _ROUNDING:
            total = number(shares.sum(), 7, trim=True)
            message = _("The shares add up to {total}. Make them add up to 1.", total=total)
            raise bad_input(message, field=f"shares_by_age[{age}]")
        counts[0, age] = shares / shares.sum() * (_UNCOUNTED if sizes is None else sizes[age])
    counts[:, ~within_ages(study, np.arange(len(rows), dtype=float))] = 0
    return Cohorts(counts, is_counted=sizes is not None)
