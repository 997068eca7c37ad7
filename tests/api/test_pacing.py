"""Pacing and the days, over HTTP on a clock that the tests move. Each ends with a whole audit."""

from collections import Counter
from datetime import timedelta

import pytest

from tests.support.api import ok, refused
from tests.support.ledger import NOON

pytestmark = pytest.mark.slow

MIDNIGHT = NOON - timedelta(hours=12)
EVEN = {"budget": 10**6, "daily_budget": 1000, "pacing": "even"}
each_policy = pytest.mark.parametrize("policy", ["irs-index", "gittins", "bts"])


def take_all(portfolio):
    return [each["campaign"] for each in portfolio.decide_many(1000)["decisions"]]


def hourly(portfolio, clock, hours):
    """The plays that each hour allowed, taken just before its end."""
    plays = []
    for _ in range(hours):
        clock.wait(minutes=59)
        plays.append(take_all(portfolio))
        clock.wait(minutes=1)
    return plays


@each_policy
@pytest.mark.parametrize("event", ["created", "resumed", "doubled", "campaign resumed"])
def test_what_is_left_at_six_is_spread_over_the_evening(timed, clock, policy, event):
    clock.set(MIDNIGHT + timedelta(hours=18 if event == "created" else 0))
    portfolio = timed(**EVEN, policy=policy, campaigns=[{"id": "a", "cost": 10}])
    if event == "resumed":
        ok(portfolio.patch(status="paused"))
    elif event == "campaign resumed":
        ok(portfolio.patch_campaign("a", status="paused"))
    clock.set(MIDNIGHT + timedelta(hours=18))
    left = 100
    if event == "doubled":
        left = 200 - len(take_all(portfolio))
    ok(portfolio.patch(status="active", daily_budget=2000 if event == "doubled" else 1000))
    ok(portfolio.patch_campaign("a", status="active"))
    assert (at_once := len(take_all(portfolio))) == (event != "doubled")
    plays = [len(each) for each in hourly(portfolio, clock, 6)]
    assert (sum(plays) + at_once, plays) == (left, pytest.approx([left / 6] * 6, abs=1.7))


@each_policy
def test_a_cut_at_noon_goes_on_serving(timed, clock, policy):
    clock.set(MIDNIGHT)
    portfolio = timed(**EVEN, policy=policy)
    clock.set(NOON)
    assert len(take_all(portfolio)) == 51
    ok(portfolio.patch(daily_budget=630))
    assert [len(each) for each in hourly(portfolio, clock, 12)] == [1] * 12


@each_policy
def test_a_daily_cap_and_a_daily_minimum_are_paced_too(timed, clock, policy):
    def known(name, rate, **settings):
        return {"id": name, "cost": 10, "reward": {"shape": rate * 1e6, "rate": 1e6}, **settings}

    clock.set(MIDNIGHT)
    campaigns = [
        known("best", 3, daily_budget=240),
        known("b", 2),
        known("c", 1, daily_minimum=120),
    ]
    portfolio = timed(**EVEN, policy=policy, campaigns=campaigns)
    plays = hourly(portfolio, clock, 24)
    assert [each.count("best") for each in plays] == [1] * 24
    assert 6 <= sum(each.count("c") for each in plays[:12]) <= 7
    assert Counter(name for each in plays for name in each) == {"best": 24, "b": 64, "c": 12}


@each_policy
def test_office_hours_are_learned_and_delivered_without_an_event(timed, clock, policy):
    def day(number):
        funded = []
        for half_hour in range(18, 34):
            clock.set(MIDNIGHT + timedelta(days=number, minutes=30 * half_hour + 29.9))
            funded.append(len(portfolio.decide_many(19)["decisions"]))
        return funded

    clock.set(MIDNIGHT)
    portfolio = timed(**{**EVEN, "pacing": "traffic"}, policy=policy, reservation_ttl_seconds=10**7)
    assert sum(day(0)) < 75
    day(1)
    clock.set(MIDNIGHT + timedelta(days=2, hours=1))
    assert len(take_all(portfolio)) == 1
    version = portfolio.read()["version"]
    assert (portfolio.decide()["reason"], portfolio.read()["version"]) == ("paced", version)
    funded = day(2)
    assert (sum(funded), sum(funded[:8])) == (99, pytest.approx(50, abs=3))


