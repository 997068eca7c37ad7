import json
import signal

import pytest

from tests.support.api import Live, connect, ok, refused
from tests.support.servers import RedisServer, Service, new_database, run_nextarm, wait_until

ADMIN_KEY = "the-first-admin-key-of-this-test"


@pytest.mark.parametrize(
    ("header", "value", "field"),
    [
        ("Host", "rebound.example", "Host"),
        ("Host", "localhost.example:80", "Host"),
        ("Origin", "https://other.example", "Origin"),
        ("Origin", "null", "Origin"),
        ("Sec-Fetch-Site", "cross-site", "Sec-Fetch-Site"),
        ("Sec-Fetch-Site", "same-site", "Sec-Fetch-Site"),
        ("X-Forwarded-For", "203.0.113.9", "Authorization"),
        ("X-Forwarded-For", "127.0.0.1", "Authorization"),
        ("X-Forwarded-Proto", "https", "Authorization"),
        ("X-Real-IP", "203.0.113.9", "Authorization"),
        ("Forwarded", "for=203.0.113.9", "Authorization"),
        ("Via", "1.1 edge", "Authorization"),
    ],
)
def test_without_keys_only_this_machines_own_programs_may_call(live, http, header, value, field):
    portfolio = live()
    refused(http.get(f"/next-arm?portfolio={portfolio.id}", headers={header: value}), 403, field)
    assert portfolio.read()["reserved"] == "0"


def test_without_keys_the_services_own_pages_may_call(service, http):
    own = {"Origin": service.url, "Sec-Fetch-Site": "same-origin"}
    assert http.get("/portfolios?limit=1", headers=own).status_code == 200


def test_it_will_not_listen_beyond_loopback_without_a_key(database_url):
    done = run_nextarm("serve", "--host", "0.0.0.0", "--port", 0, database_url=database_url)
    assert done.returncode == 1
    assert "will not listen on 0.0.0.0 without a key" in done.stderr


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="module")
def guarded(postgres, redis, tmp_path_factory):
    settings = {"admin_key": ADMIN_KEY, "redis_url": redis.url, "log_level": "debug"}
    folder, url = tmp_path_factory.mktemp("guarded"), new_database(postgres)
    with Service(folder, "--workers", 2, database_url=url, **settings) as service:
        yield service


def keys(service, *arguments):
    done = run_nextarm("keys", *arguments, "--json", database_url=service.settings["database_url"])
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def on_new_connections(service, key, count):
    with connect(service, key) as http:
        close = {"Connection": "close"}
        return [http.get("/portfolios?limit=1", headers=close).status_code for _ in range(count)]


@pytest.mark.slow
def test_scopes_and_portfolios_limit_a_key(guarded):
    admin = connect(guarded, ADMIN_KEY)
    mine, theirs = Live(admin), Live(admin)
    scopes = ["--scope", "decide", "--scope", "read"]
    tied = connect(guarded, keys(guarded, "create", *scopes, "--portfolio", mine.id)["key"])
    reader = connect(guarded, keys(guarded, "create", "--scope", "read")["key"])

    for stranger in (connect(guarded), connect(guarded, "wrong")):
        refused(stranger.get(mine.path), 401, "Authorization")
        refused(stranger.get("/metrics"), 401, "Authorization")
        assert [stranger.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]
    ok(reader.get(theirs.path))
    refused(reader.get(f"/next-arm?portfolio={mine.id}"), 403, "Authorization")
    ok(tied.get(f"/next-arm?portfolio={mine.id}"))
    refused(tied.patch(mine.path, json={"budget": 9}), 403, "Authorization")
    refused(tied.get(f"/next-arm?portfolio={theirs.id}"), 403, "portfolio")
    refused(tied.get(f"{theirs.path}/decisions"), 403, "portfolio")
    refused(tied.get("/metrics"), 403, "Authorization")
    assert [each["id"] for each in ok(tied.get("/portfolios"))["portfolios"]] == [mine.id]
    spend = {"campaign": "a", "event_id": "e", "cost": 1}
    outcomes = [{"portfolio": each.id, **spend} for each in (mine, theirs)]
    results = ok(tied.post("/observe/batch", json={"outcomes": outcomes}))["results"]
    assert [each["status"] for each in results] == ["recorded", "rejected"]


@pytest.mark.slow
def test_a_revoked_key_stops_on_every_worker_and_no_secret_is_kept(guarded):
    made = keys(guarded, "create", "--scope", "admin", "--name", "[bold]ops")
    assert set(on_new_connections(guarded, made["key"], 10)) == {200}
    keys(guarded, "revoke", made["id"])
    wait_until(lambda: set(on_new_connections(guarded, made["key"], 30)) == {401})

    listed = keys(guarded, "list")
    assert next(each for each in listed["keys"] if each["id"] == made["id"])["revoked_at"]
    assert '"status": 401' in guarded.log
    for secret in (made["key"], ADMIN_KEY):
        assert secret not in guarded.log + json.dumps(listed)


def test_a_rate_limit_holds_and_decisions_go_on_whatever_becomes_of_redis(guarded, redis):
    portfolio = Live(connect(guarded, ADMIN_KEY), budget=10**6)
    key = keys(guarded, "create", "--scope", "decide", "--rate-limit", 3)["key"]
    limited, funded = connect(guarded, key), []

    def is_limited():
        response = limited.get(f"/next-arm?portfolio={portfolio.id}")
        if response.status_code == 200:
            funded.append(response.json()["decision_id"])
            return False
        refused(response, 429, "Authorization")
        return response.headers["retry-after"] == "1"

    for mishap in (
        lambda: None,
        redis.client.flushall,
        lambda: redis.process.send_signal(signal.SIGSTOP),
        redis.kill,
    ):
        mishap()
        wait_until(lambda: not is_limited())
        wait_until(is_limited, every=0)
    redis.start()
    assert portfolio.read()["pending"] == len(set(funded))
