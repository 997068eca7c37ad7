import itertools

import numpy as np
import pytest

from nextarm.bandit.arms import BINOMIAL, POISSON
from nextarm.bandit.tails import upper_tail
from tests.bandit.twins import belief, expected_max

COUNTS = (0.001, 0.5, 1.0, 5.9, 6.0, 40.0, 14_153.0, 2e6)


@pytest.mark.parametrize("model", [BINOMIAL, POISSON])
def test_the_chance_and_the_excess_agree_with_scipy(model):
    for alpha, beta in itertools.product(COUNTS, repeat=2):
        truth = belief(model, alpha, beta)
        mean, sd = truth.mean(), truth.std()
        points = np.maximum(mean + sd * np.array([-3, -1, -1e-7, 0, 0.01, 0.5, 2, 5]), 0)
        chances, excesses = np.transpose([upper_tail(model, alpha, beta, x) for x in points])
        assert chances == pytest.approx(truth.sf(points), abs=1.5e-4), (alpha, beta)
        expected = expected_max(model, alpha, beta, points) - points
        assert excesses == pytest.approx(expected, abs=3e-4 * sd), (alpha, beta)


@pytest.mark.parametrize("model", [BINOMIAL, POISSON])
def test_huge_counts_have_normal_tails(model):
    truth = belief(model, 1e15, 3e15)
    chance, excess = upper_tail(model, 1e15, 3e15, truth.mean() + truth.std())
    assert (chance, excess / truth.std()) == pytest.approx((0.158655, 0.083315), abs=1e-5)
