"""The back-test, the check on age, entries by hand, and the choice of method."""

from itertools import groupby

import numpy as np
import polars as pl
import pytest

from tablier.engine.deterioration import chain
from tablier.errors import InputError
from tablier.i18n import use_language
from tablier.inventory.model import Inventory
from tablier.reports.exports import export
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tests.support.panels import STATES, TRUTH, panel, survey
from tests.support.studies import PAPER

STUDY = {"kind": "deterioration", "resamples": 0}
FAST = chain.with_exit_probabilities(TRUTH, 2 * chain.exit_probabilities(TRUTH))


def warnings(result):
    return " ".join(note.text for note in report_of(result).notes if note.tone == "warning")


def test_the_back_test_is_a_forecast_from_a_fit_that_never_saw_the_later_years():
    inventory = panel(400, 0)
    test = run_study(STUDY | {"back_test_year": 2000}, inventory).back_test
    earlier = Inventory(
        inventory.scale, inventory.bridges, inventory.inspections.filter(pl.col("date").dt.year() <= 2000)
    )
    matrices = {
        "fit": run_study(STUDY, earlier).deterioration,
        "no_change": np.eye(5),
        "preset": PAPER["deterioration"],
    }
    scores, predicted = {name: [] for name in matrices}, []
    rows = inventory.inspections.select("id", pl.col("date").dt.year(), "state").rows()
    for _bridge, own in groupby(rows, key=lambda row: row[0]):
        visits = [(year, STATES.index(state)) for _id, year, state in own]
        then, start = [visit for visit in visits if visit[0] <= 2000][-1]
        for year, seen in (visit for visit in visits if visit[0] > 2000):
            for name, matrix in matrices.items():
                chances = np.linalg.matrix_power(np.array(matrix), year - then)[start]
                scores[name].append(((chances - np.eye(5)[seen]) ** 2).sum())
                predicted += [chances] * (name == "fit")
    assert {"fit": test.brier} | test.rivals == pytest.approx(
        {name: np.mean(one) for name, one in scores.items()}, abs=1e-5
    )
    assert test.predicted_shares == pytest.approx(np.mean(predicted, axis=0), abs=1e-5)
    assert test.ratings == len(predicted) == sum(step.ratings for step in test.steps)


def test_a_fit_that_does_no_better_says_so():
    steady = run_study(STUDY, panel(2000, 1))
    assert (steady.back_test.beats, warnings(steady)) == (["no_change", "preset"], "")
    stops = panel(2000, 1, lambda year: TRUTH if year < 8 else np.eye(5), visits=12, gaps=(1, 1))
    result = run_study(STUDY, stops)
    assert "no_change" not in result.back_test.beats
    assert "no better than “nothing changes”" in warnings(result)


def test_old_bridges_that_age_twice_as_fast_are_noticed_and_alike_ones_seldom_are():
    built = np.repeat([1930, 1990], 1000)
    unlike = run_study(STUDY, panel(2000, 0, np.repeat([FAST, TRUTH], 1000, axis=0), year_built=built))
    assert not unlike.age_check.alike
    assert unlike.age_check.pace_ratio == pytest.approx(2.1, rel=0.12)
    assert "age alike" in warnings(unlike)
    checks = [run_study(STUDY, panel(200, seed, year_built=built[::10])).age_check for seed in range(60)]
    assert 0.85 <= np.mean([one.pace_ratio_low <= 1 <= one.pace_ratio_high for one in checks]) < 1


def test_typical_years_make_a_matrix_with_no_data():
    result = run_study(STUDY | {"states": ["A", "B", "C"], "years_in_state": [4, 10]})
    assert (result.method, result.deterioration) == ("entered", [[0.75, 0.25, 0], [0, 0.9, 0.1], [0, 0, 1]])
    assert result.years_until_poor == [14, 10, 0]


