"""An inventory's inspections as pairs of successive ratings."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.deterioration.histories import Pairs
from tablier.errors import bad_input, quoted
from tablier.i18n import _
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.rebuilding import YEAR, years_in
from tablier.studies.assumptions.ageing_classes import (
    ages_since_rebuilding,
    classes_of,
    margins_of,
    structure_years,
)
from tablier.studies.markov import rating_places

_DAYS_IN_A_MONTH = 365.25 / 12
LONGEST_GAP = 50  # years; a longer one comes from a date that stands for “unknown”
_WORKS = re.compile(
    r"rehab|maintenance (year|date)|recon|rebuil|repair|renov|renew|replac|\bworks?\b|\bbw0[23]\b"
    r"|travaux|reparat|refection|instandsetz|sanier|erneuer"
)
_NOT_A_DATE = re.compile(r"cost|cout|kosten|amount|montant|plan|next|prochain|prevu|propos")


@dataclass(frozen=True)
class Visits:
    """Rated and dated, by bridge and then by date."""

    bridge: Integers  # its row among the inventory's bridges
    state: Integers
    day: Integers
    year: Integers
    age: Floats  # NaN if the year built is unknown, or later
    ageing_class: Integers  # by age and margin
    structure_year: Integers  # the last year whose rebuilding it shows


@dataclass(frozen=True)
class History:
    """The pairs that show ageing, and the count of those that do not."""

    visits: Visits
    pairs: Pairs
    first: Integers  # each pair's earlier visit; the later one follows it
    improved: int
    spanning_works: int
    outside_ages: int
    too_far_apart: int
    spell: Integers  # by visit. A new one starts with each bridge, known works, or a rise of two states
    within_ages: Mask  # by visit
    group: Integers  # by visit

    @property
    def end_year(self) -> Integers:
        return self.visits.year[self.first + 1]

    @property
    def drops(self) -> int:
        return int((self.pairs.end > self.pairs.start).sum())

    def drops_by(self, year: int) -> int:
        """Count the drops that were seen up to a year."""
        return int((self.pairs.end > self.pairs.start)[self.end_year <= year].sum())

    def from_origins(self, kept: Mask) -> Pairs:
        """Stretch each kept pair back to the start of its unbroken run of kept pairs."""
        pairs, first = self.pairs.where(kept), self.first[kept]
        opens_a_run = np.diff(first, prepend=-2) != 1
        origin = np.maximum.accumulate(np.where(opens_a_run, np.arange(first.size), 0))
        months = _months(self.visits.day[first + 1] - self.visits.day[first[origin]])
        return Pairs(pairs.bridge, pairs.group, pairs.start[origin], pairs.end, months)


def visits_of(inventory: Inventory, states: list[str]) -> Visits:
    """Gather an inventory's rated visits, as arrays."""
    rated = inventory.inspections.drop_nulls(["date", "state"])
    date, precision = pl.col("date"), pl.col("date_precision")
    # A visit known only by its year cannot be put before or after another in that year.
    is_unordered = (
        (pl.col("id") == pl.col("id").shift(-1))
        & (date.dt.year() == date.shift(-1).dt.year())
        & ((precision == "year") | (precision == "month") & (date.dt.month() == date.shift(-1).dt.month()))
    )
    rated = rated.filter(~is_unordered.fill_null(False))
    runs = rated["id"].rle().struct.unnest()
    rows = inventory.bridges.select(value="id").with_row_index("row")
    bridge = np.repeat(runs.join(rows, on="value", maintain_order="left")["row"].to_numpy(), runs["len"])
    year = rated["date"].dt.year().to_numpy().astype(np.int64)
    age = year - inventory.bridges["year_built"].cast(pl.Float64).to_numpy()[bridge]
    return Visits(
        bridge=bridge.astype(np.int64),
        state=rating_places(rated["state"], states),
        day=rated["date"].cast(pl.Int64).to_numpy(),
        year=year,
        age=np.where(age >= 0, age, np.nan),
        ageing_class=classes_of(
            ages_since_rebuilding(inventory, inventory.bridges, bridge, year, rated["state"]),
            margins_of(inventory, rated),
        ),
        structure_year=structure_years(inventory, year, rated["state"]),
    )


def history_of(visits: Visits, groups: Integers, works: Integers, within_ages: Mask) -> History:
    """Pair each visit with the bridge's next one.

    `groups` and `within_ages` are by visit, and `works` comes from `years_of_works`.
    """
    every = np.flatnonzero(visits.bridge[1:] == visits.bridge[:-1])
    within = every[within_ages[every]]
    first = within[visits.year[within + 1] - visits.year[within] <= LONGEST_GAP]
    improves = visits.state[first + 1] < visits.state[first]
    # Works are known by their year alone, so those in the year of either visit may lie between them.
    keys = _keys(visits.bridge, visits.year)
    spans = np.searchsorted(works, keys[first + 1], "right") > np.searchsorted(works, keys[first])
    used = first[~improves & ~spans]
    bridge = visits.bridge[used]
    months = _months(visits.day[used + 1] - visits.day[used])
    goes_on = np.zeros(visits.bridge.size, dtype=bool)
    goes_on[first[~spans & (visits.state[first + 1] >= visits.state[first] - 1)] + 1] = True
    return History(
        visits,
        Pairs(bridge, groups[used], visits.state[used], visits.state[used + 1], months),
        first=used,
        improved=int(improves.sum()),
        spanning_works=int((spans & ~improves).sum()),
        outside_ages=every.size - within.size,
        too_far_apart=within.size - first.size,
        spell=np.cumsum(~goes_on),
        within_ages=within_ages,
        group=groups,
    )


def likely_works_columns(inventory: Inventory) -> list[str]:
    """List the columns that are named after works and hold years. FHWA writes 0 for never."""
    found = []
    for name in inventory.extra_columns:
        if _WORKS.search(header_key(name)) and not _NOT_A_DATE.search(header_key(name)):
            values = inventory.bridges[EXTRA + name].drop_nulls()
            values = values.filter(values.str.contains("[1-9]"))
            if values.str.contains(YEAR).sum() > 0.9 * values.len():
                found.append(name)
    return found


def years_of_works(inventory: Inventory, columns: list[str]) -> Integers:
    """List the works as sorted keys of bridge and year. A cell may hold several years, or dates."""
    keys = [np.zeros(0, np.int64)]
    for index, name in enumerate(columns):
        field = f"works_columns[{index}]"
        text = inventory.current[inventory.column(name, field)].cast(pl.String)
        rows, years = years_in(text)
        if not years.size and text.str.contains("[^0 ]").any():
            raise bad_input(
                _("{name} holds no years. Choose a column that does.", name=quoted(name)), field=field
            )
        keys.append(_keys(rows, years))
    return np.sort(np.concatenate(keys))


def _keys(bridge: Integers, year: Integers) -> Integers:
    return bridge.astype(np.int64) * 10_000 + year


def _months(days: Integers) -> Integers:
    return np.maximum(np.rint(days / _DAYS_IN_A_MONTH), 1).astype(np.int64)
