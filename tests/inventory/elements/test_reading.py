"""Elements in each of their formats, sound and faulty."""

import json
import random
import re

import pytest

from tablier.errors import InputError
from tablier.inventory import limits
from tablier.inventory.elements.catalogue import GROUP_OF, GROUPS
from tablier.inventory.elements.summary import surveys_of
from tablier.inventory.filters import Filter, apply_filter, filter_mask
from tablier.inventory.formats import element_xml as xml_format
from tablier.inventory.options import ReadOptions
from tablier.inventory.reader import read_files
from tablier.inventory.writer import write_elements, write_inventory
from tests.inventory.made_up import ELEMENTS, element_xml, nbi_rows
from tests.inventory.support import column, read, source

BRIDGES = nbi_rows(*({"STRUCTURE_NUMBER_008": f"MU 0000{number}"} for number in (1, 2, 3)))
BASE = read(BRIDGES).inventory


def added(content, name="elements.xml", base=BASE, **options):
    return read_files([source(content, name)], ReadOptions(**options), base=base)


SURVEYED = added(element_xml(), rated_on="2024-05").inventory


def table(header, records=ELEMENTS, separator=","):
    rows = (separator.join("" if cell is None else str(cell) for cell in cells) for cells in records)
    return "\n".join([header, *rows, ""])


def faults(reading):
    return [(one.line, one.message) for one in reading.summary.problems if one.code == "row_skipped"]


def submittal():
    tags = ("BE01", "BE02", "BE03", "BCS01", "BCS02", "BCS03", "BCS04")
    return json.dumps(
        [
            {"BL01": 10, "BID01": bridge, "Inspections": [{"BIE01": "2", "BIE02": "2024-05"}]}
            | {"Elements": [dict(zip(tags, one[1:], strict=True)) for one in ELEMENTS if one[0] == bridge]}
            for bridge in ("MU 00001", "MU 00002")
        ]
    )


@pytest.mark.parametrize(
    "content",
    [
        element_xml().replace(b"\n", b""),
        element_xml().replace(b"</FHWAED>", b"</FHWAED >", 1),
        element_xml().replace(b"\n", b"\r\n").decode().encode("utf-16"),
        re.sub(rb"<(/?)(?=[A-Z])", rb"<\1n:", element_xml()),
        element_xml()
        .replace(b"MU 00001", b"<![CDATA[MU]]>&#32;00001")
        .replace(b"<EN>", b"<!--<EN>9</EN>--><EN>"),
        submittal(),
        table("BID01,BE01,BE02,BE03,BCS01,BCS02,BCS03,BCS04"),
        table("Bridge ID;Element No;Parent;Total Qty;CS 1;CS 2;CS 3;CS 4", separator=";"),
        table("id,element,parent,total,Qty CS1,Qty CS2,Qty CS3,Qty CS4").replace("MU 0", "10-MU 0"),
        table("id;element;parent;total;cs1;cs2;cs3;cs4", separator=";").replace("1080", "1 080"),
        write_elements(SURVEYED),
    ],
    ids=range(11),
)
def test_every_format_gives_the_same_records(content):
    reading = added(content)
    assert (reading.inventory.elements.equals(SURVEYED.elements), faults(reading)) == (True, [])


def test_a_large_file_is_read_in_pieces_with_its_lines(monkeypatch):
    monkeypatch.setattr(xml_format, "_CHUNK", 150)
    content = element_xml([*ELEMENTS, ("MU 00003", 999, None, 1, 1, 0, 0, 0)])
    reading = added(content)
    assert reading.inventory.elements.equals(SURVEYED.elements)
    assert faults(reading)[0][0] == content[: content.rindex(b"<FHWAED>")].count(b"\n") + 1


def test_the_health_index_weights_elements_by_value_and_counts_no_defect_twice():
    sound = 80 * (2000 + 400 + 1000 / 3) + 600 * 400 + 10 * (1000 + 500) + 300 * (20 + 40 / 3)
    whole = 80 * 4000 + 600 * 400 + 10 * 3000 + 300 * 80
    reading = read_files([source(BRIDGES), source(element_xml(), "2015 elements.xml")])
    assert column(reading, "health_index") == [round(100 * sound / whole, 1), 100, None]
    assert column(reading, "joints_cs34_percent") == [75, 0, None]
    assert column(reading, "year_surveyed") == [2015, 2015, None]
    decks = reading.summary.elements.by_element["12"]
    assert (decks.quantities, decks.health_index) == ([3000, 600, 1000, 400], pytest.approx(74.6667))


