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
