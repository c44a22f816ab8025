"""The form must never change a study behind the user's back."""

import copy
import json
from pathlib import Path

import flask
import pytest

from tablier.inventory.demo import demo_inventory
from tablier.studies.kinds import run_study
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.i18n import read_day, read_number, write_day
from tablier_dashboard.navigation import decode_state
from tablier_dashboard.pages.budget import form as budget_form
from tablier_dashboard.pages.editor_links import editor_address
from tests.support.studies import PAPER

STOCK = demo_inventory()
EXAMPLES = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in (Path(__file__).parents[2] / "examples").glob("*.json")
}
EXAMPLES = {name: study for name, study in EXAMPLES.items() if study["kind"] == "fleet"}
EXAMPLES["intricate"] = PAPER | {
    "years": 3,
    "deck_area_m2": 2e6,
    "planning": "whole-horizon",
    "budget": {"per_year": [9e7, 80_123_456.78, 9e7]},
    "limits": [{"states": ["3", "3U"], "max": [0.2, 0.15, 0.12345], "min": 0.01}],
    "closing_condition": [{"states": ["1", "2"], "min": 0.55}],
    "treatments": [
        {
            "name": "Mixed",
            "cost": [0, 0, 1000.5, 2e4, 3e4],
            "cost_per_m2": 12.5,
            "effect": {"3": {"1": 0.7, "2": 0.3}, "2E": "1"},
        }
    ],
}


def browser_speaking(language):
    return flask.Flask(__name__).test_request_context(headers={"Accept-Language": language})


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("name", sorted(EXAMPLES))
def test_a_study_comes_back_from_the_form_as_it_went_in(name, language):
    study, stock = EXAMPLES[name] | {"analyses": []}, STOCK if "inventory" in name else None
    result = run_study(study, stock)
    with browser_speaking(language):
        origin = budget_form.origin_of(study, result.model_dump(), None, stock_choices(None))
        form = copy.deepcopy(origin["form"])
        assert budget_form.study_of(form, origin) == origin["study"]

        # As if the user had touched these parts, and put them back.
        origin["form"] |= dict.fromkeys(budget_form.PLACES.keys() - {"ageing_rows", "group_by"}, "touched")
        rewritten = run_study(budget_form.study_of(form, origin), stock)
    assert rewritten.cost_by_year == pytest.approx(result.cost_by_year, rel=1e-7, abs=1)


@pytest.mark.parametrize(
    ("text", "english", "french"),
    [
        ("1500", 1500, 1500),
        ("1 500 €", 1500, 1500),
        ("$1,234,567.5", 1234567.5, None),
        ("1,500", 1500, 1.5),
        ("1.500", 1.5, None),
        ("1,5", None, 1.5),
        ("0,125", None, 0.125),
        ("7.5 %", 7.5, 7.5),
        ("1 5", None, None),
        ("12k", None, None),
        ("nan", None, None),
        ("-", None, None),
    ],
)
def test_a_typed_number_is_read_only_if_it_has_one_meaning(text, english, french):
    for language, expected in (("en", english), ("fr", french)):
        with browser_speaking(language):
            assert read_number(text) == expected


def test_a_study_survives_its_address_and_a_cut_address_is_refused():
    packed = editor_address("fleet", None, PAPER).partition("study=")[2]
    assert decode_state(packed) == PAPER
    for length in range(0, len(packed) - 1, 7):
        with pytest.raises(RefusedError, match="damaged"):
            decode_state(packed[:length])


@pytest.mark.parametrize(
    ("language", "typed", "read"),
    [("fr", "3/4/2024", "2024-04-03"), ("fr", "04/2024", "2024-04"), ("en", "03/04/2024", "03/04/2024")],
)
def test_a_date_with_slashes_is_read_day_first_in_french_and_left_to_be_refused_in_english(
    language, typed, read
):
    with flask.Flask(__name__).test_request_context(headers={"Accept-Language": language}):
        assert read_day(typed) == read
        assert read_day(write_day("2024-05-14")) == "2024-05-14"
