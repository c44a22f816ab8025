"""Which statutory inspections are due, and at what date."""

from datetime import UTC, date, datetime, timedelta

import polars as pl
import pytest

from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.inventory.statutory import counting_date, statutory_schedule
from tablier.inventory.upserts import BridgeEdit, upsert
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tests.inventory.made_up import NBI_ROW

TODAY = datetime.now(UTC).date()
ITEMS = {"INSPECT_FREQ_MONTHS_091": 24} | dict.fromkeys(("FRACTURE_092A", "UNDWATER_092B", "SPEC_092C"), "N")
ITEMS |= dict.fromkeys(("FRACTURE_DATE_093A", "UNDWATER_DATE_093B", "SPEC_DATE_093C"), "")


def file_of(*changes):
    rows = [
        NBI_ROW | ITEMS | {"STRUCTURE_NUMBER_008": f"B{place}"} | one for place, one in enumerate(changes)
    ]
    return (
        pl.DataFrame([{name: str(cell) for name, cell in row.items()} for row in rows]).write_csv().encode()
    )


def inventory_of(*changes):
    return read_files([SourceFile("state.csv", file_of(*changes))], ReadOptions()).inventory


def recorded(inventory, **inspection):
    return upsert(inventory, [BridgeEdit(id="10-B0", inspections=[inspection])])


@pytest.mark.parametrize(
    ("cells", "kind", "first_overdue"),
    [
        ({}, "routine", (2026, 9)),
        ({"INSPECT_FREQ_MONTHS_091": 12}, "routine", (2025, 8)),
        ({"DECK_COND_058": 3}, "routine", (2025, 8)),
        ({"DECK_COND_058": 4}, "routine", (2026, 9)),
        ({"UNDWATER_092B": "Y60", "UNDWATER_DATE_093B": "0321"}, "underwater", (2026, 7)),
        (
            {"UNDWATER_092B": "Y60", "UNDWATER_DATE_093B": "0321", "SUBSTRUCTURE_COND_060": 3},
            "underwater",
            (2023, 7),
        ),
        ({"FRACTURE_092A": "Y24", "FRACTURE_DATE_093A": "1123"}, "fracture-critical", (2026, 3)),
        (
            {"FRACTURE_092A": "Y24", "FRACTURE_DATE_093A": "1123", "SUPERSTRUCTURE_COND_059": 4},
            "fracture-critical",
            (2025, 2),
        ),
        ({"SPEC_092C": "Y06", "SPEC_DATE_093C": "124"}, "special", (2024, 10)),
    ],
)
def test_each_kind_is_overdue_from_the_month_after_its_grace(cells, kind, first_overdue):
    """The routine inspection was in May 2024."""
    inventory, day = inventory_of(cells, {"SPEC_092C": "N00"}), date(*first_overdue, 1)

    before, after = (statutory_schedule(inventory, 24, at) for at in (day - timedelta(1), day))

    assert [one.filter(id="10-B0", kind=kind)["status"].item() for one in (before, after)] == [
        "due",
        "overdue",
    ]
    assert after.filter(id="10-B1")["kind"].to_list() == ["routine"]


def test_one_new_visit_does_not_make_a_stale_file_current():
    stale = inventory_of(*({"DATE_OF_INSPECT_090": f"{month}23"} for month in range(1, 13)))
    recent = inventory_of(*[{"DATE_OF_INSPECT_090": f"{TODAY - timedelta(90):%m%y}"}] * 3)

    assert (
        counting_date(recorded(stale, date=str(TODAY), deck=7)) == counting_date(stale) == date(2023, 12, 15)
    )
    assert counting_date(recent) == TODAY


def test_an_underwater_inspection_restarts_its_own_clock_alone():
    inventory = inventory_of({"UNDWATER_092B": "Y60", "UNDWATER_DATE_093B": "0315"})

    dived = recorded(inventory, date="2025-02-03", kind="underwater", substructure=5)

    assert statutory_schedule(dived, 24)["due"].to_list() == [date(2026, 5, 15), date(2030, 2, 3)]
    assert dived.current.select("state", "deck").row(0) == ("5", "7")


@pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
def test_the_overview_and_the_list_count_the_same_bridges_at_a_date_that_they_state(api):
    late = {"UNDWATER_092B": "Y60", "UNDWATER_DATE_093B": "0315"}
    cells = [{}, {}, late, late | {"DATE_OF_INSPECT_090": "120"}]
    study = {"kind": "inspection", "assumptions": "recommended", "years": 3}

    overview = api.get(f"/inventories/{api.inventory(file_of(*cells))}/view").json()
    listed = report_of(run_study(study, inventory_of(*cells)))
    later = report_of(run_study(study | {"statutory_date": "2026-10-01"}, inventory_of(*cells)))

    (figure,) = (one for one in overview["key_figures"] if one["key"] == "overdue")
    assert (figure["label"], figure["text"]) == ("Inspection overdue, at 2024-05-15", "2")
    assert [
        (one.key_figures["overdue"].label, one.key_figures["overdue"].value) for one in (listed, later)
    ] == [
        ("Statutory, overdue, at 2024-05-15", 2),
        ("Statutory, overdue, at 2026-10-01", 4),
    ]
    assert "Import a newer file" in listed.notes[0].text
