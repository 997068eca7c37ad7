import numpy as np
import pytest
from scipy import optimize

from nextarm.bandit.curves import crowd_all
from nextarm.bandit.hindsight import expected_hindsight, hindsight_clicks
from nextarm.bandit.sharing import best_split
from tests.bandit.instances import poisson_arms


def plain_best(rates, prices, elasticities, had, caps, budget, rounds):
    """A general solver's answer, with a variable for each arm and round."""
    before = np.zeros((rounds, len(rates)))
    before[0] = had

    def loss(money):
        totals = (before + money.reshape(before.shape)) / prices
        return -np.sum(rates * prices * (totals**elasticities - (before / prices) ** elasticities))

    limits = [
        optimize.LinearConstraint(np.ones(before.size), ub=budget),
        optimize.LinearConstraint(np.tile(np.eye(len(rates)), rounds), ub=caps),
    ]
    start, ranges = np.full(before.size, 0.5), [(1e-9, None)] * before.size
    options = {"ftol": 1e-12, "maxiter": 500}
    return -optimize.minimize(loss, start, bounds=ranges, constraints=limits, options=options).fun


@pytest.mark.parametrize("seed", range(12))
def test_the_best_split_is_that_of_a_general_solver(seed):
    rng = np.random.default_rng(seed)
    rates, prices, rounds = rng.uniform(0.5, 2, 4), rng.uniform(1, 3, 4), rng.integers(1, 4)
    elasticities = np.append(0.5, rng.choice([0.2, 0.7, 1], 3))
    had, caps = rng.choice([0, 4.0, 60], 4), rng.choice([7, 25, 1e3], 4)
    arms = poisson_arms(prices, bend=1 - elasticities, cap=caps)
    crowd_all(arms, had)
    ratios = (rates * arms["exposure"] / prices)[np.newaxis]
    best = plain_best(rates, prices, elasticities, had, caps, 80, rounds)
    assert hindsight_clicks(arms, ratios, 80, rounds) == pytest.approx(best, rel=1e-5)
    assert best_split(arms, ratios, 80, rounds).sum() == pytest.approx(min(caps.sum(), 80))


def test_the_expected_hindsight_of_a_common_curve_is_the_mean_of_its_closed_form():
    rates = np.random.default_rng(0).gamma([0.5, 3], [2, 0.5], (1_000_000, 2))
    arms = poisson_arms([1, 1], alpha=[0.5, 3], beta=[0.5, 2], bend=0.5)
    value = expected_hindsight(arms, 300, 0, rounds=3).value
    assert value == pytest.approx(3 * 10 * np.hypot(*rates.T).mean(), rel=5e-3)
