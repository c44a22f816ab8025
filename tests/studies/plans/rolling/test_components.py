from functools import reduce
from itertools import product

import numpy as np
import polars as pl
import pytest

from tablier.engine.deterioration import components as pacing
from tablier.errors import InputError
from tablier.inventory.demo_us import us_demo_inventory
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.reports.kinds import report_of
from tablier.reports.programme import reasons
from tablier.studies.context import StudyContext
from tablier.studies.kinds import prepare_study, run_study
from tablier.studies.plans.rolling.alternatives import alternatives_of

STATES = ["Good", "Fair", "Poor"]
PARTS = ("deck", "superstructure", "substructure")
PENALTIES = np.array([0, 1.0, 5])


def inventory(rows, scale="good-fair-poor"):
    content = pl.DataFrame(rows, infer_schema_length=None).write_csv().encode()
    return read_files([SourceFile("made-up.csv", content)], ReadOptions(scale, units="metres")).inventory


def chain(first, second):
    return np.diag([1 - first, 1 - second, 1]) + np.diag([first, second], 1)


def small_study(seed):
    random = np.random.default_rng(seed)
    components = {
        name: {
            "deterioration": chain(*random.uniform(0.05, 0.3, 2)).tolist(),
            "penalties": [0, *np.sort(random.random(2))],
        }
        for name in (*PARTS, "culvert")
    }
    renewed = {"Fair": "Good", "Poor": "Good"}
    treatments = [
        {"name": "Overlay", "cost": 2, "effects": {"deck": {"Fair": {"Good": 0.8, "Fair": 0.2}}}},
        {"name": "Piers", "cost": 3, "effects": {"substructure": {"Poor": "Fair"}}},
        {"name": "Liner", "cost": 3, "effects": {"culvert": {"Poor": "Fair"}}},
        {"name": "Replace", "cost": 9, "effects": dict.fromkeys(PARTS, renewed)},
    ]
    return {"years": 5, "penalties": PENALTIES.tolist(), "components": components, "treatments": treatments}


def least_penalty(study, ratings):
    """Of one bridge with no lack of money, by dynamic programming on dense joint matrices."""
    parts, moves = [*ratings], []
    for effects in [{}, *(one["effects"] for one in study["treatments"])]:
        factors = [np.array(study["components"][part]["deterioration"]) for part in parts]
        for factor, part in zip(factors, parts, strict=True):
            for start, end in effects.get(part, {}).items():
                ends = {end: 1} if isinstance(end, str) else end
                factor[STATES.index(start)] = [ends.get(state, 0) for state in STATES]
        moves.append(reduce(np.kron, factors))
    joint = list(product(range(3), repeat=len(parts)))
    own = [study["components"][part]["penalties"] for part in parts]
    penalty = np.array([PENALTIES[max(state)] + sum(map(list.__getitem__, own, state)) for state in joint])
    value = 0
    for _year in range(study["years"]):
        value = np.min([move @ (penalty + value) for move in moves], axis=0) / 1.04
    return value[joint.index(tuple(STATES.index(rating) for rating in ratings.values()))]


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_on_components_equals_dynamic_programming_on_dense_matrices(seed):
    random, study = np.random.default_rng(seed), small_study(seed)
    bridges = [
        {part: str(random.choice(STATES)) for part in parts}
        for parts in (PARTS, PARTS, PARTS[1:], ("culvert",), ("deck",))
    ]
    stock = inventory([{"id": f"B{index}"} | one for index, one in enumerate(bridges)])
    result = run_study(
        study | {"kind": "fleet", "objective": "best-condition", "budget": {"per_year": 1000}}, stock
    )
    assert result.penalty == pytest.approx(np.mean([least_penalty(study, one) for one in bridges]), rel=2e-3)


def test_a_work_is_offered_only_to_bridges_that_have_its_component():
    stock = inventory(
        [{"id": "culvert", "culvert": "Poor"}, {"id": "bridge", **dict.fromkeys(PARTS, "Poor")}]
    )
    result = run_study(
        small_study(0) | {"kind": "programme", "firm_years": 1, "budget": {"per_year": 100}}, stock
    )
    assert {work.bridge: work.treatment for work in result.works} == {"culvert": "Liner", "bridge": "Replace"}
    assert reasons.for_work(result, result.works[1]).startswith("Culvert rated Poor; Liner")


def test_pacing_makes_the_worst_component_age_as_the_overall_rating():
    overall, start = chain(0.05, 0.03), np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0]])
    counts, group = np.array([5.0, 3, 2]), np.zeros(3, np.int64)
    target = counts @ pacing.worst_state_cdf(overall[None, None], group, start.max(axis=1, keepdims=True))
    independent = np.tile(overall, (1, 3, 1, 1))
    assert counts @ pacing.worst_state_cdf(independent, group, start)[:, 0] < 0.5 * target[0]
    paced = pacing.calibrate_paces(independent, group, start, counts, np.array([[5, 10, 10]]) - target)
    assert counts @ pacing.worst_state_cdf(paced, group, start) == pytest.approx(target, rel=0.01)


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        (
            {"treatments": [{"name": "X", "cost": 1, "effects": {"pier": {"Poor": "Fair"}}}]},
            "treatments[0].effects",
            "deck",
        ),
        (
            {"treatments": [{"name": "X", "cost": 1, "effects": {"deck": {"Bad": "Fair"}}}]},
            "treatments[0].effects.deck",
            "Good",
        ),
        ({"treatments": [{"name": "X", "cost": 1}]}, "treatments[0].effect", "effects"),
        ({"components": None}, "treatments[0].effects", "components"),
        ({"components": {"culvert": {}}}, "components", "Import their ratings"),
        ({"components": {"deck": {"penalties": [1]}}}, "components.deck.penalties", "one per state"),
    ],
)
def test_bad_components_are_refused_with_the_remedy(change, field, words):
    stock = inventory([{"id": "B", **dict.fromkeys(PARTS, "Fair")}])
    with pytest.raises(InputError) as refusal:
        run_study(small_study(0) | {"kind": "programme", "budget": {"per_year": 100}} | change, stock)
    assert refusal.value.problems[0].field.startswith(field)
    assert words in refusal.value.problems[0].message


