"""Fleet studies against their targets. Run with `python -m benchmarks.fleet`.

Our time is a whole `run_study`: checks, tie-breaks, baselines and any diagnosis. The peer is the
tests' plain formulation on scipy's linprog, built and solved for the objective alone. Both must
give the same answer.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.timing import median_seconds, print_heading, print_row
from tablier.inventory.demo import demo_inventory
from tablier.inventory.model import Inventory
from tablier.inventory.scales import scales
from tablier.studies.fleet.result import FleetResult
from tablier.studies.kinds import run_study
from tests.studies.plans.shares.paper import example
from tests.studies.plans.shares.reference_lp import ReferenceLP
from tests.studies.plans.shares.replay import objective_of

Study = dict[str, Any]


def ten_groups(**changes: Any) -> Study:
    """Ten groups on the ten NBI states for 50 years, each ageing at its own speed."""
    scale, random = scales()["nbi"], np.random.default_rng(0)
    ageing = np.array(scale.preset.deterioration) - np.eye(10)
    groups = [
        {
            "name": f"District {number}",
            "bridges": 1000,
            "deck_area_m2": random.uniform(3e5, 7e5),
            "cost_factor": random.uniform(0.8, 1.3),
            "initial_shares": random.dirichlet([5, 15, 30, 28, 16, 3, 1, 0.3, 0.1, 0.1]).tolist(),
            "deterioration": (np.eye(10) + random.uniform(0.7, 1.4) * ageing).tolist(),
        }
        for number in range(1, 11)
    ]
    return {
        "kind": "fleet",
        "states": scale.state_names,
        "groups": groups,
        "treatments": scale.preset.treatments,
        "penalties": scale.preset.penalties,
        "years": 50,
        "limits": [{"states": scale.states_in("poor"), "max": 0.05}],
    } | changes


def linprog_whole_horizon(result: FleetResult) -> float | None:
    return ReferenceLP(result.inputs).optimum(options={})


def linprog_year_by_year(result: FleetResult) -> float:
    shares, present_cost = None, 0.0
    for year in range(result.inputs["years"]):
        one_year = ReferenceLP(result.inputs | {"years": 1}, shares)
        present_cost += one_year.optimum(options={}) / (1 + result.inputs["discount_rate"]) ** year
        shares = [[one_year.solution["share", 0, 0, state] for state in range(len(result.states))]]
    return present_cost


def linprog_curve(result: FleetResult) -> float:
    study = result.inputs | {"objective": "best-condition", "limits": []}
    budgets = [{"per_year": point.budget_per_year, "rule": "at-most"} for point in result.curve or []]
    return sum(ReferenceLP(study | {"budget": budget}).optimum(options={}) for budget in budgets)


def answer(result: FleetResult) -> float | None:
    if result.curve:
        return sum(point.penalty for point in result.curve)
    return objective_of(result) if result.feasible else None


def compare(
    case: str,
    study: Study,
    target: float | None,
    peer: Callable[[FleetResult], float | None] = linprog_whole_horizon,
    inventory: Inventory | None = None,
    repeats: int = 3,
) -> None:
    result = run_study(study, inventory)
    assert isinstance(result, FleetResult)
    ours, theirs = answer(result), peer(result)
    if (ours is None) != (theirs is None) or not math.isclose(ours or 0, theirs or 0, rel_tol=1e-5):
        raise SystemExit(f"{case}: our answer is {ours}, and the peer's is {theirs}.")
    seconds = median_seconds(lambda: run_study(study, inventory), repeats)
    print_row(case, seconds, target, median_seconds(lambda: peer(result), repeats))


def main() -> None:
    print_heading("linprog")
    compare("Paper, 20 years, whole horizon", example("all-repairs-whole-horizon"), 0.02, repeats=21)
    by_year = example("two-repairs-year-by-year")
    compare("Paper, 20 years, year by year", by_year, 0.02, linprog_year_by_year, repeats=21)
    large = "10 groups × 10 states × 50 years"
    compare(f"{large}, least cost", ten_groups(), 1)
    compare(f"{large}, least budget", ten_groups(objective="least-budget"), 1)
    compare(f"{large}, best condition", ten_groups(objective="best-condition", budget={"per_year": 1e8}), 1)
    compare(f"{large}, infeasible", ten_groups(budget={"per_year": 4e7}), None)
    curve = {"kind": "fleet", "limits": [{"states": ["3", "3U"], "max": 0.1}], "analyses": ["curve"]}
    compare("25-point budget curve on the demo", curve, 1, linprog_curve, demo_inventory())


if __name__ == "__main__":
    main()
