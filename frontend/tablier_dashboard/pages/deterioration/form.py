"""The form of the Deterioration page."""

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.components import cells
from tablier_dashboard.components.fields import NO_STOCK
from tablier_dashboard.forms import stock_controls
from tablier_dashboard.forms.controls import Box, MultiSelect, Select
from tablier_dashboard.forms.form import Entries, Form, Layout, Study
from tablier_dashboard.forms.layouts import more_settings, update_button, within
from tablier_dashboard.forms.parsers import NUMBER, Parser, list_of
from tablier_dashboard.forms.stock_controls import USUAL
from tablier_dashboard.i18n import _
from tablier_dashboard.models import DeteriorationChanges, DeteriorationResult, DeteriorationStudy
from tablier_dashboard.origins import DeteriorationOrigin, StockChoices
from tablier_dashboard.pages.deterioration.matrix_editor import editors

_RARELY_SET = ("min_age", "max_age", "age_bin", "back_test_year", "group_breaks", "fit")
_BOUNDS = Parser(
    list_of(NUMBER).to_text,
    lambda text, field, place: (
        [cells.number(one, field, place) for one in text.split(";") if one.strip()] or None
    ),
)


def declare(
    origin: DeteriorationOrigin,
    stock: StockChoices = NO_STOCK,
    result: DeteriorationResult | None = None,
    *,
    is_open: bool = False,
) -> Form:
    """Its controls show what the study asks for. What `result` chose for the rest is only hinted at."""
    study = origin["study"]
    model = result["model"] if result else study.get("model") or "recommended"
    methods = {
        USUAL: _("The best that the data allow"),
        "inspections": _("Inspection histories"),
        "age-profile": _("One survey, by age"),
        "pooled": _("Other owners’ histories alone"),
        "entered": _("Nothing: enter it by hand"),
    }
    sizes = [name for name in ("deck_area_m2", "traffic") if name in stock["columns"]]
    return Form(
        stock_controls.scope({"scope": study.get("scope")}, stock),
        # Moves that suit one method would be refused, or would mislead, in another.
        Select("method", _("Learn from"), methods, unset=USUAL, writes=_method, clears=("forbidden",)),
        stock_controls.column(
            "group_by",
            _("Group by"),
            [*stock["groupings"], *sizes, *stock["extra"]],
            stock,
            none=_("Age and margin") if model == "recommended" else "",
            clears=("group_breaks",),
        ),
        stock_controls.component(study, stock),
        _settings(study, model, stock, result),
        update_button("deterioration"),
        editors=editors(origin, result, is_open=is_open),
    )


def _method(entries: Entries) -> DeteriorationChanges:
    """The API would take the name of the age profile for the paper’s own fit."""
    if entries["method"] == "age-profile" and entries["fit"] is None:
        return {"method": "age-profile", "fit": "whole-curve"}
    return {"method": entries["method"]}


def _settings(study: Study, model: str, stock: StockChoices, result: DeteriorationResult | None) -> Layout:
    def hinting(chosen: object) -> dict[str, str]:
        return {"placeholder": str(chosen or "")}

    used: DeteriorationStudy = result["inputs"] if result else {"kind": "deterioration"}
    test = result["back_test"] if result else None
    cut_off = round(test["cut_off"]) if test and test["basis"] == "years" else None
    bounds = "; ".join(f"{bound:g}" for bound in used.get("group_breaks", []))
    models = {"recommended": _("Recommended"), "plain": _("Our own ratings alone")}
    fits = {
        USUAL: _("As suits the data"),
        "next-age": _("Each age to the next"),
        "whole-curve": _("The whole curve"),
    }
    ages = Box("min_age", _("Youngest age")), Box("max_age", _("Oldest age"))
    return more_settings(
        Select("model", _("Ageing model"), models, shows=lambda _study: model),
        Box("forecast_years", _("Years to forecast")),
        within(dmc.SimpleGrid, *ages, cols=2, spacing=6),
        Box("group_breaks", _("Cut a column of numbers at"), _BOUNDS, look=hinting(bounds)),
        MultiSelect(
            "works_columns",
            _("Columns with years of works"),
            stock["extra"],
            shows=lambda asked: (used if result else asked).get("works_columns"),
            hidden=not stock["extra"],
        ),
        Box("back_test_year", _("Back-test: learn up to the year"), look=hinting(cut_off)),
        html.H2(_("For one survey")),
        Box("age_bin", _("Age bins (years)"), look=hinting(used.get("age_bin"))),
        Select("fit", _("Fit"), fits, unset=USUAL),
        is_open=model == "plain" or any(study.get(name) not in (None, []) for name in _RARELY_SET),
    )
