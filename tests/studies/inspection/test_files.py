"""Cassandra's .POMDP format."""

import numpy as np
import pytest

from tablier.errors import InputError
from tablier.inventory.options import SourceFile
from tablier.reports.kinds import report_of
from tablier.reports.view import view_of
from tablier.studies.files import load_study
from tablier.studies.inspection.pomdp_file import read_pomdp
from tablier.studies.kinds import advice_from, run_study

HEAD = "discount: 0.9\nvalues: reward\nstates: dry wet\nactions: probe seal\nobservations: quiet drip\n"
BY_MATRIX = """start: 0.5 0.5
T: probe
0.8 0.2
0 1
T: seal uniform  # a comment
O: probe
0.9 0.1 0.3 0.7
O: seal
uniform
R: probe : wet
-4 -4
-4 -4
R: seal : * : * : * -3
"""
BY_ENTRY = """start include: dry 1
T:* identity
T : 0 : dry : dry 8e-1
T:probe:0:wet +.2
T: seal : * reset
O: * : * : * 0.5
O: probe : dry
0.9 0.1
O: probe : wet : quiet 0.3 O: probe : wet : 1 0.7
R: * : * : * : * -3
R: probe : dry : *
0 0
R: probe : wet : * : * -4.0
"""


def test_every_way_of_writing_a_model_reads_the_same():
    first, second = read_pomdp(HEAD + BY_MATRIX), read_pomdp(HEAD + BY_ENTRY)
    assert first.costs.tolist() == [[0, 4], [3, 3]]
    for name in ("start", "transitions", "likelihoods", "costs"):
        assert getattr(second, name) == pytest.approx(getattr(first, name))


def test_the_spellings_of_other_writers_read_the_same():
    other = (HEAD + BY_MATRIX).replace("reward", "rewards").replace(": * -3", ": * : -3")
    assert read_pomdp(other).costs.tolist() == [[0, 4], [3, 3]]


@pytest.mark.parametrize(
    ("line", "start"),
    [("", [0.5, 0.5]), ("start: wet", [0, 1]), ("start: 0", [1, 0]), ("start exclude: dry", [0, 1])],
)
def test_the_start_has_several_forms(line, start):
    assert read_pomdp(HEAD + BY_MATRIX.replace("start: 0.5 0.5", line)).start.tolist() == start


def test_a_reward_that_depends_on_what_follows_is_averaged():
    model = read_pomdp(HEAD + BY_MATRIX + "R: probe : dry : wet : drip -100")
    assert model.costs[0, 0] == pytest.approx(100 * 0.2 * 0.7)


def test_a_file_is_solved_to_the_value_of_its_whole_tree_and_advises():
    model = read_pomdp(HEAD + BY_MATRIX)

    def least(weights, left):
        return left and min(
            weights @ costs + 0.9 * sum(least(weights @ moves * chances, left - 1) for chances in seen.T)
            for costs, moves, seen in zip(model.costs, model.transitions, model.likelihoods, strict=True)
        )

    content = (HEAD + BY_MATRIX).replace("\n", "\r\n").encode("utf-16")
    result = run_study(load_study(SourceFile("leak.pomdp", content)) | {"years": 6})
    assert result.expected_cost == pytest.approx(least(model.start, 6))
    assert view_of(report_of(result)).title == "leak"
    advice = advice_from(result, {"history": [{"option": "probe", "result": "drip"}]})
    assert advice.belief == pytest.approx(np.array([0.04, 0.42]) / 0.46, abs=1e-6)


def test_a_file_with_no_observations_is_fully_observed():
    text = "discount: 1 values: cost states: 2 actions: 2 T: * uniform R: 0 : 0 : * 1 R: 1 : 1 : * 1"
    assert run_study({"kind": "inspection", "pomdp": text, "years": 5}).expected_cost == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("0.8 0.2", "0.8 0.3", 7, "adds up to 1.1"),
        ("0.8 0.2", "0,8 0,2", 8, "not a number"),
        ("0.8 0.2", "0.8", 7, "has 3 values. Give 4"),
        ("T: seal", "T: paint", 10, "“paint” is not declared"),
        ("O: seal", "Q: seal", 13, "does not start a statement"),
        ("dry wet", "65", 3, "Give 1 to 64"),
        ("dry wet", "dry dry", 3, "given twice"),
        ("0.9\n", "1.5\n", 1, "out of range"),
        ("values: reward", "", None, "“values:” is missing"),
    ],
)
def test_a_fault_is_given_with_its_line(old, new, line, words):
    with pytest.raises(InputError) as refusal:
        read_pomdp((HEAD + BY_MATRIX).replace(old, new, 1))
    assert (refusal.value.problems[0].line, words in str(refusal.value)) == (line, True)
