"""SNBI submittals, and one made-up state in each of FHWA's layouts."""

import json
import random
from datetime import date

import pytest

from tablier.inventory.coded_columns import flag_filters, flagged, usual_filters
from tablier.inventory.filters import filter_mask
from tablier.inventory.places import road_and_place
from tablier.inventory.reader import read_files
from tablier.inventory.road_use import KM_PER_MILE, detours_km, inspection_months, truck_shares
from tablier.inventory.statutory import statutory_schedule
from tablier.studies.kinds import run_study
from tests.inventory.support import column, only_problem, read, source

TODAY = date(2025, 10, 1)
# Each item's header, and its first and last position in a fixed-width record.
ITEMS = {
    "state": ("STATE_CODE_001", 1, 2),
    "id": ("STRUCTURE_NUMBER_008", 4, 18),
    "record": ("RECORD_TYPE_005A", 19, 19),
    "crossing": ("FEATURES_DESC_006A", 38, 61),
    "road": ("FACILITY_CARRIED_007", 63, 80),
    "place": ("LOCATION_009", 81, 105),
    "detour": ("DETOUR_KILOS_019", 147, 149),
    "owner": ("OWNER_022", 153, 154),
    "built": ("YEAR_BUILT_027", 157, 160),
    "traffic": ("ADT_029", 165, 170),
    "posting": ("OPEN_CLOSED_POSTED_041", 199, 199),
    "service": ("SERVICE_ON_042A", 200, 200),
    "length": ("STRUCTURE_LEN_MT_049", 223, 228),
    "width": ("DECK_WIDTH_MT_052", 239, 242),
    "deck": ("DECK_COND_058", 259, 259),
    "superstructure": ("SUPERSTRUCTURE_COND_059", 260, 260),
    "substructure": ("SUBSTRUCTURE_COND_060", 261, 261),
    "culvert": ("CULVERT_COND_062", 263, 263),
    "seen": ("DATE_OF_INSPECT_090", 287, 290),
    "months": ("INSPECT_FREQ_MONTHS_091", 291, 292),
    "dives": ("UNDWATER_LOOK_SEE_092B", 296, 298),
    "dived": ("UNDWATER_LAST_DATE_093B", 306, 309),
    "nhs": ("HIGHWAY_SYSTEM_104", 360, 360),
    "trucks": ("PERCENT_ADT_TRUCK_109", 370, 371),
    "scour": ("SCOUR_CRITICAL_113", 375, 375),
}
IN_SNBI = {
    "owner": {"01": "S01", "02": "L01"},
    "posting": {"A": "PO", "P": "PP-T", "K": "C"},
    "scour": {"8": "AB-T", "7": "BCE-T", "3": "CD-T", "U": "U"},
}


def made_up_state(count, seed=0):
    draw = random.Random(seed)
    return [
        {
            "state": 50,
            "id": f"ZZ{number:03}",
            "record": 1,
            "crossing": f"Made-up Creek {number}",
            "road": f"Made-up Road {number}",
            "place": f"Nowhere {number}",
            "detour": draw.choice([0, 3, 8, 20, 199]),
            "built": draw.randint(1930, 2010),
            "traffic": 100 * draw.randint(1, 200),
            "service": draw.choice("11111111153"),
            "length": draw.randint(80, 900) / 10,
            "width": draw.randint(60, 150) / 10,
            **{part: draw.choice("87776666543") for part in ("deck", "superstructure", "substructure")},
            "culvert": "N",
            "seen": f"{draw.randint(1, 12):02}{draw.randint(21, 24)}",
            "months": draw.choice([12, 24, 48]),
            "dives": "Y60",
            "dived": "0925",
            "nhs": draw.randint(0, 1),
            "trucks": draw.randint(0, 30),
            **{item: draw.choice(list(codes)) for item, codes in IN_SNBI.items()},
        }
        for number in range(count)
    ]


def delimited(bridges):
    lines = [
        [header for header, *_place in ITEMS.values()],
        *([one[item] for item in ITEMS] for one in bridges),
    ]
    return "".join(",".join(map(str, cells)) + "\n" for cells in lines)


def fixed_width(bridges):
    def record(bridge):
        line = list("000".ljust(445))
        for item, (_header, first, last) in ITEMS.items():
            value = round(10 * bridge[item]) if isinstance(bridge[item], float) else bridge[item]
            line[first - 1 : last] = str(value).rjust(
                last - first + 1, "0" if isinstance(value, int) else " "
            )
        return "".join(line)

    return "\n".join(map(record, bridges)) + "\n"


