"""Pages whose answer is a run: a form at the left submits a study, and the address names its run."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, State, ctx, dcc, html, set_props

from tablier_dashboard import api
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.fields import field_of
from tablier_dashboard.components.messages import alert
from tablier_dashboard.components.progress import following, is_active, unfinished
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import RedirectError, Visit, address, go, unpacked

_PATIENCE, _PAUSE = 2.0, 0.1  # seconds: a run that ends this soon needs no progress bar

_CONSUMED = ("study", "inventory", "scope", "bridge", "like")  # parts of an address that go into its run
_LISTS_IN_GRIDS = ("treatments", "envelopes", "committed", "inspections", "environments")

# Controls have the id {"form": name}, and switches {"switch": name}.
FORM_STATES = [State({"form": ALL}, "value"), State({"switch": ALL}, "checked")]
SLOTS = State({"problem": ALL}, "id")


@dataclass(frozen=True)
class Opened:
    study: Json
    inventory_id: str | None
    run: Json | None = None
    refusal: RefusedError | None = None
    scenario: Json | None = None  # that is being edited, with the version that was opened

    @property
    def result(self) -> Json | None:
        return self.run["result"] if self.run else None

    @property
    def origin(self) -> Json:
        """What every such page keeps in its store."""
        return {
            "study": self.study,
            "inventory_id": self.inventory_id,
            "run_id": self.run and self.run["id"],
            "scenario": self.scenario,
        }

    def instead_of_an_answer(self) -> Any:
        if self.run is None:
            return alert("\n".join(one["message"] for one in self.refusal.problems) if self.refusal else "")
        return None if is_active(self.run) else unfinished(self.run)


def opened(visit: Visit, page: str, kind: str, example: Callable[[], Json]) -> Opened:
    """The run in the address. Any other address starts one, and gives way to that run's."""
    query = visit.query
    if "run" in query:
        run, deadline = api.get("runs", query["run"], brief=True), time.monotonic() + _PATIENCE
        if run["kind"] != kind:
            raise RedirectError(visit.address("/runs", run=run["id"]))
        while is_active(run) and time.monotonic() < deadline:
            time.sleep(_PAUSE)
            run = api.get("runs", run["id"], brief=True)
        return Opened(run["study"], run["inventory_id"], run, scenario=_edited(query))
    if "study" in query:
        study, inventory_id = unpacked(query["study"]), query.get("inventory")
    elif "scenario" in query:
        scenario = api.get("scenarios", query["scenario"])
        study, inventory_id = scenario["study"], scenario["inventory_id"]
        query = query | {"version": str(scenario["version"])}
    else:
        study, inventory_id = example(), visit.inventory_id
    try:
        run = started(study, inventory_id) if api.may_plan() else _latest(kind, inventory_id, query)
    except RefusedError as refusal:
        if "study" in query:  # anyone can write one, and the form trusts its shape
            raise
        return Opened(study, inventory_id, refusal=refusal, scenario=_edited(query))
    kept = {name: value for name, value in query.items() if name not in _CONSUMED}
    raise RedirectError(address(page, inventory=inventory_id, run=run["id"], **kept))


def _latest(kind: str, inventory_id: str | None, query: dict[str, str]) -> Json:
    """A viewer starts no run, and sees the last that a planner did."""
    if "scenario" in query:
        return run_of_scenario(query["scenario"])
    is_particular = any(name in query for name in _CONSUMED if name != "inventory")
    for run in () if is_particular else api.get("runs", kind=kind, status="done", limit=200):
        if run["inventory_id"] in (inventory_id, None):
            return dict(run)
    raise RefusedError(_("This has not been worked out yet. Ask a planner to open it."))


def run_of_scenario(scenario_id: str) -> Json:
    if api.may_plan():
        return dict(api.post("scenarios", scenario_id, "runs", brief=True))
    scenario = api.get("scenarios", scenario_id)
    for run in api.get("runs", scenario_id=scenario_id, status="done", limit=1):
        if run["scenario_version"] == scenario["version"]:
            return dict(run)
    raise RefusedError(
        _("“{name}” has not been worked out yet. Ask a planner to run it.", name=scenario["name"])
    )


