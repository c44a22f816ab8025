"""What a study takes from its inventory and from the preset."""

import polars as pl
import pytest

from tablier.errors import InputError
from tablier.inventory.model import BRIDGE_SCHEMA, INSPECTION_SCHEMA, Inventory
from tablier.inventory.options import SourceFile
from tablier.inventory.reader import read_files
from tablier.inventory.scales import scales
from tablier.studies.kinds import run_study
from tests.studies.plans.shares.paper import all_repairs
from tests.studies.plans.shares.replay import solved

BRIDGES = [
    ("a", "steel", 100.0, "1"),
    ("b", "steel", 300.0, "3U"),
    ("c", "stone", None, "2"),
    ("d", None, 200.0, "2"),
    ("e", "stone", 900.0, None),
]
STUDY = {"kind": "fleet", "years": 3, "limits": [{"states": ["3U"], "max": 0.1}]}


def inventory_of(bridges):
    rows = [dict(zip(("id", "material", "deck_area_m2", "state"), row, strict=True)) for row in bridges]
    return Inventory(
        scales()["iqoa"],
        pl.DataFrame(rows, schema=BRIDGE_SCHEMA),
        pl.DataFrame(rows, schema=INSPECTION_SCHEMA),
    )


@pytest.fixture
def inventory():
    return inventory_of(BRIDGES)


def test_each_value_left_out_is_listed_with_its_source(inventory):
    result = solved(STUDY, inventory)
    sources = {one.field: one.source for one in result.assumed}
    assert (sources["initial_shares"], sources["treatments"]) == ("inventory", "preset")
    assert sources["discount_rate"] == "default"
    assert "years" not in sources
    assert all(result.inputs[one.field] == one.value for one in result.assumed if one.field != "treatments")
    assert result.initial_shares == [0.25, 0.5, 0, 0, 0.25]
    assert (result.bridges, result.unrated_left_out, result.areas_estimated) == (4, 1, 1)


def test_shares_by_deck_area_give_a_bridge_without_one_the_mean(inventory):
    result = solved(STUDY | {"weight_by": "deck-area"}, inventory)
    assert result.initial_shares == [100 / 800, 400 / 800, 0, 0, 300 / 800]


def test_the_study_overrides_the_inventory(inventory):
    result = solved(STUDY | {"bridges": 40, "initial_shares": [1, 0, 0, 0, 0]}, inventory)
    assert (result.bridges, result.initial_shares[0], result.inputs["deck_area_m2"]) == (40, 1, 8000)


def test_groups_come_from_a_column_and_are_refined_by_name(inventory):
    by_material = STUDY | {"group_by": "material"}
    plain = solved(by_material, inventory)
    assert {group.name: group.bridges for group in plain.groups} == {"steel": 2, "stone": 1, "?": 1}
    assert plain.present_cost == pytest.approx(solved(STUDY, inventory).present_cost)
    dearer = solved(by_material | {"groups": [{"name": "steel", "cost_factor": 2}]}, inventory)
    assert dearer.present_cost > 1.5 * plain.present_cost


def test_a_blank_label_joins_the_bridges_that_have_none():
    result = solved(STUDY | {"group_by": "material"}, inventory_of([*BRIDGES, ("f", " ", 50.0, "1")]))
    assert {group.name: group.bridges for group in result.groups}["?"] == 2


def test_the_inputs_give_the_same_plan_without_the_inventory(inventory):
    result = solved(STUDY | {"group_by": "material", "weight_by": "deck-area"}, inventory)
    assert solved(result.inputs).works == result.works


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"group_by": "colour"}, "^group_by: .*no column “colour”"),
        ({"group_by": "material", "groups": [{"name": "wood"}]}, r"^groups\[0\].name: .*It has .*steel"),
        ({"states": ["1", "2"]}, "^states: .*also has bridges in 3U"),
    ],
)
def test_a_study_that_does_not_fit_its_inventory_is_refused(inventory, changes, message):
    with pytest.raises(InputError, match=message):
        solved(STUDY | changes, inventory)


def test_an_inventory_without_ratings_is_refused():
    with pytest.raises(InputError, match="Add ratings"):
        solved(STUDY, inventory_of(BRIDGES[-1:]))


def test_what_is_set_aside_gives_the_plan_of_a_study_without_it():
    study = all_repairs(objective="best-condition", budget={"per_year": 1e7}, closing_condition="no-worse")
    kept = [one for one in study["treatments"] if "3" not in one["effect"]]
    flagged = [one | {"used": one in kept} for one in study["treatments"]]
    aside = run_study(study | {"keep_limits": False, "treatments": flagged})
    without = solved(study | {"limits": [], "closing_condition": None, "treatments": kept})
    assert (aside.feasible, aside.works) == (True, without.works)
    assert len(aside.inputs["treatments"]) > len(kept)


def test_an_inventory_on_another_scale_does_not_lend_its_currency():
    stock = read_files([SourceFile("a.csv", b"id,nbi\nA,7\n")]).inventory
    assert run_study(all_repairs(), stock).currency == "EUR"