@each_policy
@pytest.mark.parametrize("days", [3, 400, -3])
def test_a_clock_that_jumps_for_one_request_passes_no_day_s_budget(timed, clock, policy, days):
    portfolio = timed(budget=10**5, daily_budget=100, policy=policy, half_life_days=7)
    decisions = portfolio.decide_many(7)["decisions"]
    clock.wait(days=days)
    portfolio.settle(portfolio.decide(), clicks=1)
    clock.wait(days=-days)
    portfolio.settle(decisions[0], clicks=2)
    assert (len(take_all(portfolio)), portfolio.read()["committed_today"]) == (3, "100")
    clock.wait(days=1)
    assert len(take_all(portfolio)) == 10


@pytest.mark.parametrize("curve", [[1] * 23, [0] * 24, [-1] + [1] * 23, [1] * 169, "flat"])
def test_a_curve_must_have_a_weight_for_each_hour(live, curve):
    problem = ok(live(daily_budget=10).patch(pacing="traffic", traffic_curve=curve), 422)
    assert problem["field"].startswith("traffic_curve")


def test_minimums_that_cannot_fit_are_refused(live):
    portfolio = live(daily_budget=100)
    ok(portfolio.patch_campaign("a", daily_minimum=60))
    refused(portfolio.patch_campaign("b", daily_minimum=41), 422, "daily_minimum")
    refused(portfolio.patch_campaign("a", daily_budget=59), 422, "daily_minimum")
    refused(portfolio.patch(daily_budget=59), 422, "daily_budget")
    ok(portfolio.patch_campaign("a", status="paused"))
    ok(portfolio.patch_campaign("b", daily_minimum=41))
    refused(portfolio.patch_campaign("a", status="active"), 422, "daily_minimum")


def test_changes_that_leave_the_allowance_alone_let_no_play_past_the_pace(timed, clock):
    clock.set(MIDNIGHT)
    portfolio, plays = timed(**EVEN), 0
    for number in range(72):
        ok(
            portfolio.http.post(
                f"{portfolio.path}/top-ups", json={"amount": 1, "event_id": str(number)}
            )
        )
        plays += len(take_all(portfolio))
        clock.wait(minutes=5)
    assert plays == pytest.approx(25, abs=1)


@pytest.mark.parametrize("form", ["revision", "adjustment"])
def test_a_corrected_overcharge_is_spread_over_the_rest_of_the_day(timed, clock, form):
    clock.set(MIDNIGHT)
    portfolio = timed(**EVEN)
    named = {"decision_id": portfolio.decide()["decision_id"]}
    wrong, right = {**named, "clicks": 0}, {**named, "event_id": "e", "cost": -4960}
    if form == "revision":
        wrong = {"campaign": "a", "event_id": "e"}
        right = {**wrong, "cost": 30, "revision": 1}
    ok(portfolio.observe(**wrong, cost=5000))
    for status in ("paused", "active"):
        ok(portfolio.patch(status=status))
    clock.set(MIDNIGHT + timedelta(hours=18))
    ok(portfolio.observe(**right))
    assert len(take_all(portfolio)) == 1
    assert [len(each) for each in hourly(portfolio, clock, 6)] == [15, *[16] * 5]


def test_a_new_zone_during_a_jump_of_the_clock_goes_on_serving(timed, clock):
    portfolio = timed(daily_budget=100)
    portfolio.decide_many(4)
    clock.wait(days=3)
    ok(portfolio.patch(timezone="Europe/Paris"))
    clock.wait(days=-3)
    assert len(take_all(portfolio)) == 6
