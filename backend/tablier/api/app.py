"""Assembles the API."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cached_property
from typing import Any

from fastapi import FastAPI
from starlette.types import ASGIApp

from tablier import __version__
from tablier.api import (
    audit,
    batches,
    bridges,
    comparisons,
    description,
    filters,
    health,
    inspections,
    inventories,
    logins,
    logs,
    matrices,
    previews,
    programmes,
    revisions,
    runs,
    scenarios,
    shares,
    tokens,
    uploads,
    users,
)
from tablier.api.context import Services
from tablier.api.failures import Failure, answer_failures
from tablier.api.gate import Gate
from tablier.api.middleware import SafeHeaders, SizeLimit, SpeakingRequestLanguage
from tablier.api.observing import Observed
from tablier.runs.supervisor import supervising

_RESOURCES = (
    *(health, inventories, uploads, revisions, bridges, filters, matrices),
    *(runs, batches, previews, programmes, inspections, logs, scenarios, comparisons, shares),
    *(logins, users, tokens, audit, description),
)


class _Api(FastAPI):
    @cached_property
    def _description(self) -> dict[str, Any]:
        return description.description_of(self)

    def openapi(self) -> dict[str, Any]:
        return self._description


def _api(services: Services) -> FastAPI:
    refusal = {"model": Failure, "description": "A refusal, with the field and the remedy."}
    api = _Api(
        title="Tablier",
        summary="Budget plans and work programmes for a stock of bridges.",
        description="Messages follow Accept-Language. A server with no accounts asks for no token.",
        version=__version__,
        openapi_url="/v1/openapi.json",
        docs_url=None,  # the stock pages load their scripts from the internet
        redoc_url=None,
        redirect_slashes=False,
        responses={"4XX": refusal, 503: refusal | {"description": "The database does not answer."}},
        generate_unique_id_function=lambda route: route.name,
    )
    api.state.services = services
    answer_failures(api)
    for resource in _RESOURCES:
        api.include_router(resource.router, prefix="/v1")
    return api


def create_app(services: Services, dashboard: ASGIApp | None = None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        with supervising(services.database, services.queue):
            yield

    # Mounted apart, so that an unknown address under /api is a 404 and not a page of the dashboard.
    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.mount("/api", _api(services))
    if dashboard is not None:
        app.mount("/", dashboard)
    # From the inside out.
    app.add_middleware(SizeLimit)
    app.add_middleware(Gate, services)
    app.add_middleware(SpeakingRequestLanguage)
    app.add_middleware(SafeHeaders)
    app.add_middleware(Observed)
    return app
