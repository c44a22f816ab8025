"""The toolbar that saves a page's study as a scenario, and exports its run."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, no_update, set_props

from tablier_dashboard import api
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import logbook, studying
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.exports import export_menu
from tablier_dashboard.components.messages import alert, notice
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import address, go


def toolbar(key: str, origin: Json, query: dict[str, str]) -> list[Any]:
    """`key` is the id of the page's store."""
    name = origin["scenario"]["name"] if origin["scenario"] else origin["study"].get("name")
    controls = [
        dmc.TextInput(
            id=f"{key}-name",
            value=name or "",
            placeholder=_("Scenario name"),
            readOnly=not api.may_plan(),
            **aria(label=_("Scenario name")),
        ),
        dmc.Button(_("Save"), id={f"save-{key}": "same"}, className="planning"),
        dmc.Button(
            _("Save as new"),
            id={f"save-{key}": "new"},
            variant="default",
            className="planning",
            disabled=not origin["scenario"],
        ),
        export_menu("runs", origin["run_id"]),
    ]
    parts = [html.Div(controls, className="toolbar from-top")]
    if "saved" in query and origin["scenario"]:
        parts.append(html.Div(notice(_("“{name}” was saved.", name=name)), className="passing"))
    return parts


def listen(
    key: str,
    page: str,
    grids: tuple[str, ...],
    typed: Callable[[Json, tuple[Any, ...]], Json],
    *,
    has_a_log: bool = False,
) -> None:
    """`typed` gives the study on the page, from its store and the rows of its grids."""

    @callback(
        Output(f"{key}-name", "error"),
        Input({f"save-{key}": ALL}, "n_clicks"),
        State(f"{key}-name", "value"),
        State(key, "data"),
        *(State(grid, "rowData") for grid in grids),
        *studying.FORM_STATES,
        *[State("open-log", "data")] * has_a_log,
        prevent_initial_call=True,
    )
    def _save(_clicks: list[int | None], name: str, origin: Json, *rows: Any) -> Any:
        if not was_clicked():
            return no_update
        if not name.strip():
            return _("Give the scenario a name first.")
        scenario = origin["scenario"] if ctx.triggered_id[f"save-{key}"] == "same" else None
        try:
            saved = studying.saved(typed(origin, rows), name, origin["inventory_id"], scenario)
        except RefusedError as error:
            set_props("study-problem", {"children": alert(_("Not saved. {reason}", reason=error))})
            return None
        kept = logbook.staying_open(rows[-1], origin) if has_a_log else {}
        go(
            address(page, inventory=origin["inventory_id"], scenario=saved["id"], saved=1, **kept),
            replace=True,
        )
        return None
