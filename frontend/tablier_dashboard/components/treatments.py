"""The grid of treatments, to and from the fields of a study."""

from collections.abc import Mapping, Sequence
from typing import Any

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.fields import component_names, priced
from tablier_dashboard.components.grid import column, state_column
from tablier_dashboard.dash_types import Column, Row
from tablier_dashboard.i18n import N_, _
from tablier_dashboard.models import Treatment
from tablier_dashboard.origins import Pricing

_SPARE_ROWS = 2
_MOST_LEAD_YEARS = 10
_DOINGS = {"effect", "effects", "ends"}
_NOT_IN_FULL = (
    "cost_per_m2",
    "scope",
    "effect",
    "effects",
    "work_type",
    "not_on",
)  # kept beside a row's cells
_WRAPPED: Column = {"autoHeight": True, "cellClass": "wrapped"}


def hint() -> str:
    return _("Under each rating, give the rating after the work, or its chances, as in “1: 70 %; 2: 30 %”.")


def price_columns(origin: Pricing) -> list[Column]:
    return [
        column("used", _("Used"), 70, cellDataType="boolean"),
        column("name", _("Name"), 150),
        column("cost", priced(_("Per bridge"), origin), 90, type="rightAligned"),
        column(
            "cost_per_m2", priced(_("Per {unit}", unit=origin["area_unit"]), origin), 80, type="rightAligned"
        ),
    ]


def columns(origin: Pricing, *, is_timed: bool = True) -> list[Column]:
    """Declare the columns. `is_timed` is for the plans that follow lead years and restrictions."""
    more = [column("min_cost", priced(_("At least"), origin), 90, type="rightAligned")]
    if origin["has_nhs"]:
        more.append(column("nhs_factor", _("× on the NHS"), 75, type="rightAligned"))
    ratings = column("ratings", _("On bridges rated"), 100)
    if origin.get("components"):
        more += [column("parts", _("Components"), 125) | _WRAPPED, ratings]
    more += [
        column(state_column(index), f"{state} →", 72) | _WRAPPED
        for index, state in enumerate(origin["states"])
    ]
    # These come last, so that a block from an office's spreadsheet still pastes where it did.
    if is_timed:
        more.append(column("lead_years", _("Lead years"), 70, type="rightAligned"))
    if is_timed and origin["flags"]:
        more += [column("ends", _("Ends"), 110) | _WRAPPED, *[ratings] * (ratings not in more)]
    used, name, *prices = price_columns(origin)
    return [
        used | {"pinned": "left", "maxWidth": 70},
        name | {"pinned": "left", "maxWidth": 165},
        *prices,
        *more,
    ]


def _flag_names() -> dict[str, str]:
    return {"posted": _("Posted"), "closed": _("Closed"), "scour-critical": _("Scour-critical")}


def write_per_area(prices: float | list[float] | None, origin: Pricing) -> str:
    """Write prices per m² in the office's unit of area."""
    if prices is None or origin["area_per_m2"] == 1:
        return cells.write_cost(prices)
    return cells.write_cost([round(one / origin["area_per_m2"], 2) for one in _listed(prices)])


def read_per_area(text: str, origin: Pricing, place: str, field: str) -> float | list[float]:
    """Read prices in the office's unit of area, as prices per m²."""
    prices = [round(one * origin["area_per_m2"], 3) for one in _listed(cells.read_cost(text, place, field))]
    return prices if len(prices) > 1 else prices[0]


def _listed(values: float | list[float]) -> list[float]:
    return values if isinstance(values, list) else [values]


def treatment_rows(treatments: Sequence[Treatment], origin: Pricing) -> list[Row]:
    rows: list[Row] = [
        {
            "used": treatment.get("used", True),
            "name": treatment["name"],
            "cost": cells.write_cost(treatment.get("cost")),
            "min_cost": cells.write_cost(treatment.get("min_cost")),
            "nhs_factor": cells.write_cost(treatment.get("nhs_factor")),
            "cost_per_m2": write_per_area(treatment.get("cost_per_m2"), origin),
            **_effect_cells(treatment, origin),
            "ratings": "; ".join(treatment.get("ratings") or []),
            "lead_years": str(treatment.get("lead_years") or ""),
            "ends": "; ".join(_flag_names()[flag] for flag in treatment.get("ends") or []),
            "_exact": {
                name: one for name, one in treatment.items() if name in _NOT_IN_FULL and one is not None
            },
        }
        for treatment in treatments
    ]
    return rows + [{"used": True} for _spare in range(_SPARE_ROWS)]


def _shown_effect(treatment: Mapping[str, Any]) -> Json:
    """A row shows one effect, for all the components that it names."""
    return next(iter((treatment.get("effects") or {}).values()), None) or treatment.get("effect") or {}


