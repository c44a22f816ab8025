"""Maximum likelihood, against a known matrix, a closed form and a general optimiser."""

from datetime import date

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import minimize

from tablier.engine.deterioration import chain
from tablier.engine.deterioration.histories import Histories, Pairs
from tablier.engine.deterioration.sparse_rows import FitRules
from tablier.studies.kinds import run_study
from tests.support.panels import TRUTH, aged, names, panel, stock

BARE = {"kind": "deterioration", "method": "inspections", "resamples": 0, "checks": False}


def learnt(inventory, **fields):
    return run_study(BARE | fields, inventory)


def test_a_known_matrix_is_recovered_from_visits_two_to_six_years_apart():
    result = learnt(panel(30_000, seed=0))
    assert np.array(result.deterioration) == pytest.approx(TRUTH, abs=0.005)
    counted = np.array(result.transitions) / np.array(result.observations)[:, None]
    assert np.abs(counted - TRUTH).max() > 0.2


def test_the_intervals_cover_the_truth_nine_times_in_ten():
    moves, poor = np.triu(TRUTH > 0, 1), np.arange(5) >= 3
    until_poor = np.linalg.solve(np.eye(3) - TRUTH[:3, :3], np.ones(3))
    covered_moves, covered_years = [], []
    for seed in range(100):
        result = learnt(panel(500, seed), resamples=100, seed=seed)
        covered_moves.append(
            ((result.low.deterioration <= TRUTH) & (result.high.deterioration >= TRUTH))[moves]
        )
        low, high = (np.array(end.years_until_poor)[~poor] for end in (result.low, result.high))
        covered_years.append((low <= until_poor) & (until_poor <= high))
    assert 0.85 <= np.mean(covered_moves) <= 0.95
    assert 0.83 <= np.mean(covered_years) <= 0.97


def test_yearly_visits_give_the_counted_shares():
    result = learnt(panel(2000, seed=1, gaps=(1, 1)))
    counts = np.array(result.transitions)
    shares = counts / counts.sum(axis=1, keepdims=True)
    assert np.array(result.deterioration) == pytest.approx(shares, abs=2e-6)
    assert result.log_likelihood == pytest.approx(counts[counts > 0] @ np.log(shares[counts > 0]), abs=1e-3)


def test_bridges_that_age_in_continuous_time_are_recovered_from_fractional_gaps():
    rates = np.diag([0.25, 0.15, 0.1, 0.12], 1)
    rates -= np.diag(rates.sum(axis=1))
    random, bridges = np.random.default_rng(0), 120_000
    days, start = random.integers(120, 1000, bridges), random.integers(4, size=bridges)
    end = aged(start, expm(rates * np.arange(1000)[:, None, None] / 365.25)[days], random)
    dates = np.datetime64("2010-01-01") + np.stack([0 * days, days], axis=1).ravel()
    result = learnt(stock(names(bridges, 2), dates, np.stack([start, end], axis=1).ravel()))
    assert np.array(result.deterioration) == pytest.approx(expm(rates), abs=0.007)


def plain_chances(matrix, months):
    years, part = divmod(months / 12, 1)
    rest = np.eye(len(matrix))
    for state, row in enumerate(matrix[:-1]):
        staying = row[state] ** part
        rest[state] = row * (1 - staying) / (1 - row[state])
        rest[state, state] = staying
    return np.linalg.matrix_power(matrix, int(years)) @ rest


@pytest.mark.parametrize("seed", range(8))
def test_no_general_optimiser_finds_a_likelier_matrix(seed):
    random, size = np.random.default_rng(seed), 3 + seed % 2
    upper = np.triu_indices(size, 1)

    def matrix_of(logits):
        weights = np.eye(size)
        weights[upper] = np.exp(logits)
        return weights / weights.sum(axis=1, keepdims=True)

    truth, gaps = matrix_of(random.normal(-2.5, 1, len(upper[0]))), random.integers(1, 100, 5)
    months, start = random.choice(gaps, 3000), random.integers(size - 1, size=3000)
    end = aged(start, np.array([plain_chances(truth, gap) for gap in range(100)])[months], random)

    def loss(logits):
        tables = {gap: plain_chances(matrix_of(logits), gap) for gap in gaps}
        return -sum(
            np.log(table[start[months == gap], end[months == gap]]).sum() for gap, table in tables.items()
        )

    rules = FitRules(np.ones((size, size), bool), truth, False)
    data = Histories(Pairs(np.arange(3000), 0 * start, start, end, months), 0, rules)
    fit = data.learn()
    best = minimize(loss, np.full(len(upper[0]), -2.0), method="L-BFGS-B", bounds=[(-25, 5)] * len(upper[0]))
    assert not fit.borrowed.any()
    assert data.log_likelihood(fit.matrices[0]) == pytest.approx(-best.fun, abs=2e-3)


def test_years_in_a_state_and_until_poor_agree_with_a_simulation():
    random, states = np.random.default_rng(0), np.zeros(40_000, dtype=int)
    in_first = sound = 0
    for _year in range(250):
        in_first, sound = in_first + (states == 0).mean(), sound + (states < 3).mean()
        states = aged(states, TRUTH, random)
    assert chain.mean_sojourn_times(TRUTH)[0] == pytest.approx(in_first, rel=0.015)
    assert chain.mean_first_passage_times(TRUTH, np.arange(5) >= 3)[0] == pytest.approx(sound, rel=0.015)


