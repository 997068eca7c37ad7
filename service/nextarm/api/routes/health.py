"""What load balancers and Prometheus ask."""

import asyncio
from contextlib import suppress

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from starlette.responses import PlainTextResponse, Response

from nextarm import answers
from nextarm.api import metrics
from nextarm.api.problems import ForbiddenError
from nextarm.api.routing import Call, answer, router_for
from nextarm.store import browsing
from nextarm.store.database import UnavailableError

public = router_for(None, "operating")
reading = router_for("read", "operating")

_MOST_PORTFOLIOS_REPORTED = 5_000
_BALANCES_SECONDS = 2.0


@public.get("/healthz", response_model=answers.Health)
async def healthz(call: Call) -> Response:
    """The process is alive."""
    return answer({"status": "ok"})


@public.get("/readyz", response_model=answers.Health)
async def readyz(call: Call) -> Response:
    """The database can commit. The service listens only once it has migrated and compiled."""
    await call.service.readiness.require()
    return answer({"status": "ok"})


@reading.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(call: Call) -> Response:
    """Prometheus metrics, summed over this replica's workers."""
    if call.key.portfolios is not None:
        raise ForbiddenError("Authorization", "this needs a key that is not tied to portfolios")
    balances, unwell = [], []
    # The other metrics matter most when the database is down.
    with suppress(UnavailableError, TimeoutError):
        async with asyncio.timeout(_BALANCES_SECONDS), call.service.database.snapshot() as db:
            balances = list(await browsing.balances(db, _MOST_PORTFOLIOS_REPORTED))
            unwell = list(await browsing.unwell(db, _MOST_PORTFOLIOS_REPORTED))
    page = await asyncio.to_thread(metrics.render, balances, unwell)
    return Response(page, media_type=CONTENT_TYPE_PLAIN_0_0_4)
