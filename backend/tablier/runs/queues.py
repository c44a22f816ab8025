"""What the two queues have in common."""

from typing import Protocol

from tablier.settings import Settings
from tablier.store.database import Database


class Queue(Protocol):
    """Carries calls to take the next run, which the database names. It may lose or repeat them."""

    # If so, no run can be under way while this process is not.
    owns_workers: bool

    def call(self, count: int) -> None: ...

    def unanswered(self) -> int | None:
        """How many calls it holds. None if it cannot be reached."""

    def close(self) -> None: ...


def open_queue(database: Database, settings: Settings) -> Queue:
    if settings.broker_url:
        from tablier.runs.celery_queue import CeleryQueue

        return CeleryQueue(settings.broker_url)
    from tablier.runs.local_queue import LocalQueue

    return LocalQueue(database, settings)
