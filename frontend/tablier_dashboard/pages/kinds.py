"""The page that edits each kind of study."""

from tablier_dashboard.api import Json
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import address, packed

_EDITORS = {"deterioration": "/deterioration", "fleet": "/budget"}


def kind_name(kind: str) -> str:
    return {"import": _("Import"), "deterioration": _("Deterioration"), "fleet": _("Budget plan")}.get(
        kind, kind
    )


def editor_address(
    kind: str, inventory_id: str | None, study: Json | None = None, **query: object
) -> str | None:
    if kind not in _EDITORS:
        return None
    # With a study, no inventory in the address means that it uses none.
    return address(_EDITORS[kind], inventory=inventory_id, **query, study=packed(study) if study else None)
