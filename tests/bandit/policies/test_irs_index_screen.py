import math

import numpy as np

from nextarm.bandit.arms import POISSON
from nextarm.bandit.draws import open_stream
from nextarm.bandit.models import mean_ratio
from nextarm.bandit.policies.irs_index_screen import cannot_reach
from nextarm.bandit.prospects import draw_prospects
from tests.bandit.instances import close_rivals, poisson_arms
from tests.bandit.plain_index import passes, whole_futures


def edge(is_above, low):
    """A ratio that `is_above`, just past one that is not."""
    high = 1e6 * low
    assert is_above(high)
    for _ in range(24):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return high


def screened(arms, budget, seed):
    """About the least ratio that the one arm cannot reach, and the plain test of any ratio."""
    [arm] = arms
    [prospect], [lazy] = draw_prospects(arms, budget, math.inf, open_stream(seed))
    [money], [future] = whole_futures(arms, budget, math.inf, open_stream(seed))
    least = edge(lambda sure: cannot_reach(arm, prospect, lazy, sure), mean_ratio(arm))
    return least, lambda sure: passes(arm, future, money, sure)


def test_an_arm_that_is_turned_away_fails_there_and_at_every_higher_ratio():
    for seed in range(1_000):
        arms, budget = close_rivals(np.random.default_rng(seed), 3)
        if arms[0]["reward_model"] == POISSON or arms[0]["alpha"] <= arms[0]["beta"]:
            least, is_passed = screened(arms[:1], budget, seed)
            assert not any(map(is_passed, least * (1 + np.geomspace(1e-9, 1, 20)))), seed


def test_a_well_known_arm_of_rare_clicks_is_mostly_turned_away_just_above_its_index():
    arms = poisson_arms([1], alpha=900, beta=13_000)
    found = [screened(arms, 1e9, seed) for seed in range(100)]
    assert sum(is_passed(least * 0.9995) for least, is_passed in found) > 80
