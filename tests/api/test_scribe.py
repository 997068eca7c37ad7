import asyncio
import threading
from datetime import UTC, datetime

import orjson
import pytest

from nextarm.api.routing import answer
from nextarm.api.scribe import Scribe, listed
from nextarm.store.database import UnavailableError

pytestmark = pytest.mark.anyio


@pytest.mark.parametrize("count", range(4))
def test_a_list_written_item_by_item_is_the_same_json(count):
    items = [{"name": '夏],["', "at": datetime(2026, 1, n + 1, tzinfo=UTC)} for n in range(count)]
    assert orjson.dumps(listed(iter(items))) == answer(items).body


async def test_a_backlog_refuses_long_reads_but_no_short_one_and_no_receipt():
    scribe, finished = Scribe(), threading.Event()
    backlog = [asyncio.create_task(scribe.write(10_000, finished.wait)) for _ in range(20)]
    try:
        await asyncio.sleep(0)
        with pytest.raises(UnavailableError, match="smaller pages"):
            await scribe.write(10_000, list)
        assert await scribe.write(6, lambda: "short") == "short"
        receipt = asyncio.create_task(scribe.write(10_000, lambda: "changed", is_owed=True))
        await asyncio.sleep(0)
    finally:
        finished.set()
    assert await asyncio.gather(*backlog, receipt) == [True] * 20 + ["changed"]
    assert await scribe.write(10_000, threading.current_thread) is not threading.current_thread()
