"""The rolling programme's bound and policy, against exact answers."""

import numpy as np
import pytest

from tablier.engine.rolling import bound as engine
from tablier.reports.kinds import report_of
from tablier.reports.proof import proven_gap
from tablier.studies.kinds import run_study
from tests.studies.plans.rolling.exact import best_penalty
from tests.studies.plans.rolling.stocks import STUDY, TREATMENTS, county, rated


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
    monkeypatch.setattr(engine, "_MAX_CORNERS", 60)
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


def lumpy_case(seed):
    """A few bridges, some of them urgent, whose works each take much of a year's money."""
    random = np.random.default_rng(seed)
    ratings = random.choice(5, 3, p=[0.1, 0.15, 0.2, 0.2, 0.35])
    areas = random.integers(80, 500, 3)
    study = STUDY | {
        "first": {"states": ["3U"]},
        "firm_years": int(random.integers(2, 4)),
        "max_budget_share": float(random.choice([0.5, 1])),
        "min_chance_to_apply": float(random.choice([0, 0.9])),
        "budget": {"per_year": float(random.uniform(120_000, 400_000))},
    }
    return random, study, ratings, areas


def noise(result):
    return (
        4 * result.simulation.penalty.standard_error[0] + 1e-9 * result.penalty if result.simulation else 1e-6
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_pinned_ranked_or_brute_force_plan_beats_a_bound(seed):
    random, study, ratings, areas = lumpy_case(seed)
    stock = rated(ratings, areas)
    free = run_study(study, stock)
    assert free.proof.conditions == []
    assert free.lower_bound > 0
    assert free.penalty <= min(free.worst_first.penalty, free.benefit_cost.penalty)
    assert free.lower_bound <= free.penalty + noise(free)
    if study["max_budget_share"] == 1:  # the brute force knows no cap, and puts no bridge first
        assert free.lower_bound <= best_penalty(study, areas, ratings) * (1 + 1e-9)
    for _trial in range(3):
        pins = [
            {
                "bridge": f"{bridge:07}",
                "year": int(random.integers(1, 3)),
                "treatment": TREATMENTS[int(ratings[bridge] > 2)]["name"],
            }
            for bridge in random.choice(3, random.integers(1, 3), replace=False)
        ]
        pinned = run_study(study | {"pinned": pins}, stock)
        if pinned.feasible:
            assert free.lower_bound <= pinned.penalty + noise(pinned)
            assert 0.5 * free.lower_bound < pinned.lower_bound <= pinned.penalty + noise(pinned)


@pytest.mark.parametrize("seed", range(3))
def test_a_budget_plans_bound_and_doing_nothing_are_those_of_the_bridges(seed):
    """Weights go with ratings here, which clusters of bridges average away."""
    random = np.random.default_rng(seed)
    ratings = random.choice(4, 600)
    stock = rated(
        ratings, np.rint(random.lognormal(5.5, 0.7, 600)), traffic=random.lognormal(8 - ratings / 2, 1.4)
    )
    same = {
        "assumptions": "recommended",
        "limits": [],
        "firm_years": 1,
        "importance": "traffic",
        "start_year": 2030,
    }
    same |= {"budget": {"per_year": float(random.uniform(2e6, 6e6))}}
    budget, programme = (run_study(same | {"kind": kind}, stock) for kind in ("fleet", "programme"))
    fixed = programme.study.condition_costs.owner_fixed_m2
    weight = (stock.current["traffic"] * (stock.current["deck_area_m2"] + fixed)).sum()
    assert weight * budget.do_nothing.penalty == pytest.approx(programme.do_nothing.penalty)
    assert weight * budget.lower_bound <= programme.penalty + noise(programme)
    assert 0.98 < programme.penalty / (weight * budget.penalty) < 1.1
    assert 0 <= proven_gap(budget) < 0.15


def test_a_plan_that_beats_its_bound_is_shown_as_a_fault(monkeypatch):
    honest = engine.lagrangian_bound
    monkeypatch.setattr(engine, "lagrangian_bound", lambda *arguments: 1.5 * honest(*arguments))
    result = run_study(STUDY, county())
    notes = report_of(result).notes
    assert result.lower_bound > 1.4 * result.penalty
    assert "proof" not in {note.tone for note in notes}
    assert any(note.tone == "warning" and "fault in Tablier" in note.text for note in notes)


def test_a_bound_that_rests_on_the_targets_says_so():
    result = run_study(STUDY | {"limits": [{"states": ["1"], "min": 0.4}]}, county(500))
    (proof,) = (note.text for note in report_of(result).notes if note.tone == "proof")
    assert result.proof.conditions == ["targets"]
    assert "do as well on the targets" in proof
    assert "is simulated" in proof
