"""The date to intervene on, from a monitoring log."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy.stats import linregress

from tablier.engine.corrosion.rate_fit import fit_rate
from tablier.errors import InputError
from tablier.reports.kinds import advice_report
from tablier.reports.view import view_of
from tablier.studies.kinds import advice_from, run_study

START = date(2100, 1, 1)


@pytest.fixture(scope="module")
def rule():
    return run_study({"kind": "corrosion", "preset": "three-environments", "grid_points": 200, "paths": 1000})


@pytest.fixture(scope="module")
def girder():
    return run_study({"kind": "corrosion", "preset": "girder-end", "grid_points": 30, "paths": 1000})


def entry(days, loss, environment=None, **more):
    return {
        "date": (START + timedelta(days)).isoformat(),
        "loss_mm": loss,
        "environment": environment,
        **more,
    }


def lost_in_workshop(rate, hours):
    return rate * (hours - 30_000 + 30_000 * math.exp(-hours / 30_000))


def entering_the_workshop(**more):
    return [entry(-1, 0.15, "Dry dock"), entry(0, 0.15, "Workshop", **more)]


def test_the_date_is_when_the_loss_reaches_the_best_reward(rule):
    advice = advice_from(rule, {"history": entering_the_workshop(rate_mm_per_year=5e-6 * 8760)})

    assert (advice.action, advice.date) == ("plan", START + timedelta(hours=advice.hours))
    assert 0.15 + lost_in_workshop(5e-6, advice.hours) == pytest.approx(0.18) == advice.loss_mm
    assert advice.chance == pytest.approx(math.exp(-advice.hours / 17_520))
    assert "unless the environment changes first" in view_of(advice_report(rule, advice)).headline


def test_the_rate_is_derived_from_two_measurements_and_gives_the_same_date(rule):
    known = advice_from(rule, {"history": entering_the_workshop(rate_mm_per_year=5e-6 * 8760)})
    first, second = entering_the_workshop(), entry(300, 0.15 + lost_in_workshop(5e-6, 7200))
    cautious, derived = (advice_from(rule, {"history": history}) for history in (first, [*first, second]))

    assert [one.rate_source for one in derived.history[1:]] == ["highest", "derived"]
    assert derived.history[-1].rate_mm_per_year == pytest.approx(5e-6 * 8760)
    assert cautious.date < derived.date == known.date


def test_a_part_that_has_lost_metal_is_past_its_slow_start(girder):
    history = [entry(0, 0.0200 * 25.4, "Joint sealed"), entry(182, 0.0204 * 25.4)]

    advice = advice_from(girder, {"history": history})

    assert advice.history[-1].rate_mm_per_year / 25.4 == pytest.approx(0.0008, rel=0.01)
    assert advice.loss_mm == pytest.approx(0.0204 * 25.4 + 0.0004 * 25.4 * advice.hours / (182 * 24))


def test_noisy_readings_give_the_least_squares_rate_and_an_earlier_date_for_its_doubt(girder):
    losses = [0.50, 0.57, 0.55, 0.66, 0.65, 0.75]
    history = [
        entry(200 * place, loss, "Joint leaking" if not place else None) for place, loss in enumerate(losses)
    ]
    line = linregress([200 * place / 365 for place in range(6)], losses)

    advice = advice_from(girder, {"history": history, "gauge_error_mm": 0.02})

    last = advice.history[-1]
    assert (last.rate_mm_per_year, last.error_mm_per_year) == pytest.approx((line.slope, line.stderr))
    at_the_top = history[-1] | {"rate_mm_per_year": line.slope + 1.645 * line.stderr}
    assert (
        advice.date > advice.early_date == advice_from(girder, {"history": [*history[:-1], at_the_top]}).date
    )
    assert any("give or take" in note.text for note in advice_report(girder, advice).notes)


def test_the_doubt_on_a_rate_covers_the_truth_as_often_as_it_claims():
    random, years = np.random.default_rng(0), np.arange(10) / 2
    fits = [fit_rate(years, 0.1 * years + random.normal(0, 0.03, 10), 0.03, years[:-1]) for _ in range(600)]

    assert np.mean([one.rate for one in fits]) == pytest.approx(0.1, abs=0.003)
    assert 0.94 < np.mean([abs(one.rate - 0.1) < 2 * one.error for one in fits]) < 0.99


def test_noise_after_a_repair_is_not_taken_for_a_failed_coating():
    plan = run_study({"kind": "corrosion", "preset": "girder-end-repairs", "grid_points": 30, "paths": 1000})
    repainted = entry(0, 0.55, "Joint leaking", repair="Repaint")

    steady, noisy, failed = (
        advice_from(plan, {"history": [repainted, entry(365, loss)]}) for loss in (0.55, 0.57, 0.75)
    )

    assert (noisy.hours, failed.hours) == (pytest.approx(steady.hours, rel=0.05), 0)


@pytest.mark.parametrize(
    ("later", "source", "rate", "doubt"),
    [
        ([entry(3285, 1), entry(3650, 1.45)], "derived", 0.45, "above the study’s range"),  # it sped up
        ([entry(1000, 0.8), entry(1400, 0.8)], "derived", 0.0842, None),  # one quiet year does not slow it
        ([entry(31, 0.5)], "highest", 0.2, "six months apart"),
        ([entry(31, 0.6)], "derived", 1.18, "above the study’s range"),
        ([entry(730, 0.5)], "lowest", 0.05, "lowest rate"),
        ([entry(730, 0.7, rate_mm_per_year=0)], "given", 0, "more than the rate that was given"),
    ],
)
def test_a_derived_rate_errs_on_the_safe_side_and_its_doubts_are_told(girder, later, source, rate, doubt):
    history = [entry(0, 0.5, "Joint leaking"), *later]
    # Two centuries back, as a date to come has a warning of its own.
    advice = advice_from(girder, {"history": [one | {"date": "19" + one["date"][2:]} for one in history]})
    last = advice.history[-1]
    assert (last.rate_source, last.rate_mm_per_year) == (source, pytest.approx(rate, rel=0.02))
    warnings = [note.text for note in advice_report(girder, advice).notes if note.tone == "warning"]
    assert [doubt in text for text in warnings] == [True] * bool(doubt)


def test_a_log_in_one_language_is_advised_by_a_run_in_the_other(girder):
    english, french = (
        advice_from(girder, {"history": [entry(0, 1, name)]}) for name in ("Joint leaking", "Joint fuyard")
    )
    assert english == french


@pytest.mark.parametrize(
    ("history", "action", "reason"),
    [
        ([entry(0, 0, "Workshop", coating_years=2, rate_mm_per_year=0.02)], "wait", "best"),
        ([entry(0, 0.01, "In service", rate_mm_per_year=0)], "wait", "best"),
        ([entry(0, 0.19, "Workshop")], "now", "best"),  # far beyond the states that the first grids expect
        ([entry(0, 0.2, "Workshop")], "now", "limit"),
        ([entry(0, 0.1, "Dry dock"), entry(9, 0.5)], "now", "limit"),
        ([entry(day, 0.01, ("Workshop", "Dry dock")[day % 2]) for day in range(18)], "now", "last-change"),
    ],
)
def test_each_kind_of_advice(rule, history, action, reason):
    advice = advice_from(rule, {"history": history})
    assert (advice.action, advice.reason) == (action, reason)
    assert view_of(advice_report(rule, advice)).headline.startswith(
        "Wait" if action == "wait" else "Intervene now"
    )


@pytest.mark.parametrize(
    ("history", "field"),
    [
        ([entry(0, 0.1)], "history[0].environment"),
        ([entry(0, 0.1, "Sea")], "history[0].environment"),
        ([entry(0, 0.1, "Workshop") | {"date": "03/04/2030"}], "history[0].date"),
        ([entry(5, 0.1, "Workshop"), entry(4, 0.1)], "history[1].date"),
        ([entry(0, 0.1, "Workshop"), entry(4, 0.09)], "history[1].loss_mm"),
        ([entry(0, 0.1, "Workshop", coating_years=1)], "history[0].coating_years"),
    ],
)
def test_a_log_that_cannot_be_names_its_entry(rule, history, field):
    with pytest.raises(InputError) as refusal:
        advice_from(rule, {"history": history})
    assert refusal.value.problems[0].field == field
