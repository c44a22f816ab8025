"""Orcesi and Crémona's stock, as the examples state it."""

import json
from pathlib import Path

EXAMPLES = Path(__file__).parents[4] / "examples"


def example(name, /, **changes):
    """An example with some fields changed, or removed with None."""
    study = json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8")) | changes
    return {field: value for field, value in study.items() if value is not None}


def two_repairs(**changes):
    return example("two-repairs-year-by-year", **{"planning": None} | changes)


def all_repairs(**changes):
    return example("all-repairs-whole-horizon", **changes)
