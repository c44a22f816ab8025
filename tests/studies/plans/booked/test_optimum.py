"""Every list is scored again from scratch, and small ones are set against an exact integer programme."""

import numpy as np
import pytest

from tablier.engine.booked import column_generation, column_pool
from tablier.engine.booked.pricing_problem import SearchEffort
from tablier.engine.booked.simplex_grid import SimplexGrid
from tablier.reports.kinds import report_of
from tablier.reports.view import view_of
from tablier.studies.kinds import run_study
from tests.studies.plans.booked.plain import Plain
from tests.studies.plans.booked.random_studies import random_study


def checked(study, inventory):
    result = run_study(study, inventory)
    plain = Plain(result.inputs, inventory)
    view_of(report_of(result))
    if not result.feasible:
        assert (result.works, result.lower_bound) == ([], None)
        return result, plain
    schedules, bridges = plain.schedules(result.works), plain.bridges
    assert all(plain.is_allowed(bridges[name], schedule) for name, schedule in schedules.items())
    score = sum(plain.penalty(bridges[name], schedule) for name, schedule in schedules.items())
    assert result.penalty == pytest.approx(score, rel=1e-9)
    assert (
        result.lower_bound <= result.penalty <= min(result.worst_first.penalty, result.benefit_cost.penalty)
    )

    used = sum(plain.usage(bridges[name], schedule) for name, schedule in schedules.items())
    reported = np.array([result.cost_by_year, *(one.cost_by_year for one in result.envelopes)])
    limits = np.array([plain.limit(pot) for pot in plain.pots])
    summed = np.cumsum if result.inputs["budget"]["carry_over"] else lambda values, axis: np.array(values)
    assert summed(reported, axis=1) == pytest.approx(used, abs=0.2)
    assert (summed(reported, axis=1).round(2) <= limits.round(2)).all()
    assert sum(work.cost for work in result.works) == pytest.approx(sum(result.cost_by_year), abs=0.01)
    for baseline in (result.worst_first, result.benefit_cost):
        assert (summed(baseline.cost_by_year, axis=0).round(2) <= limits[0].round(2)).all()

    assert all(work.benefit > 0 for work in result.works if work.origin == "optimised")
    for work in result.works[:20]:
        bridge, schedule = bridges[work.bridge], schedules[work.bridge]
        without = {year: name for year, name in schedule.items() if year != work.year}
        assert work.benefit == pytest.approx(
            plain.penalty(bridge, without) - plain.penalty(bridge, schedule), rel=1e-5, abs=1e-4
        )
        outlook = min(work.year + 4, result.inputs["benefit_years"])
        assert work.poor_without == pytest.approx(plain.course(bridge, without)[outlook, 3:].sum(), abs=1e-4)
    poor = {name for name, bridge in bridges.items() if bridge["band"] == "poor" and not schedules[name]}
    assert poor <= {one.bridge for one in result.unfunded}
    courses = np.array(
        [plain.course(bridges[name], schedule)[:, 3:].sum(axis=1) for name, schedule in schedules.items()]
    )
    areas = [bridge["deck_area_m2"] for bridge in bridges.values()]
    assert result.by_count.poor == pytest.approx(courses.mean(axis=0), abs=1e-9)
    assert result.by_area.poor == pytest.approx(np.average(courses, axis=0, weights=areas), abs=1e-9)
    return result, plain


@pytest.mark.parametrize("seed", range(45))
def test_a_small_case_matches_the_exact_integer_programme(seed):
    study, inventory = random_study(seed, bridges=7, years=4, treatments=2)
    result, plain = checked(study | {"tolerance": 0}, inventory)
    optimum = plain.optimum()
    assert result.feasible == (optimum is not None)
    if result.feasible:
        assert result.penalty == pytest.approx(optimum, rel=1e-6)
        assert result.lower_bound == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("seed", range(100, 124))
def test_the_bound_holds_with_coarse_lumps_and_a_poor_search(seed, monkeypatch):
    """The shortcuts of large cases, forced on one that can be solved exactly."""
    monkeypatch.setattr(column_generation, "_SMALL_STOCK", 0)
    monkeypatch.setattr(column_generation, "_MAX_ALONE", seed % 3)
    monkeypatch.setattr(column_generation, "_MAX_LUMPS", 1)
    monkeypatch.setattr(column_generation, "_THOROUGH", SearchEffort(grid_values=300, beam=1))
    monkeypatch.setattr(column_pool, "_MAX_SCHEDULES", 0 if seed % 2 else 1000)
    result, plain = checked(*random_study(seed, bridges=10, years=4, treatments=2))
    if result.feasible:
        assert result.lower_bound <= plain.optimum() * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(200, 215))
def test_a_larger_list_keeps_every_rule_and_comes_near_its_bound(seed):
    study, inventory = random_study(seed, bridges=200, years=6, treatments=3)
    first = {"first": {"states": ["3U"]}} if seed % 3 == 0 else {}
    result, _plain = checked(study | first | {"tolerance": 0.02}, inventory)
    if result.feasible:
        assert (result.proof.urgent_first_bound or result.lower_bound) >= 0.97 * result.penalty


@pytest.mark.parametrize("seed", range(300, 303))
def test_searching_for_schedules_finds_what_listing_them_does(seed, monkeypatch):
    study, inventory = random_study(seed, bridges=300, years=12, treatments=3)
    study |= {"tolerance": 1, "committed": [], "pinned": []}
    listed = run_study(study, inventory)
    monkeypatch.setattr(column_pool, "_MAX_SCHEDULES", 0)
    monkeypatch.setattr(column_generation, "_THOROUGH", SearchEffort(grid_values=100_000, beam=4000))
    searched = run_study(study, inventory)
    assert searched.lower_bound <= listed.penalty
    assert searched.lower_bound == pytest.approx(listed.lower_bound, rel=0.01)
    assert searched.penalty == pytest.approx(listed.penalty, rel=0.01)


@pytest.mark.parametrize("states", [2, 3, 5, 10, 20])
def test_the_points_around_any_chances_mix_into_them(states):
    random = np.random.default_rng(states)
    grid = SimplexGrid(random.uniform(1, 3, states), 500)
    chances = np.vstack([random.dirichlet(np.full(states, 0.2), 300), np.eye(states), grid.points])
    around, parts = grid.around(chances)
    assert parts.min() >= 0
    assert (grid.points[around] * parts[..., None]).sum(axis=1) == pytest.approx(chances, abs=1e-10)
