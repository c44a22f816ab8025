"""What a run writes on its way, and how it learns that it should stop."""

import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy.orm import Session

from tablier.progress import Progress
from tablier.store import disk, runs
from tablier.store.database import OUTAGES, Database
from tablier.store.tables import RunRow

_SECONDS_BETWEEN_EVENTS = 0.25
_TRIES = 60  # a second apart


class RunLostError(Exception):
    """The run was cancelled, or given to another worker."""


def progress_writer(database: Database, run: RunRow) -> Progress:
    """It stops the work if the run is lost, but not if the database is away."""
    last_time, last_stage = 0.0, ""

    def progress(fraction: float, stage: str) -> None:
        nonlocal last_time, last_stage
        if stage == last_stage and time.monotonic() - last_time < _SECONDS_BETWEEN_EVENTS:
            return
        with suppress(*OUTAGES), database.transaction() as session:
            if not runs.record_progress(session, run, round(fraction, 3), stage):
                raise RunLostError
        last_time, last_stage = time.monotonic(), stage

    return progress


def write_with_retries(database: Database, write: Callable[[Session], object]) -> None:
    """So that a result outlasts a restart of the database."""
    for _try in range(_TRIES - 1):
        try:
            with database.transaction() as session:
                write(session)
            return
        except OUTAGES as error:
            if disk.is_full_error(error):
                raise
        time.sleep(1)
    with database.transaction() as session:
        write(session)
