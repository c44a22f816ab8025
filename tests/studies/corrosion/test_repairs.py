"""Repeated repairs: against a closed form and plain simulation, and the advice that follows."""

import math
from datetime import date, timedelta

import numpy as np
import pytest

from tablier.errors import InputError
from tablier.reports.corrosion.advice import advice_report
from tablier.reports.kinds import report_of
from tablier.studies.corrosion.advice import follow_renames
from tablier.studies.kinds import advice_from, run_study

YEAR = 8760
GIRDER = {"kind": "corrosion", "preset": "girder-end-repairs", "grid_points": 250, "paths": 4000}
REPLACE = {"name": "Replace", "cost": 30_000, "loss_kept": 0}
# Bare metal loses 0.1 mm a year, and a year costs 2,000 for each mm lost.
STEADY = {
    "kind": "corrosion",
    "environments": [{"name": "Open air", "mean_hours": 5 * YEAR, "rate_mm_per_hour": [0.1 / YEAR] * 2}],
    "failure_mm": 5,
    "failure_cost": 1e6,
    "yearly_cost": [[0, 0], [5, 10_000]],
    "discount_rate": 0.04,
    "repairs": [REPLACE],
    "paths": 1000,
}


@pytest.fixture(scope="module")
def girder():
    return run_study(GIRDER)


@pytest.fixture(scope="module")
def steady():
    return run_study(STEADY)


def cost_of_replacing_every(years, price, rate=0.04):
    force = math.log1p(rate)
    later = np.exp(-force * years)
    running = 200 * (1 - later * (1 + force * years)) / force**2
    return (running + price * later) / (1 - later)


@pytest.mark.parametrize(("price", "rate"), [(30_000, 0.04), (5000, 0.04), (30_000, 0.1), (60_000, 0.01)])
def test_one_steady_rate_gives_the_closed_form(price, rate):
    result = run_study(STEADY | {"discount_rate": rate, "repairs": [REPLACE | {"cost": price}]})
    years = np.linspace(0.5, 50, 20_000)
    costs = cost_of_replacing_every(years, price, rate)
    assert result.expected_cost == pytest.approx(costs.min(), rel=2e-3)
    assert result.simulated_cost == pytest.approx(costs.min(), rel=5e-3)
    assert result.zones[0].from_mm == pytest.approx(0.1 * years[costs.argmin()], abs=0.06)
    assert result.every_n_years.cost == pytest.approx(costs.min(), rel=0.01)
    assert result.at_failure.cost == pytest.approx(cost_of_replacing_every(50, 1e6, rate), rel=2e-3)


def plain_life(study, random, at_mm):
    """Replace the part each time that it has lost `at_mm`: in steps of a month, with no engine."""
    (sealed, leaking), coating = study["environments"], study["protection"]
    step, force, total, loss, place, left = 1 / 12, math.log1p(0.04), 0.0, 0.0, 0, 0.0
    rate = None
    for month in range(200 * 12):
        here = (sealed, leaking)[place]
        if rate is None:
            rate = random.uniform(*here["rate_mm_per_hour"]) * YEAR
        if not month:
            left = random.weibull(coating["weibull_shape"]) * coating["weibull_scale_hours"] / YEAR
        loss += rate * min(max(step - left, 0), step)
        left -= step
        worth = math.exp(-force * (month + 1) * step)
        total += worth * step * 2000 * loss
        if loss >= at_mm:
            total, loss = total + worth * REPLACE["cost"], 0.0
            left = random.weibull(coating["weibull_shape"]) * coating["weibull_scale_hours"] / YEAR
        if random.random() < step * YEAR / here["mean_hours"]:
            place, rate = 1 - place, None
    return total


def test_the_rule_at_a_fixed_loss_costs_what_a_plain_simulation_of_it_does():
    study = STEADY | {
        "environments": [
            {"name": "Sealed", "mean_hours": 8 * YEAR, "corrosivity": "C3"},
            {"name": "Leaking", "mean_hours": 4 * YEAR, "corrosivity": "CX"},
        ],
        "protection": {"weibull_shape": 2, "weibull_scale_hours": 10 * YEAR},
    }
    result, random = run_study(study), np.random.default_rng(1)
    lives = np.array([plain_life(result.inputs, random, result.fixed_loss.at) for _ in range(400)])
    assert result.fixed_loss.cost == pytest.approx(lives.mean(), abs=3 * lives.std() / 20)


@pytest.mark.parametrize("seed", range(4))
def test_the_rule_costs_what_the_recursion_says_and_no_more_than_a_usual_rule(seed):
    random = np.random.default_rng(seed)
    environments = [
        {
            "name": str(place),
            "mean_hours": random.uniform(1, 12) * YEAR,
            "transition_hours": random.choice([0, YEAR]),
            "rate_mm_per_hour": sorted(random.uniform(0, 0.3, 2) / YEAR),
        }
        for place in range(random.integers(1, 4))
    ]
    repairs = [
        {"name": f"Keeps {kept}", "cost": random.uniform(4000, 12_000) * (4 - 3 * kept), "loss_kept": kept}
        for kept in (1, 0.4, 0)
    ]
    result = run_study(GIRDER | {"environments": environments, "repairs": repairs, "seed": seed})
    slack = 0.01 * result.expected_cost
    assert result.simulated_cost == pytest.approx(result.expected_cost, abs=4 * result.standard_error + slack)
    rivals = [result.every_n_years, result.fixed_loss, result.at_failure]
    assert result.expected_cost <= min(one.cost for one in rivals) + slack


