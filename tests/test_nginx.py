"""examples/nginx.conf, with only its ports changed, in front of two replicas."""

import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from tests.support.api import Live, connect, ok, refused
from tests.support.network import nginx_with
from tests.support.servers import Service, free_port, new_database, psql, wait_until

pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[1] / "examples" / "nginx.conf"
KEY = "a-key-for-both-replicas"
SLOW_GRANTS = """
    CREATE OR REPLACE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        PERFORM pg_sleep(3); RETURN NEW;
    END $$;
    CREATE TRIGGER dawdle BEFORE INSERT ON decisions FOR EACH ROW EXECUTE FUNCTION dawdle()"""
_ANSWERED = re.compile(r'^nextarm_request_duration_seconds_count.*route="(.+?)".* (\S+)$', re.M)


@contextmanager
def example_before(replicas, folder):
    text, port = EXAMPLE.read_text(), free_port()
    ports = {"8080": port, "8001": replicas[0].port, "8002": replicas[1].port}
    text = re.sub(r"(?<=127\.0\.0\.1:)\d+", lambda found: str(ports[found[0]]), text)
    with (
        nginx_with(folder, text, port),
        connect(SimpleNamespace(url=f"http://127.0.0.1:{port}"), KEY) as http,
    ):
        yield http


@pytest.fixture(scope="module")
def replicas(postgres, tmp_path_factory):
    url, folder = new_database(postgres), tmp_path_factory.mktemp("replicas")
    first, second = (Service(folder, database_url=url, admin_key=KEY) for _ in range(2))
    with first, second:
        yield first, second


@pytest.fixture
def proxy(replicas, tmp_path):
    with example_before(replicas, tmp_path) as http:
        yield http


def answered(replica):
    with connect(replica, KEY) as http:
        counts = _ANSWERED.findall(http.get("/metrics").text)
    return sum(float(count) for route, count in counts if route != "/metrics")


def who_answers(replicas, call):
    before = [answered(each) for each in replicas]
    call()
    return [each for each, count in zip(replicas, before, strict=True) if answered(each) > count]


def test_every_call_for_a_portfolio_goes_to_one_replica_and_both_are_used(replicas, proxy):
    homes = Counter()
    for number in range(24):
        portfolio = Live(proxy, id=("p{}", "acme:{}", "acme:eu:{}:x:y")[number % 3].format(number))

        def use(portfolio=portfolio):
            named = {"portfolio": portfolio.id}
            outcome = {**named, "decision_id": portfolio.decide()["decision_id"], "clicks": 1}
            ok(proxy.post("/observe", params=named, json=outcome))
            ok(proxy.post("/observe/batch", params=named, json={"outcomes": [outcome]}))
            ok(proxy.post("/next-arm/batch", params=named, json={**named, "count": 2}))
            ok(proxy.post(f"/next-arm?portfolio={portfolio.id}", json=named))
            ok(portfolio.patch_campaign("a", cost=5))
            assert portfolio.read()["pending"] == 3

        [home] = who_answers(replicas, use)
        homes[home] += 1
    assert len(homes) == 2


def test_one_connection_to_a_replica_serves_many_callers(replicas, proxy):
    def connections():
        own = (psutil.Process(each.process.pid).net_connections("tcp") for each in replicas)
        ports = [each.port for each in replicas]
        return {each.raddr for found in own for each in found if each.laddr.port in ports} - {()}

    portfolio = Live(proxy)
    portfolio.decide()
    kept = connections()
    for _ in range(10):
        ok(proxy.get(portfolio.path, headers={"Connection": "close"}))
    assert set() < connections() <= kept


def test_a_callers_own_ids_stand_and_a_large_body_passes(proxy):
    portfolio = Live(proxy, campaigns=[{"id": f"c{n:099}", "cost": 1} for n in range(10_000)])
    first = portfolio.decide(request_id="slot")
    keyed = {"params": {"portfolio": portfolio.id}, "headers": {"Idempotency-Key": "slot"}}
    assert ok(proxy.get("/next-arm", **keyed))["decision_id"] == first["decision_id"]
    assert portfolio.decide()["decision_id"] != portfolio.decide()["decision_id"]


def test_it_does_not_open_a_service_without_keys(service, tmp_path):
    with example_before([service, service], tmp_path) as http:
        del http.headers["Authorization"]
        assert "shows a proxy" in refused(http.get("/portfolios"), 403, "Authorization")["detail"]


@pytest.mark.parametrize(("method", "status"), [("GET", 200), ("POST", 502)])
def test_a_grant_whose_replica_dies_before_answering_is_made_once(replicas, proxy, method, status):
    doomed, url = replicas[0], replicas[0].settings["database_url"]
    made = (Live(proxy) for _ in range(50))
    portfolio = next(each for each in made if who_answers(replicas, each.read) == [doomed])
    named = {"portfolio": portfolio.id}
    # Postgres finishes a statement whose sender has died, so a slow one commits unanswered.
    psql(url, SLOW_GRANTS)
    with ThreadPoolExecutor(1) as pool:
        body = named if method == "POST" else None
        asking = pool.submit(proxy.request, method, "/next-arm", params=named, json=body)
        wait_until(lambda: psql(url, "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        doomed.kill()
    psql(url, "DROP TRIGGER dawdle ON decisions")
    try:
        assert asking.result().status_code == status
        # The other replica now has the portfolio.
        assert portfolio.read()["pending"] == 1
        assert ok(proxy.post("/next-arm", params=named, json=named))["state"] == "pending"
    finally:
        doomed.start()
