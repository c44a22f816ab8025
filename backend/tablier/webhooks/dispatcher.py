"""Sends the deliveries that are due. Each webhook has its own thread, so a dead one holds up no other."""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread

from tablier.store import deliveries
from tablier.store.database import OUTAGES, Database
from tablier.store.tables import WebhookRow
from tablier.webhooks.sending import send

SECONDS_BETWEEN_LOOKS = 1.0
_log = logging.getLogger(__name__)


@contextmanager
def run_dispatcher(database: Database, hosts: Collection[str]) -> Iterator[None]:
    """Send for as long as the server runs. A stop waits for no receiver: what it cuts short is repeated."""
    stopping = Event()

    def keep_looking() -> None:
        senders: dict[str, Thread] = {}
        while not stopping.wait(SECONDS_BETWEEN_LOOKS):
            senders = {key: sender for key, sender in senders.items() if sender.is_alive()}
            for webhook in _due(database):
                if webhook.id not in senders:
                    arguments = (database, webhook, hosts, stopping)
                    senders[webhook.id] = Thread(target=_drain, args=arguments, name="webhook", daemon=True)
                    senders[webhook.id].start()

    looker = Thread(target=keep_looking, name="webhooks", daemon=True)
    looker.start()
    try:
        yield
    finally:
        stopping.set()
        looker.join()


def send_next(database: Database, webhook: WebhookRow, hosts: Collection[str]) -> bool:
    """Attempt one delivery, holding no transaction meanwhile. False if none is due."""
    with database.transaction() as session:
        delivery = deliveries.claim_next(session, webhook.id)
    if delivery is None:
        return False
    outcome = send(webhook, delivery, hosts)
    with database.transaction() as session:
        deliveries.record_attempt(session, delivery, outcome)
    return True


def _due(database: Database) -> list[WebhookRow]:
    with _outliving_faults(), database.transaction() as session:
        return list(deliveries.due_webhooks(session))
    return []


def _drain(database: Database, webhook: WebhookRow, hosts: Collection[str], stopping: Event) -> None:
    with _outliving_faults():
        while not stopping.is_set() and send_next(database, webhook, hosts):
            pass


@contextmanager
def _outliving_faults() -> Iterator[None]:
    try:
        with suppress(*OUTAGES):  # the supervisor of runs logs these
            yield
    except Exception:
        _log.exception("Webhooks could not be sent")
