"""A programme study read literally, one bridge and one year at a time. It shares no code with the solver."""

from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


class Plain:
    """`study` is a result's inputs. Scopes may only list values of one column."""

    def __init__(self, study, inventory):
        self.study, self.states, self.years = study, study["states"], study["years"]
        self.bridges = {row["id"]: row for row in inventory.current.to_dicts() if row["state"]}
        self.treatments = {one["name"]: one for one in study["treatments"] if one["used"]}
        self.pots = [study["budget"], *study["envelopes"]]
        self.fixed = {(one["bridge"], one["year"]): one for one in study["committed"] + study["pinned"]}

    def group(self, bridge):
        named = (one for one in self.study.get("groups", []) if one["name"] == bridge[self.study["group_by"]])
        return next(named, {})

    def aged(self, bridge, chances, treatment=None):
        matrix = self.group(bridge).get("deterioration") or self.study["deterioration"]
        after = np.zeros(len(self.states))
        for state, chance, row in zip(self.states, chances, matrix, strict=True):
            outcome = self.treatments[treatment]["effect"].get(state) if treatment else None
            if outcome is not None:
                outcome = {outcome: 1} if isinstance(outcome, str) else outcome
                row = [outcome.get(name, 0) for name in self.states]
            after += chance * np.array(row)
        return after

    def course(self, bridge, schedule):
        """From the start of year 1. A schedule maps years to treatments."""
        chances = np.array([float(state == bridge["state"]) for state in self.states])
        for _year in range(bridge["year_rated"] or 9999, self.study["start_year"]):
            chances = self.aged(bridge, chances)
        course = [chances]
        for year in range(1, self.study["benefit_years"] + 1):
            course.append(self.aged(bridge, course[-1], schedule.get(year)))
        return np.array(course)

    def penalty(self, bridge, schedule):
        importance = self.study.get("importance")
        weight = bridge["deck_area_m2"] * (
            bridge[importance["column"]] ** importance["power"] if importance else 1
        )
        yearly = self.course(bridge, schedule)[1:] @ self.study["penalties"]
        return weight * sum(
            one / (1 + self.study["discount_rate"]) ** year for year, one in enumerate(yearly, 1)
        )

    def cost(self, bridge, year, name):
        if "cost" in (work := self.fixed.get((bridge["id"], year), {})):
            return work["cost"]
        treatment, total = self.treatments[name], 0
        for field, size in (("cost", 1), ("cost_per_m2", bridge["deck_area_m2"])):
            price = treatment.get(field, 0)
            if isinstance(price, list):
                applies = np.isin(self.states, list(treatment["effect"]))
                chances = self.course(bridge, {})[year - 1] * applies
                price = np.average(price, weights=chances if chances.any() else applies)
            total += price * size
        return total * self.group(bridge).get("cost_factor", 1) * (1 + self.study["inflation"]) ** (year - 1)

    def limit(self, pot):
        amounts = np.full(self.years, pot["per_year"], dtype=float)
        return amounts.cumsum() if self.study["budget"]["carry_over"] else amounts

    def draws_on(self, pot, bridge, name):
        return covers(pot.get("scope"), bridge) and name in pot.get("treatments", [name])

    def paid(self, bridge, year, name):
        """By year. None if the work is too large."""
        cost, spread, paid = self.cost(bridge, year, name), self.study["spread_years"], np.zeros(self.years)
        room = np.min([self.limit(pot) for pot in self.pots if self.draws_on(pot, bridge, name)], axis=0)
        if cost <= room[year - 1] + 0.004:
            paid[year - 1] = cost
        elif (
            not self.study["budget"]["carry_over"]
            and year >= spread
            and (cost / spread <= room[year - spread : year]).all()
        ):
            paid[year - spread : year] = cost / spread
        else:
            return None
        return paid.round(2)

    def usage(self, bridge, schedule):
        """(budgets, years). None if a work is too large."""
        used = np.zeros((len(self.pots), self.years))
        for year, name in schedule.items():
            if (paid := self.paid(bridge, year, name)) is None:
                return None
            used += np.outer([self.draws_on(pot, bridge, name) for pot in self.pots], paid)
        return used.cumsum(axis=1) if self.study["budget"]["carry_over"] else used

    def is_allowed(self, bridge, schedule):
        if (np.diff(sorted(schedule)) < self.study["min_years_between_works"]).any():
            return False
        due = {year: work["treatment"] for (name, year), work in self.fixed.items() if name == bridge["id"]}
        banned = [one for one in self.study["forbidden"] if one["bridge"] == bridge["id"]]
        return due.items() <= schedule.items() and all(
            year in due
            or (
                covers(self.treatments[name].get("scope"), bridge)
                and not any(
                    (one.get("year", year), one.get("treatment", name)) == (year, name) for one in banned
                )
            )
            for year, name in schedule.items()
        )

    def schedules(self, works):
        """By bridge, from a list of works."""
        found = {name: {} for name in self.bridges}
        for work in works:
            assert work.year not in found[work.bridge]
            found[work.bridge][work.year] = work.treatment
        return found

    def optimum(self):
        """Of the integer programme over every schedule of every bridge. None if there is none."""
        every = [
            {year: name for year, name in enumerate(names, 1) if name}
            for names in product([None, *self.treatments], repeat=self.years)
        ]
        columns = [
            (index, self.penalty(bridge, schedule), used.ravel())
            for index, bridge in enumerate(self.bridges.values())
            for schedule in every
            if self.is_allowed(bridge, schedule) and (used := self.usage(bridge, schedule)) is not None
        ]
        owners, penalties, used = map(np.array, zip(*columns, strict=True))
        limits = np.concatenate([self.limit(pot) for pot in self.pots])
        rows = [
            LinearConstraint(owners == np.arange(len(self.bridges))[:, None], 1, 1),
            LinearConstraint(used.T, ub=limits + 0.004),
        ]
        found = milp(
            penalties, constraints=rows, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}
        )
        return found.fun if found.success else None


def covers(scope, bridge):
    return scope is None or all(bridge[column] in values for column, values in scope["where"].items())
