"""Under assumptions, the budget plan, the programme and the inspections tell one story."""

import numpy as np
import pytest

from tablier.errors import InputError
from tablier.inventory.summary import summarise
from tablier.reports.exports import export
from tablier.reports.kinds import report_of
from tablier.studies.context import StudyContext
from tablier.studies.kinds import prepare_study, run_study
from tablier.studies.programme.from_budget import programme_of
from tests.studies.plans.rolling.stocks import STUDY, TREATMENTS, county
from tests.support.offices import us_stock
from tests.support.studies import ANALYSES

OFFICE = {"assumptions": "recommended", "start_year": 2030}
SHARED = {
    name: STUDY[name]
    for name in ("states", "deterioration", "penalties", "years", "start_year", "discount_rate")
}


def band(result, name):
    places = np.isin(result.states, getattr(result, f"{name}_states"))
    return np.array([result.initial_shares, *result.shares_by_year]) @ places


@pytest.mark.parametrize(
    "fields",
    [
        {"objective": "best-condition", "budget": {"per_year": 1e6}, "inflation": 0.02},
        {"objective": "least-budget", "limits": "hold-today"},
        {
            "objective": "least-cost",
            "limits": [{"states": ["3U"], "max": 0.03}],
            "closing_condition": "no-worse",
        },
    ],
)
def test_with_no_spacing_a_plan_on_bridges_is_the_linear_programme_on_shares(fields):
    treatments = [{name: value for name, value in one.items() if name != "min_cost"} for one in TREATMENTS]
    study = SHARED | {"kind": "fleet", "weight_by": "deck-area", "treatments": treatments} | fields
    shares, bridges = (run_study(study | more, county()) for more in ({}, {"min_years_between_works": 1}))
    assert (shares.on_bridges, bridges.on_bridges) == (False, True)
    figure = {"best-condition": "penalty", "least-budget": "least_budget", "least-cost": "present_cost"}[
        fields["objective"]
    ]
    assert getattr(bridges, figure) == pytest.approx(getattr(shares, figure), rel=3e-3)
    assert bridges.lower_bound <= getattr(shares, figure) * (1 + 1e-6)
    assert bridges.do_nothing.penalty == pytest.approx(shares.do_nothing.penalty)
    assert bridges.initial_backlog == pytest.approx(shares.initial_backlog)


@pytest.mark.parametrize("make", [county, us_stock])
@pytest.mark.parametrize(("share", "limits"), [(1.05, "hold-today"), (0.7, []), (0.2, "hold-today")])
def test_both_plans_start_from_the_overview_and_end_together(make, share, limits):
    stock = make(2000)
    need = run_study(OFFICE | {"kind": "fleet", "objective": "least-budget"}, stock)
    assert band(need, "good")[5:].min() > band(need, "good")[0] - 1e-6
    assert band(need, "poor")[5:].max() < band(need, "poor")[0] + 1e-6
    same = OFFICE | {"kind": "fleet", "budget": {"per_year": share * need.least_budget}, "limits": limits}
    budget = run_study(same, stock)
    programme = run_study(programme_of(same, budget), stock)
    assert budget.feasible == (share > 0.5)
    for name, apart in (("poor", 0.02), ("good", 0.05)):
        ours, theirs = band(budget, name), getattr(programme.by_area, name)
        today = stock.current.filter(band=name)["deck_area_m2"].sum() / summarise(stock).deck_area_m2
        assert (ours[0], theirs[0]) == pytest.approx((today, today), abs=1e-6)
        assert abs(ours[10] - theirs[10]) < apart
    assert min(work.chance_to_apply for work in programme.works) >= 0.5
    assert budget.cost_by_year[-1] == pytest.approx(
        share * need.least_budget, rel=0.01
    )  # it does not run down


def test_a_work_has_one_price_wherever_it_is_shown():
    stock, office = us_stock(), {"assumptions": {"price_factor": 1.3, "budget": {"per_year": 4e6}}}
    programme = run_study({"kind": "programme"} | office, stock)
    bridges = stock.current.rows_by_key("id", named=True, unique=True)
    for work in {
        (one.treatment, bridges[one.bridge]["extra:HIGHWAY_SYSTEM_104"], one.cost > 2e5): one
        for one in programme.works
        if one.year == 1
    }.values():
        one = office | {"kind": "inspection", "bridge": work.bridge, "sequence": ["treat"], "years": 2}
        assert {choice.option: choice.price for choice in run_study(one, stock).what_if}[
            work.treatment
        ] == pytest.approx(work.cost, abs=0.01)
        treatment = next(one for one in programme.inputs["treatments"] if one["name"] == work.treatment)
        alone = office | {
            "kind": "fleet",
            "scope": {"where": {"id": [work.bridge]}},
            "limits": [],
            "treatments": [treatment],
        }
        planned = run_study(alone | {"budget": {"per_year": 1e9}}, stock).works[0]
        assert sum(planned.cost_by_year) / sum(planned.share_by_year) == pytest.approx(work.cost, rel=1e-4)


def test_the_budget_opens_on_the_need_the_money_and_the_gap():
    result = run_study(
        OFFICE | {"kind": "fleet", "analyses": ANALYSES, "group_by": "district", "years": 5}, county()
    )
    report = report_of(result)
    need, money, gap, *_others = (one for one in report.key_figures.values() if one.prominent)
    assert (money.label, gap.value) == ("Budget (a guess)", pytest.approx(need.value - money.value))
    assert result.diagnosis.extra_per_year == pytest.approx(gap.value, abs=1)
    assert np.sum([group.cost_by_year for group in result.groups], axis=0) == pytest.approx(
        result.cost_by_year, rel=1e-5
    )
    assert (np.array(result.bands.poor_share.low) <= result.poor_share_by_year).all()
    assert (np.diff([point.penalty for point in result.curve]) < 0).all()
    assert export(report, "html").content


def test_a_scoped_limit_counts_only_its_bridges():
    nhs = {
        "states": ["4", "3", "2", "1", "0"],
        "max": [1, 1, *[0.03] * 8],
        "scope": {"where": {"HIGHWAY_SYSTEM_104": ["1"]}},
    }
    study = OFFICE | {"kind": "fleet", "objective": "least-budget", "first": {}}
    both = run_study(study | {"limits": [nhs]}, us_stock(400))
    alone = run_study(study | {"limits": [nhs | {"scope": None}], "scope": nhs["scope"]}, us_stock(400))
    assert both.least_budget == pytest.approx(alone.least_budget, rel=0.03)


def test_a_plan_on_shares_drops_the_offices_rules_on_bridges_and_refuses_the_studys():
    study = OFFICE | {"kind": "fleet", "planning": "year-by-year", "objective": "least-cost"}
    assert any("only by its shares" in note.text for note in report_of(run_study(study, county())).notes)
    with pytest.raises(InputError) as refusal:
        run_study(study | {"min_years_between_works": 3}, county())
    assert refusal.value.problems[0].field == "min_years_between_works"


def test_a_study_that_was_filled_in_can_be_sent_again():
    context = StudyContext(county())
    filled = prepare_study({"kind": "fleet", "assumptions": "recommended", "start_year": 2031}, context).study
    again = prepare_study(filled.model_dump(exclude_none=True), context).study
    assert (again.penalties, again.condition_costs) == (filled.penalties, filled.condition_costs)
