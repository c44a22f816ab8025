"""The toolbar that saves a page's study as a scenario, and exports its run."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard import api, client
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.exports import export_menu
from tablier_dashboard.components.messages import notice
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import address
from tablier_dashboard.origins import EditedScenario, RunOrigin


def name_choice(scenario: EditedScenario | None, name: str, button_key: str) -> Any:
    """Ask what Save means, if the open scenario has another name. The buttons' ids have this key."""
    if scenario is None or (stored := client.get_scenario(scenario["id"])["name"]) == name.strip():
        return None
    answers = [
        dmc.Button(_("Keep both"), id={button_key: "both"}, size="xs"),
        dmc.Button(
            _("Replace “{name}”", name=stored), id={button_key: "replace"}, size="xs", variant="default"
        ),
    ]
    question = _("Not saved yet. Save “{new}” beside “{old}”, or in its place?", new=name.strip(), old=stored)
    return notice([html.P(question), dmc.Group(answers, gap="xs")])


def toolbar(kind: str, origin: RunOrigin, query: dict[str, str]) -> list[Any]:
    name = origin["scenario"]["name"] if origin["scenario"] else origin["study"].get("name")
    papers = address("/papers", inventory=origin["inventory_id"], run=origin["run_id"])
    controls = [
        dmc.TextInput(
            id=f"{kind}-name",
            value=query.get("name") or name or "",
            placeholder=_("Scenario name"),
            readOnly=not api.may_plan(),
            **aria(label=_("Scenario name")),
        ),
        dmc.Button(_("Save"), id={f"save-{kind}": "same"}, className="planning"),
        dmc.Button(
            _("Save as new"),
            id={f"save-{kind}": "new"},
            variant="default",
            className="planning",
            disabled=not origin["scenario"],
        ),
        html.A(_("Papers"), href=papers, className="button") if kind == "programme" else None,
        export_menu("runs", origin["run_id"] or ""),
    ]
    parts = [html.Div(controls, className="toolbar from-top")]
    if "saved" in query and origin["scenario"]:
        parts.append(html.Div(notice(_("“{name}” was saved.", name=name)), className="passing"))
    return parts
