"""Running one worker process at a time, and ending it when it passes a limit."""

import asyncio
import os
import pickle
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from nextarm.api.reports.requests import Report
from nextarm.ledger.refusals import InvalidError
from nextarm.store.database import UnavailableError

# The files through which the two processes speak.
REQUEST, ANSWER, REFUSAL = "request", "answer", "refusal"

_MOST_WAITING = 4
_LOOK_SECONDS = 0.05
_SECRETS = ("NEXTARM_DATABASE_URL", "NEXTARM_REDIS_URL", "NEXTARM_ADMIN_KEY", "NEXTARM_API_KEY")
_REMEDY = "download fewer days or campaigns, or use the nextarm commands, which take more"


@dataclass
class Reader:
    """Each request has a new process, so no file can leave anything behind for the next."""

    seconds: float = 300
    megabytes: int = 3000
    _turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    _waiting: int = 0

    async def run(self, task: str, report: Report) -> bytes:
        """The JSON that the function `task` of `work` gives. Cancelling this ends the process."""
        if self._waiting >= _MOST_WAITING:
            raise UnavailableError("too many reports are waiting to be read")
        self._waiting += 1
        try:
            async with self._turn:
                with TemporaryDirectory(prefix="nextarm-report-") as folder:
                    return await self._run_in(Path(folder), task, report)
        finally:
            self._waiting -= 1

    async def _run_in(self, folder: Path, task: str, report: Report) -> bytes:
        await asyncio.to_thread((folder / REQUEST).write_bytes, pickle.dumps(report))
        worker = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "nextarm.api.reports.worker", task, folder),
            stdin=asyncio.subprocess.PIPE,
            env={name: each for name, each in os.environ.items() if name.upper() not in _SECRETS},
        )
        try:
            await self._watch(worker)
        finally:
            with suppress(ProcessLookupError):
                worker.kill()
            # A replay starts processes of its own, which are in the worker's group.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(worker.pid, signal.SIGKILL)
            await worker.wait()
        if (folder / REFUSAL).exists():
            raise InvalidError("content", (folder / REFUSAL).read_text("utf-8"))
        if worker.returncode != 0:
            raise RuntimeError(f"the report's process ended with status {worker.returncode}")
        return await asyncio.to_thread((folder / ANSWER).read_bytes)

    async def _watch(self, worker: asyncio.subprocess.Process) -> None:
        """A limit set on the process would count the space that polars reserves and never uses."""
        deadline = time.monotonic() + self.seconds
        while worker.returncode is None:
            if time.monotonic() > deadline:
                raise InvalidError("content", f"it takes over {self.seconds:g} seconds; {_REMEDY}")
            if await asyncio.to_thread(_bytes_held, worker.pid) > self.megabytes * 10**6:
                raise InvalidError(
                    "content", f"it takes over {self.megabytes:,} MB of memory; {_REMEDY}"
                )
            await asyncio.sleep(_LOOK_SECONDS)


def _bytes_held(pid: int) -> int:
    try:
        worker = psutil.Process(pid)
        return sum(each.memory_info().rss for each in (worker, *worker.children()))
    except psutil.NoSuchProcess:
        return 0
