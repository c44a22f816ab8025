"""Lays out the Corrosion page, and answers its form."""

from typing import Any

from dash import Input, State, callback, set_props

from tablier_dashboard import client
from tablier_dashboard.api import Json
from tablier_dashboard.components import logbook, scenario_toolbar, study_runs
from tablier_dashboard.components.study_page import FormSubmission, StudyPage
from tablier_dashboard.components.tabs import Tab
from tablier_dashboard.dash_types import Query
from tablier_dashboard.forms.form import Form
from tablier_dashboard.i18n import _
from tablier_dashboard.models import View
from tablier_dashboard.navigation import PageRequest
from tablier_dashboard.origins import CorrosionOrigin
from tablier_dashboard.pages.corrosion import editors, form
from tablier_dashboard.pages.corrosion.monitoring_log import MONITORING


class _Page(StudyPage[CorrosionOrigin]):
    kind, grids = "corrosion", editors.GRIDS

    def tabs(self, view: View, origin: CorrosionOrigin) -> dict[str, Tab]:
        if origin["has_repairs"]:
            return {
                "rule": Tab(_("Repairs"), ("zones", "paths", "spending"), ("rules", "zones")),
                logbook.TAB: Tab(_("Monitoring log")),
                "assumptions": Tab(_("Assumptions"), (), ("assumptions",)),
            }
        for_experts = ("convergence", "slopes", "grid_1", "grid_2", "grid_3", "grid_4", "errors")
        return {
            "lives": Tab(
                _("Service life"), ("paths", "probability", "ages", "losses"), ("years", "environments")
            ),
            logbook.TAB: Tab(_("Monitoring log")),
            "rules": Tab(_("Against simpler rules"), ("rivals", "reward"), ("rules",)),
            "grids": Tab(_("For experts"), for_experts, ("convergence", "errors")),
            "assumptions": Tab(_("Assumptions"), (), ("assumptions",)),
        }

    def details(self, view: View, origin: CorrosionOrigin, query: Query) -> list[Any]:
        if query["tab"] == logbook.TAB:
            return [MONITORING.panel(origin, query.get("log"))]
        return super().details(view, origin, query)

    def form(self, origin: CorrosionOrigin) -> Form:
        return form.declare(origin)

    def study_of(self, typed: FormSubmission[CorrosionOrigin]) -> Json:
        return form.study_of(typed.entries, typed.origin)

    def query_after(self, typed: FormSubmission[CorrosionOrigin]) -> Query:
        """An open log follows the study, unless the part is another."""
        query, entries = dict(typed.carried), typed.entries
        if entries.changed("preset"):
            query["log"] = None
        if entries.is_newly_ticked("convergence"):
            query["tab"] = "grids"
        return query


_PAGE = _Page()
_PAGE.listen()


@callback(Input({"form": "preset"}, "value"), State("corrosion", "data"), prevent_initial_call=True)
def _start_from(preset: str, origin: CorrosionOrigin) -> None:
    """At once, or the form would go on showing the figures of the part before."""
    if preset != origin["form"]["preset"]:
        set_props("corrosion-decision", {"data": {"preset": preset}})


def layout(visit: PageRequest) -> Any:
    shown = study_runs.load_run(visit, "corrosion", lambda: form.example(visit.inventory_id))
    used = shown.result["inputs"] if shown.result else shown.study
    origin: CorrosionOrigin = {
        **shown.origin,
        "inventory_id": visit.inventory_id,  # for its logs, and the office's rates
        "bridge": visit.query.get("on"),
        "is_for_one_bridge": False,
        "environments": [one["name"] for one in used.get("environments") or []],
        "repairs": [one["name"] for one in used.get("repairs") or []],
        "has_repairs": bool(used.get("repairs"))
        or (used.get("preset") == form.IN_MONEY and not used.get("reward")),
        "in_inches": used.get("units") == "feet",
    }
    declared = form.declare(origin, is_open=shown.refusal is not None)
    origin["form"] = declared.values(used)
    folds = declared.draw_editors(origin["form"])
    parts = [shown.instead_of_an_answer(), *folds]
    if shown.result:
        view = client.view_run(origin["run_id"] or "")
        toolbar = scenario_toolbar.toolbar("corrosion", origin, visit.query)
        parts = [*toolbar, *_PAGE.summary(view, shown), *folds, *_PAGE.tabbed(view, origin, visit.query)]
    return _PAGE.framed(shown, origin, visit.query, declared.draw(origin["form"]), parts)
