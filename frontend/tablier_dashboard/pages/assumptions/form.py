"""The form of the Assumptions page, and the four questions of its set-up."""

from typing import Any

from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components import treatments
from tablier_dashboard.components.fields import NO_STOCK, priced
from tablier_dashboard.components.grid import hint
from tablier_dashboard.forms import plan_controls as plan
from tablier_dashboard.forms import stock_controls
from tablier_dashboard.forms.controls import Box, Grid, Select, Switch
from tablier_dashboard.forms.form import Entries, Form, Layout, Slot
from tablier_dashboard.forms.layouts import only_if, side_by_side, titled_card
from tablier_dashboard.forms.parsers import CURRENCY, MONEY, NUMBER, TEXT, Parser, list_of
from tablier_dashboard.forms.stock_controls import USUAL
from tablier_dashboard.i18n import _
from tablier_dashboard.models import AssumptionSet, AssumptionsForm
from tablier_dashboard.origins import AssumptionsOrigin, StockChoices
from tablier_dashboard.pages.assumptions import condition_costs, scope, targets

GRID = "office_treatments"
_ROWS_IN_VIEW = 10


def declare(origin: AssumptionsOrigin, stock: StockChoices = NO_STOCK) -> Form:
    """Its controls show the set in force. Writing None gives a field back to the recommended set."""
    return _set_up(origin) if origin["is_set_up"] else _in_full(origin, stock)


def _set_up(origin: AssumptionsOrigin) -> Form:
    budget, carry_over = _budget(origin)
    return Form(
        titled_card(_("Which of these bridges do you pay for?"), *scope.controls(origin["office"]), _name()),
        titled_card(_("What is your yearly budget?"), budget, only_if(False, carry_over)),
        _price_level(origin),
        titled_card(_("What do you aim at?"), *targets.controls(origin["office"])),
    )


def _in_full(origin: AssumptionsOrigin, stock: StockChoices) -> Form:
    office, (budget, carry_over) = origin["office"], _budget(origin)
    money = side_by_side(
        budget,
        Box("currency", _("Currency"), CURRENCY),
        Select("units", _("Units"), {"metres": _("Metres"), "feet": _("Feet")}),
        plan.discount_rate(),
        plan.inflation(),
    )
    *first, flagged = plan.first(origin)
    rules = side_by_side(plan.years(), plan.firm_years(), *plan.rules_on_works(), plan.start_year(), *first)
    return Form(
        titled_card(_("Bridges that we pay for"), _name(), *scope.controls(office)),
        titled_card(_("Money"), money, carry_over),
        _prices(origin),
        titled_card(_("Targets"), *targets.controls(office)),
        condition_costs.card(origin) if "condition_costs" in office["in_force"] else None,
        titled_card(_("Ageing and weights"), _ageing(origin, stock), Slot("deterioration"), _illustrative()),
        titled_card(_("Rules on works"), rules, flagged, Slot("first"), _illustrative()),
    )


def _illustrative() -> Any:
    return html.P(_("The recommended figures here are illustrative."), className="quiet")


def _name() -> Box:
    look = {"description": _("It heads the papers that you hand over."), "maw": 480}
    return Box("office", _("Name of the office"), TEXT, look=look)


def _budget(origin: AssumptionsOrigin) -> tuple[Box, Switch]:
    guess = _("This is a guess, from the cost of replacing the stock. Type your own, such as 20M.")
    return plan.yearly_budget(origin, "" if "budget" in origin["office"]["own"] else guess, required=False)


def _price_level(origin: AssumptionsOrigin) -> Layout | None:
    """The dearest treatment that is priced by area stands for the level of all prices."""
    prices = [one.get("cost_per_m2") for one in origin["office"]["in_force"].get("treatments", [])]
    dearest = max((price for price in prices if isinstance(price, int | float)), default=None)
    if dearest is None:
        return None
    as_a_price = Parser(
        lambda factor: treatments.write_per_area(factor * dearest, origin),
        lambda *typed: round(MONEY.from_text(*typed) * origin["area_per_m2"] / dearest, 6),
    )
    price = Box(
        "price_factor",
        priced(_("A replacement, per {unit}", unit=origin["area_unit"]), origin),
        as_a_price,
        shows=_price_factor,
        required=True,
        look={"description": _("All other prices move with it.")},
    )
    return titled_card(_("What does a replacement cost you?"), price, *_credits(origin["office"])[-1:])


def _price_factor(in_force: AssumptionSet) -> float:
    return in_force.get("price_factor", 1)


def _prices(origin: AssumptionsOrigin) -> Layout:
    def writes(entries: Entries) -> Json:
        # With no year, the set's own treatments would be taken at the first year's prices.
        return {"treatments": entries[GRID] or None, "price_year": entries["price_year"]}

    rows = treatments.treatment_rows(origin["office"]["in_force"].get("treatments", []), origin)
    return titled_card(
        _("Treatments and costs"),
        Switch(
            "by_component",
            _("Plan by component"),
            field="components",
            shows=lambda in_force: in_force.get("components") != {},
            writes=lambda entries: {"components": None if entries["by_component"] else {}},
            hidden=not origin["components"],
        ),
        hint(treatments.hint()),
        Grid(
            GRID,
            field="treatments",
            columns=treatments.columns(origin),
            shows=lambda _in_force: rows,
            parser=lambda typed: treatments.read_treatments(typed, origin),
            writes=writes,
            grows=len(rows) > _ROWS_IN_VIEW,
        ),
        Slot("treatments"),
        side_by_side(
            Box("price_factor", _("Multiply all these prices by"), NUMBER, shows=_price_factor),
            Box("price_year", _("Year of these prices")),
        ),
        *_credits(origin["office"]),
    )


def _ageing(origin: AssumptionsOrigin, stock: StockChoices) -> Layout:
    office = origin["office"]
    matrices = {USUAL: _("Recommended")} | stock_controls.matrices(stock)
    if "deterioration" in office["own"]:
        matrices[office["in_force"].get("saved_matrix") or USUAL] = _("Our own matrix")
    return side_by_side(
        Select("saved_matrix", _("Ageing matrix"), matrices, unset=USUAL, clears=("deterioration",)),
        plan.weight_by(),
        plan.importance(stock, has_assumptions=True),
        Box(
            "penalties",
            _("Weight of each rating"),
            list_of(NUMBER),
            look={"description": "; ".join(origin["states"])},
            hidden="condition_costs" in office["in_force"],
        ),
    )


def _credits(office: AssumptionsForm) -> list[Any]:
    """Of the prices that are still the recommended ones."""
    usual = {one["name"]: one for one in office["recommended"].get("treatments", [])}
    prices = {one["name"]: one.get("cost_per_m2") for one in office["in_force"].get("treatments", [])}
    names: dict[str, list[str]] = {}
    for one in office["credits"]:
        if (name := one["treatment"] or "") in prices and prices[name] == usual.get(name, {}).get(
            "cost_per_m2"
        ):
            names.setdefault(one["text"], []).append(name)
    return [
        html.P(_("{place}: {message}", place=", ".join(own), message=text), className="quiet")
        for text, own in names.items()
    ]
