"""Where bridges are, coloured by their health index or by a worn quantity."""

import polars as pl

from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.elements.figures import element_column_label
from tablier.inventory.model import Inventory
from tablier.inventory.scales import ramp
from tablier.reports.records import Map, MapLayer

_INDEX_BOUNDS = [60.0, 70.0, 80.0, 90.0]
_PERCENT_BOUNDS = [1.0, 5.0, 20.0, 50.0]
_MOST_POINTS = 10_000


def element_map(inventory: Inventory, column: str) -> Map | None:
    """The worst are drawn last, on top. Of too many bridges, the worst are kept."""
    is_index = column == "health_index"
    placed = inventory.current.drop_nulls([column, "latitude"])
    if placed.is_empty():
        return None
    shown = placed.sort(column, "id", descending=[not is_index, False]).head(_MOST_POINTS)
    bounds = _INDEX_BOUNDS if is_index else _bounds(shown[column])
    texts = [number(bound, 1, trim=True) for bound in bounds]
    names = [f"< {texts[0]}", *map("{}–{}".format, texts, texts[1:]), f"≥ {texts[-1]}"]
    values = pl.Series([number(value, 1, trim=True) for value in shown[column]])
    points = shown.select(
        pl.col("longitude", "latitude").round(5),
        pl.concat_str("id", "name", values, separator=" · ", ignore_nulls=True).alias("label"),
        "id",
        "deck_area_m2",
        band=pl.sum_horizontal(pl.col(column) >= bound for bound in bounds),
    )
    bands = list(enumerate(names))
    layers = [
        MapLayer(name, colour, *(one.to_list() for one in own.drop("band")))
        for (band, name), colour in zip(bands[::-1] if is_index else bands, ramp(len(bands)), strict=True)
        if (own := points.filter(band=band)).height
    ]
    caption = _(
        "The worst {shown} of {total} are shown.", shown=number(shown.height), total=number(placed.height)
    )
    return Map(element_column_label(column), layers, caption if shown.height < placed.height else "")


def _bounds(values: pl.Series) -> list[float]:
    """Quantities span several powers of ten."""
    if values.name.endswith("percent"):
        return _PERCENT_BOUNDS
    powers = [10.0**power for power in range(1, 7) if (values >= 10**power).any()]
    return [1.0, *powers[-3:]]
