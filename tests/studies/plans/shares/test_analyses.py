"""Bands, curve, limit prices, sensitivity, baselines and backlog, each worked out a second way."""

import numpy as np
import pytest

from tablier.studies.kinds import load_result, run_study
from tests.studies.plans.shares.claims import check_curve
from tests.studies.plans.shares.paper import all_repairs, two_repairs
from tests.studies.plans.shares.plain_study import PlainStudy, dot
from tests.studies.plans.shares.reference_lp import ReferenceLP
from tests.studies.plans.shares.replay import solved

DRAWS = 1500


def simulated_shares(result, areas):
    """(draws, years, states): each bridge is followed alone, and treated with the plan's probability."""
    study, random = PlainStudy(result.inputs), np.random.default_rng(7)
    (group,) = study.groups
    size = len(study.states)
    outcomes = {(one.treatment, study.states[one.state]): one.outcome for one in group.repairs}
    start = np.repeat(np.arange(size), np.rint(np.array(group.shares) * group.bridges).astype(int))
    states = np.tile(start, (DRAWS, 1))
    drawn = np.empty((DRAWS, study.years, size))
    for year, before in enumerate([group.shares, *result.shares_by_year[:-1]]):
        rows = np.array(group.matrix)[states]
        for work in result.works:
            state = study.states.index(work.state)
            there = states == state
            # The office treats a set fraction of the state, so the number is not left to chance.
            rank = np.where(there, random.random(states.shape), 2).argsort(axis=1).argsort(axis=1)
            quota = there.sum(axis=1) * work.share_by_year[year] / before[state] + random.random(DRAWS)
            rows[rank < np.floor(quota)[:, None]] = outcomes[work.treatment, work.state]
        states = (random.random((*states.shape, 1)) > rows.cumsum(axis=2)[..., :-1]).sum(axis=2)
        drawn[:, year] = np.stack([(states == one) @ areas / areas.sum() for one in range(size)], axis=1)
    return drawn


def coverage(band, values):
    """Whole bridges often land on an edge of the band; those count half."""
    inside = (values > np.array(band.low) + 1e-9) & (values < np.array(band.high) - 1e-9)
    touching = (values >= np.array(band.low) - 1e-9) & (values <= np.array(band.high) + 1e-9)
    return (inside.mean() + touching.mean()) / 2


def test_bands_hold_nine_tenths_of_stocks_simulated_bridge_by_bridge():
    result = solved(two_repairs(bridges=400, years=8, analyses=["bands"]))
    drawn = simulated_shares(result, np.ones(400))
    assert coverage(result.bands.poor_share, drawn[..., 3:].sum(axis=2)) == pytest.approx(0.9, abs=0.025)
    for index, band in enumerate(result.bands.states.values()):
        assert coverage(band, drawn[..., index]) == pytest.approx(0.9, abs=0.03)
    assert result.bands.limits == [result.bands.states["2E"], result.bands.states["3U"]]


def test_bands_by_deck_area_widen_with_unequal_decks():
    areas = np.tile([100.0, 100, 100, 700], 100)
    by_area = {
        "weight_by": "deck-area",
        "deck_area_m2": 100_000,
        "deck_area_spread": float(areas.std() / 250),
    }
    result = solved(two_repairs(bridges=400, years=8, analyses=["bands"], **by_area))
    poor = simulated_shares(result, areas)[..., 3:].sum(axis=2)
    assert coverage(result.bands.poor_share, poor) == pytest.approx(0.9, abs=0.04)


def test_the_seed_decides_the_bands_and_nothing_else():
    study = all_repairs(analyses=["bands", "curve"])
    first, second, other = (
        solved(study | {"seed": seed}).model_dump(exclude={"solve_seconds", "inputs"}) for seed in (1, 1, 2)
    )
    assert first == second
    assert [field for field in first if first[field] != other[field]] == ["bands"]


def test_the_curve_is_convex_and_starts_from_doing_nothing():
    result = solved(all_repairs(analyses=["curve"]))
    check_curve(result)
    penalties = [point.penalty for point in result.curve]
    assert len(penalties) == 25
    assert penalties[0] == pytest.approx(result.do_nothing.penalty)
    assert np.diff(penalties, 2).min() > -1e-7


def test_the_curve_is_one_point_where_money_buys_nothing():
    (point,) = solved(two_repairs(treatments=[], analyses=["curve"])).curve
    assert point.present_cost == 0


@pytest.mark.parametrize("objective", ["least-cost", "least-budget"])
def test_limit_prices_are_the_optimum_with_the_limit_a_point_away(objective):
    result = solved(all_repairs(objective=objective, analyses=["limit-prices"]))
    assert [price.limit for price in result.limit_prices] == [0, 1]
    for price in result.limit_prices:
        for found, step in ((price.looser, 0.01), (price.tighter, -0.01)):
            limits = [dict(limit) for limit in result.inputs["limits"]]
            limits[price.limit]["max"] += step
            assert found == pytest.approx(ReferenceLP(result.inputs | {"limits": limits}).optimum())
        assert price.looser < result.measured < price.tighter


