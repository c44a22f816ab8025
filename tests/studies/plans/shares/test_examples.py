"""The shipped examples give the paper's figures."""

import pytest

from tablier.inventory.demo import demo_inventory
from tablier.reports.kinds import report_of
from tablier.studies.kinds import run_study
from tests.studies.plans.shares.claims import check_claims
from tests.studies.plans.shares.paper import EXAMPLES, example
from tests.studies.plans.shares.replay import solved
from tests.support.reports import check_reports

NAMES = sorted(path.stem for path in EXAMPLES.glob("*.json"))


@pytest.mark.parametrize("name", NAMES)
def test_an_example_is_listed_and_solved_to_the_optimum(name):
    assert f"`{name}.json`" in (EXAMPLES / "README.md").read_text(encoding="utf-8")
    study = example(name)
    if study["kind"] == "fleet":
        result = solved(study, None if "states" in study else demo_inventory())
        assert result.feasible == ("unreachable" not in name)
        check_claims(result)
    else:  # their solvers have tests of their own
        result = run_study(study, demo_inventory() if "inventory" in name else None)
        assert not report_of(result).alarming
    check_reports(result)


def test_two_repairs_settle_near_the_papers_yearly_cost():
    result = solved(example("two-repairs-year-by-year"))
    assert result.cost_by_year[:3] == pytest.approx([26_173_469, 31_107_995, 46_903_693])
    assert result.cost_by_year[-1] == pytest.approx(52_445_896)
    assert result.present_cost == pytest.approx(540_055_227)


def test_all_repairs_cost_a_third_less_by_treating_class_3():
    result = solved(example("all-repairs-whole-horizon"))
    assert result.present_cost == pytest.approx(358_467_246)
    assert "3" in {work.state for work in result.works}


def test_the_falling_limit_is_the_papers_formula():
    result = solved(example("falling-limit"))
    assert result.limits[1].bound_by_year == pytest.approx([0.03 - 0.02 / 20 * i for i in range(1, 21)])
    assert result.present_cost == pytest.approx(402_550_417)


@pytest.mark.parametrize(
    "written",
    [
        "De 3 % à 1,0 % en 20 ans",
        "de 3 à 1 % en 20 ans",
        "from 3% to 1% over 20 years",
        {"from": 0.03, "to": 0.01, "years": 20},
    ],
)
def test_a_falling_limit_can_be_written_in_other_ways(written):
    study = example("falling-limit")
    study["limits"][1]["max"] = written
    assert solved(study).present_cost == pytest.approx(402_550_417)


def test_two_repairs_cannot_follow_the_falling_limit_from_year_17():
    result = solved(example("falling-limit-unreachable"))
    assert result.first_infeasible_year == 17
    assert result.diagnosis.states_needing_treatment == ["3"]


def test_an_allowance_of_45_million_is_spent_and_then_overrun():
    result = solved(example("yearly-allowance"))
    assert result.cost_by_year[0] == pytest.approx(45e6)
    assert result.overrun_by_year[0] == result.unspent == 0
    assert result.overrun_by_year[-1] == pytest.approx(52.4e6 - 45e6, rel=0.01)


def test_the_envelope_is_the_papers_formula_and_is_spent_exactly():
    result = solved(example("discounted-envelope"))
    assert result.present_cost == pytest.approx(52.2e6 * sum(1.06**-year for year in range(1, 16)))
    assert round(result.present_cost / 1e6, 1) == 507.0
    assert result.overrun == result.unspent == 0


def test_the_least_budget_for_a_century():
    assert solved(example("least-budget")).least_budget == pytest.approx(52_669_914)


def test_strategy_matrices_are_the_two_repairs():
    as_treatments = solved(example("two-repairs-year-by-year"))
    assert solved(example("strategy-matrices")).cost_by_year == pytest.approx(as_treatments.cost_by_year)
