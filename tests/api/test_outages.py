"""The whole service, on a database that fails in the ways that leave it half working."""

import json
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.api.test_server import holding_the_lock
from tests.support.api import Live, connect, refused
from tests.support.network import Wire, over_tcp
from tests.support.replicated import FILL_DISK, FREE_DISK, replicated
from tests.support.servers import (
    NEXTARM,
    PSQL,
    Service,
    environment,
    psql,
    run_nextarm,
    wait_for_the_lock,
    wait_until,
)

pytestmark = pytest.mark.slow


@pytest.fixture
def pair(tmp_path):
    with replicated(tmp_path) as pair:
        yield pair


def wait_for_readiness(http, status):
    wait_until(lambda: http.get("/readyz").status_code == status, seconds=60)


def test_a_database_that_reads_but_cannot_write_is_not_ready_and_says_why(tmp_path, pair):
    with Service(tmp_path, database_url=pair.url, database_timeout_seconds=4) as service:
        http = connect(service)
        portfolio = Live(http)

        pair.primary.set(default_transaction_read_only="on")
        wait_for_readiness(http, 503)
        for _ in range(30):
            refused(portfolio.ask(), 503, None)
        assert 1 <= service.log.count("in a read-only transaction") < 15
        pair.primary.set(default_transaction_read_only="off")
        wait_for_readiness(http, 200)

        psql(pair.primary.url, FILL_DISK)
        refused(portfolio.ask(), 503, None)
        refused(http.get("/readyz"), 503, None)
        assert "No space left on device" in service.log
        psql(pair.primary.url, FREE_DISK)
        wait_for_readiness(http, 200)

        pair.standby.crash()
        refused(http.get("/readyz"), 503, None)
        assert "check its synchronous standbys" in service.log
        # The first attempt is committed on the primary alone, so its retry must not be answered.
        for _ in range(2):
            refused(portfolio.ask(request_id="unreplicated"), 503, None)
        waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
        wait_until(lambda: psql(pair.primary.url, waiting) == "0")
        pair.standby.server.start()
        wait_for_readiness(http, 200)
        assert portfolio.decide(request_id="unreplicated")["campaign"]
        assert portfolio.read()["pending"] == 1


def test_the_service_follows_a_promotion_past_a_silent_host(tmp_path, pair):
    with Service(tmp_path, database_url=pair.url, database_timeout_seconds=4) as service:
        portfolio = Live(connect(service))
        before = portfolio.decide(request_id="before")
        pair.primary.wire.is_down = True
        pair.primary.wire.forget()
        pair.promote()
        pair.restore_standby()
        wait_until(lambda: portfolio.ask(request_id="after").status_code == 200, seconds=60)
        assert portfolio.decide(request_id="before")["decision_id"] == before["decision_id"]
        assert portfolio.read()["pending"] == 2


@pytest.mark.parametrize("workers", [1, 2])
def test_a_stop_keeps_its_promise_when_every_connection_is_dead(tmp_path, database_url, workers):
    with Wire(database_url) as wire, ThreadPoolExecutor() as pool:
        settings = {"database_url": over_tcp(database_url, wire.port)}
        service = Service(tmp_path, "--workers", workers, database_timeout_seconds=120, **settings)
        with service:
            portfolio = Live(connect(service))
            with holding_the_lock(database_url, portfolio):
                stuck = pool.submit(portfolio.ask)
                wait_for_the_lock(database_url)
                wire.is_down = True
                wire.forget()
            service.process.terminate()
            assert service.process.wait(30) == 0
            refused(stuck.result(), 503, None)
    assert all(json.loads(line) for line in service.errors.splitlines())


@pytest.mark.parametrize("command", ["serve --port 0", "migrate", "audit", "keys list"])
def test_the_start_and_the_commands_wait_as_long_as_they_are_told(command):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgres://nextarm@127.0.0.1:{silent.getsockname()[1]}/db"
        env = environment(database_url=url, database_timeout_seconds=0.2)
        with subprocess.Popen([*NEXTARM, *command.split()], env=env, stderr=subprocess.PIPE) as run:
            silent.settimeout(120)
            with silent.accept()[0] as caller:
                # Half of the default timeout.
                caller.settimeout(5)
                while caller.recv(100):
                    pass
            assert b"it timed out" in run.stderr.read()


def test_a_command_does_not_wait_for_ever_on_a_locked_table(database_url):
    run_nextarm("migrate", database_url=database_url).check_returncode()
    command = [PSQL, database_url, "-XAtq"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as held:
        print("BEGIN; LOCK nextarm_schema; SELECT 1;", file=held.stdin, flush=True)
        held.stdout.readline()
        for name in ("migrate", "audit"):
            done = run_nextarm(name, database_url=database_url, database_timeout_seconds=1)
            assert "the database did not answer" in done.stderr
