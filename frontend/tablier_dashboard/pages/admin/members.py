"""The members of the chosen inventory: add one, change a role, remove."""

from typing import Any, Literal

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, no_update, set_props

from tablier_dashboard import client
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.confirmation import confirm_button
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.fields import select
from tablier_dashboard.components.messages import alert, beside_fields, needs_an_inventory, notice
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Member
from tablier_dashboard.navigation import PageRequest
from tablier_dashboard.pages.account import role_names

_Kind = Literal["user", "group", "token"]


def _kind_names() -> dict[str, str]:
    return {"user": _("User"), "group": _("Group"), "token": _("API token")}


def _roles() -> dict[str, str]:
    return {role: name for role, name in role_names().items() if role != "admin"}


def _known_names(kind: _Kind) -> list[str]:
    if kind == "token":
        return [token["name"] for token in client.list_tokens()]
    if kind == "group":
        return sorted({group for user in client.list_users() for group in user["groups"]})
    return [user["name"] for user in client.list_users()]


def layout(visit: PageRequest) -> Any:
    if visit.inventory is None:
        return html.Section(needs_an_inventory(), className="card")
    role_help = _("It holds on this inventory, whatever their role elsewhere.")
    form = [
        html.H2(_("Add a member")),
        select("member-kind", _("Kind"), "user", _kind_names()),
        dmc.Autocomplete(id="member-name", label=_("Name"), value="", data=_known_names("user"), limit=20),
        select("member-role", _("Role"), "viewer", _roles(), description=role_help),
        dmc.Button(_("Add"), id="add-member"),
    ]
    listing = [
        html.H2(_("Members of {name}", name=visit.inventory["name"])),
        html.Div(_list(visit.inventory["id"]), id="member-list"),
        html.P(_("For another inventory, choose it at the top of the page."), className="quiet"),
    ]
    results = [html.Div(id="member-message"), html.Section(listing, className="card stack")]
    return html.Div(
        [html.Aside(form, className="card stack"), html.Div(results, className="stack")],
        className="two-columns",
    )


def _list(inventory_id: str) -> Any:
    if not (members := client.list_members(inventory_id)):
        return html.P(
            _("It has none, so it is open to every user. The first member closes it to all others.")
        )
    is_last = len(members) == 1
    consequence = (
        _("This is the last member. Without them, the inventory is open to every user.")
        if is_last
        else _("They lose this role at once.")
    )

    def row(member: Member) -> list[Any]:
        role_id = {"member-role": member["id"], "was": member["role"]}
        return [
            [
                member["name"],
                html.Div(_("No longer exists"), className="quiet") if member["lapsed"] else None,
            ],
            _kind_names()[member["kind"]],
            select(role_id, "", member["role"], _roles(), w=170, **aria(label=_("Role"))),
            confirm_button(_("Remove"), consequence, {"remove-member": member["id"], "opens": is_last}),
        ]

    return [
        html.P(_("Only these and the admins see it, with its runs, scenarios and logs.")),
        data_table("members", (_("Name"), _("Kind"), _("Role"), _("Actions")), map(row, members)),
    ]


_OUTPUTS = [Output(part, "children", allow_duplicate=True) for part in ("member-list", "member-message")]
_INVENTORY = State("admin-inventory", "data")


@callback(Output("member-name", "data"), Input("member-kind", "value"), prevent_initial_call=True)
def _suggest(kind: _Kind) -> list[str]:
    return _known_names(kind)


@callback(
    *_OUTPUTS,
    Input("add-member", "n_clicks"),
    State("member-kind", "value"),
    State("member-name", "value"),
    State("member-role", "value"),
    _INVENTORY,
    prevent_initial_call=True,
)
def _add(
    _clicks: int, kind: _Kind, name: str, role: Literal["viewer", "planner"], inventory_id: str
) -> tuple[Any, Any]:
    with beside_fields({"name": "member-name"}):
        member = client.add_member(inventory_id, {"kind": kind, "name": name, "role": role})
        set_props("member-name", {"value": ""})
        return _list(inventory_id), notice(_("“{name}” was added.", name=member["name"]))
    return _list(inventory_id), None


@callback(*_OUTPUTS, Input({"member-role": ALL, "was": ALL}, "value"), _INVENTORY, prevent_initial_call=True)
def _change_role(_values: list[str], inventory_id: str) -> tuple[Any, Any]:
    changed = next((one for one in ctx.inputs_list[0] if one["value"] != one["id"]["was"]), None)
    if changed is None:
        return no_update, no_update
    try:
        member = client.change_member(inventory_id, changed["id"]["member-role"], {"role": changed["value"]})
    except RefusedError as error:
        return _list(inventory_id), alert(str(error))
    message = _("“{name}” is now: {role}.", name=member["name"], role=role_names()[member["role"]])
    return _list(inventory_id), notice(message)


@callback(
    *_OUTPUTS, Input({"remove-member": ALL, "opens": ALL}, "n_clicks"), _INVENTORY, prevent_initial_call=True
)
def _remove(_clicks: list[int | None], inventory_id: str) -> tuple[Any, Any]:
    if not was_clicked():
        return no_update, no_update
    asked = ctx.triggered_id
    try:
        member = client.remove_member(inventory_id, asked["remove-member"], open_to_all=asked["opens"])
    except RefusedError:  # the list has changed in another tab
        return _list(inventory_id), alert(
            _("The members have changed meanwhile. Look again, then try again.")
        )
    return _list(inventory_id), notice(_("“{name}” is no longer a member.", name=member["name"]))
