"""Campaigns that break or report late, over HTTP. Each test ends with a whole audit."""

from collections import Counter

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("policy", ["irs-index", "gittins", "bts"])]

CLICKS = {"a": 3, "b": 2, "best": 5}
THREE = [{"id": name, "cost": 10} for name in CLICKS]


def honest(campaign):
    return {"clicks": CLICKS[campaign]}


def serve(portfolio, plays, report, at_once=5):
    """The campaigns that were funded. `report` gives a campaign's settlement, or None for none."""
    funded = []
    while len(funded) < plays and (decisions := portfolio.decide_many(at_once)["decisions"]):
        funded += [each["campaign"] for each in decisions]
        portfolio.observe_many(
            {"decision_id": each["decision_id"], **figures}
            for each in decisions
            if (figures := report(each["campaign"])) is not None
        )
    return funded


def broken_best(figures):
    return lambda campaign: figures if campaign == "best" else honest(campaign)


def test_a_campaign_that_stops_reporting_holds_little_and_comes_back(
    timed, clocked_service, policy
):
    portfolio = timed(budget=14_000, policy=policy, campaigns=THREE)
    assert serve(portfolio, 200, honest).count("best") > 140
    serve(portfolio, 800, broken_best(None))
    best = portfolio.campaign("best")
    assert (best["delivery"], int(best["reserved"]) < 800) == ("silent", True)
    labels = f'campaign="best",delivery="silent",portfolio="{portfolio.id}"'
    series = f"nextarm_campaign_delivery{{{labels}}} 1"
    assert series in portfolio.http.get("/metrics").text

    assert serve(portfolio, 400, honest)[-100:].count("best") > 80
    assert portfolio.campaign("best")["delivery"] == "ok"
    assert series not in portfolio.http.get("/metrics").text
    for status in ("silent", "ok"):
        assert f"campaign best in {portfolio.id} is now {status}" in clocked_service.log


def test_a_campaign_that_cancels_is_probed_less_and_less_and_comes_back(timed, policy):
    portfolio = timed(budget=20_000, policy=policy, campaigns=THREE)
    serve(portfolio, 200, honest)
    funded = serve(portfolio, 800, broken_best({"clicks": 0, "impressions": 0, "cost": 0}))
    probes = [funded[start:end].count("best") for start, end in ((0, 100), (100, 200), (700, 800))]
    assert (probes[0] > probes[1] > probes[2], funded.count("best") < 60) == (True, True), probes
    assert portfolio.campaign("best")["delivery"] == "no-fill"
    assert serve(portfolio, 400, honest)[-100:].count("best") > 80
    assert portfolio.campaign("best")["delivery"] == "ok"


def test_a_campaign_that_fills_a_fifth_gets_a_fifth_of_the_plays(timed, policy):
    portfolio = timed(budget=20_000, policy=policy, campaigns=THREE)
    serve(portfolio, 200, honest)
    funded = serve(portfolio, 400, broken_best({"clicks": 1, "cost": 2}))
    assert funded[200:].count("best") == pytest.approx(40, abs=4)
    assert portfolio.campaign("best")["delivery"] == "no-fill"


def test_a_campaign_that_is_twice_as_good_and_20_times_later_gets_most(timed, clock, policy):
    portfolio = timed(budget=10_000, policy=policy, campaigns=THREE[1:])
    clicks, delays, due, funded = {"b": 2, "best": 4}, {"b": 1, "best": 20}, {}, Counter()
    for minute in range(200):
        decisions = portfolio.decide_many(5)["decisions"]
        named = [{"decision_id": each["decision_id"]} for each in decisions]
        portfolio.observe_many([*[{**each, "clicks": 0} for each in named], *due.pop(minute, [])])
        for each, name in zip(named, [each["campaign"] for each in decisions], strict=True):
            late = {**each, "event_id": each["decision_id"], "clicks": clicks[name]}
            due.setdefault(minute + delays[name], []).append(late)
            funded[name] += 1
        clock.wait(minutes=1)
    assert funded["best"] > 700
    posterior = portfolio.campaign("best")["posterior"]
    assert posterior["next_per_cost"]["mean"] == pytest.approx(0.4, rel=0.05)
    assert posterior["clicks_per_cost"]["mean"] < 0.37


def test_a_large_batch_probes_a_silent_campaign_less_and_less(timed, policy):
    portfolio = timed(budget=20_000, policy=policy, campaigns=THREE)
    serve(portfolio, 50, honest)
    serve(portfolio, 50, broken_best(None))
    assert 3 <= serve(portfolio, 1000, broken_best(None), at_once=1000).count("best") <= 10
