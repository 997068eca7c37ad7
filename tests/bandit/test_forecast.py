import math

import numpy as np
import pytest

from nextarm.bandit import forecast as forecasting
from nextarm.bandit.forecast import forecast, plan
from nextarm.bandit.hindsight import expected_hindsight
from nextarm.bandit.summary import chance_best
from tests.bandit.instances import example, make_arms, mixed_arms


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


def test_there_is_no_forecast_when_too_few_runs_can_be_afforded():
    assert forecast("irs-index", make_arms([1] * 10_000), 1e9, math.inf, 0) is None


def test_there_is_no_forecast_past_a_policys_limit():
    assert forecast("irs-v-emax", *example("five-arms"), math.inf, 0) is None
