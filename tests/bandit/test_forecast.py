import math

import numpy as np
import pytest

from nextarm.bandit import forecast as forecasting
from nextarm.bandit.forecast import forecast, plan
from nextarm.bandit.hindsight import expected_hindsight
from nextarm.bandit.policies import POLICIES
from nextarm.bandit.rollout import Terms, roll_out
from nextarm.bandit.rounds import Rounds
from nextarm.bandit.summary import chance_best
from tests.bandit.instances import (
    example,
    extreme_arms,
    extreme_budget,
    in_any_unit,
    make_arms,
    mixed_arms,
    poisson_arms,
)


@pytest.fixture(autouse=True)
def _less_work(monkeypatch):
    monkeypatch.setattr(forecasting, "_USUAL_MICROSECONDS", 1e5)
    monkeypatch.setattr(forecasting, "_MOST_MICROSECONDS", 3e5)


def test_a_forecast_finds_what_the_policy_gets():
    arms, budget = example("ipinyou")
    result = forecast("irs-index", arms, budget, math.inf, 0)
    assert result.value == pytest.approx(704.39 - 57.7, abs=4 * result.stderr)
    assert result.stderr < 2.5
    assert not result.approximate
    assert result.clicks.sum() == pytest.approx(result.value)
    assert result.plays * arms["price"] == pytest.approx(result.spend)
    assert budget - arms["price"].min() < result.spend.sum() <= budget


def test_a_billion_plays_are_rolled_in_batches_and_follow_the_chance_of_being_best():
    arms = make_arms([1_237, 2_111, 1_500], alpha=[2, 4, 3], beta=2_000)
    result = forecast("gittins", arms, 1.5e12, math.inf, 0)
    assert result.approximate
    assert 0.999 < result.value / expected_hindsight(arms, 1.5e12, 0).value <= 1
    assert result.spend / 1.5e12 == pytest.approx(chance_best(arms, 0), abs=0.02)


def test_a_plan_looks_ahead_to_the_whole_budget():
    arms = make_arms([1, 1], alpha=[1, 550], beta=[1, 450])
    assert plan("gittins", arms, 1, 1, math.inf, 0).spend.tolist() == [0, 1]
    assert plan("gittins", arms, 500, 1, math.inf, 0).spend.tolist() == [1, 0]
    assert plan("gittins", arms, 500, 1, 1, 0).spend.tolist() == [0, 1]


def test_a_plan_keeps_to_the_amount_and_the_caps():
    arms = mixed_arms()[:3]
    arms["cap"] = [0, 10, np.inf]
    spend = plan("bts", arms, 1_000, 50, math.inf, 0).spend
    assert spend[0] == 0
    assert 0 < spend[1] <= 10
    assert 45 < spend.sum() <= 50


def test_the_forecast_of_optimal_is_exact():
    result = forecast("optimal", make_arms([1, 1]), 100, math.inf, 0)
    assert (result.value, result.stderr) == (pytest.approx(64.918421), 0)
    assert result.spend == pytest.approx([50, 50], abs=2)


@pytest.mark.parametrize(("prices", "budget"), [([], 10), ([1], 0), ([1], -5), ([3], 2)])
def test_nothing_to_fund_brings_no_clicks(prices, budget):
    result = forecast("irs-index", make_arms(prices), budget, math.inf, 0)
    assert (result.value, result.spend.tolist()) == (0, [0] * len(prices))


@pytest.mark.parametrize(("count", "bend"), [(1_000, 0.5), (10_000, 0)])
def test_thousands_of_arms_have_a_forecast_that_favours_the_better_half(count, bend):
    arms = poisson_arms([1] * count, alpha=np.resize([2e4, 1e4], count), beta=1e4, bend=bend)
    result = forecast("irs-index", arms, 1e6, math.inf, 0)
    assert result.approximate
    assert result.spend[::2].sum() == pytest.approx(0.8e6 if bend else 1e6, rel=0.01)
    # Learning adds a little to what the means alone would buy.
    assert 0.995 < result.value / (math.sqrt(1e6 * 500 * 5) if bend else 2e6) < 1.03


@pytest.mark.parametrize("name", [name for name in POLICIES if name != "optimal"])
def test_at_an_elasticity_of_a_half_twice_as_good_gets_four_fifths(name):
    arms = poisson_arms([1, 1], alpha=[2e6, 1e6], beta=1e6, bend=0.5)
    result = forecast(name, arms, 25, math.inf, 0)
    assert result.spend == pytest.approx([20, 5], abs=0.1)
    assert result.value == pytest.approx(math.sqrt(125), rel=1e-3)


@pytest.mark.parametrize("days", [3, 3_000])
def test_a_plan_of_billions_of_plays_splits_every_round_along_the_curve(days):
    arms = poisson_arms([1, 1], alpha=[2e6, 1e6], beta=1e6, bend=0.5)
    result = forecast("irs-index", arms, 3e9, math.inf, 0, Rounds(days))
    assert result.spend / 3e9 == pytest.approx([0.8, 0.2], abs=0.01)
    assert result.value == pytest.approx(math.sqrt(5 * 3e9 * days), rel=2e-3)


@pytest.mark.filterwarnings("error")
def test_a_plan_is_finite_and_keeps_its_limits_over_the_whole_range(monkeypatch):
    monkeypatch.setattr(forecasting, "_MOST_MICROSECONDS", 2e4)
    monkeypatch.setattr(forecasting, "_MOST_DRAWS", 8_000)
    given = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        arms = in_any_unit(rng, extreme_arms(rng, rng.choice([1, 2, 6])))
        budget, rounds = extreme_budget(rng, arms), Rounds(rng.choice([0.5, 2.5, 400]))
        if result := forecast("gittins", arms, budget, math.inf, 0, rounds):
            given += 1
            assert np.isfinite([result.value, result.stderr, *result.outcomes]).all()
            assert np.all((result.spend >= 0) & (result.spend <= arms["cap"]))
    assert given >= 8


@pytest.mark.parametrize(
    "arms", [make_arms([1, 1], alpha=30, beta=10), poisson_arms([1, 1], alpha=3, dispersion=4)]
)
def test_the_outcomes_are_spread_as_those_of_real_runs(arms):
    totals = roll_out(POLICIES["bts"], arms, Terms(60, 60), np.arange(4_000))
    rng, plays = np.random.default_rng(0), totals["plays"].astype(int)
    if arms["reward_model"].any():
        real = 4 * rng.poisson(totals["clicks"] / 4).sum(axis=1)
    else:
        real = rng.binomial(plays, totals["ratio"]).sum(axis=1)
    ends = np.quantile(forecast("bts", arms, 60, math.inf, 0).outcomes, [0.025, 0.975])
    assert ends == pytest.approx(np.quantile(real, [0.025, 0.975]), rel=0.07)


def test_there_is_no_forecast_past_a_policys_limit():
    assert forecast("irs-v-emax", *example("five-arms"), math.inf, 0) is None
