"""Random studies against the replay, the reference LP and their own advice."""

from functools import cache

import pytest

from tests.studies.plans.shares.claims import check_claims, check_curve, check_remedies, money_slack
from tests.studies.plans.shares.random_studies import random_study
from tests.studies.plans.shares.replay import objective_of, solved

EVERY_ANALYSIS = ["bands", "curve", "limit-prices", "sensitivity"]
SEEDS = range(150)


@cache
def result_of(seed):
    return solved(random_study(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_claim_of_a_random_study_holds(seed):
    check_claims(result_of(seed))


def test_the_random_studies_cover_every_kind_of_answer():
    results = [result_of(seed) for seed in SEEDS]
    diagnoses = [result.diagnosis for result in results if result.diagnosis]
    assert len({(result.planning, result.objective, result.feasible) for result in results}) == 12
    assert any(result.overrun for result in results)
    assert any(one.extra_per_year for one in diagnoses)
    assert any(one.states_needing_treatment for one in diagnoses)
    assert any(one.needs_whole_horizon for one in diagnoses)


@pytest.mark.parametrize("seed", [0, 16, 64, 88, 128, 136, 168, 184])
def test_the_curve_falls_and_agrees_with_single_runs(seed):
    check_curve(solved(random_study(seed, analyses=EVERY_ANALYSIS)))


@pytest.mark.parametrize("seed", range(1, 7))
def test_two_centuries_are_solved_with_a_tight_bound(seed):
    result = solved(random_study(seed, years=(200,), planning="whole-horizon"))
    assert len(result.cost_by_year) == 200
    if result.lower_bound is not None:
        slack = 1e-6 if result.objective == "best-condition" else 10 * money_slack(result, 0)
        assert result.lower_bound == pytest.approx(objective_of(result), rel=1e-5, abs=slack)


@pytest.mark.parametrize("seed", [20104, 20255])
def test_a_limit_that_is_only_ever_approached_gets_an_answer(seed):
    result = solved(random_study(seed, years=(20, 30, 50)))
    check_remedies(result)


@pytest.mark.parametrize("seed", [1556, 2279])
def test_round_off_does_not_overrun_a_ceiling(seed):
    assert solved(random_study(seed)).overrun == 0
