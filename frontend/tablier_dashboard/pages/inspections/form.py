"""The form of the Inspections page."""

from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components.fields import NO_STOCK, priced
from tablier_dashboard.forms import plan_controls as plan
from tablier_dashboard.forms import stock_controls
from tablier_dashboard.forms.controls import Box, Select, Switch
from tablier_dashboard.forms.form import Entries, Form, Study
from tablier_dashboard.forms.layouts import in_pairs, more_settings, only_if, update_button, within
from tablier_dashboard.forms.parsers import DAY, NUMBER, SUM, TEXT, WHOLE_NUMBER, list_of, percentage, scaled
from tablier_dashboard.i18n import _
from tablier_dashboard.origins import InspectionOrigin, StockChoices
from tablier_dashboard.pages.inspections.editors import editors

ANALYSES = ("stock", "fixed-intervals", "horizons")
_USUAL_SEQUENCE = "inspect inspect treat"
_SEQUENCES = ("treat", "inspect treat", _USUAL_SEQUENCE, "inspect treat inspect treat")


def declare(origin: InspectionOrigin, stock: StockChoices = NO_STOCK, *, is_open: bool = False) -> Form:
    study, grids = origin["study"], [editors(origin, is_open=is_open)]
    limits = plan.tolerance(), Box("time_limit_seconds", _("Time limit (s)"), NUMBER)
    if origin["is_file"]:
        return Form(in_pairs(plan.years(), *limits), update_button("inspection"), editors=grids)
    of_inventory = within(
        html.Div,
        stock_controls.scope(study, stock),
        Box(
            "bridge",
            _("Bridge id"),
            TEXT,
            shows=lambda _filled: study.get("bridge"),
            clears=("belief", "deck_area_m2"),  # what was typed for one bridge does not suit the next
            look={"placeholder": _("The first in rank")},
        ),
        _analysis("stock", _("Rank the whole stock"), study),
        Box(
            "inspection_budget",
            priced(_("Inspection budget"), origin),
            SUM,
            look={"placeholder": _("No limit")},
        ),
        Box(
            "statutory_date",
            _("Count what is due at"),
            DAY,
            hidden=not (study.get("assumptions") or study.get("statutory_months")),
        ),
        className="stack",
    )
    accuracy = Box("rating_accuracy", _("Past ratings are right (%)"), percentage(1, 100))
    numbers = in_pairs(
        plan.start_year(),
        Box("intervals", _("Fixed intervals (years)"), list_of(WHOLE_NUMBER)),
        only_if(origin["inventory_id"], accuracy),
        Box("deck_area_m2", _("Deck area ({unit})", unit=origin["area_unit"]), scaled(origin["area_per_m2"])),
        *limits,
    )
    return Form(
        only_if(origin["inventory_id"], of_inventory),
        _sequence(),
        in_pairs(plan.years(), plan.discount_rate()),
        _analysis("fixed-intervals", _("Compare with fixed intervals"), study),
        _analysis("horizons", _("Compare horizons and steps"), study),
        stock_controls.saved_matrix(study, stock),
        more_settings(numbers, stock_controls.component(study, stock)),
        update_button("inspection"),
        editors=grids,
    )


def study_of(entries: Entries, origin: InspectionOrigin) -> Json:
    """Lay the changes over the study. One that is no longer about the stock is about the bridge on show."""
    study = origin["study"] | entries.changes()
    if origin["is_file"]:
        return study
    if entries.changed("stock") and not entries["stock"]:
        study |= {"inspection_budget": None} | ({} if _has_subject(study) else {"bridge": origin["bridge"]})
    return study | _analyses(entries)


def _has_subject(study: Study) -> bool:
    return any(study.get(name) is not None for name in ("bridge", "belief", "pomdp"))


def _analyses(entries: Entries) -> Json:
    return {"analyses": [name for name in ANALYSES if entries[name]] or None}


def _analysis(name: str, label: str, study: Study) -> Switch:
    """A study about no bridge in particular ranks the stock."""
    is_asked = name in (study.get("analyses") or []) or (name == "stock" and not _has_subject(study))
    return Switch(name, label, field="analyses", shows=lambda _filled: is_asked, writes=_analyses)


def _sequence() -> Select:
    words = {"inspect": _("inspect"), "treat": _("treat")}

    def in_words(steps: str) -> str:
        return ", ".join(words.get(step, step) for step in steps.split()).capitalize()

    return Select(
        "sequence",
        _("Steps of a year"),
        {steps: in_words(steps) for steps in _SEQUENCES},
        shows=lambda filled: " ".join(filled.get("sequence") or []) or _USUAL_SEQUENCE,
        writes=lambda entries: {"sequence": entries["sequence"].split()},
        unlisted=in_words,
    )
