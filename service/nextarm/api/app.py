"""The web application."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from copy import copy
from functools import cache, partial
from importlib.metadata import version

from fastapi import FastAPI

from nextarm.api import problems
from nextarm.api.config import read_config
from nextarm.api.document import build_document
from nextarm.api.routes import (
    campaigns,
    deciding,
    health,
    lift,
    log,
    observing,
    outlook,
    pages,
    plans,
    portfolios,
    reports,
)
from nextarm.api.routing import Route, ShortCut
from nextarm.api.service import Service, run_service

_ROUTERS = (
    deciding.router,
    observing.router,
    portfolios.reading,
    portfolios.changing,
    campaigns.reading,
    campaigns.changing,
    log.router,
    outlook.router,
    lift.router,
    plans.router,
    reports.router,
    health.public,
    health.reading,
    pages.router,
)
_DESCRIPTION = """
Ask `/next-arm` which campaign to fund, and tell `/observe` what it brought and cost.

Money is sent as a number or a decimal string, and comes back as a decimal string.
Errors are `application/problem+json`. After a 503 or a timeout, send the same request again:
with the same `request_id`, `decision_id` or `event_id` it counts once.
"""


def create_app() -> FastAPI:
    """The application, which reads its settings from the environment when it starts."""
    app = FastAPI(
        title="nextarm",
        version=version("nextarm"),
        description=_DESCRIPTION.strip(),
        lifespan=_lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        exception_handlers={404: problems.no_route, 405: problems.no_route},
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    # Not `include_router`, which adds a layer of matching to every request.
    app.router.routes[:0] = [route for router in _ROUTERS for route in router.routes]
    app.router.routes += [*_heads(app), *pages.mounts]
    app.add_middleware(ShortCut, routes=app.routes)
    app.openapi = cache(partial(build_document, app))  # type: ignore[method-assign]
    return app


def _heads(app: FastAPI) -> Iterator[Route]:
    """HEAD for each path that takes GET and has no HEAD of its own. The server drops the body."""
    routes = [route for route in app.routes if isinstance(route, Route)]
    served = {route.path for route in routes if "HEAD" in (route.methods or ())}
    for route in routes:
        if "GET" in (route.methods or ()) and route.path not in served:
            head = copy(route)
            head.methods, head.include_in_schema = {"HEAD"}, False
            yield head


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[dict[str, Service]]:
    async with run_service(read_config()) as service:
        yield {"service": service}
