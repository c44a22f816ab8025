"""The grids in which a matrix is adjusted or entered, and its moves are forbidden."""

from functools import partial
from itertools import permutations

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.api import RefusedError
from tablier_dashboard.components import cells
from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.grid import column, hint, matrix_columns, state_column
from tablier_dashboard.dash_types import Row
from tablier_dashboard.forms.controls import Grid, Switch
from tablier_dashboard.forms.form import Entries, Layout, Slot, Study
from tablier_dashboard.forms.layouts import apply_button, folded, within
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import DeteriorationChanges, DeteriorationResult
from tablier_dashboard.origins import DeteriorationOrigin

GRID = "adjusted_rows"
ADJUSTMENTS = ("deterioration", "years_in_state")
_ROUNDING = 0.0025  # by which a pasted row of rounded percentages may miss 100


def _rows(states: list[str], result: DeteriorationResult | None) -> list[Row]:
    rows: list[Row] = [{"state": state} for state in states]
    if result is None:
        return rows
    for row, years, chances in zip(rows, result["years_in_state"], result["deterioration"], strict=True):
        row["years"] = "" if years is None else write_number(round(years, 1))
        percentages = enumerate(round(100 * chance, 2) for chance in chances)
        row |= {state_column(to): write_number(percentage) for to, percentage in percentages if percentage}
    return rows


def _adjustments(entries: Entries, study: Study) -> DeteriorationChanges:
    """The study's entries, with those of the rows that were changed since."""
    rows = entries[GRID]
    count = len(rows)
    matrix, stays = ([*(study.get(field) or []), *[None] * count][:count] for field in ADJUSTMENTS)
    for index, (row, before) in enumerate(zip(rows, entries.before[GRID], strict=True)):
        typed, shown = (
            [cells.text_of(one, state_column(to)) for to in range(count)] for one in (row, before)
        )
        if typed != shown:
            matrix[index] = (
                _chances(typed, shown, index, _("From {state}", state=row["state"])) if any(typed) else None
            )
            stays[index] = None
        if (years := cells.text_of(row, "years")) != cells.text_of(before, "years"):
            place = _("Years in {state}", state=row["state"])
            stays[index] = _stay(years, place) if years else None
    return {"deterioration": matrix if any(matrix) else None, "years_in_state": stays if any(stays) else None}


def _stay(text: str, place: str) -> float:
    if (years := cells.number(text, "years_in_state", place)) < 1:
        raise RefusedError(_("{place}: give 1 or more.", place=place), "years_in_state")
    return years


def _chances(typed: list[str], shown: list[str], own: int, place: str) -> list[float]:
    """Staying takes what is left, unless that was typed too."""
    chances = [cells.share(text or "0", "deterioration", place) for text in typed]
    if typed[own] in ("", shown[own]):
        chances[own] = max(chances[own] + 1 - sum(chances), 0)
    cells.check_total(chances, place, _ROUNDING)
    return [round(chance / sum(chances), 12) for chance in chances]


def editors(
    origin: DeteriorationOrigin, result: DeteriorationResult | None, *, is_open: bool
) -> list[Layout]:
    is_adjusted = any(origin["study"].get(field) for field in ADJUSTMENTS)
    columns = [
        column("state", _("From"), 70, editable=False),
        column("years", _("Typical years"), 110, type="rightAligned"),
        *matrix_columns(origin["states"]),
    ]
    advice = _(
        "Give the typical years in a rating, or the chances in per cent of each rating after one year. "
        "Staying takes what is left. The other rows stay as learnt."
    )
    buttons = [
        apply_button("deterioration", "rows"),
        dmc.Button(
            _("Drop the adjustments"),
            id={"apply-deterioration": "undo"},
            variant="default",
            disabled=not is_adjusted,
        ),
    ]
    grid = Grid(
        GRID,
        field="deterioration",
        columns=columns,
        shows=lambda _study: _rows(origin["states"], result),
        writes=lambda entries: _adjustments(entries, origin["study"]),
        grows=False,
    )
    parts = hint(advice), grid, *map(Slot, ADJUSTMENTS), dmc.Group(buttons, gap="xs")
    return [
        folded(_("Adjust by hand"), *parts, is_open=is_open),
        *([_moves(origin)] if origin["has_moves"] else []),
    ]


def _moves(origin: DeteriorationOrigin) -> Layout:
    states = origin["states"]
    moves = {(start, end): [states[start], states[end]] for start, end in permutations(range(len(states)), 2)}

    def writes(entries: Entries) -> DeteriorationChanges:
        return {
            "forbidden": [move for (start, end), move in moves.items() if not entries[f"move {start} {end}"]]
        }

    def switch(start: int, end: int) -> Switch:
        return Switch(
            f"move {start} {end}",
            field="forbidden",
            shows=lambda _study: moves[start, end] not in origin["forbidden"],
            writes=writes,
            look={"size": "xs", "radius": "xs", **aria(label=" → ".join(moves[start, end]))},
        )

    rows = [
        within(list, state, *(None if end == start else switch(start, end) for end in range(len(states))))
        for start, state in enumerate(states)
    ]
    return folded(
        _("Allowed moves"),
        html.P(
            _("Untick the moves that never happen. Those to a better rating are repairs."), className="quiet"
        ),
        within(partial(data_table, "moves", [_("From"), *(f"→ {state}" for state in states)]), *rows),
        Slot("forbidden"),
        apply_button("deterioration", "moves"),
    )
