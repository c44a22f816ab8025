"""One point in degrees for each geometry, whatever its shape and its coordinate system."""

import math
import re
import struct
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tablier.errors import bad_input, quoted
from tablier.i18n import _

HEADERS = ("geometry longitude", "geometry latitude")
LAMBERT_93 = "EPSG:2154"
Floats = NDArray[np.float64]
Point = tuple[float, float]
_CODE = re.compile(
    r"(?i)(?:urn:(?:x-)?ogc:def:crs:|https?://[\w.]+/def/crs/)?"
    r"(?:(EPSG|ESRI|IGNF|OGC)[:/](?:[\d.]*[:/])?)?(\w{1,20})"
)
_MOST_NESTED = 8


def centre_of(points: Sequence[Sequence[float]]) -> Point | None:
    """Give the mean of the vertices. A line that is split at the antimeridian is joined first."""
    if len(points) < 2:
        return (points[0][0], points[0][1]) if points else None
    across, up = ([point[axis] for point in points] for axis in (0, 1))
    if max(map(abs, across)) <= 180 and max(across) - min(across) > 180:
        return (fmean(value % 360 for value in across) + 180) % 360 - 180, fmean(up)
    return fmean(across), fmean(up)


def wkb_points(content: bytes, start: int, depth: int = 0) -> tuple[list[Point], int]:
    """List the vertices of the well-known binary geometry at this place, and give where it ends."""
    order = "<" if content[start] else ">"
    (code,) = struct.unpack_from(f"{order}I", content, start + 1)
    extras, kind = divmod(code & 0xFFFF, 1000)
    width, place = 2 + (extras + 1) // 2 + (code >> 30).bit_count(), start + 5
    if kind == 1:
        return [struct.unpack_from(f"{order}2d", content, place)], place + 8 * width
    (count,), place = struct.unpack_from(f"{order}I", content, place), place + 4
    if count > len(content) or depth > _MOST_NESTED:
        raise struct.error
    points: list[Point] = []
    for _part in range(1 if kind in (2, 8) else count):
        if kind in (2, 3, 8, 17):  # a line, a polygon's rings, an arc, a triangle
            length = count
            if kind in (3, 17):
                (length,), place = struct.unpack_from(f"{order}I", content, place), place + 4
            values = struct.unpack_from(f"{order}{length * width}d", content, place)
            points, place = (
                [*points, *zip(values[::width], values[1::width], strict=True)],
                place + 8 * len(values),
            )
        else:
            more, place = wkb_points(content, place, depth + 1)
            points += more
    return points, place


def named_system(code: str, file: str | None = None) -> Any:
    """Find a coordinate system by its code, such as EPSG:2154 or 2154."""
    from pyproj import CRS  # imported late, as few files need it
    from pyproj.exceptions import CRSError

    try:
        if match := _CODE.fullmatch(code.strip()):
            return CRS.from_authority((match[1] or "EPSG").upper(), match[2])
    except CRSError:
        pass
    message = _(
        "{name} is not a known coordinate system. Give its code, such as EPSG:2154.", name=quoted(code)
    )
    raise bad_input(message, field="crs", file=file)


def described_system(text: str) -> Any:
    """Read a coordinate system from well-known text. None if it does not place anything on the Earth."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        system = CRS.from_wkt(text)
    except CRSError:
        return None
    return system if system.is_projected or system.is_geographic else None


def in_degrees(system: Any, across: Floats, up: Floats) -> tuple[Floats, Floats]:
    """Convert to WGS 84 longitudes and latitudes. A point that cannot be is NaN, as is 0, 0."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        degrees = Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform(across, up)
    except ProjError:
        raise bad_input(
            _("These coordinates cannot be turned into degrees. Give another system."), field="crs"
        ) from None
    is_placed = np.isfinite(degrees).all(axis=0) & ((across != 0) | (up != 0))
    return np.where(is_placed, degrees[0], np.nan), np.where(is_placed, degrees[1], np.nan)


def with_positions(
    rows: Sequence[Sequence[object]], points: Sequence[Point | None], system: Any
) -> list[list[object]]:
    """Put each row's point after its cells: in degrees if its system is known, and else as it is."""
    across, up = np.array([point or (np.nan, np.nan) for point in points], float).reshape(-1, 2).T
    if system is not None:
        across, up = in_degrees(system, across, up)
    return [
        [*row, *((x, y) if math.isfinite(x + y) else (None, None))]
        for row, x, y in zip(rows, across.tolist(), up.tolist(), strict=True)
    ]
