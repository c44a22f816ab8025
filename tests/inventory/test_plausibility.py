import json

import pytest

from tablier.errors import InputError
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files

GRADES = {"name": "Grades", "good": ["1"], "fair": ["2"], "poor": ["3", "4"], "unrated": ["8"]}
FHWA = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,YEAR_BUILT_027,STRUCTURE_LEN_MT_049,DECK_WIDTH_MT_052,"
    "LOWEST_RATING,DATE_OF_INSPECT_090\n"
)


def read(*texts, base=None, **options):
    files = [SourceFile(f"file{index}.csv", text.encode()) for index, text in enumerate(texts)]
    return read_files(files, ReadOptions(**options), base=base)


def refusal(*texts, **options):
    with pytest.raises(InputError) as error:
        read(*texts, **options)
    return error.value.problems[0]


def remarks(reading):
    return " ".join(one.message for one in reading.summary.problems)


def test_a_row_of_data_is_not_taken_for_the_header():
    text = (
        "OBJECTID,Kind,Key,Built,Deck_Condition\n"
        "1,Short,K1,1949,7\n2,Bridge (NBI),K2,2000,8\n3,Bridge (NBI),NBI,1960,4\n"
    )
    assert refusal(text, scale="nbi").line == 1
    assert read(text, scale="nbi", columns={"Key": "id"}).summary.bridges == 3


def test_ids_that_repeat_across_counties_stop_and_name_the_column():
    text = "County,Bridge No,Rating,Inspection Date,Year Built\n" + "".join(
        f"{county},{number},7,{year}-05-01,{built + number}\n"
        for county, year, built in (("Alder", 2023, 1980), ("Birch", 2022, 1930))
        for number in range(3)
    )
    problem = refusal(text, scale="nbi")
    assert ("County" in problem.message, "id_part" in problem.message, problem.field) == (
        True,
        True,
        "columns",
    )
    assert read(text, scale="nbi", columns={"County": "id_part"}).summary.bridges == 6
    assert "id_part" in refusal(text, scale="nbi", columns={"Bridge No": "id"}).message
    assert read(text, scale="nbi", columns={"County": "extra"}).summary.bridges == 3


def test_bridges_that_were_rebuilt_between_visits_are_one_history():
    text = "id,rating,date,year built\n" + "".join(f"B{n},4,2010,1930\nB{n},9,2016,2014\n" for n in range(5))
    assert read(text, scale="nbi").summary.bridges == 5


def test_many_rows_do_not_collapse_into_few_bridges():
    text = "Structure,rating\n" + "".join(f"{('Bridge', 'Culvert')[n % 2]},{5 + n % 3}\n" for n in range(60))
    assert "60 rows would make only 2 bridges" in refusal(text, scale="nbi").message


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,NBI\nA,\nB,20401\nC,\nD,20402\n", {}),
        ("id,deck\nA,12000\nB,0\nC,3400\nD,980\n", {"scale": "nbi"}),
        ("id,Poor\nA,Y\nB,N\nC,N\n", {"scale": "good-fair-poor", "columns": {"Poor": "rating"}}),
        ("id,rating\n" + "".join(f"B{n},{1 + n % 3}\n" for n in range(9)) + "X,8\nY,8\n", {}),
    ],
)
def test_values_that_do_not_fit_the_scale_stop_with_its_option(text, options):
    assert refusal(text, **options).field == "scale"


def test_a_column_that_does_not_hold_what_its_name_says_is_kept_as_it_is():
    text = "id,nbi,area,deck,superstructure,substructure\n" + "".join(
        f"B{n},7,North,Concrete,Steel,Masonry\n" for n in range(4)
    )
    reading = read(text)
    assert (reading.summary.states["7"], reading.summary.components) == (4, [])
    assert "“area” holds values such as “North”" in remarks(reading)


def test_a_stock_that_is_nearly_all_poor_or_unrated_gets_a_remark():
    assert "100\u00a0% of the ratings are poor" in remarks(
        read("id,rating\n" + "".join(f"B{n},2\n" for n in range(30)), scale="nbi")
    )
    assert "Only 1 of 30" in remarks(read("id,nbi\nA,7\n" + "".join(f"B{n},N\n" for n in range(29))))


