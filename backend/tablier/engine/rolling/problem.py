"""A rolling plan as arrays.

There are n bridges, K ratings, R budgets and L limits. Condition counts for H years, works fall in the first
T, and those of the first F, the firm years, are named today. Years count from 0.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, classify, totals
from tablier.engine.rolling.chain import Chain, advance
from tablier.engine.works.payments import Works
from tablier.engine.works.problem import Problem
from tablier.engine.works.size_classes import size_classes

_BOUNDLESS = 1e18


@dataclass(frozen=True)
class Limits:
    """At the end of each year, the mean of `signs` over a scope's bridges is at most `bounds`."""

    signs: Floats  # (L, K): 1 on the ratings of a maximum, and −1 on those of a minimum
    scopes: Mask  # (L, n)
    bounds: Floats  # (L, H), and infinite where there is none
    weights: Floats  # (L,): the penalty of a year in which a limit is missed by the whole of its scope


@dataclass(frozen=True)
class Rules:
    """What bridges may get and when, for Z classes of them."""

    of: Integers  # (n,): each bridge's class
    kind: Integers  # (Z,): its class in the ledger
    span: Integers  # (Z, T, O): the years of payment of a work that takes effect that year; 0 if closed
    start: Integers  # (Z, T, O): the same, for a work that is decided that year. 0 in the firm years
    due: Integers  # (Z, T): the option that a later year must take, or 0


@dataclass(frozen=True)
class RollingProblem:
    ledger: Problem  # the budgets, the firm works' prices and the rules on works. Its ageing is not used
    chain: Chain
    firm_years: int
    least_chance: float  # that a named work applies
    urgent_years: int  # that a budget plan may take to serve today's urgent bridges, to keep its limits
    limits: Limits
    price_levels: Floats  # (T,)
    tariffs: Floats  # (Q, 2, O, K): first-year prices, fixed and per m². K is 1 if they do not go by rating
    origins: Floats  # (P, S): the chances of each state as the plan begins
    origin_ageing: Integers  # (P,)

    tariff: Integers  # (n,)
    origin: Integers  # (n,)
    weights: Floats  # (n, J): on each part of the penalty
    by_area: bool  # whether shares are of deck area, or of bridges

    @property
    def horizon(self) -> int:
        return int(self.ledger.discounts.size)

    @property
    def size(self) -> Floats:
        """(n,): what each bridge counts for in a share."""
        return self.ledger.area if self.by_area else np.ones(self.origin.size)

    @cached_property
    def ageing(self) -> Integers:
        """(n,): each bridge's way of ageing."""
        return self.origin_ageing[self.origin]

    @cached_property
    def scope_sizes(self) -> Floats:
        """(L,): the size of each limit's scope."""
        return self.limits.scopes @ self.size

    @cached_property
    def measures(self) -> Floats:
        """(G, J + L, S): all that is priced in a state."""
        return np.concatenate([self.chain.penalties, self.chain.of_ratings(self.limits.signs)], axis=1)

    @cached_property
    def committed(self) -> Floats:
        """(R, T): the payments for works that are due after the firm years, whatever else is done."""
        later = self.ledger.required * (np.arange(self.ledger.years) >= self.firm_years)
        works, row = Works.of(self.ledger, np.arange(len(later)), later)
        return np.asarray(works.payments(self.ledger, 0 * row, 1)[0])

    @cached_property
    def rules(self) -> Rules:
        ledger, sizes = self.ledger, size_classes(self.ledger)
        bound = np.flatnonzero(ledger.required.any(axis=1))
        pattern = np.zeros(sizes.of.size, np.int64)
        pattern[bound] = 1 + np.unique(ledger.required[bound], axis=0, return_inverse=True)[1]
        members, of = classify([sizes.of, pattern])
        span, required = sizes.span[sizes.of[members]], ledger.required[members].astype(np.int64)
        span = np.maximum(
            span, (required[..., None] == np.arange(ledger.options)) & (required[..., None] > 0)
        )
        is_later = np.arange(ledger.years) >= self.firm_years
        is_free, is_due = (
            (span[..., :1] > 0) & is_later[:, None],
            required[..., None] == np.arange(ledger.options),
        )
        # So that a work always lasts as long, one that must be spread in some later year is spread in all.
        is_spread = ((span > 1) & is_free).any(axis=1) & ~is_due[:, is_later].any(axis=1)
        start = ((span == 1) & is_free & ~is_spread[:, None]).astype(np.int64)
        for year in range(ledger.years - ledger.spread + 1):
            last = year + ledger.spread - 1
            start[:, year] += ledger.spread * (
                is_spread & (span[:, last] > 0) & is_free[:, year : last + 1].all(axis=1)
            )
        return Rules(of, ledger.kind[members], span, start, required * is_later)

    @cached_property
    def digest(self) -> str:
        """The same for two problems only if all their fields are."""
        return _digest(self).hex()

    @cached_property
    def flat_prices(self) -> Floats | None:
        """(n, O): the first-year prices, unless they go by rating."""
        each, options = np.arange(self.tariff.size)[:, None], np.arange(self.chain.options)
        return self.prices(each, options, each) if self.tariffs.shape[3] == 1 else None

    def prices(self, bridge: Integers, option: Integers, rating: Integers) -> Floats:
        """Give the first-year price of an option on a bridge of that rating. The arguments broadcast."""
        options, ratings = self.tariffs.shape[2:]
        place = self.tariff.take(bridge) * options + option
        place = place * ratings + rating if ratings > 1 else place
        fixed, per_area = (self.tariffs[:, part].ravel().take(place) for part in (0, 1))
        return np.asarray(fixed + self.ledger.area.take(bridge) * per_area)

    def idle_course(self) -> Iterator[Floats]:
        """Give the chances of each origin, (P, S), today and after each year with no works."""
        chances, one_year = self.origins, [axis[self.origin_ageing, 0] for axis in self.chain.moves]
        yield chances
        for _year in range(self.horizon):
            yield (chances := advance(chances, one_year))

    @cached_property
    def idle_penalty_parts(self) -> Floats:
        """(J,): the penalty of leaving the stock to age."""
        weights = np.column_stack([totals(self.origin, column) for column in self.weights.T])
        penalties = self.chain.penalties[self.origin_ageing]
        yearly = [(np.matvec(penalties, chances) * weights).sum(axis=0) for chances in self.idle_course()]
        return np.asarray(self.ledger.discounts @ np.array(yearly[1:]))

    def without_limits(self) -> Self:
        """Set every limit aside."""
        limits = self.limits
        return replace(
            self, limits=Limits(limits.signs[:0], limits.scopes[:0], limits.bounds[:0], limits.weights[:0])
        )

    def as_budget_plan(self) -> Self:
        """Drop the firm years, and let a work be paid in any parts."""
        ledger = replace(self.ledger, budgets=np.full_like(self.ledger.budgets, _BOUNDLESS))
        return replace(self, ledger=ledger, firm_years=0)


def _digest(value: object) -> bytes:
    if is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in fields(value))
    if isinstance(value, np.ndarray):
        content = repr((value.shape, value.dtype)).encode() + value.tobytes()
    else:
        content = b"".join(map(_digest, value)) if isinstance(value, tuple) else repr(value).encode()
    return hashlib.sha256(content).digest()
