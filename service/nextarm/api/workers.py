"""Running the application under uvicorn, in this process or in several."""

import socket
import threading
import time

import uvicorn
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors import Multiprocess

from nextarm.api.config import Config
from nextarm.api.logs import log_config
from nextarm.errors import NextarmError

# A stop is promised within 30 seconds, of which closing down after the requests needs a few.
_GRACE_SECONDS = 22
_KILL_SECONDS = 28
_HUNG_SECONDS = 30


def run_workers(
    listener: socket.socket, workers: int, config: Config, has_served: threading.Event
) -> None:
    settings = uvicorn.Config(
        "nextarm.api.app:create_app",
        factory=True,
        workers=workers,
        lifespan="on",
        http="nextarm.api.connections:TimedProtocol",
        ws="none",
        log_config=log_config(config.log_level),
        access_log=False,
        server_header=False,
        timeout_keep_alive=config.keep_alive_seconds,
        timeout_graceful_shutdown=_GRACE_SECONDS,
        timeout_worker_healthcheck=_HUNG_SECONDS,
    )
    if workers > 1:
        supervisor = _Supervisor(settings, listener, has_served)
        supervisor.run()
        failed = supervisor.failed
    else:
        server = uvicorn.Server(settings)
        server.run([listener])
        failed = not server.started
    if failed:
        raise NextarmError("the service did not start; the log above says why")


class _Supervisor(Multiprocess):
    """uvicorn's own ends as if all were well when a worker cannot start, or tries for ever."""

    def __init__(
        self, settings: uvicorn.Config, listener: socket.socket, has_served: threading.Event
    ) -> None:
        super().__init__(settings, [listener])
        self._has_served = has_served
        self.failed = False

    def keep_subprocess_alive(self) -> None:
        if self.should_exit.is_set():
            return
        watched = list(self.processes)
        # uvicorn would wait out its whole patience for a worker that dies as it is asked.
        if self._has_served.is_set() or any((each.exitcode or 0) < 0 for each in watched):
            super().keep_subprocess_alive()
        codes = [process.exitcode or 0 for process in watched]
        if STARTUP_FAILURE in codes or (max(codes) > 0 and not self._has_served.is_set()):
            self.failed = True
            self.should_exit.set()

    def join_all(self) -> None:
        deadline = time.monotonic() + _KILL_SECONDS
        for worker in self.processes:
            worker.process.join(max(deadline - time.monotonic(), 0))
            worker.process.kill()
        super().join_all()
