"""One way to call either method, with the user's entries laid over what it learns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.engine.deterioration import chain
from tablier.engine.deterioration.borrowing import Learnt
from tablier.engine.deterioration.histories import Histories, Pairs
from tablier.engine.deterioration.survey import Survey
from tablier.studies import rounding
from tablier.studies.deterioration.result import Estimate
from tablier.studies.deterioration.statement import Statement


@dataclass(frozen=True)
class Fit:
    data: Histories | Survey | None
    learnt: Learnt
    deterioration: Floats  # (G, K, K): without repairs, and with the entries


def from_pairs(statement: Statement, pairs: Pairs, groups: int) -> Fit:
    data = Histories(pairs, groups, statement.rules)
    return _fit(statement, data, groups)


def from_survey(statement: Statement, ages: Floats, counts: Floats, groups: int) -> Fit:
    counts = counts if groups else counts.sum(axis=0, keepdims=True)
    return _fit(
        statement,
        Survey(ages, counts, bool(groups), statement.study.fit or "next-age", statement.rules),
        groups,
    )


def whole(statement: Statement) -> Fit:
    groups = len(statement.groups)
    if statement.history is not None:
        return from_pairs(statement, statement.history.pairs, groups)
    if statement.method == "age-profile" and statement.survey is not None:
        return from_survey(statement, *statement.survey.binned(statement.study.age_bin or 1), groups)
    return _fit(statement, None, groups)


def _fit(statement: Statement, data: Histories | Survey | None, groups: int) -> Fit:
    if data is None or statement.method == "entered":
        presets = np.repeat(statement.rules.preset[None], groups + 1, axis=0)
        learnt = Learnt(presets, chain.leaving(presets) > 0, "preset")
    else:
        learnt = data.learn()
    return Fit(data, learnt, statement.entries.applied(chain.without_repairs(learnt.matrices)))


def resamples(statement: Statement, fit: Fit) -> Iterator[Floats]:
    """Batches of (draws, G, K, K). None at all where no bridges were counted."""
    is_uncounted = statement.survey is not None and not statement.survey.is_counted
    if fit.data is not None and statement.method != "entered" and not is_uncounted:
        random = np.random.default_rng(statement.study.seed)
        yield from fit.data.resample(fit.learnt, statement.study.resamples, random)


def estimate(matrix: Floats, poor: Mask) -> Estimate:
    return Estimate(
        deterioration=rounding.matrix(matrix),
        years_in_state=rounding.years(chain.years_in_state(matrix)),
        years_until_poor=rounding.years(chain.years_until(matrix, poor)),
    )


def quantile(draws: Floats, poor: Mask, level: float) -> Estimate:
    """Of each figure by itself, so the rows of its matrix do not add up to 1."""
    method = "lower" if level < 0.5 else "higher"
    matrix, stays, until_poor = (
        np.quantile(values, level, axis=0, method=method)  # type: ignore[call-overload]
        for values in (draws, chain.years_in_state(draws), chain.years_until(draws, poor))
    )
    return Estimate(
        deterioration=matrix.round(6).tolist(),
        years_in_state=rounding.years(stays),
        years_until_poor=rounding.years(until_poor),
    )
