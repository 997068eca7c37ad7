"""Starting the service: bind, migrate, compile, and hand the socket to the workers."""

import asyncio
import logging.config
import os
import signal
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection
from pathlib import Path

import uvicorn
from uvicorn.supervisors import Multiprocess

from nextarm.api.config import Config, read_config
from nextarm.api.logs import log_config
from nextarm.api.loopback import is_loopback
from nextarm.api.warming import warm_if_cold
from nextarm.errors import NextarmError
from nextarm.store.bundled import DEMO_PORTFOLIO
from nextarm.store.cache import Cache
from nextarm.store.database import Database
from nextarm.store.embedded import embedded_postgres
from nextarm.store.keys import read_keys
from nextarm.store.migrating import migrate

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 30
# Longer than load balancers keep an idle connection, so that it is always they who close it.
_KEEP_ALIVE_SECONDS = 75


def serve(
    host: str,
    port: int,
    workers: int,
    database_url: str | None,
    data_dir: Path,
    tell: Callable[[str], None],
    on_ready: Callable[[str], None],
) -> None:
    """Serve until a signal says stop. Other settings come from the environment."""
    config = read_config()
    logging.config.dictConfig(log_config(config.log_level))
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
        asyncio.run(_prepare(config, database_url, listener.getsockname()[0]))
        warm_if_cold(tell)
        if config.demo:
            asyncio.run(_load_demo(config, database_url))
        stack.enter_context(_announcing(listener, on_ready))
        _run_workers(listener, workers, config)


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


async def _prepare(config: Config, url: str, address: str) -> None:
    async with _database(config, url) as database:
        await migrate(database)
        if not (is_loopback(address) or config.admin_key or await read_keys(database)):
            raise NextarmError(
                f"will not listen on {address} without a key; "
                "set NEXTARM_ADMIN_KEY, or run `nextarm keys create`"
            )
        for setting in await database.unsafe_settings():
            logger.warning("Postgres has %s off: a crash can lose what was answered", setting)


async def _load_demo(config: Config, url: str) -> None:
    from nextarm.ledger import managing
    from nextarm.ledger.refusals import ConflictError
    from nextarm.store import saving
    from nextarm.store.portfolio_file import read_portfolio

    book = managing.create(read_portfolio(DEMO_PORTFOLIO), datetime.now(UTC))
    with suppress(ConflictError):
        async with _database(config, url) as database, database.transaction() as connection:
            await saving.create(connection, book)


def _database(config: Config, url: str) -> Database:
    return Database(url, prepared_statements=config.prepared_statements, long_statements=True)


@contextmanager
def _announcing(listener: socket.socket, on_ready: Callable[[str], None]) -> Iterator[None]:
    address, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    stopped = threading.Event()

    def announce() -> None:
        while not stopped.wait(0.05):
            with suppress(OSError):
                probe = HTTPConnection(host, port)
                probe.request("GET", "/readyz", headers={"Connection": "close"})
                with probe.getresponse() as response:
                    if response.status == 200:
                        return on_ready(f"http://{f'[{host}]' if ':' in host else host}:{port}")
        return None

    threading.Thread(target=announce, daemon=True).start()
    try:
        yield
    finally:
        stopped.set()


def _run_workers(listener: socket.socket, workers: int, config: Config) -> None:
    settings = uvicorn.Config(
        "nextarm.api.app:create_app",
        factory=True,
        workers=workers,
        lifespan="on",
        ws="none",
        log_config=log_config(config.log_level),
        access_log=False,
        server_header=False,
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=_GRACE_SECONDS,
        timeout_worker_healthcheck=_GRACE_SECONDS,
    )
    if workers > 1:
        Multiprocess(settings, [listener]).run()
        return
    server = uvicorn.Server(settings)
    server.run([listener])
    if not server.started:
        raise NextarmError("the service did not start; the log above says why")
