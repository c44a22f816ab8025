"""A bridge's second steel repair, which the years between works would refuse."""

import pytest

from tablier.studies.context import StudyContext
from tablier.studies.kinds import prepare_study
from tablier_dashboard.pages.bridges.steel_parts import with_repair
from tests.support.offices import us_stock

USED = {"start_year": 2030, "years": 10, "min_years_between_works": 5, "inflation": 0.1}
STUDY = {"kind": "programme", "assumptions": "recommended", **USED}
NORTH = {"bridge": "B001", "year": 2031, "treatment": "North", "cost": 110, "keeps_rating": True}
RENEWAL = {"bridge": "B001", "year": 1, "treatment": "Replacement"}


@pytest.mark.parametrize(
    ("fixed", "year", "words", "committed"),
    [
        ({"committed": [NORTH]}, 2036, "in the work programme", [("North", 2031, 110), ("South", 2036, 121)]),
        ({"committed": [NORTH]}, 2032, "both in 2031", [("North + South", 2031, 220)]),
        ({"committed": [NORTH]}, 2030, "both in 2030", [("North + South", 2030, 221)]),
        ({"pinned": [RENEWAL]}, 2033, "between works to 3", [("South", 2033, 121)]),
    ],
)
def test_the_study_that_is_offered_is_one_that_the_planner_takes(fixed, year, words, committed):
    south = NORTH | {"treatment": "South", "year": year, "cost": 121}
    offer, study = with_repair(STUDY | fixed, USED, south)
    assert words in offer
    assert [(one["treatment"], one["year"], one["cost"]) for one in study["committed"]] == committed
    assert prepare_study(study, StudyContext(us_stock(12))).study.committed


def test_a_repair_in_the_year_of_another_kind_of_work_is_left_to_that_contract():
    words, study = with_repair(STUDY | {"pinned": [RENEWAL]}, USED, NORTH | {"year": 2030})
    assert (study, "“Replacement” is fixed for 2030" in words) == (None, True)
