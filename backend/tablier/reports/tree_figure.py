"""Lays a tree out from left to right, as the traces and labels of a Plotly figure."""

import html
import textwrap
from typing import Any

from tablier.reports.records import Branch

_BOX = 0.5  # of a column's width; the line and its label take the rest
_INK = "#1c2430"


def tree_parts(root: Branch) -> tuple[dict[str, Any], list[dict[str, Any]], int, float]:
    """The lines, the labels, the count of rows, and the width. Each end has a row to itself."""
    points: list[tuple[float | None, float | None]] = []
    labels: list[dict[str, Any]] = []
    rows = 0
    columns = _depth(root)
    letters = 84 // max(columns, 3)

    def place(branch: Branch, column: int) -> float:
        nonlocal rows
        below = [place(one, column + 1) for one in branch.following]
        row = (below[0] + below[-1]) / 2 if below else rows
        rows += not below
        fork = column + _BOX + 0.04
        for other in below:
            points.extend([(column, row), (fork, row), (fork, other), (column + 1, other), (None, None)])
        labels.append(_box(branch, column, row, letters))
        if branch.cause:
            text = f"{_short(branch.cause, letters - 6)}<br><b>{branch.chance}</b>"
            labels.append(
                _label(
                    text,
                    column - 0.01,
                    row,
                    xanchor="right",
                    align="right",
                    hovertext=_short(branch.cause, 200),
                )
            )
        return row

    place(root, 0)
    lines = {
        "type": "scatter",
        "mode": "lines",
        "x": [x for x, _y in points],
        "y": [y for _x, y in points],
        "line": {"color": "#8a929c", "width": 1.2},
        "hoverinfo": "skip",
    }
    return lines, labels, rows, max(columns, 2) - 1 + _BOX + 0.1


def _depth(branch: Branch) -> int:
    return 1 + max(map(_depth, branch.following), default=0)


def _short(text: str, letters: int) -> str:
    cut = textwrap.wrap(text, letters, max_lines=1, placeholder="…", break_on_hyphens=False) or [""]
    return html.escape(text[: letters - 1] + "…" if cut == ["…"] else cut[0], quote=False)


def _label(text: str, x: float, y: float, **more: Any) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"size": 12}, **more}


def _box(branch: Branch, column: int, row: float, letters: int) -> dict[str, Any]:
    tint = "rgb({},{},{})".format(*(255 - (255 - part) // 7 for part in bytes.fromhex(branch.colour[1:])))
    return _label(
        f'<span style="color:{_INK}"><b>{_short(branch.title, letters)}</b></span><br>'
        f'<span style="color:{_INK};font-size:11px">{_short(branch.detail, 60)}</span>',
        column,
        row,
        xanchor="left",
        align="left",
        bgcolor=tint,
        bordercolor=branch.colour,
        borderpad=2,
        hovertext=_short(branch.title, 200),
    )
