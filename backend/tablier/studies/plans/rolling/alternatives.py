"""One bridge's alternatives, side by side: doing nothing, and each work now or later."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.rolling.kernels import advance
from tablier.studies.plans.rolling.model import RollingModel


@dataclass(frozen=True)
class Alternative:
    """It is followed to the end of the years whose condition counts, with no other work."""

    treatment: str | None
    year: int  # from 1
    cost: float
    present_cost: float
    condition_cost: float  # at present value
    chances: Floats  # (H + 1, K): of each overall rating, from today on


def alternatives_of(
    model: RollingModel, bridge: int, years: set[int], named: set[tuple[int, str]]
) -> list[Alternative]:
    """List doing nothing, then each work that the bridge may get and likely needs, in these years from 1.

    A work that cannot be ready by one of them is listed in the first year that it can. One that is `named`,
    by its year and treatment, is listed whatever the rules, and even if it is unlikely to be needed.
    """
    problem = model.problem
    budget_rules = model.problem.budget_rules
    chain = model.problem.chain
    kind = budget_rules.kind[bridge]
    ageing = problem.ageing[bridge]
    allowed = budget_rules.allowed[kind]
    places = {(year - 1, model.formulation.treatments.index(name)) for year, name in named}
    for year in years:
        later = allowed[year - 1 : max(years)]
        places |= {
            (year - 1 + int(later[:, one].argmax()), one)
            for one in range(1, chain.options)
            if later[:, one].any()
        }
    offers = [(0, 0), *sorted(places)]
    when, option = np.array(offers).T
    course = [np.tile(problem.origins[problem.origin[bridge]], (len(offers), 1))]
    needed = option == 0
    needed |= [(year + 1, model.formulation.treatments[one]) in named for year, one in offers]
    for year in range(problem.horizon):
        needed |= (when == year) & (np.vecdot(course[-1], chain.applies[ageing, option]) >= 0.5)
        course.append(advance(course[-1], [axis[ageing, option * (when == year)] for axis in chain.moves]))
    chances = np.stack(course, axis=1)
    schedules = option[:, None] * (when[:, None] == np.arange(problem.firm_years))
    parts = problem.restriction_penalty(problem.origin[[bridge]], schedules)
    for year in range(problem.horizon):
        parts = parts + chances[:, year + 1] @ problem.penalties_in(year)[ageing].T
    condition = parts @ problem.weights[bridge]
    cost = (
        budget_rules.fixed_cost[kind, when, option]
        + budget_rules.area[bridge] * budget_rules.area_cost[kind, when, option]
    )
    by_rating = chances @ np.eye(budget_rules.penalties.size)[chain.rating[ageing]]
    return [
        Alternative(
            treatment=model.formulation.treatments[option[row]] if option[row] else None,
            year=int(when[row]) + 1,
            cost=round(float(cost[row]), 2),
            present_cost=float(cost[row] * budget_rules.discounts[when[row]]),
            condition_cost=float(condition[row]),
            chances=by_rating[row],
        )
        for row in np.flatnonzero(needed)
    ]
