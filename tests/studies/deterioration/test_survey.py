"""The fit to shares by age, against exact shares, a simulated survey and a general optimiser."""

import numpy as np
import pytest
from scipy.optimize import minimize

from tablier.studies.kinds import run_study
from tests.support.panels import STATES, TRUTH, survey
from tests.support.studies import PAPER

WITH_REPAIRS = np.array(PAPER["deterioration"])
WITH_REPAIRS[[2, 4]] = [[0.08, 0.4, 0.5, 0.02, 0], [0.35, 0, 0, 0, 0.65]]
FORBIDDEN = [["2", "1"], ["3", "1"], ["3", "2"], ["3", "2E"], ["3U", "2"], ["3U", "2E"], ["3U", "3"]]


def shares_by_age(matrix, ages):
    return [np.linalg.matrix_power(matrix, age)[0].tolist() for age in range(ages)]


def fitted(shares, **fields):
    study = {"kind": "deterioration", "states": STATES, "shares_by_age": shares, "forbidden": FORBIDDEN}
    return run_study(study | {"resamples": 0, "method": "age-profile"} | fields)


@pytest.mark.parametrize("fields", [{}, {"fit": "whole-curve"}, {"age_bin": 2}])
def test_the_papers_matrix_comes_back_with_and_without_its_repairs(fields):
    result = fitted(shares_by_age(WITH_REPAIRS, 24), **fields)
    assert (result.method, result.method_reason, result.low) == ("age-profile", "asked", None)
    assert np.array(result.matrix) == pytest.approx(WITH_REPAIRS, abs=1e-4)
    assert np.array(result.deterioration) == pytest.approx(np.array(PAPER["deterioration"]), abs=1e-4)


def test_missing_ages_are_bridged_and_ages_out_of_range_are_ignored():
    shares = shares_by_age(WITH_REPAIRS, 25) + [[0, 0, 0, 0, 1]] * 5
    shares[3] = shares[7] = shares[8] = None
    shares[12] = [0] * 5
    assert np.array(fitted(shares, max_age=24).matrix) == pytest.approx(WITH_REPAIRS, abs=1e-4)
    assert np.abs(fitted(shares).matrix - WITH_REPAIRS).max() > 0.1


@pytest.mark.parametrize("seed", range(10))
def test_random_matrices_come_back_from_their_exact_shares(seed):
    random, size = np.random.default_rng(seed), 3 + seed % 3
    matrix = np.eye(size) + np.diag(random.uniform(0.1, 0.4, size - 1), 1)
    matrix[-1, 0] = random.uniform(0.1, 0.5)
    matrix /= matrix.sum(axis=1, keepdims=True)
    result = fitted(shares_by_age(matrix, 30), states=list("ABCDE"[:size]), forbidden=[])
    assert np.array(result.matrix) == pytest.approx(matrix, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_noisy_shares_get_the_weighted_least_squares_optimum(seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(300, 3000, 22)
    shares = random.multinomial(sizes, shares_by_age(WITH_REPAIRS, 22)) / sizes[:, None]
    weights = 1 / (1 / sizes[1:] + 1 / sizes[:-1])

    def loss(entries):
        return weights @ ((shares[:-1] @ np.reshape(entries, (5, 5)) - shares[1:]) ** 2).sum(axis=1)

    bounds = [(0, 0 if [start, end] in FORBIDDEN else 1) for start in STATES for end in STATES]
    rows = {"type": "eq", "fun": lambda entries: entries.reshape(5, 5).sum(axis=1) - 1}
    best = minimize(
        loss, np.eye(5).ravel(), bounds=bounds, constraints=rows, options={"ftol": 1e-12, "maxiter": 500}
    )
    result = fitted(shares.tolist(), bridges_by_age=sizes.tolist())
    if set(result.row_sources) == {"data"}:
        assert loss(result.matrix) == pytest.approx(best.fun, rel=1e-4)
    else:  # the optimum has a state that never drops, which is not let through
        assert np.triu(best.x.reshape(5, 5), 1).sum(axis=1)[:-1].min() < 0.001
    assert None not in result.years_in_state[:-1]
    assert all(result.matrix[STATES.index(start)][STATES.index(end)] == 0 for start, end in FORBIDDEN)


def test_one_survey_is_binned_and_fitted_over_the_whole_curve_which_noise_does_not_speed_up():
    truth = np.diag([0.85, 0.9, 0.93, 0.92, 0.7]) + np.diag([0.15, 0.1, 0.07, 0.08], 1)
    truth[4, 0] = 0.3
    forbidden = [[a, b] for i, a in enumerate(STATES) for j, b in enumerate(STATES) if not truth[i, j]]
    study = {"kind": "deterioration", "forbidden": forbidden, "resamples": 0, "checks": False}
    years = 1 / 0.15 + 1 / 0.1 + 1 / 0.07
    stocks = [survey(50, np.arange(60), truth, seed) for seed in range(8)]
    usual = [run_study(study, one) for one in stocks]
    papers = [run_study(study | {"fit": "next-age", "age_bin": 1}, one) for one in stocks]
    assert (usual[0].method_reason, usual[0].inputs["fit"], usual[0].inputs["age_bin"]) == (
        "one-survey",
        "whole-curve",
        4,
    )
    assert np.mean([one.years_until_poor[0] for one in usual]) == pytest.approx(years, rel=0.07)
    assert np.mean([one.years_until_poor[0] for one in papers]) < 0.8 * years


def test_a_survey_has_intervals_groups_and_a_test_on_its_older_bridges():
    material = ["Concrete"] * 2997 + ["Timber"] * 3
    result = run_study(
        {"kind": "deterioration", "group_by": "material", "resamples": 20},
        survey(50, np.arange(60), TRUTH, 0, material=material),
    )
    assert result.low.years_until_poor[0] < result.years_until_poor[0] < result.high.years_until_poor[0]
    assert result.groups[1].row_sources[:-1] == ["stock"] * 4
    assert np.array(result.groups[1].deterioration) == pytest.approx(np.array(result.deterioration), abs=1e-5)
    assert (result.back_test.basis, "no_change" in result.back_test.beats) == ("ages", True)


def test_a_state_that_no_bridge_has_reached_borrows_its_pace_and_has_no_repairs():
    result = run_study(
        {"kind": "deterioration", "resamples": 0}, survey(300, np.arange(3), TRUTH * 0 + np.eye(5), 0)
    )
    assert result.row_sources[:-1] == ["preset"] * 4
    assert result.matrix == PAPER["deterioration"]