def submitted(bridge):
    road = {
        "BF01": "P01" if bridge["service"] == "3" else "H01",
        "BF02": "C",
        "BF03": bridge["road"],
        "BH03": "NY"[bridge["nhs"]],
        "BH09": bridge["traffic"],
        "BH10": bridge["traffic"] * bridge["trucks"] // 100,
        "BH17": 999 if bridge["detour"] == 199 else bridge["detour"] / KM_PER_MILE,
    }
    routine = f"20{bridge['seen'][2:]}{bridge['seen'][:2]}15"
    return {
        "BL01": 50,
        "BID01": bridge["id"],
        "BL11": bridge["place"],
        "BCL01": IN_SNBI["owner"][bridge["owner"]],
        "BW01": bridge["built"],
        "BG02": bridge["length"] / 0.3048,
        "BG05": bridge["width"] / 0.3048,
        **dict(
            zip(
                ("BC01", "BC02", "BC03"),
                map(bridge.get, ("deck", "superstructure", "substructure")),
                strict=True,
            )
        ),
        "BC04": "N",
        "BAP03": IN_SNBI["scour"][bridge["scour"]],
        "Features": [{"BF01": "H02", "BF02": "B", "BF03": bridge["crossing"], "BH09": 99_999}, road],
        "Inspections": [
            {"BIE01": "2", "BIE02": routine, "BIE05": bridge["months"]},
            {"BIE01": "3", "BIE02": "20250915", "BIE05": 60},
        ],
        "PostingStatuses": [
            {"BPS01": IN_SNBI["posting"][bridge["posting"]], "BPS02": "20240101"},
            {"BPS01": "C", "BPS02": "20190101"},
        ],
    }


def snbi(bridges):
    return json.dumps(list(map(submitted, bridges)))


def test_one_state_gives_one_plan_in_all_three_layouts():
    bridges = made_up_state(24)
    first, *others = (read(layout(bridges)).inventory for layout in (delimited, fixed_width, snbi))
    assert 15 < first.bridges.height < 24
    study = {
        "kind": "programme",
        "assumptions": {
            "years": 3,
            "firm_years": 2,
            "saved_matrix": "preset",
            "components": {},
            "budget": {"per_year": 3e6},
        },
    }
    plan = run_study(study, first)
    assert {flag for work in plan.works for flag in work.flags} == {"posted", "closed", "scour-critical"}
    for other in others:
        for figures in (detours_km, truck_shares, inspection_months):
            assert figures(other).to_list() == pytest.approx(figures(first).to_list())
        assert statutory_schedule(other, 24, TODAY).equals(statutory_schedule(first, 24, TODAY))
        assert run_study(study, other).works == plan.works


def test_only_a_routine_inspection_restarts_the_clock():
    (bridge,) = made_up_state(1)
    bridge |= {"seen": "0521", "months": 24, "service": "1"}
    dived = submitted(bridge) | {
        "Inspections": [{"BIE01": "3", "BIE02": "20250901", "BIE05": 60}],
        "BC03": "2",
    }
    reading = read_files([source(delimited([bridge]), "old.txt"), source(json.dumps([dived]), "new.json")])
    schedule = statutory_schedule(reading.inventory, 48, TODAY).row(0, named=True)
    assert (column(reading, "state"), schedule["due"].year, schedule["status"]) == (["2"], 2022, "overdue")


@pytest.mark.parametrize(("older", "newer"), [(delimited, snbi), (snbi, delimited), (snbi, snbi)])
def test_a_newer_edition_clears_a_flag_and_saved_filters_still_hold(older, newer):
    before = [one | {"service": "1", "seen": "0520", "detour": 20} for one in made_up_state(2)]
    before[0] |= {"posting": "P", "scour": "3", "owner": "01"}
    before[1] |= {"posting": "A", "scour": "8", "owner": "02"}
    after = [one | {"seen": "0524", "detour": 3} for one in before]
    after[0] |= {"posting": "A", "scour": "8", "owner": "02"}
    after[1] |= {"posting": "P", "owner": "01"}
    base = read(older(before)).inventory
    inventory = read_files([source(newer(after))], base=base).inventory
    assert flagged(inventory, "posted").to_list() == [False, True]
    assert not flagged(inventory, "scour-critical").any()
    assert detours_km(inventory).to_list() == pytest.approx([3, 3])
    for saved in (usual_filters(base)["owner"], flag_filters(base)["posted"]):
        assert filter_mask(inventory, saved, "scope").to_list() == [False, True]


def test_a_named_bridge_keeps_its_road_and_its_main_works():
    works = [{"BW02": 2001, "BW03": "DK1"}, {"BW02": 2020, "BW03": "0"}]
    bridge = submitted(made_up_state(1)[0] | {"service": "1"}) | {"BID02": "Mill", "Works": works}
    inventory = read(json.dumps([bridge])).inventory
    found = inventory.bridges.select("name", "extra:BW02", road=road_and_place(inventory)["road"])
    assert found.row(0) == ("Mill", "2001", "Made-up Road 0")


def test_a_code_that_is_not_understood_is_reported():
    bridge = submitted(made_up_state(1)[0] | {"service": "1"}) | {"BAP03": "ZZ"}
    assert "“ZZ”" in only_problem(read(json.dumps([bridge]))).message
