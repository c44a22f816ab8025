"""Times the fit to inspection histories beside R's msm, and gives the back-tests of the files named.

    python -m benchmarks.deterioration [FILE...]

The first file is the one timed; without any, it is a made-up stock. The peer needs Debian's r-cran-msm.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.timing import median_seconds, print_heading, print_row
from tablier.inventory.model import Inventory
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.studies.deterioration.result import DeteriorationResult
from tablier.studies.deterioration.visits import history_of, visits_of
from tablier.studies.kinds import run_study
from tests.support.panels import names, panel, stock

_FIT = {
    "kind": "deterioration",
    "method": "inspections",
    "resamples": 0,
    "checks": False,
    "works_columns": [],
}
_MSM = """
library(msm)
visits <- read.csv(commandArgs(TRUE)[1])
states <- max(visits$state)
rates <- matrix(0, states, states)
rates[cbind(1:(states - 1), 2:states)] <- 0.1
seconds <- c()
for (i in 1:5) seconds[i] <- system.time(
  fit <- msm(state ~ time, subject = run, data = visits, qmatrix = rates,
             control = list(fnscale = nrow(visits)))
)[["elapsed"]]
cat(median(seconds), as.numeric(logLik(fit)))
"""


def learn(inventory: Inventory, **fields: object) -> DeteriorationResult:
    result = run_study(_FIT | fields, inventory)
    assert isinstance(result, DeteriorationResult)
    return result


def msm(inventory: Inventory) -> tuple[float, float] | None:
    """The seconds and log-likelihood of its fit alone, with one-step drops, on the same pairs."""
    if shutil.which("Rscript") is None:
        return None
    visits = visits_of(inventory, inventory.scale.state_names)
    no_groups, no_works = np.zeros_like(visits.bridge), np.zeros(0, np.int64)
    first = history_of(visits, no_groups, no_works, np.ones(visits.day.size, bool)).first
    kept = np.union1d(first, first + 1)
    runs = np.cumsum(~np.isin(kept - 1, first))
    months = np.rint((visits.day[kept] - visits.day[kept].min()) / (365.25 / 12))
    with tempfile.TemporaryDirectory() as folder:
        table, script = Path(folder, "visits.csv"), Path(folder, "fit.R")
        pl.DataFrame({"run": runs, "time": months / 12, "state": visits.state[kept] + 1}).write_csv(table)
        script.write_text(_MSM)
        done = subprocess.run(["Rscript", script, table], capture_output=True, text=True, check=True)
    seconds, log_likelihood = map(float, done.stdout.split())
    return seconds, log_likelihood


def five_million_pairs() -> Inventory:
    """On NBI's ten states, with gaps of any number of days from one to six years."""
    random, bridges, visits = np.random.default_rng(0), 500_000, 11
    gaps = random.integers(365, 2200, (bridges, visits))
    states = (random.integers(3, size=(bridges, 1)) + random.poisson(gaps / 365 * 0.08).cumsum(axis=1)).clip(
        0, 9
    )
    dates = np.datetime64("1955-01-01") + gaps.cumsum(axis=1).ravel()
    return stock(names(bridges, visits), dates, states.ravel(), scale="nbi")


def main(paths: list[Path]) -> None:
    stocks = {
        path.name: read_files([SourceFile(path.name, path.read_bytes())], ReadOptions()).inventory
        for path in paths
    } or {"a made-up stock": panel(750, 0, visits=11)}
    name, timed = next(iter(stocks.items()))
    peer, ours = msm(timed), learn(timed)
    print_heading("msm")
    print_row(
        f"Fit of {name}", median_seconds(lambda: learn(timed), 21), peer and peer[0] / 20, peer and peer[0]
    )
    print_row("The same, with 200 resamples", median_seconds(lambda: learn(timed, resamples=200)), 3)
    vast = five_million_pairs()
    print_row(f"Fit of {learn(vast).pairs_used:,} pairs", median_seconds(lambda: learn(vast), 3), 5)
    print(
        f"\nLog-likelihood of {ours.pairs_used:,} pairs: {ours.log_likelihood:.1f}; msm: {peer and peer[1]}"
    )
    for name, inventory in stocks.items():
        result = learn(inventory, checks=True, works_columns=None)
        print(
            f"\n{name}", result.model_dump(include={"pairs_used", "pairs_improved", "pairs_spanning_works"})
        )
        print(result.back_test and result.back_test.model_dump(exclude={"steps"}))
        print(result.age_check and result.age_check.model_dump(exclude={"young", "old"}))


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
