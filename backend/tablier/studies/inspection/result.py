"""The result of an inspection study."""

from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from tablier.engine.inspection.advice import Adviser
from tablier.engine.inspection.policy import Plans, reprice
from tablier.engine.inspection.solve import Stop
from tablier.inventory.statutory import DueStatus, InspectionKind
from tablier.studies.base import NotPublic, Record
from tablier.studies.inspection.model import Kind, Model, Structure, model_of
from tablier.studies.inspection.schema import InspectionStudy
from tablier.studies.plans.result import AgeingResult


class Bounds(Record):
    expected_cost: float = Field(description="The cost of following the policy.")
    lower_bound: float = Field(description="No policy costs less.")


class FirstChoice(Record):
    """One option of the first step, best or not, and the policy after it."""

    option: str = Field(description="The option’s name.")
    price: float = Field(description="What the option itself costs.")
    expected_cost: float = Field(description="The total cost, to the end of the horizon.")
    direct_cost_by_year: NotPublic[list[float]] = Field(description="The cost of inspections and treatments.")
    pays_up_to: float | None = Field(
        description="The price up to which an inspection is worth it, against `cost_uninspected`."
    )


class TreeNode(Record):
    parent: int | None = Field(description="Its place in the list.")
    result: str | None = Field(description="That leads here.")
    chance: float = Field(description="Of that result, at the parent.")
    belief: list[float]
    step: int
    option: str
    price: float
    expected_cost: float = Field(description="From here to the end.")


class CostsByKind(Record):
    inspections: list[float] = Field(description="The expected cost of inspections, by year.")
    treatments: list[float] = Field(description="That of treatments, by year.")
    states: list[float] = Field(description="That of the states, by year.")
    closing: float = Field(description="The expected closing cost, not discounted.")


class HorizonCurve(Record):
    """One sequence, over horizons of 2 to 20 years."""

    sequence: list[Kind] = Field(description="The steps of each year.")
    horizons: list[int] = Field(description="The horizons, in years.")
    expected_costs: list[float] = Field(description="The policy’s cost over each.")
    lower_bounds: list[float] = Field(description="The bound over each.")
    savings: list[float] = Field(
        description="The saving over each, against the sequence with one inspection fewer."
    )

    @property
    def shares_saved(self) -> list[float]:
        pairs = zip(self.savings, self.expected_costs, strict=True)
        return [saving and saving / (cost + saving) for saving, cost in pairs]


class FixedInterval(Bounds):
    """One inspection at a fixed interval, with the best treatments for its results."""

    inspection: str = Field(description="The inspection’s name.")
    interval: int = Field(description="The years between two.")
    saving: float = Field(description="What the study’s own policy saves against this one.")


class OtherStatutory(Record):
    """An underwater, fracture-critical or special inspection that is due or overdue."""

    kind: InspectionKind = Field(description="Its kind.")
    due: str | None = Field(description="Its date. Null if the last one has none.")
    status: DueStatus = Field(description="As for the routine one.")


class BridgeAdvice(Record):
    bridge: str = Field(description="The bridge’s id.")
    name: str | None = Field(description="Its name.")
    rating: str = Field(description="Its latest rating.")
    year_rated: int | None = Field(description="The year of that rating.")
    inspection: str | None = Field(description="The inspection to make this year. Null if none pays.")
    price: float = Field(description="What that inspection costs.")
    follow_up: float = Field(description="The expected price of the inspections that its result calls for.")
    saving: float = Field(
        description="The expected saving, net of both prices, against no inspection this year."
    )
    funded: bool = Field(description="The inspection pays, and is within the budget.")
    otherwise: str | None = Field(description="The treatment to give if it is not inspected.")
    instead: str | None = Field(
        None,
        description="With `statutory_months`: the treatment that the result likeliest calls for instead.",
    )
    chance: float | None = Field(
        None, description="The chance that it does. With no `instead`, that it calls the work off."
    )
    statutory_due: str | None = Field(None, description="The date of its next routine inspection.")
    statutory: DueStatus | None = Field(
        None,
        description="At `statutory_date`: due within a year, or past its grace. That is three months, or two "
        "for an interval under 24.",
    )
    other_statutory: list[OtherStatutory] = Field(default_factory=list, description="Those of other kinds.")
    is_estimate: bool = Field(
        True, description="False if the saving is that of the bridge’s own plan, as its own run gives it."
    )

    @property
    def worst_status(self) -> DueStatus | None:
        """Of all its statutory inspections."""
        statuses = {self.statutory, *(one.status for one in self.other_statutory)}
        return "overdue" if "overdue" in statuses else "due" if "due" in statuses else None