def test_defects_and_coatings_hang_on_their_parents():
    rows = [
        "MU 00001,515,107,,10,0,0,0",
        "MU 00001,515,,3440 Effectiveness,0,5,0,0",
        "MU 00001,107,,,9,0,0,0",
    ]
    text = "\n".join(["id,element,parent,defect,cs1,cs2,cs3,cs4", *rows, "MU 00001,107,,1000,0,2,0,0", ""])
    (survey,) = surveys_of(added(text).inventory, "10-MU 00001")
    found = [(one.element, one.parent, one.unit) for one in survey.elements]
    assert found == [(107, None, "ft"), (1000, 107, "ft"), (515, 107, "ft2"), (3440, 515, "ft2")]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (("MU 00003", 12, None, 100, 90, 0, 0, 0), "90 ≠ 100"),
        (("MU 00003", 812, None, 1, 1, 0, 0, 0), "“812” is not a national element"),
        (("MU 00009", 12, None, 1, 1, 0, 0, 0), "no bridge “MU 00009”"),
        (("MU 00003", 12, None, 1, 2, -1, 0, 0), "“-1” is not a quantity"),
        (("MU 00003", 12, None, 1, "lots", 0, 0, 0), "“lots” is not a quantity"),
        (("MU 00003", 12, None, 0, 0, 0, 0, 0), "has no quantity"),
        (("MU 00003", 1080, None, 1, 1, 0, 0, 0), "on no element"),
        (("MU 00003", 515, 9, 1, 1, 0, 0, 0), "The parent “9”"),
        (("MU 00002", 300, None, 7, 7, 0, 0, 0), "comes again"),
    ],
)
def test_a_bad_row_is_reported_by_its_line_and_the_rest_is_kept(cells, words):
    reading = added(table("id,EN,EPN,TOTALQTY,CS1,CS2,CS3,CS4", [cells, *ELEMENTS]))
    ((line, message),) = faults(reading)
    assert (line, words in message, reading.summary.skipped) == (2, True, 0)
    assert reading.inventory.elements.equals(SURVEYED.elements)
    assert reading.summary.elements.unmatched_bridges == (cells[0] == "MU 00009")
    assert reading.rejected_rows.count(b"\n") == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (element_xml().replace(b"<FHWAELEMENT>", b'<!DOCTYPE a [<!ENTITY b "1">]><FHWAELEMENT>'), "entities"),
        (element_xml().replace(b"<EN>12<", b"<EN>&twelve;<"), "broken"),
        (element_xml()[:-40], "cut off"),
        (element_xml([("ZZ", 12, None, 1, 1, 0, 0, 0)]), "no bridge"),
    ],
    ids=["entity", "undeclared", "cut", "strangers"],
)
def test_a_file_that_cannot_be_trusted_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        added(content)


def test_elements_need_their_bridges_and_keep_to_the_limits(monkeypatch):
    with pytest.raises(InputError, match="elements alone"):
        added(element_xml(), base=None)
    monkeypatch.setattr(limits, "MAX_ROWS", 6)
    for content in (element_xml(), submittal()):
        with pytest.raises(InputError, match="more than 6 rows"):
            added(content)


def test_spans_add_up_and_metric_quantities_are_converted():
    text = "id,span,element,unit,cs1,cs2,cs3,cs4\nMU 00001,1,12,m²,10,0,0,0\nMU 00001,2,12,SF,0,0,50,0\n"
    reading = added(text + "MU 00001,1,300,each,1,0,0,0\n")
    assert reading.inventory.elements.select("cs1", "cs3").rows() == [(107.64, 50)]
    assert "not measured in “each”" in faults(reading)[0][1]


def test_a_table_of_ratings_and_elements_gives_both():
    header = "id,deck,sup,sub,culv,element,element name,cs1,cs2,cs3,cs4"
    reading = read(f"{header}\nA,7,7,8,N,12,Deck,9,0,0,0\nA,7,7,8,N,300,Joint,0,0,4,0\n")
    assert (column(reading, "state"), column(reading, "joints_cs3")) == (["7"], [4])


def test_the_latest_survey_counts_and_outlives_later_editions():
    later = added(element_xml([("MU 00001", 301, None, 80, 80, 0, 0, 0)]), base=SURVEYED, rated_on="2026")
    assert column(later, "health_index") == [100, 100, None]
    assert "under half the elements" in later.summary.problems[0].message
    assert [one.date for one in surveys_of(later.inventory, "10-MU 00001")] == ["2026", "2024-05"]
    edition = added(BRIDGES.replace(b",524,", b",526,"), base=later.inventory)
    assert edition.inventory.elements.equals(later.inventory.elements)


def test_components_whose_elements_contradict_their_rating_are_counted():
    poor = read(BRIDGES.replace(b",7,7,7,8,", b",4,7,7,8,")).inventory
    assert SURVEYED.current["components_disagreeing"].to_list() == [1, 0, None]
    assert column(added(element_xml(), base=poor), "components_disagreeing") == [0, 1, None]


def test_the_columns_of_elements_are_filtered_and_exported_and_change_nothing_when_read_back():
    worn = Filter(where={"paint_cs3": {"min": 1}, "health_index": {"max": 90}})
    assert filter_mask(SURVEYED, worn, "scope").to_list() == [True, False, False]
    assert not filter_mask(apply_filter(SURVEYED, Filter(search="00003"), "scope"), worn, "scope").any()
    exported = write_inventory(SURVEYED, "csv", history=False)
    assert b"joints_cs4" in exported
    assert added(exported, "export.csv", base=SURVEYED).inventory.holds_the_same_as(SURVEYED)


@pytest.mark.parametrize("seed", range(3))
def test_an_index_is_that_of_plain_sums_in_any_order(seed):
    draw = random.Random(seed)
    states = {
        number: [draw.randint(1, 500) for _state in range(4)] for number in draw.sample(list(GROUP_OF), 12)
    }
    records = [("MU 00003", number, None, sum(own), *own) for number, own in states.items()]
    value = {number: GROUPS[GROUP_OF[number]].value for number in states}
    sound = sum(value[number] * (3 * own[0] + 2 * own[1] + own[2]) / 3 for number, own in states.items())
    expected = 100 * sound / sum(value[number] * sum(own) for number, own in states.items())
    assert column(added(element_xml(records)), "health_index")[2] == pytest.approx(expected, abs=0.05)
