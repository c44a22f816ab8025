import csv
import io
from datetime import date

import pytest

from tests.inventory.made_up import nbi_file, nbi_rows
from tests.inventory.support import column, only_problem, read, refusal, states, tables

ID = "STRUCTURE_NUMBER_008"
RATINGS = ("DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060", "CULVERT_COND_062")


def test_a_row_gives_a_whole_bridge():
    reading = read(nbi_rows({}))
    assert reading.inventory.bridges.row(0, named=True) == {
        "id": "10-MU 00001",
        "name": "FICTION ROAD / MADE-UP CREEK",
        "year_built": 1974,
        "deck_area_m2": 305.0,
        "traffic": 2400.0,
        "latitude": pytest.approx(39.26),
        "longitude": pytest.approx(-75.505),
        "material": "Concrete",
        "district": "01",
        "extra:COUNTY_CODE_003": "003",
        "extra:LOCATION_009": "2 KM EAST OF NOWHERE",
        "extra:HIGHWAY_SYSTEM_104": "0",
        "extra:YEAR_RECONSTRUCTED_106": "0",
    }
    visit = ("10-MU 00001", date(2024, 5, 15), "month", "7", False, None, "7", "7", "7", None)
    assert reading.inventory.inspections.drop("non_routine").rows() == [visit]


def test_the_made_up_stock_is_seeded_and_clean():
    summary = read(nbi_file()).summary
    assert (summary.bridges, summary.problems, summary.without_deck_area) == (120, [], 0)
    assert summary.states["4"] + summary.states["3"] == 5
    assert summary.groupings == ["material", "district", "HIGHWAY_SYSTEM_104"]
    assert nbi_file(seed=1) == nbi_file(seed=1) != nbi_file(seed=2)


@pytest.mark.parametrize(
    ("ratings", "state"),
    [("478N", "4"), ("858N", "5"), ("986N", "6"), ("NNN3", "3"), ("707N", "0"), ("NNNN", None)],
)
def test_the_rating_is_the_lowest_of_four_items(ratings, state):
    row = dict(zip(RATINGS, ratings, strict=True)) | {"CHANNEL_COND_061": 1}
    assert column(read(nbi_rows(row)), "state") == [state]


@pytest.mark.parametrize("width", ["0", ""])
def test_the_approach_width_stands_in_for_a_missing_deck_width(width):
    assert column(read(nbi_rows({"DECK_WIDTH_MT_052": width})), "deck_area_m2") == [244.0]


def test_routes_under_a_bridge_are_not_bridges():
    reading = read(nbi_rows({}, *({"RECORD_TYPE_005A": kind, "DECK_COND_058": 2} for kind in "2AB")))
    assert (column(reading, "state"), reading.summary.problems) == (["7"], [])


def test_an_unknown_record_type_is_reported():
    problem = only_problem(read(nbi_rows({}, {ID: "B", "RECORD_TYPE_005A": "11"})))
    assert (problem.line, "item 5A" in problem.message) == (3, True)


def test_ids_stay_text_and_are_unique_only_within_a_state():
    rows = {ID: "  1234E567 "}, {ID: "00042"}, {ID: "00042   ", "STATE_CODE_001": "2"}
    assert column(read(nbi_rows(*rows)), "id") == ["02-00042", "10-00042", "10-1234E567"]


def test_ids_rounded_by_a_spreadsheet_do_not_fuse_bridges():
    reading = read(nbi_rows({}, {ID: "1.23E+14"}, {ID: "1.23E+14"}))
    assert (reading.summary.bridges, reading.summary.rows_rejected) == (1, 2)


@pytest.mark.parametrize("text", ["TOM O'DAY RUN", '36" PIPE', "RUN, NORTH FORK", 'RUN,"BIG FORK', "A,B,C"])
def test_texts_hold_unescaped_marks(text):
    reading = read(nbi_rows({"FEATURES_DESC_006A": f"'{text}'"}, {ID: "Z"}))
    assert column(reading, "name")[0] == f"FICTION ROAD / {text}"
    assert column(reading, "deck_area_m2") == [305.0, 305.0]


