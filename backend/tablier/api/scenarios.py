"""Scenarios: named studies, of any kind, that can be edited."""

import json
from datetime import datetime
from pathlib import PurePosixPath
from typing import Annotated, Any

from fastapi import Form, Query, Response, UploadFile
from pydantic import BaseModel, Field

from tablier.api.dependencies import MAX_STUDY_BYTES, StudyBody, Tablier, source_file_of
from tablier.api.downloads import A_FILE, attachment
from tablier.api.pagination import Page
from tablier.api.routing import body_example, documents_body, resource
from tablier.api.runs import Brief, Run, describe_run
from tablier.api.schemas import STUDY, AnyStudy, DocumentedAs, StudyWithInventory
from tablier.api.transactions import Change, Changing, transactional
from tablier.errors import InputError, bad_input, in_file
from tablier.fields import Document, Name, Whole
from tablier.i18n import _
from tablier.runs.submit import check_study, scenario_run
from tablier.store import scenarios
from tablier.store.tables import ScenarioRow, now
from tablier.studies.files import load_study
from tablier.studies.kinds import prepare_study

router = resource("scenarios", "/scenarios")


class Scenario(BaseModel):
    id: str
    name: str
    kind: str
    version: int = Field(description="Send it back with a change, to show what the change is based on.")
    inventory_id: str | None
    study: Annotated[dict[str, Any], DocumentedAs(AnyStudy)]
    updated_at: datetime
    deleted_at: datetime | None


class ScenarioChange(Document):
    version: Annotated[Whole, Field(ge=1, le=10**9)]
    name: Name | None = None
    study: Annotated[dict[str, Any], DocumentedAs(AnyStudy)] | None = None


def _shown(row: ScenarioRow) -> Scenario:
    return Scenario(
        id=row.id,
        name=scenarios.name_of(row),
        kind=row.study["kind"],
        version=row.version,
        inventory_id=row.inventory_id,
        study=scenarios.study_of(row),
        updated_at=row.updated_at,
        deleted_at=row.deleted_at,
    )


def _added(change: Change, study: dict[str, Any], inventory_id: str | None) -> Scenario:
    if study.get("name") is None:
        raise bad_input(_("A scenario needs a name. Give it one."), field="name")
    check_study(change.session, study, inventory_id)
    row = scenarios.add(change.session, study["name"].strip(), study, inventory_id)
    change.record("created", "scenario", row)
    return _shown(row)


@router.post("", status_code=201)
@documents_body(StudyWithInventory, **STUDY)
@transactional
def create_scenario(change: Changing, body: StudyBody) -> Scenario:
    """The body is a study with a `name`, and with `inventory_id` if it needs one."""
    return _added(change, body.study, body.inventory_id)


@router.post("/import", status_code=201)
@transactional
def import_scenario(
    change: Changing, file: UploadFile, inventory_id: Annotated[str | None, Form()] = None
) -> Scenario:
    """From a study file. The inventory is used only if the study does not stand on its own."""
    source = source_file_of(file, MAX_STUDY_BYTES)
    study = load_study(source)
    if study.get("name") is None:
        study["name"] = PurePosixPath(source.name).stem
    with in_file(source.name):
        return _added(change, study, None if _stands_alone(study) else inventory_id)


def _stands_alone(study: dict[str, Any]) -> bool:
    try:
        prepare_study(study)
    except InputError:
        return False
    return True


@router.get("")
def list_scenarios(tablier: Tablier, page: Page, deleted: bool = False) -> list[Scenario]:
    """Oldest first. With `deleted`, those that can be restored."""
    with tablier.database.transaction() as session:
        return [_shown(row) for row in page.of(scenarios.list_all(session, deleted=deleted))]


@router.get("/{scenario_id}")
def get_scenario(tablier: Tablier, scenario_id: str) -> Scenario:
    with tablier.database.transaction() as session:
        return _shown(scenarios.get(session, scenario_id))


@router.patch("/{scenario_id}")
@body_example(version=1, name="Hold the condition")
@transactional
def change_scenario(change: Changing, scenario_id: str, asked: ScenarioChange) -> Scenario:
    """The body has `version`, and a new `name`, `study` or both. 409 if that version is not the latest."""
    row = scenarios.get(change.session, scenario_id)
    before, study = scenarios.study_of(row), row.study if asked.study is None else asked.study
    if asked.study is not None:
        check_study(change.session, study, row.inventory_id)
    name = (asked.name or study.get("name") or row.name).strip()
    scenarios.check_new_name(change.session, row, name)
    row = scenarios.change(
        change.session, scenario_id, asked.version, name=name, study=scenarios.without_name(study)
    )
    after = scenarios.study_of(row)
    fields = [field for field in before | after if before.get(field) != after.get(field)]
    was, now_is = ({field: one.get(field) for field in fields} for one in (before, after))
    change.record("changed", "scenario", row, version=row.version, before=was, after=now_is)
    return _shown(row)


@router.delete("/{scenario_id}")
@transactional
def delete_scenario(
    change: Changing, scenario_id: str, version: Annotated[int | None, Query(ge=1, le=10**9)] = None
) -> Scenario:
    """It can be restored. With `version`, 409 if someone has changed it since."""
    version = version or scenarios.get(change.session, scenario_id).version
    row = scenarios.change(change.session, scenario_id, version, deleted_at=now())
    change.record("deleted", "scenario", row)
    return _shown(row)


@router.post("/{scenario_id}/restore")
@transactional
def restore_scenario(change: Changing, scenario_id: str) -> Scenario:
    row = scenarios.get(change.session, scenario_id, even_deleted=True)
    if row.deleted_at:
        row.name = scenarios.free_name(change.session, row.name, row.inventory_id)
        row.deleted_at = None
        change.record("restored", "scenario", row)
    return _shown(row)


@router.post("/{scenario_id}/copy", status_code=201)
@transactional
def copy_scenario(change: Changing, scenario_id: str) -> Scenario:
    row = scenarios.get(change.session, scenario_id)
    copy = scenarios.add(
        change.session, _("{name} (copy)", name=scenarios.name_of(row)[:180]), row.study, row.inventory_id
    )
    change.record("created", "scenario", copy, copy_of=row.id)
    return _shown(copy)


@router.get("/{scenario_id}/export", **A_FILE)
def export_scenario(tablier: Tablier, scenario_id: str) -> Response:
    """Its study file."""
    scenario = get_scenario(tablier, scenario_id)
    content = json.dumps(scenario.study, indent=2, ensure_ascii=False) + "\n"
    return attachment(content.encode(), "application/json", scenario.name, "json")


@router.post("/{scenario_id}/runs", status_code=202)
@transactional
def run_scenario(change: Changing, scenario_id: str, brief: Brief = False) -> Run:
    """Its last run is given again if neither it nor its inventory has changed."""
    run = scenario_run(change.session, scenarios.get(change.session, scenario_id))
    return describe_run(change.session, change.submit(run), brief=brief)
