import socket
import threading
from operator import methodcaller
from uuid import uuid4

import pytest

from nextarm import ApiError, Client, NextarmError, UnreachableError
from tests.support.api import Live, connect, ok
from tests.support.relay import Relay
from tests.support.servers import Service

KEY = "a-key-for-the-tests-of-retries"


def test_a_retry_after_any_passing_fault_reserves_and_counts_once(service, live, once):
    portfolio = live()
    for call in (methodcaller("next_arm", portfolio.id), methodcaller("top_up", portfolio.id, 5)):
        with Relay(service, "lose", (502, {}), "lose") as relay:
            once(call, relay.url)
        assert len(relay.delivered) == 3
    assert portfolio.read()["remaining"] == "995"


def test_a_call_that_gave_up_can_be_made_again(service, live, once):
    portfolio = live()
    with Relay(service, "lose", "lose") as relay:
        with pytest.raises(UnreachableError, match="no answer from nextarm") as failure:
            once(methodcaller("next_arm", portfolio.id), relay.url, retries=1)
        once(methodcaller("next_arm", portfolio.id, **failure.value.retry_with), relay.url)
    assert (len(relay.delivered), portfolio.read()["pending"]) == (3, 1)


def test_a_creation_that_may_have_arrived_is_not_sent_again(service, once):
    with Relay(service, "lose") as relay, pytest.raises(UnreachableError):
        once(methodcaller("create_portfolio", {"id": uuid4().hex, "budget": 1}), relay.url)
    assert len(relay.seen) == 1


def test_a_silent_server_times_out(once):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(UnreachableError):
            once(methodcaller("next_arm", "p"), url, timeout=0.05, retries=0)


@pytest.mark.parametrize("fault", ["trickle", "drop"])
def test_the_deadline_ends_a_call_that_timeouts_and_retries_would_not(service, once, fault):
    with Relay(service, otherwise=fault) as relay, pytest.raises(UnreachableError) as failure:
        once(methodcaller("next_arm", "p"), relay.url, retries=10**6, deadline=0.2)
    assert "request_id" in failure.value.retry_with


@pytest.mark.parametrize(
    "headers",
    [
        {"Retry-After": "30"},
        {"Retry-After": "Mon, 01 Jan 2001 00:00:30 GMT", "Date": "Mon, 01 Jan 2001 00:00:00 GMT"},
    ],
)
def test_retry_after_is_waited_out_in_full_or_given_to_the_caller(
    service, live, monkeypatch, headers
):
    portfolio, pauses = live(), []
    monkeypatch.setattr("nextarm.client.clients.time.sleep", pauses.append)
    with Relay(service, (503, headers), (503, headers)) as relay:
        with Client(relay.url, deadline=20) as client, pytest.raises(ApiError) as failure:
            client.next_arm(portfolio.id)
        assert (failure.value.retry_after_seconds, pauses) == (30, [])
        with Client(relay.url) as client:
            assert client.next_arm(portfolio.id).state == "pending"
    assert pauses == [pytest.approx(30.1, abs=0.06)]


@pytest.mark.slow
def test_calls_outlast_a_rate_limit_and_a_restart(tmp_path, database_url, once):
    with Service(tmp_path, database_url=database_url, admin_key=KEY, rate_limit=1) as service:
        with connect(service, KEY) as http:
            portfolio = Live(http)
            while http.get("/portfolios").status_code != 429:
                pass
        ask = methodcaller("next_arm", portfolio.id)
        # One retry is enough only if it waits as long as it was told.
        assert once(ask, service.url, KEY, retries=1).remaining == 990
        service.kill()
        service.settings.pop("rate_limit")
        (starting := threading.Thread(target=service.start)).start()
        assert once(ask, service.url, KEY, retries=1000, deadline=200).remaining == 980
        starting.join()
        assert ok(connect(service, KEY).get(portfolio.path))["pending"] == 2


@pytest.mark.parametrize("name", ["timeout", "deadline"])
@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "2"])
def test_a_bad_time_is_named(name, seconds):
    with pytest.raises(NextarmError, match=f"{name} must be a number of seconds"):
        Client(**{name: seconds})
