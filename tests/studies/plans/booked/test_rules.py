"""Cases small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from tablier.engine.booked import rounding
from tablier.errors import InputError
from tablier.inventory.demo import demo_inventory
from tablier.reports.kinds import report_of
from tablier.reports.programme import reasons
from tablier.studies.kinds import run_study
from tablier.studies.programme.from_budget import programme_of
from tablier.studies.saved_matrix import SavedMatrix
from tests.inventory.made_up import nbi_file
from tests.inventory.support import read
from tests.studies.plans.booked.plain import Plain
from tests.studies.plans.booked.random_studies import random_study
from tests.support.panels import panel, stock

# Nothing ages and nothing is discounted, so a work avoids its drop in penalty × area × years left.
STILL = {
    "kind": "programme",
    "deterioration": np.eye(5).tolist(),
    "penalties": [0, 1, 3, 8, 25],
    "treatments": [{"name": "Renew", "cost_per_m2": 1, "effect": dict.fromkeys(["2", "2E", "3", "3U"], "1")}],
    "years": 3,
    "benefit_years": 10,
    "start_year": 2030,
    "discount_rate": 0,
    "budget": {"per_year": 100},
    "tolerance": 0,
}


def bridges(flagged="", **named):
    """Each is a place on the scale and an area."""
    states, areas = zip(*(named[name] for name in sorted(named)), strict=True)
    made = stock(sorted(named), [None] * len(named), list(states), deck_area_m2=list(map(float, areas)))
    return replace(made, inspections=made.inspections.with_columns(safety_flag=pl.col("id") == flagged))


def plan(result):
    return {work.bridge: work.year for work in result.works}


def said(result):
    report = report_of(result)
    return " ".join([report.headline, *(note.text for note in report.notes)])


def test_a_work_too_large_for_a_year_is_listed_spread_or_saved_up_for():
    inventory = bridges(big=(4, 250), small=(1, 40))
    refused = run_study(STILL, inventory)
    assert plan(refused) == {"small": 1}
    assert [(one.bridge, one.why, one.cost) for one in refused.unfundable] == [("big", "too-large", 250)]
    assert refused.unfunded == refused.unfundable
    spread = run_study(STILL | {"spread_years": 3}, inventory)
    assert (plan(spread), spread.works[0].paid_from_year, spread.cost_by_year) == ({"big": 3}, 1, [83.33] * 3)
    assert "paid in equal parts from 2030" in reasons.for_work(spread, spread.works[0])
    saved_up = run_study(STILL | {"budget": {"per_year": 100, "carry_over": True}}, inventory)
    assert (plan(saved_up), saved_up.cost_by_year) == ({"small": 1, "big": 3}, [40, 0, 250])


def test_commitments_that_overrun_are_named_with_their_year_and_envelope():
    fixed = [{"bridge": name, "year": 2031, "treatment": "Renew"} for name in "ab"]
    envelopes = [{"name": "Renewals", "per_year": 70, "treatments": ["Renew"]}]
    result = run_study(
        STILL | {"committed": fixed, "envelopes": envelopes}, bridges(a=(3, 30), b=(3, 50), c=(4, 9))
    )
    assert [dict(one) for one in result.overruns] == [
        {"year": 2, "envelope": "Renewals", "budget": 70, "committed": 80, "bridges": ["b", "a"]}
    ]
    assert "overrun the envelope “Renewals” in 2031: €80 against €70. They are on b, a." in said(result)


def test_urgent_bridges_go_first_whatever_they_are_worth():
    inventory = bridges(flagged="flag", flag=(1, 100), worst=(4, 100), busy=(3, 100), late=(4, 500))
    inventory = replace(
        inventory, bridges=inventory.bridges.with_columns(traffic=pl.Series([900.0, 1, 1, 1]))
    )
    study = STILL | {"importance": "traffic"}
    assert plan(run_study(study, inventory)) == {"busy": 1, "worst": 2, "flag": 3}
    result = run_study(study | {"first": {"states": ["3U"], "safety_flag": True}}, inventory)
    assert [(work.bridge, work.origin) for work in result.works] == [
        ("flag", "first"),
        ("worst", "first"),
        ("busy", "optimised"),
    ]
    assert "should come first and get no work: 1" in said(result)


def test_each_poor_bridge_left_out_has_its_reason():
    treatments = [
        STILL["treatments"][0] | {"scope": {"where": {"id": ["best", "next", "third", "banned", "wide"]}}}
    ]
    inventory = bridges(best=(4, 60), next=(4, 50), third=(3, 70), banned=(4, 1), other=(4, 1), wide=(4, 101))
    result = run_study(
        STILL | {"years": 1, "treatments": treatments, "forbidden": [{"bridge": "banned"}]}, inventory
    )
    assert {one.bridge: one.why for one in result.unfunded} == {
        "next": "no-room",
        "third": "outbid",
        "banned": "forbidden",
        "other": "no-treatment",
        "wide": "too-large",
    }
    third = next(one for one in result.unfunded if one.bridge == "third")
    assert "32\xa0% of the good that the same money does on other bridges" in reasons.for_left_out(
        result, third
    )


def test_a_choice_costs_the_difference_between_two_optima():
    inventory = bridges(a=(4, 100), b=(3, 100), c=(2, 100))
    free = run_study(STILL, inventory)
    pinned = run_study(STILL | {"pinned": [{"bridge": "c", "year": 1, "treatment": "Renew"}]}, inventory)
    assert (plan(free), plan(pinned)) == ({"a": 1, "b": 2, "c": 3}, {"c": 1, "a": 2, "b": 3})
    assert pinned.choices.penalty == pytest.approx(100 * (25 + 8 - 2 * 3))
    assert (pinned.choices.penalty_without, free.choices) == (free.penalty, None)


def test_the_rankings_do_what_their_names_say():
    """Worst first takes the 3U. Increments first patch all three, then upgrade the best that fits."""
    treatments = [
        {"name": "Patch", "cost": 10, "effect": {"3U": "3", "3": "2E"}},
        {"name": "Renew", "cost": 50, "effect": {"3U": "1", "3": "1"}},
    ]
    inventory = bridges(a=(4, 1), b=(3, 10), c=(3, 20))

    def avoided(budget):
        study = STILL | {
            "years": 1,
            "benefit_years": 1,
            "treatments": treatments,
            "budget": {"per_year": budget},
        }
        result = run_study(study, inventory)
        return [result.do_nothing.penalty - one.penalty for one in (result.worst_first, result.benefit_cost)]

    assert avoided(10) == [17, 100]
    assert avoided(70) == [17 + 50 + 100, 17 + 50 + 160]


def plain_increments(plain):
    """Year by year, every step along each bridge's frontier in order of its ratio."""
    schedules = {name: {} for name in plain.bridges}
    limits = np.array([plain.limit(pot) for pot in plain.pots])
    for year in range(1, plain.years + 1):
        steps = []
        for name, bridge in plain.bridges.items():
            done, offers = schedules[name], {None: (0, 0)}
            for option in plain.treatments:
                if (
                    plain.is_allowed(bridge, done | {year: option})
                    and plain.paid(bridge, year, option) is not None
                ):
                    gain = plain.penalty(bridge, done) - plain.penalty(bridge, done | {year: option})
                    offers[option] = (gain, plain.cost(bridge, year, option))
            at = None
            while better := {
                option: (gain - offers[at][0]) / max(cost - offers[at][1], 0.01)
                for option, (gain, cost) in offers.items()
                if gain > offers[at][0] + 1e-6
            }:
                to = max(better, key=better.get)
                steps.append((-better[to], name, at, to))
                at = to
        for _ratio, name, at, to in sorted(steps, key=lambda step: step[0]):
            trial = schedules | {name: schedules[name] | {year: to}}
            used = sum(plain.usage(plain.bridges[one], schedule) for one, schedule in trial.items())
            if schedules[name].get(year) == at and (used <= limits + 0.004).all():
                schedules = trial
    return sum(plain.penalty(plain.bridges[name], schedule) for name, schedule in schedules.items())


