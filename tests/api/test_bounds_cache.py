import asyncio
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from nextarm.api.bounds_cache import BoundsCache
from nextarm.ledger.outlook import outlook
from nextarm.store.cache import Cache
from tests.support.ledger import Ledger

pytestmark = pytest.mark.anyio


class CountingAnalyst:
    """Does the analyst's work in a thread, and counts it."""

    runs = 0

    async def run(self, work, *arguments):
        self.runs += 1
        return await asyncio.to_thread(work, *arguments)


@pytest.mark.slow
async def test_one_replica_computes_for_all_and_each_for_itself_when_redis_fails(redis_server):
    ledger, analyst = Ledger(datetime.now(UTC), budget=30), CountingAnalyst()
    present = outlook(ledger.book, ledger.now)
    caches = [Cache(redis_server.url) for _ in range(3)]

    async def runs_for_new_replicas(present):
        before, replicas = analyst.runs, [BoundsCache(analyst, cache) for cache in caches]
        results = await asyncio.gather(*[each.get(present) for each in replicas * 2])
        assert {result.view["bounds"]["bts"]["value"] for result in results} == {150}
        return analyst.runs - before

    assert await runs_for_new_replicas(present) == 1
    assert await runs_for_new_replicas(present) == 0
    for key in redis_server.client.scan_iter():
        redis_server.client.set(key, "nonsense")
    assert await runs_for_new_replicas(replace(present, settings_version=2)) == 1
    redis_server.kill()
    assert await runs_for_new_replicas(replace(present, settings_version=3)) == 3
    for cache in caches:
        await cache.close()
