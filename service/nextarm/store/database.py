"""Connections to Postgres: each wait is bounded, and losing the server is one kind of error.

Nothing here outlives a transaction on the server (no SET, LISTEN or session lock), so the service
can sit behind PgBouncer.
"""

import math
import time
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from typing import Any, Self

import orjson
from sqlalchemy import event, exc, func, select
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from nextarm.errors import NextarmError
from nextarm.store.address import read_address
from nextarm.store.dialling import FAILURES, Dialler, UnfitError

# SQLSTATE classes in which the statement is at fault, so that sending it again cannot help.
_OUR_FAULT = ("21", "22", "23", "42", "54", "P0")
_READ_ONLY, _DISK_FULL = "25006", "53100"
_FAILURES = (*FAILURES, exc.DBAPIError, exc.TimeoutError)
# A connection that has lain for longer is tried before a request is trusted to it.
_TRUSTED_SECONDS = 2.0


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
        self.found_full_at = self._failed_at = -math.inf
        address = read_address(url)
        self.notes = address.notes
        self._dialler = Dialler(address, timeout_seconds)
        options: dict[str, Any] = {
            "async_creator_fn": self._dialler.dial,
            "command_timeout": None if long_statements else timeout_seconds,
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
        event.listen(self._engine.sync_engine, "checkout", self._vet)
        self._locking = self._engine.execution_options(isolation_level="READ COMMITTED")
        self._repeatable = self._engine.execution_options(isolation_level="REPEATABLE READ")

    def connect(self) -> AbstractAsyncContextManager[AsyncConnection]:
        """A connection on which each statement commits by itself."""
        return self._borrow(self._engine, commit=False)

    def transaction(self) -> AbstractAsyncContextManager[AsyncConnection]:
        """A transaction in which each statement sees all that was committed before it."""
        return self._borrow(self._locking, commit=True)

    def snapshot(self) -> AbstractAsyncContextManager[AsyncConnection]:
        """A transaction that sees one moment throughout."""
        return self._borrow(self._repeatable, commit=True)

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
        self._dialler.close()
        await self._engine.dispose()

    @asynccontextmanager
    async def _borrow(self, engine: AsyncEngine, commit: bool) -> AsyncIterator[AsyncConnection]:
        try:
            connection = await engine.connect()
        except UnfitError as error:
            raise UnavailableError(f"cannot use the database: {error}") from None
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
            self._failed_at = time.monotonic()
            if sqlstate == _DISK_FULL:
                self.found_full_at = self._failed_at
            await _hang_up(connection)
            failure = "cannot write" if sqlstate in (_READ_ONLY, _DISK_FULL) else "did not answer"
            raise UnavailableError(f"the database {failure}: {_describe(error)}") from None
        finally:
            await connection.close()

    def _vet(self, connection: Any, record: Any, proxy: object) -> None:
        """Have the pool replace a connection that is dead, or whose server has stepped down."""
        now = time.monotonic()
        used_at, record.info["used_at"] = record.info.get("used_at", now), now
        # What befell one connection has probably befallen the others.
        doubtful = used_at < max(now - _TRUSTED_SECONDS, self._failed_at)
        driver = connection.driver_connection
        if driver.is_closed() or (doubtful and not connection.run_async(self._dialler.can_write)):
            driver.terminate()
            raise exc.DisconnectionError


async def _hang_up(connection: AsyncConnection) -> None:
    """A rollback or a polite close would wait on the server that has just failed to answer."""
    if not connection.invalidated:
        driver: Any = (await connection.get_raw_connection()).driver_connection
        driver.terminate()
        await connection.invalidate()


def _describe(error: BaseException) -> str:
    if isinstance(error, TimeoutError | exc.TimeoutError):
        return "it timed out"
    return str(getattr(error, "orig", error)).partition("\n")[0]
