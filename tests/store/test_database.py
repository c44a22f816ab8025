import sqlite3
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from polars.testing import assert_frame_equal

from tablier.errors import InputError
from tablier.inventory.demo import demo_inventory
from tablier.inventory.summary import summarise
from tablier.store import inventories
from tablier.store.database import Database
from tablier.store.tables import Base, InventoryRow
from tests.support.processes import free_port


def test_the_migrations_make_the_tables_that_the_code_uses(database):
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_bridges_and_inspections_come_back_whole_after_another_upgrade(database, store_url):
    stock = demo_inventory()
    with database.transaction() as session:
        row = InventoryRow(id="one", name="One")
        session.add(row)
        session.flush()
        inventories.add_revision(session, row, stock, summarise(stock), "import")
    reopened = Database(store_url)
    reopened.upgrade()
    with reopened.transaction() as session:
        loaded = inventories.load(session, "one", 1)
        assert inventories.summary(session, "one", 1) == summarise(stock)
    reopened.close()
    assert_frame_equal(loaded.bridges, stock.bridges)
    assert_frame_equal(loaded.inspections, stock.inspections)


def test_several_may_create_the_store_at_once(store_url):
    databases = [Database(store_url) for _each in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(Database.upgrade, databases))
    for database in databases:
        with database.transaction() as session:
            assert inventories.list_ready(session) == []
        database.close()


@pytest.fixture(params=["DELETE", "WAL"])  # a new file or a backup, and a store in use
def held_store(request, tmp_path):
    """Give a store, and the connection of another program that is writing to it."""
    file = tmp_path / "store"
    with closing(sqlite3.connect(file)) as writer:
        writer.execute(f"PRAGMA journal_mode = {request.param}")
        writer.execute("BEGIN IMMEDIATE")
        yield f"sqlite:///{file}", writer


def test_opening_a_store_waits_for_another_writer(held_store):
    address, writer = held_store
    with closing(Database(address)) as database, ThreadPoolExecutor(1) as pool:
        opening = pool.submit(database.upgrade)
        wait([opening], timeout=0.2)  # time to meet the lock
        writer.rollback()
        opening.result()
        with database.engine.connect() as connection:
            assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_a_store_that_stays_locked_says_to_stop_the_other_program(held_store, monkeypatch):
    monkeypatch.setattr("tablier.store.database._LOCK_TIMEOUT", 0.05)
    with closing(Database(held_store[0])) as database, pytest.raises(InputError, match="Another program"):
        database.upgrade()


def test_a_store_from_a_newer_release_is_left_alone(database):
    with database.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = 'later'")
    with pytest.raises(InputError, match="newer Tablier"):
        database.upgrade()


def test_a_store_that_cannot_be_opened_names_its_setting(tmp_path):
    (tmp_path / "text").write_text("not a database" * 100)
    for address, setting in {
        f"sqlite:///{tmp_path}/text": "--data-dir",
        f"sqlite:///{tmp_path}/text/below/store": "--data-dir",
        f"postgresql://user:secret@127.0.0.1:{free_port()}/none": "TABLIER_DATABASE_URL",
    }.items():
        with pytest.raises(InputError, match=setting) as refusal:
            Database(address).upgrade()
        assert "secret" not in str(refusal.value)