def _effect_cells(treatment: Treatment, origin: Pricing) -> dict[str, str]:
    effect = _shown_effect(treatment)
    return {
        "parts": "; ".join(component_names()[name] for name in treatment.get("effects") or {}),
        **{
            state_column(index): _write_outcome(effect.get(state), origin["states"])
            for index, state in enumerate(origin["states"])
        },
    }


def _best_first(by_state: Any, states: list[str]) -> Any:
    """Order an effect or an outcome by the scale, as a browser sorts the keys that look like numbers."""
    if not isinstance(by_state, dict):
        return by_state
    names = dict.fromkeys([*(state for state in states if state in by_state), *by_state])
    return {name: _best_first(by_state[name], states) for name in names}


def _write_outcome(outcome: str | dict[str, float] | None, states: list[str]) -> str:
    """Let a cell wrap between two outcomes only."""
    return cells.write_outcome(_best_first(outcome, states)).replace(": ", ":\u00a0")


def _read_names(text: str, labels: dict[str, str], refusal: str, place: str) -> list[str]:
    known = {label.casefold(): name for name, label in labels.items()}
    words = [word.strip() for word in text.replace(",", ";").split(";") if word.strip()]
    for word in (word for word in words if word.casefold() not in known):
        message = _(refusal, place=place, text=word[:40], choices=", ".join(labels.values()))
        raise RefusedError(message, "treatments")
    return list(dict.fromkeys(known[word.casefold()] for word in words))


def _read_effects(texts: dict[str, str], exact: Json, states: list[str], place: str) -> Json:
    """Apply the cells that were changed to each component, which keeps its own outcomes in the others."""
    shown = _shown_effect(exact)
    typed = {
        state: cells.read_outcome(text, states, place) if text else None
        for index, state in enumerate(states)
        if (text := texts.get(state_column(index), "")) != _write_outcome(shown.get(state), states)
    }

    def edited(effect: Json) -> Json:
        outcomes = _best_first(effect | typed, states)
        return {state: outcome for state, outcome in outcomes.items() if outcome is not None}

    refusal = N_("{place}: “{text}” is not a component. Use {choices}.")
    parts = _read_names(texts.get("parts", ""), component_names(), refusal, place)
    own = exact.get("effects") or {}
    if not parts or not edited(shown):
        return {"effect": edited(shown)} if edited(shown) else {}
    overall = {"effect": exact["effect"]} if own and "effect" in exact else {}
    return overall | {"effects": {name: edited(own.get(name, shown)) or edited(shown) for name in parts}}


def _read_timing(texts: dict[str, str], place: str) -> Json:
    lead_place = f"{place}, {_('Lead years')}"
    years = cells.whole_number(texts.get("lead_years", "0"), "treatments", lead_place)
    if not 0 <= years <= _MOST_LEAD_YEARS:
        message = _("{place}: give a whole number from 0 to {most}.", place=lead_place, most=_MOST_LEAD_YEARS)
        raise RefusedError(message, "treatments")
    refusal = N_("{place}: a work cannot end “{text}”. Use {choices}.")
    fields = {"lead_years": years, "ends": _read_names(texts.get("ends", ""), _flag_names(), refusal, place)}
    return {name: value for name, value in fields.items() if value}


def read_treatments(rows: Sequence[Row], origin: Pricing) -> list[Json]:
    return [found for line, row in enumerate(rows, 1) if (found := read_treatment(row, line, origin))]


def read_treatment(row: Row, line: int, origin: Pricing) -> Json | None:
    """None for an empty row."""
    texts = {
        name: text for name in row if name not in ("used", "_exact") and (text := cells.text_of(row, name))
    }
    if not texts:
        return None
    place, exact = texts.get("name") or _("Row {number}", number=line), cells.exact_values(row)
    fields = {name: value for name, value in exact.items() if name not in ("effect", "effects")}
    fields |= _read_effects(texts, exact, origin["states"], place) | _read_timing(texts, place)
    if texts.get("cost_per_m2") != write_per_area(fields.get("cost_per_m2"), origin):
        fields.pop("cost_per_m2", None)
        if "cost_per_m2" in texts:
            fields["cost_per_m2"] = read_per_area(texts["cost_per_m2"], origin, place, "treatments")
    fields |= {
        name: cells.read_cost(texts[name], place)
        for name in ("cost", "min_cost", "nhs_factor")
        if name in texts
    }
    if not ("name" in texts and fields.keys() & {"cost", "cost_per_m2"} and fields.keys() & _DOINGS):
        message = _("{place}: give a name, a cost, and a new rating for at least one rating.", place=place)
        raise RefusedError(message, "treatments")
    if "ratings" in texts:
        fields["ratings"] = [state.strip() for state in texts["ratings"].split(";") if state.strip()]
    return {"name": texts["name"], **fields} | ({} if row["used"] else {"used": False})
