"""Lays out the Deterioration page, and answers its form."""

from dataclasses import replace
from typing import Any, cast

from tablier_dashboard import client
from tablier_dashboard.api import Json
from tablier_dashboard.components import answer, study_runs
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.components.messages import needs_an_inventory
from tablier_dashboard.components.study_page import FormSubmission, StudyPage
from tablier_dashboard.components.tabs import Tab
from tablier_dashboard.dash_types import Query
from tablier_dashboard.forms.form import Form
from tablier_dashboard.i18n import _
from tablier_dashboard.models import DeteriorationResult, View
from tablier_dashboard.navigation import PageRequest
from tablier_dashboard.origins import DeteriorationOrigin
from tablier_dashboard.pages.deterioration import saved_matrices
from tablier_dashboard.pages.deterioration.form import declare
from tablier_dashboard.pages.deterioration.matrix_editor import ADJUSTMENTS, GRID

_USUAL_STUDY = {"kind": "deterioration", "model": "recommended", "forecast_years": 10}


class _Page(StudyPage[DeteriorationOrigin]):
    kind, grids = "deterioration", (GRID,)

    def tabs(self, view: View, origin: DeteriorationOrigin) -> dict[str, Tab]:
        tabs = {
            "outlook": Tab(_("Outlook"), ("outlook", "classes"), ("outlook",)),
            "matrix": Tab(
                _("Matrix"), ("matrix", "with_repairs", "stays", "poor"), ("states", "ranges", "usual_upkeep")
            ),
            "data": Tab(_("Against the ratings"), ("by_age", "staying", "shares_by_age"), ("pairs",)),
            "groups": Tab(_("Groups"), ("groups", "group_curves"), ("groups", "group_matrices")),
            "tests": Tab(
                _("Back-test"),
                ("poor_course", "calibration", "predicted", "predicted_course"),
                ("back_test", "ages"),
            ),
            "assumptions": Tab(_("Assumptions"), (), ("assumptions",)),
        }
        return {key: tab for key, tab in tabs.items() if tab.finds_any(view)}

    def form(self, origin: DeteriorationOrigin) -> Form:
        return declare(origin)

    def study_of(self, typed: FormSubmission[DeteriorationOrigin]) -> Json:
        entries, origin = typed.entries, typed.origin
        if typed.button == "undo":
            entries = replace(entries, now=entries.now | {GRID: entries.before[GRID]})
            return origin["study"] | entries.changes() | dict.fromkeys(ADJUSTMENTS)
        study = origin["study"] | entries.changes()
        if origin["run_id"] is None and any(study.get(field) for field in ADJUSTMENTS):
            study["method"] = study.get("method") or "entered"  # there was too little data to learn from
        return study

    def query_after(self, typed: FormSubmission[DeteriorationOrigin]) -> Query:
        if typed.entries.changed("group_by"):
            return {"tab": "groups"}
        return {"tab": "matrix"} if typed.button else typed.carried  # an adjustment shows in the matrix


_PAGE = _Page()
_PAGE.listen(saves_scenarios=False)


def layout(visit: PageRequest) -> Any:
    if visit.inventory_id is None and not visit.query.keys() & {"run", "study", "scenario"}:
        return needs_an_inventory()
    shown = study_runs.load_run(visit, "deterioration", lambda: _USUAL_STUDY)
    stock, result = stock_choices(shown.inventory_id), cast(DeteriorationResult | None, shown.result)
    states = (result["states"] if result else shown.study.get("states")) or stock["states"]
    forbidden = (result["inputs"] if result else shown.study).get("forbidden", [])
    origin: DeteriorationOrigin = {
        **shown.origin,
        "states": states,
        "forbidden": forbidden,
        "has_moves": bool(forbidden or (result and result["method"] == "age-profile")),
    }
    form = declare(origin, stock, result, is_open=shown.refusal is not None)
    origin["form"] = form.values(shown.study)
    editors = form.draw_editors(origin["form"])
    parts = [shown.instead_of_an_answer(), *editors]
    if result:
        view = client.view_run(origin["run_id"] or "")
        toolbar = saved_matrices.toolbar(origin, result, stock["matrices"], visit.query.get("name"))
        parts = [*toolbar, *answer.summary(view), *editors, *_PAGE.tabbed(view, origin, visit.query)]
    controls = [
        *form.draw(origin["form"]),
        *saved_matrices.saved_list(origin, stock["matrices"]),
    ]
    return _PAGE.framed(shown, origin, visit.query, controls, parts)
