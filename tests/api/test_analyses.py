from datetime import timedelta

import pytest

from nextarm.api.analyses import plan_view
from nextarm.bandit import forecast as forecasting
from nextarm.ledger.money import MICROS
from nextarm.ledger.outlook import outlook
from tests.support.ledger import NOON, Ledger


@pytest.fixture(autouse=True)
def _less_work(monkeypatch):
    monkeypatch.setattr(forecasting, "_USUAL_MICROSECONDS", 2e4)
    monkeypatch.setattr(forecasting, "_MOST_DRAWS", 20_000)


def known(best=None, poor=None, **settings):
    campaigns = [
        {"id": name, "cost": 1, "reward": {"shape": rate * 1e6, "rate": 1e6}, **(more or {})}
        for name, rate, more in (("best", 3, best), ("fair", 2, None), ("poor", 1, poor))
    ]
    return Ledger(**{"budget": 400, "campaigns": campaigns, **settings})


def plan(ledger, amount=None, days=None):
    return plan_view(outlook(ledger.book, ledger.now), amount and amount * MICROS, days)


def spends(view):
    return [float(each["spend"]) for each in view["campaigns"]]


def ends(**duration):
    return {"ends_at": (NOON + timedelta(**duration)).isoformat()}


@pytest.mark.parametrize(
    ("settings", "days"),
    [
        ({}, 1),
        ({"daily_budget": 80}, 5),
        ({"reference_spend": 20}, 400 / 60),
        # From noon to noon touches three local days.
        (ends(days=2), 2.5),
        ({**ends(hours=12), "pacing": "even"}, 1),
        ({**ends(days=20), "daily_budget": 100}, 4),
        ({**ends(days=20), "daily_budget": 100, "pacing": "even"}, 20.5),
        ({**ends(days=5), "starts_at": (NOON + timedelta(hours=60)).isoformat()}, 2.5),
        (ends(days=-1), 1),
    ],
)
def test_the_days_follow_from_the_settings(settings, days):
    ledger = known(**settings)
    present = outlook(ledger.book, ledger.now)
    assert present.rounds(present.reach_micros).number == pytest.approx(days)


def test_the_days_follow_the_recent_pace_and_count_what_today_has_had():
    ledger = known()
    ledger.ask(count=40)
    ledger.wait(days=1)
    ledger.ask(count=10)
    assert plan(ledger, 70)["days"] == 2


def test_a_plan_follows_daily_caps_and_minimums():
    ledger = known({"daily_budget": 30}, {"daily_minimum": 5}, daily_budget=100)
    assert spends(plan(ledger)) == pytest.approx([120, 260, 20])
    assert spends(plan(ledger, 100, days=2)) == pytest.approx([60, 30, 10])


def test_a_plan_gives_the_holdout_to_the_baseline_weights():
    ledger = known({"baseline_weight": 0}, {"baseline_weight": 3}, holdout=0.2)
    assert spends(plan(ledger)) == pytest.approx([320, 20, 60])


def test_a_plan_holds_a_silent_campaign_to_its_share():
    ledger = known()
    ledger.book.campaigns["best"].delivery.is_silent = True
    assert spends(plan(ledger)) == pytest.approx([50, 350, 0])


def test_the_range_is_that_of_the_counts_and_a_half_life_widens_it_with_the_days():
    still = plan(known())["forecast"]
    assert [still["low"], still["high"]] == pytest.approx([1200 - 68, 1200 + 68], abs=6)
    soon, late = (plan(known(half_life_days=7), days=days)["forecast"] for days in (1, 28))
    assert late["low"] < soon["low"] < 0.7 * 1200 < 1.4 * 1200 < soon["high"] < late["high"]
