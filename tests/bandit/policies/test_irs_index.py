import math

import numpy as np
import pytest

from nextarm.bandit.arms import FIXED
from nextarm.bandit.futures import COARSE
from nextarm.bandit.models import draw_mean_cost, draw_rate, fix_cost
from nextarm.bandit.policies import POLICIES
from tests.bandit.instances import (
    close_rivals,
    example,
    extreme_arms,
    extreme_budget,
    in_any_unit,
    make_arms,
    mixed_arms,
)
from tests.bandit.plain_index import PLAIN_INDEX
from tests.bandit.twins import expected_max, future_of, rule_stream


def phi(arm, future, money, sure):
    scale = arm["exposure"] / future["cost"]
    gamma = scale * expected_max(arm["reward_model"], future["alpha"], future["beta"], sure / scale)
    paid = np.cumsum(np.diff(future["plays"]) * (future["clicks"] - future["cost"] * gamma)[:-1])
    rest = (money - future["spent"]) * (sure - np.minimum.accumulate(gamma))
    return np.max(money * gamma[0] + rest[1:] + paid) - money * sure


def indices(arms, budget, rng):
    """Each arm's largest λ with φ(λ) ≥ 0, by bisection."""
    for arm in arms:
        money = budget // arm["price"] * arm["price"] if arm["cost_model"] == FIXED else budget
        future = future_of(arm, draw_rate(arm, rng), draw_mean_cost(arm, rng), money, COARSE, rng)
        low, high = 0.0, 20 * future[0]["clicks"] / future[0]["cost"]
        for _ in range(24):
            middle = (low + high) / 2
            is_worth_it = phi(arm, future, money, middle) >= 0
            low, high = (middle, high) if is_worth_it else (low, middle)
        yield low


@pytest.mark.parametrize(
    ("arms", "budget"), [example("two-arms"), example("ipinyou"), (mixed_arms(), 90)]
)
def test_scores_are_the_twins_indices_of_the_same_future(arms, budget):
    for seed in range(15):
        scores = POLICIES["irs-index"].scores(arms, budget, math.inf, seed)
        assert scores == pytest.approx(list(indices(arms, budget, rule_stream(seed))), rel=2e-3)


def test_the_simple_extension_takes_sampled_costs_as_prices():
    for seed in range(10):
        arms, rng = mixed_arms(), rule_stream(seed)
        scores = POLICIES["irs-index-s"].scores(arms, 90, math.inf, seed)
        for arm in arms:
            fix_cost(arm, draw_mean_cost(arm, rng))
        assert scores == pytest.approx(list(indices(arms, 90, rng)), rel=2e-3)


def test_the_index_of_a_last_play_is_its_mean():
    arms = make_arms([2, 3], alpha=[1, 4])
    assert POLICIES["irs-index"].scores(arms, 3, math.inf, 0) == pytest.approx([1 / 4, 4 / 15])


def extreme_rivals(rng, count):
    """Such arms are seldom close, so each comes several times, the same or nearly so."""
    arms = rng.choice(in_any_unit(rng, extreme_arms(rng, 3)), count)
    arms["beta"] *= rng.lognormal(0, rng.choice([0, 1e-9, 1e-4, 0.1]), count)
    return arms, extreme_budget(rng, arms)


def mixed_rivals(rng, count):
    return rng.choice(mixed_arms(), count), float(np.ceil(10 ** rng.uniform(1, 6)))


@pytest.mark.parametrize(
    ("make", "portfolios"), [(close_rivals, 1_500), (extreme_rivals, 300), (mixed_rivals, 100)]
)
def test_the_short_cuts_give_the_arm_of_a_plain_search_for_every_seed(make, portfolios):
    policy, contested = POLICIES["irs-index"], 0
    for number in range(portfolios):
        rng = np.random.default_rng(number)
        arms, budget = make(rng, rng.choice([3, 8, 30]))
        seeds = range(8 * number, 8 * number + 8)
        chosen = [policy.choose(arms, budget, math.inf, seed) for seed in seeds]
        assert chosen == [PLAIN_INDEX.choose(arms, budget, math.inf, s) for s in seeds], number
        scores = policy.scores(arms, budget, math.inf, seeds[0])
        assert chosen[0] == -1 or scores[chosen[0]] == np.nanmax(scores), number
        contested += len(set(chosen)) > 1
    assert contested > portfolios / 10
