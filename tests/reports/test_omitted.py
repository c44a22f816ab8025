"""No plan or paper is silent about the bridges that it could not see."""

import pytest

from tablier.inventory.reader import read_files
from tablier.reports.exports import export
from tablier.reports.kinds import report_of
from tablier.reports.papers.kinds import paper_of
from tablier.studies.context import StudyContext
from tablier.studies.kinds import load_result, run_study
from tests.inventory.made_up import nbi_rows
from tests.inventory.support import read, source

OFFICE = {"components": {}, "budget": {"per_year": 2e6}, "years": 3}
TABLE = (
    "id,nbi,district,deck_area_m2\nA,7,n,90\nB,oops,n,90\nC,N,n,90\nD,4,n,90\nE,N,s,90\nF,6,s,90\nG,5,s,90\n"
)


def warnings(report):
    return [note.text for note in report.notes if note.tone == "warning"]


@pytest.mark.parametrize(
    "study",
    [
        {"kind": "programme", "assumptions": OFFICE},
        {"kind": "programme", "years": 3},
        {"kind": "fleet", "assumptions": OFFICE},
        {"kind": "fleet", "years": 3},
        {"kind": "inspection", "years": 2},
    ],
)
def test_every_kind_of_plan_warns_first_of_skipped_rows_and_lists_them(study):
    result = run_study(study, read(TABLE).inventory)
    report = report_of(load_result(result.model_dump(mode="json")))
    assert report.notes[0].text.startswith("Bridges whose rows could not be read: 1 (B).")
    assert "Bridges with no rating, left out of the plan: 2." in warnings(report)
    assert [row[0] for row in report.tables["all_omitted"].rows] == ["B", "C", "E"]


def test_a_scope_drops_only_the_bridges_known_to_lie_outside_it():
    later = "id,nbi\nA,7\nC,oops\nC,oops\nD,4\nF,oops\n,3\n" + "".join(f"N{n},7\n" for n in range(20))
    inventory = read_files([source(later)], base=read(TABLE).inventory).inventory
    study = {"kind": "fleet", "years": 3, "scope": {"where": {"district": "n"}}}
    omitted = run_study(study, inventory).omitted
    assert (omitted.skipped, omitted.unrated) == (3, 0)
    assert {one.bridge for one in omitted.bridges} == {"B", "C", None}


def test_a_plan_that_sees_every_bridge_says_nothing():
    result = run_study({"kind": "fleet", "years": 3}, read(nbi_rows({})).inventory)
    assert (result.omitted, "omitted" in report_of(result).tables) == (None, False)


def test_every_paper_warns_and_the_asset_plan_counts_other_owners_too():
    unrated = dict.fromkeys(("DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060"), "N")
    rows = [
        {"DECK_COND_058": 4},
        {},
        {},
        {},
        {"DECK_COND_058": "oops"},
        unrated,
        unrated | {"HIGHWAY_DISTRICT_002": "09"},
    ]
    file = nbi_rows(
        *({"STRUCTURE_NUMBER_008": f"B{n}", "HIGHWAY_SYSTEM_104": 1} | row for n, row in enumerate(rows))
    )
    inventory = read(file).inventory
    study = {"kind": "programme", "assumptions": OFFICE | {"scope": {"where": {"district": "01"}}}}
    result = run_study(study, inventory)
    for name, count in (("brief", 1), ("project-list", 1), ("asset-plan", 2)):
        paper = paper_of(name, result, report_of(result), study, StudyContext(inventory))
        printed = export(paper, "html").content.decode()
        assert "could not be read: 1 (10-B4)" in printed
        assert f"left out of the plan: {count}." in printed
        assert ("10-B5" in printed) == (name == "project-list")
