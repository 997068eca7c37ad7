"""Retention. The clock is months behind the database's, so the tests say what is old."""

import asyncio
import csv
import io
import json
import random
import signal
import subprocess
from datetime import UTC, datetime, timedelta

import pytest

from nextarm.store import pruning
from nextarm.store.database import Database
from tests.compatibility.freeze import RELEASES
from tests.support.api import BLOCK, SLICES, Live, connect, ok, refused, run_audit
from tests.support.servers import NEXTARM, environment, psql, run_nextarm, wait_until


@pytest.fixture
def url(clocked_service):
    return clocked_service.settings["database_url"]


def prune(url, portfolio_id, now):
    async def run():
        async with Database(url) as database:
            while await pruning.step(database, pruned, now):
                pass

    pruned = pruning.Pruned(portfolio_id)
    asyncio.run(run())
    return pruned


def size(url, portfolio):
    tables = ("events", "decisions", "kept_events")
    counts = [f"SELECT count(*) FROM {t} WHERE portfolio LIKE '{portfolio.id}%'" for t in tables]
    return [int(each) for each in psql(url, *counts).split()]


@pytest.fixture
def made(clocked_service, clock):
    """Like `timed`, without the audit at the end."""
    with connect(clocked_service) as http:
        yield lambda **settings: Live(http, **settings)


@pytest.mark.slow
def test_pruning_changes_nothing_else_and_leaves_the_size_level(made, clock, url, clocked_service):
    settings = {"objective": "value", "elasticity": 0.7, "half_life_days": 3, "holdout": 0.3}
    portfolio = made(budget=10**6, retention_days=3, campaigns=[BLOCK, SLICES[1]], **settings)
    rng, late, sizes = random.Random(0), [], []
    changes = {2: {"timezone": "Asia/Kathmandu"}, 3: {"half_life_days": 5}, 4: {"elasticity": 0.5}}
    for day in range(14):
        named = [
            {"decision_id": each["decision_id"]} for each in portfolio.decide_many(50)["decisions"]
        ]
        results = portfolio.observe_many(
            [
                *late,
                *[
                    {**each, "clicks": rng.randint(0, 4), "value": rng.randint(0, 30)}
                    for each in named[5:]
                ],
                {
                    "campaign": "b",
                    "event_id": "bill",
                    "revision": min(day, 5),
                    "cost": 1 + min(day, 5),
                },
            ]
        )
        assert not [each for each in results if each["status"] == "rejected"]
        late = [{**each, "event_id": each["decision_id"], "conversions": 1} for each in named[:10]]
        ok(portfolio.patch(**changes.get(day, {})))
        clock.wait(hours=25)
        before = [
            portfolio.read(each) for each in ("/campaigns/a", "/campaigns/b", "/history", "/lift")
        ]
        prune(url, portfolio.id, clock.now)
        assert before == [
            portfolio.read(each) for each in ("/campaigns/a", "/campaigns/b", "/history", "/lift")
        ]
        sizes.append(size(url, portfolio))
        if day % 3 == 1:
            audit = run_audit(clocked_service, portfolio)
            assert (audit.differences, audit.recomputed) == ([], audit.decisions - audit.pruned)
    assert (sizes[-4:], audit.pruned) == ([sizes[-1]] * 4, 600)

    rows = list(
        csv.DictReader(
            io.StringIO(
                run_nextarm(
                    "export", portfolio.id, "--propensities", "--draws", 5, database_url=url
                ).stdout
            )
        )
    )
    assert len(rows) == len(portfolio.read("/decisions", limit=1000)["decisions"]) < 150
    assert sum(bool(row["propensity"]) for row in rows) == 100
    psql(url, f"UPDATE campaigns SET clicks = clicks + 1 WHERE portfolio = '{portfolio.id}'")
    assert "has clicks" in run_audit(clocked_service, portfolio).differences[0]


def test_nothing_that_was_pruned_counts_again(made, clock, url):
    portfolio = made(retention_days=1, reservation_ttl_seconds=10**7)
    gone, kept, pending = (
        {"decision_id": each["decision_id"]} for each in portfolio.decide_many(3)["decisions"]
    )
    outcomes = [
        {**gone, "clicks": 1},
        {**gone, "event_id": "first", "cost": 1},
        {**kept, "clicks": 1},
        {**kept, "event_id": "second", "cost": 1},
        {**pending, "event_id": "early", "cost": 1},
        {"campaign": "a", "event_id": "outside", "cost": 1},
    ]
    portfolio.observe_many(outcomes)
    top_up = {"amount": 5, "event_id": "more"}
    ok(portfolio.http.post(f"{portfolio.path}/top-ups", json=top_up))
    clock.wait(hours=20)
    ok(portfolio.observe(**kept, event_id="recent", clicks=1))
    clock.wait(hours=20)
    prune(url, portfolio.id, clock.now)

    again = [each["status"] for each in portfolio.observe_many(outcomes)]
    assert again == ["rejected"] * 2 + ["duplicate"] * 4
    assert "pruned" in refused(portfolio.observe(**outcomes[0]), 404, "decision_id")["detail"]
    assert (
        ok(portfolio.http.post(f"{portfolio.path}/top-ups", json=top_up))["status"] == "duplicate"
    )
    assert ok(portfolio.observe(**pending, clicks=0))["remaining"] == "971"

    ok(portfolio.patch(status="paused"))
    assert portfolio.http.delete(portfolio.path).status_code == 204
    assert size(url, portfolio) == [0, 0, 0]


