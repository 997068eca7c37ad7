"""Conversions, value, the curve and revisions, over HTTP."""

from datetime import timedelta

import pytest

from tests.support.api import BLOCK, SLICES, ok, refused, run_audit
from tests.support.servers import psql


def test_every_form_of_outcome_carries_conversions_and_value(live, http):
    portfolio = live()
    decision = portfolio.decide(campaign="a")
    portfolio.settle(decision, clicks=1, conversions=2.5, value="99.90")
    named = {"decision_id": decision["decision_id"]}
    ok(portfolio.observe(**named, event_id="refund", conversions=-1, value=-30))
    ok(portfolio.observe(campaign="b", event_id="view-through", conversions=0.1, value=5))
    ok(portfolio.observe(campaign="b", event_id="old", cost=4, value=7, charge=False))

    [day] = portfolio.read("/history")["periods"]
    one = portfolio.read(f"/decisions/{decision['decision_id']}")
    read = [portfolio.read(), day, portfolio.campaign("a"), one, portfolio.campaign("b")["history"]]
    expected = [(1.6, "74.9"), (1.6, "74.9"), (1.5, "69.9"), (1.5, "69.9"), (0, "7")]
    assert [(each["conversions"], each["value"]) for each in read] == expected
    assert f'nextarm_value{{portfolio="{portfolio.id}"}} 74.9' in http.get("/metrics").text
    refused(portfolio.observe(**named, clicks=1, conversions=2.5, value=1), 409, "value")
    refused(portfolio.observe(**named, event_id="refund", value=-30), 409, "conversions")


@pytest.mark.parametrize("field", ["conversions", "value"])
@pytest.mark.parametrize("bad", ["-1", "NaN", "Infinity", "1000000000001", "true", '"many"'])
def test_a_bad_figure_is_named_and_changes_nothing(live, http, field, bad):
    portfolio = live()
    decision, version = portfolio.decide()["decision_id"], portfolio.read()["version"]
    for ids in (f'"decision_id": "{decision}"', '"campaign": "a", "event_id": "e", "cost": 1'):
        body = f'{{"portfolio": "{portfolio.id}", {ids}, "clicks": 1, "{field}": {bad}}}'
        refused(http.post("/observe", content=body), 422, field)
    assert portfolio.read()["version"] == version


@pytest.mark.parametrize("bad", [0, -0.5, 1.01, "NaN", True])
def test_an_elasticity_is_above_zero_and_at_most_one(live, bad):
    portfolio = live()
    refused(portfolio.patch(elasticity=bad), 422, "elasticity")
    refused(portfolio.patch_campaign("a", elasticity=bad), 422, "elasticity")


def test_the_largest_values_neither_overflow_nor_stop_expiry(timed, clock):
    portfolio = timed(objective="value", elasticity=1e-300, reservation_ttl_seconds=1)
    most = {"conversions": 10**12, "value": 10**12}
    decisions = portfolio.decide_many(20)["decisions"]
    portfolio.observe_many(
        {"decision_id": each["decision_id"], "event_id": str(n), **most}
        for n, each in enumerate(decisions)
    )
    clock.wait(seconds=2)
    assert portfolio.read()["value"] == str(20 * 10**12)
    portfolio.settle(decisions[0])
    assert portfolio.decide()["campaign"]


def test_a_new_objective_and_elasticity_apply_to_the_past(timed, clock):
    def split():
        asked = portfolio.decide_many(1000, dry_run=True)["decisions"]
        return sum(each["campaign"] == "a" for each in asked) / 1000

    portfolio = timed(budget=10**6, timezone="Asia/Kolkata")
    days = {"a": (4000, 100, 4000), "b": (2000, 200, 2000)}
    portfolio.observe_many(
        {"campaign": name, "event_id": f"{name}{hours}", "charge": False, "cost": 2500}
        | {"occurred_at": (clock.now - timedelta(hours=hours)).isoformat()}
        | {"clicks": clicks, "conversions": conversions, "value": value}
        for name, (clicks, conversions, value) in days.items()
        for hours in range(24, 2400, 12)
    )
    assert split() == 1
    for patch, share in [
        ({"objective": "conversions"}, 0),
        ({"elasticity": 0.5}, 0.2),
        ({"objective": "value", "half_life_days": 30}, 0.8),
        ({"timezone": "America/Lima"}, 0.8),
    ]:
        ok(portfolio.patch(**patch))
        assert split() == pytest.approx(share, abs=0.02)
    # b now brings 0.8 for each unit of money, and a's slope falls to that at 5,000 a day.
    ok(portfolio.patch_campaign("b", elasticity=1))
    assert split() == pytest.approx(0.5, abs=0.03)
    portfolio.settle(portfolio.decide(), clicks=3, value=9)


