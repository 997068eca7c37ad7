import os
from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from nextarm.store.embedded import embedded_postgres
from tests.support.api import Live, connect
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
