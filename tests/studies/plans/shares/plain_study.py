"""A complete fleet study read into plain lists, with none of the product's code."""

from dataclasses import dataclass


@dataclass
class Repair:
    treatment: str
    state: int
    outcome: list[float]
    cost: float  # of treating the whole group, at first-year prices


@dataclass
class Group:
    name: str | None
    bridges: int
    weight: float
    shares: list[float]
    matrix: list[list[float]]
    repairs: list[Repair]


@dataclass
class Limit:
    weights: list[float]
    sign: int  # 1 for a maximum, -1 for a minimum
    bounds: list[float | None]

    def excess(self, year, shares):
        bound = self.bounds[year]
        return -1.0 if bound is None else self.sign * (dot(self.weights, shares) - bound)


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def item(values, index):
    return values[index] if isinstance(values, list) else values


class PlainStudy:
    """Takes a result's `inputs`, where nothing is left to assume."""

    def __init__(self, inputs):
        self.inputs = inputs
        self.states, self.years, self.penalties = inputs["states"], inputs["years"], inputs["penalties"]
        self.discounts = [(1 + inputs["discount_rate"]) ** -year for year in range(1, self.years + 1)]
        self.prices = [(1 + inputs["inflation"]) ** year for year in range(self.years)]
        self.poor = [float(state in inputs["poor_states"]) for state in self.states]
        stocks = inputs.get("groups") or [inputs | {"name": None}]
        size = "deck_area_m2" if inputs["weight_by"] == "deck-area" else "bridges"
        self.groups = [
            Group(
                name=stock["name"],
                bridges=stock["bridges"],
                weight=stock[size] / sum(other[size] for other in stocks),
                shares=stock["initial_shares"],
                matrix=stock.get("deterioration") or inputs["deterioration"],
                repairs=list(self._repairs(stock)),
            )
            for stock in stocks
        ]
        self.today = self.pooled([group.shares for group in self.groups])
        self.limits = list(self._limits())
        budget = inputs.get("budget", {})
        self.rule, self.envelope = budget.get("rule"), budget.get("total")
        self.yearly_budget = None
        if "per_year" in budget:
            self.yearly_budget = [item(budget["per_year"], year) for year in range(self.years)]

    def pooled(self, shares_by_group):
        weights = [group.weight for group in self.groups]
        return [dot(weights, column) for column in zip(*shares_by_group, strict=True)]

    def _repairs(self, stock):
        def cost(treatment, state):
            fixed = item(treatment.get("cost", 0), state) * stock["bridges"]
            by_area = item(treatment.get("cost_per_m2", 0), state) * stock.get("deck_area_m2", 0)
            return (fixed + by_area) * stock.get("cost_factor", 1)

        for treatment in self.inputs.get("treatments", []):
            for source, target in treatment["effect"].items():
                chances = {target: 1} if isinstance(target, str) else target
                state = self.states.index(source)
                outcome = [chances.get(name, 0) for name in self.states]
                yield Repair(treatment["name"], state, outcome, cost(treatment, state))
        for strategy in self.inputs.get("strategies", []):
            for state, row in enumerate(strategy["matrix"]):
                if row != self.inputs["deterioration"][state]:
                    yield Repair(strategy["name"], state, row, cost(strategy, state))

    def _limits(self):
        closing = self.inputs.get("closing_condition", [])
        for limits, first_year in ((self.inputs["limits"], 1), (closing, self.years)):
            if limits == "no-worse":
                yield Limit(self.penalties, 1, [None] * (self.years - 1) + [dot(self.penalties, self.today)])
                continue
            for limit in limits:
                for side, sign in (("max", 1), ("min", -1)):
                    if side in limit:
                        bounds = [
                            _bound(limit[side], year) if year >= first_year else None
                            for year in range(1, self.years + 1)
                        ]
                        yield Limit([float(state in limit["states"]) for state in self.states], sign, bounds)


def _bound(bound, year):
    if isinstance(bound, dict):
        return bound["from"] + (bound["to"] - bound["from"]) * min(year / bound["years"], 1)
    return item(bound, year - 1)