class StockList(Record):
    """This year’s inspections over the whole stock."""

    bridges: list[BridgeAdvice] = Field(
        description="Every rated bridge: the funded first, and by falling saving."
    )
    funded_count: int = Field(description="The number of bridges funded.")
    spent: float = Field(description="What their inspections cost, with the expected follow-ups.")
    saving: float = Field(description="What they are expected to save.")
    most_saving: float = Field(description="No list within the budget saves more, by these savings.")
    follow_ups: float = Field(description="The part of `spent` that goes to follow-ups.")
    budgets: NotPublic[list[float]] = Field(description="Other budgets.")
    savings: NotPublic[list[float]] = Field(description="The saving at each of those budgets.")
    policies: NotPublic[int] = Field(description="The number of policies that the bridges share.")
    gap: float = Field(description="The widest gap among the policies that the bridges share.")
    areas_estimated: int = Field(description="Bridges that had no deck area, and were given the mean.")
    stale_since: str | None = Field(
        None,
        description="With `statutory_months`: where the inventory’s inspections end, if over six months ago.",
    )


class InspectionResult(AgeingResult):
    """Totals are discounted to year 1. A single year’s costs are not."""

    kind: Literal["inspection"] = Field("inspection", description="The kind of study.")
    structure: Structure = Field(description="What the plan is for.")
    sequence: list[Kind] = Field(description="The steps of each year. A .POMDP file’s one step is `act`.")
    has_rewards: bool = Field(description="The model is a .POMDP file whose rewards were negated into costs.")
    expected_cost: float = Field(description="The exact cost of following the policy.")
    lower_bound: float = Field(description="No policy costs less.")
    gap: float = Field(description="The relative distance between those two.")
    stopped_by: Stop = Field(description="What ended the solve. `size` is the limit on memory.")
    rounds: NotPublic[list[Bounds]] = Field(description="The cost and the bound as they closed.")
    first_decision: str = Field(description="The best option of the first step.")
    first_decision_costs: dict[str, float] = Field(
        description="For each option of the first step, the total cost of taking it and then following the "
        "policy."
    )
    what_if: list[FirstChoice] = Field(description="More on each of those options.")
    cost_uninspected: float | None = Field(
        description="The total cost if the first year’s opening inspections are all skipped."
    )
    tree: NotPublic[list[TreeNode]] = Field(
        description="The first year, in up to 2,000 nodes. Parents come first."
    )
    costs_by_kind: CostsByKind = Field(description="Where the money goes.")
    shares_by_year: list[list[float]] = Field(
        description="The chance of each state, after each year’s last step."
    )
    chances_by_option: dict[str, dict[str, list[float]]] = Field(
        description="By kind of step and option: how many times a year it is taken, on average."
    )
    by_horizon: list[HorizonCurve] = Field(
        default_factory=list,
        description="With `horizons`: for none, one and two inspections before a treatment.",
    )
    fixed_intervals: list[FixedInterval] = Field(
        default_factory=list,
        description="With `fixed-intervals`: each inspection at each interval, the cheapest first.",
    )
    stock: StockList | None = Field(None, description="The stock’s list, if it was ranked.")
    policy: NotPublic[list[list[list[int]]]] = Field(
        description="For each step of each year, its plans: the option’s place, with `none` at 0, then the "
        "next step’s plan for each result."
    )

    @property
    def is_file(self) -> bool:
        return self.sequence == ["act"]

    @property
    def only_for(self) -> str | None:
        return self.structure.bridge

    @cached_property
    def study(self) -> InspectionStudy:
        return InspectionStudy.model_validate(self.inputs)

    @cached_property
    def model(self) -> Model:
        return model_of(self.study)

    @cached_property
    def adviser(self) -> Adviser:
        problem = self.model.problem_of(self.structure)
        plans = [Plans(table[:, 0], table[:, 1:]) for table in map(_padded, self.policy)]
        return Adviser((problem, reprice(problem, plans)))


def _padded(rows: list[list[int]]) -> np.ndarray:
    width = max(map(len, rows))
    return np.array([row + [0] * (width - len(row)) for row in rows])
