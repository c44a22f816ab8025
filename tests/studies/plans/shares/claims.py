"""What a result claims beyond its plan, checked against the reference LP or by acting on it."""

from itertools import pairwise

from tests.studies.plans.shares.plain_study import PlainStudy, dot
from tests.studies.plans.shares.reference_lp import ReferenceLP
from tests.studies.plans.shares.replay import assert_close, money_tolerance, objective_of, solved


def again(result, **changes):
    """The same study with some fields changed, or removed with None."""
    study = result.inputs | {"analyses": []} | changes
    return solved({name: value for name, value in study.items() if value is not None})


def money_slack(result, amount):
    study = PlainStudy(result.inputs)
    return 1e-6 * amount + 0.02 + 500 * (money_tolerance(study) - 0.011)


def check_optimal(result):
    """For whole-horizon plans."""
    reference = ReferenceLP(result.inputs)
    if reference.study.rule == "at-least":
        _check_allowance(result)
        return
    best = reference.optimum()
    assert result.feasible == (best is not None), "feasibility differs from the reference"
    if result.feasible:
        is_money = result.objective != "best-condition"
        slack = money_slack(result, best) if is_money else 1e-6 * (1 + best)
        assert_close(objective_of(result), best, slack, "objective")
        assert_close(result.lower_bound, best, slack, "lower bound")


def _check_allowance(result):
    assert result.feasible == (ReferenceLP(result.inputs).keep_limits().minimum({}) is not None)
    if not result.feasible:
        return
    reference = ReferenceLP(result.inputs).keep_limits().spend_allowance()
    least = reference.minimum(reference.present_cost(), reference.unit)
    if least is not None:
        assert_close(result.present_cost, least, money_slack(result, least), "cost under an allowance")
        assert result.unspent <= money_slack(result, least), "spendable money is left"
        return
    reference = ReferenceLP(result.inputs).keep_limits()
    weights = reference.study.discounts if result.unspent_by_year else [1]
    for index, (spent, amount) in enumerate(reference.budget_rows()):
        reference.at_most.append(({key: -value for key, value in spent.items()} | {index: -1}, -amount))
    least = reference.minimum(dict(enumerate(weights)), reference.unit)
    found = dot(weights, result.unspent_by_year or [result.unspent])
    assert_close(found, least, money_slack(result, least) + 0.01 * len(weights), "unspendable money")


def check_each_year_optimal(result):
    """For year-by-year plans: each year is the one-year optimum from where the last one ended."""
    study = PlainStudy(result.inputs)
    if study.rule == "at-least":
        return
    for year in range(result.first_infeasible_year or study.years):
        courses = result.groups or [result]
        starts = [course.shares_by_year[year - 1] for course in courses] if year else None
        one_year = result.inputs | {"years": 1, "limits": [], "closing_condition": []}
        reference = ReferenceLP(one_year, starts)
        for limit in study.limits:
            if limit.bounds[year] is not None:
                form = reference.measure(0, [limit.sign * weight for weight in limit.weights])
                reference.at_most.append((form, limit.sign * limit.bounds[year] + 1e-10))
        if study.yearly_budget:
            ceiling = study.yearly_budget[year] / study.prices[year] / reference.unit
            reference.at_most.append((reference.spending[0], ceiling))
        if result.objective == "best-condition":
            best = reference.minimum(reference.measure(0, study.penalties))
            found = dot(study.penalties, result.shares_by_year[year])
            slack = 1e-6 * (1 + found)
        else:
            best = reference.minimum(reference.spending[0], reference.unit * study.prices[year])
            found = result.cost_by_year[year]
            slack = money_slack(result, found)
        assert (best is None) == (year + 1 == result.first_infeasible_year), "failing year differs"
        if best is not None:
            assert_close(found, best, slack, "one year's objective")


def check_breach(result):
    """For whole-horizon plans: the year, and the best value that can be reached in it."""
    diagnosis = result.diagnosis
    year = diagnosis.year - 1
    assert diagnosis.year == result.first_infeasible_year
    assert ReferenceLP(result.inputs).keep_limits(year + 1).keep_ceiling().minimum({}) is None, "too early"
    reference = ReferenceLP(result.inputs).keep_limits(year).keep_ceiling()
    for index in diagnosis.conflicts_with:
        reference.keep_limit(reference.study.limits[index], year)
    limit = reference.study.limits[diagnosis.limit]
    best = reference.minimum(reference.measure(year, [limit.sign * one for one in limit.weights]), limit.sign)
    assert best is not None, "the limits fail earlier"
    assert_close(diagnosis.best_reachable, best, 1e-6 * max(*limit.weights, 1), "best reachable")
    assert limit.sign * (diagnosis.best_reachable - diagnosis.bound) > 0