def _edited(query: dict[str, str]) -> Json | None:
    """A link outlives the scenario that it was made from."""
    with suppress(RefusedError):
        if "scenario" in query and query.get("version", "").isdecimal():
            scenario = api.get("scenarios", query["scenario"])
            return {"id": scenario["id"], "name": scenario["name"], "version": int(query["version"][:9])}
    return None


def started(study: Json, inventory_id: str | None) -> Json:
    filled = {field: value for field, value in study.items() if value is not None}
    run: Json = api.post("runs", body=filled | {"inventory_id": inventory_id}, brief=True)
    return run


def saved_as(scenario: Json | None) -> Json:
    """The part of the address that names the scenario being edited."""
    return {"scenario": scenario["id"], "version": scenario["version"]} if scenario else {}


def address_of(page: str, origin: Json, /, **query: object) -> str:
    scenario = saved_as(origin["scenario"])
    return address(page, inventory=origin["inventory_id"], run=origin["run_id"], **scenario, **query)


def bridge_address(origin: Json, bridge: str, **query: object) -> str:
    return address("/bridges", inventory=origin["inventory_id"], bridge=bridge, **query)


def saved(study: Json, name: str, inventory_id: str | None, scenario: Json | None) -> Json:
    """As a new scenario, or else over that version of this one."""
    named = {field: value for field, value in study.items() if value is not None} | {"name": name}
    if scenario is None:
        return dict(api.post("scenarios", body=named | {"inventory_id": inventory_id}))
    return dict(api.patch("scenarios", scenario["id"], body={"version": scenario["version"], "study": named}))


def form_values() -> Json:
    """By name, in a callback that takes `FORM_STATES`."""
    states = [state for entry in ctx.states_list if isinstance(entry, list) for state in entry]
    return {
        state["id"][key]: state.get("value")
        for state in states
        for key in ("form", "switch")
        if key in state["id"]
    }


def submit(
    page: str, inventory_id: str | None, study: Callable[[], Json], slots: list[Json], **query: object
) -> None:
    """Goes to the new run, or else shows each problem beside its field, and leaves the form as typed."""
    try:
        go(address(page, inventory=inventory_id, run=started(study(), inventory_id)["id"], **query))
    except RefusedError as error:
        set_props("study-problem", {"children": alert("\n".join(map(_placed, error.problems)))})
        for slot in slots:
            own = [_placed(one) for one in error.problems if field_of(one)[0] == slot["problem"]]
            set_props(slot, {"children": " ".join(own)})


def _placed(problem: Json) -> str:
    """With its row, if it is in a grid."""
    field, index = field_of(problem)
    if field in ("pinned", "forbidden"):
        return _("{place}: {message}", place=_("Your choices"), message=problem["message"])
    if index is None or field not in _LISTS_IN_GRIDS:
        return str(problem["message"])
    return _("{place}: {message}", place=_("Row {number}", number=index + 1), message=problem["message"])


def tab_list(control: str, titles: dict[str, str], chosen: str) -> Any:
    return dmc.Tabs(
        dmc.TabsList([dmc.TabsTab(title, value=key) for key, title in titles.items()]),
        id=control,
        value=chosen,
    )


def folded(title: str, content: list[Any], is_open: bool) -> Any:
    return html.Details(
        [html.Summary(title), html.Div(content, className="stack tight")], open=is_open, className="card fold"
    )


def two_columns(shown: Opened, form: list[Any], answer: list[Any], store: str, origin: Json) -> Any:
    """The page is built again when its run ends, so until then nothing can be typed."""
    is_waiting = shown.run is not None and is_active(shown.run)
    if is_waiting:
        answer = [following([shown.run or {}]), html.Div(answer, hidden=True)]
    return html.Div(
        [
            html.Aside(
                html.Fieldset(form, className="stack", disabled=is_waiting or not api.may_plan()),
                className="card",
            ),
            html.Div([html.Div(id="study-problem"), *answer], className="stack"),
            dcc.Store(id=store, data=origin),
        ],
        className="two-columns",
    )


def update_button(control: str) -> Any:
    return dmc.Button(_("Work it out again"), id=control, className="planning")


def apply_button(name: str) -> Any:
    return html.Div(dmc.Button(_("Apply"), id={"apply": name}), className="planning")
