"""Starting the service: bind, migrate, compile, and hand the socket to the workers."""

import asyncio
import logging.config
import os
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection
from pathlib import Path

from nextarm.api.config import Config, read_config
from nextarm.api.logs import log_config
from nextarm.api.loopback import is_loopback
from nextarm.api.warming import warm_if_cold
from nextarm.api.workers import run_workers
from nextarm.errors import NextarmError
from nextarm.store.bundled import DEMO_PORTFOLIO
from nextarm.store.cache import Cache
from nextarm.store.embedded import embedded_postgres
from nextarm.store.keys import read_keys
from nextarm.store.migrating import migrate

logger = logging.getLogger(__name__)


def serve(
    host: str,
    port: int,
    workers: int,
    database_url: str | None,
    data_dir: Path,
    tell: Callable[[str], None],
    on_ready: Callable[[str, bool], None],
) -> None:
    """Serve until a signal says stop. Other settings come from the environment.

    `on_ready` is given the service's URL, and whether it has a key.
    """
    config = read_config()
    logging.config.dictConfig(log_config(config.log_level))
    logging.captureWarnings(True)
    if config.redis_url:
        # A bad URL stops the start here, and not each worker in turn.
        Cache(config.redis_url.get_secret_value())
    # uvicorn raises the signal again once it has stopped, which must not skip the clean-up.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        listener = stack.enter_context(_bind(host, port))
        if workers > 1:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="nextarm-metrics-"))
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        database_url = database_url or stack.enter_context(embedded_postgres(data_dir))
        os.environ["NEXTARM_DATABASE_URL"] = database_url
        has_key = asyncio.run(_prepare(config, database_url, listener.getsockname()[0]))
        # Unless a person is watching, every line on standard error is JSON.
        warm_if_cold(tell if sys.stderr.isatty() else logger.warning)
        if config.demo:
            asyncio.run(_load_demo(config, database_url))
        has_served = stack.enter_context(_announcing(listener, lambda url: on_ready(url, has_key)))
        run_workers(listener, workers, config, has_served)


def _bind(host: str, port: int) -> socket.socket:
    """Take the address now, so that a clash is reported at once. Workers listen when ready."""
    try:
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, kind, protocol, _, address = min(choices)
        listener = socket.socket(family, kind, protocol)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        message = f"cannot listen on {host} port {port}: {error.strerror}; see --host and --port"
        raise NextarmError(message) from None
    return listener


async def _prepare(config: Config, url: str, address: str) -> bool:
    """Migrate, and say whether there is a key."""
    async with config.database(url, long_statements=True) as database:
        for note in database.notes:
            logger.warning("in the database URL, %s", note)
        await migrate(database)
    async with config.database(url) as database:
        has_key = bool(config.admin_key or await read_keys(database))
        if not (has_key or is_loopback(address)):
            raise NextarmError(
                f"will not listen on {address} without a key; "
                "set NEXTARM_ADMIN_KEY, or run `nextarm keys create`"
            )
        for setting in await database.unsafe_settings():
            logger.warning("Postgres has %s off: a crash can lose what was answered", setting)
    return has_key


async def _load_demo(config: Config, url: str) -> None:
    from nextarm.ledger import managing
    from nextarm.ledger.refusals import ConflictError
    from nextarm.store import saving
    from nextarm.store.portfolio_file import read_portfolio

    book = managing.create(read_portfolio(DEMO_PORTFOLIO), datetime.now(UTC))
    with suppress(ConflictError):
        async with config.database(url) as database, database.transaction() as connection:
            await saving.create(connection, book)


@contextmanager
def _announcing(
    listener: socket.socket, on_ready: Callable[[str], None]
) -> Iterator[threading.Event]:
    address, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    stopped, has_served = threading.Event(), threading.Event()

    def announce() -> None:
        while not stopped.wait(0.5 if has_served.is_set() else 0.05):
            with suppress(OSError):
                probe = HTTPConnection(host, port)
                probe.request("GET", "/readyz", headers={"Connection": "close"})
                with probe.getresponse() as response:
                    has_served.set()
                    if response.status == 200:
                        return on_ready(f"http://{f'[{host}]' if ':' in host else host}:{port}")
        return None

    threading.Thread(target=announce, daemon=True).start()
    try:
        yield has_served
    finally:
        stopped.set()
