import asyncio
import signal
import time

import pytest

from nextarm.store.cache import Cache

pytestmark = pytest.mark.anyio


@pytest.mark.parametrize(("shared", "expected"), [(True, [1, 2, 3, 4]), (False, [1, 1, 2, 2])])
async def test_counts_are_shared_through_redis_or_else_kept_apart(redis_server, shared, expected):
    caches = [Cache(redis_server.url) for _ in range(2)]
    if not shared:
        redis_server.kill()
    while True:
        second = int(time.time())
        counts = [await cache.count(f"key-{second}") for cache in caches * 2]
        if second == int(time.time()):
            break
    assert counts == expected
    for cache in caches:
        await cache.close()


@pytest.mark.parametrize("option", ["encoding=unknown", "socket_timeout=3600"])
async def test_no_option_that_passes_the_start_can_fail_or_stall_a_count(redis_server, option):
    cache = Cache(f"{redis_server.url}?{option}")
    if "timeout" in option:
        redis_server.process.send_signal(signal.SIGSTOP)
    assert await asyncio.wait_for(cache.count("key"), 30) == 1
    await cache.close()
