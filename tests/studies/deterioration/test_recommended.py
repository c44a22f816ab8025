import json

import numpy as np
import polars as pl
import pytest
from scipy.optimize import minimize

from tablier.engine.deterioration.chain import powers
from tablier.engine.deterioration.hazard_model import HazardModel, expected_moves, fit_hazard_model
from tablier.errors import InputError
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.reports.kinds import report_of
from tablier.studies.kinds import load_result, run_study

POOLED = np.array([0.198, 0.141, 0.069, 0.053, 0.028, 0.032, 0.015, 0.015, 0.015, 0])
PRESET = np.array([0.2, 0.11, 0.06, 0.05, 0.05, 0.07, 0.08, 0.1, 0.1, 0])


def inventory(columns, scale="nbi"):
    content = pl.DataFrame(columns).write_csv().encode()
    return read_files([SourceFile("made-up.csv", content)], ReadOptions(scale)).inventory


def history(pace, bridges=3000, years=range(2000, 2016), repairs=0.0, drops=POOLED, ages=(0, 80), seed=0):
    """`pace` gives the factor on the chance of a drop, from the year and the ages."""
    random = np.random.default_rng(seed)
    built, state, rows = years[0] - random.integers(*ages, bridges), random.integers(1, 6, bridges), []
    for year in years:
        rows.append(
            pl.DataFrame({"id": range(bridges), "year built": built, "date": year, "rating": 9 - state})
        )
        state = state + (random.random(bridges) < drops[state] * pace(year, year - built))
        state = np.where((state >= 5) & (random.random(bridges) < repairs), 1, state)
    return inventory(pl.concat(rows))


def learn(stock, **fields):
    return run_study({"kind": "deterioration", "forecast_years": 10, "resamples": 0} | fields, stock)


def leaving(ageing, state=3):
    return 1 - ageing.deterioration[state][state]


def test_expected_moves_equal_a_sum_over_every_path():
    random = np.random.default_rng(0)
    matrix, counts = random.dirichlet(np.ones(3), 3), np.zeros((1, 3, 3, 3))
    counts[0, 2, 0, 1] = 2
    expected = np.zeros((3, 3))
    for first, second in np.ndindex(3, 3):
        chance = matrix[0, first] * matrix[first, second] * matrix[second, 1] / powers(matrix, 3)[3, 0, 1]
        for move in ((0, first), (first, second), (second, 1)):
            expected[move] += 2 * chance
    assert expected_moves(counts, matrix[None])[0] == pytest.approx(expected)


def test_the_fit_reaches_the_likelihood_of_a_general_optimiser():
    design, chain = np.eye(3)[:, 1:], np.diag([0.9, 0.9, 0.9, 1]) + np.diag([0.1] * 3, 1)
    prior = HazardModel.of(chain, np.zeros(2))

    def matrices(values):
        return HazardModel(np.append(values[:3], 0), values[3:], prior.landings, prior.rises).matrices(design)

    truth = np.array([-1.0, -2.5, -3.0, 0.5, -0.4])
    counts = 1e6 * powers(matrices(truth), 4)[:, 1:]

    def misfit(values):
        return -(counts * np.log(powers(matrices(values), 4)[:, 1:] + 1e-300)).sum() / 1e6

    fitted = fit_hazard_model(counts, design, prior)
    assert np.append(fitted.log_odds[:3], fitted.effects) == pytest.approx(
        minimize(misfit, np.zeros(5)).x, abs=5e-3
    )


def test_the_model_lies_half_way_between_the_pool_and_the_office():
    twice_as_fast = history(lambda _year, _age: 2, ages=(20, 21), years=range(2000, 2008))
    own, pool = learn(twice_as_fast), learn(twice_as_fast, method="pooled")
    assert leaving(own) == pytest.approx((2 * POOLED[3] + leaving(pool)) / 2, rel=0.08)


