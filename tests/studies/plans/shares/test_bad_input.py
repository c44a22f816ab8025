"""Each mistake is refused with its place and what to do about it."""

import random
from copy import deepcopy

import pytest

from tablier.engine.linear import LinearProgramme
from tablier.errors import InputError
from tablier.studies.kinds import prepare_study
from tablier.validation import load_json
from tests.studies.plans.shares.paper import two_repairs
from tests.studies.plans.shares.random_studies import random_study
from tests.studies.plans.shares.replay import solved

NAN = float("nan")
MATRIX = two_repairs()["deterioration"]
SHORT_ROW = [MATRIX[0], [0, 0.7, 0.18, 0.02, 0], *MATRIX[2:]]
GROUP = {"name": "north", "bridges": 10, "initial_shares": [1, 0, 0, 0, 0]}
REPAIR = {"name": "repair", "cost": 1, "effect": {"3U": "2"}}
STRATEGY = {"name": "S2", "cost": 1, "matrix": [*MATRIX[:4], [0, 1, 0, 0, 0]]}


def treatment(**changes):
    return {"treatments": [{name: value for name, value in (REPAIR | changes).items() if value is not None}]}


def limit(**fields):
    return {"limits": [{"states": ["3U"]} | fields]}


def groups(*listed):
    return {"bridges": None, "initial_shares": None, "groups": list(listed)}


MISTAKES = [
    ({"kind": None}, "kind", "Say which kind"),
    ({"kind": "flotte"}, "kind", "Use one of"),
    ({"yaers": 5}, "yaers", "Did you mean “years”?"),
    ({"years": 0}, "years", "Give 1 or more"),
    ({"years": 201}, "years", "Give 200 or less"),
    ({"years": 2.5}, "years", "Write digits only"),
    ({"bridges": True}, "bridges", "Write digits only"),
    ({"name": "two\nlines"}, "name", "Remove it"),
    ({"name": "\ud800"}, "name", "Type it again"),
    ({"currency": "euro"}, "currency", "Write three capitals"),
    ({"objective": "cheapest"}, "objective", "Use one of least-cost"),
    ({"discount_rate": 6}, "discount_rate", "5 % is written 0.05"),
    ({"discount_rate": NAN}, "discount_rate", "Give a real figure"),
    ({"discount_rate": "0,06"}, "discount_rate", "with a decimal point"),
    ({"inflation": 0.3, "years": 100}, "inflation", "Lower it"),
    ({"states": ["1", "2", "2", "3", "3U"]}, "states", "Keep one"),
    ({"poor_states": ["4"]}, "poor_states", "Use one of 1, 2, 2E, 3, 3U"),
    ({"penalties": [0, 1]}, "penalties", "Give one per state"),
    ({"initial_shares": [0.5, 0.4, 0, 0, 0]}, "initial_shares", "add up to 0.9. Make them add up to 1"),
    ({"initial_shares": None}, "initial_shares", "Add it, or give an inventory"),
    ({"deterioration": SHORT_ROW}, "deterioration[1]", "state 2 adds up to 0.9. Make it add up to 1"),
    ({"deterioration": MATRIX[:4]}, "deterioration", "Give one per state"),
    ({"deterioration": [[NAN, 1, 0, 0, 0], *MATRIX[1:]]}, "deterioration[0][0]", "Give a real figure"),
    ({"deterioration": [[-0.1, 1, 0.1, 0, 0], *MATRIX[1:]]}, "deterioration[0][0]", "Give 0 or more"),
    (treatment(cost=-1), "treatments[0].cost", "Give 0 or more"),
    (treatment(cost=float("inf")), "treatments[0].cost", "Give a real figure"),
    (treatment(cost=[1, 2]), "treatments[0].cost", "Give one per state"),
    (treatment(cost=None), "treatments[0].cost", "Give cost, cost_per_m2, or both"),
    (treatment(costs=1), "treatments[0].costs", "Did you mean “cost”?"),
    (treatment(cost_per_m2=5), "deck_area_m2", "Give them"),
    (treatment(name="None"), "treatments[0].name", "Choose another name"),
    (treatment(effect={"4": "2"}), "treatments[0].effect", "Use one of 1, 2, 2E, 3, 3U"),
    (treatment(effect={"3U": "0"}), "treatments[0].effect.3U", "Use one of 1, 2, 2E, 3, 3U"),
    (treatment(effect={"3U": {"1": 0.7}}), "treatments[0].effect.3U", "add up to 1"),
    ({"treatments": [REPAIR, REPAIR]}, "treatments", "Keep one"),
    ({"strategies": [STRATEGY | {"matrix": SHORT_ROW}]}, "strategies[0].matrix[1]", "add up to 1"),
    ({"strategies": [STRATEGY | {"name": "none"}]}, "strategies[0].name", "Choose another name"),
    (limit(), "limits[0].max", "Give max, min, or both"),
    (limit(max=5), "limits[0].max", "5 % is written 0.05"),
    (limit(max="low"), "limits[0].max", "from 3 % to 1 % in 20 years"),
    (limit(max=[0.1, 0.1]), "limits[0].max", "one per year"),
    (limit(max=0.1, min=0.2), "limits[0].min", "Lower it"),
    (limit(max=0.1, states=["3u"]), "limits[0].states", "Use one of 1, 2, 2E, 3, 3U"),
    ({"closing_condition": "better"}, "closing_condition", "Use one of no-worse"),
    ({"budget": {}}, "budget", "Give either per_year or total"),
    ({"budget": {"per_year": -1}}, "budget.per_year", "Give 0 or more"),
    ({"budget": {"per_year": [1, 2]}}, "budget.per_year", "one per year"),
    ({"budget": {"total": 1}, "planning": "year-by-year"}, "budget.total", "Plan the whole horizon"),
    ({"budget": {"total": 1, "rule": "at-least"}, "objective": "least-budget"}, "budget.rule", "Remove one"),
    ({"weight_by": "deck-area"}, "deck_area_m2", "Give them"),
    ({"groups": [GROUP]}, "bridges", "give this for each group"),
    (groups(GROUP, GROUP), "groups", "Keep one"),
    (groups(GROUP | {"deterioration": SHORT_ROW}), "groups[0].deterioration[1]", "add up to 1"),
    (groups(GROUP | {"deterioration": MATRIX}) | {"deterioration": SHORT_ROW}, "deterioration[1]", "up to 1"),
    (groups() | {"groups": None, "group_by": "material"}, "group_by", "needs an inventory"),
]


