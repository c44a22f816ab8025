"""Readings that once lost a rating, a size or a whole bridge."""

import json
import random
from pathlib import Path

import pytest

from tablier.errors import InputError
from tablier.inventory.coded_columns import flagged, usual_filters
from tablier.inventory.custom_scale import scale_of, spec_of
from tablier.inventory.demo_us import us_demo_inventory
from tablier.inventory.options import SourceFile
from tablier.inventory.reader import read_files
from tablier.inventory.writer import write_inventory
from tablier.studies.assumptions.recommended import recommended_fields
from tests.inventory.made_up import nbi_rows
from tests.inventory.support import column, only_problem, read, refusal, source, states
from tests.support.gis import shapefile_parts

FT2 = 0.3048**2


def sample(name):
    return (Path(__file__).parent / "samples" / name).read_bytes()


def table(header, *rows):
    return "\n".join([header, *(f"B{number},{row}" for number, row in enumerate(rows)), ""])


def roles(reading):
    return reading.summary.tables[0].columns


def test_a_critical_bridge_is_poor():
    reading = read(sample("critical.csv"))
    assert (reading.summary.states["Poor"], reading.summary.rows_rejected) == (3, 0)
    assert "“Critical” → Poor" in only_problem(reading).message


@pytest.mark.parametrize(
    ("written", "state"),
    [
        ("Failed condition", "0"),
        ("IMMINENT FAILURE", "1"),
        ("Serious", "3"),
        ("Poor (4)", "4"),
        ("3-Cracks over 2 mm", "3"),
        ("Not applicable/unknown", None),
        ("N/A (unknown)", None),
    ],
)
def test_the_nbi_is_read_in_words(written, state):
    reading = read(table("id,nbi", "7", written))
    assert (states(reading)["B1"], reading.summary.rows_rejected) == (state, 0)


def test_words_alone_are_the_nbis_only_if_they_are_finer_than_bands():
    assert states(read(table("id,rating", "Satisfactory", "Fair", "Serious"))) == {
        "B0": "6",
        "B1": "5",
        "B2": "3",
    }
    assert refusal(table("id,rating", "Good", "Fair", "Poor"), scale="nbi").file == "stock.csv"
    assert read(table("id,nbi", "7", "6 or 7")).summary.rows_rejected == 1


def test_an_unreadable_component_costs_no_poor_bridge_and_flatters_no_other():
    header = "id,deck rating,superstructure rating,substructure rating,culvert rating"
    reading = read(table(header, "7,7,7,N", "8,8,7,N", "7,7,6,N", "oops,3,7,N", "oops,7,7,N"), scale="nbi")
    assert states(reading) == {"B0": "7", "B1": "7", "B2": "6", "B3": "3"}
    assert [(one.line, one.code) for one in reading.summary.problems] == [(5, "remark"), (6, "row_skipped")]


def test_a_skipped_bridge_is_remembered_until_it_is_rated():
    base = read(table("id,nbi", "7", "oops", "6", "8") + "Total,4\n,5\n").inventory
    assert base.skipped.select("id", "line").rows() == [("B1", 3), (None, 7)]
    other = read_files([source("id,nbi\nB9,7\n", "other.csv")], base=base)
    assert other.summary.skipped == 2
    assert read_files([source("id,nbi\nB1,2\n", "mended.csv")], base=other.inventory).summary.skipped == 1
    assert read_files([source("id,nbi\nB1,2\n")], base=other.inventory).summary.skipped == 0


def test_short_and_plural_names_of_components_are_read():
    assert states(read(sample("culverts-plural.csv")))["K06"] == "3"
    assert states(read(sample("component-not-applicable.csv")))["L10"] == "0"
    assert list(states(read(sample("deck-sup-sub-culv.csv"))).values()) == list("547437")


@pytest.mark.parametrize(
    "text", [table("id,nbi,Sup", "7,120", "6,90"), table("id,deck rating,Culverts", "7,0", "8,1", "7,0")]
)
def test_a_surface_or_a_count_is_no_component(text):
    reading = read(text)
    assert (list(roles(reading).values())[-1], reading.summary.states["0"]) == ("extra", 0)


