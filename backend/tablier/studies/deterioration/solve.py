"""Solves a deterioration study and writes up the answer."""

from typing import Any

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.deterioration import chain
from tablier.engine.deterioration.histories import Histories
from tablier.i18n import N_
from tablier.progress import Progress, subprogress
from tablier.studies import rounding
from tablier.studies.base import PreparedStudy
from tablier.studies.context import StudyContext
from tablier.studies.deterioration import (
    back_test,
    estimation,
    forecast_test,
    forecasts,
    observed,
    recommended,
)
from tablier.studies.deterioration.estimation import Fit
from tablier.studies.deterioration.formulation import Formulation, build_problem
from tablier.studies.deterioration.result import DeteriorationResult, GroupAgeing, RowSource
from tablier.studies.deterioration.schema import DeteriorationStudy

_QUICK_PAIRS = 500_000


def prepare(study: DeteriorationStudy, context: StudyContext) -> PreparedStudy:
    """Check a deterioration study, and pair it with its solver."""
    formulation = build_problem(study, context)
    if study.back_test_year is not None:
        back_test.cut_off_year(formulation)
    is_quick = formulation.history is None or len(formulation.history.pairs) <= _QUICK_PAIRS
    return PreparedStudy(
        formulation.study, formulation.assumed, lambda hooks: _solve(formulation, hooks.progress), is_quick
    )


def _solve(formulation: Formulation, progress: Progress) -> DeteriorationResult:
    study = formulation.study
    progress(0, N_("Learning the matrix"))
    fit = estimation.fit_stock(formulation)
    progress(0.1, N_("Testing it on what it has not seen"))
    checked: dict[str, Any] = {}
    if study.checks and study.model == "recommended" and formulation.stock:
        checked = {"back_test": forecast_test.back_test_of(formulation, formulation.stock)}
    elif study.checks:
        checked = back_test.validate_fit(formulation)
    if formulation.stock and fit.usual_upkeep is not None:
        checked |= forecasts.forecast_fields(
            formulation, formulation.stock, fit.deterioration, fit.usual_upkeep
        )
    stock, *groups = _ageings(formulation, fit, _resampled(formulation, fit, subprogress(progress, 0.2, 1)))
    return DeteriorationResult(
        name=study.name,
        assumed=formulation.assumed,
        model=study.model or "plain",
        method=formulation.method,
        method_reason=formulation.reason,
        states=formulation.states,
        poor_states=np.array(formulation.states)[formulation.poor].tolist(),
        scale=formulation.scale.name if formulation.scale else None,
        group_by=study.group_by,
        group_breaks=study.group_breaks,
        groups=[GroupAgeing(name=name, **own) for name, own in zip(formulation.groups, groups, strict=True)],
        by_age=observed.shares_by_age(formulation),
        staying=observed.survival_curves(formulation, fit.deterioration[0]),
        inputs=study.model_dump(exclude_none=True),
        **_weights(formulation),
        **_evidence(formulation, fit),
        **stock,
        **checked,
    )


def _resampled(formulation: Formulation, fit: Fit, progress: Progress) -> Floats:
    """(draws, G, K, K)."""
    batches = [np.zeros((0, *fit.deterioration.shape))]
    for batch in estimation.resamples(formulation, fit):
        batches.append(chain.without_repairs(batch))
        progress(sum(map(len, batches)) / formulation.study.resamples, N_("Resampling the bridges"))
    draws = np.concatenate(batches)
    if _is_a_plain_survey(formulation) and len(draws):
        # A resample is noisier than the survey, so it seems to age faster. Keep its spread, and not that.
        learnt, drawn = (
            chain.exit_probabilities(chain.without_repairs(fit.learnt.matrices)),
            chain.exit_probabilities(draws),
        )
        draws = chain.with_exit_probabilities(
            draws, (drawn * learnt / np.maximum(np.median(drawn, axis=0), 1e-4)).clip(0, 1)
        )
    return formulation.entries.applied(draws)


def _is_a_plain_survey(formulation: Formulation) -> bool:
    return formulation.method == "age-profile" and formulation.study.model != "recommended"


def _weights(formulation: Formulation) -> dict[str, Any]:
    if formulation.study.model != "recommended":
        return {}
    weights = recommended.model_weights(formulation)
    return {"history_weight": round(weights.history, 6), "survey_weight": round(weights.survey, 6)}


def _evidence(formulation: Formulation, fit: Fit) -> dict[str, Any]:
    history, survey = formulation.history, formulation.survey
    if history is None or not isinstance(fit.data, Histories):
        is_surveyed = survey is not None and formulation.bridges and formulation.method == "age-profile"
        return (
            {"bridges_left_out": formulation.bridges - round(survey.sizes.sum())}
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


def _ageings(formulation: Formulation, fit: Fit, draws: Floats) -> list[dict[str, Any]]:
    """Give the result's fields for the stock, then for each group."""
    has_repairs = _is_a_plain_survey(formulation)
    return [
        {
            **dict(estimation.estimate(matrix, formulation.poor)),
            **counts,
            "matrix": rounding.matrix(fit.learnt.matrices[index]) if has_repairs else None,
            "usual_upkeep": None if fit.usual_upkeep is None else rounding.matrix(fit.usual_upkeep[index]),
            "row_sources": _row_sources(formulation, fit, index),
            "low": estimation.quantile(draws[:, index], formulation.poor, 0.05) if len(draws) else None,
            "high": estimation.quantile(draws[:, index], formulation.poor, 0.95) if len(draws) else None,
            "resampled": rounding.matrix(draws[:, index]),
        }
        for index, (matrix, counts) in enumerate(
            zip(fit.deterioration, _counts(formulation, fit), strict=True)
        )
    ]


def _counts(formulation: Formulation, fit: Fit) -> list[dict[str, Any]]:
    history, survey, groups = formulation.history, formulation.survey, len(formulation.groups)
    if history is not None and isinstance(fit.data, Histories):
        firsts = np.diff(history.pairs.bridge, prepend=-1) != 0
        joins = firsts | (np.diff(history.pairs.group, prepend=-1) != 0)
        sizes = [firsts.sum(), *np.bincount(history.pairs.group[joins], minlength=groups)[:groups]]
        return [
            {"bridges": size, "transitions": moves.tolist(), "observations": moves.sum(axis=1).tolist()}
            for size, moves in zip(sizes, fit.data.transitions()[: groups + 1], strict=True)
        ]
    if formulation.stock and formulation.method == "pooled":
        sizes = np.bincount(formulation.stock.group[formulation.stock.state >= 0], minlength=groups).tolist()
        return [{"bridges": size, "transitions": None, "observations": None} for size in (sum(sizes), *sizes)]
    if survey is None or not survey.is_counted:
        return [{"bridges": 0, "transitions": None, "observations": None}] * (groups + 1)
    by_group = survey.counts.sum(axis=1)
    return [
        {"bridges": round(row.sum()), "transitions": None, "observations": np.rint(row).astype(int).tolist()}
        for row in [by_group.sum(axis=0), *by_group[:groups]]
    ]


def _row_sources(formulation: Formulation, fit: Fit, index: int) -> list[RowSource]:
    lender: RowSource = "stock" if index and fit.learnt.lender != "pooled" else fit.learnt.lender
    return [
        "entered" if is_entered else lender if is_borrowed else "data"
        for is_entered, is_borrowed in zip(formulation.entries.given, fit.learnt.borrowed[index], strict=True)
    ]
