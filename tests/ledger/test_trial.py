"""The lift, where a plain comparison of what has been reported would be wrong."""

from collections import Counter

import pytest

from nextarm.ledger import trial
from tests.support.ledger import Ledger


def known(**settings):
    campaigns = [
        {"id": name, "cost": 10, "reward": {"shape": shape, "rate": 10**9}}
        for name, shape in (("best", 2 * 10**9), ("poor", 10**9))
    ]
    return Ledger(budget=10**6, campaigns=campaigns, reservation_ttl_seconds=10**8, **settings)


def test_a_new_share_beside_a_better_market_is_no_lift():
    ledger = known()
    for share, clicks in ((0.8, 1), (0.2, 5)):
        ledger.patch(holdout=share)
        for decision in [*ledger.grant_all(), *ledger.grant_all()]:
            ledger.observe(decision, clicks=clicks)
    measured = trial.measure(ledger.book, ledger.now)
    policy, holdout = measured.sides
    assert policy.outcome / policy.spent > 2 * holdout.outcome / holdout.spent
    assert measured.low < 1 < measured.high < 1.2


def test_a_campaign_s_pending_plays_count_at_its_rate():
    ledger = known(holdout=0.5)
    decisions = [*ledger.grant_all(), *ledger.grant_all()]
    for decision in decisions:
        if decision.campaign == "best":
            ledger.observe(decision, clicks=3)
    assert "still to come" in trial.measure(ledger.book, ledger.now).reason
    for decision in decisions[:600]:
        if decision.campaign == "poor":
            ledger.observe(decision, clicks=1)
    assert trial.measure(ledger.book, ledger.now).value == pytest.approx(1.5, abs=0.05)


def test_outcomes_that_are_still_on_their_way_are_allowed_for():
    ledger, waiting = known(holdout=0.5, objective="conversions"), []
    ledger.patch_campaign(
        "poor", funnel={"conversions_per_click": 1e-6, "conversion_strength": 1e9}
    )
    for _ in range(40):
        waiting.append([each for each, _ in ledger.ask(count=50).grants])
        for decision in waiting[-1]:
            ledger.observe(decision, clicks=2, conversions=int(decision.campaign == "poor"))
        for decision in waiting[-13] if len(waiting) > 12 else ():
            if decision.campaign == "best":
                ledger.observe(decision, event_id=decision.id, conversions=1)
        ledger.wait(days=1)
    measured = trial.measure(ledger.book, ledger.now)
    policy, holdout = measured.sides
    assert policy.outcome / policy.spent < 0.93 * holdout.outcome / holdout.spent
    assert (measured.value, measured.low < 1 < measured.high) == (pytest.approx(1, abs=0.04), True)


def test_under_a_curve_the_sides_share_their_returns_and_the_gain_shows_only_by_the_curve():
    ledger = known(holdout=0.3, elasticity=0.5)
    for _ in range(4):
        today = {"best": 0, "poor": 0}
        for decision in ledger.grant_all():
            before = today[decision.campaign]
            today[decision.campaign] += 1
            slope = 2000 if decision.campaign == "best" else 1000
            ledger.observe(decision, clicks=round(slope * ((before + 1) ** 0.5 - before**0.5)))
        ledger.wait(days=1)
    measured = trial.measure(ledger.book, ledger.now)
    assert measured.low < 1 < measured.high
    gain = (2 * 0.8**0.5 + 0.2**0.5) / (3 * 0.5**0.5)
    assert measured.if_curve_holds == pytest.approx(gain, abs=0.01)


def test_under_a_curve_a_poor_split_can_measure_more_than_any_split_would_gain():
    ledger = known(holdout=0.7, elasticity=0.5)
    ledger.patch_campaign("poor", baseline_weight=4)
    decisions, slopes = ledger.grant_all(), {"best": 2000, "poor": 1000}
    plays = Counter(each.campaign for each in decisions)
    for each in decisions:
        ledger.observe(each, clicks=round(slopes[each.campaign] * plays[each.campaign] ** -0.5))
    measured, by_weights = trial.measure(ledger.book, ledger.now), 2 * 0.2**0.5 + 0.8**0.5
    assert measured.low > 5**0.5 / by_weights > measured.if_curve_holds
    gain = (2 * 0.44**0.5 + 0.56**0.5) / by_weights
    assert measured.if_curve_holds == pytest.approx(gain, abs=0.03)


@pytest.mark.parametrize("figure", ["value", "cost"])
def test_a_huge_figure_that_is_taken_back_leaves_the_interval_as_it_was(figure):
    ledger = known(holdout=0.5, objective="value")
    decisions = ledger.grant_all()
    for each in decisions:
        ledger.observe(each, clicks=1, value=each.number % 7, cost=each.number % 10)
    before = trial.measure(ledger.book, ledger.now)
    for each in decisions[:20]:
        ledger.observe(each, event_id=f"typo{each.id}", **{figure: 10**11})
        ledger.observe(each, event_id=f"undo{each.id}", **{figure: -(10**11)})
    after = trial.measure(ledger.book, ledger.now)
    assert (after.low, after.high) == pytest.approx((before.low, before.high), rel=1e-4)


def test_the_weights_share_out_money_whatever_the_plays_cost():
    ledger = known(holdout=1)
    ledger.patch_campaign("poor", cost=40, baseline_weight=2)
    decisions = ledger.grant_all()
    chances = {each.campaign: each.holdout_chance for each in decisions}
    assert chances == pytest.approx({"best": 2 / 3, "poor": 1 / 3})
    best, poor = (each.totals.reserved_micros for each in ledger.book.campaigns.values())
    assert poor / best == pytest.approx(2, rel=0.2)


def test_the_weights_share_out_money_when_a_cost_is_random():
    reward = {"model": "binomial", "impressions": 100}
    gamma = {"model": "gamma", "mean": 10, "cv": 0.5, "strength": 100, "max": 50}
    campaigns = [{"id": k, "reward": reward, "cost": c} for k, c in (("a", 10), ("b", gamma))]
    ledger = Ledger(budget=10**6, holdout=1, campaigns=campaigns)
    chances = {each.campaign: each.holdout_chance for each in ledger.grant_all()}
    assert chances == pytest.approx({"a": 0.5, "b": 0.5}, abs=0.01)