@pytest.mark.parametrize("header", ["FEATURES_DESC_006A", "NOTE_AT_THE_START", "NOTE_AT_THE_END"])
def test_a_cell_that_a_spreadsheet_saved_with_line_breaks_stays_in_its_row(header):
    plain = nbi_rows({}, {ID: "B"}, {ID: "C", "RECORD_TYPE_005A": "11"})
    rows = [
        {"NOTE_AT_THE_START": "", **row, "NOTE_AT_THE_END": ""}
        for row in csv.DictReader(io.StringIO(plain.decode()))
    ]
    rows[0][header] = 'RUN, 36" PIPE\n\nNORTH FORK'
    writer = csv.DictWriter(resaved := io.StringIO(), list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    reading = read(resaved.getvalue())
    assert column(reading, "deck_area_m2") == [305.0, 305.0]
    assert ("NORTH FORK" in column(reading, "name")[-1]) == (header == "FEATURES_DESC_006A")
    assert only_problem(reading).line == 6


@pytest.mark.parametrize(
    ("written", "day"),
    [("717", date(2017, 7, 15)), ("0717", date(2017, 7, 15)), ("593", date(1993, 5, 15)), ("0", None)],
)
def test_inspection_dates_are_month_and_year(written, day):
    reading = read(nbi_rows({"DATE_OF_INSPECT_090": written}))
    assert (column(reading, "date"), reading.summary.problems) == ([day], [])


@pytest.mark.parametrize(
    ("cells", "blanked", "noted"),
    [
        ({"DATE_OF_INSPECT_090": "1324"}, "date", 1),
        ({"LAT_016": "39159000"}, "latitude", 1),
        ({"LAT_016": "00003915"}, "longitude", 1),
        ({"LAT_016": "0", "LONG_017": "0"}, "latitude", 0),
        ({"LONG_017": "000000000"}, "longitude", 0),
        ({"YEAR_BUILT_027": "0"}, "year_built", 0),
    ],
)
def test_a_bad_detail_does_not_sink_the_bridge(cells, blanked, noted):
    reading = read(nbi_rows(cells))
    assert (column(reading, "state"), column(reading, blanked)) == (["7"], [None])
    assert reading.summary.problem_count == noted


def test_guam_lies_east():
    row = {"STATE_CODE_001": "66", "LAT_016": "13300000", "LONG_017": "144450000"}
    assert column(read(nbi_rows(row)), "longitude") == [144.75]


@pytest.mark.parametrize("dialect", [{"quoting": csv.QUOTE_ALL}, {"delimiter": ";"}, {"delimiter": "\t"}])
def test_a_file_saved_again_with_its_columns_in_another_order(dialect):
    saved = io.StringIO()
    rows = [line.split(",")[::-1] for line in nbi_file(20).decode().splitlines()]
    csv.writer(saved, **dialect).writerows(rows)
    assert tables(read(saved.getvalue())) == tables(read(nbi_file(20)))


def test_a_lost_separator_rejects_its_row():
    # Once shifted, the channel's 1 would pass for the substructure's rating.
    content = nbi_rows({ID: "A"}, {ID: "B", "ADT_029": "99", "CHANNEL_COND_061": 1}, {ID: "C"})
    reading = read(content.replace(b",99,", b",99"))
    assert (states(reading), only_problem(reading).line) == ({"10-A": "7", "10-C": "7"}, 3)


def test_a_row_cut_off_in_its_date_is_rejected():
    content = nbi_rows({ID: "A"}, {ID: "B", "DATE_OF_INSPECT_090": "1024"})
    reading = read(content[: content.index(b"1024") + 3])
    assert list(states(reading)) == ["10-A"]
    assert "cut off" in only_problem(reading).message


def test_two_columns_for_one_item_are_refused():
    problem = refusal(nbi_rows({}).replace(b"CHANNEL_COND_061", b"OLD_DECK_COND_058"))
    assert (problem.line, "Remove or rename" in problem.message) == (1, True)


def test_a_missing_component_is_reported():
    assert "worst of" in only_problem(read(nbi_rows({}).replace(b"CULVERT_COND_062", b"REMARKS"))).message


def test_sizes_in_feet_are_converted():
    reading = read(nbi_rows({}).replace(b"_MT_", b"_FT_"))
    assert column(reading, "deck_area_m2") == [pytest.approx(305 * 0.3048**2)]


def test_any_item_is_kept_on_request():
    reading = read(nbi_rows({}), columns={"location_009": "extra"})
    assert column(reading, "extra:LOCATION_009") == ["2 KM EAST OF NOWHERE"]


def test_another_scale_is_refused():
    assert refusal(nbi_rows({}), scale="iqoa").field == "scale"
