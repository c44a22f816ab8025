"""Claims, cancelling and recovery, on both stores."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tablier.inventory.options import ReadOptions, SourceFile
from tablier.runs import execute as executing
from tablier.runs.execute import execute
from tablier.runs.submit import submit_import, submit_study
from tablier.runs.supervisor import AT_ONCE, MAX_ATTEMPTS, PATIENCE, send_again, supervising, take_back
from tablier.store import inventories, runs, uploads
from tablier.store.tables import InventoryRow
from tablier.studies.common import Prepared
from tests.support.queue import HeldQueue
from tests.support.studies import PAPER


def sweep(database, queue, patience):
    take_back(database, patience)
    send_again(database, queue, patience)


def result_of(session, run_id):
    return runs.get(session, run_id).result


@pytest.fixture
def act(database):
    def in_a_transaction(function, *arguments):
        with database.transaction() as session:
            return function(session, *arguments)

    return in_a_transaction


@pytest.fixture
def run_id(act):
    return act(submit_study, PAPER, None).id


def test_a_run_sent_many_times_is_carried_out_once(database, act, run_id):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(execute, [database] * 4, [run_id] * 4))
    run = act(runs.get, run_id)
    assert (run.status, run.attempts) == ("done", 1)
    assert [event.name for event in act(runs.events_after, run_id, 0)] == ["progress", "end"]


def test_a_silent_workers_run_goes_to_another_and_it_can_no_longer_write(database, act, run_id):
    queue, silent = HeldQueue(), act(runs.claim, run_id)
    sweep(database, queue, PATIENCE)
    assert queue.sent == []
    sweep(database, queue, AT_ONCE)
    assert queue.sent == [run_id]

    successor = act(runs.claim, run_id)
    assert not act(runs.finish, silent, {"by": "silent"})
    assert act(runs.finish, successor, {"by": "successor"})
    assert act(result_of, run_id) == {"by": "successor"}


def test_a_run_that_keeps_killing_its_worker_fails_with_a_reason(database, act, run_id):
    for _attempt in range(MAX_ATTEMPTS):
        assert act(runs.claim, run_id)
        sweep(database, HeldQueue(), AT_ONCE)
    run = act(runs.get, run_id)
    assert run.status == "failed"
    assert "3 times" in run.problems[0]["message"]


def test_stopping_the_server_does_not_count_against_a_run(database, act, run_id):
    for _restart in range(MAX_ATTEMPTS + 1):
        queue = HeldQueue(owns_workers=True)
        with supervising(database, queue):
            assert queue.sent == [run_id]
            act(runs.claim, run_id)
    assert act(runs.get, run_id).status == "queued"


def test_cancelling_stops_the_work_at_its_next_step(database, act, run_id, monkeypatch):
    steps = []

    def long_study(host):
        for step in range(3):
            host.progress(step / 3, f"step {step}")
            steps.append(step)
            act(runs.cancel, run_id)

    monkeypatch.setattr(executing, "prepare_study", lambda *_inputs: Prepared(long_study, is_quick=False))
    execute(database, run_id)
    assert (steps, act(runs.get, run_id).status) == ([0], "cancelled")


def test_an_import_that_breaks_while_storing_leaves_nothing_half_written(database, act, monkeypatch):
    add_revision = inventories.add_revision

    def breaking(session, *arguments):
        add_revision(session, *arguments)
        session.flush()
        raise RuntimeError("a private detail")

    monkeypatch.setattr(inventories, "add_revision", breaking)
    run = act(submit_import, [SourceFile("a.csv", b"id,iqoa\nA,1\n")], ReadOptions(), InventoryRow(name="A"))
    execute(database, run.id)
    failed = act(runs.get, run.id)
    assert (
        failed.status,
        act(result_of, run.id),
        act(inventories.ready),
        act(uploads.files, run.upload_id),
    ) == (
        "failed",
        None,
        [],
        [],
    )
    assert "private" not in failed.problems[0]["message"]
