from datetime import timedelta

import numpy as np
import pytest

from nextarm.bandit.summary import expected_cost
from tests.support.api import BLOCK, SLICES
from tests.support.ledger import NOON, Ledger


def test_without_a_prior_a_slice_starts_at_one_click_at_the_pooled_rate():
    ledger = Ledger(campaigns=[{"id": "a", "cost": 10}, {"id": "b", "cost": 30}])
    ledger.observe(campaign="a", event_id="h", clicks=9, cost=480, charge=False)
    cost_per_click = (480 + 20) / (9 + 1)
    assert ledger.posterior("b") == (1, cost_per_click * 1e6)
    assert ledger.posterior("a") == (10, (cost_per_click + 480) * 1e6)


def test_dispersion_divides_the_evidence():
    ledger = Ledger(campaigns=[{**BLOCK, "dispersion": 4}])
    ledger.observe(ledger.grant(), clicks=20)
    assert ledger.posterior() == (6, 21)


def test_evidence_fades_from_the_time_of_the_play_and_not_of_the_report():
    ledger = Ledger(half_life_days=1, reservation_ttl_seconds=10**6)
    decision = ledger.grant()
    ledger.wait(days=2)
    ledger.observe(decision, clicks=20)
    assert ledger.posterior() == pytest.approx((6, 21))
    ledger.wait(days=1)
    assert ledger.posterior() == pytest.approx((3.5, 11))


def test_a_new_half_life_applies_to_what_was_already_learned():
    ledger = Ledger()
    old = {"campaign": "a", "occurred_at": NOON - timedelta(days=4), "charge": False}
    ledger.observe(event_id="h", impressions=400, clicks=40, **old)
    ledger.patch(half_life_days=2)
    assert ledger.posterior() == pytest.approx((11, 91))
    ledger.patch(half_life_days=None)
    assert ledger.posterior() == pytest.approx((41, 361))


@pytest.mark.parametrize(("cost", "highs"), [(2, 0), (10, 1), (4, 0.25), (50, 1), (1, 0)])
def test_a_two_point_cost_teaches_by_where_it_lies(cost, highs):
    ledger = Ledger(campaigns=[{**BLOCK, "cost": {"model": "two-point", "low": 2, "high": 10}}])
    ledger.observe(ledger.grant(), clicks=0, cost=cost)
    assert ledger.belief()[["cost_alpha", "cost_beta"]].item() == (1 + highs, 2 - highs)


def test_a_gamma_cost_counts_by_the_share_of_a_play_delivered():
    cost = {"model": "gamma", "mean": 4, "cv": 0.5, "strength": 2, "max": 20}
    ledger = Ledger(campaigns=[{**BLOCK, "cost": cost}], on_expiry="no-clicks")
    ledger.observe(ledger.grant(), clicks=0, impressions=50, cost=7)
    ledger.observe(campaign="a", event_id="a fee", cost=30)
    ledger.grant()
    ledger.wait(days=3)
    [mean] = expected_cost(ledger.book.beliefs(ledger.now))
    assert mean == pytest.approx((2 * 4 + 7) / 2.5 * 1e6)


def share_of(ledger, campaign, rates, rounds, plays, rng):
    """Fund `plays` at a time and report them an hour later, as one sum for each campaign."""
    funded = 0
    for _ in range(rounds):
        names = [each.campaign for each, _ in ledger.ask(count=plays, dry_run=True).grants]
        funded += names.count(campaign)
        for name, rate in rates.items():
            cost = 10 * names.count(name)
            figures = {"cost": cost, "clicks": int(rng.poisson(rate * cost))}
            ledger.observe(campaign=name, event_id=str(ledger.book.version), **figures)
        ledger.wait(hours=1)
    return funded / (rounds * plays)


@pytest.mark.parametrize("policy", ["bts", "irs-index"])
def test_a_half_life_follows_the_best_and_worst_swapping_after_100_000_plays(policy):
    def share_of_new_best(half_life):
        rng = np.random.default_rng(3)
        ledger = Ledger(budget=10**8, policy=policy, half_life_days=half_life, campaigns=SLICES)
        assert share_of(ledger, "a", {"a": 0.04, "b": 0.02}, 100, 1000, rng) > 0.9
        share_of(ledger, "b", {"a": 0.02, "b": 0.04}, 72, 100, rng)
        return share_of(ledger, "b", {"a": 0.02, "b": 0.04}, 24, 100, rng)

    assert share_of_new_best(0.25) > 0.8
    assert share_of_new_best(None) < 0.2


@pytest.mark.parametrize("policy", ["bts", "irs-fh", "irs-v-zero", "irs-index", "gittins"])
@pytest.mark.parametrize(("rate", "ends_up"), [(0.01, (0, 0.1)), (0.3, (0.9, 1))])
def test_a_late_campaign_is_tried_and_then_judged_on_its_own_clicks(policy, rate, ends_up):
    ledger = Ledger(budget=10**5, policy=policy, campaigns=SLICES)
    for name in "ab":
        history = {"impressions": 5 * 10**6, "clicks": 10**5, "cost": 10**6, "charge": False}
        ledger.observe(campaign=name, event_id=name, **history)
    ledger.add_campaign(id="late", cost=10)
    before_any_outcome = [each.campaign for each in ledger.grant_all(dry_run=True)]
    assert 0 < before_any_outcome.count("late") < 900

    rates, rng = {"a": 0.1, "b": 0.1, "late": rate}, np.random.default_rng(1)
    share_of(ledger, "late", rates, 40, 10, rng)
    assert ends_up[0] <= share_of(ledger, "late", rates, 10, 10, rng) <= ends_up[1]
