"""The units of a table's sizes: named, chosen, or told from the sizes themselves. Never just assumed."""

import re
from collections.abc import Mapping

import polars as pl

from tablier.errors import bad_input, quoted
from tablier.formatting import listed, number
from tablier.i18n import N_, _
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.options import ReadOptions, Units
from tablier.inventory.scales import Scale
from tablier.inventory.tables.columns import FOOT
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table

_SIDES = ("length", "width")
_IN_METRES: dict[Units, float] = {"metres": 1.0, "feet": FOOT, "millimetres": 0.001}
_REMARKS: dict[Units, str] = {
    "metres": N_("No unit is named in {columns}. They were read as metres. If not, set the units option."),
    "feet": N_("No unit is named in {columns}. They were read as feet. If not, set the units option."),
    "millimetres": N_(
        "No unit is named in {columns}. They were read as millimetres. If not, set the units option."
    ),
}
_NAMED: dict[Units, re.Pattern[str]] = {
    "feet": re.compile(r". (ft|feet|ft2|sqft|sf)\b"),
    "metres": re.compile(r". (m|mt|m2|sqm|qm|metres|meters)\b"),
}
# Of a stock's median. A two-lane deck is about 9 m, or 30 ft, wide.
_WIDEST_IN_METRES = 16
_WIDTHS_IN_FEET = (24, 200)
_LEAST_IN_MILLIMETRES = {"length": 2500, "width": 1000}
_LARGEST_IN_M2 = 700
_SMALLEST_IN_FT2 = 150  # of any road deck
_ENOUGH_IN_FEET = 3  # rows, as one deck may well be that wide in metres
_A_STOCK = 20


def units_of_sizes(
    table: Table,
    sizes: pl.DataFrame,
    named: Mapping[str, float | None],
    scale: Scale | None,
    options: ReadOptions,
    findings: Findings,
) -> dict[str, float]:
    """Give the metres, or square metres, in one unit of `length`, `width` and `deck_area`.

    `sizes` holds the numbers whose cell names no unit, and `named` the units of the headers.
    """
    sizes = sizes.select(pl.when(pl.col(role) > 0).then(role) for role in named)
    medians = sizes.median().row(0, named=True)
    units = {role: unit for role, unit in named.items() if unit}
    is_american = scale is None or scale.currency in ("USD", None)

    def settle(roles: list[str], unit: Units, *, remark: bool) -> None:
        side = _IN_METRES[unit]
        # Where lengths are in millimetres, areas are still in m².
        area = side**2 if unit == "feet" else 1.0
        units.update({role: side if role in _SIDES else area for role in roles})
        if remark and roles:
            columns = listed(quoted(table.title(role)) for role in roles)
            findings.note(_(_REMARKS[unit], columns=columns), table.header.last_line)

    def unsettled() -> list[str]:
        return [role for role in named if role not in units and medians[role] is not None]

    if options.units is None:
        huge = [
            side for side in unsettled() if medians[side] >= _LEAST_IN_MILLIMETRES.get(side, float("inf"))
        ]
        # A few long bridges may be in metres, but then their width is not in millimetres.
        settle(huge if "width" in huge else [], "millimetres", remark=True)
    if stated := [units[side] for side in _SIDES if named[side] in (1.0, FOOT)]:
        units |= {side: stated[0] for side in _SIDES if side not in units}
    if options.units:
        settle(unsettled(), options.units, remark=False)
    if unsettled() == ["deck_area"] and (unit := _unit_of_the_area(sizes, units)):
        settle(["deck_area"], unit, remark=False)
    gives_an_area = medians["deck_area"] is not None or ("length" in table.roles and "width" in table.roles)
    if (roles := unsettled()) and gives_an_area:
        unit = _likely_unit(table, sizes.select(roles), is_american=is_american)
        if unit is None:
            message = _(
                "No unit is named in {columns}, and sizes such as {value} could be in metres or in feet. "
                "Set the units option to metres, feet or millimetres.",
                columns=listed(quoted(table.title(role)) for role in roles),
                value=number(medians[roles[-1]], 1, trim=True),
            )
            raise bad_input(message, field="units", file=findings.file, line=table.header.last_line or None)
        settle(roles, unit, remark=is_american or unit != "metres")
    return dict.fromkeys(named, 1.0) | units


def _unit_of_the_area(sizes: pl.DataFrame, units: dict[str, float]) -> Units | None:
    """That which makes it the product of its sides."""
    if not units.keys() >= set(_SIDES):
        return None
    product = pl.col("length") * units["length"] * pl.col("width") * units["width"]
    ratio = sizes.select((pl.col("deck_area") / product).median()).item()
    return None if ratio is None else "feet" if ratio > 1 / FOOT else "metres"


def _likely_unit(table: Table, sizes: pl.DataFrame, *, is_american: bool) -> Units | None:
    """Give the unit that the sizes and the other headers agree on."""
    keys = [header_key(cell) for cell in table.header.cells]
    hinted = {unit for unit, pattern in _NAMED.items() if any(map(pattern.search, keys))}
    widths = pl.Series(dtype=pl.Float64)
    if "width" in sizes.columns:
        widths = sizes["width"].drop_nulls()
    elif {"deck_area", "length"} <= set(sizes.columns):
        widths = (sizes["deck_area"] / sizes["length"]).drop_nulls()
    shown = _unit_of_widths(widths)
    if not is_american and "feet" not in hinted:
        return None if shown == "feet" and widths.len() >= _A_STOCK else "metres"
    if evidence := hinted | ({shown} if shown else set()):
        return evidence.pop() if len(evidence) == 1 else shown if len(hinted) > 1 else None
    if widths.is_empty() and "deck_area" in sizes.columns:
        area = pl.col("deck_area")
        are_small = (area.median() < _LARGEST_IN_M2) | (area.quantile(0.1) < _SMALLEST_IN_FT2)
        return "metres" if sizes.select(are_small).item() else None
    return None


def _unit_of_widths(widths: pl.Series) -> Units | None:
    width = widths.median()
    if not isinstance(width, float):
        return None
    if width <= _WIDEST_IN_METRES:
        return "metres"
    low, high = _WIDTHS_IN_FEET
    return "feet" if low <= width <= high and widths.len() >= _ENOUGH_IN_FEET else None
