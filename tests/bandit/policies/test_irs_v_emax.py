import math
from functools import cache

import numpy as np
import pytest

from nextarm.bandit.lattice import build_lattice
from nextarm.bandit.models import draw_world
from nextarm.bandit.policies import POLICIES
from nextarm.bandit.policies.irs_v_emax import sample_futures
from tests.bandit.instances import make_arms, two_point_arms
from tests.bandit.twins import chance_below, rule_stream


def first_play_values(arms, budget, rng):
    """The best order of plays after each first one, by recursion and a fine integral."""
    world = draw_world(arms, rng)
    joined, starts = sample_futures(arms, *world, build_lattice(arms, budget)[0], rng)
    futures = np.split(joined, starts[1:-1])
    ratios = (np.arange(1_000) + 0.5) / 1_000

    @cache
    def gamma(counts):
        below = np.ones_like(ratios)
        for arm, future, n in zip(arms, futures, counts, strict=True):
            rates = ratios * future["cost"][n] / arm["exposure"]
            below *= chance_below(arm["reward_model"], future["alpha"][n], future["beta"][n], rates)
        return np.mean(1 - below)

    def left(counts):
        return budget - sum(future["spent"][n] for future, n in zip(futures, counts, strict=True))

    @cache
    def value(counts, a):
        now, after = futures[a][counts[a]], tuple(n + (b == a) for b, n in enumerate(counts))
        if left(after) < 0:
            return 0
        pay = now["clicks"] + (left(counts) - now["cost"]) * gamma(counts)
        pay -= left(after) * gamma(after)
        return pay + max(0, *(value(after, b) for b in range(len(arms))))

    return [value((0,) * len(arms), a) for a in range(len(arms))]


@pytest.mark.parametrize(
    "arms",
    [make_arms([2, 3, 5], exposure=[1, 2, 3], beta=[1, 2, 1]), two_point_arms([2, 3], [5, 4])],
)
def test_scores_are_the_twins_values_of_the_same_future(arms):
    for seed in range(8):
        scores = POLICIES["irs-v-emax"].scores(arms, 15, math.inf, seed)
        assert scores == pytest.approx(first_play_values(arms, 15.0, rule_stream(seed)), abs=0.01)
