"""How the text of a box stands for a study's value, in the reader's language."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tablier_dashboard.components import cells
from tablier_dashboard.i18n import read_day, read_number, write_day, write_money, write_number


@dataclass(frozen=True)
class Parser:
    """An empty text stands for None, which leaves the field to the product."""

    to_text: Callable[[Any], str]
    from_text: Callable[[str, str, str], Any]  # a refusal names the field and the place that follow the text

    def write(self, value: object) -> str:
        return "" if value is None else self.to_text(value)

    def read(self, text: str, field: str, place: str) -> Any:
        return self.from_text(text, field, place) if text.strip() else None


TEXT = Parser(str, lambda text, _field, _place: text.strip())
CURRENCY = Parser(str, lambda text, _field, _place: text.strip().upper())
DAY = Parser(write_day, lambda text, _field, _place: read_day(text))
WHOLE_NUMBER = Parser(str, cells.whole_number)
NUMBER = Parser(write_number, cells.number)
MONEY = Parser(write_money, cells.amount)
SUM = Parser(cells.write_sum, cells.read_sum)
BUDGET = Parser(cells.write_budget, lambda text, field, place: cells.read_budget(text, place, field))
BOUND = Parser(cells.write_bound, lambda text, field, place: cells.read_bound(text.strip(), place, field))


def percentage(low: float = 0, high: float = 100) -> Parser:
    """Show a share in per cent, and refuse one outside these bounds."""
    return Parser(
        lambda share: write_number(round(100 * share, 8)),
        lambda text, field, place: cells.share(text, field, place, low, high),
    )


def scaled(factor: float, decimals: int = 20) -> Parser:
    """Show a number in another unit, `factor` times the study's. It is read back to so many decimals."""
    if factor == 1:
        return NUMBER
    return Parser(
        lambda value: write_number(round(value * factor, 2)),
        lambda text, field, place: round(cells.amount(text, field, place, read_number) / factor, decimals),
    )


def list_of(parser: Parser) -> Parser:
    """Put “;” between values."""
    return Parser(
        lambda values: "; ".join(map(parser.to_text, values if isinstance(values, list) else [values])),
        lambda text, field, place: [parser.from_text(part, field, place) for part in text.split(";")],
    )
