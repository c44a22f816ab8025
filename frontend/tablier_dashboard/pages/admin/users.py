"""Users: add one, change a role or a password, log out, remove."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from tablier_dashboard import api, client
from tablier_dashboard.api import RefusedError, Role
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.confirmation import confirm_button
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.messages import alert, beside_fields, notice
from tablier_dashboard.dash_types import PatternId
from tablier_dashboard.i18n import _, write_moment
from tablier_dashboard.models import User
from tablier_dashboard.navigation import reload
from tablier_dashboard.pages.account import password_box, role_names


def role_choice(control: str | PatternId, role: str, **settings: Any) -> Any:
    choices = [{"value": key, "label": name} for key, name in role_names().items()]
    return dmc.Select(id=control, data=choices, value=role, allowDeselect=False, **settings)


def layout() -> Any:
    roles = _("A viewer reads and tries budgets. A planner also imports, saves and starts runs.")
    form = [
        html.H2(_("Add a user")),
        dmc.TextInput(id="user-name", label=_("User name"), value="", autoComplete="off"),
        role_choice("user-role", "viewer", label=_("Role"), description=roles),
        password_box("user-password", _("First password")),
        dmc.Button(_("Add"), id="add-user"),
    ]
    resetting = dmc.Modal(
        dmc.Stack([password_box("reset-password", _("New password")), dmc.Button(_("Save"), id="reset")]),
        id="resetting",
        closeButtonProps={"aria-label": _("Close")},
    )
    results = [html.Div(id="user-message"), html.Section(_list(), id="user-list", className="card")]
    return html.Div(
        [
            html.Aside(form, className="card stack"),
            html.Div(results, className="stack"),
            resetting,
            dcc.Store(id="reset-user"),
        ],
        className="two-columns",
    )


def _list() -> Any:
    def row(user: User) -> list[Any]:
        def button_id(action: str) -> PatternId:
            return {"user-action": action, "user": user["id"]}

        is_local = user["issuer"] is None
        actions = [
            dmc.Button(label, id=button_id(action), variant="subtle", size="compact-sm")
            for action, label in (("password", _("New password")), ("log-out", _("Log out everywhere")))
            if is_local or action != "password"
        ]
        consequence = _("Their tokens and shared links stop working. Their work stays.")
        if not is_local:
            consequence += " " + _("They can sign on again while one of their groups has a role.")
        role_id: PatternId = {"role-of": user["id"], "was": user["role"]}
        role = role_choice(role_id, user["role"], w=170, **aria(label=_("Role")))
        return [
            [user["name"], None if is_local else html.Div(_("Single sign-on"), className="quiet")],
            role if is_local else role_names()[user["role"]],
            write_moment(user["created_at"]),
            dmc.Group([*actions, confirm_button(_("Remove"), consequence, button_id("remove"))], gap=0),
        ]

    return data_table(
        "users", (_("Name"), _("Role"), _("Since"), _("Actions")), map(row, client.list_users())
    )


_LIST = Output("user-list", "children", allow_duplicate=True)
_MESSAGE = Output("user-message", "children", allow_duplicate=True)


@callback(
    _LIST,
    _MESSAGE,
    Input("add-user", "n_clicks"),
    Input("user-password", "n_submit"),
    State("user-name", "value"),
    State("user-role", "value"),
    State("user-password", "value"),
    prevent_initial_call=True,
)
def _add(_clicks: int, _submits: int, name: str, role: Role, password: str) -> tuple[Any, Any]:
    with beside_fields({"name": "user-name", "password": "user-password"}):
        user = client.create_user({"name": name, "role": role, "password": password})
        for control in ("user-name", "user-password"):
            set_props(control, {"value": ""})
        return _list(), notice(_("“{name}” was added.", name=user["name"]))
    return no_update, None


@callback(_LIST, _MESSAGE, Input({"role-of": ALL, "was": ALL}, "value"), prevent_initial_call=True)
def _change_role(_roles: list[str]) -> tuple[Any, Any]:
    changed = [one for one in ctx.inputs_list[0] if one["value"] != one["id"]["was"]]
    if not changed:
        return no_update, no_update
    try:
        user = client.change_user(changed[0]["id"]["role-of"], {"role": changed[0]["value"]})
    except RefusedError as error:
        return _list(), alert(str(error))
    if api.me()["role"] != "admin":
        reload()
        return no_update, no_update
    return _list(), notice(_("“{name}” is now: {role}.", name=user["name"], role=role_names()[user["role"]]))


@callback(_LIST, _MESSAGE, Input({"user-action": ALL, "user": ALL}, "n_clicks"), prevent_initial_call=True)
def _act(_clicks: list[int | None]) -> tuple[Any, Any]:
    if not was_clicked():
        return no_update, no_update
    user_id = ctx.triggered_id["user"]
    match ctx.triggered_id["user-action"]:
        case "log-out":
            name = client.end_logins(user_id)["name"]
            return no_update, notice(_("“{name}” was logged out everywhere.", name=name))
        case "remove":
            name = client.delete_user(user_id)["name"]
            return _list(), notice(_("“{name}” was deleted.", name=name))
    name = next((one["name"] for one in client.list_users() if one["id"] == user_id), "")
    set_props("reset-user", {"data": user_id})
    set_props("reset-password", {"value": "", "error": None})
    set_props("resetting", {"opened": True, "title": name})
    return no_update, None


@callback(
    _MESSAGE,
    Input("reset", "n_clicks"),
    Input("reset-password", "n_submit"),
    State("reset-password", "value"),
    State("reset-user", "data"),
    prevent_initial_call=True,
)
def _reset(_clicks: int, _submits: int, password: str, user_id: str) -> Any:
    with beside_fields({"password": "reset-password"}):
        name = client.change_user(user_id, {"password": password})["name"]
        set_props("resetting", {"opened": False})
        return notice(_("“{name}” has a new password.", name=name))
    return None