@pytest.mark.parametrize(
    ("header", "rows", "role"),
    [
        ("deck rating,Girders", ["7,7", "8,6", "7,7", "7,3"], "superstructure"),
        ("deck rating,Girders", ["7,4", "8,6", "7,5", "7,3"], "superstructure"),
        ("deck,sup,sub,Barrel", ["7,7,7,N", "8,8,8,N", "7,7,7,N", "N,N,N,3"], "culvert"),
    ],
)
def test_a_column_that_looks_like_ratings_is_asked_about(header, rows, role):
    text, name = table(f"id,{header}", *rows), header.split(",")[-1]
    assert (refusal(text).field, f"“{name}”" in refusal(text).message) == ("columns", True)
    assert states(read(text, columns={name: role}))["B3"] == "3"
    assert states(read(text, columns={name: "extra"}))["B3"] != "3"


@pytest.mark.parametrize(("header", "values"), [("Piers", "1213"), ("Channel", "7673")])
def test_counts_and_other_ratings_are_not_asked_about(header, values):
    reading = read(table(f"id,deck rating,{header}", *(f"8,{value}" for value in values)))
    assert reading.summary.states["8"] == 4


@pytest.mark.parametrize(
    ("header", "row", "area", "options"),
    [
        ("length,width", "100,30", 3000 * FT2, {}),
        ("length,width", "30,9", 270, {}),
        ("length,width", "30000,9000", 270, {}),
        ("length (m),width", "30,9000", 270, {}),
        ("length (mm),width (cm)", "30000,900", 270, {}),
        ("length,width", "3000,900", 2.7, {"units": "millimetres"}),
        ("length,area", "100,3000", 3000 * FT2, {}),
        ("length (ft),width (ft),area", "100,30,3000", 3000 * FT2, {}),
        ("length (ft),width (ft),area", "100,30,279", 279, {}),
        ("area,clearance (ft)", "3000,14", 3000 * FT2, {}),
        ("length,width", "100,20", 2000 * FT2, {"units": "feet"}),
    ],
)
def test_units_are_told_from_the_sizes_and_the_other_columns(header, row, area, options):
    reading = read(table(f"id,nbi,{header}", *[f"7,{row}"] * 3), **options)
    assert column(reading, "deck_area_m2") == [pytest.approx(area)] * 3


@pytest.mark.parametrize(
    ("header", "row"), [("length,width", "100,20"), ("area", "3000"), ("length,width,span (m)", "100,30,9")]
)
def test_units_that_cannot_be_told_are_asked_for(header, row):
    assert refusal(table(f"id,nbi,{header}", *[f"7,{row}"] * 3)).field == "units"


@pytest.mark.parametrize("seed", range(5))
def test_a_stock_has_one_area_in_any_unit(seed):
    draw = random.Random(seed)
    decks = [(draw.lognormvariate(3.2, 0.7), draw.uniform(7, 15)) for _ in range(40)]
    for per_metre in (1, 1 / 0.3048, 1000):
        rows = (f"7,{length * per_metre:.2f},{width * per_metre:.2f}" for length, width in decks)
        area = read(table("id,nbi,length,width", *rows)).summary.deck_area_m2
        assert area == pytest.approx(sum(length * width for length, width in decks), rel=1e-3)


def test_feet_under_fhwas_numbers_are_not_taken_for_metres():
    rows = ({"STRUCTURE_NUMBER_008": n, "DECK_WIDTH_MT_052": 30, "STRUCTURE_LEN_MT_049": 100} for n in "ABC")
    assert (
        column(read(nbi_rows(*rows).replace(b"_MT_", b"_")), "deck_area_m2")
        == [pytest.approx(3000 * FT2)] * 3
    )


def test_yearly_columns_are_read_under_fhwas_headers_in_dollars_and_feet():
    reading = read(sample("infobridge-transitions.txt"))
    assert (reading.summary.inspections, reading.summary.states["Poor"]) == (56, 5)
    assumed = recommended_fields(reading.inventory)
    assert (reading.summary.scale, assumed["currency"], assumed["units"]) == ("good-fair-poor", "USD", "feet")
    assert scale_of(spec_of(reading.inventory.scale)) == reading.inventory.scale
    assert read_files([source("id,rating\nX,Poor\n")], base=reading.inventory).summary.states["Poor"] == 6