def test_recent_years_weigh_more():
    faster, slower = (
        learn(history(lambda year, _age, late=late: 2 if (year >= 2008) == late else 0.5))
        for late in (True, False)
    )
    assert leaving(faster) > 1.3 * leaving(slower)


def test_old_bridges_that_age_faster_get_faster_matrices():
    groups = {one.name: one for one in learn(history(lambda _year, age: np.where(age >= 50, 3, 1))).groups}
    assert leaving(groups["50+/?"]) > 1.7 * leaving(groups["30–49/?"])


@pytest.mark.parametrize(
    ("scale", "barely", "solid"),
    [
        (
            "nbi",
            {"deck": 6, "superstructure": 6, "substructure": 6},
            {"deck": 6, "superstructure": 8, "substructure": 8},
        ),
        ("bci", {"rating": 70.5}, {"rating": 79.5}),
        ("zustandsnote", {"rating": 2.4}, {"rating": 2.0}),
    ],
)
def test_a_bridge_barely_in_its_rating_is_likelier_to_drop(scale, barely, solid):
    result = learn(inventory([{"id": "A", **barely}, {"id": "B", **solid}], scale))
    assert max(result.forecasts[0].no_works[0]) < max(result.forecasts[1].no_works[0])


def test_an_old_bridge_barely_a_6_is_treated_before_a_young_solid_one():
    parts = ("deck", "superstructure", "substructure")
    bridges = [
        {
            "id": "A-young",
            "year built": 2015,
            "date": 2025,
            "area": 500,
            **dict(zip(parts, (6, 8, 8), strict=True)),
        },
        {"id": "B-old", "year built": 1955, "date": 2025, "area": 500, **dict.fromkeys(parts, 6)},
    ]
    study = {
        "kind": "programme",
        "assumptions": "recommended",
        "treatments": [{"name": "Repair", "cost": 1000, "effect": {"6": "7"}}],
        "budget": {"per_year": 1000},
        "limits": [],
        "max_budget_share": 1,
    }
    result = run_study(study, inventory(bridges))
    assert result.saved_matrix.is_default_model
    assert min(result.works, key=lambda work: work.year).bridge == "B-old"


def test_the_usual_upkeep_forecasts_the_poor_share_that_repairs_leave():
    kept_up = history(lambda _year, _age: 2, repairs=0.15, years=range(2000, 2026))
    result = learn(kept_up)
    test, poor = result.back_test, slice(5, None)
    assert all(
        abs(sum(one.observed_shares[poor]) - sum(one.predicted_shares[poor])) < 0.04
        for one in test.upkeep_steps
    )
    assert sum(result.outlook.usual_upkeep[-1][poor]) < 0.7 * sum(result.outlook.no_works[-1][poor])
    assert not np.tril(result.deterioration, -1).any()


def test_the_back_test_has_not_seen_the_later_years():
    steady, sudden = (
        learn(
            history(lambda year, _age, late=late: late if year >= 2010 else 1), back_test_year=2010
        ).back_test
        for late in (1, 4)
    )
    assert steady.upkeep_steps[0].predicted_shares == sudden.upkeep_steps[0].predicted_shares
    assert all(abs(one.observed - one.forecast) < 0.06 for one in steady.calibration if one.ratings > 500)
    assert all(one.observed > one.forecast for one in sudden.calibration)


def test_a_model_that_loses_to_the_preset_is_neither_recommended_nor_planned_on():
    misleading = history(lambda year, _age: 4 if year < 2010 else 1, drops=PRESET)
    plan = {"kind": "fleet", "assumptions": "recommended"}
    assert report_of(learn(misleading)).notes[0].text.startswith("Plan on the preset")
    assert run_study(plan, misleading).source_of("deterioration") == "preset"
    steady = history(lambda _year, _age: 3)
    assert report_of(learn(steady)).notes[0].text.startswith("Plan on this model")
    assert run_study(plan, steady).study.deterioration == learn(steady).deterioration
    released = {"kind": "fleet", "treatments": []}
    assert run_study(released, steady).source_of("deterioration") == "preset"


