import math

import numpy as np
import pytest
from scipy import stats

from nextarm.bandit.policies import POLICIES
from tests.bandit.instances import make_arms


@pytest.mark.parametrize(
    ("budget", "cap", "horizon"), [(14, math.inf, math.inf), (99, 12, math.inf), (99, math.inf, 4)]
)
def test_a_score_is_the_mean_before_the_last_of_four_plays(budget, cap, horizon):
    arms = make_arms([3], alpha=2, beta=5, exposure=2, cap=cap)
    scores = np.array(
        [POLICIES["irs-fh"].scores(arms, budget, horizon, s)[0] for s in range(5_000)]
    )
    clicks = scores * 3 / 2 * (7 + 6) - 2
    assert clicks == pytest.approx(np.rint(clicks))
    expected = 5_000 * stats.betabinom(6, 2, 5).pmf(range(7))
    assert stats.chisquare(np.bincount(np.rint(clicks).astype(int)), expected).pvalue > 1e-3


def test_the_last_play_is_greedy():
    arms = make_arms([2, 3], alpha=[1, 4])
    assert POLICIES["irs-fh"].scores(arms, 3, math.inf, 0) == pytest.approx([1 / 4, 4 / 15])
