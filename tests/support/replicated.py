"""A primary and its synchronous standby, each behind a wire of its own."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from nextarm.store.postgres_process import Postgres, account_for, installation
from tests.support.network import Wire, over_tcp
from tests.support.servers import psql, wait_until

# A real disk cannot be filled without the right to mount one, so a trigger gives Postgres's error.
FILL_DISK = """
    CREATE OR REPLACE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device';
    END $$;
    CREATE TRIGGER no_space BEFORE INSERT ON events FOR EACH ROW EXECUTE FUNCTION no_space()"""
FREE_DISK = "DROP TRIGGER no_space ON events"


class Node:
    def __init__(self, folder, stack):
        folder.mkdir()
        self._cluster = folder / "postgres"
        sockets = Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp")))
        if account := account_for(self._cluster):
            os.chown(sockets, account.pw_uid, account.pw_gid)
        self.server = Postgres(self._cluster, sockets, folder / "postgres.log")
        stack.callback(self.crash)
        self.url = f"postgresql://nextarm@/postgres?host={sockets}"
        self.wire = stack.enter_context(Wire(self.url))

    def crash(self):
        """Stop at once, without a checkpoint."""
        if postmaster := self.server.postmaster():
            postmaster.send_signal(signal.SIGQUIT)
            wait_until(lambda: self.server.postmaster() is None, seconds=120)

    def follow(self, primary):
        shutil.rmtree(self._cluster, ignore_errors=True)
        copy = [installation() / "bin" / "pg_basebackup", "-d", primary.url, "-D", self._cluster]
        subprocess.run([*copy, "-R", "--checkpoint=fast", "--no-sync"], check=True)
        self.server.start()

    def says(self, query):
        """The answer, or None while the server gives none."""
        with suppress(RuntimeError):
            return psql(self.url, query)

    def set(self, **settings):
        changes = [f"ALTER SYSTEM SET {name} = '{value}'" for name, value in settings.items()]
        psql(self.url, *changes, "SELECT pg_reload_conf()")


class Pair:
    def __init__(self, primary, standby):
        self.primary, self.standby = primary, standby
        # With the standby first, as a URL has it after every other failover.
        self.url = over_tcp(primary.url, standby.wire.port, primary.wire.port)

    def promote(self):
        """Lose the primary. Nothing can commit until `restore_standby`."""
        self.primary.crash()
        self.primary, self.standby = self.standby, self.primary
        # A statement that waited for the end of recovery could be cancelled by it.
        wait_until(lambda: self.primary.says("SELECT pg_promote(false)"))
        is_primary = "SELECT 1 WHERE NOT pg_is_in_recovery()"
        wait_until(lambda: self.primary.says(is_primary), seconds=300, every=0.2)

    def restore_standby(self):
        self.standby.follow(self.primary)
        self.wait_for_standby()

    def wait_for_standby(self):
        is_in_step = "SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"
        wait_until(lambda: self.primary.says(is_in_step), seconds=300, every=0.2)


@contextmanager
def replicated(folder):
    with ExitStack() as stack:
        pair = Pair(Node(folder / "one", stack), Node(folder / "two", stack))
        pair.primary.server.start()
        # A copy's own stream of the log is named otherwise, and must not pass for a standby.
        pair.primary.set(synchronous_standby_names="walreceiver", wal_keep_size="512MB")
        pair.restore_standby()
        yield pair
