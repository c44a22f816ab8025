"""FHWA's fixed-width records, presented under the headers of its delimited files."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

from tablier.inventory.formats.sheet import LINES_ABOVE_HEADER, Dialect, Header, Record, Sheet

# The first and last position of each item, from 1, as in FHWA's "NBI Record Format".
_POSITIONS = {
    "STATE_CODE_001": (1, 2),  # the third digit is FHWA's region
    "STRUCTURE_NUMBER_008": (4, 18),
    "RECORD_TYPE_005A": (19, 19),
    "ROUTE_NUMBER_005D": (22, 26),
    "HIGHWAY_DISTRICT_002": (28, 29),
    "COUNTY_CODE_003": (30, 32),
    "FEATURES_DESC_006A": (38, 61),
    "FACILITY_CARRIED_007": (63, 80),
    "LOCATION_009": (81, 105),
    "LAT_016": (130, 137),
    "LONG_017": (138, 146),
    "DETOUR_KILOS_019": (147, 149),
    "MAINTENANCE_021": (151, 152),
    "OWNER_022": (153, 154),
    "FUNCTIONAL_CLASS_026": (155, 156),
    "YEAR_BUILT_027": (157, 160),
    "ADT_029": (165, 170),
    "APPR_WIDTH_MT_032": (176, 179),
    "HISTORY_037": (188, 188),
    "OPEN_CLOSED_POSTED_041": (199, 199),
    "SERVICE_ON_042A": (200, 200),
    "STRUCTURE_KIND_043A": (202, 202),
    "STRUCTURE_TYPE_043B": (203, 204),
    "STRUCTURE_LEN_MT_049": (223, 228),
    "DECK_WIDTH_MT_052": (239, 242),
    "VERT_CLR_UND_054B": (248, 251),
    "DECK_COND_058": (259, 259),
    "SUPERSTRUCTURE_COND_059": (260, 260),
    "SUBSTRUCTURE_COND_060": (261, 261),
    "CULVERT_COND_062": (263, 263),
    "OPERATING_RATING_064": (265, 267),
    "DECK_GEOMETRY_EVAL_068": (273, 273),
    "DATE_OF_INSPECT_090": (287, 290),
    "INSPECT_FREQ_MONTHS_091": (291, 292),
    "FRACTURE_092A": (293, 295),
    "UNDWATER_LOOK_SEE_092B": (296, 298),
    "SPEC_INSPECT_092C": (299, 301),
    "FRACTURE_LAST_DATE_093A": (302, 305),
    "UNDWATER_LAST_DATE_093B": (306, 309),
    "SPEC_LAST_DATE_093C": (310, 313),
    "HIGHWAY_SYSTEM_104": (360, 360),
    "YEAR_RECONSTRUCTED_106": (362, 365),
    "DECK_STRUCTURE_TYPE_107": (366, 366),
    "PERCENT_ADT_TRUCK_109": (370, 371),
    "BRIDGE_LEN_IND_112": (374, 374),
    "SCOUR_CRITICAL_113": (375, 375),
}
# The digits that stand after a decimal point, which is not written.
_DECIMALS = {
    index: 2 if name.endswith("_054B") else 1
    for index, name in enumerate(_POSITIONS)
    if "_MT_" in name or name.endswith(("_054B", "_064"))
}
# Delimited files write these without their leading zeros.
_COUNTS = [index for index, name in enumerate(_POSITIONS) if name.endswith(("_019", "_091", "_106", "_109"))]
_CUT = itemgetter(*(slice(first - 1, last) for first, last in _POSITIONS.values()))
# Its year built and its four ratings are in their places.
_RECORD = re.compile(r"\d{3}.{15}[12A-Z].{137}[\d ]{4}.{98}[\dN ]{5}.{27}")
# Where trailing spaces were cut, the letters of items 54A and 55A show that a record has not shifted.
_IN_PLACE = re.compile(r".{247}[HRN].{4}[HRN]")
_UNDER_A_BRIDGE = re.compile(r"\d{3}.{15}[2A-Z]\d\d")


def is_fixed_width(lines: list[str]) -> bool:
    return any(
        _RECORD.match(line) and len(re.findall("[,;\t|]", line)) < 20 for line in lines[:LINES_ABOVE_HEADER]
    )


@dataclass
class FixedWidthSheet(Sheet):
    lines: list[str]

    @property
    def line_count(self) -> int:
        return len(self.lines)

    def headers(self) -> Iterator[Header]:
        yield Header(0, None, list(_POSITIONS))

    def records(self, header: Header, dialect: Dialect) -> Iterator[Record]:
        ((usual_length, _count),) = Counter(
            len(line) for line in self.lines if _RECORD.match(line)
        ).most_common(1)
        for number, line in enumerate(self.lines, 1):
            is_whole = _RECORD.match(line) and (len(line) == usual_length or _IN_PLACE.match(line))
            if not is_whole and not _UNDER_A_BRIDGE.match(line):
                yield number, [line]  # cut off or shifted, so it is rejected whole
                continue
            cells = list(_CUT(line))
            for index, decimals in _DECIMALS.items():
                digits = cells[index].strip()
                whole, part = digits[:-decimals].lstrip("0") or "0", digits[-decimals:].rstrip("0")
                cells[index] = digits and (f"{whole}.{part}" if part else whole)
            for index in _COUNTS:
                digits = cells[index].strip()
                cells[index] = digits and (digits.lstrip("0") or "0")
            yield number, cells
