"""Reads studies and sets of assumptions from their files."""

from pathlib import PurePosixPath
from typing import Any

from tablier.errors import in_file
from tablier.inventory.options import SourceFile
from tablier.inventory.text import decode
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.validation import load_json, validate


def load_study(file: SourceFile) -> dict[str, Any]:
    """Read a study from JSON, or make one of a .POMDP file."""
    path = PurePosixPath(file.name)
    if path.suffix.lower() != ".pomdp":
        return load_json(file.content, file.name)
    name = "".join(filter(str.isprintable, path.stem)).strip()[:200]
    return {"kind": "inspection", "name": name or None, "pomdp": decode(file)[0]}


def load_assumptions(file: SourceFile) -> AssumptionSet:
    """Read a set of assumptions: by itself, or with its version, as the API gives it.

    Exports name their edition, but for those of version 0.1, whose prices lie over the first.
    """
    document = load_json(file.content, file.name)
    if isinstance(document.get("assumptions"), dict) and document.keys() <= {"version", "assumptions"}:
        document = document["assumptions"]
    elif document.keys() & {"price_factor", "treatments"} and "project_factor" not in document:
        document = {"edition": 1} | document
    with in_file(file.name):
        return validate(AssumptionSet, document)