@pytest.mark.parametrize(
    ("stock", "reason"),
    [
        (lambda: inventory({"id": ["A", "B"], "rating": [7, 5]}), "one-survey-no-ages"),
        (lambda: history(lambda _year, _age: 1, bridges=300, years=range(2020, 2021)), "thin-survey"),
        (lambda: history(lambda _year, _age: 1, years=range(2020, 2021), ages=(40, 90)), "lopsided-survey"),
        (lambda: history(lambda _year, _age: 0, bridges=50), "no-drops"),
    ],
)
def test_too_little_data_gives_the_pooled_model_and_says_why(stock, reason):
    result = learn(stock())
    assert (result.method, result.method_reason) == ("pooled", reason)
    assert result.deterioration == learn(stock(), method="pooled").deterioration
    texts = " ".join(note.text for note in report_of(result).notes)
    assert "pooled model alone:" in texts
    assert "FHWA" in texts


@pytest.mark.parametrize("young", [1, 3])
def test_a_few_young_bridges_in_poor_condition_do_not_swing_a_survey(young):
    chain = np.diag([0.97, 0.95, 1]) + np.diag([0.03, 0.05], 1)
    rows = [
        {"year built": 2024 - age, "rating": rating}
        for age in range(20, 70, 2)
        for rating, share in zip(("Good", "Fair", "Poor"), powers(chain, age)[age, 0], strict=True)
        for _bridge in range(round(30 * share))
    ]

    def years_until_poor(more):
        stock = inventory(
            [{"id": f"B{n}", "date": 2024} | row for n, row in enumerate(rows + more)], "good-fair-poor"
        )
        return run_study({"kind": "deterioration", "resamples": 0}, stock).years_until_poor[0]

    assert years_until_poor([{"year built": 2020, "rating": "Poor"}] * young) == pytest.approx(
        years_until_poor([]), rel=0.2
    )


@pytest.mark.parametrize(
    "fields", [{}, {"model": "plain"}, {"group_by": "era"}, {"years_in_state": [2] + [None] * 9}]
)
def test_forecasts_follow_each_bridges_matrix_and_survive_storage(fields):
    stock = history(lambda _year, _age: 1, bridges=200)
    result = learn(stock, **fields)
    stored = json.loads(result.model_dump_json(exclude_computed_fields=True))
    assert "forecasts" not in stored
    assert load_result(stored).forecasts == result.forecasts
    matrices = [np.linalg.matrix_power(one.deterioration, 10) for one in result.groups or [result]]
    for forecast, rating in zip(result.forecasts, stock.current["state"], strict=True):
        assert np.sum([forecast.no_works, forecast.usual_upkeep], axis=2) == pytest.approx(np.ones((2, 10)))
        assert any(np.allclose(forecast.no_works[-1], one[9 - int(rating)], atol=1e-7) for one in matrices)
    assert np.mean([one.usual_upkeep[-1] for one in result.forecasts], axis=0) == pytest.approx(
        result.outlook.usual_upkeep[-1], abs=1e-5
    )


def test_a_forbidden_drop_stays_at_zero():
    result = learn(history(lambda _year, _age: 1, bridges=200), forbidden=[["9", "7"]])
    assert (
        result.deterioration[0][2]
        == 0
        < learn(history(lambda _year, _age: 1, bridges=200)).deterioration[0][2]
    )


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"forecast_years": 51}, "forecast_years"),
        ({"states": ["a", "b"]}, "forecast_years"),
        ({"model": "plain", "method": "pooled"}, "model"),
    ],
)
def test_bad_fields_are_named(fields, field):
    with pytest.raises(InputError) as refusal:
        learn(inventory({"id": ["A"], "rating": [7]}), **fields)
    assert refusal.value.problems[0].field == field
