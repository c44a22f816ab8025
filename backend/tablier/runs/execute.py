"""Carries out one run. The local pool and Celery both come here, and calling it twice is harmless."""

import logging
import os
from collections.abc import Callable
from dataclasses import asdict
from functools import cache

from sqlalchemy.exc import OperationalError

from tablier.errors import InputError, Problem
from tablier.i18n import _, speaking
from tablier.progress import Progress
from tablier.runs import saved_matrices
from tablier.runs.heartbeat import RunLostError, heartbeat
from tablier.runs.importing import run_import
from tablier.store import artefacts, inventories, runs
from tablier.store.database import Database
from tablier.store.tables import IMPORT, RunRow
from tablier.studies.common import Host
from tablier.studies.kinds import prepare_study

_log = logging.getLogger(__name__)


def execute_in_worker(store_url: str, run_id: str) -> None:
    execute(_connected(store_url, os.getpid()), run_id)


@cache
def _connected(store_url: str, _process: int) -> Database:
    """One pool for each process, as connections must not cross a fork."""
    return Database(store_url)


def execute(database: Database, run_id: str) -> None:
    with database.transaction() as session:
        run = runs.claim(session, run_id)
    if run is None:
        return
    work = run_import if run.kind == IMPORT else _study
    with speaking(run.language), heartbeat(database, run) as progress:
        try:
            work(database, run, progress)
        except RunLostError:
            _log.info("Run %s was cancelled or handed to another worker", run_id)
        except OperationalError:
            # Not the run's fault. Its heartbeat stops, so it will be queued again.
            _log.exception("The database failed during run %s", run_id)
        except InputError as error:
            _fail(database, run, *error.problems)
        except Exception:
            _log.exception("Run %s failed", run_id)
            _fail(database, run, Problem(_("Tablier itself failed on this run. Its log has the details.")))


def _fail(database: Database, run: RunRow, *problems: Problem) -> None:
    with database.transaction() as session:
        runs.fail(session, run, [asdict(problem) for problem in problems])


def _study(database: Database, run: RunRow, progress: Progress) -> None:
    inventory = saved = None
    with database.transaction() as session:
        if run.inventory_id is not None and run.inventory_revision is not None:
            inventory = inventories.load(session, run.inventory_id, run.inventory_revision)
        if run.matrix_name is not None and run.matrix_run_id is not None:
            saved = saved_matrices.load(session, run.matrix_name, run.matrix_run_id)

    def interim(figures: dict[str, float]) -> None:
        with database.transaction() as session:
            runs.tell(session, run, figures)

    def kept(key: str, make: Callable[[], bytes]) -> bytes:
        if (content := artefacts.found(database, key)) is None:
            artefacts.keep(database, key, content := make())
        return content

    result = prepare_study(run.request, inventory, saved).solve(Host(progress, interim, kept))
    with database.transaction() as session:
        runs.finish(session, run, result.model_dump(mode="json"))
