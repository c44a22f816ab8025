"""Files in FHWA's delimited layout. The column names are real; every value is invented."""

import random

# One sound row, in the order of FHWA's columns. Tests change the cells that they are about.
NBI_ROW = {
    "STATE_CODE_001": "10",
    "STRUCTURE_NUMBER_008": "      MU 00001 ",
    "RECORD_TYPE_005A": "1",
    "HIGHWAY_DISTRICT_002": "01",
    "COUNTY_CODE_003": "003",
    "FEATURES_DESC_006A": "'MADE-UP CREEK'",
    "FACILITY_CARRIED_007": "'FICTION ROAD'",
    "LOCATION_009": "'2 KM EAST OF NOWHERE'",
    "LAT_016": "39153600",
    "LONG_017": "075301800",
    "YEAR_BUILT_027": "1974",
    "ADT_029": "2400",
    "APPR_WIDTH_MT_032": "8",
    "STRUCTURE_KIND_043A": "1",
    "STRUCTURE_LEN_MT_049": "30.5",
    "DECK_WIDTH_MT_052": "10",
    "DECK_COND_058": "7",
    "SUPERSTRUCTURE_COND_059": "7",
    "SUBSTRUCTURE_COND_060": "7",
    "CHANNEL_COND_061": "8",
    "CULVERT_COND_062": "N",
    "DATE_OF_INSPECT_090": "524",
    "HIGHWAY_SYSTEM_104": "0",
    "YEAR_RECONSTRUCTED_106": "0",
}
_COMPONENTS = ("DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060")
# The lowest rating, with its share of the stock. The sixes take what rounding leaves over.
_SHARES = {3: 0.015, 4: 0.025, 5: 0.14, 7: 0.32, 8: 0.14, 9: 0.05}


def nbi_rows(*changes):
    """A file with one row for each dict, which holds the cells that differ from NBI_ROW."""
    lines = [NBI_ROW.keys(), *((NBI_ROW | change).values() for change in changes)]
    return "".join(",".join(map(str, cells)) + "\r\n" for cells in lines).encode()


def nbi_file(bridges=120, seed=0):
    """A stock rated from 3 to 9, about 4 % of it poor, in three materials and three districts."""
    draw = random.Random(seed)
    ratings = [rating for rating, share in _SHARES.items() for _ in range(round(share * bridges))]
    ratings += [6] * (bridges - len(ratings))
    draw.shuffle(ratings)
    return nbi_rows(*(_bridge(number, rating, draw) for number, rating in enumerate(ratings, 1)))


def _bridge(number, rating, draw):
    if number % 10 == 0:
        condition = dict.fromkeys(_COMPONENTS, "N") | {"CULVERT_COND_062": rating, "DECK_WIDTH_MT_052": 0}
    else:
        condition = {item: min(9, rating + draw.randint(0, 2)) for item in _COMPONENTS}
        condition |= {draw.choice(_COMPONENTS): rating, "DECK_WIDTH_MT_052": round(draw.uniform(7, 22), 1)}
    return condition | {
        "STRUCTURE_NUMBER_008": f"      MU {number:05d} ",
        "HIGHWAY_DISTRICT_002": f"{draw.randint(1, 3):02d}",
        "FEATURES_DESC_006A": f"'MADE-UP CREEK {draw.randint(1, 40)}'",
        "FACILITY_CARRIED_007": f"'FICTION ROAD {number}'",
        "LAT_016": f"39{draw.randint(0, 40):02d}{draw.randrange(6000):04d}",
        "LONG_017": f"075{draw.randint(30, 45):02d}{draw.randrange(6000):04d}",
        "YEAR_BUILT_027": 2021 - 11 * (9 - rating) - draw.randint(0, 25),
        "ADT_029": round(draw.lognormvariate(8, 1)),
        "STRUCTURE_KIND_043A": draw.choice("135"),
        "STRUCTURE_LEN_MT_049": round(6.5 + draw.lognormvariate(3, 0.8), 1),
        "DATE_OF_INSPECT_090": f"{draw.randint(1, 12)}{draw.choice((23, 24))}",
        "HIGHWAY_SYSTEM_104": int(draw.random() < 0.3),
    }


