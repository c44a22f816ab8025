"""A set on the first edition: what it needs on each edition, and its move to the latest."""

from dataclasses import replace
from typing import cast

from fastapi import Response
from pydantic import BaseModel

from tablier.api.assumptions import SavedAssumptions, SeenVersion, saved_version
from tablier.api.dependencies import Tablier
from tablier.api.routing import body_example, resource
from tablier.api.transactions import Changing, transactional
from tablier.errors import bad_input
from tablier.formatting import money
from tablier.i18n import _
from tablier.runs import assumptions as office
from tablier.runs.context import load_context, pin_context
from tablier.runs.submit import latest_revision
from tablier.store import assumptions, inventories
from tablier.store.tables import now
from tablier.studies.assumptions.edition_move import move_to_latest
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.studies.base import RunHooks
from tablier.studies.context import StudyContext
from tablier.studies.fleet.result import FleetResult
from tablier.studies.kinds import prepare_study

router = resource("assumptions", "/inventories/{inventory_id}/assumptions")

_PLAN = {"kind": "fleet", "assumptions": "saved"}


class EditionNeeds(BaseModel):
    """The yearly money that the office's targets need, in words."""

    now: str
    moved: str


@router.get("/edition", include_in_schema=False, response_model=EditionNeeds)
def edition_needs(tablier: Tablier, inventory_id: str) -> Response:
    with tablier.database.transaction() as session:
        pinned = pin_context(session, _PLAN, inventories.get(session, inventory_id).id)

    def needs() -> EditionNeeds:
        with tablier.database.transaction() as session:
            context = load_context(session, pinned)
        assert context.assumptions is not None
        assert context.inventory is not None
        move = move_to_latest(office.as_document(context.assumptions), context.inventory)
        moved = replace(context, assumptions=AssumptionSet.model_validate(move.document))
        return EditionNeeds(now=_need(context), moved=_need(moved))

    return tablier.views.answer(("edition", pinned, now().year), needs)


def _need(context: StudyContext) -> str:
    if not (prepared := prepare_study(_PLAN, context)).is_quick:
        raise bad_input(
            _(
                "There are too many bridges to compare at once. Move, read the need on Budget, and undo if "
                "you wish."
            )
        )
    plan = cast(FleetResult, prepared.solve(RunHooks()))
    if plan.needed_per_year is None:
        return _("Out of reach") if plan.limits else _("No target is set")
    return money(plan.needed_per_year, plan.currency, round_up=True)


@router.post("/edition", include_in_schema=False)
@body_example(version=0)
@transactional
def move_to_latest_edition(change: Changing, inventory_id: str, seen: SeenVersion) -> SavedAssumptions:
    """Save the set on the latest edition, as a new version."""
    row = inventories.get_for_update(change.session, inventory_id)
    inventory = inventories.load(change.session, row.id, latest_revision(row))
    move = move_to_latest(assumptions.get(change.session, row.id).document, inventory)
    return saved_version(change, row, seen.version, move.document)
