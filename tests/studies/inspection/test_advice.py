"""Advice after any history, and the stock's list."""

import itertools

import numpy as np
import pytest

from tablier.engine.inspection.beliefs import off_by_one_likelihood
from tablier.engine.inspection.knapsack import solve_knapsack
from tablier.errors import InputError
from tablier.reports.kinds import advice_report
from tablier.studies.kinds import advice_from, run_study
from tests.studies.inspection.plain import option_costs
from tests.studies.plans.shares.paper import example
from tests.support.panels import STATES, TRUTH, names, stock

DECK = example("deck-two-looks", years=2, start_year=2030)
ON_STOCK = {"kind": "inspection", "deterioration": TRUTH.tolist(), "start_year": 2026, "years": 2}


@pytest.fixture(scope="module")
def plan():
    return run_study(DECK)


def test_after_forced_decisions_the_belief_is_bayes_and_the_advice_is_the_best_from_there(plan):
    history = [
        {"option": "Coring", "result": "cracked"},
        {"option": "Patch", "step": 3},
        {"option": "Visual", "result": "fair", "year": 2031},
    ]
    advice = advice_from(plan, {"history": history})
    visual, _survey, coring = (np.array(one["likelihood"]) for one in DECK["inspections"])
    patch = [
        [1, 0, 0, 0, 0],
        [0.7, 0.3, 0, 0, 0],
        [0.1, 0.5, 0.4, 0, 0],
        [0, 0, 0.2, 0.8, 0],
        [0, 0, 0, 0, 1],
    ]
    joint = (DECK["belief"] * coring[:, 2]) @ patch @ DECK["deterioration"] * visual[:, 1]
    assert advice.belief == pytest.approx(joint / joint.sum(), abs=1e-6)
    costs = option_costs(DECK, joint / joint.sum(), stage=4)
    assert {one.option: one.expected_cost for one in advice.options} == pytest.approx(costs)
    assert (advice.year, advice.step, advice.advised) == (2, 2, min(costs, key=costs.get))
    assert advice.history[0].extra_cost == pytest.approx(
        plan.first_decision_costs["Coring"] - plan.expected_cost
    )


@pytest.mark.parametrize(
    ("history", "field", "words"),
    [
        ([{"option": "Coring"}], "history[0].result", "Say what was found"),
        ([{"option": "Patch"}], "history[0].option", "Use one of none, Visual"),
        ([{"option": "none", "year": 2}, {"option": "none", "year": 1}], "history[1]", "in order"),
        ([{"option": "none", "year": 2040}], "history[0].year", "2030 to 2031"),
        ([{"option": "none"}] * 7, "history[6]", "horizon is over"),
    ],
)
def test_a_history_that_cannot_be_is_refused_in_words(plan, history, field, words):
    with pytest.raises(InputError) as refusal:
        advice_from(plan, {"history": history})
    assert (refusal.value.problems[0].field, words in str(refusal.value)) == (field, True)


def test_a_bridge_starts_from_its_dated_ratings_and_its_groups_matrix_and_pays_for_its_size():
    dates = np.array(["2016-06-01", "2020-06-01", "2022-06-01"], "datetime64[D]")
    bridges = stock(
        ["a", "a", "b"], dates, [1, 2, 0], deck_area_m2=[100.0, 300.0], material=["steel", "stone"]
    )
    faster = TRUTH @ TRUTH
    groups = {"group_by": "material", "groups": [{"name": "steel", "deterioration": faster.tolist()}]}
    first, second = (run_study(ON_STOCK | groups | {"bridge": name}, bridges) for name in "ab")
    seen, power = off_by_one_likelihood(5, 0.8), np.linalg.matrix_power
    joint = (seen[:, 1] @ power(faster, 4) * seen[:, 2]) @ power(faster, 6)
    assert first.structure.belief == pytest.approx(joint / joint.sum())
    assert second.structure.belief == pytest.approx(seen[:, 0] @ power(TRUTH, 4) / seen[:, 0].sum())
    look = first.inputs["inspections"][0]
    assert [one.what_if[1].price for one in (first, second)] == pytest.approx(
        [look["cost"] + look["cost_per_m2"] * area for area in (100, 300)]
    )


def test_the_list_agrees_with_each_bridges_own_plan_and_keeps_its_budget():
    random = np.random.default_rng(0)
    dates = np.datetime64("2018-01-01") + random.integers(2500, size=12)
    bridges = stock(names(12), dates, random.integers(len(STATES), size=12), deck_area_m2=np.full(12, 400.0))
    whole = run_study(ON_STOCK, bridges)
    assert whole.structure.bridge == whole.stock.bridges[0].bridge
    for entry in whole.stock.bridges[::3]:
        own = run_study(ON_STOCK | {"bridge": entry.bridge}, bridges)
        assert entry.saving == pytest.approx(own.cost_uninspected - own.expected_cost, rel=0.02, abs=1)
        assert entry.price + entry.follow_up == pytest.approx(own.costs_by_kind.inspections[0], rel=0.02)
    half = run_study(ON_STOCK | {"inspection_budget": whole.stock.spent / 2}, bridges).stock
    funded = [one for one in half.bridges if one.funded]
    assert sum(one.price + one.follow_up for one in funded) == pytest.approx(half.spent)
    assert half.spent <= whole.stock.spent / 2
    assert whole.stock.saving / 2 < half.saving <= half.most_saving < whole.stock.saving
    assert [one.saving for one in funded] == sorted((one.saving for one in funded), reverse=True)


@pytest.mark.parametrize("seed", range(20))
def test_the_shortlist_is_within_its_budget_and_its_bound_is_above_every_choice(seed):
    random = np.random.default_rng(seed)
    prices, savings = random.random((2, 5, 3)) * [0, 1, 2]
    budget, each = 3 * random.random(), np.arange(5)
    choices = [list(one) for one in itertools.product(range(3), repeat=5)]
    best = max(savings[each, one].sum() for one in choices if prices[each, one].sum() <= budget)
    found = solve_knapsack(prices, savings, budget)
    assert prices[each, found.options].sum() <= budget
    assert (
        found.most_saving - savings.max()
        <= savings[each, found.options].sum()
        <= best
        <= found.most_saving + 1e-12
    )


def test_a_result_that_was_ruled_out_is_believed_and_flagged(plan):
    history = [{"option": "Coring", "result": "sound"}, {"option": "Coring", "result": "critical"}]
    likelihood = np.array(DECK["inspections"][2]["likelihood"])[:, -1]

    advice = advice_from(plan, {"history": history})

    assert [one.is_surprise for one in advice.history] == [False, True]
    assert advice.belief == pytest.approx(likelihood / likelihood.sum())
    assert "goes against all that was known" in advice_report(plan, advice).notes[0].text
