import polars as pl
import pytest

from tablier.inventory.demo import demo_inventory
from tablier.inventory.demo_us import us_demo_inventory
from tablier.inventory.model import BRIDGE_SCHEMA, INSPECTION_SCHEMA
from tablier.inventory.summary import summarise
from tablier.inventory.traits import TRAITS, has_trait
from tablier.inventory.writer import write_inventory
from tests.inventory.support import read


@pytest.fixture(scope="module")
def demo():
    return demo_inventory()


def test_nine_thousand_bridges_with_every_detail(demo):
    summary = summarise(demo)
    assert (summary.bridges, summary.scale, summary.unrated) == (9000, "iqoa", 0)
    assert all(summary.states.values())
    assert (demo.bridges.drop("extra:Route").schema, demo.inspections.schema) == (
        BRIDGE_SCHEMA,
        INSPECTION_SCHEMA,
    )
    assert demo.bridges.drop_nulls()["id"].n_unique() == 9000


def test_the_seed_decides_everything(demo):
    again = demo_inventory()
    assert again.bridges.equals(demo.bridges)
    assert again.inspections.equals(demo.inspections)
    assert not demo_inventory(seed=2).inspections.equals(demo.inspections)


def test_twenty_years_of_visits_every_third_year_and_none_before_construction(demo):
    visits = demo.inspections.join(demo.bridges, on="id").with_columns(year=pl.col("date").dt.year())
    assert set(visits["year"]) == set(range(2006, 2026))
    assert (visits["year"] > visits["year_built"]).all()
    gaps = visits.sort("year").select(pl.col("year").diff().over("id")).drop_nulls()
    assert set(gaps["year"]) == {3}


def test_the_bridges_lie_in_france(demo):
    assert demo.bridges["latitude"].is_between(42, 51.5).all()
    assert demo.bridges["longitude"].is_between(-5.2, 8.3).all()


def test_older_bridges_are_in_worse_condition(demo):
    poor = pl.col("state").is_in(demo.scale.states_in("poor")).mean()
    shares = dict(demo.current.group_by(pl.col("year_built") < 2000).agg(poor).rows())
    assert shares[True] > 1.5 * shares[False]


def test_the_demo_survives_a_round_trip_through_csv(demo):
    reading = read(write_inventory(demo, "csv", history=True))
    assert reading.summary.problems == []
    assert reading.inventory.holds_the_same_as(demo)


def test_the_us_demo_has_a_few_bridges_of_each_trait_that_rules_ask_about():
    stock = us_demo_inventory()
    shares = {trait: has_trait(stock, trait).mean() for trait in TRAITS}
    assert shares.pop("movable") == 0
    assert 0.8 < shares.pop("full-load-rating") < 0.95
    assert 0.1 < shares.pop("slab-or-frame") < 0.25
    assert all(0 < share < 0.1 for share in shares.values()), shares
    assert not (has_trait(stock, "full-load-rating") & has_trait(stock, "posted")).any()