def few(*visits, **details):
    ids, years, states = zip(*visits, strict=True)
    return stock(list(ids), [date(year, 6, 1) for year in years], list(states), **details)


def test_pairs_that_improve_or_span_works_are_left_out_and_counted():
    inventory = few(
        *[("a", year, state) for year, state in ((2000, 0), (2003, 1), (2006, 1), (2009, 0), (2012, 1))],
        *[("b", year, 2) for year in (2000, 2004, 2008, 2012)],
        ("c", 2000, 0),
        ("c", 2001, 0),
        **{"extra:Last rehab": ["2008", "12/05/2002; 2011", "0"], "extra:Repair cost": ["2001"] * 3},
    )
    result = learnt(inventory)
    assert (result.pairs_used, result.pairs_improved, result.pairs_spanning_works) == (5, 1, 2)
    assert result.inputs["works_columns"] == ["Last rehab"]
    assert learnt(inventory, works_columns=[]).pairs_used == 7


def test_a_visit_known_by_its_year_alone_makes_no_pair_within_that_year():
    inventory = stock(["a"] * 3, [date(2010, 7, 1), date(2012, 7, 1), date(2012, 9, 3)], [0, 2, 1])
    visits = inventory.inspections.with_columns(date_precision=np.array(["year", "year", "day"]))
    result = learnt(type(inventory)(inventory.scale, inventory.bridges, visits))
    assert (result.pairs_used, result.pairs_improved, result.transitions[0][1]) == (1, 0, 1)


def test_an_age_range_keeps_the_pairs_that_start_within_it():
    inventory = few(*[("a", year, 1) for year in range(2000, 2010)], year_built=[1990])
    result = learnt(inventory, min_age=12, max_age=14)
    assert (result.pairs_used, result.pairs_outside_ages) == (3, 6)


def test_forbidden_drops_stay_at_zero():
    result = learnt(panel(3000, seed=2), forbidden=[["1", "2E"], ["1", "3U"]], resamples=5)
    assert not np.array([result.deterioration, *result.resampled])[:, 0, [2, 4]].any()


@pytest.mark.parametrize(("scale", "lender"), [("iqoa", "preset"), ("nbi", "neighbours")])
def test_a_state_that_nobody_was_seen_to_leave_is_flagged_and_still_ages(scale, lender):
    states = [[0, 1]] * 30 + [[0, 0]] * 100 + [[1, 1]] * 100
    dates = [date(2010, 1, 1), date(2011, 1, 1)] * len(states)
    result = learnt(stock(names(len(states), 2), dates, np.ravel(states), scale=scale), resamples=100)
    assert result.row_sources[:-1] == ["data"] + [lender] * (len(result.states) - 2)
    assert None not in result.years_in_state[:-1]
    # A hundred quiet years count for something, and a guess is never passed off as certain.
    assert result.years_in_state[1] > 40
    assert result.high.years_in_state[2] > 3 * result.low.years_in_state[2]


def test_groups_get_their_own_matrix_and_a_thin_one_leans_on_the_stock():
    fast = chain.with_exit_probabilities(TRUTH, 2 * chain.exit_probabilities(TRUTH))
    material = np.array(["Concrete"] * 6000 + ["Steel"] * 6000 + ["Timber"] * 2)
    matrices = np.where((material == "Steel")[:, None, None], fast, TRUTH)
    result = learnt(panel(material.size, 3, matrices, material=material), group_by="material", checks=True)
    concrete, steel, timber = (np.array(group.deterioration) for group in result.groups)
    assert concrete == pytest.approx(TRUTH, abs=0.012)
    assert steel == pytest.approx(fast, abs=0.015)
    assert timber == pytest.approx(np.array(result.deterioration), abs=0.04)
    assert result.groups[2].row_sources[:-1] == ["stock"] * 4
    assert "ungrouped" in result.back_test.beats


def test_numbers_are_grouped_in_eras_or_bands():
    inventory = panel(200, 0, year_built=np.arange(1800, 2000), traffic=np.arange(200.0) * 10)

    def groups(**fields):
        return {group.name: group.bridges for group in learnt(inventory, **fields).groups}

    assert groups(group_by="era") == {"< 1950": 150, "1950–1974": 25, "1975–1999": 25}
    assert groups(group_by="traffic", group_breaks=[100]) == {"< 100": 10, "≥ 100": 190}
    assert list(groups(group_by="traffic").values()) == [50, 50, 50, 50]


def test_a_component_is_learnt_from_its_own_ratings():
    whole, deck = panel(500, 1, gaps=(3, 3)), panel(500, 2, gaps=(3, 3))
    both = type(whole)(
        whole.scale, whole.bridges, whole.inspections.with_columns(deck=deck.inspections["state"])
    )
    assert (
        learnt(both, component="deck").deterioration
        == learnt(deck).deterioration
        != learnt(both).deterioration
    )


def test_the_same_seed_gives_the_same_resamples():
    first, again, other = (learnt(panel(200, 0), resamples=10, seed=seed).resampled for seed in (1, 1, 2))
    assert first == again != other


def test_a_date_that_stands_for_unknown_makes_no_pair():
    result = learnt(few(("a", 1900, 0), ("a", 2010, 0), ("a", 2013, 1)))
    assert (result.pairs_used, result.pairs_too_far_apart) == (1, 1)
