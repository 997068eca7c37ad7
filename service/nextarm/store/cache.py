"""What may be lost: cached results, short claims on work, and counts for rate limits.

These are shared through Redis when there is one. Without it, or while it is down, each process
keeps its own.
"""

import asyncio
import logging
import re
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from redis.asyncio import Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from nextarm.errors import NextarmError

logger = logging.getLogger(__name__)

_PREFIX = "nextarm:"
_TIMEOUT_SECONDS = 0.25
# For a whole command with its retry, whatever timeouts the URL asks for.
_MOST_SECONDS = 1.0
# After a failure Redis is left alone, so that requests do not each wait for a timeout.
_REST_SECONDS = 3.0
_MOST_LOCAL_BYTES = 32 * 2**20
_UNANSWERED = object()


class Cache:
    def __init__(self, redis_url: str | None) -> None:
        self._redis = _connect(redis_url) if redis_url else None
        self._resting_until = 0.0
        self._values: OrderedDict[str, bytes] = OrderedDict()
        self._bytes = 0
        self._counts: dict[str, int] = {}
        self._counted_second = 0

    async def get(self, key: str) -> list[bytes]:
        """This process's copy and the shared one. Either may be missing or old."""
        shared = await self._ask(lambda redis: redis.get(_PREFIX + key))
        return [value for value in (self._values.get(key), shared) if isinstance(value, bytes)]

    async def put(self, key: str, value: bytes, ttl_seconds: int) -> None:
        self._bytes += len(value) - len(self._values.pop(key, b""))
        self._values[key] = value
        while self._bytes > _MOST_LOCAL_BYTES:
            self._bytes -= len(self._values.popitem(last=False)[1])
        await self._ask(lambda redis: redis.set(_PREFIX + key, value, ex=ttl_seconds))

    async def claim(self, work: str, ttl_seconds: int) -> bool:
        """False only if another process is known to have claimed this work."""
        key = f"{_PREFIX}claim:{work}"
        return await self._ask(lambda redis: redis.set(key, 1, nx=True, ex=ttl_seconds)) is not None

    async def release(self, work: str) -> None:
        await self._ask(lambda redis: redis.delete(f"{_PREFIX}claim:{work}"))

    async def count(self, name: str) -> int:
        """Count one more in the present second, and return that second's count."""
        second = int(time.time())
        if second != self._counted_second:
            self._counted_second, self._counts = second, {}
        own = self._counts[name] = self._counts.get(name, 0) + 1
        key = f"{_PREFIX}count:{name}:{second}"
        shared = await self._ask(lambda redis: _increment(redis, key))
        return own if shared is _UNANSWERED else max(own, shared)

    async def close(self) -> None:
        if self._redis is not None:
            with suppress(Exception):
                await asyncio.wait_for(self._redis.aclose(), _MOST_SECONDS)

    async def _ask(self, command: Callable[[Redis], Awaitable[Any]]) -> Any:
        if self._redis is None or time.monotonic() < self._resting_until:
            return _UNANSWERED
        try:
            async with asyncio.timeout(_MOST_SECONDS):
                return await command(self._redis)
        # Not only the client's own errors: nothing that is kept here is worth a decision.
        except Exception as error:
            if time.monotonic() >= self._resting_until:
                logger.warning("going on without Redis: %s", type(error).__name__)
            self._resting_until = time.monotonic() + _REST_SECONDS
            return _UNANSWERED


async def _increment(redis: Redis, key: str) -> Any:
    commands = redis.pipeline(transaction=False)
    commands.incr(key)
    commands.expire(key, 2)
    return int((await commands.execute())[0])


def _connect(url: str) -> Redis:
    try:
        redis: Redis = Redis.from_url(
            url,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            # One more try replaces a pooled connection that a restart of Redis has closed.
            retry=Retry(NoBackoff(), 1),
            max_connections=1024,
            # Understood by every version of Redis and its forks.
            protocol=2,
        )
        # The URL's options are not looked at before this, which does not yet connect.
        redis.connection_pool.make_connection()  # type: ignore[no-untyped-call]
    except Exception as error:
        message = "the Redis URL must look like redis://HOST:PORT/DB"
        if unknown := re.search(r"unexpected keyword argument '(\w+)'", str(error)):
            message = f"the Redis URL has the option {unknown[1]}, which is not known; remove it"
        raise NextarmError(message) from None
    return redis
