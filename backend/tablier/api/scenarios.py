"""Scenarios: named studies, of any kind, that can be edited."""

import json
from datetime import datetime
from pathlib import PurePosixPath
from typing import Annotated, Any

from fastapi import APIRouter, Form, Query, Response, UploadFile
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from tablier.api.context import JSON_BODY, MAX_STUDY_BYTES, JsonBody, StudyBody, Tablier, received
from tablier.api.downloads import attachment
from tablier.api.runs import Brief, Run, described
from tablier.errors import InputError, bad_input, in_file
from tablier.fields import Document, Name, Whole
from tablier.i18n import _
from tablier.parsing import validated
from tablier.runs.submit import check_study, submit_scenario
from tablier.store import scenarios
from tablier.store.tables import ScenarioRow, now
from tablier.studies.files import study_in
from tablier.studies.kinds import prepare_study

router = APIRouter(prefix="/scenarios", tags=["scenarios"])


class Scenario(BaseModel):
    id: str
    name: str
    kind: str
    version: int = Field(description="Send it back with a change, to show what the change is based on.")
    inventory_id: str | None
    study: dict[str, Any]
    updated_at: datetime
    deleted_at: datetime | None


class _Change(Document):
    version: Annotated[Whole, Field(ge=1, le=10**9)]
    name: Name | None = None
    study: dict[str, Any] | None = None


def _shown(row: ScenarioRow) -> Scenario:
    return Scenario(
        id=row.id,
        name=row.name,
        kind=row.study["kind"],
        version=row.version,
        inventory_id=row.inventory_id,
        study=scenarios.study_of(row),
        updated_at=row.updated_at,
        deleted_at=row.deleted_at,
    )


def _added(session: Session, study: dict[str, Any], inventory_id: str | None) -> Scenario:
    if study.get("name") is None:
        raise bad_input(_("A scenario needs a name. Give it one."), field="name")
    check_study(session, study, inventory_id)
    return _shown(scenarios.add(session, study["name"].strip(), study, inventory_id))


@router.post("", status_code=201, openapi_extra=JSON_BODY)
def create_scenario(tablier: Tablier, body: StudyBody) -> Scenario:
    """The body is a study with a `name`, and with `inventory_id` if it needs one."""
    with tablier.database.transaction() as session:
        return _added(session, body.study, body.inventory_id)


@router.post("/import", status_code=201)
def import_scenario(
    tablier: Tablier, file: UploadFile, inventory_id: Annotated[str | None, Form()] = None
) -> Scenario:
    """From a study file. The inventory is used only if the study does not stand on its own."""
    source = received(file, MAX_STUDY_BYTES)
    study = study_in(source)
    if study.get("name") is None:
        study["name"] = PurePosixPath(source.name).stem
    with in_file(source.name), tablier.database.transaction() as session:
        return _added(session, study, None if _stands_alone(study) else inventory_id)


def _stands_alone(study: dict[str, Any]) -> bool:
    try:
        prepare_study(study)
    except InputError:
        return False
    return True


@router.get("")
def list_scenarios(tablier: Tablier, deleted: bool = False) -> list[Scenario]:
    """Oldest first. With `deleted`, those that can be restored."""
    with tablier.database.transaction() as session:
        return [_shown(row) for row in scenarios.listed(session, deleted=deleted)]


@router.get("/{scenario_id}")
def get_scenario(tablier: Tablier, scenario_id: str) -> Scenario:
    with tablier.database.transaction() as session:
        return _shown(scenarios.get(session, scenario_id))


@router.patch("/{scenario_id}", openapi_extra=JSON_BODY)
def change_scenario(tablier: Tablier, scenario_id: str, body: JsonBody) -> Scenario:
    """The body has `version`, and a new `name`, `study` or both. 409 if that version is not the latest."""
    change = validated(_Change, body)
    with tablier.database.transaction() as session:
        row = scenarios.get(session, scenario_id)
        study = row.study if change.study is None else change.study
        if change.study is not None:
            check_study(session, study, row.inventory_id)
        name = change.name or study.get("name") or row.name
        values = {"name": name.strip(), "study": scenarios.unnamed(study)}
        return _shown(scenarios.change(session, scenario_id, change.version, **values))


@router.delete("/{scenario_id}")
def delete_scenario(
    tablier: Tablier, scenario_id: str, version: Annotated[int | None, Query(ge=1, le=10**9)] = None
) -> Scenario:
    """It can be restored. With `version`, 409 if someone has changed it since."""
    with tablier.database.transaction() as session:
        version = version or scenarios.get(session, scenario_id).version
        return _shown(scenarios.change(session, scenario_id, version, deleted_at=now()))


@router.post("/{scenario_id}/restore")
def restore_scenario(tablier: Tablier, scenario_id: str) -> Scenario:
    with tablier.database.transaction() as session:
        row = scenarios.get(session, scenario_id, even_deleted=True)
        row.deleted_at = None
        return _shown(row)


@router.post("/{scenario_id}/copy", status_code=201)
def copy_scenario(tablier: Tablier, scenario_id: str) -> Scenario:
    with tablier.database.transaction() as session:
        row = scenarios.get(session, scenario_id)
        return _shown(
            scenarios.add(session, _("{name} (copy)", name=row.name[:180]), row.study, row.inventory_id)
        )


@router.get("/{scenario_id}/export", response_class=Response)
def export_scenario(tablier: Tablier, scenario_id: str) -> Response:
    """Its study file."""
    scenario = get_scenario(tablier, scenario_id)
    content = json.dumps(scenario.study, indent=2, ensure_ascii=False) + "\n"
    return attachment(content.encode(), "application/json", scenario.name, "json")


@router.post("/{scenario_id}/runs", status_code=202)
def run_scenario(tablier: Tablier, scenario_id: str, brief: Brief = False) -> Run:
    """Its last run is given again if neither it nor its inventory has changed."""
    with tablier.database.transaction() as session:
        run = described(session, submit_scenario(session, scenarios.get(session, scenario_id)), brief=brief)
    if run.status == "queued":
        tablier.queue.send(run.id)
    return run
