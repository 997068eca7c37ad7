"""What stands between real programs, all on loopback: a wire that can fail, nginx and PgBouncer."""

import asyncio
import os
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support.servers import free_port, wait_until


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or pytest.skip(f"no {name}: install it with the system's package manager")


def socket_folder(database_url):
    return parse_qs(urlsplit(database_url).query)["host"][0]


def over_tcp(database_url, *ports, options=""):
    """The same database, reached through these local ports."""
    hosts = ",".join(f"127.0.0.1:{port}" for port in ports)
    return f"postgresql://nextarm@{hosts}{urlsplit(database_url).path}?{options}"


class Wire:
    """A local port that leads to a Postgres's socket, until it is cut or falls silent."""

    def __init__(self, database_url):
        self._target = f"{socket_folder(database_url)}/.s.PGSQL.5432"
        self._loop, self._ends = asyncio.new_event_loop(), set()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        # While true, new connections are accepted and then ignored.
        self.is_down = False

    def cut(self):
        self._loop.call_soon_threadsafe(lambda: [end.wire.abort() for end in list(self._ends)])

    def forget(self, only_answers=False):
        """Drop all that is sent on the present connections and tell neither side, as a NAT does."""
        for end in list(self._ends):
            end.is_silent |= end.from_server or not only_answers

    def __enter__(self):
        listening = self._loop.create_server(lambda: _End(self), "127.0.0.1", 0)
        self._thread.start()
        self._server = asyncio.run_coroutine_threadsafe(listening, self._loop).result()
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    def __exit__(self, *error):
        self._loop.call_soon_threadsafe(self._server.close)
        self.cut()
        asyncio.run_coroutine_threadsafe(asyncio.sleep(0.01), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()


class _End(asyncio.Protocol):
    def __init__(self, owner, other=None):
        self._owner, self._other, self._early = owner, other, b""
        self.from_server, self.is_silent = other is not None, owner.is_down

    def connection_made(self, transport):
        self.wire = transport
        self._owner._ends.add(self)
        if self.from_server:
            transport.write(self._other._early)
            self._other._other = self
            if self._other.wire.is_closing():
                transport.close()
        elif not self.is_silent:
            self._joining = asyncio.create_task(self._join())

    async def _join(self):
        loop, owner = asyncio.get_running_loop(), self._owner
        try:
            await loop.create_unix_connection(lambda: _End(owner, self), owner._target)
        except OSError:
            self.wire.abort()

    def data_received(self, data):
        if self._other is None:
            self._early += data
        elif not (self.is_silent or self._other.wire.is_closing()):
            self._other.wire.write(data)

    def eof_received(self):
        return self.is_silent

    def connection_lost(self, error):
        self._owner._ends.discard(self)
        if self._other is not None and not self.is_silent:
            self._other.wire.close()


@contextmanager
def _listening(command, port, log):
    def listens():
        assert process.poll() is None, log.read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file) as process:
        try:
            wait_until(listens)
            yield port
        finally:
            process.terminate()


def nginx(folder, locations):
    """An nginx with its default settings and these `location` blocks. Yields its port."""
    port = free_port()
    return nginx_with(folder, f"server {{ listen 127.0.0.1:{port}; {locations} }}", port)


def nginx_with(folder, http_block, port):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid {folder}/nginx.pid; events {{}}
        http {{
            access_log off; {" ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)}
            {http_block}
        }}""")
    command = [program("nginx"), "-e", "stderr", "-c", folder / "nginx.conf"]
    return _listening(command, port, folder / "nginx.log")


def pgbouncer(open_folder, database_url, **settings):
    """A PgBouncer in transaction mode, before the URL's server. Yields its port."""
    port = free_port()
    (open_folder / "users").write_text('"nextarm" "hunter2"\n')
    settings = {
        "listen_addr": "127.0.0.1",
        "listen_port": port,
        "unix_socket_dir": "",
        "auth_type": "trust",
        "auth_file": open_folder / "users",
        "pool_mode": "transaction",
        # So that one client's statements keep landing on different server connections.
        "server_round_robin": 1,
        **settings,
    }
    lines = ["[databases]", f"* = host={socket_folder(database_url)}", "[pgbouncer]"]
    lines += [f"{name} = {value}" for name, value in settings.items()]
    (config := open_folder / f"pgbouncer-{port}.ini").write_text("\n".join([*lines, ""]))
    account = ["--user", "nobody"] if os.geteuid() == 0 else []
    return _listening([program("pgbouncer"), *account, config], port, config.with_suffix(".log"))


def certificate(folder, name):
    """A self-signed certificate for the host `name`, and its key."""
    public, private = folder / f"{name}.crt", folder / f"{name}.key"
    options = ["-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj", f"/CN={name}"]
    options += ["-addext", f"subjectAltName=DNS:{name}", "-keyout", private, "-out", public]
    subprocess.run([program("openssl"), "req", "-x509", *options], check=True, capture_output=True)
    private.chmod(0o644)
    return public, private