def test_infobridges_words_are_understood():
    text = (
        "8 - Structure Number,CAT10 - Bridge Condition,22 - Owner Agency,41 - Operational Status\n"
        "A,Good,State Toll Authority,Open\nB,Poor,County Highway Agency,Posted for Load\n"
    )
    inventory = read(text).inventory
    assert usual_filters(inventory)["owner"].where == {"22 - Owner Agency": ["State Toll Authority"]}
    assert flagged(inventory, "posted").to_list() == [False, True]


@pytest.mark.parametrize(
    "rows",
    [
        ["North,7,3,2024-03-04", "South,7,8,2024-09-16"],
        ["North,7,3,2021-03-04", "South,7,8,2023-09-16", "South,8,6,2023-09-17", "North,9,7,2021-03-05"],
        ["11,7,3,2018-05-01", "12,7,8,2019-05-01", "11,7,3,2020-05-01", "12,7,8,2021-05-01"],
    ],
)
def test_any_column_that_parts_the_rows_of_an_id_is_asked_about(rows):
    text = "\n".join(["Keeper,id,nbi,date", *rows, ""])
    assert "“Keeper”" in refusal(text, columns={"id": "id"}).message
    assert read(text, columns={"Keeper": "id_part"}).summary.states["3"] == 1
    assert read(text, columns={"Keeper": "extra"}).summary.states["3"] == 0


def test_two_owners_files_do_not_merge_in_silence():
    north, south = (
        source(f"Keeper,id,nbi,date\n{name},1,{rating},{year}\n{name},2,7,{year}\n", f"{name}.csv")
        for name, rating, year in (("North", 3, 2023), ("South", 8, 2024))
    )
    with pytest.raises(InputError, match="id_part"):
        read_files([north, south])


def test_a_history_whose_columns_change_is_not_asked_about():
    draw = random.Random(0)
    rows = [
        f"B{bridge},{8 - visit // 2},{2010 + 2 * visit},{draw.choice('XYZ')},{bridge + 2 * visit},"
        f"{'County' if visit > 2 and bridge < 3 else 'State'},{draw.randint(40, 90)}"
        for bridge in range(30)
        for visit in range(5)
    ]
    reading = read("\n".join(["id,nbi,date,Inspector,Age,Keeper,Sufficiency", *rows, ""]))
    assert (reading.summary.bridges, reading.summary.problems) == (30, [])


def test_official_headers_are_known():
    french, german = read(sample("dir-ouvrages.csv")), read(sample("bast-2024.csv"))
    assert (column(french, "year_rated")[0], column(french, "deck_area_m2")[0]) == (2022, 232.75)
    first = german.inventory.bridges.select("year_built", "material", "longitude").row(0)
    assert first == (1968, "Spannbeton", 9.1)
    assert (
        read(sample("montreal.geojson"), columns={"ICG": "rating"}, scale="bci").summary.deck_area_m2 == 2640
    )


@pytest.mark.parametrize(
    ("header", "value", "role"),
    [
        ("Deck Width Out to Out (m)", "9", "width"),
        ("Sidewalk width", "2", "extra"),
        ("Année de mise en service", "1970", "year_built"),
        ("Year reconstructed", "1990", "extra"),
        ("Year of last condition rating", "2020", "date"),
        ("Date of next inspection", "2020", "extra"),
        ("Inspection year group", "odd", "extra"),
        ("Main span material", "Steel", "material"),
        ("ADT year", "2020", "extra"),
    ],
)
def test_words_around_a_known_header_keep_or_turn_its_meaning(header, value, role):
    assert roles(read(table(f"id,nbi,{header}", f"7,{value}")))[header] == role


