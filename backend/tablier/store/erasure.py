"""Clears SQLite's files of what was deleted. PostgreSQL reuses the space in its own time."""

import logging
import sqlite3
from contextlib import closing

from tablier.store.database import Database

_SECONDS_FOR_WRITERS = 60
_SECONDS_FOR_READERS = 2  # writers wait meanwhile
_log = logging.getLogger(__name__)


def erase_deleted(database: Database) -> None:
    """Write the store afresh, as its free pages hold earlier copies of rows, then empty its log."""
    _execute(database, "VACUUM", _SECONDS_FOR_WRITERS)
    empty_log(database)


def empty_log(database: Database) -> None:
    """Empty the write-ahead log, unless a long reader such as a backup still needs it."""
    _execute(database, "PRAGMA wal_checkpoint(TRUNCATE)", _SECONDS_FOR_READERS)


def _execute(database: Database, statement: str, seconds: float) -> None:
    if database.file is None:
        return
    try:
        with closing(sqlite3.connect(database.file, seconds, isolation_level=None)) as connection:
            connection.execute(statement)
    except sqlite3.OperationalError as error:  # the deletion itself is done, so this is no refusal
        _log.warning("Deleted data may remain in the store's files, as %s failed: %s", statement, error)
