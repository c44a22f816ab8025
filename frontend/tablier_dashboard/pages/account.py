"""One's own account: its menu, and a new password."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from tablier_dashboard import api, client
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.messages import alert, notice
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Me
from tablier_dashboard.navigation import PageRequest


def role_names() -> dict[str, str]:
    return {"viewer": _("Viewer"), "planner": _("Planner"), "admin": _("Admin")}


def check_accounts() -> Me:
    """Gives who is asking."""
    if (me := api.me())["name"] is None:
        raise RefusedError(_("This server has no accounts. Make the first with “tablier user add”."))
    return me


def menu(me: Me, visit: PageRequest) -> Any:
    if me["name"] is None:
        return None
    entries = [
        dmc.MenuLabel(f"{me['name']} · {role_names()[me['role']]}"),
        None if me["by_sign_on"] else dmc.MenuItem(_("Change your password"), href=visit.address("/account")),
        dmc.MenuItem(_("Administration"), href=visit.address("/admin")) if me["role"] == "admin" else None,
        dmc.MenuItem(_("Log out"), id="log-out"),
    ]
    initial = dmc.ActionIcon(
        me["name"][0].upper(), radius="xl", **aria(label=_("Your account"), haspopup="menu")
    )
    return dmc.Menu([dmc.MenuTarget(initial), dmc.MenuDropdown(entries)], position="bottom-end")


def password_box(control: str, label: str, *, is_new: bool = True) -> Any:
    return dmc.PasswordInput(
        id=control,
        label=label,
        value="",
        debounce=True,  # as in `name_box`
        description=_("At least 12 characters.") if is_new else None,
        autoComplete="new-password" if is_new else "current-password",
        visibilityToggleButtonProps={"aria-label": _("Show the password")},
    )


def layout(_visit: PageRequest) -> Any:
    if check_accounts()["by_sign_on"]:
        raise RefusedError(_("You log in with your work account, so you have no password here."))
    form = [
        html.H1(_("Change your password"), className="headline"),
        password_box("current-password", _("Current password"), is_new=False),
        password_box("own-password", _("New password")),
        password_box("own-password-again", _("New password, again")),
        html.Div(id="password-message"),
        dmc.Button(_("Save"), id="save-password"),
    ]
    return html.Section(form, className="card stack narrow")


@callback(
    Output("password-message", "children"),
    Input("save-password", "n_clicks"),
    Input("own-password-again", "n_submit"),
    State("current-password", "value"),
    State("own-password", "value"),
    State("own-password-again", "value"),
    prevent_initial_call=True,
)
def _save(_clicks: int, _submits: int, current: str, password: str, again: str) -> Any:
    if password != again:
        return alert(_("The two new passwords differ. Type them again."))
    try:
        client.change_password({"current": current, "password": password})
    except RefusedError as error:
        return alert(error.problems[0]["message"])
    return notice(_("Your password was changed, and your other logins have ended."))