@pytest.mark.parametrize("seed", range(12))
def test_the_benefit_cost_ranking_agrees_with_plain_loops(seed):
    study, inventory = random_study(seed, bridges=16, years=4, treatments=3)
    study |= {"committed": [], "pinned": [], "spread_years": 1, "importance": "traffic", "tolerance": 1}
    result = run_study(study, inventory)
    assert result.benefit_cost.penalty == pytest.approx(plain_increments(Plain(result.inputs, inventory)))


def test_the_money_to_match_does_match():
    inventory = random_study(0, 3000, 6, 3)[1]
    study = {"kind": "programme", "start_year": 2031, "years": 6, "budget": {"per_year": 8e6}}
    result = run_study(study, inventory)
    for policy in ("worst_first", "benefit_cost"):
        factor = getattr(result, policy).money_to_match
        less, more = (
            getattr(
                run_study(study | {"budget": {"per_year": 8e6 * factor * margin}}, inventory), policy
            ).penalty
            for margin in (0.98, 1.02)
        )
        assert more <= result.penalty <= less


def test_the_national_highway_system_is_counted_apart():
    inventory = read(nbi_file()).inventory
    marked = pl.Series(np.arange(inventory.bridges.height) % 3 == 0)
    column = {"extra:HIGHWAY_SYSTEM_104": marked.cast(pl.Int8).cast(pl.String)}
    study = {"kind": "programme", "budget": {"per_year": 0}}
    whole = run_study(study, replace(inventory, bridges=inventory.bridges.with_columns(**column)))
    part = run_study(study, inventory.only(inventory.bridges["id"].filter(marked)))
    assert whole.national_highway_system.poor == pytest.approx(part.by_area.poor, abs=1e-3)
    assert whole.national_highway_system.poor != pytest.approx(whole.by_area.poor, abs=1e-3)
    assert "10 % line" in said(whole)


