"""Connections, and bringing a store up to date."""

import json
import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, create_engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session, sessionmaker

from tablier.errors import InputError, bad_input
from tablier.i18n import _
from tablier.store.rights import Rights

OUTAGES = (OperationalError, InterfaceError, PoolTimeoutError)  # no fault of the request's
_SCHEMA_LOCK = 0x7AB11E4  # any number that all of Tablier's processes agree on
_SQLITE = "sqlite:///"
_LOCK_TIMEOUT = 60  # seconds that SQLite waits for another writer
_POSTGRESQL = {
    "connect_timeout": 5,
    "client_encoding": "utf8",  # or a database in SQL_ASCII answers in bytes
    "prepare_threshold": None,  # behind PgBouncer, the next transaction may get another connection
}
_log = logging.getLogger(__name__)


class Database:
    def __init__(self, address: str) -> None:
        try:
            url = _sqlite_url(address) if address.startswith(_SQLITE) else make_url(address)
        except (ArgumentError, ValueError):
            message = _(
                "Give an address like postgresql://user:password@host/database, or unset it to use SQLite."
            )
            raise bad_input(message, field="TABLIER_DATABASE_URL") from None
        self._is_sqlite = url.get_backend_name() == "sqlite"
        self.file = Path(url.database or "") if self._is_sqlite else None
        self.engine = create_engine(
            url if self._is_sqlite else url.set(drivername="postgresql+psycopg"),
            connect_args={"timeout": _LOCK_TIMEOUT} if self._is_sqlite else _POSTGRESQL,
            pool_size=15,
            hide_parameters=True,  # errors are logged, and values may be secret
            pool_pre_ping=not self._is_sqlite,
            json_serializer=partial(json.dumps, allow_nan=False, separators=(",", ":")),
        )
        if self._is_sqlite:
            event.listen(self.engine, "connect", _configure_sqlite)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)
        self._rights: Rights | None = None

    @property
    def is_missing(self) -> bool:
        """Connecting to SQLite would make the file."""
        return self.file is not None and not self.file.exists()

    def limited_to(self, rights: Rights) -> Self:
        """Give the same store, whose sessions load only what those rights allow."""
        limited = copy(self)
        limited._rights = rights
        return limited

    @contextmanager
    def transaction(self) -> Iterator[Session]:
        with self._sessions(info={"rights": self._rights}) as session, session.begin():
            yield session

    def close(self) -> None:
        self.engine.dispose()

    def upgrade(self, revision: str = "head") -> None:
        """Create the store, or migrate it, wholly or not at all."""
        try:
            if self.file:
                self.file.parent.mkdir(parents=True, exist_ok=True)
            with self.engine.begin() as connection:
                # A server and its workers may start together.
                lock = (
                    "BEGIN IMMEDIATE" if self._is_sqlite else f"SELECT pg_advisory_xact_lock({_SCHEMA_LOCK})"
                )
                connection.exec_driver_sql(lock)
                if not self._is_sqlite:
                    _check_encoding(connection)
                _migrate(connection, revision)
        except (OSError, DBAPIError) as error:
            raise self.unusable(error) from None

    def unusable(self, error: Exception) -> InputError:
        cause = getattr(error, "orig", error)
        if _is_locked(cause):
            message = _("Another program holds the store locked. Let it finish, or stop it, and try again.")
            return bad_input(message, file=str(self.file))
        reason = str(cause).partition("\n")[0]
        if self.file:
            message = _("The store cannot be opened ({reason}). Choose another folder.", reason=reason)
            return bad_input(message, file=str(self.file), field="--data-dir")
        message = _("The database cannot be used ({reason}). Check its address and rights.", reason=reason)
        return bad_input(message, field="TABLIER_DATABASE_URL")


def sqlite_address(file: Path) -> str:
    """Give the address of a store, which may lie where an earlier release misplaced it.

    That release read the path as a URL, so it decoded `%20` and stopped at `?`.
    """
    misread = Path(make_url(f"{_SQLITE}{file}").database or file)
    if file.exists() or misread == file or not _is_a_store(misread):
        return f"{_SQLITE}{file}"
    _log.warning("The store is at %s. While Tablier is stopped, move it to %s.", misread, file)
    return f"{_SQLITE}{misread}"


def _is_a_store(file: Path) -> bool:
    with suppress(OSError), file.open("rb") as content:
        return content.read(15) == b"SQLite format 3"
    return False


def _sqlite_url(address: str) -> URL:
    """What follows the scheme is a path as it stands, with no escapes."""
    return URL.create("sqlite", database=address.removeprefix(_SQLITE))


def _check_encoding(connection: Connection) -> None:
    """Refuse a new store that could not hold every name. One that is in use still opens."""
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding in ("UTF8", "SQL_ASCII"):  # the second keeps whatever bytes it is given
        return
    message = _(
        "The database is in {encoding}, which cannot hold every name. Create one with ENCODING 'UTF8', "
        "and move any store there by backup and restore.",
        encoding=encoding,
    )
    if not inspect(connection).has_table("alembic_version"):
        raise bad_input(message, field="TABLIER_DATABASE_URL")
    _log.warning(message)


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    _enable_wal(connection)
    connection.execute("PRAGMA foreign_keys = ON")


def _enable_wal(connection: sqlite3.Connection) -> None:
    """Turn on the write-ahead log, waiting for any other writer.

    The switch reads before it writes, so SQLite ignores its timeout and refuses at once, to avoid a deadlock.
    """
    deadline = time.monotonic() + _LOCK_TIMEOUT
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not _is_locked(error) or time.monotonic() > deadline:
                raise
        time.sleep(0.01)


def _is_locked(error: Exception) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")


def _migrate(connection: Connection, revision: str) -> None:
    # Workers' child processes never migrate, and start faster without Alembic.
    from alembic import command
    from alembic.config import Config
    from alembic.migration import MigrationContext
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "tablier_migrations:.")
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if MigrationContext.configure(connection).get_current_revision() not in (
        None,
        *known,
    ) or revision not in ("head", *known):
        raise bad_input(_("This store was written by a newer Tablier. Upgrade Tablier to open it."))
    command.upgrade(config, revision)
