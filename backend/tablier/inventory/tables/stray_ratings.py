"""Finds ratings under a header that is not known, which would leave bridges better than they are."""

import re

import polars as pl

from tablier.errors import quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import COMPONENTS, EXTRA
from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import Scale
from tablier.inventory.tables import own_export
from tablier.inventory.tables.fhwa_items import item_of
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table
from tablier.inventory.tables.ratings import CONDITION_WORDS, rating_of

_MOST_SPELLINGS = 60
_ON_THE_SCALE = 0.9
_MOST = 0.7
# Rated on the same scale or counted in small numbers, but no part of a bridge's own rating.
_OF_SOMETHING_ELSE = re.compile(
    r"chan|scour|water|eval|apprais|geom|clear|appr|align|post|paint|coat|joint|bearing|rail|wear|surf"
    r"|span|lane|travee|voie|district|region|county|zone|class\w* (route|road)|func|month|mois|prior"
    r"|prev|forecast|target|predict"
)


def check_extra_columns(
    table: Table, rows: pl.DataFrame, scale: Scale, options: ReadOptions, findings: Findings
) -> None:
    """Ask about a column of ratings that may be a missing component. Else remark on it."""
    missing = set(COMPONENTS) - set(table.roles)
    if (
        scale.ranges
        or not missing
        or "yearly_rating" in table.roles
        or own_export.recognises(table.header.cells)
    ):
        return
    lacks_a_main_part = "rating" not in table.roles and bool(missing - {"culvert"})
    for name, header in table.guessed(options).items():
        is_an_item = table.is_fhwa and item_of(header)
        if not name.startswith(EXTRA) or is_an_item or _OF_SOMETHING_ELSE.search(header_key(header)):
            continue
        if not (states := _states(rows[name], scale)):
            continue
        rated = rows.filter(pl.col(name).is_in(list(states))).select("state", text=name)
        ranks = pl.Enum(scale.state_names)
        is_worse = pl.col("text").replace_strict(states).cast(ranks) > pl.col("state").cast(ranks)
        changed = rated.filter(is_worse | pl.col("state").is_null())
        fills_the_gaps = rated["state"].null_count() >= _MOST * rated.height
        if changed.is_empty() or not (fills_the_gaps or _looks_rated(rated["text"], states, scale)):
            continue
        message = _(
            "The column {column} holds values such as {value}, which look like ratings. They would rate "
            "{count} of the rows worse, or for the first time. Say which rating it holds, or give it the "
            "role extra (keep as it is).",
            column=quoted(header),
            value=quoted(changed["text"][0]),
            count=number(changed.height),
        )
        if fills_the_gaps or lacks_a_main_part:
            raise table.question(header, message)
        findings.note(message, table.header.last_line)


def _states(values: pl.Series, scale: Scale) -> dict[str, str]:
    """Give the state of each text, if nearly all are on the scale."""
    counts = values.drop_nulls().alias("text").value_counts()
    if counts.height > _MOST_SPELLINGS:
        return {}
    ratings = {text: rating for text in counts["text"] if (rating := rating_of(text, scale))}
    if counts.filter(pl.col("text").is_in(list(ratings)))["count"].sum() < _ON_THE_SCALE * values.count():
        return {}
    return {text: rating.state for text, rating in ratings.items() if rating.state}


def _looks_rated(texts: pl.Series, states: dict[str, str], scale: Scale) -> bool:
    """Codes and counts are small numbers too. Ratings come with their words, or are mostly high."""
    if len(set(states.values())) < 2:
        return False
    lowest = scale.states_in("poor")[1:]  # a worn stock has many bridges in the first poor state
    telling = [
        text
        for text, state in states.items()
        if re.search(CONDITION_WORDS, text, re.IGNORECASE)
        or (scale.labelled and text.isdigit() and state not in lowest)
    ]
    has_letters = any(re.fullmatch(r"\d\D+", state) for state in states.values())  # as in 2E and 3U
    return has_letters or texts.is_in(telling).sum() >= _MOST * texts.len()
