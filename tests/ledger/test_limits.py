from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from nextarm.ledger.outlook import outlook
from tests.support.api import BLOCK
from tests.support.ledger import NOON, Ledger

HOUR = timedelta(hours=1)


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("settings", "reason", "retry_after"),
    [
        ({"status": "paused", "starts_at": NOON + HOUR, "budget": 0}, "paused", None),
        ({"starts_at": NOON + HOUR, "budget": 0}, "outside_flight", 3600),
        ({"ends_at": NOON}, "outside_flight", None),
        ({"budget": 9, "daily_budget": 0}, "budget_exhausted", None),
        ({"budget": 10, "daily_budget": 10}, "budget_reserved", 5),
        ({"daily_budget": 15}, "daily_budget_reached", 12 * 3600),
        ({"daily_budget": 9}, "daily_budget_reached", None),
        ({"daily_budget": 15, "ends_at": NOON + HOUR}, "daily_budget_reached", None),
        ({"campaigns": [{**BLOCK, "daily_budget": 15}]}, "daily_budget_reached", 12 * 3600),
        ({"pacing": "even", "starts_at": NOON, "ends_at": NOON + HOUR}, "paced", 360),
        ({"campaigns": [{**BLOCK, "budget": 15}]}, "no_eligible_campaign", None),
        ({"campaigns": [{**BLOCK, "status": "archived"}]}, "no_eligible_campaign", None),
        ({"campaigns": []}, "no_eligible_campaign", None),
    ],
)
def test_the_first_reason_that_applies_is_given(settings, reason, retry_after):
    assert Ledger(**settings).ask(count=100).shortfall == (reason, retry_after)


def test_a_capped_campaign_leaves_the_rest_to_the_others():
    best = {"id": "a", "cost": 10, "budget": 25, "reward": {"shape": 1e6, "rate": 1}}
    ledger = Ledger(campaigns=[best, {"id": "b", "cost": 10}])
    spend = Counter()
    for decision in ledger.grant_all():
        spend[decision.campaign] += decision.grant_micros
    assert spend == {"a": 25_000_000, "b": 75_000_000}


@pytest.mark.parametrize(
    ("zone", "opens", "hours"),
    [
        ("America/New_York", "2026-03-08T05:00", 23),
        ("America/New_York", "2026-11-01T04:00", 25),
        ("Australia/Lord_Howe", "2026-10-03T13:30", 23.5),
        ("America/Santiago", "2026-09-06T04:00", 23),
        ("Asia/Kathmandu", "2026-05-01T18:15", 24),
    ],
)
def test_a_daily_budget_lasts_one_local_day(zone, opens, hours):
    ledger = Ledger(at(opens) - timedelta(seconds=1), timezone=zone, daily_budget=20)
    assert len(ledger.grant_all()) == 2
    ledger.wait(seconds=1)
    answer = ledger.ask(count=9)
    assert (len(answer.grants), answer.shortfall.retry_after_seconds) == (2, hours * 3600)
    ledger.wait(hours=hours, seconds=-1)
    assert not ledger.grant_all()
    ledger.wait(seconds=1)
    assert len(ledger.grant_all()) == 2


@pytest.mark.parametrize("cost", [0, 40])
def test_yesterdays_outcome_neither_takes_nor_gives_todays_money(cost):
    ledger = Ledger(daily_budget=20)
    decision = ledger.grant()
    ledger.wait(days=1)
    ledger.observe(decision, clicks=0, impressions=1, cost=cost)
    assert len(ledger.grant_all()) == 2


def test_outside_spend_belongs_to_the_day_on_which_it_occurred():
    ledger = Ledger(daily_budget=30)
    ledger.observe(campaign="a", event_id="1", cost=30, occurred_at=NOON - 13 * HOUR)
    ledger.observe(campaign="a", event_id="2", cost=10, occurred_at=NOON - 12 * HOUR)
    ledger.observe(campaign="a", event_id="3", cost=99, charge=False)
    assert len(ledger.grant_all()) == 2


def test_a_new_time_zone_does_not_give_a_day_twice():
    ledger = Ledger(daily_budget=20)
    ledger.grant_all()
    ledger.patch(timezone="Pacific/Auckland")
    assert ledger.ask().shortfall.reason == "daily_budget_reached"


def test_caps_lower_the_horizon_that_the_policy_sees():
    capped = {**BLOCK, "daily_budget": 15}
    ledger = Ledger(budget=1000, daily_budget=30, ends_at=NOON + 36 * HOUR, campaigns=[capped])
    ledger.grant()
    ahead = outlook(ledger.book, ledger.now)
    assert (ahead.reach_micros, ahead.arms["cap"][0]) == (50_000_000, 20_000_000)
    ledger.wait(hours=36)
    assert outlook(ledger.book, ledger.now).reach_micros == 0


def spend_by_hour(ledger, hours):
    spend = []
    for _ in range(hours):
        spend.append(0)
        for _ in range(12):
            for decision in ledger.grant_all():
                ledger.observe(decision, clicks=0)
                spend[-1] += 10
            ledger.wait(minutes=5)
    return spend


def test_even_pacing_spreads_a_flight_over_its_days_and_hours():
    ledger = Ledger(budget=4800, pacing="even", starts_at=NOON, ends_at=NOON + 48 * HOUR)
    spend = spend_by_hour(ledger, 49)
    assert all(90 <= hour <= 110 for hour in spend[:48]), spend
    assert (sum(spend), spend[48]) == (4800, 0)


def test_even_pacing_spreads_a_daily_budget_over_a_short_day():
    day = {"timezone": "America/New_York", "daily_budget": 2300}
    spend = spend_by_hour(Ledger(at("2026-03-08T05:00"), budget=10**6, pacing="even", **day), 23)
    assert all(90 <= hour <= 110 for hour in spend), spend
    assert sum(spend) == 2300


def test_a_missed_day_is_shared_among_the_days_that_are_left():
    start = NOON - 12 * HOUR
    ledger = Ledger(start, budget=4800, pacing="even", starts_at=start, ends_at=start + 72 * HOUR)
    ledger.wait(days=1)
    assert all(90 <= hour <= 110 for hour in spend_by_hour(ledger, 24))