def one_rating(**columns):
    usual = {"id": ["A", "B", "C"], "rating": 4, "area": 1000, "traffic": 10_000, "detour": 10, "trucks": 10}
    return inventory(usual | columns, "nbi")


def users_of(stock, **costs):
    study = {"kind": "programme", "assumptions": "recommended", "condition_costs": costs}
    return prepare_study(study, StudyContext(stock)).model.formulation.users


def test_a_day_of_closure_costs_what_the_formula_gives_and_a_posting_diverts_trucks_alone():
    once, never = [0.001] * 10, [0] * 10
    closed = users_of(one_rating(), closure_chance=once, closure_days=1, posting_chance=never)
    assert 1000 * closed.weights[0] @ closed.days[:, 0] == pytest.approx(82_400, rel=0.002)
    posted = users_of(one_rating(), posting_chance=once, posting_days=1, closure_chance=never)
    assert 1000 * posted.weights[0] @ posted.days[:, 0] == pytest.approx(
        1000 * 6.2137 * (1.23 + 37.2 / 40), rel=0.002
    )


def test_blanks_and_impossible_values_get_the_median_and_one_bad_figure_is_capped():
    users = users_of(one_rating(detour=[None, -1, 4], trucks=[None, 10, 10]))
    assert (users.estimated, np.ptp(users.weights)) == ({"detour": 2, "trucks": 1}, 0)
    absurd, worse = (
        users_of(one_rating(traffic=[10_000, 10_000, traffic])) for traffic in (400_000, 900_000)
    )
    assert absurd.estimated == {"capped": 1}
    assert absurd.weights == pytest.approx(worse.weights)


def test_the_busier_bridge_goes_first_unless_users_are_left_out():
    stock = one_rating(traffic=[100, 20_000, 100], area=[1001, 1000, 1001], rating=5)
    study = {
        "kind": "programme",
        "assumptions": "recommended",
        "treatments": [{"name": "Repair", "cost": 1e6, "effect": {"5": "7"}}],
        "budget": {"per_year": 1e6},
        "limits": [],
        "max_budget_share": 1,
    }
    counted = run_study(study | {"analyses": ["user-costs"]}, stock)
    assert counted.works[0].bridge == "B"
    assert counted.costs_avoided.owner + counted.costs_avoided.users == pytest.approx(
        counted.do_nothing.penalty - counted.penalty
    )
    assert [one.factor for one in counted.list_changes] == [0.5, 2]
    left_out = run_study(study | {"condition_costs": {"users": False}}, stock)
    assert (left_out.costs_avoided.users, left_out.works[0].user_benefit) == (0, 0)
    assert run_study(study | {"penalties": list(range(10))}, stock).costs_avoided is None


@pytest.fixture(scope="module")
def demo():
    stock = us_demo_inventory()
    study = {"kind": "programme", "assumptions": "recommended", "budget": {"per_year": 7e6}, "limits": []}
    study["first"] = {"states": ["3", "2", "1", "0"], "flags": ["posted"]}
    prepared = prepare_study(study, StudyContext(stock))
    return stock, prepared.model, run_study(study, stock)


@pytest.mark.xdist_group("us-demo")
def test_the_us_demos_list_treats_the_component_that_needs_it(demo):
    _stock, _model, result = demo
    effects = {one.name: one.effects for one in result.study.treatments}
    assert len({work.treatment for work in result.works}) >= 4
    for work in (work for work in result.works if work.year == 1):
        assert any(work.components[part] in effect for part, effect in effects[work.treatment].items())
    assert any(
        work.origin == "first" and "posted" in work.flags and work.rating > "3" for work in result.works
    )
    tables = report_of(result).tables
    for name in ("by_component", "by_work_type"):
        assert [sum(row[1:]) for row in tables[name].rows] == pytest.approx(result.cost_by_year, abs=1)


@pytest.mark.xdist_group("us-demo")
def test_a_plan_on_components_ages_the_stock_as_the_forecast_does(demo):
    stock, _model, result = demo
    outlook = run_study({"kind": "deterioration", "model": "recommended", "resamples": 0}, stock).outlook
    assert result.do_nothing.by_area.poor[10] == pytest.approx(sum(outlook.no_works[10][5:]), abs=0.01)
    assert result.do_nothing.by_area.good[10] == pytest.approx(sum(outlook.no_works[10][:3]), abs=0.02)


@pytest.mark.xdist_group("us-demo")
def test_a_bridges_alternatives_give_the_price_and_the_benefit_of_the_list(demo):
    stock, model, result = demo
    for work in result.works[::20]:
        idle, *others = alternatives_of(model, stock.bridges["id"].index_of(work.bridge), {work.year}, set())
        own = next(one for one in others if one.treatment == work.treatment)
        assert (own.cost, idle.condition_cost - own.condition_cost) == pytest.approx(
            (work.cost, work.benefit), rel=1e-5
        )
