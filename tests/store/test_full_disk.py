"""A store on a small disk of its own, which really fills up."""

import os
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, closing, suppress
from datetime import timedelta
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import event, update

from tablier.runs.execute import execute
from tablier.runs.worker_slot import WorkerSlot
from tablier.settings import Settings
from tablier.store import disk, runs
from tablier.store.database import OUTAGES, Database
from tablier.store.tables import RunRow, now
from tests.support.api import Api
from tests.support.studies import PAPER


@pytest.fixture
def small_disk():
    with tempfile.TemporaryDirectory(prefix="tablier-disk-") as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=24m,mode=700", "tmpfs", folder]
        if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("mounting a small disk takes root, on Linux")
        yield Path(folder)
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(params=["sqlite", "postgresql"])
def api(request, small_disk):
    with ExitStack() as stack:
        if request.param == "sqlite":
            address = f"sqlite:///{shutil.copy(request.getfixturevalue('sqlite_template'), small_disk)}"
        else:
            cluster, template = map(request.getfixturevalue, ("cluster", "postgresql_template"))
            shutil.chown(small_disk, "postgres")
            owner = stack.enter_context(psycopg.connect(f"{cluster.address}/postgres", autocommit=True))
            owner.execute(f"CREATE TABLESPACE small LOCATION '{small_disk}'")
            stack.callback(owner.execute, "DROP TABLESPACE small")
            owner.execute(f"CREATE DATABASE cramped TEMPLATE {template} TABLESPACE small")
            stack.callback(cluster.drop, address := f"{cluster.address}/cramped")
        yield Api(stack.enter_context(closing(Database(address))))


def fill(folder):
    with suppress(OSError), (folder / "filler").open("wb", buffering=0) as filler:
        while True:
            filler.write(bytes(2**20))
    disk.is_full.cache_clear()


def cause(answer):
    return answer.status_code, answer.json()["problems"][0]["code"]


def test_a_full_disk_is_named_fails_the_health_check_and_holds_runs_until_there_is_room(api, small_disk):
    under_way, waiting = (api.post("/runs?reuse=false", json=PAPER).json()["id"] for _each in range(2))
    with api.database.transaction() as session:
        run = runs.claim_next(session)
        session.execute(update(RunRow).values(heartbeat_at=now() - timedelta(seconds=5)))
    assert (api.get("/health").status_code, api.get(f"/runs/{under_way}").json()["status"]) == (
        200,
        "running",
    )

    fill(small_disk)
    upload = api.post(
        "/uploads", files={"files": ("a.csv", b"id,iqoa\n" + os.urandom(99_000).hex().encode())}
    )
    assert cause(upload) == cause(api.get("/health")) == (503, "disk_full")
    assert "disk is full" in upload.json()["detail"]
    with closing(WorkerSlot(api.database, Settings())) as slot:
        slot.take_next()
    shown = {one["id"]: (one["status"], one["attempts"], one["stage"]) for one in api.get("/runs").json()}
    stage = "Waiting: the server’s disk is full. Free some space."
    assert shown == {under_way: ("queued", 1, stage), waiting: ("queued", 0, stage)}
    with suppress(*OUTAGES):  # if not even its failure can be stored
        execute(api.database, run)
    assert api.get(f"/runs/{under_way}").json()["status"] != "running"

    (small_disk / "filler").unlink()
    disk.is_full.cache_clear()
    api.work()
    assert (api.get("/health").status_code, api.get(f"/runs/{waiting}").json()["status"]) == (200, "done")


@pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
def test_a_run_whose_result_does_not_fit_fails_with_that_cause(database):
    api = Api(database)
    run_id = api.post("/runs", json=PAPER | {"years": 100}).json()["id"]

    @event.listens_for(database.engine, "checkout")
    def forbid_growth(connection, *_pool):
        connection.execute("PRAGMA max_page_count = 1")  # SQLite raises it to the present size

    api.work()
    run = api.get(f"/runs/{run_id}").json()
    assert (run["status"], run["problems"][0]["code"]) == ("failed", "disk_full")


@pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
def test_an_upload_that_cannot_be_spooled_names_the_cause(database, small_disk, monkeypatch):
    fill(small_disk)
    monkeypatch.setattr(tempfile, "tempdir", str(small_disk))
    upload = Api(database).post("/uploads", files={"files": ("a.csv", b"A,1\n" * 1_000_000)})
    assert cause(upload) == (503, "disk_full")
