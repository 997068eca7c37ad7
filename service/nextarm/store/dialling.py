"""Opening a connection to whichever of the URL's hosts can take writes, and vetting old ones."""

import asyncio
import socket
from contextlib import suppress
from typing import Any, NamedTuple
from weakref import WeakSet

import asyncpg

from nextarm.store.address import Address

FAILURES = (OSError, asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)

_READ_COMMITTED = "read committed"
# SQL_ASCII converts nothing, so it gives back the UTF-8 that it was given.
_ENCODINGS = ("UTF8", "SQL_ASCII")
_TRAITS = """SELECT current_setting('transaction_read_only') = 'off',
    current_setting('default_transaction_isolation'), current_setting('server_encoding')"""
# Longer than any round trip. If a connection is wrongly taken for dead, another is simply opened.
_MOST_PING_SECONDS = 1.0


class UnfitError(ConnectionError):
    """The server answers, but is set up in a way that nextarm cannot work with."""


class _Traits(NamedTuple):
    writable: bool
    isolation: str
    encoding: str


class _Connection(asyncpg.Connection):  # type: ignore[misc]
    """One that shows its socket, since asyncpg has no options for keep-alives."""

    def __init__(self, protocol: object, transport: asyncio.Transport, *rest: object) -> None:
        super().__init__(protocol, transport, *rest)
        self.wire = transport.get_extra_info("socket")


class Dialler:
    def __init__(self, address: Address, timeout_seconds: float) -> None:
        self._address, self._timeout_seconds = address, timeout_seconds
        # The host that last took writes comes first, so a silent one is waited for only once.
        self._urls = list(address.urls)
        self._opened: WeakSet[Any] = WeakSet()
        self._closed = False

    async def dial(self, **options: Any) -> Any:
        """A connection that can write or, failing that, one that can read."""
        seconds = self._timeout_seconds / len(self._urls)
        seconds = min(self._address.connect_seconds or seconds, self._timeout_seconds)
        readers: list[Any] = []
        failures: list[Exception] = []
        try:
            for url in list(self._urls):
                try:
                    async with asyncio.timeout(seconds):
                        connection, traits = await self._open_fit(url, options)
                except (*FAILURES, asyncpg.TargetServerAttributeNotMatched) as error:
                    failures.append(error)
                    continue
                if traits.writable:
                    self._urls.sort(key=url.__ne__)
                    return connection
                readers.append(connection)
            if readers:
                return readers.pop(0)
        finally:
            for connection in readers:
                connection.terminate()
        # A refusal, such as of a password, says more than another host's silence.
        raise min(failures, key=lambda error: isinstance(error, TimeoutError))

    async def can_write(self, connection: Any) -> bool:
        """Whether a connection that was opened earlier still leads to a writable server."""
        try:
            async with asyncio.timeout(min(_MOST_PING_SECONDS, self._timeout_seconds / 4)):
                return _Traits(*await connection.fetchrow(_TRAITS)).writable
        except FAILURES:
            return False

    def close(self) -> None:
        """A polite close would wait for each dead connection in turn."""
        self._closed = True
        for connection in list(self._opened):
            connection.terminate()

    async def _open_fit(self, url: str, options: dict[str, Any]) -> tuple[Any, _Traits]:
        connection, traits = await self._open(url, options)
        if traits.encoding not in _ENCODINGS:
            connection.terminate()
            raise UnfitError(
                f"its encoding is {traits.encoding}, which cannot hold every name; use one made "
                "by CREATE DATABASE … ENCODING 'UTF8' TEMPLATE template0"
            )
        if traits.isolation == _READ_COMMITTED:
            return connection, traits
        # At a stricter level, a lone statement that meets a rival's write fails instead of
        # finding the new version. This is asked for only now because PgBouncer refuses it.
        connection.terminate()
        setting = {"default_transaction_isolation": _READ_COMMITTED}
        with suppress(asyncpg.ProtocolViolationError):
            connection, traits = await self._open(url, {**options, "server_settings": setting})
        if traits.isolation != _READ_COMMITTED:
            connection.terminate()
            raise UnfitError(
                f"its transactions are {traits.isolation}, and a pooler will not change that; run "
                f"ALTER ROLE … SET default_transaction_isolation = '{_READ_COMMITTED}'"
            )
        return connection, traits

    async def _open(self, url: str, options: dict[str, Any]) -> tuple[Any, _Traits]:
        connection = await asyncpg.connect(
            url, timeout=None, connection_class=_Connection, **options
        )
        try:
            if self._closed:
                raise ConnectionError("the service is stopping")
            self._opened.add(connection)
            if connection.wire.family != socket.AF_UNIX:
                for option in self._address.socket_options:
                    connection.wire.setsockopt(*option)
            return connection, _Traits(*await connection.fetchrow(_TRAITS))
        except BaseException:
            connection.terminate()
            raise