def test_a_clock_that_has_jumped_ahead_prunes_nothing(service, live):
    portfolio = live(retention_days=1)
    portfolio.settle(portfolio.decide())
    far = datetime.now(UTC) + timedelta(days=400)
    assert prune(service.settings["database_url"], portfolio.id, far).events == 0


@pytest.mark.slow
def test_the_service_prunes_beside_traffic_and_a_killed_command_loses_nothing(service, live):
    portfolio, url = (
        live(budget=10**7, policy="bts", elasticity=0.8),
        service.settings["database_url"],
    )

    def spend(count):
        decisions = portfolio.decide_many(count)["decisions"]
        results = portfolio.observe_many(
            {"decision_id": each["decision_id"], "clicks": 1} for each in decisions
        )
        assert {each["status"] for each in results} == {"recorded"}

    for _ in range(12):
        spend(1000)
    ok(portfolio.patch(retention_days=1e-6))
    command = subprocess.Popen([*NEXTARM, "prune", portfolio.id], env=environment(database_url=url))
    wait_until(lambda: size(url, portfolio)[0] < 12_000, every=0.01)
    command.send_signal(signal.SIGKILL)
    command.wait()
    assert run_audit(service, portfolio).differences == []
    wait_until(lambda: spend(5) or size(url, portfolio)[1] < 5000, seconds=60)
    wait_until(lambda: size(url, portfolio)[1] == 0, seconds=60)
    read = portfolio.read()
    assert (run_audit(service, portfolio).differences, read["clicks"]) == ([], read["plays"])


@pytest.mark.slow
def test_a_released_log_is_pruned_whole(database_url):
    psql(database_url, (RELEASES / "0.1.0" / "database.sql").read_text())
    run_nextarm("migrate", database_url=database_url).check_returncode()
    psql(database_url, "UPDATE portfolios SET retention_days = 1e-6")
    done = run_nextarm("prune", "--json", database_url=database_url)
    assert all(each["decisions"] for each in json.loads(done.stdout)["portfolios"])
    assert psql(database_url, "SELECT DISTINCT state FROM decisions") == "pending"
    audit = run_nextarm("audit", database_url=database_url)
    assert audit.returncode == 0, audit.stdout


def test_a_request_id_is_known_for_as_long_as_any_of_its_decisions(made, clock, url):
    portfolio = made(retention_days=1, reservation_ttl_seconds=10**7)
    single, batch = portfolio.decide(request_id="one"), portfolio.decide_many(2, request_id="two")
    portfolio.settle(batch["decisions"][0])
    clock.wait(days=2)
    prune(url, portfolio.id, clock.now)
    assert portfolio.decide(request_id="one")["decision_id"] == single["decision_id"]
    again = {"portfolio": portfolio.id, "count": 2, "request_id": "two"}
    refused(portfolio.http.post("/next-arm/batch", json=again), 409, "request_id")
    for decision in (single, batch["decisions"][1]):
        portfolio.settle(decision)
    clock.wait(days=2)
    prune(url, portfolio.id, clock.now)
    assert size(url, portfolio) == [1, 0, 0]


def test_an_event_from_the_future_and_a_huge_revised_order_are_pruned_past(
    made, clock, url, clocked_service
):
    portfolio = made(retention_days=1)
    order = {"campaign": "a", "event_id": "order", "occurred_at": clock.now.isoformat()}
    ok(portfolio.observe(**order, value=123_456_789))
    clock.wait(days=3650)
    ok(portfolio.observe(campaign="b", event_id="ahead", cost=1))
    clock.wait(days=-3650)
    ok(portfolio.observe(**order, value="12.35", revision=1))
    portfolio.settle(portfolio.decide())
    clock.wait(days=2)
    prune(url, portfolio.id, clock.now)
    assert (size(url, portfolio)[1], run_audit(clocked_service, portfolio).differences) == (0, [])
