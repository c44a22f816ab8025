import json
from datetime import date

import numpy as np
import polars as pl
import pytest

from tablier.inventory.demo import demo_inventory
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study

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
    assert not any(one.inspection for one in listed.values())  # just rated, or about to be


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
    assert 0 < len(funded) < 900
    assert result.stock.spent <= result.study.inspection_budget
    assert (np.diff([one.saving for one in funded]) <= 0).all()
    assert not any(one.statutory for one in funded)
    assert all("chance that it" in row[-1] for row in report_of(result).tables["stock"].rows[:50])


def test_a_bridge_whose_statutory_inspection_is_due_has_a_result_that_can_be_stored():
    result = run_study(STUDY, inventory(id=["A"], rating="2E", area=500))
    assert (result.structure.statutory_years[0], result.cost_uninspected) == (1, None)
    json.dumps(result.model_dump(mode="json"), allow_nan=False)
    assert report_of(result).headline
