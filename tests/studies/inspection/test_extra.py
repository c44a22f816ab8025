import json
from datetime import date

import numpy as np
import polars as pl
import pytest

from tablier.inventory.demo import demo_inventory
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.reports.inspection.report import bridge_sentence
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tests.inventory.made_up import nbi_rows

STUDY = {"kind": "inspection", "assumptions": "recommended"}


def inventory(**columns):
    content = pl.DataFrame(columns).write_csv().encode()
    return read_files([SourceFile("made-up.csv", content)], ReadOptions("iqoa")).inventory


def test_statutory_inspections_are_due_by_the_last_date_and_the_interval():
    stock = inventory(
        id=["fresh", "late", "own", "soon"],
        rating="2E",
        area=500,
        date=[date(2025, 6, 1), date(2021, 6, 1), date(2024, 12, 1), date(2022, 9, 1)],
        interval=[None, None, 12, None],
    )
    listed = {one.bridge: one for one in run_study(STUDY, stock).stock.bridges}
    assert {name: (one.statutory, one.statutory_due) for name, one in listed.items()} == {
        "fresh": (None, "2028-06-01"),
        "late": ("overdue", "2024-06-01"),
        "own": ("due", "2025-12-01"),
        "soon": ("due", "2025-09-01"),
    }
    assert not any(one.inspection for one in listed.values() if one.statutory)  # they are about to be rated


def test_a_saving_equals_that_of_the_full_policy_where_the_two_models_are_one():
    """With a statutory inspection in each later year, and none in the first."""
    stock = inventory(id=["A"], rating="3", area=4000, date=[date(2025, 6, 1)], interval=[12])
    study = STUDY | {
        "years": 4,
        "rating_accuracy": 0.6,
        "condition_costs": {"users": False},
        "inspection_budget": 1e6,
    }
    result = run_study(study, stock)
    (advice,) = result.stock.bridges
    assert result.structure.statutory_years == [2, 3, 4]
    assert advice.inspection == result.first_decision
    assert advice.saving == pytest.approx(result.cost_uninspected - result.expected_cost, rel=1e-3)
    assert advice.instead != advice.otherwise


def test_the_demos_list_is_short_ranked_and_says_what_is_at_stake():
    result = run_study(STUDY, demo_inventory())
    funded = [one for one in result.stock.bridges if one.funded]
    assert 0 < len(funded) < 1500  # a sixth of the stock
    assert result.stock.spent <= result.study.inspection_budget
    assert (np.diff([one.saving for one in funded]) <= 0).all()
    assert not any(one.statutory for one in funded)
    assert all("chance that it" in row[-1] for row in report_of(result).tables["stock"].rows[:50])
    assert (funded[0].is_estimate, funded[-1].is_estimate) == (False, True)
    assert "should save about" in bridge_sentence(result, funded[-1])


def test_a_bridge_whose_statutory_inspection_is_due_has_a_result_that_can_be_stored():
    result = run_study(STUDY, inventory(id=["A"], rating="2E", area=500))
    assert (result.structure.statutory_years[0], result.cost_uninspected) == (1, None)
    json.dumps(result.model_dump(mode="json"), allow_nan=False)
    assert report_of(result).headline


def test_a_us_list_doubts_past_ratings_and_each_saving_is_that_of_the_bridges_own_tree():
    rows = [
        {"STRUCTURE_NUMBER_008": length, "DECK_COND_058": 5, "STRUCTURE_LEN_MT_049": length}
        | {"INSPECT_FREQ_MONTHS_091": months}
        for length, months in ((80, 24), (300, 24), (900, 48))
    ]
    content = nbi_rows(*rows).replace(b"_106\r", b"_106,INSPECT_FREQ_MONTHS_091\r")
    stock = read_files([SourceFile("state.txt", content)], ReadOptions()).inventory

    result = run_study(STUDY | {"inspection_budget": 1e7}, stock)

    assert (result.study.rating_accuracy, result.stock.funded_count) == (0.68, 3)
    for listed in result.stock.bridges:
        tree = run_study(STUDY | {"bridge": listed.bridge}, stock)
        assert listed.inspection == tree.first_decision
        assert listed.saving == pytest.approx(tree.cost_uninspected - tree.expected_cost, abs=0.01)
