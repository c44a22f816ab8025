"""The national elements and defects of AASHTO's Manual for Bridge Element Inspection, with their units."""

from dataclasses import dataclass
from typing import Literal

from tablier.i18n import N_, _

Unit = Literal["ft2", "ft", "each"]
_UNIT_NAMES: dict[Unit, str] = {"ft2": N_("sq ft"), "ft": N_("ft"), "each": N_("each")}


@dataclass(frozen=True)
class Group:
    """Elements that share a unit, and are treated alike. Prices are illustrative US dollars a unit."""

    label: str
    unit: Unit
    component: str  # whose works cover it
    value: float  # to build it anew, which weights it in a health index
    cs3_cost: float  # to repair it
    cs4_cost: float  # to replace it under traffic
    is_structural: bool = False  # its condition is what its component's rating stands for


GROUPS = {
    "decks": Group(N_("Decks and slabs"), "ft2", "deck", 80, 50, 110, is_structural=True),
    "wearing_surfaces": Group(N_("Wearing surfaces"), "ft2", "deck", 10, 10, 25),
    "joints": Group(N_("Joints"), "ft", "deck", 300, 150, 600),
    "railings": Group(N_("Railings"), "ft", "deck", 150, 100, 250),
    "approach_slabs": Group(N_("Approach slabs"), "ft2", "deck", 40, 25, 60),
    "girders": Group(
        N_("Girders, trusses and arches"), "ft", "superstructure", 600, 400, 1200, is_structural=True
    ),
    "connections": Group(
        N_("Pins, gussets and hangers"), "each", "superstructure", 10_000, 5000, 20_000, is_structural=True
    ),
    "bearings": Group(N_("Bearings"), "each", "superstructure", 2500, 1500, 5000),
    "paint": Group(N_("Paint on steel"), "ft2", "superstructure", 10, 15, 25),
    "columns": Group(
        N_("Columns and piles"), "each", "substructure", 20_000, 8000, 30_000, is_structural=True
    ),
    "walls": Group(
        N_("Abutments, walls and caps"), "ft", "substructure", 1500, 600, 2500, is_structural=True
    ),
    "culverts": Group(N_("Culvert barrels"), "ft", "culvert", 2000, 700, 3000, is_structural=True),
    "concrete_protection": Group(N_("Protection of concrete"), "ft2", "deck", 4, 4, 6),
}

