"""Backups, and the upgrade of a store that the first schema wrote.

first-schema.sqlite3 was made through the API of that time, from made-up bridges.
"""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import select
from typer.testing import CliRunner

from tablier.cli.commands import app
from tablier.store import backups
from tablier.store.database import Database
from tablier.store.tables import Base
from tests.support.api import Api
from tests.support.processes import PASSWORD
from tests.support.studies import PAPER, PAPER_PRESENT_COST

FIRST = Path(__file__).with_name("first-schema.sqlite3")


def tablier(*arguments, store, password=PASSWORD):
    """`store` is a data folder or the address of a database."""
    setting = "TABLIER_DATA_DIR" if isinstance(store, Path) else "TABLIER_DATABASE_URL"
    env = dict.fromkeys(("TABLIER_DATABASE_URL", "TABLIER_BROKER_URL")) | {setting: str(store)}
    return CliRunner().invoke(app, list(map(str, arguments)), password, env, catch_exceptions=False)


def rows_of(address):
    with closing(Database(address)) as database, database.transaction() as session:
        tables = Base.metadata.tables.items()
        return {name: sorted(map(repr, map(tuple, session.execute(select(table))))) for name, table in tables}


def assert_opens_whole(api):
    (inventory,) = api.get("/inventories").json()
    stock = f"/inventories/{inventory['id']}"
    assert [one["cause"] for one in api.get(f"{stock}/revisions").json()] == ["edit", "import"]
    assert api.get(f"{stock}/bridges?filter=Nord").json()["total"] == 2
    bridge = api.get(f"{stock}/bridges/A").json()
    assert (bridge["name"], len(bridge["inspections"]), bridge["extra"]) == (
        "Pont de l’Écluse",
        2,
        {"Owner": "Town"},
    )
    assert [len(api.get(f"/scenarios?deleted={deleted}").json()) for deleted in (False, True)] == [2, 1]

    assert len(api.get("/runs?status=queued").json()) == 1
    api.queue.call(1)
    api.work()
    runs = api.get("/runs").json()
    assert [run["status"] for run in runs] == ["done"] * 4
    for run in runs:
        for part in ("figures", "export", "events"):
            assert api.get(f"/runs/{run['id']}/{part}").status_code == 200
    paper = next(run["id"] for run in runs if run["name"] == "Paper")
    assert api.get(f"/runs/{paper}").json()["result"]["present_cost"] == pytest.approx(
        PAPER_PRESENT_COST, rel=1e-3
    )


def test_a_store_of_the_first_schema_is_backed_up_as_it_is_and_then_upgraded_whole(tmp_path):
    own = shutil.copy(FIRST, tmp_path / "tablier.sqlite3")
    assert "scenarios 3" in tablier("backup", tmp_path / "before", store=tmp_path).stdout
    assert tablier("migrate", store=tmp_path).exit_code == 0
    with closing(sqlite3.connect(tmp_path / "before")) as before:
        assert before.execute("SELECT * FROM alembic_version").fetchall() == [("001",)]
    assert tablier("restore", tmp_path / "before", store=tmp_path / "new").exit_code == 0
    assert rows_of(f"sqlite:///{own}") == rows_of(f"sqlite:///{tmp_path}/new/tablier.sqlite3")
    with closing(Database(f"sqlite:///{own}")) as database:
        assert_opens_whole(Api(database))


def test_postgresql_is_upgraded_whole_from_the_first_schema(tmp_path, new_postgresql):
    copy = shutil.copy(FIRST, tmp_path)
    with closing(Database(new_postgresql())) as database, closing(Database(f"sqlite:///{copy}")) as first:
        database.upgrade("001")
        with first.engine.connect() as reading, database.engine.begin() as writing:
            backups._copy(reading, writing)
        database.upgrade()
        assert_opens_whole(Api(database))


def test_a_laptop_moves_to_postgresql_and_back_with_every_row(tmp_path, new_postgresql):
    laptop, team = tmp_path / "laptop", new_postgresql()
    assert tablier("restore", FIRST, store=laptop).exit_code == 0
    assert "as admin" in tablier("user", "add", "Chief", store=laptop).stdout
    assert tablier("backup", tmp_path / "out", store=laptop).exit_code == 0
    assert tablier("restore", tmp_path / "out", store=team).exit_code == 0
    assert rows_of(team) == rows_of(f"sqlite:///{laptop}/tablier.sqlite3")

    with closing(Database(team)) as database:
        api = Api(database)
        api.log_in("chief").raise_for_status()
        assert_opens_whole(api)
        api.post("/runs", json=PAPER, headers={"Idempotency-Key": "a"}).raise_for_status()
    assert tablier("backup", tmp_path / "back", store=team).exit_code == 0
    assert tablier("restore", tmp_path / "back", store=tmp_path / "again").exit_code == 0
    assert rows_of(f"sqlite:///{tmp_path}/again/tablier.sqlite3") == rows_of(team)
    assert (tmp_path / "back").stat().st_mode & 0o077 == 0


def test_nothing_is_overwritten_or_half_restored(tmp_path):
    full, empty = tmp_path / "full", tmp_path / "empty"
    tablier("restore", FIRST, store=full)
    (tmp_path / "cut").write_bytes(FIRST.read_bytes()[:50_000])
    (tmp_path / "blank").touch()
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    for arguments, store, message in (
        (("restore", FIRST), full, "not empty"),
        (("restore", tmp_path / "cut"), empty, "not a whole backup"),
        (("restore", tmp_path / "blank"), empty, "not a whole backup"),
        (("restore", tmp_path / "missing"), empty, "not a whole backup"),
        (("backup", tmp_path / "cut"), full, "exists already"),
        (("backup", tmp_path / "no" / "folder"), full, "cannot be written"),
        (("backup", tmp_path / "new"), empty, "no store here"),
        (("user", "add", "first", "--role", "viewer"), full, "at least one admin"),
        (("user", "password", "nobody"), full, "no user"),
    ):
        refused = tablier(*arguments, store=store)
        assert (refused.exit_code, message in refused.stderr) == (2, True), refused.stderr
    assert "password of 12" in tablier("user", "add", "first", store=full, password="").stderr
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_a_folder_and_a_database_are_not_named_together(tmp_path, new_postgresql):
    refused = tablier("backup", tmp_path / "copy", "--data-dir", tmp_path, store=new_postgresql())
    assert (refused.exit_code, "names another store" in refused.stderr) == (2, True)
