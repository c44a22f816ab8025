"""The result of an inspection study. Costs are discounted to year 1, but for those of a single year."""

from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from tablier.engine.inspection.advice import Adviser
from tablier.engine.inspection.policy import Plans, priced
from tablier.engine.inspection.solve import Stop
from tablier.studies.common import Record
from tablier.studies.inspection.document import InspectionStudy
from tablier.studies.inspection.model import Kind, Model, Structure, model_of
from tablier.studies.plans import AgeingResult


class Bounds(Record):
    expected_cost: float
    lower_bound: float


class FirstChoice(Record):
    """One option of the first step, best or not, and the policy after it."""

    option: str
    price: float
    expected_cost: float
    direct_cost_by_year: list[float] = Field(description="Of inspections and treatments.")
    pays_up_to: float | None = Field(description="The price at which an inspection stops being worth it.")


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
    inspections: list[float]
    treatments: list[float]
    states: list[float]
    closing: float


class HorizonCurve(Record):
    sequence: list[Kind]
    horizons: list[int]
    expected_costs: list[float]
    lower_bounds: list[float]
    savings: list[float] = Field(description="Against the sequence with one inspection fewer.")

    @property
    def shares_saved(self) -> list[float]:
        pairs = zip(self.savings, self.expected_costs, strict=True)
        return [saving and saving / (cost + saving) for saving, cost in pairs]


class FixedInterval(Bounds):
    inspection: str
    interval: int
    saving: float = Field(description="Of the policy, against this.")


class BridgeAdvice(Record):
    bridge: str
    name: str | None
    rating: str
    year_rated: int | None
    inspection: str | None = Field(description="None if none pays.")
    price: float
    follow_up: float = Field(description="The expected price of the inspections that its result calls for.")
    saving: float = Field(description="Net of both prices, against no inspection this year.")
    funded: bool
    otherwise: str | None = Field(description="The treatment to give if it is not inspected.")


class StockList(Record):
    bridges: list[BridgeAdvice] = Field(description="The funded first, and by falling saving.")
    funded_count: int
    spent: float = Field(description="With the follow-ups.")
    saving: float
    most_saving: float = Field(description="That any list within the budget could have, by these savings.")
    follow_ups: float
    budgets: list[float]
    savings: list[float] = Field(description="At each of those budgets.")
    policies: int
    gap: float = Field(description="The widest among them.")
    areas_estimated: int


class InspectionResult(AgeingResult):
    kind: Literal["inspection"] = "inspection"
    structure: Structure
    sequence: list[Kind]
    has_rewards: bool = Field(description="It is a .POMDP file whose rewards were negated.")
    expected_cost: float
    lower_bound: float
    gap: float
    stopped_by: Stop
    rounds: list[Bounds]
    first_decision: str
    first_decision_costs: dict[str, float]
    what_if: list[FirstChoice]
    cost_uninspected: float | None = Field(description="If the first year’s opening inspections are skipped.")
    tree: list[TreeNode] = Field(description="The first year, with each parent before its children.")
    costs_by_kind: CostsByKind
    shares_by_year: list[list[float]] = Field(description="After each year’s last step.")
    chances_by_option: dict[str, dict[str, list[float]]] = Field(
        description="By kind of step and option: how many times a year it is taken, on average."
    )
    by_horizon: list[HorizonCurve] = Field(default_factory=list)
    fixed_intervals: list[FixedInterval] = Field(default_factory=list)
    stock: StockList | None = None
    policy: list[list[list[int]]] = Field(
        description="For each step of each year, its plans: an option, then the next plan for each result."
    )

    @property
    def is_file(self) -> bool:
        return self.sequence == ["act"]

    @property
    def only_for(self) -> str | None:
        return self.structure.bridge

    @cached_property
    def model(self) -> Model:
        return model_of(InspectionStudy.model_validate(self.inputs))

    @cached_property
    def adviser(self) -> Adviser:
        problem = self.model.problem_of(self.structure)
        plans = [Plans(table[:, 0], table[:, 1:]) for table in map(_padded, self.policy)]
        return Adviser((problem, priced(problem, plans)))


def _padded(rows: list[list[int]]) -> np.ndarray:
    width = max(map(len, rows))
    return np.array([row + [0] * (width - len(row)) for row in rows])
