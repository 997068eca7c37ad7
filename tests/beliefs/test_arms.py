"""What the funnel and the curve make a portfolio buy."""

from datetime import timedelta

import numpy as np
import pytest

from nextarm.bandit.models import mean_ratio
from nextarm.bandit.policies import POLICIES
from nextarm.ledger.refusals import InvalidError
from tests.support.ledger import Ledger

MODELS = {
    "poisson": {"cost": 10},
    "binomial": {"cost": 10, "reward": {"model": "binomial"}},
    "gamma": {
        "cost": {"model": "gamma", "mean": 10, "cv": 0.1, "max": 10},
        "reward": {"model": "binomial", "impressions": 500},
    },
}
each_model = pytest.mark.parametrize("model", ["poisson", "binomial"])


def taught(days, model="poisson", unit=1, **settings):
    """A portfolio whose campaigns had, on each of 100 days, the figures given for them."""
    shape = {**MODELS[model], **({"cost": 10 * unit} if unit != 1 else {})}
    campaigns = [{"id": name, **shape} for name in days]
    ledger = Ledger(**{"budget": 10**6 * unit, "campaigns": campaigns, **settings})
    impressions = shape.get("reward", {}).get("impressions", 1) * 1000
    for day in range(1, 101):
        when = {"occurred_at": ledger.now - timedelta(days=day), "charge": False}
        for name, figures in days.items():
            sent = {"impressions": impressions, "cost": 10_000, "value": 0, **figures}
            sent |= {money: sent[money] * unit for money in ("cost", "value")}
            ledger.observe(campaign=name, event_id=f"{name}{day}", **when, **sent)
    return ledger


def share(ledger, name="a", plays=100):
    grants = ledger.ask(count=plays, dry_run=True).grants
    return np.mean([each.campaign == name for each, _ in grants])


def rates(ledger):
    return np.array([mean_ratio(arm) for arm in ledger.book.beliefs(ledger.now)]) * 1e6


@each_model
@pytest.mark.parametrize("policy", POLICIES)
def test_each_objective_has_its_own_winner_under_every_policy(policy, model):
    days = {
        "clicks": {"clicks": 600, "conversions": 10, "value": 500},
        "conversions": {"clicks": 300, "conversions": 30, "value": 600},
        "value": {"clicks": 200, "conversions": 15, "value": 1500},
    }
    ledger = taught(days, model, budget=100)
    if (policy, model) == ("optimal", "poisson"):
        with pytest.raises(InvalidError, match="binomial"):
            ledger.patch(policy=policy)
        return
    for objective in days:
        ledger.patch(objective=objective, policy=policy)
        assert (share(ledger, objective, 10), ledger.grant().policy) == (1, policy)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("objective", ["clicks", "value"])
@pytest.mark.parametrize("policy", [each for each in POLICIES if each != "optimal"])
def test_at_an_elasticity_of_a_half_twice_as_good_gets_four_fifths(policy, objective, model):
    days = {
        name: {"clicks": n, "conversions": n, "value": 9 * n}
        for name, n in (("a", 800), ("b", 400))
    }
    ledger = taught(
        days, model, objective=objective, elasticity=0.5, policy=policy, horizon_plays=20
    )
    assert share(ledger) == pytest.approx(0.8, abs=0.02)


def test_the_exact_policy_refuses_a_curve():
    with pytest.raises(InvalidError, match="elasticity of 1"):
        taught({"a": {"clicks": 1}}, "binomial", budget=100, policy="optimal", elasticity=0.5)


@each_model
def test_a_day_s_next_play_is_worth_the_slope_of_the_curve(model):
    ledger = taught({"a": {"clicks": 500}}, model, elasticity=0.7, reference_spend=10_000)
    ledger.grant_all()
    assert rates(ledger) == pytest.approx(0.05 * 0.7, rel=1e-3)
    ledger.wait(days=1)
    assert rates(ledger) == pytest.approx(0.05 * 1000**0.3, rel=1e-3)


@each_model
@pytest.mark.parametrize("unit", [0.001, 10_000])
def test_the_unit_of_money_changes_nothing(model, unit):
    def choices(unit):
        days = {"a": {"clicks": 3, "conversions": 0.1, "value": 9}, "b": {"clicks": 1, "value": 7}}
        ledger = taught(days, model, unit, objective="value", elasticity=0.6, half_life_days=2)
        return rates(ledger), [each.campaign for each, _ in ledger.ask(count=200).grants]

    (ours, our_choices), (theirs, their_choices) = choices(1), choices(unit)
    assert (theirs, their_choices) == (pytest.approx(ours), our_choices)
    assert set(our_choices) == {"a", "b"}


@each_model
@pytest.mark.parametrize("clicks", [0, 2, 500])
@pytest.mark.parametrize("half_life", [None, 7])
def test_conversions_may_outnumber_clicks_or_come_without_any(model, clicks, half_life):
    days = {"a": {"clicks": clicks, "conversions": 20.5}, "b": {"clicks": 500, "conversions": 10}}
    ledger = taught(days, model, objective="conversions", half_life_days=half_life)
    assert rates(ledger) == pytest.approx([20.5e-4, 10e-4], rel=0.05)


@pytest.mark.parametrize("orders", [0, 0.05, 5])
@pytest.mark.parametrize("huge", [2_000, 50_000, 10**9])
def test_one_huge_order_does_not_take_the_budget(huge, orders):
    good = {"clicks": 500, "conversions": 10, "value": 500}
    poor = {"clicks": 500, "conversions": orders, "value": 50 * orders}
    ledger = taught({"a": good, "b": poor}, objective="value", policy="irs-index")
    ledger.observe(campaign="b", event_id="huge", conversions=1, value=huge)
    assert share(ledger) == 1
    assert rates(ledger)[0] == pytest.approx(0.05, rel=0.02)


def test_large_orders_that_keep_coming_are_believed():
    ledger = taught(
        {name: {"clicks": 500, "conversions": 10, "value": 500} for name in "ab"}, objective="value"
    )
    for number in range(200):
        ledger.observe(campaign="b", event_id=f"large{number}", conversions=1, value=500)
    assert rates(ledger) == pytest.approx([0.05, 0.15], rel=0.03)


def test_the_matched_belief_has_the_variance_of_the_product():
    ledger = Ledger(
        objective="conversions",
        campaigns=[{"id": "a", "cost": 10, "reward": {"shape": 1e-3, "rate": 1e-3}}],
        funnel={"conversions_per_click": 0.1, "conversion_strength": 4},
    )
    ledger.observe(campaign="a", event_id="h", cost=500, clicks=50, conversions=6)
    rng = np.random.default_rng(0)
    product = rng.gamma(50, 1 / 500, 10**6) * rng.gamma(4 + 6, 1 / (40 + 50), 10**6)
    alpha, beta = ledger.belief()[["alpha", "beta"]].item()
    assert (alpha / beta * 1e6, 1 / alpha) == pytest.approx(
        (product.mean(), product.var() / product.mean() ** 2), rel=0.01
    )


def test_a_head_start_fades_and_a_prior_does_not():
    ledger = Ledger(half_life_days=7)
    start = {"as_of": ledger.now - timedelta(days=7), "clicks": 800, "cost": 400}
    ledger.add_campaign(id="b", cost=10, reward={"shape": 2, "rate": 4}, head_start=start)
    assert ledger.posterior("b") == pytest.approx((402, 204e6))
    ledger.wait(days=365)
    assert ledger.posterior("b") == pytest.approx((2, 4e6))
