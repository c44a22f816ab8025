"""Lays out the Assumptions page or its set-up."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, dcc, html, no_update

from tablier_dashboard import api, client
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.components.messages import alert, needs_an_inventory, notice
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import AssumptionsForm
from tablier_dashboard.navigation import PageRequest
from tablier_dashboard.origins import AssumptionsOrigin
from tablier_dashboard.pages.assumptions import edition, history, other_office, rule_dialog
from tablier_dashboard.pages.assumptions.form import declare
from tablier_dashboard.pages.assumptions.scope import BY_OWNER

_VERSIONS_TOLD = 20


def layout(visit: PageRequest) -> Any:
    if (inventory_id := visit.inventory_id) is None:
        return needs_an_inventory()
    # A draft goes back on the version that it was typed on, so that Save can tell its edits from others'.
    base = visit.query.pop("draft-of", "")
    office = client.assumptions_form(inventory_id, version=int(base[:9]) if base.isdecimal() else None)
    stock = stock_choices(inventory_id)
    origin: AssumptionsOrigin = {
        **stock["display"],
        "inventory_id": inventory_id,
        "is_set_up": "set-up" in visit.query,
        "office": office,
        "currency": office["in_force"].get("currency"),
        "states": stock["states"],
        "form": {},
    }
    form = declare(origin, stock)
    origin["form"] = form.values(office["in_force"])
    problems = alert(
        "\n".join(
            [
                _("These assumptions no longer fit the inventory, so no plan is made."),
                *(one["message"] for one in office["problems"]),
            ]
        )
    )
    if origin["is_set_up"]:
        title = _("Four questions, and every page is yours.")
        actions, after = (
            [
                dmc.Button(_("Save and see the budget"), id="save-assumptions"),
                html.A(_("Skip"), href=visit.address("/"), className="button"),
            ],
            [],
        )
    else:
        title = _headline(office)
        export = html.A(
            _("Export"),
            href=api.link("inventories", inventory_id, "assumptions", "export"),
            className="button",
        )
        actions = [dmc.Button(_("Save"), id="save-assumptions", className="planning"), export]
        after = [history.card(inventory_id), other_office.card(inventory_id), rule_dialog.dialog()]
    version: dict[str, Any] = {"data-version": office["version"]}  # see assets/drafts.js
    return html.Div(
        [
            html.H1(title, className="headline"),
            problems if office["problems"] else None,
            _outcome(visit.query),
            _saved_since(inventory_id, office["version"]) if base else None,
            None if origin["is_set_up"] else edition.warning(inventory_id, office),
            html.Fieldset(form.draw(origin["form"]), className="stack", disabled=not api.may_plan()),
            html.Div(
                [html.Div(id="assumptions-problem"), dmc.Group(actions, gap="xs")],
                className="save stack tight",
            ),
            *after,
            dcc.Store(id="assumptions", data=dict(origin)),
        ],
        className="assumptions stack" + " set-up" * origin["is_set_up"],
        **version,
    )


def _headline(office: AssumptionsForm) -> str:
    if office["bridges_in_scope"] is None:
        return _("Every page plans on these assumptions.")
    return _(
        "Every page plans on these assumptions, for {count} bridges.",
        count=write_number(office["bridges_in_scope"]),
    )


def _outcome(query: dict[str, str]) -> Any:
    messages = {"saved": _("The assumptions were saved."), "unchanged": _("There was nothing new to save.")}
    message = next((text for name, text in messages.items() if name in query), None)
    return message and html.Div(notice(message), className="passing")


def _saved_since(inventory_id: str, version: int) -> Any:
    """Tell whoever returns to a draft what others have saved meanwhile."""
    versions = client.list_assumption_versions(inventory_id, limit=_VERSIONS_TOLD)
    changes = [change for one in reversed(versions) if one["version"] > version for change in one["changes"]]
    message = _(
        "Your unsaved edits are back, on the figures that you began with. Saved since: {changes}. "
        "Save keeps those changes too.",
        changes="; ".join(changes),
    )
    return notice(message) if changes else None


@callback(
    Output({"form": "scope"}, "value"),
    Input({"form": "owners"}, "value"),
    prevent_initial_call=True,
)
def _choose_by_owner(owners: list[str]) -> Any:
    return BY_OWNER if owners else no_update