def test_a_limit_that_cannot_tighten_has_no_tighter_price():
    result = solved(two_repairs(limits=[{"states": ["3U"], "max": 0.02}], analyses=["limit-prices"]))
    assert result.feasible
    assert result.limit_prices[0].tighter is None


def test_the_tornado_is_the_optimum_with_one_input_changed():
    result = solved(all_repairs(analyses=["sensitivity"]))
    rate, costs, ageing = result.sensitivity
    assert (rate.low_setting, rate.high_setting) == (0.04, 0.08)
    assert (costs.low, costs.high) == pytest.approx((0.8 * result.present_cost, 1.2 * result.present_cost))
    for found, setting in ((rate.low, 0.04), (rate.high, 0.08)):
        assert found == pytest.approx(ReferenceLP(result.inputs | {"discount_rate": setting}).optimum())
    for found, factor in ((ageing.low, 0.8), (ageing.high, 1.2)):
        matrix = np.eye(5) + factor * (np.array(result.inputs["deterioration"]) - np.eye(5))
        assert found == pytest.approx(
            ReferenceLP(result.inputs | {"deterioration": matrix.tolist()}).optimum()
        )


def test_doing_nothing_is_the_power_of_the_matrix():
    study = all_repairs()
    baseline = solved(study).do_nothing
    final = study["initial_shares"] @ np.linalg.matrix_power(study["deterioration"], 20)
    assert baseline.shares_by_year[-1] == pytest.approx(final)
    assert (baseline.present_cost, baseline.first_breach_year) == (0, 1)


def test_worst_first_spends_the_same_money_from_the_worst_state_up():
    study = two_repairs(objective="best-condition", limits=[], budget={"per_year": 4e7}, inflation=0.02)
    result = solved(study)
    shares = np.array(study["initial_shares"])
    for year, money in enumerate(result.cost_by_year):
        per_bridge, repaired = money / 1.02**year / 9000, np.zeros(5)
        for state, cost in ((4, 180_000), (2, 30_000)):
            repaired[state] = min(shares[state], per_bridge / cost)
            per_bridge -= repaired[state] * cost
        shares = (shares - repaired) @ study["deterioration"] + np.eye(5)[1] * repaired.sum()
        assert result.worst_first.shares_by_year[year] == pytest.approx(shares, abs=1e-8)
    assert result.penalty < result.worst_first.penalty < result.do_nothing.penalty


def test_the_backlog_takes_the_cheapest_chain_of_repairs_at_each_years_prices():
    result = solved(all_repairs(inflation=0.03))
    prices = [0, 0, 0, 45_000 * 9000, (120_000 + 45_000) * 9000]  # 3U to 3 to 2 beats 3U to 2
    assert result.initial_backlog == pytest.approx(dot(prices, result.initial_shares))
    expected = [dot(prices, shares) * 1.03**year for year, shares in enumerate(result.shares_by_year)]
    assert result.backlog_by_year == pytest.approx(expected)
    assert result.backlog_omits == []


def test_the_backlog_names_poor_states_that_no_treatment_lifts():
    result = solved(two_repairs())
    assert result.backlog_omits == ["3"]
    assert result.initial_backlog == pytest.approx(0.03 * 9000 * 180_000)


def test_a_result_survives_storage_and_its_inputs_give_it_again():
    result = solved(all_repairs(analyses=["bands", "limit-prices"], closing_condition="no-worse"))
    assert load_result(result.model_dump(mode="json")) == result
    varying = {"solve_seconds", "assumed"}
    assert solved(result.inputs).model_dump(exclude=varying) == result.model_dump(exclude=varying)


def test_progress_only_moves_forward():
    fractions = []
    study = two_repairs(budget={"per_year": 1e7}, analyses=["sensitivity", "curve", "bands", "limit-prices"])
    run_study(study, progress=lambda fraction, _stage: fractions.append(fraction))
    assert fractions == sorted(fractions)
    assert fractions[0] == 0 < 0.9 < fractions[-1] <= 1


def test_worst_first_does_not_spend_on_repairs_that_leave_a_bridge_poor():
    """3U to 3 removes most penalty for its price, and would make a straw man of the baseline."""
    study = all_repairs(
        objective="best-condition", limits=[], budget={"per_year": 7e6}, penalties=[0, 1, 3, 8, 25]
    )
    result = solved(study)
    assert result.worst_first.poor_share_by_year[-1] < result.do_nothing.poor_share_by_year[-1] - 0.05