def test_a_day_s_total_is_read_back_by_a_worker_that_has_not_seen_it(service, live):
    portfolio = live(elasticity=0.5, campaigns=[BLOCK, SLICES[1]])
    url = service.settings["database_url"]
    for number, decision in enumerate(portfolio.decide_many(6)["decisions"]):
        portfolio.settle(decision, clicks=2)
        ok(portfolio.observe(campaign="b", event_id="e", revision=number, cost=number, clicks=1))
        # Another replica's write, as far as this worker can tell.
        psql(url, f"UPDATE portfolios SET updated_at = now() WHERE id = '{portfolio.id}'")
    assert run_audit(service, portfolio).differences == []


@pytest.mark.parametrize("policy", ["irs-index", "gittins", "bts"])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0), (0, 2, 1)])
def test_the_highest_revision_stands_in_any_order(timed, clock, order, policy):
    portfolio = timed(daily_budget=100, half_life_days=2, elasticity=0.7, policy=policy)
    plain = timed(daily_budget=100, half_life_days=2, elasticity=0.7)
    when = {"campaign": "a", "event_id": "e", "occurred_at": clock.now.isoformat()}
    sent = [{"cost": 5000, "clicks": 1}, {"cost": 500, "clicks": 9}, {"cost": 50, "clicks": 7}]
    for place, revision in enumerate(order):
        clock.wait(hours=1)
        receipt = ok(portfolio.observe(**when, **sent[revision], revision=revision))
        standing = max(order[: place + 1])
        status = "recorded" if revision == standing else "duplicate"
        assert (receipt["status"], receipt.get("revision", 0)) == (status, standing)
    ok(plain.observe(**when, **sent[2]))
    ours, theirs = portfolio.campaign("a"), plain.campaign("a")
    assert (ours["spent"], ours["clicks"], ours["committed_today"]) == ("50", 7, "50")
    assert ours["posterior"]["next_per_cost"] == pytest.approx(theirs["posterior"]["next_per_cost"])
    assert len(portfolio.decide_many(9)["decisions"]) == 5
    assert ok(portfolio.observe(**when, **sent[2], revision=2))["status"] == "duplicate"
    refused(portfolio.observe(**when, **sent[1], revision=2), 409, "clicks")


def test_an_unused_play_is_freed_and_says_nothing(live):
    portfolio = live()
    named = [
        {"decision_id": each["decision_id"]} for each in portfolio.decide_many(60)["decisions"]
    ]
    refused(portfolio.observe(**named[0], unused=True, clicks=1), 422, "clicks")
    refused(portfolio.observe(**named[0], unused=True, event_id="e"), 422, "unused")
    refused(portfolio.observe(**named[0], clicks=0, revision=1), 422, "revision")
    results = portfolio.observe_many({**each, "unused": True} for each in [*named, named[0]])
    assert [each["status"] for each in results] == ["recorded"] * 60 + ["duplicate"]
    refused(portfolio.observe(**named[0], clicks=0, cost=0), 409, "unused")
    read = portfolio.read()
    assert (read["remaining"], read["plays"]) == ("1000", 0)
    assert [each["delivery"] for each in read["campaigns"]] == ["ok", "ok"]


@pytest.mark.parametrize("in_one_batch", [False, True])
def test_an_undated_revision_may_move_spend_to_another_campaign(timed, clock, in_one_batch):
    portfolio, yesterday = timed(elasticity=0.7), clock.now - timedelta(days=1)
    spend = {"event_id": "report", "cost": 5, "clicks": 1}
    first = {**spend, "campaign": "a", "occurred_at": yesterday.isoformat()}
    second = {**spend, "campaign": "b", "revision": 1}
    for batch in [[first, second]] if in_one_batch else [[first], [second]]:
        portfolio.observe_many(batch)
    assert [portfolio.campaign(name)["spent"] for name in "ab"] == ["0", "5"]
