import math

import numpy as np
import pytest

from nextarm.bandit.draws import open_stream
from nextarm.bandit.policies.base import select_playable
from nextarm.bandit.prospects import draw_prospects, has_point, is_alike
from tests.bandit.instances import close_rivals, extreme_arms, extreme_budget, poisson_arms
from tests.bandit.plain_index import whole_futures


def test_futures_drawn_late_and_out_of_order_are_those_drawn_whole_from_one_stream():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        arms = extreme_arms(rng, 6)
        arms, budget = close_rivals(rng, 6) if seed % 2 else (arms, extreme_budget(rng, arms))
        arms, horizon = select_playable(arms, budget)[0], rng.choice([9.0, math.inf, math.inf])
        ours, theirs = open_stream(seed), open_stream(seed)
        prospects, futures = draw_prospects(arms, budget, horizon, ours)
        _, expected = whole_futures(arms, budget, horizon, theirs)
        assert ours == theirs
        for a in rng.permutation(len(arms)):
            length = 1
            while has_point(arms[a], prospects[a], futures[a], length):
                length += 1
            assert futures[a, :length].tolist() == expected[a].tolist()


@pytest.mark.parametrize(
    "field", [None, "reward_model", "alpha", "beta", "exposure", "price", "cap", "cost_model"]
)
def test_arms_that_differ_in_any_term_are_not_alike(field):
    arms = poisson_arms([2, 2], alpha=3, beta=5, cap=100, cost_low=1, cost_alpha=1, cost_beta=1)
    if field:
        arms[field][0] = abs(arms[field][0] - 1)
    prospects, futures = draw_prospects(arms, 1e3, math.inf, open_stream(0))
    assert is_alike(arms, prospects, futures, 0, 1) == (field is None)
