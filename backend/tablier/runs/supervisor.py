"""Sees that every accepted run ends, whatever happens to a worker, the queue or the server."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from itertools import count
from threading import Event, Thread

from tablier.runs.queues import Queue
from tablier.runs.worker_slot import requeue
from tablier.store import deliveries, erasure, idempotency, locks, runs, uploads
from tablier.store.database import OUTAGES, Database
from tablier.store.tables import now

AT_ONCE = timedelta(0)
PATIENCE = timedelta(seconds=12)  # six missed heartbeats
_LONGEST_WRITE = timedelta(minutes=2)  # a large import holds its run while it packs its tables
_SWEEPS_A_TIDYING = 600  # they are a second apart
_log = logging.getLogger(__name__)


@contextmanager
def run_supervisor(database: Database, queue: Queue) -> Iterator[None]:
    """Sweep for as long as the server runs, then close the queue."""
    stopping = Event()

    def keep_sweeping() -> None:
        # While the database was away no worker could beat, and that is not held against them.
        up_since: float | None = time.monotonic()
        for sweep in count():
            if stopping.wait(1):
                return
            try:
                top_up_queue(database, queue)
                up_since = up_since or time.monotonic()
                if time.monotonic() - up_since > PATIENCE.total_seconds() / 2:
                    requeue_stale_runs(database, PATIENCE)
                if sweep % _SWEEPS_A_TIDYING == 0:
                    _tidy(database)
            except OUTAGES as error:
                if up_since:
                    _log.warning("The database failed: %s", error)
                up_since = None
            except Exception:
                _log.exception("Runs could not be checked")

    if queue.owns_workers:
        requeue_stale_runs(database, AT_ONCE)
    top_up_queue(database, queue)
    sweeper = Thread(target=keep_sweeping, name="supervisor", daemon=True)
    sweeper.start()
    try:
        yield
    finally:
        stopping.set()
        sweeper.join()
        queue.close()
        if queue.owns_workers:
            with database.transaction() as session:
                for run in runs.stale_runs(session, now()):
                    # Being stopped on purpose does not count against a run.
                    runs.release(session, run, run.attempts - 1)


def requeue_stale_runs(database: Database, patience: timedelta) -> None:
    """Queue again the runs whose worker has gone silent."""
    with database.transaction() as session:
        locks.end_silent_writers(session, _LONGEST_WRITE)
        for run in runs.stale_runs(session, now() - patience):
            _log.warning("Run %s has lost its worker", run.id, extra={"run": run.id})
            requeue(session, run)


def top_up_queue(database: Database, queue: Queue) -> None:
    """The queue may have lost calls, and has none for a run that was given back."""
    with database.transaction() as session:
        waiting = runs.count_queued(session)
    if waiting and (held := queue.unanswered()) is not None:
        queue.call(max(waiting - held, 0))


def _tidy(database: Database) -> None:
    with database.transaction() as session:
        uploads.remove_expired(session)
        idempotency.remove_expired(session)
        deliveries.remove_expired(session)
    erasure.empty_log(database)  # in case a reader or a crash kept a deletion from it
