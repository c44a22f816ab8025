"""A plan's sentences give the budget as it was set, and each sum once."""

import pytest

from tablier.formatting import money, year_spans
from tablier.reports.kinds import report_of
from tablier.studies.kinds import load_result, run_study
from tests.studies.plans.rolling.stocks import county

OFFICE = {"assumptions": "recommended", "start_year": 2030, "years": 4, "limits": []}
every_kind = pytest.mark.parametrize("kind", ["fleet", "programme"])


@every_kind
@pytest.mark.parametrize(
    ("per_year", "words"), [(5e7, "€50M a year"), ([2e6, 5e5, 5e5, 2e6], "€500k to €2M a year")]
)
def test_the_headline_gives_the_budget_and_not_the_mean_spending(kind, per_year, words):
    result = run_study(OFFICE | {"kind": kind, "budget": {"per_year": per_year}}, county(6))
    assert words in report_of(result).headline


@every_kind
def test_no_money_avoids_no_cost(kind):
    result = run_study(OFFICE | {"kind": kind, "budget": {"per_year": 0}}, county(50))
    assert (result.costs_avoided.owner, result.costs_avoided.users) == (0, 0)
    assert result.penalty == pytest.approx(result.do_nothing.penalty)


@pytest.mark.parametrize("seed", range(4))
def test_a_budget_that_is_the_need_is_written_as_the_need(seed):
    study = OFFICE | {"kind": "fleet", "limits": "hold-today"}
    needed = run_study(study, county(50, seed)).needed_per_year
    report = report_of(run_study(study | {"budget": {"per_year": needed}}, county(50, seed)))
    assert report.headline.count(money(needed, "EUR", round_up=True)) == 2
    assert report.key_figures["available"].round_up


def test_a_bound_that_an_earlier_version_stored_is_not_called_proven():
    stored = run_study(OFFICE | {"kind": "programme"}, county(6)).model_dump(exclude={"proof", "method"})
    report = report_of(load_result(stored))
    assert report.key_figures["gap"].value == "Not proven"
    assert any("Solve it again" in note.text for note in report.notes)
    assert not any("Proven" in note.text for note in report.notes)


def test_years_are_written_in_runs():
    assert year_spans([2029, 2031, 2032, 2033, 2036]) == "2029, 2031–2033, 2036"
