"""The rows of the Budget page's three grids, to and from the fields of a study."""

from collections.abc import Sequence
from typing import Any, cast

from tablier_dashboard.api import RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.fields import AGE_AND_MARGIN
from tablier_dashboard.components.grid import state_column
from tablier_dashboard.dash_types import Row
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import FleetStudy


def ageing_rows(inputs: FleetStudy) -> list[Row]:
    """The stock's matrix, then each group's. A group's empty row follows the stock's."""
    states = inputs["states"]
    rows = []
    groups = [] if inputs.get("group_by") == AGE_AND_MARGIN else inputs.get("groups", [])
    own_matrices = [(one["name"], one.get("deterioration")) for one in groups]
    for group, own in [(None, inputs.get("deterioration")), *own_matrices]:
        matrix = own or [[]] * len(states)
        for index, state in enumerate(states):
            row: Row = {"group": group, "label": group or _("Whole stock"), "state": state}
            row |= {
                state_column(to): write_number(100 * chance)
                for to, chance in enumerate(matrix[index])
                if chance
            }
            if group is None:
                row["penalty"] = write_number(inputs["penalties"][index])
            rows.append(row)
    return rows


def read_matrices(rows: Sequence[Row], states: list[str]) -> dict[str | None, Any]:
    """By group, and under None for the whole stock. None where no row is filled in."""
    found: dict[str | None, list[list[float] | None]] = {}
    for row in rows:
        found.setdefault(cast(str | None, row["group"]), []).append(_chances(row, len(states)))
    matrices: dict[str | None, Any] = {}
    for group, own in found.items():
        matrix = [mine or stock for mine, stock in zip(own, found[None], strict=True)]
        if any(own) and not all(matrix):
            message = _("The row of rating {state} is empty. Fill it in.", state=states[matrix.index(None)])
            raise RefusedError(message, "deterioration")
        matrices[group] = matrix if any(own) else None
    return matrices


def _chances(row: Row, states: int) -> list[float] | None:
    texts = [cells.text_of(row, state_column(index)) for index in range(states)]
    if not any(texts):
        return None
    place = _("{group}, from {state}", group=row["label"], state=row["state"])
    chances = [cells.share(text or "0", "deterioration", place) for text in texts]
    cells.check_total(chances, place, 1e-6)
    return chances


def read_penalties(rows: Sequence[Row]) -> list[float]:
    return [
        cells.number(cells.text_of(row, "penalty"), "penalties", _("Weight of {state}", state=row["state"]))
        for row in rows
        if row["group"] is None
    ]


def year_rows(amounts: Sequence[str], start_year: int, years: int) -> list[Row]:
    """An empty amount follows the slider."""
    return [
        {"year": str(start_year + index), "amount": amounts[index] if index < len(amounts) else ""}
        for index in range(years)
    ]


def read_yearly(rows: Sequence[Row], years: int, usual: float) -> float | list[float]:
    own = {
        index: cells.read_sum(text, "budget", cells.text_of(row, "year"))
        for index, row in enumerate(rows[:years])
        if (text := cells.text_of(row, "amount"))
    }
    return [own.get(index, usual) for index in range(years)] if own else usual
