"""`nextarm` on a clock that runs, and is out by the seconds in the file NEXTARM_TEST_CLOCK."""

import os
import sys
from datetime import datetime, timedelta

from tests.support.clocked import Clock

COMMAND = [sys.executable, "-m", "tests.support.stepped"]


def install():
    from nextarm.api.routes import portfolios
    from nextarm.store import desk, desks, tidying

    offset = Clock(os.environ["NEXTARM_TEST_CLOCK"])

    class Stepped(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(seconds=offset.now.timestamp())

    tidying.datetime = desk.datetime = desks.datetime = portfolios.datetime = Stepped


# Workers run this module too, under the second name.
if __name__ in ("__main__", "__mp_main__"):
    install()
if __name__ == "__main__":
    from nextarm.cli.app import main

    main()
