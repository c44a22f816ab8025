"""The page and its tabs."""

from typing import Any

from dash import Input, State, callback, dcc, html

from tablier_dashboard.api import RefusedError
from tablier_dashboard.components import share_links
from tablier_dashboard.components.tabs import Tab, chosen_tab, tab_list, tab_panel
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import PageRequest, address, go
from tablier_dashboard.pages.account import check_accounts
from tablier_dashboard.pages.admin import audit, deliveries, members, tokens, users, webhooks


def layout(visit: PageRequest) -> Any:
    if check_accounts()["role"] != "admin":
        raise RefusedError(_("Only an admin may do this. Ask one."))
    tabs = {
        "users": (_("Users"), users.layout),
        "members": (_("Members"), lambda: members.layout(visit)),
        "tokens": (_("API tokens"), tokens.layout),
        "webhooks": (
            _("Webhooks"),
            lambda: (deliveries if "webhook" in visit.query else webhooks).layout(visit),
        ),
        "links": (_("Shared links"), lambda: html.Section(share_links.links(), className="card")),
        "audit": (_("Audit trail"), lambda: audit.layout(visit)),
    }
    titles = {key: Tab(title) for key, (title, _layout) in tabs.items()}
    chosen = chosen_tab(titles, visit.query.get("tab"))
    parts = [
        html.H1(_("Administration"), className="headline"),
        tab_list("admin-tab", titles, chosen),
        tab_panel("admin-tab", chosen, [tabs[chosen][1]()]),
        dcc.Store(id="admin-inventory", data=visit.inventory_id),
    ]
    return html.Div(parts, className="stack one-column")


@callback(Input("admin-tab", "value"), State("admin-inventory", "data"), prevent_initial_call=True)
def _open(tab: str, inventory_id: str | None) -> None:
    go(address("/admin", inventory=inventory_id, tab=tab))
