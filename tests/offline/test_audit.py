import json
import random
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.api import BLOCK, SLICES, ok, run_audit
from tests.support.servers import psql, run_nextarm, wait_until

UNLOCK, LOCK = (
    f"ALTER TABLE events {state} TRIGGER events_append_only" for state in ("DISABLE", "ENABLE")
)


def test_a_portfolio_that_has_been_through_everything_is_clean(service, live, http):
    gamma = {**BLOCK, "id": "c", "cost": {"model": "gamma", "mean": 4, "max": 9}, "budget": 700}
    portfolio = live(budget=9000, half_life_days=0.001, campaigns=[BLOCK, SLICES[1], gamma])
    rng, decided = random.Random(0), 0
    changes = [
        {"reservation_ttl_seconds": 1, "on_expiry": "no-clicks", "policy": "gittins"},
        {"timezone": "Asia/Kathmandu", "policy": "irs-v-zero", "half_life_days": 2},
        {"half_life_days": None, "policy": "irs-fh", "daily_budget": 8000},
        {"policy": "bts"},
    ]
    for number, change in enumerate(changes):
        decisions = portfolio.decide_many(300, campaign=rng.sample("abc", 2))["decisions"]
        decided += len(decisions)
        outcomes = [
            {
                "campaign": "b",
                "event_id": f"o{number}",
                "cost": 5,
                "clicks": 1,
                "occurred_at": "2026-01-01T00:00Z",
            }
        ]
        for named in ({"decision_id": each["decision_id"]} for each in decisions[20:]):
            outcomes.append({**named, "clicks": rng.randint(0, 5), "cost": rng.randint(1, 12)})
            if rng.random() < 0.3:
                outcomes.append(
                    {**named, "event_id": named["decision_id"], "clicks": -1, "cost": 1}
                )
        rng.shuffle(outcomes)
        portfolio.observe_many(outcomes)
        ok(portfolio.patch(**change))
        ok(portfolio.patch_campaign("a", cost=rng.randint(5, 15)))
        ok(http.post(f"{portfolio.path}/top-ups", json={"amount": 1, "event_id": f"t{number}"}))
    wait_until(lambda: portfolio.read()["pending"] == 20)

    result = run_audit(service, portfolio)
    assert (result.differences, result.recomputed) == ([], decided)
    assert result.events > 1000


def test_a_new_half_life_or_zone_and_a_huge_refund_leave_it_clean(service, live):
    portfolio, now = live(), datetime.now(UTC)
    portfolio.observe_many(
        {"campaign": "ab"[hours % 2], "event_id": str(hours), "clicks": 7, "cost": "3.1235"}
        | {"occurred_at": (now - timedelta(hours=hours)).isoformat()}
        for hours in (*range(-47, 200, 7), 10**5)
    )
    portfolio.settle(portfolio.decide(campaign="a"), cost="7.1235")
    named = {"decision_id": portfolio.decide(campaign="a")["decision_id"], "clicks": 0}
    portfolio.observe_many([{**named, "cost": 9e11}, {**named, "event_id": "oops", "cost": -9e11}])
    for change in (
        {"half_life_days": 1.5},
        {"timezone": "Pacific/Chatham"},
        {"half_life_days": 1e-6, "timezone": "America/Adak"},
        {"half_life_days": None},
    ):
        ok(portfolio.patch(**change))
        assert run_audit(service, portfolio).differences == []


@pytest.mark.parametrize(
    ("tampering", "found"),
    [
        ("UPDATE portfolios SET spent_micros = 0 WHERE id = ID", "portfolio has spent_micros 0"),
        ("UPDATE campaigns SET evidence[1] = 9 WHERE portfolio = ID", "evidence of clicks 9.0"),
        ("UPDATE campaigns SET days = '{}' WHERE portfolio = ID", "has days {}"),
        (
            "UPDATE decisions SET settlement[2] = 9 WHERE portfolio = ID AND number = 1",
            "decision 1 is not",
        ),
        ("DELETE FROM decisions WHERE portfolio = ID AND number = 2", "decision 2 is not"),
        ("UPDATE periods SET evidence[1] = 9 WHERE portfolio = ID", "period 20"),
        ("DELETE FROM events WHERE portfolio = ID AND version = 2", "event 2 is missing"),
        (
            "UPDATE events SET data = data::jsonb || '{\"seed\": 5}'"
            " WHERE portfolio = ID AND kind = 'grant'",
            "from its seed",
        ),
        (
            "UPDATE events SET data = jsonb_set(data::jsonb, '{portfolio,budget}', '395')"
            " WHERE portfolio = ID AND version = 1",
            "decision 40 was granted 10; its limits gave 5",
        ),
    ],
)
def test_any_tampering_is_found(service, live, tampering, found):
    portfolio = live(policy="bts")
    portfolio.settle(portfolio.decide_many(40)["decisions"][0], clicks=2)
    statement = tampering.replace("ID", f"'{portfolio.id}'")
    psql(service.settings["database_url"], "BEGIN", UNLOCK, statement, LOCK, "COMMIT")
    assert found in "\n".join(run_audit(service, portfolio).differences)


def test_the_command_exits_with_1_on_a_difference(service, live):
    url, portfolio = service.settings["database_url"], live()
    psql(url, f"UPDATE portfolios SET clicks = 1 WHERE id = '{portfolio.id}'")
    done = run_nextarm("audit", portfolio.id, "--json", database_url=url)
    assert (done.returncode, json.loads(done.stdout)["clean"]) == (1, False)


def test_a_holdouts_chances_may_differ_in_their_last_digit(service, live):
    """Learned costs are sums of floats, which a new half-life adds up in another order."""
    costs = [{"model": "gamma", "mean": mean, "max": 9} for mean in (3, 4, 5)]
    campaigns = [
        {**BLOCK, "id": name, "cost": cost} for name, cost in zip("abc", costs, strict=True)
    ]
    portfolio = live(budget=90_000, holdout=0.5, half_life_days=3, campaigns=campaigns)
    rng, now = random.Random(0), datetime.now(UTC)
    portfolio.observe_many(
        {"campaign": "abc"[n % 3], "event_id": str(n), "impressions": 1000, "clicks": 1}
        | {"cost": f"{rng.uniform(1, 8):.6f}", "occurred_at": (now - timedelta(n / 70)).isoformat()}
        for n in range(300)
    )
    for change in ({}, {"half_life_days": 0.7}, {}, {}):
        portfolio.observe_many(
            {"decision_id": each["decision_id"], "clicks": 1, "cost": f"{rng.uniform(1, 8):.6f}"}
            for each in portfolio.decide_many(100)["decisions"]
        )
        if change:
            ok(portfolio.patch(**change))
    assert run_audit(service, portfolio).differences == []
    # A chance that is really another is still found.
    forged = "replace(data::text, ',0.5,0.', ',0.5,0.0')::json"
    forge = (
        f"UPDATE events SET data = {forged} WHERE portfolio = '{portfolio.id}' AND kind = 'grant'"
    )
    psql(service.settings["database_url"], "BEGIN", UNLOCK, forge, LOCK, "COMMIT")
    assert "its seed gives holdout share" in run_audit(service, portfolio).differences[0]
