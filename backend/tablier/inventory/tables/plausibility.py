"""Asks whether a reading is plausible, for every format. A header's name is only a guess at what it holds."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import polars as pl

from tablier.errors import InputError, Problem, quoted
from tablier.formatting import number, percent
from tablier.i18n import _
from tablier.inventory.model import COMPONENTS
from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import Scale
from tablier.inventory.tables import columns, own_export, qualified_headers
from tablier.inventory.tables.dates import parse_date
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table, mapping_key
from tablier.inventory.tables.ratings import CONDITION_WORDS
from tablier.inventory.text import UNKNOWNS

_ROWS_SAMPLED, _FEWEST_VALUES = 500, 3
_MANY_BRIDGES, _NEARLY_ALL = 20, 0.9
_YES_OR_NO = {"Y", "N", "YES", "NO", "TRUE", "FALSE", "OUI", "NON", "0", "1"}
_DEGREES = re.compile(r"-?\d{1,3}([.,]\d+|°.*)").fullmatch
_MAY_BE_A_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|^\d{3,4}$").search
_HAS_A_DIGIT = re.compile(r"\d").search
# What most values of a column look like, if it holds what its name suggests.
_LOOKS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("deck_area", "length", "width", "traffic", "latitude", "longitude"), _HAS_A_DIGIT),
    "year_built": re.compile(r"\d{3}|^0$").search,
    **dict.fromkeys(
        COMPONENTS,
        re.compile(r"(?i)^(\d{1,2}|100)(\D|$)|^\w{1,2}$|not? |" + CONDITION_WORDS).search,
    ),
}


def with_fitting_roles(table: Table, options: ReadOptions, findings: Findings) -> Table:
    """Keep as it is each column whose values do not fit the role that its name suggests."""
    if table.is_fhwa or own_export.recognises(table.header.cells):
        return table
    chosen = set(map(mapping_key, options.columns))
    guessed = [index for index, cell in enumerate(table.header.cells) if mapping_key(cell) not in chosen]
    values = _first_values(table)
    roles = list(table.roles)
    for index in guessed:
        if odd := _misfit(table, index, values[index]):
            message = _(
                "The column {column} holds values such as {value}, so it was not read as “{role}”. If it "
                "should be, say so.",
                column=quoted(table.header.cells[index]),
                value=quoted(odd),
                role=_(columns.ROLES[roles[index]]),
            )
            findings.note(message, table.header.last_line)
            roles[index] = "extra"
    if options.crs is None:
        _prefer_degrees(table.header.cells, roles, {index: values[index] for index in guessed})
    return replace(table, roles=roles)


def _first_values(table: Table) -> list[list[str]]:
    values: list[list[str]] = [[] for _role in table.roles]
    with suppress(InputError):  # the reading itself will say what is wrong
        for _line, cells in islice(table.sheet.records(table.header, table.dialect), _ROWS_SAMPLED):
            for column, cell in zip(values, cells, strict=False):
                if (text := cell.strip()) and text.upper() not in UNKNOWNS:
                    column.append(text)
    return values


def _misfit(table: Table, index: int, values: list[str]) -> str | None:
    """Give a value that shows a column not to hold what its name suggests."""
    role, header = table.roles[index], table.header.cells[index]
    if role == "date" and not columns.names_a_visit(header):
        odd = [text for text in values if not (parse_date(text, "day-first") or _MAY_BE_A_DATE(text))]
        return odd[0] if 2 * len(odd) > len(values) else None
    if role not in _LOOKS:
        return None
    if role in COMPONENTS:
        is_beside_ratings = sum(other in columns.RATINGS for other in table.roles) > 1
        if not ("rating" in table.roles or (is_beside_ratings and columns.is_bare_component(header))):
            return None  # these are the ratings, and `check_ratings` judges them
        answers = {text.upper() for text in values}
        if answers <= _YES_OR_NO and answers - {"N", "1"}:
            return min(answers - {"N", "1"})
    odd = [text for text in values if not _LOOKS[role](text)]
    return odd[0] if len(odd) >= _FEWEST_VALUES and 2 * len(odd) > len(values) else None


def _prefer_degrees(cells: list[str], roles: list[str], values: dict[int, list[str]]) -> None:
    """Where the position is projected, and two other columns give it in degrees, take those."""

    def is_in_degrees(index: int) -> bool:
        return 2 * sum(map(bool, map(_DEGREES, values[index]))) > len(values[index])

    sides = ("latitude", "longitude")
    projected = [index for index in values if roles[index] in sides and not is_in_degrees(index)]
    others = [
        cell if index in values and roles[index] == "extra" and is_in_degrees(index) else ""
        for index, cell in enumerate(cells)
    ]
    pair = {index: role for index, role in qualified_headers.roles_of(others, {}).items() if role in sides}
    if len(projected) == len(pair) == len(sides):
        for index, role in (dict.fromkeys(projected, "extra") | pair).items():
            roles[index] = role


def check_ratings(table: Table, rows: pl.DataFrame, scale: Scale, findings: Findings) -> None:
    """Stop if more rows were off the scale than rated.

    Remark on a stock that is nearly all poor or unrated.
    """
    rated = rows["state"].drop_nulls()
    if findings.off_the_scale > rated.len() or (findings.off_the_scale > max(_MANY_BRIDGES, rated.len() / 3)):
        titles = [
            cell
            for cell, role in zip(table.header.cells, table.roles, strict=True)
            if role in columns.RATINGS
        ]
        message = _(
            "Too many values of {columns} are not on the {scale} scale: {count}, against {rated} that are. "
            "Set the scale option, or say which column holds the ratings.",
            columns=", ".join(map(quoted, titles[:4])),
            scale=scale.name,
            count=number(findings.off_the_scale),
            rated=number(rated.len()),
        )
        raise InputError(Problem(message, "scale", findings.file), *findings.problems[:3])
    if (
        rated.len() >= _MANY_BRIDGES
        and (poor := int(rated.is_in(scale.states_in("poor")).sum()) / rated.len()) >= _NEARLY_ALL
    ):
        findings.note(
            _(
                "{share} of the ratings are poor on the {scale} scale. Check that it is the right one.",
                share=percent(poor, 0),
                scale=scale.name,
            )
        )
    if rated.is_empty():
        findings.note(_("No row has a rating. Check which column holds them."), table.header.last_line)
    bridges = rows["id"].n_unique()
    if bridges >= _MANY_BRIDGES and 0 < rated.len() <= (1 - _NEARLY_ALL) * bridges:
        findings.note(
            _(
                "Only {count} of {total} bridges have a rating. Check which column holds them.",
                count=number(rated.len()),
                total=number(bridges),
            )
        )
