"""Takes a run's lock back from a writer that has frozen.

Only PostgreSQL can. On SQLite the writer is on this machine, and its slot kills it.
"""

from datetime import timedelta

from sqlalchemy import select, text
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from tablier.store.tables import RunRow

_LOCK_NOT_AVAILABLE = "55P03"
# A row's `xmax` is the transaction that is changing it. Ending its connection undoes all that it wrote.
_END_WRITERS = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity JOIN runs ON runs.xmax = backend_xid
    WHERE usename = current_user AND pid <> pg_backend_pid() AND
"""


def seize_run(session: Session, run_id: str) -> None:
    """Lock a run, ending whichever writer has not let go of it within two seconds."""
    if session.get_bind().dialect.name == "sqlite":
        return
    session.execute(text("SET LOCAL lock_timeout = '2s'"))
    try:
        with session.begin_nested():
            session.execute(select(RunRow.id).filter_by(id=run_id).with_for_update(key_share=True))
    except OperationalError as error:
        if getattr(error.orig, "sqlstate", None) != _LOCK_NOT_AVAILABLE:
            raise
        session.execute(text(f"{_END_WRITERS} runs.id = :id"), {"id": run_id})


def end_silent_writers(session: Session, silence: timedelta) -> None:
    """End the writers that have held a running run for that long without a new statement."""
    if session.get_bind().dialect.name != "sqlite":
        silent = "runs.status = 'running' AND state_change <= clock_timestamp() - :silence"
        session.execute(text(f"{_END_WRITERS} {silent}"), {"silence": silence})