_STEEL = N_("steel")
_PRESTRESSED = N_("prestressed concrete")
_CONCRETE = N_("reinforced concrete")
_TIMBER = N_("timber")
_MASONRY = N_("masonry")
_OTHER = N_("other")
# Each kind of element: its group, its name, and the number of each of its materials or types.
_KINDS: list[tuple[str, str, dict[int, str]]] = [
    (
        "decks",
        N_("Deck"),
        {12: _CONCRETE, 13: _PRESTRESSED, 31: _TIMBER, 60: _OTHER}
        | {28: N_("open steel grid"), 29: N_("filled steel grid"), 30: N_("corrugated or orthotropic steel")},
    ),
    ("decks", N_("Top flange"), {15: _PRESTRESSED, 16: _CONCRETE}),
    ("decks", N_("Slab"), {38: _CONCRETE, 39: _PRESTRESSED, 54: _TIMBER, 65: _OTHER}),
    ("girders", N_("Box girder"), {102: _STEEL, 104: _PRESTRESSED, 105: _CONCRETE, 106: _OTHER}),
    ("girders", N_("Girder"), {107: _STEEL, 109: _PRESTRESSED, 110: _CONCRETE, 111: _TIMBER, 112: _OTHER}),
    ("girders", N_("Stringer"), {113: _STEEL, 115: _PRESTRESSED, 116: _CONCRETE, 117: _TIMBER, 118: _OTHER}),
    ("girders", N_("Truss"), {120: _STEEL, 135: _TIMBER, 136: _OTHER}),
    (
        "girders",
        N_("Arch"),
        {141: _STEEL, 142: _OTHER, 143: _PRESTRESSED, 144: _CONCRETE, 145: _MASONRY, 146: _TIMBER},
    ),
    ("girders", N_("Main cable"), {147: _STEEL}),
    ("connections", N_("Secondary cable"), {148: _STEEL, 149: _OTHER}),
    (
        "girders",
        N_("Floor beam"),
        {152: _STEEL, 154: _PRESTRESSED, 155: _CONCRETE, 156: _TIMBER, 157: _OTHER},
    ),
    ("connections", N_("Pin, or pin and hanger"), {161: _STEEL}),
    ("connections", N_("Gusset plate"), {162: _STEEL}),
    (
        "columns",
        N_("Pier column"),
        {202: _STEEL, 203: _OTHER, 204: _PRESTRESSED, 205: _CONCRETE, 206: _TIMBER},
    ),
    ("walls", N_("Tower or trestle"), {207: _STEEL, 208: _TIMBER}),
    ("walls", N_("Pier wall"), {210: _CONCRETE, 211: _OTHER, 212: _TIMBER, 213: _MASONRY}),
    ("walls", N_("Abutment"), {215: _CONCRETE, 216: _TIMBER, 217: _MASONRY, 218: _OTHER, 219: _STEEL}),
    ("walls", N_("Pile cap or footing"), {220: _CONCRETE}),
    ("columns", N_("Pile"), {225: _STEEL, 226: _PRESTRESSED, 227: _CONCRETE, 228: _TIMBER, 229: _OTHER}),
    ("walls", N_("Pier cap"), {231: _STEEL, 233: _PRESTRESSED, 234: _CONCRETE, 235: _TIMBER, 236: _OTHER}),
    (
        "culverts",
        N_("Culvert"),
        {240: _STEEL, 241: _CONCRETE, 242: _TIMBER, 243: _OTHER, 244: _MASONRY, 245: _PRESTRESSED},
    ),
    (
        "joints",
        N_("Joint"),
        {300: N_("strip seal"), 301: N_("pourable seal"), 302: N_("compression seal"), 306: _OTHER}
        | {303: N_("assembly with seal"), 304: N_("open"), 305: N_("assembly without seal")},
    ),
    (
        "bearings",
        N_("Bearing"),
        {310: N_("elastomeric"), 311: N_("movable"), 312: N_("enclosed"), 313: N_("fixed")}
        | {314: N_("pot"), 315: N_("disk"), 316: _OTHER},
    ),
    ("approach_slabs", N_("Approach slab"), {320: _PRESTRESSED, 321: _CONCRETE}),
    ("railings", N_("Railing"), {330: N_("metal"), 331: _CONCRETE, 332: _TIMBER, 333: _OTHER, 334: _MASONRY}),
    ("wearing_surfaces", N_("Wearing surface"), {510: ""}),
    ("paint", N_("Steel protective coating"), {515: ""}),
    ("concrete_protection", N_("Protection of reinforcing steel"), {520: ""}),
    ("concrete_protection", N_("Concrete protective coating"), {521: ""}),
]
_NAMES = {number: (kind, sort) for _group, kind, sorts in _KINDS for number, sort in sorts.items()}
GROUP_OF = {number: group for group, _kind, sorts in _KINDS for number in sorts}
# A defect has the unit of its parent, and its quantities are a part of the parent's.
DEFECTS = {
    number: name
    for name, numbers in {
        N_("Corrosion"): [1000],
        N_("Cracking"): [1010, 1110, 1130, 1160, 3220],
        N_("Connection"): [1020],
        N_("Delamination, spall or patch"): [1080, 1620, 1630, 3210],
        N_("Exposed reinforcement"): [1090, 1100],
        N_("Efflorescence or rust staining"): [1120],
        N_("Decay or section loss"): [1140],
        N_("Splitting"): [1150, 1170, 2230],
        N_("Abrasion or wear"): [1180, 1190, 3510],
        N_("Other deterioration"): [1220, 2370],
        N_("Mortar breakdown"): [1610],
        N_("Movement or displacement"): [1640, 2210],
        N_("Distortion"): [1900],
        N_("Alignment"): [2220],
        N_("Loss of bearing area"): [2240],
        N_("Leakage"): [2310],
        N_("Seal failure"): [2320, 2330, 2340],
        N_("Debris impaction"): [2350],
        N_("Adjacent deck or header"): [2360],
        N_("Loss of effectiveness"): [3230, 3440, 3540, 3600],
        N_("Chalking, peeling or oxide film"): [3410, 3420, 3430],
        N_("Settlement"): [4000],
        N_("Scour"): [6000],
        N_("Damage"): [7000],
    }.items()
    for number in numbers
}


def element_name(number: int) -> str:
    if number in DEFECTS:
        return _(DEFECTS[number])
    kind, sort = _NAMES[number]
    return f"{_(kind)}, {_(sort)}" if sort else _(kind)


def unit_name(unit: Unit) -> str:
    return _(_UNIT_NAMES[unit])


def unit_of(number: int, parent: int | None = None) -> Unit | None:
    """None for a defect whose parent is not given."""
    group = GROUP_OF.get(number) or GROUP_OF.get(parent or 0)
    return GROUPS[group].unit if group else None
