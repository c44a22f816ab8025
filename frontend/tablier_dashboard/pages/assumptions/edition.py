"""The warning on a set that lies over the first edition, and its move to the second."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, dcc, html, no_update

from tablier_dashboard import client
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components.messages import alert
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import AssumptionsForm
from tablier_dashboard.pages.assumptions.saving import ON_PAGE, OnPage, check_nothing_is_typed, show_saved


def warning(inventory_id: str, office: AssumptionsForm) -> Any:
    """Draw the warning at once. The needs take two solves, so they follow."""
    if office["own_prices_on_moving"] is None:
        return None
    why = _(
        "Its prices are for the structure alone, and its works never fail and take no time, so it asks for "
        "too little. The second edition has whole-project prices, uncertain outcomes, lead years and rules. "
        "Nothing changes until you move."
    )
    return html.Section(
        [
            html.H2(_("These assumptions rest on the first edition of the recommended set")),
            html.P(why),
            html.Div(
                html.P(_("Working out what each edition needs…"), className="quiet"), id="edition-needs"
            ),
            html.Ul([html.Li(text) for text in _consequences(office)]),
            html.Div(id="edition-problem"),
            html.Div(dmc.Button(_("Move to the second edition"), id="move-edition"), className="planning"),
            dcc.Store(id="edition-of", data=inventory_id),
        ],
        className="card stack tight edition",
    )


def _consequences(office: AssumptionsForm) -> list[str]:
    own, texts = office["own"], [_("Moving changes what you left as recommended, and keeps what you stated.")]
    if "treatments" in own:
        texts.append(
            _(
                "Your changes to treatments stay, as do those that you added. The recommended ones gain "
                "their lead years and rules."
            )
        )
    if names := office["own_prices_on_moving"]:
        texts.append(
            _(
                "These keep the price that the table shows, taken as that of a whole project, so check "
                "it: {names}.",
                names=", ".join(names),
            )
        )
    if own.get("price_factor", 1) != 1:
        texts.append(
            _(
                "Your price level of {factor} is dropped, as it means nothing on other prices. That goes "
                "for the illustrative costs of elements and of poor condition too. Prices that are kept "
                "already include it. Check the others in the table.",
                factor=write_number(round(own["price_factor"], 2)),
            )
        )
    return [*texts, _("The move is saved as a new version, which History can undo.")]


@callback(Output("edition-needs", "children"), Input("edition-of", "data"))
def _show_needs(inventory_id: str) -> Any:
    try:
        needs = client.edition_needs(inventory_id)
    except RefusedError as refusal:
        return html.P(str(refusal), className="quiet")
    figures = {
        _("Needed a year, on the first edition"): needs["now"],
        _("Needed a year, on the second"): needs["moved"],
    }
    return html.Dl(
        [html.Div([html.Dt(label), html.Dd(text)]) for label, text in figures.items()],
        className="key-figures",
    )


@callback(
    output=Output("edition-problem", "children"),
    inputs={"clicks": Input("move-edition", "n_clicks"), "page": ON_PAGE},
    running=[(Output("move-edition", "loading"), True, False)],
    prevent_initial_call=True,
)
def _move(clicks: int | None, page: OnPage) -> Any:
    if not clicks:
        return no_update
    origin = page["origin"]
    try:
        check_nothing_is_typed(page)
        saved = client.move_to_latest_edition(
            origin["inventory_id"], {"version": origin["office"]["version"]}
        )
    except RefusedError as error:
        return alert(str(error))
    show_saved(origin, saved["version"])
    return None
