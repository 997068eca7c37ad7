import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from decimal import Decimal
from uuid import uuid4

import pytest

from nextarm import ApiError, AsyncClient, Client, UnreachableError
from nextarm.client import calls
from tests.support.api import BLOCK


@contextmanager
def losing_answers(service, losses):
    """A relay that delivers every request, and drops the answers to the first few."""
    listener, delivered = socket.create_server(("127.0.0.1", 0)), []

    def relay():
        with suppress(OSError):
            while True:
                client, _ = listener.accept()
                with client, socket.create_connection(("127.0.0.1", service.port)) as server:
                    request = client.recv(65536).replace(b"keep-alive", b"close")
                    while not request.endswith(b"}"):
                        request += client.recv(65536)
                    server.sendall(request)
                    answer = server.makefile("rb").read()
                    delivered.append(request)
                    if len(delivered) > losses:
                        client.sendall(answer)

    threading.Thread(target=relay, daemon=True).start()
    with listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}", delivered


def test_every_call_reaches_its_route_and_comes_back_typed(service):
    name, when = f"a.b:{uuid4().hex}", datetime(2026, 1, 1, tzinfo=UTC)
    with Client(service.url) as client:
        made = client.create_portfolio(
            {"id": name, "budget": Decimal("50.5"), "campaigns": [BLOCK]}
        )
        assert client.change_portfolio(name, {"policy": "bts"}, if_match=made.etag).policy == "bts"
        assert client.add_campaign(name, {"id": "b", "cost": 1}).posterior.shape == 1
        assert client.change_campaign(name, "b", {"status": "paused"}).status == "paused"
        assert client.top_up(name, "0.25").budget == Decimal("50.75")

        decision = client.next_arm(name, campaigns=["a"], explain=True)
        assert (decision.max_spend, decision.scores["b"]) == (Decimal(10), None)
        assert client.observe(name, decision.decision_id, clicks=2, cost=9.5).status == "recorded"
        assert client.adjust(name, decision.decision_id, cost=-1).remaining == Decimal("42.25")
        assert client.observe_outside(name, "b", cost=2, occurred_at=when).remaining == Decimal(
            "40.25"
        )
        assert client.observe_batch([{"portfolio": name}]).results[0].problem.field == "decision_id"
        assert client.plan(name, 20).campaigns[0].spend == 20
        assert client.bounds(name).remaining == Decimal("40.25")
        assert client.next_arms(name, 9).reason == "budget_reserved"

        assert client.get_decision(name, decision.decision_id).cost == Decimal("8.5")
        assert len(client.list_decisions(name, state="pending", since=when).decisions) == 4
        assert client.history(name).periods[0].starts_at == when
        assert client.get_portfolio(name).campaigns[0].posterior.alpha == 3
        assert len(client.list_portfolios(limit=1, campaigns=False).portfolios) == 1
        with pytest.raises(ApiError, match="If-Match") as stale:
            client.change_portfolio(name, {"budget": 1}, if_match=made.etag)
        assert stale.value.status == 412


def test_both_clients_have_every_call():
    described = {
        name
        for name, each in vars(calls).items()
        if type(each).__name__ == "function"
        and each.__module__ == calls.__name__
        and name[0] != "_"
    }
    assert len(described) > 10
    assert described <= set(vars(Client)) & set(vars(AsyncClient))


def test_a_retry_after_a_lost_answer_reserves_and_counts_once(service, live):
    portfolio = live()
    for call in (lambda c: c.next_arm(portfolio.id), lambda c: c.top_up(portfolio.id, 5)):
        with losing_answers(service, 2) as (url, delivered), Client(url) as client:
            call(client)
        assert len(delivered) == 3
    assert portfolio.read()["remaining"] == "995"


@pytest.mark.anyio
async def test_the_async_client_retries_alike_and_then_gives_up(service, live):
    portfolio = live()
    with losing_answers(service, 3) as (url, delivered):
        async with AsyncClient(url, retries=1) as client:
            with pytest.raises(UnreachableError, match="no answer from nextarm") as failure:
                await client.next_arm(portfolio.id)
            decision = await client.next_arm(portfolio.id, **failure.value.retry_with)
    assert (len(delivered), decision.remaining, portfolio.read()["pending"]) == (4, 990, 1)


def test_a_creation_that_may_have_arrived_is_not_sent_again(service):
    with losing_answers(service, 1) as (url, delivered), pytest.raises(UnreachableError):
        Client(url).create_portfolio({"id": uuid4().hex, "budget": 1})
    assert len(delivered) == 1


def test_a_silent_server_times_out():
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(UnreachableError):
        Client(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.05, retries=0).next_arm("p")


@pytest.mark.parametrize("module", ["nextarm.client", "nextarm.cli.app"])
def test_importing_it_loads_neither_the_compiler_nor_the_server(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert module in loaded
    assert not {"numba", "fastapi", "sqlalchemy", "polars"} & set(loaded)
