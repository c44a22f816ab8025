"""Bridges that a later edition lacks."""

import random

import pytest

from tablier.inventory.editions import long_unseen
from tablier.inventory.options import ReadOptions
from tablier.inventory.reader import read_files
from tablier.inventory.upserts import BridgeEdit, upsert
from tablier.studies.kinds import run_study
from tests.inventory.made_up import edition
from tests.inventory.support import source

STOCK = range(100)
GONE = [10, 41]
STANDING = [number for number in STOCK if number not in GONE]
OLD, NEW = source(edition(2012, STOCK, poor=GONE), "2012.txt"), source(edition(2024, STANDING), "2024.txt")


def read(*files, base=None, **options):
    return read_files(files, ReadOptions(**options), base=base)


def retired(reading):
    return [int(bridge[-3:]) for bridge in reading.inventory.retired_ids]


def remarks(reading):
    return " ".join(one.message for one in reading.summary.problems)


def test_a_demolished_bridge_is_retired_in_whatever_order_the_editions_come():
    together = read(OLD, NEW)
    assert (retired(together), together.summary.bridges, together.summary.states["3"]) == (GONE, 98, 0)
    assert "2, of which 2 poor" in remarks(together)
    for first, second in ((OLD, NEW), (NEW, OLD)):
        added = read(second, base=read(first).inventory)
        assert added.inventory.holds_the_same_as(together.inventory)
        assert (added.summary.changes.bridges_retired, added.summary.changes.bridges_removed) == (2, 0)
    assert retired(read(OLD, NEW, absent="keep")) == []


@pytest.mark.parametrize(
    "numbers",
    [
        range(50),
        range(94),  # cut off
        range(0, 100, 2),
        [number for number in STOCK if number % 25 != 3],  # one county is missing
    ],
)
def test_a_partial_file_retires_nothing_unless_asked_to(numbers):
    part = source(edition(2024, numbers), "part.txt")
    assert retired(read(OLD, part)) == []
    assert "absent option to retire" in remarks(read(OLD, part))
    assert len(retired(read(part, base=read(OLD).inventory, absent="retire"))) == 100 - len(numbers)


def test_an_edition_in_two_files_is_one_and_another_state_is_left_alone():
    halves = [source(edition(2024, STANDING[start::2]), f"{start}.txt") for start in (0, 1)]
    neighbour = source(edition(2012, range(5), state=24), "neighbour.txt")
    assert read(OLD, *halves, neighbour).inventory.retired_ids.to_list() == ["10-B010", "10-B041"]


@pytest.mark.parametrize("slip", [b"B041,1,01,016,oops", b"B041,1,01,016,7,7"])
def test_a_bridge_whose_row_is_skipped_is_not_taken_for_gone(slip):
    later = edition(2024, [*STANDING, 41])
    assert later.count(b"B041,1,01,016,7") == 1
    reading = read(OLD, source(later.replace(b"B041,1,01,016,7", slip), "later.txt"))
    assert (retired(reading), reading.inventory.skipped["id"].to_list()) == ([10], ["10-B041"])


def test_a_retired_bridge_returns_with_a_new_inspection_and_not_with_an_old_one():
    base = read(OLD, NEW).inventory
    assert retired(read(source(edition(2016, STOCK)), base=base)) == GONE
    back = read(source(edition(2026, [*STANDING, 10])), base=base)
    assert (retired(back), back.summary.changes.bridges_reinstated) == ([41], 1)
    edited = upsert(base, [BridgeEdit(id="10-B041", name="Mill")])
    assert (edited.retired_ids.to_list(), edited.inspections.filter(id="10-B041").height) == (["10-B010"], 1)


def test_an_offices_round_of_inspections_is_no_edition_and_its_register_is():
    def register(numbers, *years):
        rows = (f"B{number:03},2,{years[number % len(years)]}-05-01,1970" for number in numbers)
        return source("\n".join(["id,iqoa,date,year built", *rows, ""]), f"{years[0]}.csv")

    before = register(STOCK, 2015, 2016, 2017)
    assert retired(read(before, register(STANDING, 2021))) == []
    assert retired(read(before, register(STANDING, 2021, 2022, 2023))) == GONE


def test_a_bridge_whose_last_yearly_columns_are_blank_is_gone():
    rows = (f"50,B{number:03},Poor,{'' if number in GONE else 'Good'}" for number in STOCK)
    assert (
        retired(read(source("\n".join(["1 - State Code,8 - Structure Number,2021,2022", *rows, ""])))) == GONE
    )


def test_the_retired_teach_how_bridges_age_and_are_in_no_forecast():
    files = (OLD, source(edition(2016, STOCK, poor=GONE), "2016.txt"), NEW)
    study = {
        "kind": "deterioration",
        "method": "inspections",
        "resamples": 0,
        "checks": False,
        "forecast_years": 1,
    }
    kept, without = (run_study(study, read(*files, absent=choice).inventory) for choice in ("keep", None))
    assert without.pairs_used == kept.pairs_used == 198
    assert [len(one.forecast_origins.bridge) for one in (kept, without)] == [100, 98]


def test_a_history_that_kept_them_is_offered_those_long_unseen():
    assert long_unseen(read(OLD, NEW, absent="keep").inventory).to_list() == ["10-B010", "10-B041"]
    assert long_unseen(read(OLD).inventory).is_empty()


@pytest.mark.parametrize("seed", range(4))
def test_the_stock_in_service_is_the_latest_edition_and_no_inspection_is_lost(seed):
    draw, numbers, files = random.Random(seed), set(range(0, 600, 2)), []
    for year in (2014, 2018, 2022):
        numbers = (numbers - set(draw.sample(sorted(numbers), 8))) | set(draw.sample(range(1, 600, 2), 8))
        files.append(source(edition(year, sorted(numbers)), f"{year}.txt"))
    draw.shuffle(files)
    inventory = None
    for file in files:
        inventory = read(file, base=inventory).inventory
    assert {int(bridge[-3:]) for bridge in inventory.bridges["id"]} == numbers
    assert inventory.with_retired.inspections.equals(read(*files, absent="keep").inventory.inspections)