def fixed_width(bridge):
    """Positions from FHWA's record format, with zeros for the items that are not read."""
    record = ["0"] * 445
    fields = {1: "103", 4: bridge["id"].rjust(15), 19: "1", 157: "1970", 223: f"{bridge['length']:06d}"}
    fields |= {
        239: f"{bridge['width']:04d}",
        259: bridge["ratings"][:3] + "1" + bridge["ratings"][3],
        287: f"{bridge['day']:%m%y}",
    }
    for position, value in fields.items():
        record[position - 1 : position - 1 + len(value)] = value
    return "".join(record)


def edition(year, numbers, poor=(), state=10):
    """One year's file of these bridges, which lie in 25 counties."""
    header = (
        "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,HIGHWAY_DISTRICT_002,COUNTY_CODE_003,"
        "LOWEST_RATING,DATE_OF_INSPECT_090"
    )
    rows = (
        f"{state},B{number:03},1,01,{number % 25:03},{3 if number in poor else 7},5{year % 100:02}"
        for number in numbers
    )
    return "\n".join([header, *rows, ""]).encode()


ELEMENT_TAGS = ("STRUCNUM", "EN", "EPN", "TOTALQTY", "CS1", "CS2", "CS3", "CS4")
# Of the first two bridges of `nbi_file` or `nbi_rows`: a deck with a defect, a painted girder, and joints.
ELEMENTS = [
    ("MU 00001", 12, None, 4000, 2000, 600, 1000, 400),
    ("MU 00001", 1080, 12, 900, 0, 0, 900, 0),
    ("MU 00001", 107, None, 400, 400, 0, 0, 0),
    ("MU 00001", 515, 107, 3000, 0, 1500, 1500, 0),
    ("MU 00001", 300, None, 80, 20, 0, 40, 20),
    ("MU 00002", 12, None, 1000, 1000, 0, 0, 0),
    ("MU 00002", 300, None, 40, 40, 0, 0, 0),
]


def element_record(cells):
    tags = "".join(
        f"<{tag}>{cell}</{tag}>\n" for tag, cell in zip(ELEMENT_TAGS, cells, strict=True) if cell is not None
    )
    return f"<FHWAED>\n<STATE>10</STATE>\n{tags}</FHWAED>\n"


def element_xml(records=ELEMENTS):
    body = "".join(map(element_record, records))
    return f'<?xml version="1.0"?>\n<FHWAELEMENT>\n{body}</FHWAELEMENT>\n'.encode()


# The items that decide a scope, for a sound and open bridge.
SCOPE_ITEMS = {
    "DETOUR_KILOS_019": "10",
    "HISTORY_037": "5",
    "OPEN_CLOSED_POSTED_041": "A",
    "STRUCTURE_TYPE_043B": "02",
    "VERT_CLR_UND_054B": "0",
    "OPERATING_RATING_064": "55",
    "DECK_GEOMETRY_EVAL_068": "6",
    "DECK_STRUCTURE_TYPE_107": "1",
    "PERCENT_ADT_TRUCK_109": "10",
    "SCOUR_CRITICAL_113": "8",
}


def scoped_file(bridges):
    """A file with those items. `bridges` maps ids to their three ratings and the cells that differ."""
    rows = [
        NBI_ROW
        | SCOPE_ITEMS
        | {"STRUCTURE_NUMBER_008": name}
        | dict(zip(_COMPONENTS, ratings, strict=True))
        | more
        for name, (ratings, more) in bridges.items()
    ]
    lines = [rows[0].keys(), *(row.values() for row in rows)]
    return "".join(",".join(map(str, cells)) + "\r\n" for cells in lines).encode()
