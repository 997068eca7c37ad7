"""A program written against 0.1.0 that makes each of its calls, and says which client it used."""

from uuid import uuid4

import pytest

import nextarm

name = uuid4().hex
block = {"id": "a", "reward": {"model": "binomial", "impressions": 100}, "cost": 10}

with nextarm.Client(timeout=90) as client:
    client.create_portfolio({"id": name, "budget": 100, "policy": "bts", "campaigns": [block]})
    assert client.add_campaign(name, {"id": "b", "cost": 5}).id == "b"
    assert client.change_campaign(name, "b", {"name": "Bee"}).name == "Bee"
    assert client.change_portfolio(name, {"half_life_days": 30}).half_life_days == 30
    assert client.top_up(name, 100).remaining == 200

    first = client.next_arm(name, campaigns=["a"], explain=True)
    others = client.next_arms(name, 2, campaigns=["b"]).decisions
    assert client.observe(name, first.decision_id, clicks=3).remaining == 180
    assert client.adjust(name, first.decision_id, clicks=1, cost=-1).remaining == 181
    assert client.observe_outside(name, "b", clicks=2, cost=1).remaining == 180
    batch = [{"portfolio": name, "decision_id": each.decision_id, "clicks": 1} for each in others]
    results = client.observe_batch([*batch, {}]).results
    assert [each.status for each in results] == ["recorded", "recorded", "rejected"]
    with pytest.raises(nextarm.ApiError, match="clicks"):
        client.observe(name, first.decision_id, clicks=4)

    assert client.get_portfolio(name).clicks == 8
    assert client.list_portfolios(limit=1).portfolios
    assert client.get_decision(name, first.decision_id).clicks == 4
    assert len(client.list_decisions(name).decisions) == 3
    assert sum(each.clicks for each in client.history(name).periods) == 8
    assert client.bounds(name).bounds["bts"].value > 0
    assert len(client.plan(name, 50).campaigns) == 2

print(nextarm.__file__)
