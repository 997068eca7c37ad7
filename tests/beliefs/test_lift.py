import math

import numpy as np
import pytest

from benchmarks.holdout import clicks, flight, miss_rate, revenue
from nextarm.beliefs import lift
from tests.offline.samples import real

TERMS = {"shares": (0.5, 0.1), "every": 100, "lag": 3}


def test_the_interval_is_the_published_sequence_around_the_ratio():
    rng, sums, sides = np.random.default_rng(0), np.zeros((1, lift.WIDTH)), []
    for is_held_out, plays, rate in ((False, 3000, 2.2), (True, 1000, 2.0)):
        cost = rng.uniform(1, 3, plays)
        brought = rng.poisson(rate * cost)
        for play in zip(cost, brought, strict=True):
            sums[0] += lift.play_sums(0.25, is_held_out, play[0], (play[1], 0, 0))
        ratio = brought.sum() / cost.sum()
        sides.append((ratio, ((brought - ratio * cost) ** 2).sum() / brought.sum() ** 2))
    (ours, our_variance), (theirs, their_variance) = sides
    variance = our_variance + their_variance
    n_r = (-2 * math.log(0.05) + math.log(1 - 2 * math.log(0.05))) * 0.03**2 / variance
    width = math.sqrt(variance * 2 * (n_r + 1) / n_r * math.log(math.sqrt(n_r + 1) / 0.05))
    expected = ours / theirs * np.exp([0, -width, width])
    assert lift.measure(sums, "clicks", np.ones((2, 1)), np.ones(1))[1:4] == pytest.approx(expected)


@pytest.mark.parametrize("market", [clicks(3, 1, 0.9), clicks(2, 2, 0.9)])
def test_read_all_along_it_seldom_misses_and_ends_narrow(market):
    assert miss_rate(market, 100, plays=3000, **TERMS) <= 0.06
    *_, (_, last) = flight(market, plays=3000, seed=0, **TERMS)
    assert last.high / last.low < 1.35


@pytest.mark.slow
def test_it_seldom_misses_for_rare_and_heavy_tailed_revenue():
    real("hillstrom_trial.csv")
    assert miss_rate(revenue(0.9), 200, plays=40_000, **TERMS) <= 0.06
