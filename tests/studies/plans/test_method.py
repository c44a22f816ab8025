"""The choice between the planners."""

import pytest

from tablier.errors import InputError
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tests.studies.plans.rolling.stocks import county

FLEET = {"kind": "fleet", "years": 4, "start_year": 2030}
PROGRAMME = {"kind": "programme", "years": 3, "start_year": 2030, "budget": {"per_year": 1e6}}
ASSUMED = {"assumptions": "recommended"}


@pytest.mark.parametrize(
    ("study", "method"),
    [
        (FLEET, "shares"),
        (FLEET | {"min_years_between_works": 2}, "rolling"),
        (FLEET | ASSUMED, "rolling"),
        (FLEET | ASSUMED | {"planning": "year-by-year"}, "shares"),
        (FLEET | ASSUMED | {"method": "shares"}, "shares"),
        (FLEET | {"method": "rolling"}, "rolling"),
        (PROGRAMME, "booked"),
        (PROGRAMME | {"firm_years": 3, "limits": []}, "booked"),
        (PROGRAMME | {"firm_years": 2}, "rolling"),
        (PROGRAMME | {"weight_by": "deck-area"}, "rolling"),
        (PROGRAMME | {"method": "rolling"}, "rolling"),
        (PROGRAMME | ASSUMED | {"method": "booked"}, "booked"),
    ],
)
def test_a_study_takes_the_method_that_it_names_or_that_its_fields_call_for(study, method):
    result = run_study(study, county(40))
    assert result.method == method
    assert report_of(result).headline


def test_with_a_method_typing_a_default_changes_nothing():
    booked = PROGRAMME | {"method": "booked"}
    plain, typed = (run_study(booked | more, county(40)) for more in ({}, {"weight_by": "deck-area"}))
    assert typed.works == plain.works != []


@pytest.mark.parametrize(
    ("study", "field"),
    [
        (PROGRAMME | {"method": "booked", "firm_years": 2}, "firm_years"),
        (PROGRAMME | {"method": "booked", "limits": "hold-today"}, "limits"),
        (PROGRAMME | {"method": "shares"}, "method"),
        (FLEET | {"method": "shares", "first": {"states": ["3U"]}}, "first"),
        (FLEET | {"method": "shares", "budget": {"per_year": 1, "carry_over": True}}, "budget.carry_over"),
        (FLEET | {"method": "rolling", "planning": "year-by-year"}, "method"),
        (FLEET | ASSUMED | {"years": 200}, "years"),
    ],
)
def test_what_a_method_cannot_take_is_refused_by_name(study, field):
    with pytest.raises(InputError) as refusal:
        run_study(study, county(40))
    assert refusal.value.problems[0].field == field
