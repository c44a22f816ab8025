"""Finds each bridge's trucks, detour and inspection interval, among whatever columns an inventory has."""

import re

import polars as pl

from tablier.inventory.formats.sheet import header_key
from tablier.inventory.model import EXTRA, Inventory
from tablier.inventory.tables import numbers
from tablier.inventory.tables.fhwa_items import item_of

KM_PER_MILE = 1.609344
_DETOUR = re.compile(r"(bypass )?(detour|deviation|umleitung)( length)?( km| mi| miles)?")
_TRUCKS = re.compile(
    r"(percent |pct |part |taux )?(trucks?|poids lourds|pl|lkw)( share| percent| pct| anteil)?"
)
_INTERVAL = re.compile(r"(inspection )?(interval|frequency)( months)?|periodicite( mois)?")
_LONGEST_DETOUR_KM = 199.0  # FHWA's code for that or more
_NO_DETOUR = 999.0  # its code for a dead end


def truck_shares(inventory: Inventory) -> pl.Series:
    """Give each bridge's share of trucks, or null. FHWA's item 109 is a percentage, and B.H.10 a count."""
    shares = [
        _number(header) / (pl.col("traffic") if item_of(header) == "bh10" else 100)
        for header in _headers(inventory, {"109", "bh10"}, _TRUCKS)
    ]
    return _first_of(inventory, [pl.when(share.is_between(0, 1)).then(share) for share in shares])


def detours_km(inventory: Inventory) -> pl.Series:
    """Give each bridge's added distance when it is closed, or null."""
    lengths: list[pl.Expr] = []
    for header in _headers(inventory, {"19", "bh17"}, _DETOUR):
        in_miles = item_of(header) == "bh17" or {"mi", "miles"} & set(header_key(header).split())
        length = _number(header) * (KM_PER_MILE if in_miles else 1)
        is_a_length = _number(header).is_between(0, _NO_DETOUR)
        lengths.append(pl.when(is_a_length).then(length.clip(0, _LONGEST_DETOUR_KM)))
    return _first_of(inventory, lengths)


def inspection_months(inventory: Inventory) -> pl.Series:
    """Give the months between each bridge's statutory inspections, or null."""
    months = map(_number, _headers(inventory, {"91", "bie05"}, _INTERVAL))
    return _first_of(inventory, [pl.when(one.is_between(1, 120)).then(one) for one in months])


def _headers(inventory: Inventory, items: set[str], words: re.Pattern[str]) -> list[str]:
    return [
        one for one in inventory.extra_columns if item_of(one) in items or words.fullmatch(header_key(one))
    ]


def _number(header: str) -> pl.Expr:
    return numbers.small_decimal(EXTRA + header).cast(pl.Float64)


def _first_of(inventory: Inventory, values: list[pl.Expr]) -> pl.Series:
    return inventory.bridges.with_columns(found=pl.coalesce(*values, pl.lit(None, pl.Float64)))["found"]
