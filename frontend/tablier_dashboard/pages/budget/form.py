"""The Budget page's form, to and from a study."""

from dataclasses import replace
from functools import partial
from typing import Any

from tablier_dashboard.api import Json
from tablier_dashboard.components.fields import NO_STOCK, default_matrix, scopes_on_offer
from tablier_dashboard.dash_types import FormValues
from tablier_dashboard.forms import plan_controls as plan
from tablier_dashboard.forms import stock_controls
from tablier_dashboard.forms.controls import Grid, Radios, Select
from tablier_dashboard.forms.form import Entries, Form
from tablier_dashboard.forms.layouts import more_settings
from tablier_dashboard.forms.stock_controls import USUAL
from tablier_dashboard.i18n import _
from tablier_dashboard.models import FleetResult, Matrix
from tablier_dashboard.origins import BudgetOrigin, StockChoices
from tablier_dashboard.pages.budget import editors, limits, money
from tablier_dashboard.pages.budget.sliders import with_slider

_BLANK: BudgetOrigin = {
    **NO_STOCK["display"],
    "study": {},
    "inventory_id": None,
    "assumptions_version": None,
    "states": [],
    "poor_states": [],
    "currency": None,
    "needed": 0,
    "carry_over": None,
    "condition_costs": None,
    "limit_scopes": {},
    "sliders": dict.fromkeys(("yearly", "envelope", "years", "discount_rate"), 0),
    "form": {},
}


def declare(origin: BudgetOrigin, stock: StockChoices = NO_STOCK) -> Form:
    study, at = origin["study"], origin["sliders"]
    questions = {
        "least-budget": _("The least yearly budget"),
        "least-cost": _("The least total cost"),
        "best-condition": _("The best condition for a budget"),
    }
    plannings = {"whole-horizon": _("The whole horizon at once"), "year-by-year": _("Each year alone")}
    horizon = replace(plan.years(), writes=partial(money.horizon_of, origin), required=True)
    return Form(
        stock_controls.scope(study, stock),
        stock_controls.saved_matrix(study, stock),
        Radios("objective", _("Find"), questions, stacked=True),
        money.controls(origin),
        limits.controls(origin),
        with_slider(horizon, at["years"], bottom=1, top=50, step=1),
        with_slider(plan.discount_rate(), at["discount_rate"], top=10, step=0.25),
        editors.chooser(),
        more_settings(
            plan.weight_by(),
            stock_controls.column(
                "group_by",
                _("Group by"),
                stock["groupings"],
                stock,
                shows=lambda _filled: study.get("group_by"),
                writes=partial(editors.ageing_of, origin),
            ),
            stock_controls.component(study, stock),
            Select("planning", _("Plan"), plannings),
            *(replace(box, look={"debounce": True}) for box in (plan.inflation(), plan.start_year())),
        ),
        editors=editors.editors(origin),
        id_of=lambda control: control.name,
    )


# Callbacks are declared before any study is known, and every study has the same controls.
_ANY = declare(_BLANK)
# Choosing a matrix builds the page again, so it is no part of what is sent.
PLACES = {name: _ANY.place(name) for name in _ANY.controls if name != "saved_matrix"}
GRIDS = [name for name, control in _ANY.controls.items() if isinstance(control, Grid)]
SLOTS = _ANY.slots


def origin_of(
    study: Json, result: FleetResult, inventory_id: str | None, stock: StockChoices
) -> BudgetOrigin:
    """Give what the page keeps of the study it was opened with."""
    filled = result["inputs"]
    origin: BudgetOrigin = {
        **_BLANK,
        **stock["display"],
        "study": {field: value for field, value in study.items() if field != "name"},
        "inventory_id": inventory_id,
        "states": result["states"],
        "poor_states": result["poor_states"],
        "currency": result["currency"],
        "needed": result["needed_per_year"] or 0,
        "carry_over": filled.get("budget", {}).get("carry_over"),
        "condition_costs": study.get("condition_costs", {}) if "condition_costs" in filled else None,
        "limit_scopes": limits.scope_options(filled, _limit_scopes(study, inventory_id, stock)),
        "sliders": money.positions(result)
        | {"years": filled["years"], "discount_rate": round(100 * filled["discount_rate"], 10)},
    }
    return origin | {"form": declare(origin).values(filled)}


def _limit_scopes(study: Json, inventory_id: str | None, stock: StockChoices) -> list[Json]:
    """Only a plan on the inventory's own bridges can limit the share among some of them."""
    if inventory_id is None or not study.get("assumptions"):
        return []
    return [{"name": name, **scope} for name, scope in scopes_on_offer(inventory_id, stock).items()]


def study_of(form: FormValues, origin: BudgetOrigin) -> Json:
    study = origin["study"] | Entries(declare(origin), form, origin["form"]).changes()
    return {field: value for field, value in study.items() if value is not None}


def request_of(form: FormValues, origin: BudgetOrigin, name: str | None = None, **more: Any) -> Json:
    """The body of a preview, a run or a new scenario."""
    named = {"name": name} if name and name.strip() else {}
    return study_of(form, origin) | named | {"inventory_id": origin["inventory_id"]} | more


def with_matrix(study: Json, chosen: str, matrices: list[Matrix]) -> Json:
    """The study's own matrices give way to a saved one, and to its groups if it has any."""
    named = (one for one in matrices if one["name"] == chosen)
    matrix = default_matrix(matrices, study.get("component")) if chosen == USUAL else next(named, None)
    column = (matrix and matrix["group_by"]) or study.get("group_by")
    groups = [
        {field: value for field, value in group.items() if field != "deterioration"}
        for group in (study.get("groups", []) if column == study.get("group_by") else [])
    ]
    changes = {
        "saved_matrix": None if chosen == USUAL else chosen,
        "deterioration": None,
        "group_by": column,
        "groups": groups or None,
    }
    return {field: value for field, value in (study | changes).items() if value is not None}
