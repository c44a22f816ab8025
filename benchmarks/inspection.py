"""Times whole inspection studies, one piece of advice, and the stock's list.

    python -m benchmarks.inspection [FILE.POMDP POMDP_SOLVE]

The peer is Cassandra's pomdp-solve, on that .POMDP file over 20 years.
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np

from benchmarks.timing import median_seconds, print_figure, print_heading, print_row
from tablier.inventory.demo import demo_inventory
from tablier.progress import silent
from tablier.studies.context import StudyContext
from tablier.studies.inspection import ranking
from tablier.studies.inspection.formulation import build_problem
from tablier.studies.inspection.schema import InspectionStudy
from tablier.studies.kinds import advice_from, prepare_study, run_study
from tablier.studies.stock import stock_of
from tests.studies.plans.shares.paper import example

DECK = example("deck-two-looks")


def report(case: str, study: dict, target: float | None = None) -> None:
    result = run_study(study).model_dump()
    seconds = median_seconds(partial(run_study, study), 3)
    print_row(case, seconds, target)
    if target:
        print_figure("Its proven gap", result["gap"], study.get("tolerance", 0.001), "{:.3%}")


def stock_list() -> None:
    demo, study = demo_inventory(), {"kind": "inspection", "inspection_budget": 2e6}
    stock = stock_of(demo)
    formulation = build_problem(
        cast(InspectionStudy, prepare_study(study, StudyContext(demo)).study), stock, None
    )
    policies = list(ranking.solve_cohorts(formulation.model, formulation.bridges, silent))

    def listed() -> None:
        bridges = build_problem(
            formulation.study, stock, None
        ).bridges  # afresh, so that the beliefs are timed too
        ranking.build_stock_list(formulation.model, bridges, policies)

    print_row("The list for 9,000 bridges, from its policies", median_seconds(listed), 2)
    print_row(
        f"The same, with its {len(policies)} policies", median_seconds(partial(run_study, study, demo), 1)
    )


def against_pomdp_solve(file: Path, binary: Path) -> None:
    study = {"kind": "inspection", "pomdp": file.read_text(), "years": 20}
    ours = run_study(study).model_dump()
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [binary, "-pomdp", file, "-horizon", "20", "-o", f"{folder}/peer"]
        subprocess.run(command, check=True, capture_output=True)
        peer = time.perf_counter() - start
        lines = Path(folder, "peer.alpha").read_text().split("\n\n")
    rewards = np.array([block.split()[1:] for block in lines if block.strip()], float)
    exact = -(rewards @ ours["structure"]["belief"]).max()
    print_row(f"{file.name}, 20 years", median_seconds(partial(run_study, study)), peer / 20, peer)
    print_figure("From the peer’s value", abs(ours["expected_cost"] / exact - 1), 0.001, "{:.3%}")
    print(f"    ours {ours['expected_cost']:.5f}, bound {ours['lower_bound']:.5f}; pomdp-solve {exact:.5f}")


def main(paths: list[Path]) -> None:
    print_heading()
    report("The deck, to 0.5 %", DECK | {"tolerance": 0.005}, 2)
    report("The deck, to 0.1 %", DECK, 1)
    for years in (10, 25, 50, 100):
        report(f"{years} years", DECK | {"tolerance": 0.005, "years": years})
    for repeats in (1, 2, 3):
        sequence = DECK["sequence"] * repeats
        report(f"{len(sequence)} steps", DECK | {"tolerance": 0.005, "sequence": sequence})
    result, question = run_study(DECK), {"history": [{"option": "Visual", "result": "cracked"}]}
    print_row("One piece of advice", median_seconds(partial(advice_from, result, question), 101), 0.005)
    stock_list()
    if paths:
        against_pomdp_solve(*paths)


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
