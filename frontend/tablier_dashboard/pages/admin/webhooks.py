"""Webhooks: add one, see how each is doing, remove."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, no_update, set_props

from tablier_dashboard import client
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.confirmation import confirm_button
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.fields import select
from tablier_dashboard.components.messages import beside_fields, notice, shown_once
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Webhook
from tablier_dashboard.navigation import PageRequest, address
from tablier_dashboard.pages.admin.deliveries import event_names, outcome

_EVERY_INVENTORY = "*"


def layout(visit: PageRequest) -> Any:
    inventories = {_EVERY_INVENTORY: _("All inventories")} | {
        inventory["id"]: inventory["name"] for inventory in client.list_inventories()
    }
    boxes = [dmc.Checkbox(label=name, value=event, mt=6) for event, name in event_names().items()]
    form = [
        html.H2(_("Add a webhook")),
        dmc.TextInput(id="webhook-name", label=_("System that will be told"), value=""),
        dmc.TextInput(id="webhook-url", label=_("Address"), value="", placeholder="https://"),
        dmc.CheckboxGroup(boxes, id="webhook-events", label=_("Tell it when"), value=list(event_names())),
        select("webhook-inventory", _("About"), _EVERY_INVENTORY, inventories),
        dmc.Button(_("Add"), id="add-webhook"),
    ]
    listing = html.Section(_list(visit.inventory_id), id="webhook-list", className="card")
    return html.Div(
        [
            html.Aside(form, className="card stack"),
            html.Div([html.Div(id="webhook-message"), listing], className="stack"),
        ],
        className="two-columns",
    )


def _list(chosen_inventory: str | None) -> Any:
    def row(webhook: Webhook) -> list[Any]:
        inventory_id, latest = webhook["inventory_id"], client.list_deliveries(webhook["id"], limit=1)
        about = client.get_inventory(inventory_id)["name"] if inventory_id else _("All inventories")
        own_page = address("/admin", inventory=chosen_inventory, tab="webhooks", webhook=webhook["id"])
        consequence = _("It is told nothing more, not even what still waits.")
        return [
            [
                html.A(webhook["name"], href=own_page),
                html.Div(webhook["url"], className="quiet", style={"overflowWrap": "anywhere"}),
            ],
            [html.Div(event_names()[event]) for event in webhook["events"]],
            about,
            outcome(latest[0]) if latest else "–",
            confirm_button(_("Remove"), consequence, {"remove-webhook": webhook["id"]}),
        ]

    if not (webhooks := client.list_webhooks()):
        return html.P(_("No other system is told of changes yet."))
    titles = (_("Name"), _("Tell it when"), _("About"), _("Latest message"), _("Actions"))
    return data_table("webhooks", titles, map(row, webhooks))


_OUTPUTS = [Output(part, "children", allow_duplicate=True) for part in ("webhook-list", "webhook-message")]
_CHOSEN_INVENTORY = State("admin-inventory", "data")


@callback(
    *_OUTPUTS,
    Input("add-webhook", "n_clicks"),
    *(State(f"webhook-{part}", "value") for part in ("name", "url", "events", "inventory")),
    _CHOSEN_INVENTORY,
    prevent_initial_call=True,
)
def _add(
    _clicks: int, name: str, url: str, events: list[Any], about: str, chosen: str | None
) -> tuple[Any, Any]:
    controls = {field: f"webhook-{field}" for field in ("name", "url", "events")}
    with beside_fields(controls | {"inventory_id": "webhook-inventory"}):
        inventory_id = None if about == _EVERY_INVENTORY else about
        webhook = client.create_webhook(
            {"name": name, "url": url, "events": events, "inventory_id": inventory_id}
        )
        for control in ("webhook-name", "webhook-url"):
            set_props(control, {"value": ""})
        explanation = _(
            "Copy this secret now. The receiver checks signatures with it, and it will not be shown again."
        )
        return _list(chosen), shown_once(explanation, webhook["secret"])
    return no_update, no_update


@callback(*_OUTPUTS, Input({"remove-webhook": ALL}, "n_clicks"), _CHOSEN_INVENTORY, prevent_initial_call=True)
def _remove(_clicks: list[int | None], chosen: str | None) -> tuple[Any, Any]:
    if not was_clicked():
        return no_update, no_update
    name = client.delete_webhook(ctx.triggered_id["remove-webhook"])["name"]
    return _list(chosen), notice(_("“{name}” was deleted.", name=name))
