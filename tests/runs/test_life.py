"""Claims, cancelling and recovery, on both stores."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tablier.inventory.options import ReadOptions, SourceFile
from tablier.runs import execute as executing
from tablier.runs.execute import execute
from tablier.runs.submit import study_run, submit, submit_import
from tablier.runs.supervisor import AT_ONCE, PATIENCE, requeue_stale_runs, run_supervisor, top_up_queue
from tablier.runs.worker_slot import MAX_ATTEMPTS
from tablier.store import inventories, runs, uploads
from tablier.store.tables import InventoryRow
from tablier.studies.base import PreparedStudy
from tests.support.queue import HeldQueue
from tests.support.studies import PAPER


def sweep(database, queue, patience):
    requeue_stale_runs(database, patience)
    top_up_queue(database, queue)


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
    return act(submit, act(study_run, PAPER, None)).id


def test_workers_that_ask_at_once_never_get_the_same_run(act):
    waiting = [act(submit, act(study_run, PAPER | {"seed": seed}, None)).id for seed in range(12)]
    with ThreadPoolExecutor(4) as pool:
        claimed = [run.id for run in pool.map(act, [runs.claim_next] * 20) if run]
    assert sorted(claimed) == sorted(waiting)


def test_the_queue_is_topped_up_and_never_flooded(database, run_id):
    queue = HeldQueue()
    for _again in range(3):
        top_up_queue(database, queue)
    assert queue.calls == 1


def test_a_silent_workers_run_goes_to_another_and_it_can_no_longer_write(database, act, run_id):
    queue, silent = HeldQueue(), act(runs.claim_next)
    sweep(database, queue, PATIENCE)
    assert queue.calls == 0
    sweep(database, queue, AT_ONCE)
    assert queue.calls == 1

    successor = act(runs.claim_next)
    assert not act(runs.finish, silent, {"by": "silent"})
    assert act(runs.finish, successor, {"by": "successor"})
    assert act(result_of, run_id) == {"by": "successor"}


@pytest.mark.parametrize("store_url", ["postgresql"], indirect=True)
def test_a_worker_that_froze_while_writing_does_not_hold_up_the_rescue_of_others(database, act, run_id):
    act(submit, act(study_run, PAPER | {"seed": 1}, None))
    frozen, silent = act(runs.claim_next), act(runs.claim_next)
    with ThreadPoolExecutor(1) as pool, database.transaction() as unfinished:
        runs.record_heartbeat(unfinished, frozen)
        pool.submit(requeue_stale_runs, database, AT_ONCE).result(timeout=60)
    assert [act(runs.get, one.id).status for one in (frozen, silent)] == ["running", "queued"]


def test_a_run_that_keeps_killing_its_worker_fails_with_a_reason(database, act, run_id):
    for _attempt in range(MAX_ATTEMPTS):
        assert act(runs.claim_next)
        sweep(database, HeldQueue(), AT_ONCE)
    run = act(runs.get, run_id)
    assert run.status == "failed"
    assert "3 times" in run.problems[0]["message"]


def test_stopping_the_server_does_not_count_against_a_run(database, act, run_id):
    for _restart in range(MAX_ATTEMPTS + 1):
        queue = HeldQueue(owns_workers=True)
        with run_supervisor(database, queue):
            assert queue.calls == 1
            act(runs.claim_next)
    assert act(runs.get, run_id).status == "queued"


def test_cancelling_stops_the_work_at_its_next_step(database, act, run_id, monkeypatch):
    steps = []

    def long_study(host):
        for step in range(3):
            host.progress(step / 3, f"step {step}")
            steps.append(step)
            act(runs.cancel, run_id)

    monkeypatch.setattr(
        executing, "prepare_study", lambda *_inputs: PreparedStudy(None, [], long_study, is_quick=False)
    )
    execute(database, act(runs.claim_next))
    assert (steps, act(runs.get, run_id).status) == ([0], "cancelled")


def test_an_import_that_breaks_while_storing_leaves_nothing_half_written(database, act, monkeypatch):
    add_revision = inventories.add_revision

    def breaking(session, *arguments):
        add_revision(session, *arguments)
        session.flush()
        raise RuntimeError("a private detail")

    monkeypatch.setattr(inventories, "add_revision", breaking)
    run = act(submit_import, [SourceFile("a.csv", b"id,iqoa\nA,1\n")], ReadOptions(), InventoryRow(name="A"))
    execute(database, act(runs.claim_next))
    failed = act(runs.get, run.id)
    assert (
        failed.status,
        act(result_of, run.id),
        act(inventories.list_ready),
        act(uploads.files, run.upload_id),
    ) == (
        "failed",
        None,
        [],
        [],
    )
    assert "private" not in failed.problems[0]["message"]
