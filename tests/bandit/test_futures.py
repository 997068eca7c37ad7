import numpy as np
import pytest

from nextarm.bandit.draws import open_stream
from nextarm.bandit.futures import COARSE, EVERY_PLAY, points_needed
from nextarm.bandit.models import draw_world, learn_pending
from nextarm.bandit.summary import expected_cost
from tests.bandit.instances import make_arms, mixed_arms, two_point_arms
from tests.bandit.twins import belief, future_of, is_near


def test_every_play_adds_all_its_impressions_to_the_belief():
    arm = make_arms([3], alpha=2, beta=5, exposure=40)[0]
    future = future_of(arm, 0.2, 3.0, 31, EVERY_PLAY, open_stream(0))
    assert future["plays"].tolist() == list(range(11))
    assert future["spent"] == pytest.approx(3 * future["plays"])
    assert future["alpha"] + future["beta"] == pytest.approx(7 + 40 * future["plays"])
    assert future["clicks"] == pytest.approx(40 * future["alpha"] / (7 + 40 * future["plays"]))


@pytest.mark.parametrize("plays", [1, 2, 50, 1e9, 1e18])
def test_blocks_reach_the_end_of_any_budget_in_a_few_points(plays):
    future = future_of(make_arms([1])[0], 0.2, 1.0, plays, COARSE, open_stream(0))
    assert future["plays"][-1] == pytest.approx(plays, rel=1e-12)
    assert len(future) <= points_needed(float(plays), COARSE) < 120


def test_nothing_is_learned_past_a_cap():
    future = future_of(make_arms([2], cap=6)[0], 0.5, 2.0, 20, EVERY_PLAY, open_stream(0))
    assert (future["alpha"] + future["beta"]).tolist() == [2, 3, 4, *[5] * 8]


def test_a_random_cost_is_learned_from_the_sampled_costs():
    future = future_of(two_point_arms([10], [20])[0], 0.5, 17.0, 300, EVERY_PLAY, open_stream(0))
    highs = future["spent"] / 10 - future["plays"]
    assert set(np.diff(future["spent"])) == {10, 20}
    assert future["cost"] == pytest.approx(10 + 10 * (1 + highs) / (2 + future["plays"]))


def test_learning_moves_means_fairly_and_by_as_much_as_bayes_rule_says():
    arms, rng = mixed_arms(), open_stream(0)
    arms["pending"] = 5
    worlds = np.tile(arms, (6_000, 1))
    for world in worlds:
        for arm, rate, cost in zip(world, *draw_world(arms, rng), strict=True):
            learn_pending(arm, rate, cost, rng)

    for a, arm in enumerate(arms):
        before = belief(arm["reward_model"], arm["alpha"], arm["beta"])
        after = belief(arm["reward_model"], worlds["alpha"][:, a], worlds["beta"][:, a])
        assert is_near(after.mean(), before.mean())
        assert is_near(after.var() + (after.mean() - before.mean()) ** 2, before.var())
        assert after.var().mean() < 0.7 * before.var()
        assert is_near(expected_cost(worlds[:, a]), expected_cost(arms)[a])
