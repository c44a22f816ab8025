"""A deterioration result that other studies take their matrices from."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import polars as pl
from pydantic import Field, RootModel

from tablier.engine.arrays import Floats
from tablier.errors import InputError, bad_input, quoted
from tablier.fields import Name
from tablier.i18n import _
from tablier.inventory.model import Inventory
from tablier.studies.assumptions.groups import Grouping, group_bridges
from tablier.studies.base import Record, Source, Study
from tablier.studies.deterioration.result import Ageing, DeteriorationResult
from tablier.studies.deterioration.schema import Method, Model
from tablier.studies.markov import Matrix, per_state, stochastic_matrix
from tablier.validation import validate

Doubt = Literal["baseless", "chosen-by-rating", "back-test"]
PRESET, RECOMMENDED = "preset", "recommended"
_Rows = RootModel[Matrix]


class AgeingStudy(Study):
    """A study in which bridges age by a matrix."""

    saved_matrix: Name | None = Field(
        None,
        description="The name of a saved matrix to age by, or `preset`. `deterioration` overrules it. "
        "If left out: the inventory’s default matrix, or under `assumptions` the recommended model.",
    )


class MatrixOrigin(Record):
    """A saved matrix, as a study used it."""

    name: str = Field(description="The name that it was saved under.")
    method: Method = Field(description="How it was learnt.")
    component: str | None = Field(description="The component whose ratings it was learnt from.")
    borrowed_states: list[str] = Field(description="States whose rows rest on too few observations.")
    adjusted: bool = Field(description="Some rows were entered by hand.")
    group_by: str | None = Field(description="The column that makes its groups.")
    groups_used: bool = Field(description="The study took the matrices of those groups.")
    groups_overruled: list[str] = Field(
        default_factory=list, description="The groups for which the study gave another matrix."
    )
    is_partial: bool = Field(description="It was learnt on a scope, or on a range of ages.")
    doubts: list[Doubt] = Field(
        description="`baseless`: no row rests on enough data. `chosen-by-rating`: its scope was on the "
        "latest rating. `back-test`: it did not beat both the preset and no change."
    )
    model: Model = Field("plain", description="The model that it was learnt with.")
    is_default_model: bool = Field(
        False,
        description="Nobody saved it: it is the recommended model, learnt for a study with `assumptions`.",
    )
    history_weight: float | None = Field(
        None, description="The part of a recommended model learnt from histories."
    )
    survey_weight: float | None = Field(None, description="The part of it fitted to one survey.")


@dataclass(frozen=True)
class SavedMatrix:
    name: str
    result: DeteriorationResult
    is_default_model: bool = False  # learnt for the study, and saved by nobody

    @property
    def source(self) -> Source:
        return "recommended" if self.is_default_model else "saved-matrix"

    def of_group(self, name: str | None) -> Ageing:
        """Give a group's ageing. One that it does not know ages as the whole stock."""
        return next((group for group in self.result.groups if group.name == name), self.result)

    def grouping(self, inventory: Inventory, rows: pl.DataFrame) -> Grouping | None:
        """Put these bridges in its groups.

        None if it has none, or if the inventory can no longer make them.
        """
        with suppress(InputError):
            if self.result.group_by is not None:
                return group_bridges(
                    inventory,
                    rows,
                    self.result.group_by,
                    self.result.group_breaks,
                    since_rebuilding=self.result.follows_rebuilding,
                )
        return None

    def resampled(self, group: str | None, matrix: Floats) -> Floats | None:
        """Give a group's resampled matrices, (draws, K, K).

        A row that the study has changed has no spread. None if no row has any.
        """
        ageing = self.of_group(group)
        is_ours = np.abs(matrix - ageing.deterioration).max(axis=1) < 1e-9
        if not ageing.resampled or not is_ours[:-1].any():
            return None
        return np.where(is_ours[:, None], ageing.resampled, matrix)

    def origin(self, groups_used: bool, groups: list[dict[str, Any]]) -> MatrixOrigin:
        """Describe it as a study with these filled `groups` used it."""
        result, test = self.result, self.result.back_test
        sources = dict(zip(result.states, result.row_sources, strict=True))
        doubts: dict[Doubt, bool] = {
            "baseless": result.is_baseless,
            "chosen-by-rating": result.is_chosen_by_rating,
            "back-test": test is not None
            and (test.loses_to_the_preset if result.model == "recommended" else not test.is_passed),
        }
        return MatrixOrigin(
            name=self.name,
            method=result.method,
            component=result.component,
            borrowed_states=[state for state, source in sources.items() if source not in ("data", "entered")],
            adjusted="entered" in result.row_sources,
            group_by=result.group_by,
            groups_used=groups_used,
            groups_overruled=[
                one["name"]
                for one in groups
                if one.get("deterioration") not in (None, self.of_group(one["name"]).deterioration)
            ],
            is_partial=bool(result.scope or (result.study.min_age, result.study.max_age) != (None, None)),
            doubts=[doubt for doubt, holds in doubts.items() if holds],
            model=result.model,
            is_default_model=self.is_default_model,
            history_weight=result.history_weight,
            survey_weight=result.survey_weight,
        )


def validate_matrix(saved: SavedMatrix) -> SavedMatrix:
    """Check a saved matrix that comes from a file, where anything may have been changed."""
    states = saved.result.states
    per_state([0.0 for _source in saved.result.row_sources], states, "row_sources")
    for ageing in (saved.result, *saved.result.groups):
        for matrix in (ageing.deterioration, *ageing.resampled):
            stochastic_matrix(validate(_Rows, matrix).root, states, "deterioration")
    return saved


def compatible_matrix(name: str | None, saved: SavedMatrix | None, states: list[str]) -> SavedMatrix | None:
    """Give the matrix on offer, if the study wants it. One that it gives the `name` of must fit."""
    if name == PRESET:
        return None
    if (saved is None or saved.is_default_model) and name is not None:
        message = _(
            "No matrix {name} is at hand. Give its inventory, or on the command line its file with --matrix.",
            name=quoted(name),
        )
        raise bad_input(message, field="saved_matrix")
    if saved is not None and name is not None:
        check_states(saved, states, "saved_matrix")
    return saved if saved is not None and saved.result.states == states else None


def check_states(saved: SavedMatrix, states: list[str], field: str) -> None:
    """Refuse a saved matrix that is for other states."""
    if saved.result.states != states:
        message = _(
            "{name} is for the states {states}. Choose a matrix on the same scale.",
            name=quoted(saved.name),
            states=", ".join(saved.result.states),
        )
        raise bad_input(message, field=field)
