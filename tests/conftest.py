import os
import tempfile
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from nextarm.store.embedded import embedded_postgres
from tests.support import clocked
from tests.support.api import Live, connect, run_audit
from tests.support.ledger import NOON
from tests.support.servers import RedisServer, Service, new_database, run_nextarm

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile once, before the test processes start and would each do it."""
    if "PYTEST_XDIST_WORKER" not in os.environ and session.config.getoption("numprocesses", None):
        run_nextarm("compile").check_returncode()


@pytest.fixture(scope="session")
def anyio_backend():
    return "asyncio"


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    with embedded_postgres(tmp_path_factory.mktemp("postgres")) as url:
        yield url


@pytest.fixture
def database_url(postgres):
    """A database with nothing in it, not even the schema."""
    return new_database(postgres)


@pytest.fixture
def open_folder():
    """A folder that programs can enter after they have given up being root."""
    with tempfile.TemporaryDirectory(prefix="nextarm-test-", dir="/tmp") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path) as server:
        yield server


@pytest.fixture(scope="session")
def service(postgres, tmp_path_factory):
    """A service without keys, which tests share. Each makes portfolios of its own."""
    with Service(tmp_path_factory.mktemp("service"), database_url=new_database(postgres)) as served:
        yield served


@pytest.fixture(scope="session")
def http(service):
    with connect(service) as client:
        yield client


@pytest.fixture
def live(http):
    """Makes a portfolio on the shared service: 1,000 to spend on two campaigns, unless told."""
    return partial(Live, http)


@pytest.fixture(scope="session")
def clocked_service(postgres, tmp_path_factory):
    folder = tmp_path_factory.mktemp("clocked")
    settings = {"database_url": new_database(postgres), "test_clock": folder / "clock"}
    clocked.Clock(folder / "clock").set(NOON)
    with Service(folder, command=clocked.COMMAND, **settings) as served:
        yield served


@pytest.fixture
def clock(clocked_service):
    """The time of `timed` portfolios. It stands still at noon on a Monday until it is moved."""
    clock = clocked.Clock(clocked_service.settings["test_clock"])
    clock.set(NOON)
    return clock


@pytest.fixture
def timed(clocked_service, clock):
    """Like `live`, on a service whose clock is `clock`. The audit must pass afterwards."""
    made = []

    def make(**settings):
        made.append(Live(http, **settings))
        return made[-1]

    with connect(clocked_service) as http:
        yield make
    for portfolio in made:
        audit = run_audit(clocked_service, portfolio)
        assert (audit.differences, audit.recomputed) == ([], audit.decisions)
