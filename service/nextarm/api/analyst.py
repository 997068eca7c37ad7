"""A process of low priority, for the sums that must never delay a decision."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing.process import BaseProcess
from typing import ParamSpec, TypeVar

from nextarm.bandit import forecast
from nextarm.store.database import UnavailableError

P = ParamSpec("P")
T = TypeVar("T")

_MOST_WAITING = 8


class Analyst:
    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._processes: set[BaseProcess] = set()
        self._waiting = 0

    def start(self) -> ProcessPoolExecutor:
        if self._pool is None:
            # A fork would copy the event loop, its sockets and any lock that a thread holds.
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(1, context, initializer=_settle_in)
            # A pool starts its process with the first job, and has no way to kill it before 3.14.
            others = set(multiprocessing.active_children())
            self._pool.submit(forecast.warm_up)
            self._processes = set(multiprocessing.active_children()) - others
        return self._pool

    async def run(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        if self._waiting >= _MOST_WAITING:
            raise UnavailableError("too many bounds and plans are waiting")
        pool = self.start()
        self._waiting += 1
        try:
            return await asyncio.wrap_future(pool.submit(partial(work, *args, **kwargs)))
        except BrokenProcessPool:
            if pool is self._pool:
                self.close()
            raise UnavailableError("the process that computes bounds was stopped") from None
        finally:
            self._waiting -= 1

    def close(self) -> None:
        if self._pool is not None:
            # Its results can be had again, so there is no need to wait for them.
            for process in self._processes:
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _settle_in() -> None:
    # Not the very lowest, at which a saturated machine would never finish a result.
    os.nice(12)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
