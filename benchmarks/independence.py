"""Measures what taking components as independent does to the forecast of the worst rating.

    python -m benchmarks.independence FILE YEAR

FILE is a history on the NBI scale, with components. The models are learnt up to YEAR, and forecast the
bridges that had no works in the ten years after it.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from tablier.engine.deterioration.components import worst_state_cdf
from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.studies.context import StudyContext
from tablier.studies.default_ageing import with_default_ageing
from tablier.studies.deterioration import visits
from tablier.studies.kinds import prepare_study


def main(path: Path, year: int) -> None:
    whole = read_files([SourceFile(path.name, path.read_bytes())], ReadOptions("nbi")).inventory
    known = replace(whole, inspections=whole.inspections.filter(pl.col("date").dt.year() <= year))
    seen = visits.visits_of(whole, whole.scale.state_names)
    works = visits.years_of_works(whole, visits.likely_works_columns(whole))
    spell = visits.history_of(seen, np.zeros_like(seen.bridge), works, seen.year > 0).spell
    first, last = (np.flatnonzero(seen.year == one) for one in (year, year + 10))
    last = last[np.isin(spell[last], spell[first])]

    formulation = prepare_study(
        {"kind": "programme", "assumptions": "recommended"}, StudyContext(known)
    ).model.formulation
    joint, rows = (
        formulation.joint,
        np.searchsorted(np.flatnonzero(formulation.stock.is_rated), seen.bridge[last]),
    )
    learnt = with_default_ageing(StudyContext(known, None, AssumptionSet(), known)).component_ageing
    independent = np.tile(np.eye(10), (len(joint.families), 3, 1, 1))
    for own, family in zip(independent, joint.families, strict=True):
        own[: len(family)] = [learnt.of(part, np.array(formulation.study.deterioration)) for part in family]
    print(f"{last.size} bridges with no works, {year} to {year + 10}: good, and poor")
    print(f"{'Observed':<14}{(seen.state[last] < 3).mean():8.1%}{(seen.state[last] > 4).mean():8.1%}")
    for name, matrices in (("Independent", independent), ("Paced", joint.matrices)):
        at_most = worst_state_cdf(matrices, joint.ageing[rows], joint.levels[rows]).mean(axis=0)
        print(f"{name:<14}{at_most[2]:8.1%}{1 - at_most[4]:8.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
