import math

import numpy as np
import pytest
from scipy import optimize, stats

from nextarm.bandit.policies import POLICIES
from nextarm.bandit.policies.gittins import look_up_bonus
from nextarm.bandit.policies.gittins_table import solve_bonus
from tests.bandit.instances import make_arms, poisson_arms, two_point_arms

GITTINS = POLICIES["gittins"]


def exact_index(alpha, beta, horizon):
    """The sure reward that is worth as much as trying a Bernoulli arm."""

    def gain(sure):
        worth = np.zeros(horizon + 1)
        for plays in reversed(range(horizon)):
            chance = (alpha + np.arange(plays + 1)) / (alpha + beta + plays)
            later = np.maximum(worth, 0)
            worth = chance - sure + chance * later[1:] + (1 - chance) * later[:-1]
        return worth[0]

    return optimize.brentq(gain, 0, 1)


def index(arms, horizon):
    return GITTINS.scores(arms, 1e18, horizon, 0)[0]


@pytest.mark.parametrize(
    ("horizon", "exact"), [(1, 1 / 2), (2, 5 / 9), (3, 13 / 22), (4, 77 / 125), (5, 89 / 140)]
)
def test_a_uniform_arm_is_near_its_known_indices(horizon, exact):
    assert exact_index(1, 1, horizon) == pytest.approx(exact)
    assert index(make_arms([1]), horizon) == pytest.approx(exact, abs=0.015)


@pytest.mark.parametrize(("alpha", "beta"), [(3, 3), (2, 20), (20, 6), (5, 200), (100, 100)])
@pytest.mark.parametrize("horizon", [10, 300])
def test_the_index_is_within_an_eighth_of_a_deviation_of_the_exact_one(alpha, beta, horizon):
    assert index(make_arms([1], alpha=alpha, beta=beta), horizon) == pytest.approx(
        exact_index(alpha, beta, horizon), abs=stats.beta(alpha, beta).std() / 8
    )


def test_a_poisson_arm_scores_as_a_binomial_arm_of_rare_clicks():
    binomial = make_arms([50], alpha=4, beta=1e8, exposure=1e7)
    assert index(poisson_arms([50], alpha=4, beta=500), 100) == pytest.approx(index(binomial, 100))


@pytest.mark.parametrize(("weight", "plays"), [(1, 2), (0.3, 50), (700, 3_000), (3e7, 10**9)])
def test_the_table_holds_what_its_builder_computes_between_and_beyond_its_points(weight, plays):
    looked_up = look_up_bonus(float(weight), float(plays))
    assert looked_up == pytest.approx(solve_bonus(weight, plays), rel=0.015)


def test_the_builder_solves_two_plays_exactly():
    # One play moves the mean by a normal step, and the second is made only if it then pays.
    step = stats.norm(scale=math.sqrt(1 / 2))
    bonus = optimize.brentq(lambda z: step.var() * step.pdf(z) - z * step.sf(z) - z, 0, 1)
    assert solve_bonus(1, 2) == pytest.approx(bonus, abs=1e-4)


def test_pending_plays_count_as_evidence_at_the_mean():
    waiting, informed = make_arms([1], beta=3, pending=8), make_arms([1], alpha=3, beta=9)
    assert index(waiting, 100) == pytest.approx(index(informed, 100))


def test_an_unknown_cost_is_a_reason_to_explore():
    unknown, known = (two_point_arms([10], [20], cost_alpha=n, cost_beta=n) for n in (1, 1e9))
    assert index(unknown, 100) > index(known, 100) == pytest.approx(index(make_arms([15]), 100))


def test_the_endgame_gives_up_the_best_ratio_to_strand_less_money():
    arms = make_arms([6, 5], alpha=[630e3, 500e3], beta=[370e3, 500e3])
    assert GITTINS.choose(arms, 1_000, math.inf, 0) == 0
    assert GITTINS.choose(arms, 10, math.inf, 0) == 1