def test_a_saved_matrix_brings_its_groups():
    inventory = panel(200, 0, material=["Concrete", "Steel"] * 100, deck_area_m2=np.arange(100.0, 300))
    learnt = run_study({"kind": "deterioration", "group_by": "material", "resamples": 0}, inventory)
    result = run_study(
        {"kind": "programme", "years": 3, "tolerance": 1}, inventory, saved=SavedMatrix("Ours", learnt)
    )
    assert [one["deterioration"] for one in result.inputs["groups"]] == [
        one.deterioration for one in learnt.groups
    ]
    assert run_study(result.inputs, inventory).works == result.works


def test_a_budget_scenario_keeps_its_money_and_costs_as_a_programme():
    inventory = random_study(0, 100, 6, 3)[1]
    strategy = {"name": "S", "cost": 9000, "matrix": [*STILL["deterioration"][:4], [1, 0, 0, 0, 0]]}
    common = {
        "kind": "fleet",
        "deterioration": STILL["deterioration"],
        "strategies": [strategy],
        "inflation": 0.02,
    }
    for question in ({"objective": "least-budget"}, {"budget": {"per_year": 5e5}}, {"years": 4}):
        study = common | question | {"start_year": 2031, "limits": [{"states": ["3U"], "max": 0.1}]}
        budget = run_study(study, inventory)
        result = run_study(programme_of(study, budget), inventory)
        money = budget.budget_by_year or [budget.least_budget or cost for cost in budget.cost_by_year]
        assert result.budget_by_year == pytest.approx(money[:10], abs=1)
        assert {(work.treatment, work.cost) for work in result.works if work.year == 1} == {("S", 9000)}


