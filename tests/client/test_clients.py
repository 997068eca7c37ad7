import inspect
import itertools
import pydoc
import re
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal
from uuid import uuid4

import pytest

from nextarm import ApiError, AsyncClient, Client
from nextarm.client import calls
from tests.support.api import BLOCK
from tests.support.relay import Relay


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
        batch = client.next_arms(name, 9)
        assert (batch.reason, batch.ttl_seconds) == ("budget_reserved", 172800)

        assert client.get_decision(name, decision.decision_id).cost == Decimal("8.5")
        assert len(client.list_decisions(name, state="pending", since=when).decisions) == 4
        assert client.history(name).periods[0].starts_at == when
        assert client.get_portfolio(name).campaigns[0].posterior.alpha == 3
        assert client.get_campaign(name, "b").status == "paused"
        first = client.list_campaigns(name, limit=1)
        rest = client.list_campaigns(name, cursor=first.next_cursor)
        assert [[each.id for each in page.campaigns] for page in (first, rest)] == [["a"], ["b"]]
        assert len(client.list_portfolios(limit=1, campaigns=False).portfolios) == 1
        with pytest.raises(ApiError, match="If-Match") as stale:
            client.change_portfolio(name, {"budget": 1}, if_match=made.etag)
        assert stale.value.status == 412


def test_both_clients_have_every_call_and_show_its_signature():
    described = [name for name, each in vars(calls).items() if inspect.isfunction(each)]
    assert len(described) > 10
    for name, kind in itertools.product(described, (Client, AsyncClient)):
        _, *arguments = inspect.signature(getattr(kind, name)).parameters.values()
        assert arguments == list(inspect.signature(getattr(calls, name)).parameters.values())
    assert inspect.iscoroutinefunction(AsyncClient.next_arm)
    shown = pydoc.render_doc(Client().lift, renderer=pydoc.plaintext)
    assert re.search(r"lift\(portfolio: str\) -> \S+\.Lift", shown)


def test_the_query_names_the_portfolio_where_there_is_just_one(service, live):
    one, other = live().id, live().id
    spend = {"campaign": "a", "event_id": "e", "cost": 1}
    with Relay(service) as relay, Client(relay.url) as client:
        client.observe(one, client.next_arm(one).decision_id, clicks=0)
        client.next_arms(one, 2)
        for names in ([one, one], [one, other], ["not an id"], []):
            client.observe_batch([{"portfolio": name, **spend} for name in names])
    named = ["/next-arm", "/observe", "/next-arm/batch", "/observe/batch"]
    assert relay.seen == [f"{path}?portfolio={one}" for path in named] + ["/observe/batch"] * 3


@pytest.mark.parametrize("module", ["nextarm.client", "nextarm.cli.app"])
def test_importing_it_loads_neither_the_compiler_nor_the_server(module):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert module in loaded
    assert not {"numba", "fastapi", "sqlalchemy", "polars"} & set(loaded)
