"""The rolling programme's bound and policy, against exact answers."""

import numpy as np
import pytest

from tablier.engine.rolling import solve as engine
from tablier.studies.kinds import run_study
from tests.studies.plans.rolling.exact import best_penalty
from tests.studies.plans.rolling.stocks import STUDY, county, rated


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_optimum_lies_between_the_bound_and_the_policy(seed):
    random = np.random.default_rng(seed)
    ratings, areas = random.integers(5, size=3), random.integers(80, 400, 3)
    study = STUDY | {
        "firm_years": int(random.integers(1, 4)),
        "min_years_between_works": int(random.integers(1, 4)),
        "budget": {"per_year": float(random.uniform(100_000, 300_000))},
    }
    best, result = best_penalty(study, areas, ratings), run_study(study, rated(ratings, areas))
    error = result.simulation.penalty.standard_error[0]
    assert result.lower_bound <= best * (1 + 1e-9)
    assert (
        0.9999 * best - 4 * error
        <= result.penalty
        <= best + 0.12 * (result.do_nothing.penalty - best) + 4 * error
    )


def test_with_money_for_everything_bound_and_policy_are_exact():
    ratings, areas = [1, 3, 2], [100, 250, 400]
    study = STUDY | {"budget": {"per_year": 1e8}}
    best, result = best_penalty(study, areas, ratings), run_study(study, rated(ratings, areas))
    assert (result.lower_bound, result.penalty) == pytest.approx((best, best), rel=1e-3)


def test_the_bound_on_a_coarse_grid_stays_under_that_on_the_bridges(monkeypatch):
    stock = county(400, traffic=np.random.default_rng(1).lognormal(8, 1, 400))
    study = STUDY | {"importance": {"column": "traffic", "power": 0.5}}
    on_bridges = run_study(study, stock).lower_bound
    monkeypatch.setattr(engine, "_CORNERS", 60)
    assert 0.93 * on_bridges < run_study(study, stock).lower_bound < on_bridges


def test_with_every_year_firm_it_matches_the_programme_that_books_them_all():
    study = STUDY | {"firm_years": 6}
    booked, rolling = (run_study(study | more, county()) for more in ({}, {"max_budget_share": 1}))
    assert (booked.firm_years, rolling.firm_years) == (None, 6)
    assert rolling.penalty == pytest.approx(booked.penalty, rel=0.01)
    assert rolling.lower_bound <= booked.penalty


def test_following_the_ratings_beats_booking_every_work():
    booked, rolling = (run_study(STUDY | {"firm_years": years}, county()) for years in (6, 2))
    assert rolling.penalty < 0.95 * booked.lower_bound
    assert rolling.penalty < 1.01 * rolling.lower_bound


def test_the_standard_error_is_that_between_seeds():
    results = [run_study(STUDY | {"seed": seed}, county(1500)) for seed in range(8)]
    stated = np.mean([one.simulation.poor.standard_error[6] for one in results])
    assert 0.4 < np.std([one.by_area.poor[6] for one in results], ddof=1) / stated < 2
