"""The controls that an office's assumptions and its plans have in common."""

from typing import Final

from tablier_dashboard.api import Json
from tablier_dashboard.components.fields import priced
from tablier_dashboard.forms import stock_controls
from tablier_dashboard.forms.controls import Box, MultiSelect, Select, Switch
from tablier_dashboard.forms.form import Entries, Study, Writer
from tablier_dashboard.forms.parsers import BUDGET, percentage
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Limit
from tablier_dashboard.origins import Priced, Pricing, StockChoices

HOLD_TODAY: Final = "hold-today"


def years() -> Box:
    return Box("years", _("Horizon (years)"))


def firm_years() -> Box:
    return Box("firm_years", _("Firm years"))


def start_year() -> Box:
    return Box("start_year", _("First year"))


def discount_rate() -> Box:
    return Box("discount_rate", _("Discount rate (%)"), percentage(0, 30))


def inflation() -> Box:
    return Box("inflation", _("Inflation (%)"), percentage(-10, 30))


def tolerance() -> Box:
    return Box("tolerance", _("Gap to stop at (%)"), percentage())


def rules_on_works() -> list[Box]:
    return [
        Box("spread_years", _("Spread a large work (years)")),
        Box("max_budget_share", _("Most of a year’s money for one work (%)"), percentage(1, 100)),
        Box("min_years_between_works", _("Years between works")),
        Box("min_chance_to_apply", _("Least chance that a work is needed (%)"), percentage()),
    ]


def labels() -> dict[str, str]:
    """Name the numbers that a study can take from the office's assumptions, by field."""
    boxes = [years(), firm_years(), *rules_on_works(), start_year(), discount_rate(), inflation()]
    return {box.name: box.label for box in boxes}


def yearly_budget(origin: Priced, advice: str = "", *, required: bool) -> tuple[Box, Switch]:
    """Declare the amount, and whether what is left of it is carried over."""

    def writes(entries: Entries) -> Json:
        return {"budget": None if entries["budget"] is None else entries.nested("budget")}

    amount = Box(
        "budget",
        priced(_("Budget each year"), origin),
        BUDGET,
        field="budget.per_year",
        writes=writes,
        required=required,
        look={"description": advice or _("Such as 20M or 450k. For a budget by year, put “;” between.")},
    )
    return amount, Switch(
        "carry_over", _("Carry unspent money over"), field="budget.carry_over", writes=writes
    )


def importance(stock: StockChoices, *, has_assumptions: bool) -> Select:
    """With assumptions behind it, a study must say that it wants no column."""

    def shows(study: Study) -> object:
        chosen = study.get("importance") or {}
        return chosen if isinstance(chosen, str) else chosen.get("column")

    return stock_controls.column(
        "importance",
        _("Importance from"),
        [*["traffic"] * ("traffic" in stock["columns"]), *stock["extra"]],
        stock,
        shows=shows,
        writes=(lambda entries: {"importance": entries.held("importance")}) if has_assumptions else None,
    )


def first(origin: Pricing) -> tuple[MultiSelect, MultiSelect, Switch]:
    """Declare the controls of the bridges that go first."""

    def writes(entries: Entries) -> Json:
        return {"first": {key: one for key, one in entries.nested("first").items() if one or key != "flags"}}

    return (
        MultiSelect(
            "first_states", _("Ratings that go first"), origin["states"], field="first.states", writes=writes
        ),
        MultiSelect(
            "first_flags", _("Others that go first"), origin["flags"], field="first.flags", writes=writes
        ),
        Switch(
            "first_flagged", _("Safety-flagged bridges go first"), field="first.safety_flag", writes=writes
        ),
    )


def users_costs(own_costs: Study | None, *, hidden: bool = False) -> Switch:
    return Switch(
        "users",
        _("Count the users’ costs"),
        field="condition_costs.users",
        writes=lambda entries: condition_costs(entries, own_costs),
        hidden=hidden,
    )


def condition_costs(entries: Entries, own: Study | None) -> Json:
    """Lay what was typed over the costs that are the study's own. The rest stay as recommended."""
    costs = {**(own or {}), **entries.nested("condition_costs", changed_only=True)}
    return {"condition_costs": {name: one for name, one in costs.items() if one is not None} or None}


def weight_by() -> Select:
    return Select("weight_by", _("Shares"), {"deck-area": _("By deck area"), "count": _("By count")})


def hold_today(label: str, writes: Writer) -> Switch:
    def shows(study: Study) -> bool:
        return study.get("limits") == HOLD_TODAY or HOLD_TODAY in study.get("limits", [])

    return Switch("hold_today", label, field="limits", shows=shows, writes=writes)


def limits_of(study: Study) -> list[Limit]:
    """List its limits, but for that of holding today's condition."""
    limits = study.get("limits", [])
    return [] if limits == HOLD_TODAY else [one for one in limits if one != HOLD_TODAY]
