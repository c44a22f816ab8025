"""The grid of treatments, to and from the fields of a study."""

from collections.abc import Sequence
from typing import cast

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.fields import component_names, priced
from tablier_dashboard.components.grid import column, state_column
from tablier_dashboard.dash_types import Column, Row
from tablier_dashboard.i18n import _
from tablier_dashboard.models import Treatment
from tablier_dashboard.origins import Pricing

_SPARE_ROWS = 2
_NOT_IN_FULL = ("cost_per_m2", "scope", "effects", "work_type")  # a row keeps these beside its cells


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


def columns(origin: Pricing) -> list[Column]:
    more = [column("min_cost", priced(_("At least"), origin), 90, type="rightAligned")]
    if origin["has_nhs"]:
        more.append(column("nhs_factor", _("× on the NHS"), 75, type="rightAligned"))
    if origin.get("components"):
        more += [column("parts", _("Components"), 150), column("ratings", _("On bridges rated"), 100)]
    effects = (column(state_column(index), f"{state} →", 52) for index, state in enumerate(origin["states"]))
    return [*price_columns(origin), *more, *effects]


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
            "_exact": {
                name: one for name, one in treatment.items() if name in _NOT_IN_FULL and one is not None
            },
        }
        for treatment in treatments
    ]
    return rows + [{"used": True} for _spare in range(_SPARE_ROWS)]


def _effect_cells(treatment: Treatment, origin: Pricing) -> dict[str, str]:
    """A row shows one effect, for all the components that it names."""
    effects = treatment.get("effects") or {}
    effect = next(iter(effects.values()), None) or treatment.get("effect") or {}
    return {
        "parts": "; ".join(component_names()[name] for name in effects),
        **{
            state_column(index): cells.write_outcome(effect.get(state))
            for index, state in enumerate(origin["states"])
        },
    }


def _read_parts(text: str, place: str) -> list[str]:
    known = {label.casefold(): name for name, label in component_names().items()}
    words = [word.strip() for word in text.replace(",", ";").split(";") if word.strip()]
    for word in (word for word in words if word.casefold() not in known):
        message = _(
            "{place}: “{text}” is not a component. Use {components}.",
            place=place,
            text=word[:40],
            components=", ".join(component_names().values()),
        )
        raise RefusedError(message, "treatments")
    return [known[word.casefold()] for word in words]


def read_treatments(rows: Sequence[Row], origin: Pricing) -> list[Json]:
    return [found for line, row in enumerate(rows, 1) if (found := read_treatment(row, line, origin))]


def read_treatment(row: Row, line: int, origin: Pricing) -> Json | None:
    """None for an empty row."""
    texts = {
        name: text for name in row if name not in ("used", "_exact") and (text := cells.text_of(row, name))
    }
    if not texts:
        return None
    states, place = origin["states"], texts.get("name") or _("Row {number}", number=line)
    effect = {
        state: cells.read_outcome(texts[state_column(index)], states, place)
        for index, state in enumerate(states)
        if state_column(index) in texts
    }
    fields = cells.exact_values(row)
    if texts.get("cost_per_m2") != write_per_area(fields.get("cost_per_m2"), origin):
        fields.pop("cost_per_m2", None)
        if "cost_per_m2" in texts:
            fields["cost_per_m2"] = read_per_area(texts["cost_per_m2"], origin, place, "treatments")
    fields |= {
        name: cells.read_cost(texts[name], place)
        for name in ("cost", "min_cost", "nhs_factor")
        if name in texts
    }
    if not ("name" in texts and fields.keys() & {"cost", "cost_per_m2"} and effect):
        message = _("{place}: give a name, a cost, and a new rating for at least one rating.", place=place)
        raise RefusedError(message, "treatments")
    shown = _effect_cells(cast(Treatment, fields), origin) if "effects" in fields else {}
    if not shown or any(texts.get(name, "") != text for name, text in shown.items()):
        fields.pop("effects", None)
        parts = _read_parts(texts.get("parts", ""), place)
        fields |= {"effects": dict.fromkeys(parts, effect)} if parts else {"effect": effect}
    if "ratings" in texts:
        fields["ratings"] = [state.strip() for state in texts["ratings"].split(";") if state.strip()]
    return {"name": texts["name"], **fields} | ({} if row["used"] else {"used": False})
