"""Ways of keeping a table that would be misread without care."""

import io
import json
from datetime import date

import openpyxl
import pytest

from tablier.inventory.reader import read_files
from tablier.inventory.upserts import BridgeEdit, upsert
from tests.inventory.resave import as_xlsx, saved
from tests.inventory.support import column, column_file, only_problem, read, refusal, source, states, tables


def remarks(reading):
    return " ".join(problem.message for problem in reading.summary.problems)


@pytest.mark.parametrize(
    "text",
    [
        "N° ouvrage;Note IQOA;\n;2018;2024\nA;1;3U\n",
        "N° ouvrage;IQOA;\nN° ouvrage;2018;2024\nA;1;3U\n",
        ";IQOA;\nid;2018;2024\nA;1;3U\n",
        ";2018;;2024;\nid;Date;IQOA;Date;IQOA\nA;;1;;3U\n",
        "id;2018;;2024;\n;Date;IQOA;Date;IQOA\nA;;1;;3U\n",
        as_xlsx(**{"2018": [["id", "iqoa"], ["A", 1]], "Visites 2024": [["id", "iqoa"], ["A", "3U"]]}),
    ],
    ids=range(6),
)
def test_years_in_a_second_header_row_or_in_the_names_of_sheets(text):
    assert tables(read(text)) == tables(read("id,date,iqoa\nA,2018,1\nA,2024,3U\n"))


def test_a_header_merged_over_a_row_of_units():
    book = openpyxl.load_workbook(
        io.BytesIO(as_xlsx(["id", "BCI", "Length", "Width"], [None, None, "ft"], ["A", 72, 100, 30]))
    )
    for cells in ("A1:A2", "B1:B2"):
        book.active.merge_cells(cells)
    reading = read(saved(book))
    assert (column(reading, "deck_area_m2"), remarks(reading)) == ([pytest.approx(278.709)], "")


def test_a_first_row_with_no_id_is_no_header():
    assert read("id,iqoa,year built\n,2,1974\nA,2,1980\n").summary.rows_rejected == 1


def test_a_value_is_not_taken_for_the_header():
    assert refusal("Key,DKRATING,CULVRATING\nB1,7,N\n").line == 1


def test_a_current_rating_beside_years_needs_its_date():
    text = "id;IQOA 2018;IQOA 2021;IQOA actuelle\nA;1;2;3U\n"
    assert (refusal(text).field, states(read(text, rated_on="2025"))) == ("rated_on", {"A": "3U"})


def test_a_visit_of_a_known_day_is_later_than_the_rating_of_its_year():
    edit = BridgeEdit(id="A", inspections=[{"date": "2024-03-10", "rating": "3U"}])
    edited = upsert(read("id,date,iqoa\nA,2024,2\n").inventory, [edit])
    assert edited.current["state"].to_list() == ["3U"]
    assert edited.holds_the_same_as(read("id,date,iqoa\nA,2024-03-10,3U\nA,2024,2\n").inventory)


def test_the_parts_of_a_german_structure_are_bridges_of_their_own():
    reading = read("Bauwerksnummer;Teilbauwerksnummer;Zustandsnote\n58;1;3,5\n58;2;1,8\n")
    assert states(reading) == {"58-1": "3.5-4.0", "58-2": "1.5-1.9"}


def test_side_sheets_neither_overwrite_nor_sink_the_bridges():
    works, notes = [["id", "Désignation"], ["A", "Étanchéité"]], [["N°", "Note"], [1, "Voir plan"]]
    reading = read(as_xlsx(Ouvrages=[["id", "nom", "iqoa"], ["A", "Moulin", 2]], Travaux=works, Notes=notes))
    assert (column(reading, "name"), "Left out" in remarks(reading)) == (["Moulin"], True)


def test_a_later_upload_corrects_an_old_visit_and_names_the_details_that_it_left():
    base = read("id,date,iqoa,area\nA,2021,1,100\nA,2024,3,100\n").inventory
    reading = read_files([source("id,date,iqoa,area\nA,2021,2,555\n")], base=base)
    assert reading.inventory.inspections["state"].to_list() == ["2", "3"]
    assert (column(reading, "deck_area_m2"), "not applied" in only_problem(reading).message) == ([100], True)


