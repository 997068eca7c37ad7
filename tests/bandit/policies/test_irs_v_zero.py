import itertools
import math

import numpy as np
import pytest

from nextarm.bandit.draws import open_stream
from nextarm.bandit.futures import EVERY_PLAY
from nextarm.bandit.models import draw_world
from nextarm.bandit.policies import POLICIES
from nextarm.bandit.policies.irs_v_zero import common_unit, solve_inner
from tests.bandit.instances import gamma_arms, make_arms, poisson_arms, two_point_arms
from tests.bandit.twins import future_of, rule_stream


def splits(arms, budget, rng):
    """The value of every affordable split of plays, in the future that `rng` gives."""
    rates, costs = draw_world(arms, rng)
    penalty, spent, earned = np.max(rates * arms["exposure"] / costs), [], []
    for arm, rate, cost in zip(arms, rates, costs, strict=True):
        future = future_of(arm, rate, cost, budget, EVERY_PLAY, rng)
        pay = future["clicks"][:-1] + penalty * (np.diff(future["spent"]) - future["cost"][:-1])
        spent.append(future["spent"])
        earned.append([0, *np.cumsum(pay)])
    return {
        plays: sum(earned[a][n] for a, n in enumerate(plays))
        for plays in itertools.product(*[range(len(each)) for each in spent])
        if sum(spent[a][n] for a, n in enumerate(plays)) <= budget
    }


@pytest.mark.parametrize(
    "arms", [make_arms([4, 6, 10], exposure=[2, 3, 5]), two_point_arms([2, 4], [8, 6])]
)
def test_scores_are_the_best_split_that_brute_force_finds(arms):
    for seed in range(30):
        values = splits(arms, 41, rule_stream(seed))
        plays = POLICIES["irs-v-zero"].scores(arms, 41, math.inf, seed)
        assert values[tuple(plays)] == pytest.approx(max(values.values()))

        rng = rule_stream(seed)
        value = solve_inner(arms, *draw_world(arms, rng), 41.0, 512, rng, plays)
        assert value == pytest.approx(max(values.values()))


@pytest.mark.parametrize(
    ("arms", "unit"),
    [
        (make_arms([3_750, 7_200, 2_700]), 150),
        (make_arms([0.6, 0.9]), 0.3),
        (two_point_arms([4], [10]), 2),
        (make_arms([0.1237, 0.2111]), 0),
        (make_arms([1e9, 1e-9]), 0),
        (make_arms([10, 20.000_000_01]), 0),
        (gamma_arms([4], [8]), 0),
    ],
)
def test_the_common_unit_of_costs_is_found_unless_it_is_too_small(arms, unit):
    assert common_unit(arms, 0.05) == pytest.approx(unit)


def test_a_divisible_arm_is_paid_for_the_last_part_of_a_play():
    arms, plays = poisson_arms([1_237], alpha=1e12, beta=1e15), np.empty(1)
    rng = open_stream(0)
    assert solve_inner(arms, *draw_world(arms, rng), 1e9, 512, rng, plays) == pytest.approx(1e6)
    assert plays == pytest.approx(1e9 / 1_237)