PIN = {"bridge": "a", "year": 1, "treatment": "Renew"}


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"pinned": [PIN | {"bridge": "z"}]}, "pinned[0].bridge", "rated bridges"),
        ({"committed": [PIN | {"year": 2040}]}, "committed[0].year", "2030 to 2032"),
        ({"forbidden": [PIN | {"treatment": "Paint"}]}, "forbidden[0].treatment", "Renew"),
        ({"pinned": [PIN], "forbidden": [{"bridge": "a"}]}, "pinned[0]", "also forbidden"),
        ({"committed": [PIN], "pinned": [PIN | {"year": 2}]}, "pinned[0]", "another fixed work"),
        ({"budget": None, "envelopes": [{"name": "E", "per_year": 1}]}, "budget", "within a budget"),
        ({"benefit_years": 2}, "benefit_years", "3 or more"),
        ({"importance": "state"}, "importance", "holds text"),
        ({"importance": "traffic"}, "importance", "blank"),
        ({"importance": {"column": "state", "weights": {"9": 2}}}, "importance.weights", "“9”"),
        ({"envelopes": [{"name": "E", "per_year": [1]}]}, "envelopes[0].per_year", "3 years"),
        (
            {"envelopes": [{"name": "E", "per_year": 1, "treatments": ["X"]}]},
            "envelopes[0].treatments",
            "Renew",
        ),
        (
            {"envelopes": [{"name": "E", "per_year": 1, "scope": {"search": "zz"}}]},
            "envelopes[0].scope",
            "No bridge",
        ),
        ({"groups": [{"name": "G"}]}, "groups", "group_by"),
        ({"first": {"states": ["4"]}}, "first.states", "not a state"),
        ({"budget": {"per_year": 1, "total": 1}}, "budget.total", "no such field"),
    ],
)
def test_a_refusal_names_its_field_and_the_remedy(fields, field, words):
    with pytest.raises(InputError) as refusal:
        run_study(STILL | fields, bridges(a=(3, 10), b=(1, 10)))
    assert refusal.value.problems[0].field == field
    assert words in refusal.value.problems[0].message


@pytest.mark.parametrize(
    "fields",
    [
        {"treatments": []},
        {"budget": {"per_year": 0}},
        {"budget": {"per_year": 1e14}},
        {"penalties": [0] * 5},
        {"years": 1},
    ],
)
def test_an_empty_question_has_a_proven_answer(fields):
    result = run_study(STILL | fields, bridges(a=(3, 10), b=(1, 10)))
    assert result.lower_bound == pytest.approx(result.penalty)
    assert all(work.benefit > 0 for work in result.works)
    assert "Proven" in said(result)


def test_a_moved_work_does_not_come_back_where_it_was():
    study = STILL | {"years": 8, "min_years_between_works": 2}
    pin = {"bridge": "a", "year": 2037, "treatment": "Renew"}
    kept, moved = (
        run_study(study | {"pinned": [pin | more]}, bridges(a=(4, 10))) for more in ({}, {"moved_from": 2030})
    )
    assert [[work.year for work in one.works] for one in (kept, moved)] == [[1, 8], [8]]


def test_a_choice_leaves_the_rest_of_the_list_alone():
    inventory = random_study(0, 1500, 6, 3)[1]
    study = {"kind": "programme", "start_year": 2031, "years": 6, "budget": {"per_year": 4e6}}
    free = run_study(study, inventory)
    work = free.works[5].model_dump(include={"bridge", "year", "treatment"})
    in_place, ruled_out = (run_study(study | {field: [work]}, inventory) for field in ("pinned", "forbidden"))
    assert (plan(in_place), in_place.choices.penalty) == (plan(free), 0)
    assert ruled_out.choices.other_bridges_changed < 0.05 * len(plan(free))
    assert ruled_out.choices.penalty == pytest.approx(max(ruled_out.penalty - free.penalty, 0))


