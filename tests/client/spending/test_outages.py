import subprocess
import sys
from datetime import UTC, datetime

import pytest

from nextarm import Client
from nextarm.client.spending import outbox
from tests.support.relay import Relay
from tests.support.servers import environment
from tests.support.spending import decisions, soon


def test_in_an_outage_it_spends_what_it_holds_and_then_says_no(
    live, relay, open_spender, skip_ahead
):
    portfolio = live()
    spender = open_spender(portfolio, ahead=3)
    spender.spend(10)
    soon(lambda: (portfolio.read()["plays"], portfolio.read()["pending"]) == (1, 3))
    soon(lambda: spender.report(decisions(portfolio)[0]["decision_id"], clicks=1))
    soon(lambda: portfolio.read()["clicks"])
    relay.otherwise = (503, {})
    # Plays that are due to be replaced are kept while nothing can replace them.
    skip_ahead(3600)
    soon(lambda: spender.reason == "unreachable")
    assert [bool(spender.spend(1)) for _ in range(40)] == [True] * 30 + [False] * 10
    relay.otherwise = "pass"
    soon(lambda: spender.spend(1))
    assert spender.close() == []
    assert (portfolio.read()["spent"], portfolio.read()["pending"]) == ("41", 0)


@pytest.mark.parametrize("status", [401, 403])
def test_a_refused_key_is_no_outage_and_its_reports_are_kept(live, relay, open_spender, status):
    portfolio = live()
    spender = open_spender(portfolio)
    relay.otherwise = (status, {})
    spender.report(spender.spend(10).decision_id, clicks=1)
    soon(lambda: spender.reason == "unauthorized")
    relay.otherwise = "pass"
    assert spender.close() == []
    assert (portfolio.read()["spent"], portfolio.read()["clicks"]) == ("10", 1)


def test_lost_answers_reserve_and_count_once(live, relay, open_spender):
    portfolio = live()
    relay.faults = ["lose", "pass", "drop", "lose", "lose", "pass"] * 1000
    spender = open_spender(portfolio)
    first = soon(lambda: spender.spend(3))
    for _ in range(20):
        soon(lambda: spender.spend(3))
        spender.report(first.decision_id, clicks=1)
    assert spender.close() == []
    read = portfolio.read()
    assert (read["spent"], read["clicks"], read["pending"]) == ("63", 20, 0)


def test_plays_whose_grant_was_never_heard_are_handed_back(live, relay, open_spender):
    portfolio = live()
    relay.otherwise = "lose"
    spender = open_spender(portfolio)
    assert (spender.bid(1), spender.reason) == (None, "unreachable")
    relay.faults, relay.otherwise = ["lose"] * 3, "pass"
    assert spender.close() == []
    assert [each["unused"] for each in decisions(portfolio)] == [True]


@pytest.mark.parametrize("year", [2001, 2101])
def test_a_play_ends_before_its_expiry_whatever_the_services_clock_says(
    clocked_service, clock, timed, open_spender, skip_ahead, year
):
    clock.set(datetime(year, 1, 1, tzinfo=UTC))
    portfolio = timed(reservation_ttl_seconds=1000)
    with Relay(clocked_service, "lose", otherwise="drop") as relay:
        spender = open_spender(portfolio, relay.url)
        # The grant is this old by the time that it is heard of.
        skip_ahead(500)
        relay.faults = ["pass"]
        soon(lambda: spender.spend(1))
        skip_ahead(400)
        assert spender.spend(1)
        skip_ahead(99)
        assert spender.spend(1) is None


def test_a_long_outage_fills_a_bounded_queue_which_close_hands_over(
    service, live, relay, open_spender, monkeypatch
):
    monkeypatch.setattr(outbox, "MOST_WAITING", 10)
    portfolio = live()
    spender = open_spender(portfolio)
    name = spender.spend(10).decision_id
    soon(lambda: portfolio.read()["plays"])
    relay.otherwise = "drop"
    spender.report(name, clicks=1)
    soon(lambda: spender.reason == "unreachable")
    assert all(spender.report(name, clicks=1) for _ in range(999))
    orders = sum(spender.report(name, value=1, event_id=f"order-{n}") for n in range(50))
    assert 0 < orders < 10
    with Client(service.url) as client:
        client.observe_batch(spender.close(timeout=0.05))
    assert (portfolio.read()["clicks"], portfolio.read()["conversions"]) == (1000, orders)


FORKING = """
import os, sys, time
from nextarm import Client, NextarmError, Spender

spender = Spender(Client(sys.argv[1], deadline=30), sys.argv[2])
inherited = spender.bid(1)
for _ in range(3):
    if not os.fork():
        try:
            inherited.won()
        except NextarmError:
            while not (bid := spender.spend(2)):
                time.sleep(0.01)
            print(bid.decision_id)
        sys.exit()
    os.wait()
inherited.won()
print(spender.spend(2).decision_id)
"""


def test_a_child_spends_its_own_plays_and_every_process_settles_as_it_exits(service, live):
    portfolio = live()
    command = [sys.executable, "-c", FORKING, service.url, portfolio.id]
    said = subprocess.check_output(command, env=environment(), text=True, timeout=60)
    assert len(set(said.split())) == 4
    assert (portfolio.read()["spent"], portfolio.read()["pending"]) == ("9", 0)