def editions(later_sizes=(20, 30, 40)):
    rows = [("OLD", (20, 30, 40), 591), ("NEW", later_sizes, 524)]
    return [
        FHWA + "".join(f"01,{name}{n},{1950 + n},{size},10,6,{date}\n" for n, size in enumerate(sizes))
        for name, sizes, date in rows
    ]


def test_renumbered_bridges_are_matched_only_if_the_user_says_so():
    assert refusal(*editions()).field == "renumbered"
    matched = read(*editions(), renumbered="match")
    assert (matched.inventory.bridges["id"].to_list(), matched.summary.inspections) == (
        ["01-NEW0", "01-NEW1", "01-NEW2"],
        6,
    )
    assert read(*editions(), renumbered="keep").summary.bridges == 6
    earlier, later = editions()
    assert read(later, base=read(earlier).inventory, renumbered="match").inventory.holds_the_same_as(
        matched.inventory
    )
    assert "share almost no ids" in remarks(read(*editions((25, 35, 45))))


def test_a_numbered_row_with_a_year_is_not_taken_for_the_header():
    assert refusal("#,Name,Opened,Place,Use\n1,Old Mill,2011,Ely,road\n2,New Cut,2009,Ely,rail\n").line == 1


@pytest.mark.parametrize(
    ("header", "value", "role"),
    [
        ("BridgeInspectionDate", "2021/08/18 00:00:00+00", "date"),
        ("Date.Inspected", "10/22/15", "date"),
        ("date_of_last_inspection_mmyy", "0718", "date"),
        ("Year Built or Replaced", "1960", "year_built"),
        ("DATE_OF_IN", "2021-08-18", "date"),
        ("SUPERSTRUC", "7", "superstructure"),
        ("2024年点検", "○", "extra"),
    ],
)
def test_near_misses_get_their_role(header, value, role):
    summary = read(f"id,nbi,{header}\nA,7,{value}\n").summary
    assert (summary.tables[0].columns[header], summary.rows_rejected) == (role, 0)


def test_plain_headers_are_read_beside_fhwas():
    text = (
        "STRUCTURE_NUMBER_008,county,year built,latitude,longitude,deck area (sq ft),bridge_condition\n"
        "9,Alder,1958,39.2,-76.6,1000,Fair\n"
    )
    bridge = read(text).inventory.bridges.row(0, named=True)
    assert [bridge[name] for name in ("district", "year_built", "latitude", "longitude")] == [
        "Alder",
        1958,
        39.2,
        -76.6,
    ]
    assert bridge["deck_area_m2"] == pytest.approx(92.903, abs=1e-3)


def test_mmyy_is_read_by_the_column_and_a_slip_among_years_is_not():
    assert read("id,nbi,date\nA,7,0718\nB,6,1019\n").inventory.current["year_rated"].to_list() == [2018, 2019]
    assert read("id,nbi,date\nA,7,2018\nB,6,1019\nC,6,2020\n").summary.rows_rejected == 1


@pytest.mark.parametrize(
    ("date", "rating"), [("0", "8"), ("1900-01-01", "Not inspected"), ("00/00/0000", "non visité")]
)
def test_a_placeholder_gives_an_unrated_bridge(date, rating):
    summary = read(f"id,date,rating\nA,2021,1\nB,{date},{rating}\n", scale=GRADES).summary
    assert (summary.bridges, summary.unrated, summary.rows_rejected) == (2, 1, 0)


def test_rows_are_numbered_on_request_and_two_files_do_not_merge():
    text = "Route,nbi\nMill Road,7\nMill Road,5\n"
    assert "number-rows" in refusal(text).message
    assert read(text, text + "Oak Lane,6\n", number_rows=True).summary.bridges == 5


def test_nested_json_fields_are_columns():
    text = json.dumps({"result": {"fields": ["id"], "records": [{"id": "N1", "visit": {"grade": "3"}}]}})
    assert read(text, scale=GRADES, columns={"visit.grade": "rating"}).summary.states["3"] == 1
