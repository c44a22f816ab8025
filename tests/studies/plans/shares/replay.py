"""Replays a result's works through the plain recurrence, and checks all that it says of its plan."""

from tablier.studies.kinds import run_study
from tests.studies.plans.shares.plain_study import PlainStudy, dot

SHARE_TOLERANCE = 1e-8
LIMIT_TOLERANCE = 1e-7


def solved(study, inventory=None):
    """Tests get their results here, so that every plan is replayed."""
    result = run_study(study, inventory)
    check_plan(result)
    return result


def assert_close(found, expected, tolerance, what):
    if isinstance(expected, list):
        for one, other in zip(found, expected, strict=True):
            assert_close(one, other, tolerance, what)
    else:
        assert abs(found - expected) <= tolerance, f"{what}: {found} is not {expected}"


def money_tolerance(study):
    """A cent, and what the twelfth decimal of a share is worth."""
    whole_stock = sum(repair.cost for group in study.groups for repair in group.repairs)
    return 0.011 + 2e-12 * whole_stock * max(study.prices)


def check_plan(result):
    study = PlainStudy(result.inputs)
    courses = [_replay_group(study, group, result.works) for group in study.groups]
    years = range(study.years)
    shares = [study.pooled([course["shares"][year] for course in courses]) for year in years]
    treated = [study.pooled([course["treated"][year] for course in courses]) for year in years]
    costs = [sum(course["costs"][year] for course in courses) for year in years]
    cent = money_tolerance(study)

    assert_close(result.initial_shares, study.today, SHARE_TOLERANCE, "initial shares")
    assert_close(result.shares_by_year, shares, SHARE_TOLERANCE, "shares")
    assert_close(result.treated_by_year, treated, SHARE_TOLERANCE, "treated")
    assert_close(result.poor_share_by_year, [dot(study.poor, row) for row in shares], SHARE_TOLERANCE, "poor")
    assert_close(result.cost_by_year, costs, cent, "costs")
    assert_close(result.present_cost, dot(study.discounts, costs), cent * study.years, "present cost")
    penalty = dot(study.discounts, [dot(study.penalties, row) for row in shares])
    assert_close(result.penalty, penalty, SHARE_TOLERANCE * study.years * max(study.penalties), "penalty")
    assert [group.name for group in result.groups] == [g.name for g in study.groups if g.name is not None]
    for group, course in zip(result.groups, courses, strict=False):
        assert_close(group.shares_by_year, course["shares"], SHARE_TOLERANCE, "group shares")
        assert_close(group.cost_by_year, course["costs"], cent, "group costs")
    _check_limits(study, result, shares)
    _check_budget(study, result, costs, cent)
    _check_objective(result, costs, cent)


def _replay_group(study, group, works):
    repairs = {(repair.treatment, study.states[repair.state]): repair for repair in group.repairs}
    own = [(work, repairs[work.treatment, work.state]) for work in works if work.group == group.name]
    states, cent = range(len(study.states)), money_tolerance(study)
    shares, course = group.shares, {"shares": [], "treated": [], "costs": []}
    for year in range(study.years):
        treated, following, cost = [0.0 for _ in states], [0.0 for _ in states], 0.0
        for work, repair in own:
            share = work.share_by_year[year]
            assert share >= 0
            price = share * repair.cost * study.prices[year]
            assert_close(work.cost_by_year[year], price, cent, "cost of a work")
            assert_close(work.bridges_by_year[year], share * group.bridges, 0.006, "bridges of a work")
            cost += price
            treated[repair.state] += share
            for target in states:
                following[target] += share * repair.outcome[target]
        for state in states:
            assert treated[state] <= shares[state] + SHARE_TOLERANCE, "more is treated than there is"
            for target in states:
                following[target] += (shares[state] - treated[state]) * group.matrix[state][target]
        shares = following
        course["shares"].append(shares)
        course["treated"].append(treated)
        course["costs"].append(cost)
    return course


def _check_limits(study, result, shares):
    """An infeasible plan must still keep every limit up to the year that it names."""
    assert result.feasible == (result.first_infeasible_year is None) == (result.diagnosis is None)
    kept_years = study.years if result.feasible else result.first_infeasible_year - 1
    for limit, course in zip(study.limits, result.limits, strict=True):
        scale = max(*limit.weights, 1)
        values = [dot(limit.weights, row) for row in shares]
        assert_close(course.value_by_year, values, SHARE_TOLERANCE * scale, "value of a limit")
        for year, bound in enumerate(limit.bounds):
            assert (course.bound_by_year[year] is None) == (bound is None)
            assert_close(course.bound_by_year[year] or 0, bound or 0, SHARE_TOLERANCE * scale, "bound")
            excess = limit.excess(year, shares[year])
            assert year >= kept_years or excess <= LIMIT_TOLERANCE * scale, f"limit missed by {excess}"
    if not result.feasible:
        assert any(limit.excess(kept_years, shares[kept_years]) > 0 for limit in study.limits), "no breach"


def _check_budget(study, result, costs, cent):
    if study.rule is None:
        assert result.overrun is None
        return
    amounts, spent = study.yearly_budget, costs
    if amounts is None:
        amounts, spent = [study.envelope], [dot(study.discounts, costs)]
    tolerance = (10 * cent + 2e-8 * max(amounts)) * study.years
    overruns = [max(used - amount, 0) for used, amount in zip(spent, amounts, strict=True)]
    unspent = [max(amount - used, 0) for used, amount in zip(spent, amounts, strict=True)]
    assert_close(result.overrun, sum(overruns), tolerance, "overrun")
    assert_close(result.unspent, sum(unspent), tolerance, "unspent")
    if study.yearly_budget:
        assert_close(result.overrun_by_year, overruns, tolerance, "overrun by year")
        assert_close(result.unspent_by_year, unspent, tolerance, "unspent by year")
    if study.rule == "at-most":
        assert result.overrun == 0, f"ceiling passed by {result.overrun}"


def _check_objective(result, costs, cent):
    assert (result.least_budget is not None) == (result.feasible and result.objective == "least-budget")
    if result.least_budget is not None:
        assert_close(result.least_budget, max(costs), cent, "least budget")
    if result.lower_bound is not None:
        is_money = result.objective != "best-condition"  # and so rounded
        assert 0 <= result.lower_bound <= objective_of(result) * (1 + 1e-7) + cent * is_money, (
            "the bound is above the plan"
        )


def objective_of(result):
    return {
        "least-cost": result.present_cost,
        "least-budget": result.least_budget,
        "best-condition": result.penalty,
    }[result.objective]
