"""What holding back an unwell campaign must not break."""

from collections import deque
from datetime import timedelta

import pytest

from tests.support.ledger import Ledger

pytestmark = pytest.mark.parametrize("policy", ["irs-index", "gittins", "bts"])

CLICKS = {"a": 3, "b": 2, "best": 5}
CANCEL = {"clicks": 0, "cost": 0}


def known(policy, **settings):
    campaigns = [
        {"id": name, "cost": 10, "reward": {"shape": clicks * 1000, "rate": 10_000}}
        for name, clicks in CLICKS.items()
    ]
    return Ledger(**{"budget": 10**5, "policy": policy, "campaigns": campaigns, **settings})


def serve(ledger, plays, lags=None, figures=None):
    """Each campaign settles after its lag in plays, at once without one, and never at None."""
    funded, waiting = [], {name: deque() for name in CLICKS}
    for number in range(plays):
        decision = ledger.grant()
        funded.append(decision.campaign)
        if (lag := (lags or {}).get(decision.campaign, 0)) is not None:
            waiting[decision.campaign].append((number + lag, decision))
        for name, queue in waiting.items():
            while queue and queue[0][0] <= number:
                ledger.observe(queue.popleft()[1], **(figures or {"clicks": CLICKS[name]}))
        ledger.now += timedelta(seconds=1)
    return funded


def statuses(ledger):
    return [each.delivery.status for each in ledger.book.campaigns.values()]


@pytest.mark.parametrize(("lag", "least"), [(20, 1000), (45, 1000), (200, 840)])
def test_a_campaign_that_is_only_slower_to_settle_keeps_its_share(policy, lag, least):
    funded = serve(ledger := known(policy), 1000, {"best": lag})
    assert funded.count("best") >= least
    assert (set(funded[300:]), statuses(ledger)) == ({"best"}, ["ok"] * 3)


def test_an_ad_server_that_reports_only_at_the_end_spends_its_budget(policy):
    ledger = known(policy, budget=8000)
    assert serve(ledger, 800, dict.fromkeys(CLICKS)) == ["best"] * 800
    assert (ledger.balance[2], statuses(ledger)) == ("0", ["ok"] * 3)


def test_when_all_stop_reporting_few_plays_go_to_find_out(policy):
    serve(ledger := known(policy), 50)
    assert 790 <= serve(ledger, 800, dict.fromkeys(CLICKS)).count("best") < 800


def test_a_favourite_that_never_reported_is_found_within_hours(policy):
    ledger = known(policy)
    ledger.grant_all(campaign=["best"])
    ledger.wait(hours=1)
    assert serve(ledger, 100, {"best": None}).count("best") < 6
    assert statuses(ledger) == ["ok", "ok", "silent"]


def test_two_broken_favourites_are_both_found(policy):
    serve(ledger := known(policy), 50)
    assert serve(ledger, 1000, {"best": None, "a": None}).count("b") > 800
    assert statuses(ledger) == ["silent", "ok", "silent"]


def test_when_every_campaign_cancels_the_best_is_still_tried_most(policy):
    funded = serve(ledger := known(policy), 600, figures=CANCEL)
    assert (funded[300:].count("best") > 200, statuses(ledger)) == (True, ["no-fill"] * 3)


def test_a_silent_campaign_does_not_get_what_the_others_caps_leave(policy):
    serve(ledger := known(policy), 50)
    serve(ledger, 200, {"best": None})
    for name in "ab":
        ledger.patch_campaign(name, daily_budget=10)
    assert len(ledger.grant_all()) <= 2
    assert ledger.ask().shortfall.reason == "daily_budget_reached"
    ledger.wait(hours=24)
    assert sorted(each.campaign for each in ledger.grant_all()) == ["a", "b", "best"]


def test_an_ad_server_that_reports_only_clicks_has_no_silent_campaigns(policy):
    serve(ledger := known(policy, on_expiry="no-clicks"), 50)
    assert serve(ledger, 200, {"best": None}) == ["best"] * 200


def test_a_minimum_is_met_first_and_leaves_room_for_the_others(policy):
    ledger = known(policy, daily_budget=50)
    for name, minimum in (("a", 25), ("b", 25)):
        ledger.patch_campaign(name, daily_minimum=minimum)
    ledger.grant_all()
    today = [each.totals.reserved_micros // 10**6 for each in ledger.book.campaigns.values()]
    assert today == [25, 25, 0]


@pytest.mark.parametrize("full_before", [False, True])
def test_costs_that_are_far_below_their_grants_everywhere_hold_nobody_back(policy, full_before):
    ledger = known(policy)
    for number in range(12):
        ledger.add_campaign(
            id=f"c{number}", cost=10, reward={"shape": 1000 + number, "rate": 10**4}
        )
    for name in list(ledger.book.campaigns) * 5 * full_before:
        ledger.observe(ledger.grant(campaign=[name]), clicks=CLICKS.get(name, 1))
    funded = []
    for _ in range(2400 if full_before else 600):
        funded.append((decision := ledger.grant()).campaign)
        ledger.observe(decision, clicks=0, cost=1)
    assert funded[-100:].count("best") == 100


def test_one_straggler_does_not_excuse_a_silence(policy):
    serve(ledger := known(policy), 50)
    straggler = ledger.grant()
    serve(ledger, 150)
    ledger.wait(days=1)
    ledger.observe(straggler, clicks=5)
    assert serve(ledger, 800, {"best": None}).count("best") < 40
    ledger.patch(on_expiry="no-clicks")
    assert statuses(ledger) == ["ok"] * 3


def test_a_silent_campaign_that_alone_has_room_is_tried_by_the_clock(policy):
    serve(ledger := known(policy), 50)
    serve(ledger, 100, {"best": None})
    for name in "ab":
        ledger.patch_campaign(name, budget=0)
    waits = []
    for _ in range(5):
        ledger.grant_all()
        reason, seconds = ledger.ask().shortfall
        waits.append(seconds)
        ledger.wait(seconds=seconds)
    assert (reason, waits[0] <= 60, 100 < waits[-1] < 400) == ("no_eligible_campaign", True, True)
    ledger.observe(ledger.grant(), clicks=5)
    assert len(ledger.grant_all()) == 1000


def test_a_fill_near_the_limit_changes_the_status_once(policy):
    ledger = known(policy)
    for cost in [3, 10] * 50:
        ledger.observe(ledger.grant(campaign=["a"]), clicks=1, cost=cost)
    assert ledger.book.changes.deliveries == [("a", "no-fill")]
