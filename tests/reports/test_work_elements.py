"""A named work lists the element quantities that it covers, and its rules may rest on them."""

import io

import openpyxl
import pytest

from tablier.inventory.reader import read_files
from tablier.reports.elements.works import quantities_text
from tablier.reports.exports import export
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tests.inventory.made_up import element_xml, nbi_rows
from tests.inventory.support import source

WHOLE = {"effect": {"4": "9"}}
ON_THE_DECK = {"effects": {"deck": {"4": "9"}}}


def programme(treatment, **study):
    bridges = nbi_rows(*({"STRUCTURE_NUMBER_008": f"MU 0000{n}", "DECK_COND_058": 4} for n in (1, 2, 3)))
    inventory = read_files([source(bridges, "bridges.txt"), source(element_xml(), "2024.xml")]).inventory
    study |= {"kind": "programme", "years": 3, "budget": {"per_year": 1e6}}
    return run_study(study | {"treatments": [{"name": "Work", "cost": 10} | treatment]}, inventory)


def by_bridge(result):
    return {work.bridge[-1]: work for work in result.works}


@pytest.mark.parametrize(
    ("treatment", "numbers"),
    [
        (ON_THE_DECK, [12, 300]),
        (ON_THE_DECK | {"work_type": "maintenance"}, [12]),
        (WHOLE, [12, 107, 300, 515]),
    ],
)
def test_a_work_covers_the_elements_of_what_it_treats(treatment, numbers):
    works = by_bridge(programme(treatment, assumptions="recommended"))
    assert ([one.element for one in works["1"].elements], works["3"].elements) == (numbers, [])
    assert works["1"].elements[0].model_dump() == {"element": 12, "quantity": 4000, "cs3": 1000, "cs4": 400}


def test_the_project_list_prints_them_and_its_workbook_has_a_row_for_each():
    result = programme(ON_THE_DECK, assumptions="recommended")
    line = "Decks and slabs: 4,000\u00a0sq ft (1,400 worn) · Joints: 80\u00a0ft (60 worn)"
    assert quantities_text(by_bridge(result)["1"]) == line
    paper = report_of(result).as_paper(report_of(result))
    assert line in export(paper, "html").content.decode()
    sheet = openpyxl.load_workbook(io.BytesIO(export(paper, "xlsx").content))["Element quantities"]
    assert ("10-MU 00001", "Work", "300 Joint, strip seal", "ft", 80, 40, 20) in [
        (row[0], *row[2:]) for row in sheet.values
    ]


@pytest.mark.parametrize("method", ["booked", "rolling"])
def test_a_rule_on_elements_keeps_a_treatment_to_the_bridges_that_meet_it(method):
    rule = {"scope": {"where": {"joints_cs4": {"min": 10}}}}
    assert list(by_bridge(programme(WHOLE | rule, method=method))) == ["1"]