def test_inflation_counts_against_the_discount_rate(steady):
    inflated = run_study(STEADY | {"discount_rate": 1.04 * 1.02 - 1, "inflation": 0.02})
    assert inflated.expected_cost == pytest.approx(steady.expected_cost)


def test_the_limit_may_be_a_share_of_the_plate(steady):
    plate = STEADY | {"failure_mm": None, "thickness_mm": 20, "failure_share": 0.25}
    assert run_study(plate).expected_cost == steady.expected_cost


def test_the_headline_names_the_repairs_that_are_used_most(girder):
    headline = report_of(girder).headline
    assert headline.startswith("Repaint from 0.5")
    assert headline.endswith("About €410 a year.")


def test_a_zone_that_the_grid_splits_is_named_once(girder):
    zone = next(one for one in girder.zones if one.repair == "Repaint")
    zones = [zone, zone.model_copy(update={"from_mm": zone.to_mm + 0.1, "to_mm": zone.to_mm + 0.2})]
    assert report_of(girder.model_copy(update={"zones": zones})).headline.count("from") == 1


def test_it_says_so_if_no_repair_ever_pays():
    result = run_study(STEADY | {"failure_cost": 100, "yearly_cost": [[0, 0], [5, 1]]})
    assert result.zones == []
    assert report_of(result).headline.startswith("No repair ever pays")


@pytest.mark.parametrize(
    ("change", "field", "reason"),
    [
        ({"reward": [[0, 0], [1, 1]]}, "repairs", "Leave one out"),
        ({"repairs": [REPLACE | {"loss_kept": 1.2}]}, "repairs[0].loss_kept", "from 0"),
        ({"repairs": [REPLACE | {"loss_kept": -0.1}]}, "repairs[0].loss_kept", "from 0"),
        ({"repairs": [REPLACE | {"cost": 0}]}, "repairs[0].cost", "free repair"),
        ({"discount_rate": 0}, "discount_rate", "has no end"),
        ({"inflation": 0.05}, "discount_rate", "above inflation"),
        ({"thickness_mm": 20, "failure_share": 0.2}, "failure_share", "not both"),
        ({"thickness_mm": 4}, "failure_mm", "thickness"),
        ({"failure_cost": None}, "failure_cost", "needed"),
    ],
)
def test_bad_input_is_refused_with_its_reason(change, field, reason):
    with pytest.raises(InputError, match=reason) as caught:
        run_study(STEADY | change)
    assert caught.value.problems[0].field == field


def entry(years, loss, **more):
    return {"date": (date(2100, 1, 1) + timedelta(round(365 * years))).isoformat(), "loss_mm": loss, **more}


def test_the_next_repair_is_due_when_the_loss_reaches_the_rule(steady):
    advice = advice_from(steady, {"history": [entry(0, 1, environment="Open air")]})
    years = (steady.zones[0].from_mm - 1) / 0.1
    assert (advice.repair, advice.next_repair.name, advice.next_repair.cost) == ("Replace", "Replace", 30_000)
    assert (advice.next_repair.date - date(2100, 1, 1)).days / 365 == pytest.approx(years, abs=0.6)


def test_a_repair_in_the_log_restarts_the_part_with_the_loss_that_it_keeps(girder):
    worn = [entry(0, 0.6, environment="Joint leaking")]
    assert (advice_from(girder, {"history": worn}).action) == "now"
    repainted = advice_from(girder, {"history": [*worn, entry(1, 0.65, repair="Repaint")]})
    replaced = advice_from(girder, {"history": [*worn, entry(1, 0.65, repair="Replace"), entry(2, 0)]})
    assert (repainted.forecast[0][1], replaced.forecast[0][1]) == (0.65, 0)
    assert date(2110, 1, 1) < repainted.next_repair.date < replaced.next_repair.date
    with pytest.raises(InputError, match="Repaint"):
        advice_from(girder, {"history": [entry(0, 1, environment="Joint sealed", repair="Polish")]})


def test_advice_that_differs_from_the_table_of_repairs_says_why(girder):
    explained = set()
    for loss in np.linspace(0.05, 0.95, 40) * girder.levels[-1]:
        for rate in girder.study.environments[-1].rate_mm_per_hour:
            place = girder.study.environments[-1].name
            advice = advice_from(
                girder, {"history": [entry(0, loss, environment=place, rate_mm_per_year=rate * YEAR)]}
            )
            if advice.action == "now":
                zones = [
                    one for one in girder.zones if (one.environment, one.repair) == (place, advice.repair)
                ]
                distance = min(max(one.from_mm - loss, loss - one.to_mm) for one in zones) if zones else 1
                says_why = any("middling rate" in note.text for note in advice_report(girder, advice).notes)
                assert says_why == (distance > 0.01 * girder.levels[-1])
                explained.add(says_why)
    assert explained == {True, False}


def test_an_older_measurement_takes_its_place(girder):
    first, second, third = entry(0, 0.1, environment="Joint leaking"), entry(1, 0.2), entry(2, 0.3)
    late = advice_from(girder, {"history": [first, third, second | {"inserted": True}]})
    assert late == advice_from(girder, {"history": [first, second, third]})


def test_a_log_follows_a_renamed_environment_and_repair(steady):
    renamed = run_study(
        STEADY
        | {
            "environments": [STEADY["environments"][0] | {"name": "Air"}],
            "repairs": [REPLACE | {"name": "Renew"}],
        }
    )
    log = {"history": [entry(0, 1, environment="Open air", repair="Replace")]}
    followed = follow_renames(steady, renamed, log)
    assert followed == {"history": [entry(0, 1, environment="Air", repair="Renew")]}