def test_a_choice_is_not_charged_with_a_clumsy_repair_of_the_list():
    study, stock = {"kind": "programme", "start_year": 2027, "tolerance": 0.01}, demo_inventory()
    first = run_study(study, stock).works[0]
    forbidden = [{"bridge": first.bridge, "treatment": first.treatment}]
    choices = run_study(study | {"forbidden": forbidden}, stock).choices
    assert choices.penalty < 3 * choices.by_bridge[first.bridge]


def test_a_pin_that_changes_nothing_is_not_searched_for_again(monkeypatch):
    inventory, dives = random_study(0, 100, 6, 3)[1], []
    study = {"kind": "programme", "start_year": 2031, "years": 4, "tolerance": 0.05}
    work = run_study(study, inventory).works[0].model_dump(include={"bridge", "year", "treatment"})
    monkeypatch.setattr(rounding, "dive", lambda *given, dive=rounding.dive: dives.append(dive(*given)))
    result = run_study(study | {"pinned": [work]}, inventory)
    assert len(dives) == 1  # for the study without the pin
    assert result.lower_bound <= result.penalty <= 1.05 * result.lower_bound


def test_a_work_says_how_likely_it_is_to_be_needed_and_an_unlikely_one_is_not_called_unfundable():
    ageing = np.eye(5)
    ageing[0, :2] = 0.9, 0.1
    study = STILL | {
        "deterioration": ageing.tolist(),
        "pinned": [{"bridge": "a", "year": 3, "treatment": "Renew"}],
    }
    result = run_study(study, bridges(a=(0, 10), vast=(0, 500)))
    assert (result.works[-1].chance_to_apply, result.unfundable) == (0.19, [])
    assert "calls for it is 19\u00a0%" in reasons.for_work(result, result.works[-1])


def test_a_programme_cannot_start_before_its_ratings():
    with pytest.raises(InputError, match=r"start_year: .* 2029 or later"):
        run_study({"kind": "programme", "start_year": 2015}, random_study(0, 50, 6, 3)[1])


def test_flat_costs_on_decks_of_many_sizes_are_said_to_favour_large_bridges():
    flat = {"treatments": [{"name": "Renew", "cost": 1, "effect": {"3U": "1"}}]}
    reports = (report_of(run_study(study, bridges(a=(4, 10), b=(4, 99)))) for study in (STILL, STILL | flat))
    assert [any("are favoured" in note.text for note in one.notes) for one in reports] == [False, True]


def test_a_commitment_that_keeps_the_rating_takes_money_and_is_offered_to_no_other_bridge():
    inventory = bridges(steel=(4, 50), other=(4, 60), sound=(0, 1))
    paint = {"bridge": "steel", "year": 1, "treatment": "Repaint", "cost": 70, "keeps_rating": True}
    result = run_study(STILL | {"committed": [paint], "min_years_between_works": 1}, inventory)
    works = {(one.bridge, one.treatment): (one.year, one.cost) for one in result.works}
    assert works == {("steel", "Repaint"): (1, 70), ("other", "Renew"): (2, 60), ("steel", "Renew"): (3, 50)}
    with pytest.raises(InputError, match="another name"):
        run_study(STILL | {"committed": [paint | {"treatment": "Renew"}]}, inventory)


def test_a_commitment_that_keeps_the_rating_enters_a_programme_on_the_recommended_set():
    inventory = read(nbi_file()).inventory
    bridge = inventory.current["id"][0]
    paint = {"bridge": bridge, "year": 2, "treatment": "Repaint", "cost": 7000, "keeps_rating": True}
    study = {"kind": "programme", "assumptions": "recommended", "years": 4, "committed": [paint]}
    result = run_study(study, inventory)
    assert [(one.bridge, one.cost) for one in result.works if one.treatment == "Repaint"] == [(bridge, 7000)]
    assert report_of(result).headline
