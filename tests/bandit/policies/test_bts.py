import math

import numpy as np
import pytest
from scipy import stats

from nextarm.bandit.policies import POLICIES
from tests.bandit.instances import mixed_arms

# Each arm's true ratio, drawn straight from its model.
RATIOS = [
    lambda rng, size: rng.beta(2, 5, size) * 2 / 3,
    lambda rng, size: rng.gamma(2, 1 / 11, size),
    lambda rng, size: rng.beta(3, 2, size) / (2 + 3 * rng.beta(1, 1, size)),
    lambda rng, size: rng.beta(1.5, 4, size) * 3 / (4 / rng.gamma(9, 1 / 8, size)),
]


@pytest.mark.parametrize("a", range(4))
def test_a_score_is_a_draw_of_the_arms_true_ratio(a):
    arms = mixed_arms()
    scores = [POLICIES["bts"].scores(arms, 100, math.inf, seed)[a] for seed in range(8_000)]
    assert stats.ks_2samp(scores, RATIOS[a](np.random.default_rng(0), 50_000)).pvalue > 1e-3
