"""The facts that decide a scope."""

import pytest

from tablier.inventory.road_use import detours_km
from tablier.inventory.traits import TRAITS, has_trait
from tests.inventory.made_up import nbi_rows, scoped_file
from tests.inventory.support import read


def traits_of(inventory):
    return {trait for trait in TRAITS if (marks := has_trait(inventory, trait)) is not None and marks[0]}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({}, set()),
        ({"OPEN_CLOSED_POSTED_041": "P", "OPERATING_RATING_064": "14.5"}, {"posted", "low-load-rating"}),
        ({"OPERATING_RATING_064": "0.4"}, {"low-load-rating"}),  # a rating factor
        ({"OPERATING_RATING_064": "1.4"}, {"full-load-rating"}),
        ({"OPERATING_RATING_064": "0"}, set()),  # not rated
        ({"DECK_GEOMETRY_EVAL_068": "2", "VERT_CLR_UND_054B": "4.11"}, {"narrow", "low-clearance"}),
        ({"DECK_STRUCTURE_TYPE_107": "3", "STRUCTURE_TYPE_043B": "16"}, {"open-grating", "movable"}),
        ({"DECK_STRUCTURE_TYPE_107": "8", "HISTORY_037": "1"}, {"timber-deck", "historic"}),
        ({"STRUCTURE_TYPE_043B": "01"}, {"slab-or-frame"}),
        ({"STRUCTURE_TYPE_043B": "10"}, set()),
    ],
)
def test_the_coding_guides_items_tell_them(cells, expected):
    content = scoped_file({"A": ("777", {"OPERATING_RATING_064": "30"} | cells)})
    assert traits_of(read(content).inventory) == expected


def test_the_snbis_items_tell_them_too():
    content = (
        "BID01,BL01,BC01,BC02,BC03,BG02,BG05,BH09,BG06,BLR06,BH13,BSP06,BSP09,BCL04,BIR01\n"
        "A,10,7,7,7,100,24,3000,20,0.5,13.5,S01,S01,1,Y\n"
    )
    expected = {"narrow", "low-load-rating", "low-clearance", "slab-or-frame", "open-grating", "historic"}
    assert traits_of(read(content).inventory) == expected | {"fracture-critical"}


def test_a_trait_with_no_column_is_unknown_and_not_absent():
    assert has_trait(read(nbi_rows({})).inventory, "narrow") is None


def test_a_detour_of_199_means_at_least_that():
    bridges = {code: ("777", {"DETOUR_KILOS_019": code}) for code in ("12", "199", "999")}
    assert detours_km(read(scoped_file(bridges)).inventory).to_list() == [12, 199, 199]