def test_what_is_no_highway_bridge_is_set_aside_unless_asked_for():
    reading = read(sample("nbi-all-records.txt"))
    assert (list(states(reading)), reading.summary.skipped) == (["50-ZZ1", "50-ZZ5"], 0)
    assert "the like: 2. Under the federal length of 20 ft: 1." in only_problem(reading).message
    assert read(sample("nbi-all-records.txt"), all_structures=True).summary.bridges == 5
    header, _road, railway = sample("nbi-all-records.txt").splitlines()[:3]
    assert refusal(header + b"\n" + railway + b"\n").field == "all_structures"


@pytest.mark.parametrize("code", ["#DIV/0!", "5.0E+01", "about 10", "\uff11\uff10"])
def test_a_damaged_state_code_makes_no_new_bridge(code):
    rows = ({"STRUCTURE_NUMBER_008": n, "STATE_CODE_001": state} for n, state in enumerate([10, code, 10], 1))
    reading = read(nbi_rows(*rows))
    assert (list(states(reading)), reading.inventory.skipped["id"].to_list()) == (["10-1", "10-3"], [None])
    assert (only_problem(reading).line, "not a US state" in only_problem(reading).message) == (3, True)


def test_a_far_position_is_blanked_and_an_overseas_territory_is_not():
    reading = read(sample("nbi-far-position.txt"))
    assert (column(reading, "longitude")[2], only_problem(reading).line) == (None, 4)
    home, island, unsigned = ["2,47,-2"] * 20, ["2,-21,55.5"] * 5, ["2,-47,-2"] * 5
    assert read(table("id,iqoa,lat,lon", *home, *island)).summary.problems == []
    assert column(read(table("id,iqoa,lat,lon", *home, *unsigned)), "latitude").count(None) == 5


def test_a_dbf_without_a_cpg_is_read_by_its_language_byte():
    point = {"type": "Point", "coordinates": [19, 52]}
    parts = shapefile_parts([point], ["id", "name", "nbi"], [["A", "Łódź", "7"]], encoding="cp1250")
    (dbf,) = (part.content for part in parts if part.name.endswith("dbf"))
    reading = read_files([SourceFile("a.dbf", dbf[:29] + b"\xc8" + dbf[30:])])
    assert column(reading, "name") == ["Łódź"]


@pytest.mark.parametrize(
    ("crs", "coordinates", "where"),
    [
        ({"properties": {"name": "http://www.opengis.net/def/crs/EPSG/0/2154"}}, [7e5, 66e5], "file"),
        ({"type": "EPSG", "properties": {"code": 2154}}, [7e5, 66e5], "file"),
        ({"properties": {"name": "EPSG:2154"}}, [7e5, 66e5], "geometry"),
        ({"properties": {"name": "EPSG:2154"}}, [7e5, 66e5], "properties"),
        ({"properties": {"name": "EPSG:4807"}}, [0.737, 51.667], "file"),  # in grads, from Paris
    ],
)
def test_a_geojsons_crs_is_followed(crs, coordinates, where):
    point = {"type": "Point", "coordinates": coordinates} | ({"crs": crs} if where == "geometry" else {})
    feature = {"type": "Feature", "geometry": point, "properties": {"id": "A", "nbi": 7}}
    if where == "properties":
        feature = feature | {"geometry": None}
        feature["properties"] |= dict(zip("XY", coordinates, strict=True))
    document = {"features": [feature]} | ({} if where == "geometry" else {"crs": crs})
    assert read(json.dumps(document)).summary.bounds[:2] == pytest.approx([3, 46.5], abs=2e-3)


@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson", "gpkg"])
def test_an_export_in_feet_comes_back_with_no_change(file_format):
    rivals = "id,nbi,area,lat,lon,LATITUDE,Girders\nA,7,123.456789,45,3,1,3\nB,8,50.1,45,3,1,7\n"
    demo = us_demo_inventory()
    for inventory in (
        demo.only(demo.bridges["id"].head(30)),
        read(rivals, columns={"LATITUDE": "extra"}, decimal="point").inventory,
    ):
        exported = write_inventory(inventory, file_format, history=True, in_feet=True)
        assert read_files([source(exported)], base=inventory).inventory.holds_the_same_as(inventory)
