"""Most owners have a few dozen bridges, whose works each take much of a year's money."""

import pytest

from tablier.studies.kinds import run_study
from tests.studies.plans.rolling.stocks import STUDY, county

SMALL = STUDY | {"max_budget_share": 0.5, "spread_years": 3, "firm_years": 3, "years": 9, "benefit_years": 12}


@pytest.mark.parametrize("seed", range(4))
def test_no_ranking_wins_and_more_freedom_does_no_harm(seed):
    plain, richer, carried = (
        run_study(SMALL | {"budget": budget}, county(20, seed))
        for budget in ({"per_year": 2e5}, {"per_year": 2.3e5}, {"per_year": 2e5, "carry_over": True})
    )
    for result in (plain, richer, carried):
        assert result.penalty <= min(result.worst_first.penalty, result.benefit_cost.penalty)
    assert max(richer.penalty, carried.penalty) < 1.01 * plain.penalty
