"""The rules that keep treatments off some bridges, as they fall on one stock."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from tablier.engine.arrays import Mask
from tablier.errors import InputError, bad_input, quoted
from tablier.i18n import N_, _
from tablier.inventory.filters import filter_mask
from tablier.inventory.traits import TRAIT_LABELS, Trait, has_trait
from tablier.studies import markov
from tablier.studies.assumptions.ageing_classes import years_last_built
from tablier.studies.assumptions.editions import recommended_rules
from tablier.studies.markov import Exclusion, Treatment
from tablier.studies.stock import Stock

YEAR_BUILT = "year-built"
FACT_LABELS = TRAIT_LABELS | {YEAR_BUILT: N_("Year built")}


@dataclass(frozen=True)
class Ban:
    """One rule of one treatment."""

    option: int  # from 1
    rule: Exclusion
    bridges: Mask  # (n,): those that it takes, at its ratings if it names any
    today: Mask  # (n,): those that it takes at their latest ratings


@dataclass(frozen=True)
class Rules:
    bans: list[Ban]
    facts_missing: list[str]  # that a recommended rule asks about, and that the inventory does not tell
    shape: tuple[int, int]  # (n, O)

    @classmethod
    def on(cls, stock: Stock, treatments: Mapping[str, Treatment], states: list[str], year: int) -> Self:
        """Apply the rules of these treatments, which are keyed by their place in the study."""
        bans = []
        missing: list[str] = []
        for option, (place, treatment) in enumerate(treatments.items(), 1):
            for index, rule in enumerate(treatment.not_on or []):
                field = f"{place}.not_on[{index}]"
                markov.membership(rule.ratings or [], states, f"{field}.ratings")
                for name, fact in _facts_missing(stock, rule):
                    if not _is_recommended(rule):
                        raise _no_column(fact, f"{field}.{name}")
                    missing.append(fact)
                if (bridges := _taken_by(stock, rule, year, field)).any():
                    bans.append(Ban(option, rule, bridges, bridges & _has_ratings(stock, rule)))
        return cls(bans, [*dict.fromkeys(missing)], (stock.area.size, len(treatments) + 1))

    @property
    def by_rating(self) -> list[Ban]:
        """Those that hold only while a bridge has some ratings."""
        return [ban for ban in self.bans if ban.rule.ratings]

    def closed(self, *, today: bool) -> Mask:
        """(n, O): the works that are ruled out for good, and with `today` those at the latest ratings too."""
        found = np.zeros(self.shape, dtype=bool)
        for ban in (ban for ban in self.bans if today or not ban.rule.ratings):
            found[:, ban.option] |= ban.today
        return found


def having(stock: Stock, traits: Sequence[Trait]) -> Mask:
    """Mark the bridges that are known to have any of these traits."""
    known = [marks.to_numpy() for trait in traits if (marks := has_trait(stock.inventory, trait)) is not None]
    return np.asarray(np.any([np.zeros_like(stock.is_rated), *known], axis=0)[stock.is_rated])


def _is_recommended(rule: Exclusion) -> bool:
    """Know a recommended rule by its terms, since an office that edits a price saves the rules with it."""
    return any(rule == Exclusion.model_validate(terms) for terms in recommended_rules().values())


def _facts_missing(stock: Stock, rule: Exclusion) -> Iterator[tuple[str, str]]:
    for name, traits in (("traits", rule.traits), ("unless", rule.unless)):
        yield from ((name, trait) for trait in traits if has_trait(stock.inventory, trait) is None)
    if rule.min_age and np.isnan(years_last_built(stock.inventory, stock.bridges)).all():
        yield "min_age", YEAR_BUILT


def _no_column(fact: str, field: str) -> InputError:
    message = _(
        "No column of the inventory tells {fact}. Import one, or take it out of the rule.",
        fact=quoted(_(FACT_LABELS[fact])),
    )
    return bad_input(message, field=field)


def _taken_by(stock: Stock, rule: Exclusion, year: int, field: str) -> Mask:
    taken = ~having(stock, rule.unless)
    if rule.traits:
        taken &= having(stock, rule.traits)
    if rule.where or rule.search:
        taken &= filter_mask(stock.inventory, rule, field).to_numpy()[stock.is_rated]
    if rule.min_age:
        taken &= years_last_built(stock.inventory, stock.bridges) <= year - rule.min_age
    return taken


def _has_ratings(stock: Stock, rule: Exclusion) -> Mask:
    if not rule.ratings:
        return np.ones(stock.area.size, dtype=bool)
    # Only a bridge with none of these components goes by its overall rating.
    parts = [pl.col(name).cast(pl.String).is_in(rule.ratings) for name in rule.components]
    has_parts = pl.any_horizontal(False, *(part.is_not_null() for part in parts))
    by_parts = pl.any_horizontal(False, *(part.fill_null(False) for part in parts))
    overall = pl.col("state").cast(pl.String).is_in(rule.ratings)
    return stock.bridges.select(pl.when(has_parts).then(by_parts).otherwise(overall)).to_series().to_numpy()