@pytest.mark.parametrize(
    ("titles", "cells", "option"),
    [
        ("date", ["05/14/2022", "05/04/2022"], {"date_order": "day-first"}),
        ("area", ["1,250.5", "1,300"], {"decimal": "comma"}),
    ],
)
def test_an_option_that_the_file_contradicts_is_refused(titles, cells, option):
    problem = refusal(column_file(titles, *cells), **option)
    assert (problem.field, problem.line) == (*option, 2)


def test_headings_and_footnotes_are_no_bridges():
    rows = "Secteur Nord;;\nSUM 0023;2;10\nOA 2;;5\nNombre d'ouvrages;;300\n"
    rows += "Source : DIR Est, mars 2024;;\nTotal (2);3;15\n"
    assert states(read("id;iqoa;surface\n" + rows)) == {"OA 2": None, "SUM 0023": "2"}


def test_only_a_yes_is_a_safety_flag():
    reading = read(column_file("Mention S", "oui", "Néant", "RAS", "voir"))
    assert (column(reading, "safety_flag"), only_problem(reading).line) == ([True, False, False, False], 5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,iqoa\n007,2\n7,2\n", "differ only by"),
        ("id,iqoa\nOA-1,2\noa 1,2\n", "differ only by"),
        ("id,iqoa,,name\nA,2,x,y\n", "#3"),
        ("id,iqoa,Quand\nA,2,2024\nA,1,2018\n", "holds their dates"),
        ("N°;iqoa\n1;2\n", "row number"),
        ("id,nbi,Mark\nA,,x\n", "No row has a rating"),
        ("id,bci\nA,0.725\n", "percentages"),
        ("id;zn;Breite;Länge\nA;2;50,11234;8,68123\n", "looks like a latitude"),
    ],
)
def test_a_doubtful_reading_is_reported(text, words):
    assert words in only_problem(read(text)).message


@pytest.mark.parametrize(
    ("title", "cell", "name", "value"),
    [
        ("Date IQOA", "mai-24", "date", date(2024, 5, 15)),
        ("Letzte HP", "14. Mrz 2023", "date", date(2023, 3, 14)),
        ("Date de la dernière inspection détaillée", "NC", "date", None),
        ("Longueur (pi);Largeur", "100;10", "deck_area_m2", 92.90304),
        ("lat;lon", "45.5 N;73°30'36\" W", "longitude", -73.51),
    ],
)
def test_everyday_spellings(title, cell, name, value):
    reading = read(column_file(title, cell))
    assert (column(reading, name), reading.inventory.extra_columns, remarks(reading)) == ([value], [], "")


def test_iqoa_as_it_is_typed():
    reading = read("id;iqoa\nA;2 (S)\nB;2E-S\nC;Classe 3\nD;Non évalué\n")
    assert reading.inventory.current.select("state", "safety_flag").rows() == [
        ("2", True),
        ("2E", True),
        ("3", False),
        (None, None),
    ]


def test_a_geometry_in_degrees_comes_before_the_properties():
    properties = {"iqoa": 2, "long": 25, "lat": 45}
    points = {"A": [4.1, 45.2], "B": [652_000, 6_862_000]}
    features = [
        {"id": name, "geometry": {"coordinates": point}, "properties": properties}
        for name, point in points.items()
    ]
    assert column(read(json.dumps({"features": features})), "longitude") == [4.1, 25]


def test_a_line_break_inside_a_header():
    assert states(read('Title,,\nID,"CURRENT\rBCI",Name\nA,72,Mill\n')) == {"A": "70-80"}


@pytest.mark.parametrize("first_filled", [0, 1200])
def test_a_column_without_a_header_is_kept_wherever_its_values_start(first_filled):
    rows = (f"B{index},2,{'closed' * (index >= first_filled)},\n" for index in range(1201))
    reading = read("id,iqoa,,\n" + "".join(rows))
    assert reading.inventory.extra_columns == ["#3"]
    assert "#3" in only_problem(reading).message
