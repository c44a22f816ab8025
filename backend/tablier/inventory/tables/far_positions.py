"""Blanks the positions that lie far from all the others, as a slip of a digit or a sign puts them."""

import polars as pl

from tablier.i18n import _
from tablier.inventory.tables.findings import Findings

_KM_PER_DEGREE = 111.2
_NEVER_FAR_KM = 1500
_TIMES_THE_USUAL = 10  # distance from the middle of the stock
_FEWEST_PLACED = 3
_A_TERRITORY = 5  # bridges together overseas, which no slip explains
_TERRITORY_DEGREES = 3


def without_far_positions(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """In FHWA's files, each state is a stock of its own."""
    has_states = "state_code" in rows.columns and rows["state_code"].count() > 0
    latitude, longitude = pl.col("latitude"), pl.col("longitude")
    middle = pl.col("middle_latitude"), pl.col("middle_longitude")
    places = (
        rows.lazy()
        .select("line", "id", latitude, longitude, stock=pl.col("state_code") if has_states else pl.lit(""))
        .drop_nulls("latitude")
        .with_columns(pl.col("latitude", "longitude").median().over("stock").name.prefix("middle_"))
        .with_columns(km=_km((latitude, longitude), middle))
        .with_columns(reach=(_TIMES_THE_USUAL * pl.col("km").median().over("stock")).clip(_NEVER_FAR_KM))
    )
    far = places.filter(pl.col("km") > pl.col("reach"), pl.len().over("stock") >= _FEWEST_PLACED).collect()
    if not has_states:
        slips = [(latitude, -longitude), (-latitude, longitude), (longitude, latitude)]
        is_a_slip = pl.any_horizontal(_km(slip, middle) <= pl.col("reach") for slip in slips)
        cell = [(side / _TERRITORY_DEGREES).round() for side in (latitude, longitude)]
        far = far.filter(is_a_slip | (pl.col("id").n_unique().over(cell) < _A_TERRITORY))
    if far.is_empty():
        return rows
    findings.warn(
        far.with_columns(position=pl.format("{}; {}", latitude.round(4), longitude.round(4))),
        pl.col("km").is_not_null(),
        "position",
        lambda value: _(
            "The position {value} is far from all the other bridges, so it was left blank. "
            "Correct it in the file.",
            value=value,
        ),
    )
    is_near = ~pl.col("line").is_in(far["line"].implode())
    return rows.with_columns(pl.when(is_near).then(latitude), pl.when(is_near).then(longitude))


def _km(one: tuple[pl.Expr, pl.Expr], other: tuple[pl.Expr, pl.Expr]) -> pl.Expr:
    """Give the rough distance between two pairs of latitude and longitude."""
    across = ((one[1] - other[1] + 180) % 360 - 180) * other[0].radians().cos()
    return _KM_PER_DEGREE * (across**2 + (one[0] - other[0]) ** 2).sqrt()
