"""Studies count in hours and millimetres. The page counts in years, and in inches where the office does."""

from dataclasses import dataclass

from tablier_dashboard.components import cells
from tablier_dashboard.forms.parsers import Parser
from tablier_dashboard.i18n import _, read_number, write_number
from tablier_dashboard.origins import CorrosionOrigin

HOURS_A_YEAR = 8760


@dataclass(frozen=True)
class LossUnit:
    name: str
    millimetres: float


def loss_unit(origin: CorrosionOrigin) -> LossUnit:
    return LossUnit(_("in"), 25.4) if origin["in_inches"] else LossUnit("mm", 1)


def short(value: float) -> str:
    return write_number(float(f"{value:.4g}"))


def in_units(size: float) -> Parser:
    """Show a study's figure in a unit of this size, to four digits."""
    return Parser(
        lambda value: short(value / size),
        lambda text, field, place: round(size * cells.amount(text, field, place, read_number), 12),
    )
