"""The policy and its bound, against the whole tree and against simulation."""

import numpy as np
import pytest

from tablier.engine.inspection import solve
from tablier.errors import InputError
from tablier.reports.exports import export
from tablier.reports.inspection.tree import first_decision
from tablier.reports.kinds import report_of
from tablier.reports.view import view_of
from tablier.studies.base import RunHooks
from tablier.studies.kinds import load_result, prepare_study, run_study
from tests.studies.inspection.plain import option_costs, random_study, simulated
from tests.studies.plans.shares.paper import example


def deck(**changes):
    return example("deck-two-looks", **changes)


@pytest.fixture
def no_whole_tree(monkeypatch):
    """So that small cases take the path of the large ones."""
    monkeypatch.setattr(solve, "_WHOLE_TREE_CELLS", 0)
    monkeypatch.setattr(solve, "_FIRST_YEAR_CELLS", 0)


@pytest.mark.parametrize("seed", range(30))
def test_a_small_model_matches_its_whole_tree(seed):
    study = random_study(seed)
    result, costs = run_study(study), option_costs(study, np.array(study["belief"]))
    assert result.first_decision_costs == pytest.approx(costs)
    assert result.expected_cost == result.lower_bound == pytest.approx(min(costs.values()))
    assert sum(first_decision(result).ends(10)) == pytest.approx(1, abs=1e-4)
    assert view_of(report_of(load_result(result.model_dump(mode="json")))).figures["tree"]


@pytest.mark.parametrize("seed", range(30, 60))
def test_the_bounds_of_every_round_enclose_the_optimum(seed, no_whole_tree):
    study = random_study(seed) | {"tolerance": 1e-5}
    best, rounds = min(option_costs(study, np.array(study["belief"])).values()), []
    result = prepare_study(study).solve(RunHooks(interim=rounds.append))
    assert result.stopped_by == "tolerance"
    assert rounds[-1]["expected_cost"] == pytest.approx(result.expected_cost) == pytest.approx(best, rel=2e-5)
    assert max(one["lower_bound"] for one in rounds) <= best * (1 + 1e-9)
    assert min(one["expected_cost"] for one in rounds) >= best * (1 - 1e-9)


@pytest.mark.parametrize("study", [deck(), *(random_study(seed, 30) for seed in range(4))])
def test_simulating_the_policy_gives_its_cost_and_yearly_costs(study):
    result = run_study(study | {"tolerance": 0.005})
    first_plan = (result.adviser._policies[0].vectors[0] @ study["belief"]).argmin()
    totals, direct = simulated(study, result.policy, first_plan, 60_000)
    chosen = next(one for one in result.what_if if one.option == result.first_decision)
    for found, claimed in zip(
        [totals, *direct], [result.expected_cost, *chosen.direct_cost_by_year], strict=True
    ):
        assert found.mean() == pytest.approx(claimed, abs=4.5 * found.std() / found.size**0.5 + 0.01)


def test_the_deck_gives_the_reference_figures_for_each_sequence_and_horizon():
    result = run_study(deck(analyses=["horizons"]))
    assert result.lower_bound <= result.expected_cost <= 3892.5
    assert result.gap <= 0.001
    assert [curve.expected_costs[-1] for curve in result.by_horizon] == pytest.approx(
        [9348.5, 4165.2, 3892], rel=1e-3
    )
    assert result.by_horizon[2].shares_saved[-1] == pytest.approx(0.066, abs=0.001)
    for curve in result.by_horizon[:2]:
        best = min(option_costs(deck(years=2, sequence=curve.sequence), np.array(deck()["belief"])).values())
        assert curve.lower_bounds[0] - 1e-6 <= best <= curve.expected_costs[0] + 1e-6 <= 1.005 * best
    assert export(report_of(result), "xlsx", None).content.startswith(b"PK")


def test_a_fixed_interval_costs_what_a_free_inspection_in_those_years_would_and_its_price():
    study = deck(years=4, sequence=["inspect", "treat"], analyses=["fixed-intervals"], intervals=[3])
    rival = next(one for one in run_study(study).fixed_intervals if one.inspection == "Visual")
    free = study | {"inspections": [study["inspections"][0] | {"cost": 0, "years": [1, 4]}]}
    best = min(option_costs(free, np.array(study["belief"])).values())
    assert rival.expected_cost == pytest.approx(best + 10 + 10 / 1.05**3)


def test_an_inspection_stops_being_chosen_at_the_price_given():
    look = deck()["inspections"][1] | {"years": [1]}
    study = deck(years=3, sequence=["inspect", "treat"], inspections=[look])
    worth = run_study(study).what_if[1].pays_up_to
    choices = [
        run_study(study | {"inspections": [look | {"cost": worth + more}]}).first_decision for more in (-1, 1)
    ]
    assert choices == [look["name"], "none"]


def test_a_time_limit_still_gives_a_policy_and_a_bound_on_the_largest_model():
    states = [str(index) for index in range(12)]
    ageing = 0.85 * np.eye(12) + 0.15 * np.eye(12, k=1)
    ageing[-1, -1] = 1
    fields = {
        "states": states,
        "belief": [1 / 12] * 12,
        "deterioration": ageing.tolist(),
        "state_costs": [index**2 for index in range(12)],
        "inspections": [{"name": "Look", "cost": 2, "accuracy": 0.7}],
        "treatments": [{"name": "Renew", "cost": 150, "effect": dict.fromkeys(states[1:], "0")}],
    }
    result = run_study(deck(years=100, time_limit_seconds=1e-6, **fields))
    assert result.stopped_by == "time"
    assert 0 < result.lower_bound < result.expected_cost
    assert any("time limit" in note.text for note in report_of(result).notes)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"belief": [0.5, 0.2, 0, 0, 0]}, "belief", "add up to 0.7"),
        ({"belief": None}, "belief", "needed"),
        ({"years": 101}, "years", "100"),
        ({"sequence": ["look"]}, "sequence[0]", "inspect"),
        ({"state_costs": [1, 2]}, "state_costs", "one per state"),
        ({"state_costs_per_m2": [1] * 5}, "deck_area_m2", "deck areas"),
        ({"inspection_budget": 5}, "inspection_budget", "inventory"),
        ({"inspections": [{"name": "A", "cost": 1}]}, "inspections[0].likelihood", "accuracy"),
        (
            {"inspections": [{"name": "A", "cost": 1, "likelihood": [[0.5, 0.4]] * 5}]},
            "inspections[0].likelihood[0]",
            "0.9",
        ),
        (
            {"inspections": [{"name": "A", "cost": 1, "accuracy": 1, "steps": [3]}]},
            "inspections[0].steps",
            "Step 3",
        ),
    ],
)
def test_bad_input_names_its_field(changes, field, words):
    with pytest.raises(InputError) as refusal:
        run_study(deck(**changes))
    assert (refusal.value.problems[0].field, words in str(refusal.value)) == (field, True)
