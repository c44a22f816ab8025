"""Solves a deterioration study and writes up the answer."""

from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.deterioration import chain
from tablier.engine.deterioration.histories import Histories
from tablier.i18n import N_
from tablier.inventory.model import Inventory
from tablier.progress import Progress, within
from tablier.studies import rounding
from tablier.studies.common import Prepared
from tablier.studies.deterioration import checks, fitting, observed
from tablier.studies.deterioration.document import DeteriorationStudy
from tablier.studies.deterioration.fitting import Fit
from tablier.studies.deterioration.result import DeteriorationResult, GroupAgeing, RowSource
from tablier.studies.deterioration.statement import Statement, state

_QUICK_PAIRS = 500_000


def prepare(study: DeteriorationStudy, inventory: Inventory | None, _saved: object) -> Prepared:
    statement = state(study, inventory)
    if study.back_test_year is not None:
        checks.cut_off_year(statement)
    is_quick = statement.history is None or len(statement.history.pairs) <= _QUICK_PAIRS
    return Prepared(lambda host: _solve(statement, host.progress), is_quick)


def _solve(statement: Statement, progress: Progress) -> DeteriorationResult:
    study = statement.study
    progress(0, N_("Learning the matrix"))
    fit = fitting.whole(statement)
    progress(0.1, N_("Testing it on what it has not seen"))
    checked = checks.checks(statement) if study.checks else {}
    stock, *groups = _ageings(statement, fit, _resampled(statement, fit, within(progress, 0.2, 1)))
    return DeteriorationResult(
        name=study.name,
        assumed=statement.assumed,
        method=statement.method,
        method_reason=statement.reason,
        states=statement.states,
        poor_states=np.array(statement.states)[statement.poor].tolist(),
        scale=statement.scale.name if statement.scale else None,
        group_by=study.group_by,
        group_breaks=study.group_breaks,
        groups=[GroupAgeing(name=name, **own) for name, own in zip(statement.groups, groups, strict=True)],
        by_age=observed.by_age(statement),
        staying=observed.staying(statement, fit.deterioration[0]),
        inputs=study.model_dump(exclude_none=True),
        **_evidence(statement, fit),
        **stock,
        **checked,
    )


def _resampled(statement: Statement, fit: Fit, progress: Progress) -> Floats:
    """(draws, G, K, K)."""
    batches = [np.zeros((0, *fit.deterioration.shape))]
    for batch in fitting.resamples(statement, fit):
        batches.append(chain.without_repairs(batch))
        progress(sum(map(len, batches)) / statement.study.resamples, N_("Resampling the bridges"))
    draws = np.concatenate(batches)
    if statement.method == "age-profile" and len(draws):
        # A resample is noisier than the survey, so it seems to age faster. Keep its spread, and not that.
        learnt, drawn = chain.leaving(chain.without_repairs(fit.learnt.matrices)), chain.leaving(draws)
        draws = chain.with_leaving(
            draws, (drawn * learnt / np.maximum(np.median(drawn, axis=0), 1e-4)).clip(0, 1)
        )
    return statement.entries.applied(draws)


def _evidence(statement: Statement, fit: Fit) -> dict[str, Any]:
    history, survey = statement.history, statement.survey
    if history is None or not isinstance(fit.data, Histories):
        is_surveyed = survey is not None and statement.bridges and statement.method == "age-profile"
        return (
            {"bridges_left_out": statement.bridges - round(survey.sizes.sum())}
            if survey and is_surveyed
            else {}
        )
    log_likelihood = fit.data.log_likelihood(fit.deterioration[0])
    return {
        "pairs_used": len(history.pairs),
        "pairs_improved": history.improved,
        "pairs_spanning_works": history.spanning_works,
        "pairs_outside_ages": history.outside_ages,
        "pairs_too_far_apart": history.too_far_apart,
        "log_likelihood": round(log_likelihood, 4) if np.isfinite(log_likelihood) else None,
    }


def _ageings(statement: Statement, fit: Fit, draws: Floats) -> list[dict[str, Any]]:
    """The fields of the stock, then of each group."""
    has_repairs = statement.method == "age-profile"
    return [
        {
            **dict(fitting.estimate(matrix, statement.poor)),
            **counts,
            "matrix": rounding.matrix(fit.learnt.matrices[index]) if has_repairs else None,
            "row_sources": _row_sources(statement, fit, index),
            "low": fitting.quantile(draws[:, index], statement.poor, 0.05) if len(draws) else None,
            "high": fitting.quantile(draws[:, index], statement.poor, 0.95) if len(draws) else None,
            "resampled": rounding.matrix(draws[:, index]),
        }
        for index, (matrix, counts) in enumerate(zip(fit.deterioration, _counts(statement, fit), strict=True))
    ]


def _counts(statement: Statement, fit: Fit) -> list[dict[str, Any]]:
    history, survey, groups = statement.history, statement.survey, len(statement.groups)
    if history is not None and isinstance(fit.data, Histories):
        firsts = np.diff(history.pairs.bridge, prepend=-1) != 0
        sizes = [firsts.sum(), *np.bincount(history.pairs.group[firsts], minlength=groups)[:groups]]
        return [
            {"bridges": size, "transitions": moves.tolist(), "observations": moves.sum(axis=1).tolist()}
            for size, moves in zip(sizes, fit.data.transitions(), strict=True)
        ]
    if survey is None or not survey.is_counted:
        return [{"bridges": 0, "transitions": None, "observations": None}] * (groups + 1)
    by_group = survey.counts.sum(axis=1)
    return [
        {"bridges": round(row.sum()), "transitions": None, "observations": np.rint(row).astype(int).tolist()}
        for row in [by_group.sum(axis=0), *by_group[:groups]]
    ]


def _row_sources(statement: Statement, fit: Fit, index: int) -> list[RowSource]:
    lender: RowSource = "stock" if index else fit.learnt.lender
    return [
        "entered" if is_entered else lender if is_borrowed else "data"
        for is_entered, is_borrowed in zip(statement.entries.given, fit.learnt.borrowed[index], strict=True)
    ]
