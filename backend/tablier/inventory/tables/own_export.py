"""Tablier's own export, whose columns need no guess."""

from collections.abc import Mapping
from itertools import pairwise

from tablier.inventory.elements.figures import ELEMENT_COLUMNS
from tablier.inventory.model import COMPONENTS
from tablier.inventory.scales import scales

_FIRST = {
    "bridge_id": "id",
    "name": "name",
    "year_built": "year_built",
    "deck_area_m2": "deck_area",
    "deck_area_ft2": "deck_area",
    "traffic": "traffic",
    "latitude": "latitude",
    "longitude": "longitude",
    "material": "material",
    "district": "district",
    "inspection_date": "date",
}
_AFTER_THE_RATING = {f"{name}_rating": name for name in COMPONENTS} | {"safety_flag": "safety_flag"}
_OF_A_GEOMETRY = {"geometry longitude": "longitude", "geometry latitude": "latitude"}


def recognises(cells: list[str]) -> bool:
    """GIS formats hold the position apart, so it may be missing from its place."""
    first = [_FIRST.get(cell) for cell in cells if cell not in ("latitude", "longitude")]
    expected = ["id", "name", "year_built", "deck_area", "traffic", "material", "district", "date"]
    ratings = {"rating", *(word for scale in scales().values() for word in scale.header_words)}
    return first[: len(expected)] == expected and any(
        pair[0] == "inspection_date" and pair[1] in ratings for pair in pairwise(cells)
    )


def roles_of(cells: list[str], chosen: Mapping[int, str]) -> dict[int, str]:
    """Give every column its role, if this is an export. What was an extra column stays one."""
    if not recognises(cells):
        return {}
    known = _FIRST | _AFTER_THE_RATING | ({} if "latitude" in cells else _OF_A_GEOMETRY)
    if "components_disagreeing" in cells:  # these are worked out from the elements
        known |= dict.fromkeys(ELEMENT_COLUMNS, "ignore")
    roles = {index: known.get(cell, "extra") for index, cell in enumerate(cells) if cell}
    roles[cells.index("inspection_date") + 1] = "rating"
    given = set(chosen.values()) - {"extra", "ignore"}
    return {index: "extra" if role in given else role for index, role in roles.items()}
