"""Ratings as written, to the states of a scale."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from tablier.errors import InputError, Problem, quoted
from tablier.formatting import listed, number
from tablier.i18n import _
from tablier.inventory.model import COMPONENTS
from tablier.inventory.scales import Scale, scales
from tablier.inventory.tables.findings import Findings
from tablier.inventory.text import UNKNOWNS

# "7 Good", "3-Cracks over 2 mm" and "Good (7)", but not "6 or 7".
_LABELLED = re.compile(r"0?(\w)[ :=–-]+[(\[]?[^\W\d](?:\D+|[^\W\d]{2}.*)|[^\W\d]{3}\D*[(\[](\d)[)\]]")
_OF_CONDITION = re.compile(r"^[EÉ]TAT(?=.)|(?<=.)(CONDITION|[EÉ]TAT|(ER)?ZUSTAND)$")
CONDITION_WORDS = "excellent|good|satis|fair|poor|serious|critical|fail|bon|moyen|mauvais|gut|schlecht"
_BAND_WORDS = {"GOOD", "FAIR", "POOR"}
_NOT_RATED = re.compile(
    r"(NOT(YET)?|UN)[-_]?(INSPECTED|RATED|APPLICABLE|ASSESSED|AVAILABLE)|NO(DATA|RATING)|TBD"
    r"|NON[-_]?(VISIT|INSPECT|COT|[EÉ]VALU|RENSEIGN)[EÉ]E?|NICHT(GEPR[UÜ]E?FT|BEWERTET)"
    r"|NON[-_]?APPLICABLE|SANSOBJET|ENTF[AÄ]E?LLT|N\.?A\.?"
)
_SCORE = re.compile(r"[0-9]{1,9}([.,][0-9]+)?(E[+-]?[0-9]{1,2})?%?")


@dataclass(frozen=True)
class Rating:
    state: str | None  # None for "not rated"
    safety_flag: bool = False
    score: float | None = None
    is_rounded: bool = False  # from a word of a finer scale


class UnknownScaleError(InputError):
    """The ratings do not tell. Another table of the same upload may."""


def normalise_rating(text: str) -> str:
    """ "3 u" is 3U, and "7.0" and "07" are 7."""
    compact = re.sub(r"[\s']", "", unicodedata.normalize("NFKC", text)).upper().replace("–", "-")
    return re.sub(r"^0*([0-9]+)([.,]0+)?$", r"\1", compact)


def rating_of(text: str, scale: Scale) -> Rating | None:
    """None if the scale has no such rating."""
    if scale.labelled and (match := _LABELLED.fullmatch(text)):
        text = match[1] or match[2]
    bare = written = normalise_rating(text)
    if suffix := scale.safety_suffix:  # Classe 2 (S), 2E-S
        written = written.removeprefix("CLASSE")
        bare = re.sub(rf"[-+/]?({suffix}|\({suffix}\))$", "", written)
    for word in (bare, _OF_CONDITION.sub("", bare)):
        for state in scale.states:
            if word in map(normalise_rating, [state.name, *state.spellings]):
                return Rating(state.name, bare != written)
            if word in map(normalise_rating, state.finer_words):
                return Rating(state.name, is_rounded=True)
    if bare in map(normalise_rating, scale.unrated) or _says_not_rated(written):
        return Rating(None, bare != written)
    if (ranges := scale.ranges) and _SCORE.fullmatch(written):
        score = float(written.rstrip("%").replace(",", "."))
        # A bound that two states share belongs to the one that starts there.
        reached = [
            (low, name) for (low, _high), name in zip(ranges, scale.state_names, strict=True) if low <= score
        ]
        if reached and score <= max(high for _low, high in ranges):
            return Rating(max(reached)[1], score=score)
    return None


def _says_not_rated(written: str) -> bool:
    """Alone, or several in one cell, as in "Not applicable/unknown"."""
    parts = filter(None, re.split(r"[/,;()]|(?<=[A-Z]{4})OR(?=UN|NO)", written.replace("N/A", "NA")))
    answers = [part in UNKNOWNS or _NOT_RATED.fullmatch(part) for part in parts]
    return written in UNKNOWNS or (bool(answers) and all(answers))


def are_bands_only(texts: Iterable[str], scale: Scale) -> bool:
    """Tell whether these are "Good", "Fair" and "Poor" alone, which on a finer scale name no one state."""
    rated = {normalise_rating(text) for text in texts if (rating := rating_of(text, scale)) and rating.state}
    return scale.labelled and bool(rated) and rated <= _BAND_WORDS


def not_a_rating(value: str, scale: Scale) -> str:
    if ranges := scale.ranges:
        return _(
            "{value} is not on the {scale} scale. Give a score from {low} to {high}.",
            value=value,
            scale=scale.name,
            low=number(min(ranges)[0], 2, trim=True),
            high=number(max(ranges)[1], 2, trim=True),
        )
    return _(
        "{value} is not on the {scale} scale. Use one of {states}.",
        value=value,
        scale=scale.name,
        states=", ".join(scale.state_names + scale.unrated[:1]),
    )


def read_ratings(
    table: pl.DataFrame, scale: Scale, findings: Findings, *, keep_rows: bool = False
) -> pl.DataFrame:
    """Add `state`, `score` and `safety_flag`, from `rating` or else from the worst component.

    An unknown rating rejects its row, unless `keep_rows` is set, or the rest of the row settles its band.
    """
    texts = {
        column: table[column].drop_nulls().unique().sort().to_list()
        for column in ("rating", *COMPONENTS)
        if column in table.columns
    }
    is_readable = not are_bands_only((text for some in texts.values() for text in some), scale)
    meanings = {
        column: {text: rating for text in some if is_readable and (rating := rating_of(text, scale))}
        for column, some in texts.items()
    }
    is_settled = pl.lit(True) if keep_rows else _is_settled(meanings, scale)
    states, scores, flags = {}, [], []
    for column, known in meanings.items():
        if strangers := [text for text in texts[column] if text not in known]:
            unknown = pl.col(column).is_in(strangers)
            findings.off_the_scale += 0 if keep_rows else table.select(unknown.sum()).item()
            findings.warn(table, unknown & is_settled, column, lambda value: not_a_rating(value, scale))
            table = findings.reject(
                table, unknown & ~is_settled, column, lambda value: not_a_rating(value, scale)
            )
        states[column] = _mapped(column, {text: one.state for text, one in known.items()}, pl.String())
        flags.append(pl.col(column).is_in([text for text, one in known.items() if one.safety_flag]))
        if column == "rating":
            scores.append(_mapped(column, {text: one.score for text, one in known.items()}, pl.Float64()))
    _note_finer_words(meanings, findings)
    overall = states.pop("rating", pl.lit(None, pl.String))
    table = table.with_columns(
        **states,
        state=overall,
        score=scores[0] if scores else pl.lit(None, pl.Float64),
        safety_flag=pl.any_horizontal(False, *flags).fill_null(False),
    )
    if not states:
        return table
    worst = pl.max_horizontal(pl.col(list(states)).cast(pl.Enum(scale.state_names)).to_physical())
    names = dict(enumerate(scale.state_names))
    return table.with_columns(
        pl.col("state").fill_null(worst.replace_strict(names, default=None, return_dtype=pl.String))
    )


def _is_settled(meanings: dict[str, dict[str, Rating]], scale: Scale) -> pl.Expr:
    """Mark the rows that have an overall rating, or a poor component: no other cell can make them better."""
    telling = {
        column: scale.state_names if column == "rating" else scale.states_in("poor") for column in meanings
    }
    marks = (
        pl.col(column).is_in([text for text, rating in known.items() if rating.state in telling[column]])
        for column, known in meanings.items()
    )
    return pl.any_horizontal(False, *marks).fill_null(False)


def _note_finer_words(meanings: dict[str, dict[str, Rating]], findings: Findings) -> None:
    rounded = {
        text: one.state for known in meanings.values() for text, one in known.items() if one.is_rounded
    }
    if rounded:
        pairs = ", ".join(f"{quoted(text)} → {state}" for text, state in [*rounded.items()][:10])
        findings.note(_("Some ratings were read as their band: {pairs}.", pairs=pairs))


def _mapped(
    column: str, values: dict[str, str | None] | dict[str, float | None], kind: pl.DataType
) -> pl.Expr:
    given = {text: value for text, value in values.items() if value is not None}
    return (
        pl.col(column).replace_strict(given, default=None, return_dtype=kind) if given else pl.lit(None, kind)
    )


def scale_of_values(ratings: pl.Series, known: Scale | None, file: str) -> Scale:
    """Give the scale that the values point to, or that of the rest of the inventory if they allow it."""
    texts = ratings.drop_nulls().unique().head(1000).to_list()
    are_words = not any(map(str.isdigit, "".join(texts)))
    if (
        known
        and are_words
        and all(rating_of(text, known) for text in texts)
        and not are_bands_only(texts, known)
    ):
        return known
    try:
        return detect_scale(ratings, file)
    except UnknownScaleError:
        if known is None:
            raise
        return known


def detect_scale(ratings: pl.Series, file: str) -> Scale:
    """The one scale that the values point to.

    Numbers alone prove little, since 1 is the best IQOA class and nearly the worst NBI rating,
    and many offices use a scale of their own from 1 to 5, to 10 or to 100.
    """
    counts = dict(ratings.drop_nulls().value_counts(sort=True).head(1000).rows())
    overflows = any(re.fullmatch(r"\d{2,}([.,]\d+)?", normalise_rating(text)) for text in counts)
    fitting = []
    for scale in (one for one in scales().values() if not one.ranges):
        states = {text: rating.state for text in counts if (rating := rating_of(text, scale))}
        telling = any(state and (not state.isdigit() or int(state) > 6) for state in states.values())
        numbered = {text: state for text, state in states.items() if state and state.isdigit()}
        in_words = {text for text in numbered if not any(map(str.isdigit, text))}
        if telling and len(numbered) == sum(map(bool, states.values())):
            # One stray 8 among grades from 1 to 4 must not turn them upside down.
            high = sum(
                counts[text]
                for text, state in numbered.items()
                if int(state) > 4 or _LABELLED.fullmatch(text) or text in in_words
            )
            telling = 2 * high >= sum(counts[text] for text in numbered)
        telling |= scale.labelled and _are_finer_than_bands(counts)
        if telling and not overflows and sum(counts[text] for text in states) >= 0.75 * sum(counts.values()):
            fitting.append(scale)
    if len(fitting) > 1:  # words that the NBI shares with the bands
        fitting = [scale for scale in fitting if scale.labelled == _are_finer_than_bands(counts)]
    if len(fitting) != 1:
        message = _(
            "The ratings do not show which scale they are on. Set the scale option to one of {scales}, "
            "or to a scale of your own.",
            scales=listed(scales()),
        )
        raise UnknownScaleError(Problem(message, field="scale", file=file))
    return fitting[0]


def _are_finer_than_bands(texts: Iterable[str]) -> bool:
    """Only the NBI has a "Satisfactory" that is apart from its "Fair"."""
    return {"SATISFACTORY", "FAIR"} <= {_OF_CONDITION.sub("", normalise_rating(text)) for text in texts}
