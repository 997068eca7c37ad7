"""Connections to Postgres: each wait is bounded, and losing the server is one kind of error.

Nothing here outlives a transaction on the server (no SET, LISTEN or session lock), so the service
can sit behind PgBouncer.
"""

import re
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from typing import Any, Self
from urllib.parse import urlsplit

import asyncpg
import orjson
from sqlalchemy import event, exc, func, select
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from nextarm.errors import NextarmError

_SCHEME = re.compile(r"postgres(ql)?(\+\w+)?://")
# SQLSTATE classes in which the statement is at fault, so that sending it again cannot help.
_OUR_FAULT = ("21", "22", "23", "42", "54", "P0")
_FAILURES = (
    OSError,
    exc.DBAPIError,
    exc.TimeoutError,
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)


class UnavailableError(NextarmError):
    """The request cannot be served now. It may or may not have been committed; retry it."""


class Database:
    def __init__(
        self,
        url: str,
        *,
        pool_size: int = 2,
        timeout_seconds: float = 10.0,
        prepared_statements: bool = True,
        long_statements: bool = False,
    ) -> None:
        """`long_statements` lifts the timeout from statements, for migrations and audits."""
        self.timeout_seconds = timeout_seconds
        options: dict[str, Any] = {
            "dsn": _dsn(url),
            "timeout": timeout_seconds,
            "command_timeout": None if long_statements else timeout_seconds,
            "server_settings": {"application_name": "nextarm"},
        }
        if not prepared_statements:
            options["statement_cache_size"] = options["prepared_statement_cache_size"] = 0
            # An unnamed statement travels with each use, so any server connection can run it.
            options["prepared_statement_name_func"] = lambda: ""
        self._engine = create_async_engine(
            "postgresql+asyncpg://",
            connect_args=options,
            isolation_level="AUTOCOMMIT",
            pool_size=pool_size,
            max_overflow=0,
            pool_timeout=timeout_seconds,
            pool_use_lifo=True,
            pool_reset_on_return=None,
            json_deserializer=orjson.loads,
            hide_parameters=True,
        )
        event.listen(self._engine.sync_engine, "checkout", _refuse_closed)
        self._locking = self._engine.execution_options(isolation_level="READ COMMITTED")
        self._repeatable = self._engine.execution_options(isolation_level="REPEATABLE READ")

    def connect(self) -> AbstractAsyncContextManager[AsyncConnection]:
        """A connection on which each statement commits by itself."""
        return _borrow(self._engine, commit=False)

    def transaction(self) -> AbstractAsyncContextManager[AsyncConnection]:
        """A transaction in which each statement sees all that was committed before it."""
        return _borrow(self._locking, commit=True)

    def snapshot(self) -> AbstractAsyncContextManager[AsyncConnection]:
        """A transaction that sees one moment throughout."""
        return _borrow(self._repeatable, commit=True)

    async def unsafe_settings(self) -> list[str]:
        """The server's settings that are off, and that a commit needs to survive a crash."""
        async with self.connect() as connection:
            return [
                name
                for name in ("fsync", "synchronous_commit")
                if await connection.scalar(select(func.current_setting(name))) == "off"
            ]

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._engine.dispose()


@asynccontextmanager
async def _borrow(engine: AsyncEngine, commit: bool) -> AsyncIterator[AsyncConnection]:
    try:
        connection = await engine.connect()
    except (*_FAILURES, ValueError) as error:
        raise UnavailableError(f"cannot reach the database: {_describe(error)}") from None
    try:
        yield connection
        if commit:
            await connection.commit()
    except _FAILURES as error:
        sqlstate = getattr(getattr(error, "orig", error), "sqlstate", None) or ""
        if sqlstate.startswith(_OUR_FAULT):
            raise
        await _hang_up(connection)
        raise UnavailableError(f"the database did not answer: {_describe(error)}") from None
    finally:
        await connection.close()


async def _hang_up(connection: AsyncConnection) -> None:
    """A rollback or a polite close would wait on the server that has just failed to answer."""
    if not connection.invalidated:
        driver: Any = (await connection.get_raw_connection()).driver_connection
        driver.terminate()
        await connection.invalidate()


def _refuse_closed(connection: Any, record: object, proxy: object) -> None:
    # The event loop has already seen the socket close, so this costs no round trip.
    if connection.driver_connection.is_closed():
        raise exc.DisconnectionError


def _describe(error: BaseException) -> str:
    if isinstance(error, TimeoutError | exc.TimeoutError):
        return "it timed out"
    return str(getattr(error, "orig", error)).partition("\n")[0]


def _dsn(url: str) -> str:
    """The URL as asyncpg takes it. Errors never repeat it, because it may hold a password."""
    if not (scheme := _SCHEME.match(url)):
        raise NextarmError("the database URL must start with postgres:// or postgresql://")
    address, _, query = url[scheme.end() :].partition("?")
    try:
        for host in urlsplit(f"//{address}").netloc.rpartition("@")[2].split(","):
            _ = urlsplit(f"//{host}").port
    except ValueError:
        message = "the database URL has a bad host or port; percent-encode any / ? # in a password"
        raise NextarmError(message) from None
    # asyncpg would send this option of libpq's to the server, which does not know it.
    options = [each for each in query.split("&") if not each.startswith("connect_timeout=")]
    return f"postgresql://{address}?{'&'.join(options)}".removesuffix("?")
