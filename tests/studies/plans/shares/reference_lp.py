"""The whole-horizon fleet study on scipy's linprog, formulated otherwise than in the engine.

Here the unknowns are each year's shares and the shares repaired, with no column for doing nothing:

    repaired from a state <= its share at the start of the year
    end-of-year shares = (shares - repaired) P + repaired E
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from tests.studies.plans.shares.plain_study import PlainStudy

_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9, "maxiter": 10_000}


class NoReferenceError(Exception):
    """linprog could not tell."""


class ReferenceLP:
    """Linear forms are dicts from an unknown's key to its coefficient. Money is in `unit`s."""

    def __init__(self, inputs, starting_shares=None):
        self.study = study = PlainStudy(inputs)
        self.unit = max((r.cost for group in study.groups for r in group.repairs), default=0) / 100 or 1
        self.equal, self.at_most = [], []
        self.spending = [{} for _ in range(study.years)]
        for index, group in enumerate(study.groups):
            group.shares = starting_shares[index] if starting_shares else group.shares
            self._add_group(index, group)

    def _add_group(self, index, group):
        states = range(len(self.study.states))
        self.equal += [({("share", -1, index, state): 1}, group.shares[state]) for state in states]
        for year, price in enumerate(self.study.prices):
            repairs = {("repair", year, index, number): one for number, one in enumerate(group.repairs)}
            self.spending[year] |= {key: one.cost * price / self.unit for key, one in repairs.items()}
            for state in states:
                if taken := {key: 1 for key, one in repairs.items() if one.state == state}:
                    self.at_most.append((taken | {("share", year - 1, index, state): -1}, 0))
                flow = {("share", year - 1, index, source): group.matrix[source][state] for source in states}
                for key, one in repairs.items():
                    flow[key] = one.outcome[state] - group.matrix[one.state][state]
                self.equal.append((flow | {("share", year, index, state): -1}, 0))

    def measure(self, year, weights):
        return {
            ("share", year, index, state): group.weight * weight
            for index, group in enumerate(self.study.groups)
            for state, weight in enumerate(weights)
        }

    def discounted(self, forms):
        pairs = zip(forms, self.study.discounts, strict=True)
        return {key: value * discount for form, discount in pairs for key, value in form.items()}

    def present_cost(self):
        return self.discounted(self.spending)

    def penalty(self):
        return self.discounted([self.measure(year, self.study.penalties) for year in range(self.study.years)])

    def keep_limit(self, limit, year):
        if limit.bounds[year] is not None:
            form = self.measure(year, [limit.sign * weight for weight in limit.weights])
            self.at_most.append((form, limit.sign * limit.bounds[year]))

    def keep_limits(self, years=None):
        for year in range(self.study.years if years is None else years):
            for limit in self.study.limits:
                self.keep_limit(limit, year)
        return self

    def budget_rows(self):
        if self.study.envelope is not None:
            return [(self.present_cost(), self.study.envelope / self.unit)]
        amounts = self.study.yearly_budget or []
        return [(form, amount / self.unit) for form, amount in zip(self.spending, amounts, strict=False)]

    def keep_ceiling(self):
        if self.study.rule == "at-most":
            self.at_most += self.budget_rows()
        return self

    def spend_allowance(self):
        self.at_most += [({k: -v for k, v in form.items()}, -amount) for form, amount in self.budget_rows()]
        return self

    def optimum(self, options=_TIGHT):
        """The study's own objective in its own units, or None if it is infeasible."""
        self.keep_limits().keep_ceiling()
        objective = self.study.inputs["objective"]
        if objective == "best-condition":
            return self.minimum(self.penalty(), options=options)
        if objective == "least-cost":
            return self.minimum(self.present_cost(), self.unit, options)
        self.at_most += [(form | {"peak": -1}, 0) for form in self.spending]
        return self.minimum({"peak": 1}, self.unit, options)

    def minimum(self, objective, unit=1, options=_TIGHT):
        """The least value of the form, times `unit`, or None if the rows cannot be kept."""
        keys = dict.fromkeys(key for form, _ in [(objective, 0), *self.equal, *self.at_most] for key in form)
        column = {key: index for index, key in enumerate(keys)}

        def matrix(rows):
            cells = [(r, column[key], v) for r, (form, _) in enumerate(rows) for key, v in form.items() if v]
            row, col, values = zip(*cells, strict=True) if cells else ([], [], [])
            return coo_array((values, (row, col)), shape=(len(rows), len(keys))), [side for _, side in rows]

        cost = np.array([objective.get(key, 0.0) for key in keys])
        rows = (*matrix([*self.at_most, ({}, 0)]), *matrix(self.equal))
        found = linprog(cost, *rows, options=options)
        if found.status not in (0, 2):
            found = linprog(cost, *rows, method="highs-ipm", options={"presolve": False, "maxiter": 200})
        if found.status not in (0, 2):
            raise NoReferenceError(found.message)
        if found.status == 2:
            return None
        self.solution = dict(zip(keys, found.x, strict=True))
        return found.fun * unit
