"""Chooses the method that the data allow, or says what is missing."""

import numpy as np

from tablier.engine.arrays import totals
from tablier.engine.deterioration.survey import FEWEST_AGES
from tablier.errors import bad_input
from tablier.formatting import number
from tablier.i18n import _
from tablier.studies.assumptions.ageing_classes import AGE_BREAKS
from tablier.studies.deterioration.cohorts import Cohorts
from tablier.studies.deterioration.overrides import Overrides
from tablier.studies.deterioration.result import Reason
from tablier.studies.deterioration.schema import DeteriorationStudy, Method
from tablier.studies.deterioration.visits import History

ENOUGH_DROPS, ENOUGH_PAIRS = 20, 200  # either, for histories to be chosen over a survey
FEWEST_PAIRS, FEWEST_BRIDGES = 20, 50
_SURVEY_TO_RIVAL_A_POOL, _SURVEY_TO_RIVAL_A_GUESS = 2000, 200  # bridges with an age
_YOUNG_SHARE, _CROWDED_SHARE = 0.05, 0.7  # the least in the first age band, and the most in any


def choose_method(
    study: DeteriorationStudy, entries: Overrides, history: History | None, survey: Cohorts | None
) -> tuple[Method, Reason]:
    """Choose between histories, one survey and entered rows, by what the data allow."""
    pairs, drops = (len(history.pairs), history.drops) if history else (0, 0)
    aged = 0 if survey is None else round(survey.sizes.sum())
    if study.method == "entered" or (study.method is None and entries.given[:-1].all()):
        return "entered", "asked" if study.method else "all-entered"
    if survey is None:
        if study.method is None and entries.given.any():
            return "entered", "all-entered"
        message = _("There is nothing to learn from. Add an inventory, shares_by_age or years_in_state.")
        raise bad_input(message, field="method")
    if study.method == "inspections" and pairs:
        return "inspections", "asked"
    if study.method == "age-profile" and (aged or history is None):
        return "age-profile", "asked"
    if history is None:
        return "age-profile", "shares-given"
    if study.method is None:
        if drops >= ENOUGH_DROPS or pairs >= ENOUGH_PAIRS:
            return "inspections", "histories"
        if aged >= FEWEST_BRIDGES and survey.ages.size >= FEWEST_AGES:
            return "age-profile", "few-drops" if pairs else "one-survey"
        if pairs >= FEWEST_PAIRS:
            return "inspections", "no-ages"
    raise bad_input(_what_is_missing(study, history, survey), field="method")


def choose_evidence(
    study: DeteriorationStudy, entries: Overrides, history: History, survey: Cohorts, is_pool_measured: bool
) -> tuple[Method, Reason]:
    """Choose what the recommended model learns from. With too little, it is the pooled model alone."""
    if study.method == "pooled":
        return "pooled", "asked"
    if study.method is not None:
        return choose_method(study, entries, history, survey)
    if history.drops:
        return "inspections", "histories"
    if flaw := survey_flaw(survey, is_pool_measured):
        return "pooled", "no-drops" if len(history.pairs) else flaw
    return "age-profile", "few-drops" if len(history.pairs) else "one-survey"


def survey_flaw(survey: Cohorts, is_pool_measured: bool) -> Reason | None:
    """Tell why a survey can take no part in the recommended model, if it cannot."""
    sizes = survey.sizes
    if not sizes.any():
        return "one-survey-no-ages"
    if sizes.sum() < (_SURVEY_TO_RIVAL_A_POOL if is_pool_measured else _SURVEY_TO_RIVAL_A_GUESS):
        return "thin-survey"
    by_band = totals(np.searchsorted(AGE_BREAKS, np.arange(sizes.size), side="right"), sizes, 4) / sizes.sum()
    if by_band[0] < _YOUNG_SHARE or by_band.max() > _CROWDED_SHARE or survey.ages.size < 2 * FEWEST_AGES:
        return "lopsided-survey"
    return None


def _what_is_missing(study: DeteriorationStudy, history: History, survey: Cohorts) -> str:
    pairs = _(
        "Histories need {fewest} pairs of dated ratings of the same bridge, and there are {found}.",
        fewest=FEWEST_PAIRS,
        found=len(history.pairs),
    )
    if left_out := history.improved + history.spanning_works + history.outside_ages + history.too_far_apart:
        pairs += " " + _(
            "Others that were left out, as improving for example: {count}.", count=number(left_out)
        )
    ages = _(
        "A survey needs {fewest} rated bridges with a year built, of {ages} different ages or more. "
        "There are {found}, and their ages number {distinct}.",
        fewest=FEWEST_BRIDGES,
        ages=FEWEST_AGES,
        found=number(survey.sizes.sum()),
        distinct=survey.ages.size,
    )
    parts = {"inspections": [pairs], "age-profile": [ages]}.get(study.method or "", [pairs, ages])
    remedy = _("Import earlier inspections or the years built, or enter typical years for each rating.")
    return " ".join([_("There is too little data."), *parts, remedy])
