"""The card of a bridge's page that draws its elements."""

from typing import Any

from dash import html

from tablier_dashboard import client
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.i18n import _, write_day, write_number
from tablier_dashboard.models import BridgeElementsView, BridgeHistory, ElementRecord, Survey


def bridge_elements(inventory_id: str, bridge: BridgeHistory) -> Any:
    if not bridge["element_figures"]:
        return None
    found = client.get_elements_drawn(inventory_id, bridge=bridge["id"])
    if not found["surveys"]:
        return None
    latest, *earlier = found["surveys"]
    warnings = [html.Li(text, className="warning") for text in found["disagreements"]]
    return html.Section(
        [
            html.H2(_("Elements")),
            html.P(_title(latest)),
            html.Div(html.Ul(warnings), className="notes") if warnings else None,
            _table("elements", latest, found),
            *(
                html.Details([html.Summary(_title(survey)), _table(f"elements-{place}", survey, found)])
                for place, survey in enumerate(earlier)
            ),
        ],
        className="card stack tight",
    )


def _title(survey: Survey) -> str:
    index = survey["health_index"]
    return _(
        "Health index: {index} out of 100. Survey: {date}.",
        index="–" if index is None else write_number(index),
        date=write_day(survey["date"]) if survey["date"] else _("No date"),
    )


def _table(table_id: str, survey: Survey, found: BridgeElementsView) -> Any:
    colours = found["colours"]
    states = [
        html.Span(
            [html.I(style={"background": colour}), _("State {number}", number=state)], className="rating"
        )
        for state, colour in enumerate(colours, 1)
    ]
    figures = [html.Th(title, className="figure") for title in [*states, html.Span(_("Health index"))]]
    parents = {one["element"]: one["parent"] for one in survey["elements"]}

    def row(record: ElementRecord) -> list[Any]:
        depth = bool(record["parent"]) + bool(parents.get(record["parent"] or 0))
        name = f"{record['element']} {record['name']}"
        return [
            html.Td(name, className=f"depth-{depth}" + " quiet" * record["is_defect"]),
            found["unit_names"].get(record["unit"] or "", "–"),
            _bar(record["quantities"], colours),
            *(html.Td(write_number(one) if one else "–", className="figure") for one in record["quantities"]),
            html.Td("" if record["is_defect"] else write_number(record["health_index"]), className="figure"),
        ]

    return data_table(
        table_id, [_("Element"), _("Unit"), _("By state"), *figures], map(row, survey["elements"])
    )


def _bar(quantities: list[float], colours: list[str]) -> Any:
    """The figures beside it say the same, for those who cannot see it."""
    parts = [
        html.I(style={"flexGrow": 100 * quantity / sum(quantities), "background": colour})
        for quantity, colour in zip(quantities, colours, strict=True)
        if quantity
    ]
    return html.Span(parts, className="state-bar", **aria(hidden="true"))
