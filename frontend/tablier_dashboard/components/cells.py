"""The text in grids and boxes, to and from the fields of a study."""

import re
from collections.abc import Callable, Iterator
from typing import Any, cast

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.dash_types import Row
from tablier_dashboard.i18n import _, read_money, read_number, write_money, write_number
from tablier_dashboard.models import Ramp

_LEAST_SUM = 1000


def text_of(row: Row, column: str) -> str:
    value = row.get(column)
    return "" if value is None else str(value).strip()


def exact_values(row: Row) -> Json:
    """Give what a row's cells were written from, which their text may round."""
    return dict(cast(Json, row.get("_exact") or {}))


def filled(rows: list[Row], needed: tuple[str, ...], field: str, advice: str) -> Iterator[tuple[Row, str]]:
    """The rows that are not empty, with the name of each."""
    for line, row in enumerate(rows, 1):
        if any(text_of(row, name) for name in row if name not in ("used", "_exact")):
            place = _("Row {number}", number=line)
            if not all(text_of(row, name) for name in needed):
                raise RefusedError(_("{place}: {message}", place=place, message=advice), field)
            yield row, place


def number(
    text: str,
    field: str,
    place: str,
    read: Callable[[str], float | None] = read_number,
    example: float = 1234.5,
) -> float:
    value = read(text)
    if value is None:
        message = _(
            "{place}: “{text}” is not a number. Write it like {example}.",
            place=place,
            text=text[:40],
            example=write_number(example),
        )
        raise RefusedError(message, field)
    return value


def amount(text: str, field: str, place: str, read: Callable[[str], float | None] = read_money) -> float:
    """Read what cannot be negative. The API would refuse it too, but in its own units and with no place."""
    value = number(text, field, place, read)
    if value < 0:
        message = _("{place}: “{text}” is below 0. Give 0 or more.", place=place, text=text.strip()[:40])
        raise RefusedError(message, field)
    return value


def whole_number(text: str, field: str, place: str) -> int:
    value = number(text, field, place, example=12)
    if not value.is_integer():
        raise RefusedError(_("{place}: give a whole number.", place=place), field)
    return int(value)


def check_total(chances: list[float], place: str, tolerance: float) -> None:
    """Of a row of a matrix."""
    if abs(sum(chances) - 1) > tolerance:
        total = write_number(100 * sum(chances))
        message = _("{place}: the row adds up to {total}. Make it 100.", place=place, total=total)
        raise RefusedError(message, "deterioration")


def share(text: str, field: str, place: str, low: float = 0, high: float = 100) -> float:
    value = number(text, field, place)
    if not low <= value <= high:
        message = _(
            "{place}: give a percentage from {low} to {high}.",
            place=place,
            low=write_number(low),
            high=write_number(high),
        )
        raise RefusedError(message, field)
    return round(value / 100, 12)


def write_share(value: float) -> str:
    return _("{amount}\u00a0%", amount=write_number(100 * value))


def write_bound(bound: float | list[float] | Ramp) -> str:
    if isinstance(bound, dict):
        start, end = write_share(bound["from"]), write_share(bound["to"])
        return _("from {start} to {end} in {years} years", start=start, end=end, years=bound["years"])
    return "; ".join(map(write_share, bound if isinstance(bound, list) else [bound]))


def read_bound(text: str, place: str, field: str = "limits") -> Any:
    """A sentence goes to the API as it is."""
    if re.match(r"[^\W\d]", text):
        return text
    shares = [share(part, field, place) for part in text.split(";")]
    return shares if len(shares) > 1 else shares[0]


def write_cost(cost: float | list[float] | None) -> str:
    return "" if cost is None else "; ".join(map(write_number, cost if isinstance(cost, list) else [cost]))


def read_cost(text: str, place: str, field: str = "treatments") -> float | list[float]:
    costs = [amount(part, field, place) for part in text.split(";")]
    return costs if len(costs) > 1 else costs[0]


def write_budget(amounts: float | list[float] | None) -> str:
    """Write one yearly amount, or one for each year."""
    return (
        ""
        if amounts is None
        else "; ".join(map(write_sum, amounts if isinstance(amounts, list) else [amounts]))
    )


def read_budget(text: str, place: str, field: str = "budget") -> float | list[float]:
    """Read one yearly amount, or one for each year."""
    amounts = [read_sum(part, field, place) for part in text.split(";")]
    return amounts if len(amounts) > 1 else amounts[0]


def write_sum(value: float) -> str:
    """Write a budget or a contract so that `read_sum` takes it back."""
    return f"{write_number(value / 1000)}k" if 0 < value < _LEAST_SUM else write_money(value)


def read_sum(text: str, field: str, place: str) -> float:
    """Read a budget or a contract. A tiny one was most likely meant in millions, unless it says otherwise."""
    value = amount(text, field, place)
    if 0 < value < _LEAST_SUM and read_number(text) is not None:
        message = _(
            "{place}: {amount} is very little. For millions, write {amount}M. If you mean it, write {short}.",
            place=place,
            amount=write_number(value),
            short=write_sum(value),
        )
        raise RefusedError(message, field)
    return value


def write_outcome(outcome: str | dict[str, float] | None) -> str:
    if isinstance(outcome, dict):
        return "; ".join(f"{state}: {write_share(chance)}" for state, chance in outcome.items())
    return outcome or ""


def read_outcome(text: str, states: list[str], place: str) -> str | dict[str, float]:
    def known(name: str) -> str:
        matching = [state for state in states if state.casefold() == name.strip().casefold()]
        return matching[0] if len(matching) == 1 else name.strip()

    if text in states or ":" not in text:
        return known(text)
    chances: dict[str, float] = {}
    for part in text.split(";"):
        name, _colon, chance = part.rpartition(":")
        chances[known(name)] = chances.get(known(name), 0) + share(chance, "treatments", place)
    return chances
