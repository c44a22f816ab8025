"""Connections, and bringing a store up to date."""

import json
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session, sessionmaker

from tablier.errors import InputError, bad_input
from tablier.i18n import _

OUTAGES = (OperationalError, InterfaceError, PoolTimeoutError)  # no fault of the request's
_SCHEMA_LOCK = 0x7AB11E4  # any number that all of Tablier's processes agree on


class Database:
    def __init__(self, address: str) -> None:
        try:
            url = make_url(address)
        except (ArgumentError, ValueError):
            message = _(
                "Give an address like postgresql://user:password@host/database, or unset it to use SQLite."
            )
            raise bad_input(message, field="TABLIER_DATABASE_URL") from None
        self._is_sqlite = url.get_backend_name() == "sqlite"
        self.file = Path(url.database or "") if self._is_sqlite else None
        self.engine = create_engine(
            url if self._is_sqlite else url.set(drivername="postgresql+psycopg"),
            connect_args={"timeout": 60} if self._is_sqlite else {"connect_timeout": 5},
            pool_size=15,
            hide_parameters=True,  # errors are logged, and values may be secret
            pool_pre_ping=not self._is_sqlite,
            json_serializer=partial(json.dumps, allow_nan=False, separators=(",", ":")),
        )
        if self._is_sqlite:
            event.listen(self.engine, "connect", _configure_sqlite)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)

    @property
    def is_missing(self) -> bool:
        """Connecting to SQLite would make the file."""
        return self.file is not None and not self.file.exists()

    def transaction(self) -> AbstractContextManager[Session]:
        return self._sessions.begin()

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
                _migrate(connection, revision)
        except (OSError, DBAPIError) as error:
            raise self.unusable(error) from None

    def unusable(self, error: Exception) -> InputError:
        reason = str(getattr(error, "orig", error)).partition("\n")[0]
        if self.file:
            message = _("The store cannot be opened ({reason}). Choose another folder.", reason=reason)
            return bad_input(message, file=str(self.file), field="--data-dir")
        message = _("The database cannot be used ({reason}). Check its address and rights.", reason=reason)
        return bad_input(message, field="TABLIER_DATABASE_URL")


def _configure_sqlite(connection: Any, _record: object) -> None:
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")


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
