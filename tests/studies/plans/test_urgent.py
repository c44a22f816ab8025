"""Urgent bridges come first, in the best order, and whatever the cap on a work's share."""

import pytest

from tablier.studies.kinds import run_study
from tests.studies.plans.rolling.stocks import STUDY, county, rated

URGENT = STUDY | {"first": {"states": ["3U"]}, "firm_years": 3}
LARGE = URGENT | {"max_budget_share": 0.5, "spread_years": 3, "budget": {"per_year": 3.2e5}}
NORTH = {"name": "North", "per_year": 3.2e5, "scope": {"where": {"district": ["North"]}}}


def named(result):
    return {work.bridge[-1]: (work.paid_from_year, work.year) for work in result.works}


@pytest.mark.parametrize("method", ["booked", "rolling"])
def test_two_that_fit_together_go_before_a_weightier_one_that_fits_with_neither(method):
    stock = rated([4, 4, 4], [260, 250, 250])
    study = URGENT | {"method": method, "years": 2, "firm_years": 2, "budget": {"per_year": 301_000}}
    assert named(run_study(study, stock)) == {"0": (2, 2), "1": (1, 1), "2": (1, 1)}


@pytest.mark.parametrize("method", ["booked", "rolling"])
def test_the_bound_does_not_take_the_urgent_years_as_given(method):
    """The urgent bridge is a poor buy, so pinning the other does better."""
    stock = rated([4, 3], [200, 200], traffic=[1.0, 50.0])
    study = URGENT | {"method": method, "years": 3, "importance": "traffic", "budget": {"per_year": 125_000}}
    free = run_study(study, stock)
    pinned = run_study(study | {"pinned": [{"bridge": "0000001", "year": 1, "treatment": "Rebuild"}]}, stock)
    assert named(free)["0"] == (1, 1)
    assert free.lower_bound <= 1.001 * pinned.penalty < 0.9 * free.penalty


@pytest.mark.parametrize("money", [{}, {"budget": {"per_year": 9e6}, "envelopes": [NORTH]}])
def test_an_urgent_work_may_take_three_whole_years(money):
    result = run_study(LARGE | money, rated([4, 1], [1500, 100], district=["North", "South"]))
    assert named(result)["0"] == (1, 3)
    assert (result.unfunded, result.disagreement) == ([], None)


def test_so_may_a_pinned_one_but_no_other():
    stock, pin = rated([3], [1500]), {"bridge": "0000000", "year": 3, "treatment": "Rebuild"}
    assert named(run_study(LARGE, stock)) == {}
    assert named(run_study(LARGE | {"pinned": [pin]}, stock)) == {"0": (1, 3)}


def test_so_may_one_that_turns_urgent_later():
    study = LARGE | {"years": 12, "benefit_years": 20}
    outlook = run_study(study, rated([3], [1500])).outlook_of["0000000"]
    assert (outlook.treatment, outlook.rating) == ("Rebuild", "3U")


@pytest.mark.parametrize("money", [0.6e6, 1.2e6, 2.4e6])
def test_when_money_is_short_the_programme_ends_where_the_budget_plan_does(money):
    same = {"assumptions": "recommended", "limits": [], "start_year": 2030, "budget": {"per_year": money}}
    budget, programme = (
        run_study(same | {"kind": kind, "firm_years": 1}, county(450)) for kind in ("fleet", "programme")
    )
    ours, theirs = (plan.penalty / plan.do_nothing.penalty for plan in (programme, budget))
    assert 0.98 < ours / theirs < 1.1
