"""The embedded database: started by the first process that needs it, and stopped by the last.

Each user holds a shared lock on a file in the data folder. The system drops it when the process
ends, however it ends, so a server that was orphaned by `kill -9` is simply adopted.
"""

import fcntl
import logging
import os
import shutil
import stat
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from nextarm.errors import NextarmError
from nextarm.store.postgres_process import SUPERUSER, Postgres, account_for

logger = logging.getLogger(__name__)

_WATCH_SECONDS = 0.5
# A socket's whole path must fit in about a hundred bytes.
_LONGEST_TEMP_PATH = 60


@contextmanager
def embedded_postgres(data_dir: Path) -> Iterator[str]:
    """Keep the folder's Postgres running, restarting it if it dies, and yield its URL."""
    data_dir = data_dir.expanduser().absolute()
    with ExitStack() as stack:
        try:
            data_dir.mkdir(0o700, parents=True, exist_ok=True)
            users = stack.enter_context((data_dir / "users.lock").open("a"))
        except OSError as error:
            raise NextarmError(f"cannot keep data in {data_dir}: {error.strerror}") from None
        with _turn(data_dir):
            fcntl.flock(users, fcntl.LOCK_SH)
            run_folder = _run_folder(data_dir)
            postgres = Postgres(data_dir / "postgres", run_folder, data_dir / "postgres.log")

        @stack.callback
        def leave() -> None:
            with _turn(data_dir):
                with suppress(BlockingIOError):
                    fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    postgres.stop()
                    shutil.rmtree(run_folder, ignore_errors=True)
                fcntl.flock(users, fcntl.LOCK_UN)

        with _turn(data_dir):
            postgres.start()
        stack.enter_context(_watched(postgres, data_dir))
        yield f"postgresql://{SUPERUSER}@/postgres?host={quote(str(run_folder))}&port=5432"


@contextmanager
def _turn(data_dir: Path) -> Iterator[None]:
    """One process at a time may join, leave, start or stop."""
    with (data_dir / "turn.lock").open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


@contextmanager
def _watched(postgres: Postgres, data_dir: Path) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_WATCH_SECONDS):
            if postgres.postmaster() is None and (data_dir / "postgres").exists():
                logger.error("the embedded Postgres has stopped; starting it again")
                try:
                    with _turn(data_dir):
                        postgres.start()
                except (NextarmError, OSError) as error:
                    logger.error("%s", error)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _run_folder(data_dir: Path) -> Path:
    """The private folder of the socket. Postgres trusts whoever can reach it."""
    account = account_for(data_dir / "postgres")
    owner = account.pw_uid if account else os.geteuid()
    note = data_dir / "socket-folder"
    with suppress(OSError, ValueError):
        noted, serves = note.read_text().split("\n", 1)
        found = Path(noted).lstat()
        # A copy of the data folder carries the note, but must not share the original's socket.
        is_ours = serves == str(data_dir.stat().st_ino) and found.st_uid == owner
        if is_ours and found.st_mode == stat.S_IFDIR | 0o700:
            return Path(noted)
    usable = account is None and len(tempfile.gettempdir()) <= _LONGEST_TEMP_PATH
    folder = Path(tempfile.mkdtemp(prefix="nextarm-", dir=None if usable else "/tmp"))
    if account:
        os.chown(folder, account.pw_uid, account.pw_gid)
    note.write_text(f"{folder}\n{data_dir.stat().st_ino}")
    return folder
