"""`nextarm` on a clock that a test moves, through the file that NEXTARM_TEST_CLOCK names."""

import mmap
import os
import struct
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

_SECONDS = struct.Struct("d")
COMMAND = [sys.executable, "-m", "tests.support.clocked"]


class Clock:
    def __init__(self, path):
        with Path(path).open("a+b") as file:
            file.truncate(_SECONDS.size)
            self._shared = mmap.mmap(file.fileno(), _SECONDS.size)

    @property
    def now(self):
        return datetime.fromtimestamp(_SECONDS.unpack(self._shared)[0], UTC)

    def set(self, moment):
        self._shared[:] = _SECONDS.pack(moment.timestamp())

    def wait(self, **duration):
        self.set(self.now + timedelta(**duration))


if __name__ == "__main__":
    from nextarm.api.routes import portfolios
    from nextarm.cli.app import main
    from nextarm.store import desk, desks, tidying

    clock = Clock(os.environ["NEXTARM_TEST_CLOCK"])

    class Moved(datetime):
        @classmethod
        def now(cls, tz=None):
            return clock.now

    tidying.datetime = desk.datetime = desks.datetime = portfolios.datetime = Moved
    main()
