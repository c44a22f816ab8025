"""The inputs that many pages share, and what an inventory offers them."""

from typing import Any, cast

import dash_mantine_components as dmc
from babel.numbers import get_currency_symbol
from dash import html

from tablier_dashboard import client
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Filter, Matrix, Outline
from tablier_dashboard.origins import Display, Priced, StockChoices

AGE_AND_MARGIN = "age-and-margin"
NO_STOCK: StockChoices = {
    "groupings": [],
    "states": [],
    "office": None,
    "components": [],
    "filters": [],
    "matrices": [],
    "columns": {},
    "extra": [],
    "display": {"area_unit": "m²", "area_per_m2": 1, "has_nhs": False, "components": [], "flags": {}},
}


def select(control: Any, label: str, value: str, options: dict[str, str], **more: Any) -> Any:
    data = [{"value": key, "label": text} for key, text in options.items()]
    return dmc.Select(id=control, label=label, value=value, data=data, allowDeselect=False, **more)


def name_box(box_id: Any, label: str, value: str = "", **more: Any) -> Any:
    """Enter submits it. Only with `debounce` does the whole text go with that key, and not a moment later."""
    return dmc.TextInput(id=box_id, label=label, value=value, debounce=True, **more)


def number_box(box_id: Any, text: str, **more: Any) -> Any:
    """Plain text: a number input drops the keys it dislikes, and so turns 2,5 into 25."""
    return dmc.TextInput(id=box_id, value=text, autoComplete="off", **more)


def currency_symbol(origin: Priced) -> str:
    return get_currency_symbol(origin["currency"], locale="en") if origin["currency"] else ""


def priced(title: str, origin: Priced) -> str:
    return f"{title} ({symbol})" if (symbol := currency_symbol(origin)) else title


def problem_slot(field: str) -> Any:
    return html.Div(id={"problem": field}, className="field-problem")


def display_of(outline: Outline) -> Display:
    """Give what a page's origin needs to show prices in the office's units."""
    return {
        "area_unit": outline["area_unit"],
        "area_per_m2": outline["area_per_m2"],
        "has_nhs": outline["has_nhs"],
        "components": outline["components"],
        "flags": outline["flags"],
    }


def stock_choices(inventory_id: str | None) -> StockChoices:
    """Give what an inventory offers to narrow, split and age a study by."""
    if inventory_id is None:
        return NO_STOCK
    summary = client.get_inventory(inventory_id)["summary"]
    outline = client.outline(inventory_id)
    assert summary is not None  # or else the outline would have been refused
    columns = outline["labels"]
    return {
        "groupings": summary["groupings"] + ["era"] * ("year_built" in columns),
        "states": list(summary["states"]),
        "components": summary["components"],
        "filters": [
            *outline["usual_filters"],
            *(dict(saved["filter"]) for saved in client.list_filters(inventory_id)),
        ],
        "office": client.get_assumptions(inventory_id),
        "display": display_of(outline),
        "matrices": client.list_matrices(inventory_id),
        "columns": {"era": _("Era"), AGE_AND_MARGIN: _("Age and margin")} | columns,
        "extra": summary["extra_columns"],
    }


def scopes_on_offer(inventory_id: str, stock: StockChoices) -> dict[str, Filter]:
    """Name the usual and the saved filters, and each district and material."""
    scopes = {one["name"]: cast(Filter, one) for one in stock["filters"]}
    for name in (name for name in ("district", "material") if name in stock["groupings"]):
        for value, _count in client.column_values(inventory_id, column=name)["counts"]:
            if value is not None:
                title = _("{place}: {message}", place=stock["columns"][name], message=value)
                scopes[title] = {"where": {name: [value]}}
    return scopes


def component_names() -> dict[str, str]:
    return {
        "deck": _("Deck"),
        "superstructure": _("Superstructure"),
        "substructure": _("Substructure"),
        "culvert": _("Culvert"),
    }


def default_matrix(matrices: list[Matrix], component: str | None) -> Matrix | None:
    return next((one for one in matrices if one["is_default"] and one["component"] == component), None)
