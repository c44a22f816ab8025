"""The inputs at the left of the Work programme page. They write only what the user changed."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components import cells, fields
from tablier_dashboard.components.fields import NO_GROUPS, USUAL, WHOLE, priced, problem_slot
from tablier_dashboard.components.studying import update_button
from tablier_dashboard.i18n import _, write_number

_PERCENTAGES = {"discount_rate": (0, 30), "inflation": (-10, 30)}


def _boxes() -> dict[str, str]:
    return {
        "years": _("Horizon (years)"),
        "spread_years": _("Years to pay a large work"),
        "min_years_between_works": _("Years between works"),
        "benefit_years": _("Years of benefit"),
        "start_year": _("First year"),
        "discount_rate": _("Discount rate (%)"),
        "inflation": _("Inflation (%)"),
    }


def values_of(study: Json, used: Json) -> Json:
    """`used` is the study with what was assumed, once that is known."""

    def text(name: str) -> str:
        value = used.get(name)
        return "" if value is None else write_number(100 * value) if name in _PERCENTAGES else str(value)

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
        **{name: text(name) for name in _boxes()},
    }


def study_of(values: Json, origin: Json, from_grids: Json) -> Json:
    changed = {name for name, before in origin["form"].items() if values[name] != before}
    written = dict(from_grids)
    if changed & {"scope", "component"}:
        written |= fields.stock_of(values["scope"], values["component"])
    if "saved_matrix" in changed:
        chosen = None if values["saved_matrix"] == USUAL else values["saved_matrix"]
        written |= {"saved_matrix": chosen} | dict.fromkeys(("deterioration", "group_by", "groups"))
    if changed & {"budget", "carry_over"} or from_grids.get("envelopes"):
        amounts = [cells.number(part, "budget", _("Budget")) for part in values["budget"].split(";")]
        written["budget"] = {
            "per_year": amounts if len(amounts) > 1 else amounts[0],
            "carry_over": values["carry_over"],
        }
    if "importance" in changed:
        written["importance"] = None if values["importance"] == NO_GROUPS else values["importance"]
    if changed & {"first_states", "first_flagged"}:
        written["first"] = {"states": values["first_states"], "safety_flag": values["first_flagged"]}
    for name, label in _boxes().items():
        if name in changed and not values[name].strip():
            written[name] = None
        elif name in changed and name in _PERCENTAGES:
            written[name] = cells.share(values[name], name, label, *_PERCENTAGES[name])
        elif name in changed:
            written[name] = cells.whole_number(values[name], name, label)
    return dict(origin["study"] | written)


def controls(origin: Json, stock: Json) -> list[Any]:
    values, labels = origin["form"], _boxes() | {"budget": priced(_("Budget each year"), origin)}

    def box(name: str, **more: Any) -> Any:
        return html.Div(
            [fields.number_box({"form": name}, values[name], label=labels[name], **more), problem_slot(name)]
        )

    def switch(name: str, label: str) -> Any:
        return dmc.Checkbox(id={"switch": name}, label=label, checked=values[name], size="sm")

    weights = [*["traffic"] * ("traffic" in stock["columns"]), *stock["extra"]]
    more = [
        dmc.SimpleGrid([box(name) for name in list(_boxes())[2:]], cols=2, spacing=6, className="pairs"),
        fields.component_select({"form": "component"}, values["component"], stock),
    ]
    return [
        fields.scope_select({"form": "scope"}, values["scope"], stock),
        box("budget", description=_("One amount, or one for each year with “;” between.")),
        switch("carry_over", _("Carry unspent money over")),
        dmc.SimpleGrid([box("years"), box("spread_years")], cols=2, spacing=6, className="pairs"),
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
        switch("first_flagged", _("Safety-flagged bridges go first")),
        fields.matrix_select({"form": "saved_matrix"}, origin["study"], stock),
        html.Details([html.Summary(_("More settings")), html.Div(more, className="stack")]),
        update_button("solve-programme"),
    ]
