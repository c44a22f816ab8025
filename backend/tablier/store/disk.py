"""Whether the store's disk is full."""

import errno
import tempfile
from pathlib import Path
from threading import Lock

from cachetools import TTLCache, cached
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from tablier.errors import Problem
from tablier.i18n import _

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT)
_POSTGRESQL_DISK_FULL = "53100"
_PROBE_BYTES = 256_000
_PROBE_ROWS = 20_000  # they take about as much


def is_full_error(error: BaseException | None) -> bool:
    """Tell whether an error of either store, or of a file, comes from a lack of space."""
    cause = getattr(error, "orig", error)
    return (
        getattr(cause, "sqlite_errorname", None) in ("SQLITE_FULL", "SQLITE_IOERR_SHMSIZE")
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        or getattr(cause, "errno", None) in _NO_SPACE
    )


def full_problem() -> Problem:
    message = _("The server’s disk is full, so nothing more can be stored. Free some space, and try again.")
    return Problem(message, code="disk_full")


@cached(TTLCache(maxsize=8, ttl=1), key=lambda connection: connection.engine, lock=Lock())
def is_full(connection: Connection) -> bool:
    """Try to write a scratch file beside the store. A count of free space would miss a quota."""
    try:
        if connection.dialect.name == "sqlite":
            with tempfile.TemporaryFile(dir=Path(connection.engine.url.database or "").parent) as scratch:
                scratch.write(bytes(_PROBE_BYTES))
        else:
            # With so little memory the series spills to a file. That takes no right, and leaves no dead row.
            with connection.begin_nested() as savepoint:
                connection.exec_driver_sql("SET LOCAL work_mem = '64kB'")
                connection.exec_driver_sql(f"SELECT count(*) FROM generate_series(1, {_PROBE_ROWS})")
                savepoint.rollback()  # which restores the setting
    except (OSError, DBAPIError) as error:
        return is_full_error(error)
    return False
