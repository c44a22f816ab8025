"""The grid of treatments, to and from the fields of a study."""

from collections.abc import Sequence

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.fields import priced
from tablier_dashboard.components.grid import column, state_column
from tablier_dashboard.i18n import _

_SPARE_ROWS = 2


def hint() -> str:
    return _("Under each rating, give the rating after the work, or its chances, as in “1: 70 %; 2: 30 %”.")


def price_columns(origin: Json) -> list[Json]:
    return [
        column("used", _("Used"), 70, cellDataType="boolean"),
        column("name", _("Name"), 130),
        column("cost", priced(_("Per bridge"), origin), 105, type="rightAligned"),
        column("cost_per_m2", priced(_("Per m²"), origin), 90, type="rightAligned"),
    ]


def columns(origin: Json) -> list[Json]:
    effects = (column(state_column(index), f"{state} →", 58) for index, state in enumerate(origin["states"]))
    return [*price_columns(origin), *effects]


def treatment_rows(treatments: Sequence[Json], states: list[str]) -> list[Json]:
    rows = [
        {
            "used": treatment["used"],
            "name": treatment["name"],
            "cost": cells.write_cost(treatment.get("cost")),
            "cost_per_m2": cells.write_cost(treatment.get("cost_per_m2")),
            **{
                state_column(index): cells.write_outcome(treatment["effect"].get(state))
                for index, state in enumerate(states)
            },
        }
        for treatment in treatments
    ]
    return rows + [{"used": True} for _spare in range(_SPARE_ROWS)]


def read_treatments(rows: Sequence[Json], states: list[str]) -> list[Json]:
    return [found for line, row in enumerate(rows, 1) if (found := read_treatment(row, line, states))]


def read_treatment(row: Json, line: int, states: list[str]) -> Json | None:
    """None for an empty row."""
    texts = {name: text for name in row if name != "used" and (text := cells.text_of(row, name))}
    if not texts:
        return None
    place = texts.get("name") or _("Row {number}", number=line)
    effect = {
        state: cells.read_outcome(texts[state_column(index)], states, place)
        for index, state in enumerate(states)
        if state_column(index) in texts
    }
    costs: Json = {
        name: cells.read_cost(texts[name], place) for name in ("cost", "cost_per_m2") if name in texts
    }
    if not ("name" in texts and costs and effect):
        message = _("{place}: give a name, a cost, and a new rating for at least one rating.", place=place)
        raise RefusedError(message, "treatments")
    return {"name": texts["name"], **costs, "effect": effect} | ({} if row["used"] else {"used": False})
