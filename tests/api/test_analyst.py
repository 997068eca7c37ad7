import asyncio
import multiprocessing
import signal
import time

import pytest

from nextarm.api.analyst import Analyst
from nextarm.store.database import UnavailableError

pytestmark = pytest.mark.anyio


async def test_closing_kills_a_busy_analyst_and_no_other_process():
    other = multiprocessing.get_context("spawn").Process(target=time.sleep, args=[600], daemon=True)
    other.start()
    analyst, before = Analyst(), set(multiprocessing.active_children())
    waiting = asyncio.create_task(analyst.run(time.sleep, 60))
    await asyncio.sleep(0)
    [own] = set(multiprocessing.active_children()) - before
    analyst.close()
    assert (own.exitcode, other.is_alive()) == (-signal.SIGKILL, True)
    other.kill()
    with pytest.raises((UnavailableError, asyncio.CancelledError)):
        await waiting
