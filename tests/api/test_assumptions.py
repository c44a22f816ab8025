"""An office's assumptions, over HTTP."""

import io
import json

import openpyxl
import pytest

from tests.support.offices import us_file

STATE_OWNED = {"where": {"OWNER_022": ["1"]}}


@pytest.fixture
def inventory(api):
    return api.inventory(us_file())


@pytest.fixture
def path(inventory):
    return f"/inventories/{inventory}/assumptions"


def put(api, path, version, **fields):
    return api.put(path, json={"version": version, "assumptions": fields})


def filled(api, inventory, **study):
    body = {"kind": "programme", "assumptions": "saved", "inventory_id": inventory} | study
    return api.post("/previews/study", json=body)


def test_a_study_wins_over_the_saved_set_which_wins_over_the_recommended_one(api, inventory, path):
    assert api.get(path).json() == {"version": 0, "assumptions": {}}
    put(api, path, 0, inflation=0.02, years=8, budget={"per_year": 3e6}).raise_for_status()
    answer = filled(api, inventory, years=6).json()
    sources = {one["field"]: one["source"] for one in answer["assumed"]}
    assert (answer["study"]["years"], answer["study"]["inflation"]) == (6, 0.02)
    assert (sources["inflation"], sources["treatments"], "years" in sources) == (
        "assumptions",
        "recommended",
        False,
    )
    released = filled(api, inventory, assumptions=None).json()["study"]
    assert (released["inflation"], released["treatments"][0]["name"]) == (0, "Preserve")


def test_two_people_saving_at_once_lose_nothing(api, path):
    put(api, path, 0, years=8)
    assert put(api, path, 0, inflation=0.02).status_code == 409
    other_field = api.patch(path, json={"version": 0, "assumptions": {"inflation": 0.02}})
    assert other_field.json() == {"version": 2, "assumptions": {"years": 8, "inflation": 0.02}}
    assert api.patch(path, json={"version": 0, "assumptions": {"years": 9}}).status_code == 409
    assert api.patch(path, json={"version": 2, "assumptions": {"years": None}}).json()["assumptions"] == {
        "inflation": 0.02
    }


def test_the_history_says_what_changed_and_any_version_can_come_back(api, path):
    put(api, path, 0, budget={"per_year": 2e7})
    put(api, path, 1, budget={"per_year": 25e6}, discount_rate=0.03)
    assert put(api, path, 2, budget={"per_year": 25e6}, discount_rate=0.03).json()["version"] == 2
    assert [one["changes"] for one in api.get(f"{path}/versions").json()] == [
        ["Yearly budget, from $20M to $25M", "Discount rate, from 6\u00a0% to 3\u00a0%"],
        ["Yearly budget, from a guess to $20M"],
    ]
    restored = api.post(f"{path}/versions/1/restore", json={"version": 2}).json()
    assert restored == {"version": 3, "assumptions": {"budget": {"per_year": 2e7}}}
    assert api.post(f"{path}/versions/9/restore", json={"version": 3}).status_code == 404


def test_a_run_keeps_its_set_is_not_reused_after_a_change_and_says_what_changed(api, inventory, path):
    study = {"kind": "programme", "assumptions": "saved", "inventory_id": inventory, "discount_rate": 0.05}
    put(api, path, 0, budget={"per_year": 2e6})
    first = api.post("/runs", json=study).json()["id"]
    put(api, path, 1, budget={"per_year": 2e6}, discount_rate=0.01)
    api.work()
    assert not api.get(f"/runs/{first}/view").json()["is_outdated"]  # its own rate stands
    put(api, path, 2, budget={"per_year": 3e6})
    assert api.get(f"/runs/{first}").json()["result"]["budget_by_year"][0] == 2e6
    view = api.get(f"/runs/{first}/view").json()
    assert view["is_outdated"]
    assert "Yearly budget, from $2M to $3M" in view["notes"][0]["text"]
    assert api.post("/runs", json=study).json()["id"] != first


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"budjet": 1}, "assumptions.budjet"),
        (
            {"treatments": [{"name": "A", "cost": 1, "effect": {"3U": "9"}}]},
            "assumptions.treatments[0].effect",
        ),
        ({"treatments": [{"name": "A", "cost": -1, "effect": {"5": "9"}}]}, "assumptions.treatments[0].cost"),
        ({"scope": {"where": {"OWNER_022": ["99"]}}}, "assumptions.scope"),
        ({"saved_matrix": "Nowhere"}, "assumptions.saved_matrix"),
        ({"years": 4, "firm_years": 5}, "assumptions.firm_years"),
    ],
)
def test_a_bad_set_is_refused_at_its_field_and_stores_nothing(api, path, fields, field):
    before = api.stored_rows()
    assert put(api, path, 0, **fields).json()["problems"][0]["field"] == field
    assert api.stored_rows() == before