def test_an_adjusted_row_replaces_the_learnt_one_and_the_others_keep_their_range():
    inventory, study = panel(500, 0), STUDY | {"resamples": 20}
    entries = {
        "years_in_state": [20, None, None, None],
        "deterioration": [None, [0, 0.5, 0.5, 0, 0], None, None, None],
    }
    plain, adjusted = run_study(study, inventory), run_study(study | entries, inventory)
    assert adjusted.row_sources == ["entered", "entered", "data", "data", "data"]
    assert adjusted.years_in_state == [20, 2, *plain.years_in_state[2:]]
    assert adjusted.high.years_in_state == [20, 2, *plain.high.years_in_state[2:]]
    first, before = adjusted.deterioration[0], plain.deterioration[0]
    assert first[3] / first[1] == pytest.approx(before[3] / before[1], rel=1e-3)
    assert adjusted.log_likelihood < plain.log_likelihood


def test_the_method_follows_the_data():
    quiet = panel(60, 0, np.eye(5), visits=2, year_built=np.arange(1920, 1980))
    for inventory, choice in (
        (panel(100, 0), ("inspections", "histories")),
        (panel(100, 0, np.eye(5), year_built=np.arange(1880, 1980)), ("inspections", "histories")),
        (survey(5, np.arange(30), TRUTH, 0), ("age-profile", "one-survey")),
        (quiet, ("age-profile", "few-drops")),
        (panel(60, 0, np.eye(5), visits=2), ("inspections", "no-ages")),
    ):
        result = run_study(STUDY, inventory)
        assert (result.method, result.method_reason) == choice


SHARES = {"states": ["A", "B"], "shares_by_age": [[1, 0], [0.9, 0.1], [0.81, 0.19]]}


@pytest.mark.parametrize(
    ("fields", "inventory", "field", "words"),
    [
        ({}, panel(3, 0), "method", "there are 9. A survey needs 50"),
        ({"method": "inspections"}, survey(5, np.arange(30), TRUTH, 0), "method", "pairs of dated ratings"),
        ({"method": "age-profile"}, panel(99, 0), "method", "with a year built"),
        ({"age_bin": 20}, survey(5, np.arange(30), TRUTH, 0), "age_bin", "narrow the bins"),
        ({"back_test_year": 1980}, panel(99, 0), "back_test_year", "Give a year from"),
        ({"group_by": "state"}, panel(99, 0), "group_by", "how they were chosen"),
        ({"group_by": "materail"}, panel(99, 0), "group_by", "material"),
        ({"group_by": "material", "group_breaks": [1]}, panel(99, 0), "group_breaks", "column of numbers"),
        ({"group_breaks": [1]}, panel(99, 0), "group_breaks", "group_by"),
        (
            {"works_columns": ["material"]},
            panel(9, 0, material=["Steel"] * 9),
            "works_columns[0]",
            "no years",
        ),
        (
            {"forbidden": [["3", "3U"], ["1", "3U"], ["2", "3U"], ["2E", "3U"]]},
            panel(99, 0),
            "forbidden",
            "impossible",
        ),
        ({"forbidden": [["1", "1"]]}, panel(99, 0), "forbidden[0]", "Staying"),
        ({"forbidden": [["1", "X"]]}, panel(99, 0), "forbidden[0]", "not a state"),
        ({"states": ["1", "2"]}, panel(99, 0), "states", "also has bridges in"),
        ({"min_age": 9, "max_age": 3}, panel(99, 0), "min_age", "above the maximum"),
        ({"poor_states": ["2E"]}, panel(99, 0), "poor_states", "worst states"),
        ({}, None, "states", "needed"),
        ({"states": ["A", "B"]}, None, "method", "nothing to learn from"),
        (SHARES | {"shares_by_age": [[1, 0], [0.5, 0.1]]}, None, "shares_by_age[1]", "add up"),
        (SHARES | {"shares_by_age": [[1, 0], None, [0.5, 0.5]]}, None, "shares_by_age", "there are 2"),
        (SHARES | {"shares_by_age": []}, None, "shares_by_age", "there are 0"),
        (SHARES | {"bridges_by_age": [1]}, None, "bridges_by_age", "one for each row"),
        (SHARES | {"method": "inspections"}, None, "method", "replaces the inventory"),
        (SHARES | {"years_in_state": [3, 3]}, None, "years_in_state[1]", "never left"),
        (SHARES | {"years_in_state": [0.5]}, None, "years_in_state[0]", "too low"),
        (SHARES | {"deterioration": [None, [0.5, 0.5]]}, None, "deterioration[1]", "improves"),
    ],
)
def test_a_refusal_names_its_field_and_what_is_missing(fields, inventory, field, words):
    with pytest.raises(InputError) as refusal:
        run_study(STUDY | fields, inventory)
    (problem,) = refusal.value.problems
    assert problem.field == field
    assert words in problem.message


