"""Taking the parts of another office's assumptions that the user ticks."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, no_update

from tablier_dashboard import api, client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.messages import alert, notice
from tablier_dashboard.components.upload import drop_zone
from tablier_dashboard.dash_types import Reply
from tablier_dashboard.i18n import _
from tablier_dashboard.pages.assumptions.saving import ON_PAGE, OnPage, check_nothing_is_typed, show_saved

_ONLY_IF_ASKED = ("budget", "scope")


def card(inventory_id: str) -> Any:
    zone = drop_zone(
        "assumptions-file",
        api.link("inventories", inventory_id, "assumptions", "import", "preview"),
        _("Take another office’s assumptions"),
        _("Drop the file that they exported. You then choose what to take."),
        multiple=False,
    )
    return html.Div([zone, html.Div(id="assumptions-offer")], className="planning stack")


@callback(
    Output("assumptions-offer", "children"),
    Input("assumptions-file-answer", "data"),
    prevent_initial_call=True,
)
def _offer(answer: Reply | None) -> Any:
    if answer is None:
        return no_update
    if not answer["ok"]:
        return alert(answer["body"]["detail"])
    offer = answer["body"]
    parts = [part for part in offer["parts"] if part["changes"] or part["problems"]]
    if not parts:
        return notice(_("“{name}” would change nothing.", name=offer["file"]))
    ticked = [part["part"] for part in parts if part["changes"] and part["part"] not in _ONLY_IF_ASKED]
    content = [
        html.H2(_("What to take from “{name}”", name=offer["file"])),
        dmc.CheckboxGroup(dmc.Stack(list(map(_checkbox, parts)), gap="sm"), id="parts-taken", value=ticked),
        html.Div(id="offer-problem"),
        html.Div(dmc.Button(_("Take what is ticked"), id="take-parts")),
        dcc.Store(id="offered-parts", data=offer),
    ]
    return html.Section(content, className="card stack tight")


def _checkbox(part: Json) -> Any:
    labels = {
        "prices": _("Their prices"),
        "targets": _("Their targets"),
        "ageing": _("Their ageing matrix"),
        "rules": _("Their rates, horizon and rules"),
        "budget": _("Their budget"),
        "scope": _("Their choice of bridges"),
    }
    description = "; ".join(part["changes"])
    if part["problems"]:
        description = _("This does not fit our inventory. {reason}", reason=" ".join(part["problems"]))
    return dmc.Checkbox(
        label=labels[part["part"]],
        value=part["part"],
        description=description,
        disabled=bool(part["problems"]),
    )


@callback(
    output=Output("offer-problem", "children"),
    inputs={
        "clicks": Input("take-parts", "n_clicks"),
        "ticked": State("parts-taken", "value"),
        "offer": State("offered-parts", "data"),
        "page": ON_PAGE,
    },
    prevent_initial_call=True,
)
def _take(clicks: int | None, ticked: list[str], offer: Json, page: OnPage) -> Any:
    if not clicks:
        return no_update
    if not ticked:
        return alert(_("Tick at least one part."))
    taken = (part["fields"] for part in offer["parts"] if part["part"] in ticked)
    fields: Any = {name: value for part in taken for name, value in part.items()}
    try:
        check_nothing_is_typed(page)
        saved = client.change_assumptions(
            page["origin"]["inventory_id"], {"version": offer["version"], "assumptions": fields}
        )
    except RefusedError as error:
        return alert(_("Not saved. {reason}", reason="\n".join(one["message"] for one in error.problems)))
    show_saved(page["origin"], saved["version"])
    return None
