"""Whether the server is ready, and how it is doing."""

from collections.abc import Iterator
from typing import get_args

from fastapi import Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, REGISTRY, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from pydantic import BaseModel
from sqlalchemy import select

from tablier import __version__
from tablier.api.dependencies import Services, Tablier
from tablier.api.routing import requires_role, resource
from tablier.errors import DiskFullError
from tablier.store import disk, runs
from tablier.store.tables import Status, now

router = resource("health")


class Health(BaseModel):
    status: str = "ok"
    version: str = __version__


@router.head("/health", include_in_schema=False)
@router.get("/health")
@requires_role(None)
def health(tablier: Tablier) -> Health:
    """200 when the store answers and its disk has room, or else 503. Without its broker, runs only wait."""
    with tablier.database.transaction() as session:
        session.execute(select(1))
        if disk.is_full(session.connection()):
            raise DiskFullError
    return Health()


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(tablier: Tablier) -> Response:
    """For Prometheus."""
    content = generate_latest(REGISTRY) + generate_latest(_Queue(tablier))
    return Response(content, media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Queue:
    """Read from the store, so that workers need no port of their own."""

    def __init__(self, services: Services) -> None:
        self._services = services

    def collect(self) -> Iterator[Metric]:
        with self._services.database.transaction() as session:
            census = {status: (count, oldest) for status, count, oldest in runs.count_by_status(session)}
        counts = GaugeMetricFamily("tablier_runs", "Runs, by status.", labels=["status"])
        for status in get_args(Status):
            counts.add_metric([status], census[status][0] if status in census else 0)
        yield counts
        wait = (now() - census["queued"][1]).total_seconds() if "queued" in census else 0
        yield GaugeMetricFamily("tablier_longest_wait_seconds", "Of the runs that are queued.", wait)
        is_up = self._services.queue.unanswered() is not None
        yield GaugeMetricFamily("tablier_broker_up", "1 if the queue can be reached.", is_up)
