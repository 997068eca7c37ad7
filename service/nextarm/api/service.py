"""The parts that one worker runs, and the chores that it does in the background."""

import asyncio
import gc
import logging
import multiprocessing
import signal
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from nextarm.api import metrics
from nextarm.api.analyst import Analyst
from nextarm.api.bounds_cache import BoundsCache
from nextarm.api.config import Config
from nextarm.api.gate import Gate
from nextarm.api.reports.reader import Reader
from nextarm.api.scribe import Scribe
from nextarm.ledger.warming import warm_up
from nextarm.store.cache import Cache
from nextarm.store.database import Database, UnavailableError
from nextarm.store.desk import Commit
from nextarm.store.desks import Desks
from nextarm.store.readiness import Readiness
from nextarm.store.tidying import Tidier

logger = logging.getLogger(__name__)

_CHORE_SECONDS = 1.0
_LAST_SECONDS = 2.0
_OBJECTS_BETWEEN_COLLECTIONS = 20_000
# The event loop lets go of the GIL at each read and write, a dozen times in a decision. While a
# thread works on a large portfolio, it waits this long to have it back: by default, 5 ms.
_THREAD_TURN_SECONDS = 0.0002


@dataclass(frozen=True)
class Service:
    config: Config
    database: Database
    desks: Desks
    gate: Gate
    analyst: Analyst
    bounds: BoundsCache
    readiness: Readiness
    reader: Reader = field(default_factory=Reader)
    scribe: Scribe = field(default_factory=Scribe)


@asynccontextmanager
async def run_service(config: Config) -> AsyncIterator[Service]:
    """Starts even while the database is down, and serves as soon as that is back."""
    logging.captureWarnings(True)
    database = config.database(config.database_url.get_secret_value())
    cache = Cache(config.redis_url.get_secret_value() if config.redis_url else None)
    desks = Desks(database, config.max_queue, _after_commit)
    gate, analyst = Gate(config, database, cache), Analyst()
    bounds = BoundsCache(analyst, cache)
    warm_up()
    analyst.start()
    _calm_the_collector()
    sys.setswitchinterval(_THREAD_TURN_SECONDS)

    async with database:
        chores = [
            asyncio.create_task(_repeat(chore))
            for chore in (
                gate.refresh,
                desks.sweep,
                desks.save_traffic,
                Tidier(database).tidy,
                _stop_if_orphaned,
            )
        ]
        try:
            yield Service(config, database, desks, gate, analyst, bounds, Readiness(database))
        finally:
            for chore in chores:
                chore.cancel()
            # Every caller has had an answer by now, so a dead database is not waited for.
            await asyncio.wait(
                [*chores, asyncio.create_task(desks.finish())], timeout=_LAST_SECONDS
            )
            await bounds.close()
            analyst.close()
            await cache.close()


def _after_commit(commit: Commit) -> None:
    metrics.count_commit(commit)
    for campaign, status in commit.changes.deliveries:
        level = logging.INFO if status == "ok" else logging.WARNING
        logger.log(
            level, "delivery of campaign %s in %s is now %s", campaign, commit.portfolio, status
        )


def _calm_the_collector() -> None:
    """By default it walks every loaded module again and again, and pauses requests to do so."""
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


async def _repeat(chore: Callable[[], Awaitable[None]]) -> None:
    """Logs an outage when it begins and when it ends, and not every second in between."""
    failing = False
    while True:
        try:
            await chore()
        except UnavailableError as error:
            if not failing:
                logger.error("%s: %s", chore.__qualname__, error)
            failing = True
        except Exception:
            logger.exception("%s failed", chore.__qualname__)
        else:
            if failing:
                logger.info("%s: the database is back", chore.__qualname__)
            failing = False
        await asyncio.sleep(_CHORE_SECONDS)


async def _stop_if_orphaned() -> None:
    """A worker whose supervisor was killed would otherwise hold the port for ever."""
    parent = multiprocessing.parent_process()
    if parent is not None and not parent.is_alive():
        signal.raise_signal(signal.SIGTERM)
