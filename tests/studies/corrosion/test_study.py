"""Corrosion studies, against a fine grid, closed forms and the published table."""

import io
import math

import numpy as np
import openpyxl
import pytest

from tablier.errors import InputError
from tablier.reports.comparison import compare
from tablier.reports.exports import export
from tablier.reports.kinds import report_of
from tablier.reports.view import view_of
from tablier.studies.kinds import load_result, run_study
from tests.studies.corrosion.plain import optimum, random_study

PUBLISHED = {"kind": "corrosion", "preset": "three-environments"}
SMALL = {"grid_points": 50, "paths": 4000}
YEAR = 8760
# One long stay at a rate of 0.01 to 0.03 mm a year: it reaches 1 mm after 1 / rate years.
STEADY = SMALL | {
    "kind": "corrosion",
    "environments": [{"name": "Air", "mean_hours": 1e9, "rate_mm_per_hour": [0.01 / YEAR, 0.03 / YEAR]}],
    "failure_mm": 2,
    "reward": [[0, 0], [1, 1], [2, 0]],
    "jumps": 2,
}


def test_the_three_environments_give_the_published_probabilities_and_the_optimum():
    result = run_study(PUBLISHED)
    table = [0.0002, 0.0304, 0.0524, 0.0793, 0.2647, 0.6048, 0.867, 0.9691, 0.9997]
    assert result.intervention_probability == pytest.approx(table, abs=0.02)
    assert (result.value, result.simulated_value) == pytest.approx((3.985, 3.985), rel=0.003)
    assert result.intervention_loss.median == pytest.approx(0.18)
    assert sum(result.intervention_age.shares) == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("seed", range(16))
def test_any_reward_gets_the_optimum_of_a_fine_grid_between_its_rivals_and_foresight(seed):
    study = random_study(seed)
    result, best = run_study(study | {"paths": 10_000}), optimum(study)
    assert result.value == pytest.approx(best, rel=0.015)
    assert result.simulated_value == pytest.approx(best, abs=0.005 * best + 4 * result.standard_error)
    rivals = max(result.fixed_age.value, result.fixed_threshold.value)
    assert rivals <= result.upper_bound + 1e-9
    assert rivals <= result.simulated_value + 2 * result.standard_error + 1e-9
    assert view_of(report_of(load_result(result.model_dump(mode="json")))).figures["paths"]


def test_a_steady_rate_gives_closed_forms():
    result = run_study(
        STEADY | {"paths": 20_000, "report_years": [50], "confidence": 0.9, "contract_years": 60}
    )
    assert result.simulated_value == pytest.approx(1, abs=1e-3)
    assert result.intervention_probability == pytest.approx([0.5], abs=0.015)
    assert result.margin_years == pytest.approx(1 / 0.028, rel=0.01)
    assert result.thickness.loss_mm == pytest.approx(60 * 0.028, rel=0.01)
    assert result.thickness.failure_mm == pytest.approx(2 * 60 * 0.028, rel=0.01)
    assert (result.fixed_threshold.at, result.fixed_threshold.gain) == pytest.approx((1, 0), abs=1e-3)
    # The mean of 1 − |rate × age − 1| is greatest where the slower half of the rates weighs as the faster.
    assert result.fixed_age.at == pytest.approx(1 / math.sqrt((0.01**2 + 0.03**2) / 2), rel=0.03)


def test_the_thickness_for_a_contract_gives_that_margin_back():
    study = SMALL | {"kind": "corrosion", "preset": "girder-end"}
    sized = run_study(study | {"contract_years": 45})
    limit = sized.thickness.failure_mm
    reward = [[loss * limit / sized.study.failure_mm, value] for loss, value in sized.study.reward]
    assert sized.margin_years < 35
    assert run_study(study | {"failure_mm": limit, "reward": reward}).margin_years == pytest.approx(
        45, rel=0.03
    )


def test_too_few_changes_and_a_reward_that_courts_failure_are_warned_of():
    short = run_study(PUBLISHED | SMALL | {"jumps": 6, "contract_years": 60})
    assert ("cut-off" in short.warnings, short.thickness.loss_mm) == (True, None)
    assert any("Allow more changes" in note.text for note in report_of(short).notes)
    greedy = run_study(STEADY | {"reward": [[0, 0], [2, 1]]})
    assert (greedy.warnings, greedy.failure_probability) == (["failure"], pytest.approx(1, abs=0.01))


def test_the_nearest_point_rule_converges_and_its_study_is_exported_and_compared():
    sizes = {"analyses": ["convergence"], "grid_sizes": [10, 50, 200], "rule": "nearest-point"}
    result = run_study(PUBLISHED | SMALL | sizes)
    earned = [trial.nearest_point for trial in result.convergence.trials]
    assert earned == sorted(earned)
    assert earned[1] == result.simulated_value < result.convergence.trials[1].measured_state
    assert (result.convergence.slope, result.convergence.quantization_slope) == pytest.approx(
        (-0.5, -0.5), abs=0.15
    )
    both = compare([report_of(result), report_of(run_study(STEADY))])
    for report in (report_of(result), both):
        assert openpyxl.load_workbook(io.BytesIO(export(report, "xlsx", None).content))["Charts"]._charts
    assert not any(None in trace["y"] for trace in view_of(both).figures["probability"]["data"])


@pytest.mark.parametrize(
    "changes",
    [
        {"environments": [{"name": "Dry", "mean_hours": YEAR, "rate_mm_per_hour": [0, 0]}]},
        {"environments": [{"name": "Acid", "mean_hours": 1e9, "rate_mm_per_hour": [1, 1]}]},
        {"reward": [[0, 0], [1, 0]]},
        {"reward": [[0, 5], [0.1, 0]], "contract_years": 10},
        {"protection": {"weibull_shape": 0.2, "weibull_scale_hours": 1e9}, "contract_years": 1},
        {"jumps": 1, "grid_points": 2, "report_years": []},
    ],
)
def test_an_extreme_part_still_gets_finite_figures_and_a_report(changes):
    with np.errstate(all="raise", under="ignore"):
        result = run_study(PUBLISHED | SMALL | changes)
    assert "NaN" not in result.model_dump_json()
    assert result.simulated_value <= result.upper_bound <= 5
    assert view_of(report_of(result)).headline


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"preset": None}, "environments"),
        ({"reward": [[0, 0], [0.1, 1], [0.1, 2]]}, "reward[2]"),
        (
            {"environments": [{"name": "A", "mean_hours": 1, "rate_mm_per_hour": [2, 1]}]},
            "environments[0].rate_mm_per_hour",
        ),
        ({"jumps": 400, "grid_points": 8000}, "grid_points"),
        ({"confidence": 95}, "confidence"),
        ({"component": "deck"}, "component"),
    ],
)
def test_bad_input_names_its_field(changes, field):
    with pytest.raises(InputError) as refusal:
        run_study(PUBLISHED | changes)
    assert refusal.value.problems[0].field == field


def test_metal_that_the_reward_never_reaches_is_pointed_out_and_grids_are_not_printed():
    usual, thick = (report_of(run_study(STEADY | {"failure_mm": limit})) for limit in (2, 4))
    assert [any("never used" in note.text for note in one.notes) for one in (usual, thick)] == [False, True]
    printed = export(usual, "html", None).content.decode()
    assert [usual.charts[name].title in printed for name in ("paths", "grid_1")] == [True, False]
