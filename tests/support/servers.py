"""Real servers for tests and benchmarks: nextarm, Postgres and Redis, each on its own address."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

import psutil
import pytest
import redis

from nextarm.store.postgres_process import installation

NEXTARM = [sys.executable, "-m", "nextarm"]
PSQL = installation() / "bin" / "psql"


def wait_until(condition, seconds=30, every=0.05):
    """The first true result of `condition`. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never held")
        time.sleep(every)
    return result


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def environment(**settings):
    """The developer's own NEXTARM_ variables must not point a test at their data."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("NEXTARM_") or name == "NEXTARM_CACHE_DIR"
    }
    return kept | {f"NEXTARM_{name.upper()}": str(value) for name, value in settings.items()}


def run_nextarm(*arguments, **settings):
    command = [*NEXTARM, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(**settings), capture_output=True, text=True, timeout=300
    )


def psql(url, *statements):
    """Run SQL from outside the service, and return what it prints."""
    command = [PSQL, url, "-XAtq", "-v", "ON_ERROR_STOP=1"]
    done = subprocess.run(command, input=";\n".join(statements), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout.strip()


def wait_for_the_lock(url):
    waiting = """SELECT count(*) FROM pg_stat_activity
                 WHERE wait_event_type = 'Lock' AND datname = current_database()"""
    wait_until(lambda: psql(url, waiting) == "1")


def new_database(server_url):
    name = f"test_{uuid4().hex}"
    psql(server_url, f"CREATE DATABASE {name}")
    return server_url.replace("/postgres?", f"/{name}?")


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Service:
    """`nextarm serve` in a process of its own. `settings` become NEXTARM_ variables."""

    def __init__(self, folder, *flags, command=NEXTARM, **settings):
        self.settings, self.port, self.process = settings, 0, None
        self._command = [*command, "serve", *map(str, flags)]
        self._log = Path(folder) / f"service-{uuid4().hex}.log"
        self._errors = self._log.with_suffix(".errors")

    def launch(self):
        with self._log.open("a") as log, self._errors.open("a") as errors:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                [*self._command, "--port", str(self.port)],
                env=environment(**self.settings),
                stdout=log,
                stderr=errors,
                start_new_session=True,
            )
        return self

    def ready(self):
        def address():
            if self.process.poll() is not None:
                raise RuntimeError(f"the service ended:\n{self.log}")
            said = self._log.read_bytes()[self._log_start :].decode()
            return re.search(r"serving at (http://\S+:(\d+)),", said)

        found = wait_until(address, seconds=300)
        self.url, self.port = found[1], int(found[2])
        return self

    def start(self):
        return self.launch().ready()

    @property
    def log(self):
        return self._log.read_text() + self.errors

    @property
    def errors(self):
        return self._errors.read_text()

    def workers(self):
        """The processes that hold the port, apart from their supervisor."""
        supervisor, found = psutil.Process(self.process.pid), []
        for child in supervisor.children():
            with suppress(psutil.Error):
                if any(each.laddr.port == self.port for each in child.net_connections("tcp")):
                    found.append(child)
        return found or [supervisor]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self, how=signal.SIGTERM):
        if self.process.poll() is None:
            self.process.send_signal(how)
        try:
            return self.process.wait(60)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.stop()
            raise

    def __exit__(self, *error):
        self.stop()


class RedisServer:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.client = redis.Redis(port=self._port, protocol=2, retry=None)

    def start(self):
        program = shutil.which("redis-server")
        if program is None:
            pytest.skip("no redis-server: install one with the system's package manager")
        options = ["--port", str(self._port), "--bind", "127.0.0.1", "--save", ""]
        self.process = subprocess.Popen(
            [program, *options], cwd=self._folder, stdout=subprocess.DEVNULL
        )
        wait_until(self._answers)
        return self

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()
        return False

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.kill()
