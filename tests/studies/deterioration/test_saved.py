"""A learnt matrix in a budget plan."""

import numpy as np
import pytest

from tablier.errors import InputError
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tablier.studies.saved_matrix import SavedMatrix
from tests.support.panels import panel
from tests.support.studies import PAPER

STOCK = panel(120, 0, material=["Concrete", "Steel"] * 60)
IDLE = {"kind": "fleet", "treatments": [], "years": 15, "analyses": ["bands"]}


@pytest.fixture(scope="module")
def saved():
    return SavedMatrix("Ours", run_study({"kind": "deterioration", "group_by": "material"}, STOCK))


def test_the_bands_of_a_vast_stock_are_the_range_of_the_resampled_matrices(saved):
    study = IDLE | {"bridges": 10**8, "initial_shares": [1, 0, 0, 0, 0]}
    bands = run_study(study, saved=saved).bands
    poor = [np.linalg.matrix_power(np.array(one), 15)[0, 3:].sum() for one in saved.result.resampled]
    assert bands.covers_matrix
    assert [bands.poor_share.low[-1], bands.poor_share.high[-1]] == pytest.approx(
        np.quantile(poor, [0.05, 0.95]), abs=0.002
    )
    sure = run_study(study | {"states": PAPER["states"], "deterioration": saved.result.deterioration}).bands
    assert not sure.covers_matrix
    assert sure.poor_share.high[-1] - sure.poor_share.low[-1] < 0.001


def test_a_plan_takes_the_stocks_matrix_or_each_groups_and_says_so(saved):
    whole, grouped = (run_study(IDLE | more, STOCK, saved=saved) for more in ({}, {"group_by": "material"}))
    assert whole.inputs["deterioration"] == saved.result.deterioration
    assert [one["deterioration"] for one in grouped.inputs["groups"]] == [
        one.deterioration for one in saved.result.groups
    ]
    assert run_study(grouped.inputs).shares_by_year == grouped.shares_by_year
    said = [" ".join(note.text for note in report_of(one).notes) for one in (whole, grouped)]
    assert all("Ageing follows “Ours”" in text for text in said)
    assert ["To use its groups" in text for text in said] == [True, False]


def test_the_studys_own_matrix_or_the_preset_comes_first(saved):
    for fields in (
        {"saved_matrix": "preset"},
        {"deterioration": PAPER["deterioration"], "group_by": "material"},
    ):
        result = run_study(IDLE | fields, STOCK, saved=saved)
        assert (result.inputs["deterioration"], result.saved_matrix) == (PAPER["deterioration"], None)
        assert not result.bands.covers_matrix
        assert all("deterioration" not in group for group in result.inputs.get("groups", []))


def test_a_named_matrix_must_be_at_hand_and_on_the_same_scale(saved):
    study = IDLE | {"saved_matrix": "Ours", "states": ["A", "B"], "bridges": 1, "initial_shares": [1, 0]}
    for offered, words in ((None, "--matrix"), (saved, "same scale")):
        with pytest.raises(InputError, match=words):
            run_study(study, saved=offered)


def test_what_is_doubtful_in_a_matrix_is_said_beside_the_plan():
    study = {"kind": "deterioration", "method": "inspections", "scope": {"where": {"state": "1"}}}
    plan = run_study(IDLE, STOCK, saved=SavedMatrix("Odd", run_study(study, STOCK)))
    (note,) = (note for note in report_of(plan).notes if "“Odd”" in note.text)
    assert (note.tone, plan.saved_matrix.is_partial) == ("warning", True)
    assert {"baseless", "chosen-by-rating"} <= set(plan.saved_matrix.doubts)
