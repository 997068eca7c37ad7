import itertools

import numpy as np
import pytest

from nextarm.bandit.knapsack import pack_plays, split_cells
from tests.bandit.instances import make_arms, poisson_arms


def test_cells_are_split_as_brute_force_would():
    rng = np.random.default_rng(0)
    for count in [1, 2, 3, 4] * 10:
        curves = np.cumsum(rng.random((count, 8)) * (rng.random((count, 8)) < 0.6), axis=1)
        splits = [each for each in itertools.product(range(8), repeat=count) if sum(each) < 8]
        shares = split_cells(curves)
        assert shares.sum() < 8
        assert curves[range(count), shares].sum() == pytest.approx(
            curves[range(count), splits].sum(axis=1).max()
        )


def test_plays_are_packed_as_brute_force_would():
    rng = np.random.default_rng(0)
    splits = np.array(list(itertools.product(range(11), repeat=4)))
    for _ in range(100):
        arms = make_arms(rng.integers(3, 12, 4), cap=rng.choice([np.inf, 12, 20], 4))
        ratios, budget = 1 + rng.random(4) / 3, float(rng.integers(1, 33))
        spend = splits * arms["price"]
        allowed = spend[(spend.sum(axis=1) <= budget) & (spend <= arms["cap"]).all(axis=1)]
        plays, is_best = pack_plays(arms, ratios, budget)
        assert is_best
        assert plays * arms["price"] @ ratios == pytest.approx((allowed @ ratios).max())


def test_a_divisible_arm_takes_the_money_that_whole_plays_leave():
    arms = np.concatenate([make_arms([4]), poisson_arms([4])])
    assert pack_plays(arms, np.array([2.0, 1.0]), 9.0)[0].tolist() == [2, 0.25]