def check_remedies(result):
    diagnosis, inputs = result.diagnosis, result.inputs
    ceiling = inputs["budget"] if inputs.get("budget", {}).get("rule") == "at-most" else None
    if result.planning == "year-by-year":
        assert diagnosis.whole_horizon_mends == again(result, planning="whole-horizon").feasible
    free = {"budget": None, "planning": "whole-horizon"}
    if diagnosis.extra_present_cost is not None:
        _check_extra_money(result, ceiling)
    elif diagnosis.states_needing_treatment:
        assert not again(result, **free).feasible, "money would do"
        needed = diagnosis.states_needing_treatment
        free["planning"] = "whole-horizon" if diagnosis.needs_whole_horizon else result.planning
        assert again(result, treatments=_with_renewals(inputs, needed), **free).feasible, "still infeasible"
        for spared in needed if free["planning"] == "whole-horizon" else []:
            fewer = _with_renewals(inputs, [state for state in needed if state != spared])
            assert not again(result, treatments=fewer, **free).feasible, "a state is named for nothing"
    elif not diagnosis.whole_horizon_mends:
        everything = _with_renewals(inputs, inputs["states"])
        assert not again(result, treatments=everything, **free).feasible, "a remedy was missed"


def _with_renewals(inputs, states):
    groups = PlainStudy(inputs).groups
    dearest = max((repair.cost / group.bridges for group in groups for repair in group.repairs), default=0)
    renewal = {
        "name": "renewal",
        "cost": 2 * dearest + 1000,
        "effect": dict.fromkeys(states, inputs["states"][0]),
    }
    return inputs.get("treatments", []) + ([renewal] if states else [])


def _check_extra_money(result, ceiling):
    diagnosis, study = result.diagnosis, PlainStudy(result.inputs)
    planning = "whole-horizon" if diagnosis.needs_whole_horizon else result.planning

    def mends(rises):
        if "total" in ceiling:
            return again(result, budget={"total": study.envelope + rises[0]}).feasible
        amounts = [amount + rise for amount, rise in zip(study.yearly_budget, rises, strict=True)]
        return again(result, budget={"per_year": amounts}, planning=planning).feasible

    offers = [diagnosis.extra_by_year or [diagnosis.extra_present_cost]]
    if diagnosis.extra_per_year is not None:
        offers.append([diagnosis.extra_per_year] * study.years)
    for rises in offers:
        assert mends(rises), "the extra money does not mend it"
        less = [max(rise * 0.99 - 0.02, 0) for rise in rises]
        # Years planned alone for the best condition change course with any sum, for better or worse.
        if (planning, result.objective) != ("year-by-year", "best-condition"):
            assert not mends(less), "less money would do"


def check_curve(result):
    curve = result.curve
    assert curve[0].budget_per_year == 0
    for poorer, richer in pairwise(curve):
        assert richer.budget_per_year > poorer.budget_per_year, "two points share a budget"
        assert richer.penalty <= poorer.penalty + 1e-6 * (1 + poorer.penalty), "more money does harm"
    for point in (curve[len(curve) // 3], curve[-1]):
        alone = again(
            result,
            objective="best-condition",
            planning="whole-horizon",
            budget={"per_year": point.budget_per_year},
            limits=None,
            closing_condition=None,
        )
        assert_close(point.penalty, alone.penalty, 1e-6 * (1 + alone.penalty), "penalty on the curve")
        slack = money_slack(result, 1000 * alone.present_cost)
        assert_close(point.present_cost, alone.present_cost, slack, "cost on the curve")


def check_claims(result):
    if result.planning == "whole-horizon":
        check_optimal(result)
        if not result.feasible:
            check_breach(result)
    else:
        check_each_year_optimal(result)
    if not result.feasible:
        check_remedies(result)
    if result.curve is not None:
        check_curve(result)
