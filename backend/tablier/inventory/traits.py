"""The facts that decide a work's scope, read from the items of FHWA's Coding Guide and of its SNBI."""

import re
from collections.abc import Callable
from typing import Literal, get_args

import polars as pl

from tablier.i18n import N_
from tablier.inventory.coded_columns import FLAG_LABELS, BridgeFlag, flagged, headers_on
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.tables import numbers
from tablier.inventory.tables.columns import FOOT
from tablier.inventory.tables.fhwa_items import is_snbi, item_of

Trait = Literal[
    "posted",
    "closed",
    "scour-critical",
    "low-load-rating",
    "full-load-rating",
    "narrow",
    "low-clearance",
    "open-grating",
    "timber-deck",
    "slab-or-frame",
    "movable",
    "historic",
    "fracture-critical",
]
TRAITS: tuple[Trait, ...] = get_args(Trait)
TRAIT_LABELS: dict[str, str] = {
    **{str(flag): label for flag, label in FLAG_LABELS.items()},
    "low-load-rating": N_("Low load rating"),
    "full-load-rating": N_("Full load rating"),
    "narrow": N_("Narrow"),
    "low-clearance": N_("Low clearance"),
    "open-grating": N_("Open grating"),
    "timber-deck": N_("Timber deck"),
    "slab-or-frame": N_("Slab or frame"),
    "movable": N_("Movable"),
    "historic": N_("Historic"),
    "fracture-critical": N_("Fracture-critical"),
}

_DESIGN_TRUCK_T = 32.4  # HS20, at a rating factor of 1
_LOW_OPERATING_T = 20.0  # 22 US tons: less than a loaded three-axle truck
_LEGAL_TRUCK_T = 36.3  # 80,000 lb
_LEAST_OPEN_T = 3  # a bridge that carries less must close, so a smaller figure is a rating factor
_SHORT_TON_T = 0.907
_LOW_CLEARANCE_M = 4.26  # 14 feet
# The Coding Guide's table 2A: up to each daily traffic, the width between kerbs that earns item 68 a 4.
_TRAFFIC_BREAKS = (100, 400, 1000, 2000, 5000)
_TOLERABLE_WIDTHS_M = (5.45, 6.05, 6.65, 7.25, 8.45, 9.75)

_Test = Callable[[str], pl.Expr]  # from a header


def _written(pattern: str) -> _Test:
    """Match a code, with any leading zeros, or InfoBridge's words for it."""
    return lambda header: pl.col(EXTRA + header).str.contains(rf"(?i)^\s*0*({pattern})($|[\s.,(-])")


def _number(header: str) -> pl.Expr:
    return numbers.small_decimal(EXTRA + header).cast(pl.Float64)


def _operating_tonnes(header: str) -> pl.Expr:
    rating = _number(header)
    is_in_us_tons = bool(re.search(r"\b(us|short) tons?\b", header_key(header)))
    return rating * pl.when(rating < _LEAST_OPEN_T).then(_DESIGN_TRUCK_T).otherwise(
        _SHORT_TON_T**is_in_us_tons
    )


def _has_a_low_rating(header: str) -> pl.Expr:
    return _operating_tonnes(header).is_between(0, _LOW_OPERATING_T, closed="none")


def _has_a_full_rating(header: str) -> pl.Expr:
    return _operating_tonnes(header) >= _LEGAL_TRUCK_T


def _has_narrow_lanes(header: str) -> pl.Expr:
    needed = pl.lit(_TOLERABLE_WIDTHS_M[-1])
    for most, width in reversed([*zip(_TRAFFIC_BREAKS, _TOLERABLE_WIDTHS_M, strict=False)]):
        needed = pl.when(pl.col("traffic").fill_null(0) <= most).then(width).otherwise(needed)
    return (FOOT * _number(header)).is_between(0, needed, closed="none")


def _has_low_clearance(header: str) -> pl.Expr:
    is_in_feet = is_snbi(header) or "ft" in header_key(header).split()
    return (FOOT**is_in_feet * _number(header)).is_between(0, _LOW_CLEARANCE_M, closed="none")


# For each trait, its test on each item that tells it.
_TESTS: dict[Trait, dict[str, _Test]] = {
    "low-load-rating": {"64": _has_a_low_rating, "blr06": _has_a_low_rating},
    "full-load-rating": {"64": _has_a_full_rating, "blr06": _has_a_full_rating},
    "narrow": {"68": _written("[0-3]"), "bg06": _has_narrow_lanes},
    "low-clearance": {"54b": _has_low_clearance, "bh13": _has_low_clearance},
    "open-grating": {"107": _written("3|open grating"), "bsp09": _written("S01")},
    "timber-deck": {"107": _written("8|wood|timber"), "bsp09": _written(r"T[\dX]+")},
    "slab-or-frame": {"43b": _written("1|7|slab|frame"), "bsp06": _written(r"[SF]\d*")},
    "movable": {"43b": _written("15|16|17|movable"), "bsp06": _written(r"M\d*")},
    "historic": {"37": _written("1|2|(bridge is )?(on|eligible)"), "bcl04": _written("1|2")},
    "fracture-critical": {"92a": _written(r"Y\d*|yes"), "bir01": _written("Y")},
}


def has_trait(inventory: Inventory, trait: Trait) -> pl.Series | None:
    """Tell for each bridge whether it has a trait. None if the inventory has no column that tells it."""
    key = ("trait", trait)
    if key not in inventory.memo:
        inventory.memo[key] = _marks(inventory, trait)
    found: pl.Series | None = inventory.memo[key]
    return found


def _marks(inventory: Inventory, trait: Trait) -> pl.Series | None:
    flags: tuple[BridgeFlag, ...] = get_args(BridgeFlag)
    for flag in (flag for flag in flags if flag == trait):
        is_told = headers_on(inventory, "scour" if flag == "scour-critical" else "posting")
        return flagged(inventory, flag) if is_told else None
    tests = _TESTS[trait]
    # Where the columns of two layouts disagree, the SNBI's is the later.
    headers = sorted(inventory.extra_columns, key=is_snbi, reverse=True)
    marks = [tests[item](header) for header in headers if (item := item_of(header) or "") in tests]
    return inventory.bridges.select(pl.coalesce(marks).fill_null(False)).to_series() if marks else None
