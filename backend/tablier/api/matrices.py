"""Saved matrices."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from tablier.api.context import JSON_BODY, JsonBody, Tablier
from tablier.fields import Document, Flag, Name
from tablier.parsing import validated
from tablier.runs import saved_matrices
from tablier.runs.submit import latest_revision
from tablier.store import inventories, matrices

router = APIRouter(prefix="/inventories/{inventory_id}/matrices", tags=["matrices"])


class Matrix(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    run_id: str = Field(description="The deterioration run that holds it.")
    component: str | None
    group_by: str | None
    is_default: bool = Field(description="For the studies of its component that name no matrix.")
    created_at: datetime


class _New(Document):
    name: Name
    run_id: Name
    is_default: Flag = False


class _Change(Document):
    is_default: Flag


@router.get("")
def list_matrices(tablier: Tablier, inventory_id: str) -> list[Matrix]:
    """Oldest first."""
    with tablier.database.transaction() as session:
        rows = matrices.listed(session, inventories.get(session, inventory_id).id)
        return [Matrix.model_validate(row) for row in rows]


@router.post("", status_code=201, openapi_extra=JSON_BODY)
def save_matrix(tablier: Tablier, inventory_id: str, body: JsonBody) -> Matrix:
    """The body has a `name`, the `run_id` of a deterioration run, and optionally `is_default`."""
    new = validated(_New, body)
    with tablier.database.transaction() as session:
        inventory = inventories.locked(session, inventory_id)
        row = saved_matrices.save(session, inventory.id, latest_revision(inventory), new.name, new.run_id)
        matrices.set_default(session, row, new.is_default)
        return Matrix.model_validate(row)


@router.patch("/{matrix_id}", openapi_extra=JSON_BODY)
def change_matrix(tablier: Tablier, inventory_id: str, matrix_id: str, body: JsonBody) -> Matrix:
    """The body has `is_default`."""
    change = validated(_Change, body)
    with tablier.database.transaction() as session:
        row = matrices.get(session, inventories.locked(session, inventory_id).id, matrix_id)
        matrices.set_default(session, row, change.is_default)
        return Matrix.model_validate(row)


@router.delete("/{matrix_id}")
def delete_matrix(tablier: Tablier, inventory_id: str, matrix_id: str) -> Matrix:
    """409 while a scenario names it. Its run stays, and so do the results that used it."""
    with tablier.database.transaction() as session:
        row = matrices.get(session, inventories.locked(session, inventory_id).id, matrix_id)
        saved_matrices.delete(session, row)
        return Matrix.model_validate(row)
