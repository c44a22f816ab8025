"""Public files, which are kept beside the checkout and not in it."""

import csv
from pathlib import Path

import pytest

from tablier.inventory.model import BRIDGE_SCHEMA
from tablier.inventory.reader import read_files
from tablier.studies.kinds import run_study
from tests.inventory.support import read, source, tables

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def real(name):
    if not (DATA / name).is_file():
        pytest.skip(f"The public file {name} is not in {DATA}")
    return (DATA / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "bridges", "poor", "area"),
    [("DE25.txt", 874, 10, 1_029_060), ("AK19.txt", 1595, 145, 745_016), ("WY12.csv", 3101, 397, 1_288_839)],
)
def test_a_state_is_read_whole(name, bridges, poor, area):
    summary = read(real(f"nbi/{name}")).summary
    assert (summary.bridges, summary.rows_rejected, summary.unrated) == (bridges, 0, 0)
    assert sum(summary.states[state] for state in "43210") == poor
    assert summary.deck_area_m2 == pytest.approx(area, abs=1)


def test_each_bridge_agrees_with_the_rating_and_area_that_fhwa_derived():
    content = real("nbi/DE25.txt")
    ours = {row["id"]: row for row in read(content).inventory.current.iter_rows(named=True)}
    for theirs in csv.DictReader(content.decode().splitlines(), quoting=csv.QUOTE_NONE):
        bridge = ours["10-" + theirs["STRUCTURE_NUMBER_008"].strip()]
        assert bridge["state"] == theirs["LOWEST_RATING"]
        assert bridge["deck_area_m2"] == pytest.approx(float(theirs["DECK_AREA"]), abs=0.01)


def test_four_years_in_four_layouts_make_one_history():
    files = [source(real(f"nbi/AL-excerpt-{year}.txt"), str(year)) for year in (2010, 2016, 2017, 2025)]
    reading = read_files(files)
    assert (reading.summary.bridges, reading.summary.inspections) == (380, 1066)
    assert tables(read_files(files[::-1])) == tables(reading)


def test_a_panel_with_one_row_per_year():
    summary = read(real("panels/nebraska-decks.csv")).summary
    assert (summary.scale, summary.bridges, summary.rows_rejected) == ("nbi", 651, 0)


def test_the_fixed_width_file_agrees_with_its_delimited_twin():
    delimited, fixed = (read(real(f"nbi/{name}")).inventory for name in ("WY12.csv", "WY12-fixed-width.txt"))
    same = [name for name in BRIDGE_SCHEMA if name != "name"] + [
        "extra:OWNER_022",
        "extra:HIGHWAY_SYSTEM_104",
    ]
    assert fixed.bridges.select(same).equals(delimited.bridges.select(same))
    assert fixed.inspections.equals(delimited.inspections)


@pytest.mark.parametrize(
    ("name", "scale", "bridges"),
    [
        ("nbi/NE-infobridge.txt", "nbi", 15_336),
        ("panels/ontario-bci.csv", "bci", 2780),
        ("other/oregon.geojson", "nbi", 537),
        ("other/germany-zustandsnoten.csv", "zustandsnote", 48_893),
    ],
)
def test_other_offices_are_read_with_no_option(name, scale, bridges):
    summary = read(real(name)).summary
    assert (summary.scale, summary.bridges, summary.rows_rejected) == (scale, bridges, 0)


def test_our_classes_are_those_that_germany_publishes():
    bridges = read(real("other/germany-zustandsnoten.csv")).inventory.current
    assert bridges.n_unique(["state", "extra:zustandsklasse"]) == bridges["state"].n_unique() == 6


def test_nebraskas_matrix_is_likelier_than_msms_with_one_step_drops():
    result = run_study({"kind": "deterioration"}, read(real("panels/nebraska-decks.csv")).inventory)
    assert (result.pairs_used, result.pairs_improved) == (7449, 62)
    assert -2475.6 < result.log_likelihood < -2407.3


def test_oregons_elements_find_their_bridges():
    names = ("nbi/OR22.txt", "elements/2015OR_ElementData.xml")
    elements = read_files([source(real(name), Path(name).name) for name in names]).summary.elements
    assert (elements.bridges, elements.unmatched_bridges) == (1702, 38)
    assert elements.by_element["12"].health_index == pytest.approx(88.738, abs=0.001)
