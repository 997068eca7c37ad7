import numpy as np
import pytest

from nextarm.bandit.arms import BINOMIAL, POISSON
from nextarm.bandit.hindsight import draw_ratios
from nextarm.bandit.summary import chance_best, clicks_per_cost, expected_cost
from tests.bandit.instances import extreme_arms, gamma_arms, make_arms, mixed_arms
from tests.bandit.twins import belief


def test_the_expected_cost_follows_each_model():
    assert expected_cost(mixed_arms()) == pytest.approx([3, 4, 3.5, 4])


@pytest.mark.parametrize("model", [BINOMIAL, POISSON])
@pytest.mark.parametrize(("alpha", "beta"), [(1, 1), (30, 4), (12, 14_153), (3, 1e7), (2e5, 9e5)])
def test_a_fixed_cost_gets_the_beliefs_own_interval(model, alpha, beta):
    truth = belief(model, alpha, beta)
    arms = make_arms([4], reward_model=model, alpha=alpha, beta=beta, exposure=8)
    expected = 2 * np.array([truth.mean(), *truth.interval(0.95)])
    assert np.ravel(clicks_per_cost(arms)) == pytest.approx(expected, abs=0.01 * truth.std())


def test_an_interval_with_a_random_cost_still_covers_about_95_percent():
    arms = gamma_arms([4], [20], strength=5, alpha=30, beta=200)
    _, low, high = clicks_per_cost(arms)
    ratios, _ = draw_ratios(arms, 20_000, 0)
    assert np.mean((low < ratios) & (ratios < high)) == pytest.approx(0.95, abs=0.015)


def test_intervals_are_finite_and_ordered_over_the_whole_range():
    mean, low, high = clicks_per_cost(extreme_arms(np.random.default_rng(0), 2_000))
    assert np.all((low >= 0) & (low <= mean) & (mean <= high) & (high < np.inf))


def test_the_chance_of_being_best_leaves_out_closed_arms():
    chances = chance_best(make_arms([10, 1, 20], cap=[np.inf, 0, np.inf]), 0)
    assert chances == pytest.approx([0.75, 0, 0.25], abs=0.01)
