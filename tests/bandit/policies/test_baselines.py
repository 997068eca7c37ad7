import math

import numpy as np
import pytest
from scipy import stats

from nextarm.bandit.policies import BASELINES, tally
from tests.bandit.instances import make_arms, two_point_arms

N, CLICKS, SPEND = np.array([400, 90]), np.array([240, 153]), np.array([5_200, 1_620])
ARMS = tally(two_point_arms([10, 10], [20, 20], exposure=2), N, CLICKS, SPEND)
R, C, T = CLICKS / N / 2, SPEND / N / 20, N.sum()
E, NU = np.sqrt(np.log(T - 1) / N), np.log((1_000 + SPEND.sum()) / 20 * 2) / 4


def wilson(successes, trials):
    level = 2 * stats.norm.cdf(math.sqrt(math.log(T + 1) / 2)) - 1
    return stats.binomtest(successes, trials).proportion_ci(level, method="wilson")


def shares(name, arms, budget):
    chosen = [BASELINES[name].choose(arms, budget, math.inf, seed) for seed in range(4_000)]
    return np.bincount(chosen, minlength=len(arms)) / len(chosen)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("even", -SPEND / 20),
        ("ucb-bv1", R / C + (1 + 1 / C.min()) * E / (C.min() - E)),
        ("i-ucb", R / C + E / 4),
        ("c-ucb", (R + E / 8) / C),
        ("m-ucb", (R + E / 16) / (C - E / 16)),
        (
            "pd-bwk",
            np.minimum(R + np.sqrt(NU * R / N) + NU / N, 1) / (C - np.sqrt(NU * C / N) - NU / N),
        ),
    ],
)
def test_scores_follow_the_published_formulas(name, expected):
    assert BASELINES[name].scores(ARMS, 1_000, math.inf, 0) == pytest.approx(expected)


def test_omega_ucb_divides_wilsons_limits():
    arms = tally(make_arms([10, 20]), N, [120, 45], N * [10, 20])
    expected = [
        wilson(120, 400).high / wilson(200, 400).low,
        wilson(45, 90).high / wilson(90, 90).low,
    ]
    assert BASELINES["omega-ucb"].scores(arms, 1_000, math.inf, 0) == pytest.approx(expected)


def test_greedy_takes_the_posterior_mean():
    scores = BASELINES["greedy"].scores(make_arms([2, 4], alpha=[1, 3]), 10, math.inf, 0)
    assert scores == pytest.approx([1 / 4, 3 / 16])


def test_b_greedy_explores_with_a_chance_of_arms_over_plays():
    arms = tally(make_arms([1, 1]), [4, 4], [3, 1], [4, 4])
    assert shares("b-greedy", arms, 10) == pytest.approx([7 / 8, 1 / 8], abs=0.02)


def test_kube_draws_in_proportion_to_its_greedy_packing():
    arms = tally(make_arms([10, 3]), [500, 500], [500, 0], [5_000, 1_500])
    assert shares("kube", arms, 39) == pytest.approx([1 / 2, 1 / 2], abs=0.03)


@pytest.mark.parametrize("name", [name for name in BASELINES if name != "greedy"])
def test_each_arm_is_played_once_first(name):
    arms = tally(make_arms([1, 9]), [5, 0], [5, 0], [5, 0])
    assert shares(name, arms, 100).tolist() == [0, 1]