@pytest.mark.parametrize("seed", range(40))
def test_any_small_stock_gives_a_sound_matrix_and_a_report_or_a_refusal(seed):
    random = np.random.default_rng(seed)
    bridges = int(random.choice([1, 5, 30, 120]))
    noise = random.dirichlet(np.ones(5), 5)
    matrix = [TRUTH, np.eye(5), noise, np.eye(5)[[4] * 5]][seed % 4]
    details = {
        "year_built": random.integers(1900, 2005, bridges),
        "material": random.choice(["<b>", "=A1"], bridges),
    }
    inventory = panel(bridges, seed, matrix, int(random.integers(1, 5)), (1, 9), **details)
    study = STUDY | {
        "method": random.choice([None, "inspections", "age-profile", "entered"]),
        "group_by": random.choice([None, "material", "era"]),
        "resamples": int(random.choice([0, 1, 4])),
    }
    refusal = None
    try:
        result = run_study(study, inventory)
    except InputError as error:
        refusal = error.problems[0]
    if refusal:
        assert refusal.field == "method"
        return
    for ageing in (result, *result.groups):
        matrices = np.array([ageing.deterioration, *ageing.resampled])
        assert matrices.min() >= 0
        assert matrices.sum(axis=2) == pytest.approx(1, abs=1e-9)
        assert not np.tril(matrices, -1).any()
        assert None not in ageing.years_in_state[:-1]
    with use_language(["en", "fr"][seed % 2]):
        assert b"<b>" not in export(report_of(result), "html").content.split(b"<script>")[0]
        assert export(report_of(result), "xlsx").content.startswith(b"PK")


def test_a_difference_that_the_groups_explain_is_not_held_against_age():
    built, steel = np.repeat([1930, 1990, 1930, 1990], [900, 100, 100, 900]), np.arange(2000) < 1000
    matrices = np.where(steel[:, None, None], FAST, TRUTH)
    inventory = panel(2000, 0, matrices, year_built=built, material=np.where(steel, "Steel", "Concrete"))
    assert [
        run_study(STUDY | more, inventory).age_check.alike for more in ({}, {"group_by": "material"})
    ] == [False, True]


def test_a_scope_on_the_latest_rating_is_warned_of():
    result = run_study(STUDY | {"scope": {"where": {"band": "poor"}}}, panel(500, 0))
    assert "chosen by their latest rating" in warnings(result)


def test_the_papers_fit_is_had_by_name_and_warns_where_noise_speeds_it_up():
    truth = np.diag([0.9, 0.93, 0.95, 0.9, 1]) + np.diag([0.1, 0.07, 0.05, 0.1], 1)
    inventory, years = survey(210, np.arange(60), truth, 0), 1 / 0.1 + 1 / 0.07 + 1 / 0.05
    study = STUDY | {
        "forbidden": [[a, b] for i, a in enumerate(STATES) for j, b in enumerate(STATES) if not truth[i, j]]
    }
    usual, papers = (run_study(study | more, inventory) for more in ({}, {"method": "age-profile"}))
    assert usual.years_until_poor[0] == pytest.approx(years, rel=0.06)
    assert (papers.inputs["fit"], "age too fast" in warnings(papers)) == ("next-age", True)
