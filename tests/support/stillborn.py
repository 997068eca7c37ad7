"""`nextarm` whose workers fail at the step of their start that NEXTARM_TEST_FAILS names."""

import os

from nextarm.cli.app import main


def fail(*arguments):
    raise RuntimeError("this worker cannot start")


if __name__ == "__main__":
    main()
elif os.environ["NEXTARM_TEST_FAILS"] == "import":
    fail()
else:
    from nextarm.api import app

    app.run_service = fail
