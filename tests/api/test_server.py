"""Starting, stopping and crashing the whole service."""

import json
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import pytest

from tests.support.api import Live, connect, ok, refused
from tests.support.servers import (
    PSQL,
    Service,
    environment,
    is_running,
    psql,
    run_nextarm,
    wait_for_the_lock,
    wait_until,
)

pytestmark = pytest.mark.slow


def postmaster(data_dir):
    return psutil.Process(int((data_dir / "postgres" / "postmaster.pid").read_text().split()[0]))


def test_the_embedded_database_survives_kill_9_and_stops_with_its_last_user(tmp_path):
    data_dir = tmp_path / "my data, 100%"
    with Service(tmp_path, "--demo", data_dir=data_dir) as first:
        with connect(first) as http:
            pending = ok(http.get("/next-arm?portfolio=ipinyou"))
        helpers = [
            each
            for each in psutil.Process(first.process.pid).children()
            if each.name() != "postgres"
        ]
        first.kill()
        wait_until(lambda: not any(map(is_running, helpers)))

        first.launch()
        with Service(tmp_path, "--demo", data_dir=data_dir) as second, connect(second) as http:
            first.ready()
            assert first.stop(signal.SIGINT) == 0
            outcome = {"portfolio": "ipinyou", "decision_id": pending["decision_id"], "clicks": 7}
            assert ok(http.post("/observe", json=outcome))["status"] == "recorded"

            crashed = postmaster(data_dir)
            crashed.kill()
            wait_until(lambda: "starting it again" in second.log)
            wait_until(lambda: http.get("/portfolios/ipinyou").status_code == 200)
            assert ok(http.get("/portfolios/ipinyou"))["clicks"] == 7
            everything = psutil.Process(second.process.pid).children(recursive=True)
            assert postmaster(data_dir) in everything
            assert second.stop(signal.SIGINT) == 0
    wait_until(lambda: not any(map(is_running, everything)))
    audit = run_nextarm("audit", "--json", data_dir=data_dir)
    assert json.loads(audit.stdout)["portfolios"][0]["decisions"] == 1


@contextmanager
def holding_the_lock(url, portfolio):
    """As another replica would, in the middle of a slow transaction."""
    command = [PSQL, url, "-XAtq"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as held:
        print(
            f"BEGIN; SELECT id FROM portfolios WHERE id = '{portfolio.id}' FOR UPDATE;",
            file=held.stdin,
            flush=True,
        )
        assert held.stdout.readline().strip() == portfolio.id
        yield


def test_queues_are_bounded_forget_who_hung_up_and_are_finished_on_a_stop(tmp_path, database_url):
    url = database_url.replace("postgresql://", "postgres://")
    with (
        Service(tmp_path, database_url=url, max_queue=2, database_timeout_seconds=60) as service,
        ThreadPoolExecutor() as pool,
    ):
        portfolio, other = Live(connect(service)), Live(connect(service))
        longer_than_the_queue = [{"campaign": "a", "event_id": n, "cost": 1} for n in "12345"]
        assert len(other.observe_many(longer_than_the_queue)) == 5
        with holding_the_lock(url, portfolio):
            accepted = [pool.submit(portfolio.decide, request_id="first")]
            wait_for_the_lock(url)
            with socket.create_connection(("127.0.0.1", service.port)) as impatient:
                path = f"/next-arm?portfolio={portfolio.id}&request_id=gone"
                impatient.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
                assert other.decide()["campaign"]
            rivals = [pool.submit(portfolio.ask, request_id=name) for name in "ab"]
            [full] = wait_until(lambda: [each for each in rivals if each.done()])
            refused(full.result(), 503, None)
            assert full.result().headers["retry-after"] == "1"

            service.process.terminate()
            with pytest.raises(httpx.TransportError):
                wait_until(lambda: httpx.get(f"{service.url}/healthz").is_error)
        rivals.remove(full)
        assert accepted[0].result()["campaign"]
        assert ok(rivals[0].result())["campaign"]
        assert service.stop() == 0
    stored = psql(url, f"SELECT request_id FROM decisions WHERE portfolio = '{portfolio.id}'")
    assert set(stored.split()) in ({"first", "a"}, {"first", "b"})


def test_an_unreachable_database_is_a_503_until_it_is_back(tmp_path, postgres, database_url):
    name = database_url.split("?")[0].rpartition("/")[2]
    url = database_url.replace("nextarm@", "nextarm:hunter2-secret@")
    with Service(tmp_path, database_url=url, database_timeout_seconds=1) as service:
        http = connect(service)
        portfolio = Live(http)
        with holding_the_lock(database_url, portfolio):
            refused(portfolio.ask(request_id="r"), 503, None)
        psql(
            postgres,
            f"ALTER DATABASE {name} ALLOW_CONNECTIONS false",
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
            f" WHERE datname = '{name}'",
        )
        refused(portfolio.ask(request_id="r"), 503, None)
        statuses = [http.get(path).status_code for path in ("/healthz", "/readyz", "/metrics")]
        assert statuses == [200, 503, 200]
        wait_until(lambda: "cannot reach the database" in service.log)

        psql(postgres, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        wait_until(lambda: portfolio.ask(request_id="r").status_code == 200)
        assert portfolio.read()["pending"] == 1
    assert "hunter2" not in service.log
    assert all(json.loads(line)["level"] for line in service.errors.splitlines())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"database_url": "mysql://u:hunter2@localhost/db"}, "must start with postgres://"),
        ({"database_url": "postgres://u:hunter2/x@localhost/db"}, "percent-encode"),
        ({"database_url": "postgres://u:hunter2@/db?host=/nonexistent"}, "cannot reach"),
        ({"redis_url": "hunter2"}, "the Redis URL must look like"),
        ({"redis_url": "redis://:hunter2@localhost:1?family=0"}, "has the option family"),
        ({"pool_size": 0}, "NEXTARM_POOL_SIZE"),
    ],
)
def test_a_bad_setting_stops_the_start_with_its_cause_and_no_secret(tmp_path, settings, message):
    done = run_nextarm("serve", "--port", 0, data_dir=tmp_path, **settings)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert message in done.stderr
    assert "hunter2" not in done.stderr


def test_the_start_and_the_commands_name_an_option_that_is_not_done(tmp_path, database_url):
    url, note = f"{database_url}&load_balance_hosts=random", "load_balance_hosts=random is not done"
    with Service(tmp_path, database_url=url) as service:
        assert note in service.errors
    done = run_nextarm("keys", "list", database_url=url)
    assert (done.returncode, note in done.stderr) == (0, True)


def test_a_port_in_use_is_named(service, tmp_path):
    done = run_nextarm("serve", "--port", service.port, data_dir=tmp_path)
    assert f"cannot listen on 127.0.0.1 port {service.port}" in done.stderr


def test_the_port_that_kubernetes_sets_for_a_service_named_nextarm_is_passed_over():
    # The start gets past the port, as far as the next setting.
    done = run_nextarm("serve", port="tcp://127.0.0.1:8000", pool_size=0)
    assert "NEXTARM_POOL_SIZE" in done.stderr


@pytest.mark.parametrize("step", ["import", "lifespan"])
def test_workers_that_cannot_start_end_the_service_with_a_failure(database_url, step):
    command = [sys.executable, "-m", "tests.support.stillborn", "serve", "--port", "0"]
    env = environment(database_url=database_url, workers=2, test_fails=step)
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert "the service did not start" in done.stderr
