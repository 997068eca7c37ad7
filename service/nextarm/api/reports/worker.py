"""The process that answers one request: `python -m nextarm.api.reports.worker TASK FOLDER`."""

import os
import pickle
import random
import signal
import sys
import threading
from pathlib import Path

import orjson

from nextarm.api.reports.reader import ANSWER, REFUSAL, REQUEST
from nextarm.errors import NextarmError

_MOST_CORES = 2


def main(task: str, folder: Path) -> None:
    _settle_in()
    # Only now, because polars counts the cores as it is imported.
    from nextarm.api.reports import work

    report = pickle.loads((folder / REQUEST).read_bytes())
    path = folder / "report"
    path.write_bytes(report.content)
    try:
        answer = work.TASKS[task](path, report)
    except NextarmError as error:
        (folder / REFUSAL).write_text(work.explain(error, path), "utf-8", "replace")
    else:
        (folder / ANSWER).write_bytes(orjson.dumps(answer, option=orjson.OPT_SERIALIZE_NUMPY))


def _settle_in() -> None:
    # A group and not a session: Linux shares time evenly between sessions, whatever their priority.
    os.setpgid(0, 0)
    os.nice(12)
    # A replay starts a process for every core that it may use, and each counts towards the limit.
    if hasattr(os, "sched_setaffinity"):
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, random.sample(cores, min(len(cores), _MOST_CORES)))
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """The parent never writes to this pipe, so the read ends only if the parent does."""
    os.read(sys.stdin.fileno(), 1)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