def test_a_scope_whose_column_has_gone_stops_every_plan(api):
    inventory = api.inventory(us_file(owner="keeper"))
    api.post(f"/inventories/{inventory}/revisions", files={"files": ("owners.csv", us_file())})
    api.work()
    path = f"/inventories/{inventory}/assumptions"
    put(api, path, 0, scope=STATE_OWNED).raise_for_status()
    assert api.get(f"{path}/form").json()["bridges_in_scope"] == 60
    api.post(f"/inventories/{inventory}/revisions/1/restore").raise_for_status()
    for kind in ("fleet", "programme", "inspection"):
        (problem,) = filled(api, inventory, kind=kind).json()["problems"]
        assert problem["field"] == "assumptions.scope.where.OWNER_022"
    assert "no column" in api.get(f"{path}/form").json()["problems"][0]["message"]


def test_an_exported_set_serves_another_inventory(api, path):
    put(api, path, 0, price_factor=1.5, scope=STATE_OWNED)
    other = f"/inventories/{api.inventory(us_file(30))}/assumptions"
    for content in (api.get(f"{path}/export").content, json.dumps(api.get(path).json()).encode()):
        version = api.get(other).json()["version"]
        answer = api.post(
            f"{other}/import", files={"file": ("ours.json", content)}, data={"version": version}
        )
        assert answer.json()["assumptions"] == api.get(path).json()["assumptions"]


def test_owners_are_counted_in_words(api, path):
    form = api.get(f"{path}/form").json()
    assert [(one["label"], one["bridges"]) for one in form["owners"]] == [
        ("State highway agency", 60),
        ("Army Corps of Engineers", 30),
    ]
    assert [one["name"] for one in form["scopes"]] == ["State-owned", "On the NHS"]


def test_a_us_inventory_is_shown_in_square_feet_and_stored_in_metres(api, inventory, path):
    def shown():
        figures = api.get(f"/inventories/{inventory}/bridge-view", params={"bridge": "B000"}).json()[
            "key_figures"
        ]
        return next(one["text"] for one in figures if one["label"] == "Deck area")

    area = api.get(f"/inventories/{inventory}/bridges/B000").json()["deck_area_m2"]
    assert shown() == f"{area / 0.3048**2:,.0f}\u00a0ft²"
    in_feet = api.get(f"/inventories/{inventory}/export", params={"units": "feet"}).content
    again = api.get(f"/inventories/{api.inventory(in_feet)}/bridges/B000").json()
    assert again["deck_area_m2"] == pytest.approx(area, abs=0.01)
    put(api, path, 0, units="metres")
    assert shown() == f"{area:,.0f}\u00a0m²"


def test_us_english_respells_our_words_and_not_the_users(api, inventory):
    study = {"kind": "programme", "inventory_id": inventory, "name": "Ageing stock", "years": 2}
    run = api.finished_run(study)
    page = api.get(f"/runs/{run}/export", params={"format": "html", "language": "en-US"}).text.split(
        "<script>"
    )[0]
    assert ("size: letter" in page, "Ageing stock" in page, "<td>Aging</td>" in page) == (True, True, True)
    assert "rogramme" not in page
    book = api.get(f"/runs/{run}/export", params={"language": "en-US"}).content
    assert openpyxl.load_workbook(io.BytesIO(book))["Projects"].page_setup.paperSize == 1


def test_a_comparison_gives_no_plan_a_budget_that_it_is_not_held_to(api, inventory, path):
    put(api, path, 0, budget={"per_year": 20e3}, years=3)
    study = {"kind": "fleet", "assumptions": "saved", "inventory_id": inventory}
    runs = [api.finished_run(study | more) for more in ({}, {"objective": "least-cost"})]

    view = api.get("/comparisons/view", params={"runs": ",".join(runs)}).json()

    rows = {label: cells for label, *cells in view["tables"]["figures"]["rows"]}
    assert rows["Budget"].count("$20k") == view["headline"].count("$20k") == 1
    assert f"with {rows['Mean yearly cost'][2]} a year" in view["headline"]
