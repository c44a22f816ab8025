"""Fills in what a programme study leaves out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory.scales import Scale
from tablier.studies import markov
from tablier.studies.assuming import Assuming, needed
from tablier.studies.common import Assumption
from tablier.studies.grouping import Grouping, grouped
from tablier.studies.plans import assume_usual
from tablier.studies.programme.document import ProgrammeStudy
from tablier.studies.programme.stock import Stock
from tablier.studies.saved_matrix import MatrixOrigin, SavedMatrix, fitting_matrix

_YEARS, _LATER_YEARS, _SPACING = 10, 10, 5
_RENEWED_A_YEAR = 0.01  # of the stock: what the default budget would pay the dearest treatment for


@dataclass(frozen=True)
class Completed:
    study: ProgrammeStudy
    assumed: list[Assumption]
    scale: Scale | None
    origin: MatrixOrigin | None
    grouping: Grouping | None


def complete(study: ProgrammeStudy, stock: Stock, saved: SavedMatrix | None) -> Completed:
    inventory, filling = stock.inventory, Assuming(study)
    fields = filling.fields
    filling.assume("inventory", states=inventory.scale.state_names)
    saved = fitting_matrix(study, saved, fields["states"]) if study.deterioration is None else None
    fields.pop("saved_matrix", None)
    grouping, takes_groups = _grouping(study, stock, saved)
    if saved and grouping and takes_groups:
        filling.assume("saved-matrix", group_by=saved.result.group_by)
        own = {group["name"]: group for group in fields.get("groups", [])}
        fields["groups"] = [
            {"name": name, "deterioration": saved.of_group(name).deterioration} | own.get(name, {})
            for name in grouping.names
        ]
    filling.assume("saved-matrix", deterioration=saved and saved.result.deterioration)
    scale = assume_usual(filling, inventory, wants_matrix=True, wants_treatments=True)
    filling.assume(
        "inventory",
        importance=next((one for one in inventory.extra_columns if one.lower() == "importance"), None),
    )
    filling.assume("default", years=_YEARS, min_years_between_works=_SPACING)
    filling.assume("default", benefit_years=fields["years"] + _LATER_YEARS)
    if study.budget is None:
        if study.envelopes:
            raise bad_input(_("Envelopes lie within a budget. Give that too."), field="budget")
        filling.assume("default", ("budget",), budget={"per_year": _usual_budget(stock, fields)})
    origin = saved.origin(takes_groups) if saved else None
    return Completed(filling.completed(), filling.assumed, scale, origin, grouping)


def _grouping(study: ProgrammeStudy, stock: Stock, saved: SavedMatrix | None) -> tuple[Grouping | None, bool]:
    """And whether it is that of the saved matrix."""
    markov.check_distinct([group.name for group in study.groups or []], "groups")
    grouping = None
    if saved and study.group_by in (None, saved.result.group_by):
        grouping = saved.grouping(stock.inventory, stock.bridges)
    takes_groups = grouping is not None
    if grouping is None and study.group_by is not None:
        grouping = grouped(stock.inventory, stock.bridges, study.group_by)
    for index, group in enumerate(study.groups or []):
        if grouping is None:
            raise bad_input(
                _("This goes with {other}. Add that, or leave this out.", other="group_by"), field="groups"
            )
        grouping.check_has(group.name, f"groups[{index}].name")
    return grouping, takes_groups


def _usual_budget(stock: Stock, fields: dict[str, Any]) -> float:
    renewals = [
        np.max(one.get("cost") or 0) * stock.area.size
        + np.max(one.get("cost_per_m2") or 0) * stock.area.sum()
        for one in needed(fields.get("treatments"), "treatments")
    ]
    return float(f"{min(_RENEWED_A_YEAR * max(renewals, default=0), 1e14):.2g}")
