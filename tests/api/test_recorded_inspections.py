"""What an inspection that is recorded by hand does to its bridge."""

import pytest

from tests.inventory.made_up import nbi_rows

pytestmark = pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
PARTS = ("state", "deck", "superstructure", "substructure")


@pytest.fixture
def path(api):
    rows = nbi_rows({"SUPERSTRUCTURE_COND_059": 3, "DECK_COND_058": 5}, {"STRUCTURE_NUMBER_008": "Other"})
    return f"/inventories/{api.inventory(rows)}/bridges"


@pytest.fixture
def edit(api, path):
    bridge = api.get(path, params={"sort": "-state"}).json()["bridges"][0]["id"]

    def send(*inspections, **fields):
        visits = [{"date": "2025-06-01"} | one for one in inspections]
        answer = api.post(path, json={"bridges": [{"id": bridge, "inspections": visits, **fields}]})
        return api.get(f"{path}/{bridge}").json() if answer.is_success else answer.json()["problems"][0]

    return send


@pytest.mark.parametrize(
    ("visits", "expected"),
    [
        ([{"deck": 7}], "3737"),
        ([{"deck": 7, "superstructure": None, "rating": None}], "3737"),
        ([{"deck": 7}, {"superstructure": 6}], "6767"),  # on one day, from two tabs
        ([{"superstructure": "N/A", "deck": 7}], ["7", "7", None, "7"]),
        ([{"rating": 3}], "3537"),
        ([{"rating": 8}], ["8", None, None, None]),
        ([{"rating": 2}, {"date": "2025-07-01", "deck": 7}], ["2", "7", None, None]),
        ([{"rating": 2}, {"date": "2025-07-01", "deck": 7, "superstructure": 8, "substructure": 8}], "7788"),
    ],
)
def test_what_was_not_looked_at_stands(edit, visits, expected):
    bridge = edit(*visits)

    assert [bridge[name] for name in PARTS] == list(expected)


def test_a_safety_flag_outlasts_a_look_at_one_part(edit):
    edit({"deck": 4, "safety_flag": True})

    assert edit({"date": "2025-07-01", "deck": 6})["safety_flag"]
    assert not edit({"date": "2025-08-01", "deck": 6, "safety_flag": False})["safety_flag"]


def test_a_bridge_is_no_better_than_its_worst_part(edit):
    assert "Deck rating is 2, so the bridge cannot be 8" in edit({"rating": 8, "deck": 2})["message"]
    assert "Superstructure rating was last 3" in edit({"rating": 7, "deck": 7})["message"]
    assert edit()["year_rated"] == 2024


def test_a_bridge_is_not_built_after_its_latest_inspection(edit):
    assert edit(year_built=2025)["field"] == "bridges[0].year_built"
    assert edit({"rating": 9}, year_built=2025)["year_built"] == 2025  # it was replaced


def test_a_correction_need_not_bring_a_removed_bridge_back(api, path):
    bridge = api.get(path).json()["bridges"][0]["id"]
    api.delete(f"{path}/{bridge}").raise_for_status()

    answer = api.post(f"{path}?add=false", json={"bridges": [{"id": bridge, "name": "Mill"}]})

    assert (answer.status_code, api.get(path).json()["total"]) == (404, 1)
