"""Each demo's past, its money and its plan tell one story."""

import numpy as np
import polars as pl
import pytest

from tablier.inventory.demo import demo_with_works
from tablier.inventory.demo_us import us_demo_with_works
from tablier.inventory.history import condition_history
from tablier.reports.fleet.sentences import course_of
from tablier.runs.demo import BUDGET, US_BUDGET
from tablier.studies.kinds import run_study

pytestmark = pytest.mark.xdist_group("demos")
DEMOS = {"french": (demo_with_works, BUDGET), "us": (us_demo_with_works, US_BUDGET)}


@pytest.fixture(scope="module", params=DEMOS)
def demo(request):
    make, budget = DEMOS[request.param]
    stock, works = make()
    # Named, so that the prices are the same whenever the test is run.
    office = {"budget": {"per_year": budget}, "start_year": 2027}
    return stock, works, run_study({"kind": "fleet", "assumptions": office}, stock)


def test_the_budget_is_somewhat_below_the_need(demo):
    _stock, _works, plan = demo
    assert 0.75 < plan.available_per_year / plan.needed_per_year < 0.95


def test_the_last_ten_years_works_would_cost_about_the_budget(demo):
    stock, works, plan = demo
    prices = {one.name: one for one in plan.study.treatments}
    done = works.filter(pl.col("year") > works["year"].max() - 10).join(stock.bridges, on="id")
    cost = sum(
        prices[name].cost + prices[name].cost_per_m2 * area
        for name, area in done.select("treatment", "deck_area_m2").rows()
    )
    mean_price_level = np.mean((1 + plan.study.inflation) ** np.arange(10))
    assert cost / 10 * mean_price_level == pytest.approx(plan.available_per_year, rel=0.15)


def test_the_observed_course_runs_on_into_the_plans(demo):
    stock, _works, plan = demo
    past = condition_history(stock, by_area=True)[-10:]
    poor, good = course_of(plan, plan.poor_states), course_of(plan, plan.good_states)
    assert poor[0] == pytest.approx(past[-1].poor)
    assert poor == pytest.approx([np.mean([year.poor for year in past])] * len(poor), abs=0.02)
    assert past[0].good > good[0] > good[-1] > good[0] - 2 * (past[0].good - good[0])


def test_the_plan_rebuilds_some_bridges(demo):
    _stock, _works, plan = demo
    rebuilding = sum(
        sum(work.cost_by_year) for work in plan.works if work.treatment in ("Reconstruction", "Replacement")
    )
    assert 0.02 < rebuilding / sum(plan.cost_by_year) < 0.6
