"""Where files come in."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html

from tablier_dashboard import api
from tablier_dashboard.components.messages import alert
from tablier_dashboard.components.upload import drop_zone
from tablier_dashboard.dash_types import Reply
from tablier_dashboard.i18n import _
from tablier_dashboard.navigation import PageRequest, address, go
from tablier_dashboard.origins import InventoryChoice


def upload_card(visit: PageRequest) -> Any:
    zone = drop_zone(
        "upload",
        api.link("uploads"),
        _("Drop files here, or click to choose"),
        _(
            "CSV, Excel, OpenDocument, GeoJSON, GeoPackage, a shapefile, FHWA’s files and elements, or a "
            "zip of those. You see a preview first."
        ),
        html.Div(id="upload-problem"),
        html.A(_("Download an empty template"), href=api.link("template"), className="quiet"),
        dcc.Store(id="upload-inventory", data={"id": visit.inventory_id}),
        multiple=True,
    )
    return html.Aside([html.H2(_("Import bridges")), zone], className="card planning")


@callback(
    Output("upload-problem", "children"),
    Input("upload-answer", "data"),
    State("upload-inventory", "data"),
    prevent_initial_call=True,
)
def _after_upload(reply: Reply, inventory: InventoryChoice) -> Any:
    if not reply["ok"]:
        return alert(reply["body"]["detail"])
    go(address("/import", inventory=inventory["id"], upload=reply["body"]["id"]))
    return None
