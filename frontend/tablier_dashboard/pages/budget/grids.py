"""The rows of the Budget page's three grids, to and from the fields of a study."""

from collections.abc import Sequence
from typing import Any

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.grid import state_column
from tablier_dashboard.i18n import _, write_number

_SPARE_ROWS = 2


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
    treatments: list[Json] = []
    for line, row in enumerate(rows, 1):
        texts = {column: text for column in row if column != "used" and (text := cells.text_of(row, column))}
        if not texts:
            continue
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
            message = _(
                "{place}: give a name, a cost, and a new rating for at least one rating.", place=place
            )
            raise RefusedError(message, "treatments")
        treatments.append(
            {"name": texts["name"], **costs, "effect": effect} | ({} if row["used"] else {"used": False})
        )
    return treatments


def ageing_rows(inputs: Json) -> list[Json]:
    """The stock's matrix, then each group's. A group's empty row follows the stock's."""
    states = inputs["states"]
    rows = []
    for group, owner in [(None, inputs), *((group["name"], group) for group in inputs.get("groups", []))]:
        matrix = owner.get("deterioration") or [[]] * len(states)
        for index, state in enumerate(states):
            row = {"group": group, "label": group or _("Whole stock"), "state": state}
            row |= {
                state_column(to): write_number(100 * chance)
                for to, chance in enumerate(matrix[index])
                if chance
            }
            if group is None:
                row["penalty"] = write_number(inputs["penalties"][index])
            rows.append(row)
    return rows


def read_matrices(rows: Sequence[Json], states: list[str]) -> dict[str | None, Any]:
    """By group, and under None for the whole stock. None where no row is filled in."""
    found: dict[str | None, list[list[float] | None]] = {}
    for row in rows:
        found.setdefault(row["group"], []).append(_chances(row, len(states)))
    matrices: dict[str | None, Any] = {}
    for group, own in found.items():
        matrix = [mine or stock for mine, stock in zip(own, found[None], strict=True)]
        if any(own) and not all(matrix):
            message = _("The row of rating {state} is empty. Fill it in.", state=states[matrix.index(None)])
            raise RefusedError(message, "deterioration")
        matrices[group] = matrix if any(own) else None
    return matrices


def _chances(row: Json, states: int) -> list[float] | None:
    texts = [cells.text_of(row, state_column(index)) for index in range(states)]
    if not any(texts):
        return None
    place = _("{group}, from {state}", group=row["label"], state=row["state"])
    chances = [cells.share(text or "0", "deterioration", place) for text in texts]
    cells.check_total(chances, place, 1e-6)
    return chances


def read_penalties(rows: Sequence[Json]) -> list[float]:
    return [
        cells.number(cells.text_of(row, "penalty"), "penalties", _("Penalty of {state}", state=row["state"]))
        for row in rows
        if row["group"] is None
    ]


def year_rows(amounts: Sequence[str], start_year: int, years: int) -> list[Json]:
    """An empty amount follows the slider."""
    return [
        {"year": str(start_year + index), "amount": amounts[index] if index < len(amounts) else ""}
        for index in range(years)
    ]


def read_yearly(rows: Sequence[Json], years: int, usual: float) -> float | list[float]:
    own = {
        index: cells.number(text, "budget", row["year"])
        for index, row in enumerate(rows[:years])
        if (text := cells.text_of(row, "amount"))
    }
    return [own.get(index, usual) for index in range(years)] if own else usual
