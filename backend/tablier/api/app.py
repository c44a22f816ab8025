"""Assembles the API."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from starlette.types import ASGIApp

from tablier import __version__
from tablier.api import (
    bridges,
    comparisons,
    filters,
    health,
    inspections,
    inventories,
    logs,
    matrices,
    previews,
    programmes,
    revisions,
    runs,
    scenarios,
    uploads,
)
from tablier.api.context import Services
from tablier.api.failures import Failure, answer_failures
from tablier.api.middleware import LocalOnly, SizeLimit, SpeakingRequestLanguage
from tablier.runs.supervisor import supervising


def create_app(services: Services, dashboard: ASGIApp | None = None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        with supervising(services.database, services.queue):
            yield

    # The stock documentation pages load their scripts from the internet.
    api = FastAPI(
        title="Tablier",
        version=__version__,
        openapi_url="/v1/openapi.json",
        docs_url=None,
        redoc_url=None,
        responses={"4XX": {"model": Failure}},
    )
    api.state.services = services
    answer_failures(api)
    for resource in (
        health,
        inventories,
        uploads,
        revisions,
        bridges,
        filters,
        matrices,
        runs,
        previews,
        programmes,
        inspections,
        logs,
        scenarios,
        comparisons,
    ):
        api.include_router(resource.router, prefix="/v1")

    # Mounted apart, so that an unknown address under /api is a 404 and not a page of the dashboard.
    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.mount("/api", api)
    if dashboard is not None:
        app.mount("/", dashboard)
    app.add_middleware(SizeLimit)
    app.add_middleware(LocalOnly)
    app.add_middleware(SpeakingRequestLanguage)
    return app