@pytest.mark.parametrize(("changes", "field", "remedy"), MISTAKES, ids=[field for _, field, _ in MISTAKES])
def test_a_mistake_is_named_with_its_remedy(changes, field, remedy):
    with pytest.raises(InputError) as refusal:
        prepare_study(two_repairs(**changes))
    (problem,) = refusal.value.problems
    assert problem.field == field
    assert remedy in problem.message


def test_a_study_too_large_is_refused_before_it_is_solved():
    many = groups(*(GROUP | {"name": str(number)} for number in range(50)))
    treatments = [REPAIR | {"name": str(number)} for number in range(10)]
    with pytest.raises(InputError, match="Use fewer years, groups or treatments"):
        prepare_study(two_repairs(years=200, treatments=treatments, **many))


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (b"", "Give a JSON object"),
        (b"\x00\x01\x02\xff" * 20, "Give a JSON object"),
        (b'{\n"kind": fleet}', "line 2: This is not valid JSON"),
        (b"[1]", "between braces"),
        (b'{"years": 1, "years": 2}', "given twice"),
    ],
)
def test_a_file_that_is_no_study_is_refused(content, remedy):
    with pytest.raises(InputError, match=f"^study.json.*{remedy}"):
        load_json(content, "study.json")


def test_a_solver_failure_comes_with_advice(monkeypatch):
    monkeypatch.setattr(LinearProgramme, "try_minimise", lambda _self, _cost: None)
    with pytest.raises(InputError, match="Shorten the horizon"):
        solved(two_repairs())


def places(value):
    """Every container in a document, with each of its first keys."""
    for key in value if isinstance(value, dict) else range(min(len(value), 2)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@pytest.mark.parametrize("seed", range(8))
def test_a_stray_value_anywhere_is_solved_or_refused_in_our_own_words(seed):
    strays = [
        None,
        True,
        -1,
        0,
        1e-300,
        1e300,
        10**400,
        NAN,
        "",
        "x",
        "{x}",
        "\ud800",
        [],
        [[]],
        {},
        {"A": 1},
    ]
    study, draw, problems = random_study(seed, years=(2,), currency="EUR"), random.Random(seed), []
    for container, key in places(study):
        kept, container[key] = container[key], draw.choice(strays)
        try:
            solved(deepcopy(study))
        except InputError as refusal:
            problems += refusal.problems
        container[key] = kept
    assert len(problems) > 20
    for problem in problems:
        assert problem.field
        assert "should" not in problem.message  # pydantic's wording
        assert str(problem).encode()


def test_a_whole_number_may_end_in_point_zero():
    assert prepare_study(two_repairs() | {"years": 12.0}).study.years == 12
    with pytest.raises(InputError, match="years"):
        prepare_study(two_repairs() | {"years": 12.5})
