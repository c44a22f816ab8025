"""Times whole corrosion studies, and sets the two rules beside the published table.

python -m benchmarks.corrosion
"""

import time
from collections.abc import Callable
from functools import partial

from benchmarks.timing import median_seconds, print_figure, print_heading, print_peak, print_row
from tablier.studies.base import RunHooks
from tablier.studies.kinds import advice_from, prepare_study, run_study

STUDY = {"kind": "corrosion", "preset": "three-environments", "seed": 1}
SIZES = [10, 50, 100, 200, 500, 1000, 2000, 5000, 8000]
QUESTION = {
    "history": [
        {"date": "2030-01-01", "environment": "Workshop", "loss_mm": 0.15},
        {"date": "2031-01-01", "loss_mm": 0.155},
    ]
}


def main() -> None:
    shelf: dict[str, bytes] = {}

    def cached(key: str, make: Callable[[], bytes]) -> bytes:
        return shelf[key] if key in shelf else shelf.setdefault(key, make())

    def solved(changes: dict) -> dict:
        return prepare_study(STUDY | changes).solve(RunHooks(cached=cached)).model_dump()

    print_heading()
    earned = solved({})["simulated_value"]
    print_row("500 points", median_seconds(partial(run_study, STUDY)), 3)
    print_figure("What the rule earns", earned, 3.97, "{:.3f}", at_least=True)
    other = {"reward": [[0, 0], [0.1, 3], [0.16, 4], [0.2, 0]]}
    print_row("A new reward on those grids", median_seconds(partial(solved, other)), 1)
    print_row(
        "One piece of advice", median_seconds(partial(advice_from, run_study(STUDY), QUESTION), 101), 0.01
    )
    start = time.perf_counter()
    solved({"grid_points": 8000})
    print_row("8,000 points", time.perf_counter() - start, 60)
    repairs = {"kind": "corrosion", "preset": "girder-end-repairs"}
    print_row("Repeated repairs", median_seconds(partial(run_study, repairs)), 5)
    print_row("    with new costs", median_seconds(partial(run_study, repairs | {"failure_cost": 4e5})), 1.5)
    log = {"history": [{"date": "2030-01-01", "environment": "Joint leaking", "loss_mm": 0.2}]}
    print_row(
        "    one piece of advice", median_seconds(partial(advice_from, run_study(repairs), log), 101), 0.01
    )
    print_peak(2)

    convergence = solved({"analyses": ["convergence"], "grid_sizes": SIZES})["convergence"]
    for name in convergence["trials"][0]:
        print(f"    {name:<20}", *(f"{trial[name]:>7.4g}" for trial in convergence["trials"]))
    print(
        f"    slopes: {convergence['slope']:.2f}, and {convergence['quantization_slope']:.2f} for the grids"
    )


if __name__ == "__main__":
    main()
