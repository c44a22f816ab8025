"""The replay is only worth having if it catches a wrong result."""

import pytest

from tests.studies.plans.shares.paper import two_repairs
from tests.studies.plans.shares.replay import check_plan, solved


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"inflation": 0.001}, "cost of a work"),
        ({"discount_rate": 0.061}, "present cost"),
        ({"initial_shares": [0.15, 0.55, 0.2, 0.1, 0]}, "shares|more is treated"),
        ({"limits": [{"states": ["2E"], "max": 0.19}, {"states": ["3U"], "max": 0.05}]}, "bound"),
        ({"budget": {"per_year": 4e7, "rule": "at-most"}}, "overrun"),
    ],
)
def test_a_plan_does_not_pass_for_another_study(changes, complaint):
    result = solved(two_repairs(budget={"per_year": 1e8}))
    with pytest.raises(AssertionError, match=complaint):
        check_plan(result.model_copy(update={"inputs": result.inputs | changes}))
