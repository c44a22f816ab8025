"""The inputs at the left of the Work programme page. They write only what the user changed."""

from typing import Any

import dash_mantine_components as dmc

from tablier_dashboard.api import Json
from tablier_dashboard.components import boxes, cells, fields
from tablier_dashboard.components.boxes import Box, update_button
from tablier_dashboard.components.fields import NO_GROUPS, USUAL, WHOLE, priced, problem_slot
from tablier_dashboard.i18n import _


def _boxes() -> dict[str, Box]:
    return {
        "years": Box(_("Horizon (years)")),
        "spread_years": Box(_("Spread a large work (years)")),
        "min_years_between_works": Box(_("Years between works")),
        "benefit_years": Box(_("Years of benefit")),
        "start_year": Box(_("First year")),
        "discount_rate": Box(_("Discount rate (%)"), "share", (0, 30)),
        "inflation": Box(_("Inflation (%)"), "share", (-10, 30)),
        "tolerance": Box(_("Gap to stop at (%)"), "share"),
    }


def values_of(study: Json, used: Json) -> Json:
    """`used` is the study with what was assumed, once that is known."""
    importance, budget, first = (used.get(name) or {} for name in ("importance", "budget", "first"))
    return {
        "scope": fields.scope_text(study.get("scope")),
        "component": study.get("component") or WHOLE,
        "saved_matrix": study.get("saved_matrix") or USUAL,
        "budget": cells.write_cost(budget.get("per_year")),
        "carry_over": budget.get("carry_over", False),
        "importance": importance if isinstance(importance, str) else importance.get("column", NO_GROUPS),
        "first_states": first.get("states", []),
        "first_flagged": first.get("safety_flag", False),
        **boxes.texts(_boxes(), used),
    }


def study_of(values: Json, origin: Json, from_grids: Json) -> Json:
    changed = {name for name, before in origin["form"].items() if values[name] != before}
    written = from_grids | fields.changed_stock(values, origin["form"])
    if changed & {"budget", "carry_over"} or from_grids.get("envelopes"):
        amounts = cells.read_cost(values["budget"], _("Budget"), "budget")
        written["budget"] = {"per_year": amounts, "carry_over": values["carry_over"]}
    if "importance" in changed:
        written["importance"] = None if values["importance"] == NO_GROUPS else values["importance"]
    if changed & {"first_states", "first_flagged"}:
        written["first"] = {"states": values["first_states"], "safety_flag": values["first_flagged"]}
    return dict(origin["study"] | written | boxes.changed_fields(_boxes(), values, origin["form"]))


def controls(origin: Json, stock: Json) -> list[Any]:
    values, declared = origin["form"], _boxes()
    weights = [*["traffic"] * ("traffic" in stock["columns"]), *stock["extra"]]
    more = [
        boxes.in_pairs(declared, values, *list(declared)[2:]),
        fields.component_select({"form": "component"}, values["component"], stock),
    ]
    return [
        fields.scope_select({"form": "scope"}, values["scope"], stock),
        boxes.drawn(
            "budget",
            priced(_("Budget each year"), origin),
            values,
            description=_("One amount, or one for each year with “;” between."),
        ),
        boxes.switch("carry_over", _("Carry unspent money over"), values),
        boxes.in_pairs(declared, values, "years", "spread_years"),
        fields.column_select(
            {"form": "importance"}, _("Importance from"), values["importance"], weights, stock
        ),
        problem_slot("importance"),
        dmc.MultiSelect(
            id={"form": "first_states"},
            label=_("Ratings that go first"),
            data=origin["states"],
            value=values["first_states"],
        ),
        boxes.switch("first_flagged", _("Safety-flagged bridges go first"), values),
        fields.matrix_select({"form": "saved_matrix"}, origin["study"], stock),
        boxes.more_settings(more),
        update_button("programme"),
    ]
