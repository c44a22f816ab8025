"""A matrix for each group of bridges, in the studies that name them."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from pydantic import Field

from tablier.engine.arrays import Floats
from tablier.errors import bad_input
from tablier.fields import Document, Name
from tablier.i18n import _
from tablier.studies import markov
from tablier.studies.assumptions.groups import Grouping, group_bridges
from tablier.studies.assumptions.resolver import Resolver, require
from tablier.studies.markov import Matrix
from tablier.studies.saved_matrix import MatrixOrigin, SavedMatrix, compatible_matrix
from tablier.studies.stock import Stock
from tablier.studies.terms import CostFactor


class GroupSettings(Document):
    """Settings for one of the groups that `group_by` makes."""

    name: Name = Field(description="The group’s value, or its band.")
    deterioration: Matrix | None = Field(
        None,
        description="Its one-year matrix. If left out: the study’s, or the saved matrix’s for that group.",
    )
    cost_factor: CostFactor = Field(1.0, description="Multiplies the costs of its treatments.")


class _Group(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def deterioration(self) -> Matrix | None: ...
    @property
    def cost_factor(self) -> float: ...


class _Grouped(Protocol):
    @property
    def saved_matrix(self) -> str | None: ...
    @property
    def deterioration(self) -> Matrix | None: ...
    @property
    def group_by(self) -> str | None: ...
    @property
    def groups(self) -> Sequence[_Group] | None: ...


def assume_ageing(
    resolver: Resolver[Any], stock: Stock | None
) -> tuple[MatrixOrigin | None, Grouping | None]:
    """Take from the saved matrix what the study leaves out. The states must be known."""
    fields, saved = resolver.fields, resolver.context.deterioration
    study: _Grouped = resolver.completed()
    states = require(fields.get("states"), "states")
    saved = compatible_matrix(study.saved_matrix, saved, states) if study.deterioration is None else None
    fields.pop("saved_matrix", None)
    grouping, takes_groups = _grouping(study, stock, saved)
    if saved and grouping and takes_groups:
        resolver.assume(saved.source, group_by=saved.result.group_by)
        own = {group["name"]: group for group in fields.get("groups", [])}
        fields["groups"] = [
            {"name": name, "deterioration": saved.of_group(name).deterioration} | own.get(name, {})
            for name in grouping.names
        ]
    if saved:
        resolver.assume(saved.source, deterioration=saved.result.deterioration)
    return saved.origin(takes_groups, fields.get("groups", [])) if saved else None, grouping


def _grouping(
    study: _Grouped, stock: Stock | None, saved: SavedMatrix | None
) -> tuple[Grouping | None, bool]:
    """Group the bridges, and tell whether the groups are those of the saved matrix."""
    markov.check_distinct([group.name for group in study.groups or []], "groups")
    grouping = None
    if stock and saved and study.group_by in (None, saved.result.group_by):
        grouping = saved.grouping(stock.inventory, stock.bridges)
    takes_groups = grouping is not None
    if stock and grouping is None and study.group_by is not None:
        grouping = group_bridges(stock.inventory, stock.bridges, study.group_by)
    for index, group in enumerate(study.groups or []):
        if grouping is None:
            raise bad_input(
                _("This goes with {other}. Add that, or leave this out.", other="group_by"), field="groups"
            )
        grouping.check_has(group.name, f"groups[{index}].name")
    return grouping, takes_groups


def group_matrices(study: _Grouped, states: list[str], grouping: Grouping | None) -> tuple[Floats, Floats]:
    """Give each group's matrix and cost factor."""
    given = {group.name: (index, group) for index, group in enumerate(study.groups or [])}
    matrices, factors = [], []
    for name in grouping.names if grouping else [""]:
        index, group = given.get(name, (0, GroupSettings(name="-")))
        rows, field = group.deterioration, f"groups[{index}].deterioration"
        if rows is None:
            rows, field = require(study.deterioration, "deterioration"), "deterioration"
        matrices.append(markov.stochastic_matrix(rows, states, field))
        factors.append(group.cost_factor)
    return np.array(matrices), np.array(factors)
