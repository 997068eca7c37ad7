from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

from nextarm.bandit.arms import POISSON
from nextarm.bandit.bounds import lagrangian, optimal_value
from nextarm.bandit.hindsight import expected_best_ratio
from nextarm.bandit.policies import POLICIES
from nextarm.bandit.rollout import Terms, roll_out
from tests.bandit.instances import (
    example,
    extreme_arms,
    extreme_budget,
    in_any_unit,
    make_arms,
    poisson_arms,
)


def bound(arms, budget, work=1.0):
    return lagrangian.bound(arms, float(budget), budget * expected_best_ratio(arms), work)


def plain_profit(arm, budget, price):
    """Vₐ(λ), play by play and click by click."""
    plays, each, counts = (
        int(min(budget, arm["cap"]) / arm["price"]),
        arm["exposure"],
        np.arange(60),
    )

    @cache
    def outcomes(seen, clicks, more):
        alpha, beta = arm["alpha"] + clicks, arm["beta"] + seen * each
        if arm["reward_model"] == POISSON:
            return stats.nbinom.pmf(counts, alpha, beta / (beta + more * each))
        return stats.betabinom.pmf(counts, int(more * each), alpha, beta - clicks)

    @cache
    def value(seen, clicks, left):
        if left == 0:
            return 0.0
        chances = outcomes(seen, clicks, 1)
        later = [n + value(seen + 1, clicks + n, left - 1) for n in counts[chances > 1e-9]]
        return max(chances[chances > 1e-9] @ later - price * arm["price"], 0.0)

    chances = outcomes(0, 0, arm["pending"]) if arm["pending"] else counts == 0
    return sum(chances[n] * value(arm["pending"], n, plays) for n in counts[chances > 1e-9])


@pytest.mark.parametrize(
    ("arms", "budget", "value"),
    [
        (make_arms([1] * 100, beta=9), 400, 124.6),
        (make_arms([1] * 20, beta=9), 400, 113.6),
        (make_arms([1] * 20, beta=9), 100, 23.0),
        (*example("ipinyou"), 685.6),
        (*example("two-arms"), 114.3),
    ],
)
def test_it_matches_an_independent_search_over_sixty_prices(arms, budget, value):
    assert 0.99 * value < bound(arms, budget) < 1.001 * value


@pytest.mark.parametrize(
    "arm",
    [
        make_arms([1], alpha=2, beta=5, exposure=3, pending=2),
        poisson_arms([2], alpha=1.5, beta=8, cap=8, pending=1),
    ],
)
def test_it_is_the_plain_induction_with_caps_and_pending_plays(arm):
    found = optimize.minimize_scalar(
        lambda price: 10 * price + 6 * plain_profit(arm[0], 10, price),
        bounds=(0, 3),
        options={"xatol": 2e-3},
    )
    assert bound(np.tile(arm, 6), 10) == pytest.approx(found.fun, rel=2e-3)


@pytest.mark.parametrize("seed", range(20))
def test_it_is_never_below_the_optimum(seed):
    rng = np.random.default_rng(seed)
    beliefs = {name: 10 ** rng.uniform(-2, 1.5, 3) for name in ("alpha", "beta")}
    arms = make_arms(rng.integers(1, 4, 3), cap=rng.choice([4, np.inf], 3), **beliefs)
    assert bound(arms, 15) >= optimal_value(arms, 15).value * (1 - 1e-7)


@pytest.mark.parametrize("budget", [3e3, 1e9])
def test_less_work_only_loosens_it_and_it_stays_above_a_good_policy(budget):
    arms = poisson_arms([1] * 40, alpha=np.linspace(0.5, 2, 40), beta=60)
    coarse, middling, fine = (bound(arms, budget, work) for work in (1e-6, 0.01, 0.3))
    terms = Terms(budget, budget, single_decisions=0, growth=0.05)
    earned = roll_out(POLICIES["gittins"], arms, terms, np.arange(60))["clicks"].sum(axis=1)
    assert coarse >= middling >= fine > earned.mean()


def test_where_the_caps_cannot_take_the_budget_it_is_all_that_they_buy():
    assert bound(make_arms([1, 2], alpha=[1, 3], cap=[10, 9]), 100) == pytest.approx(5 + 3)


@pytest.mark.filterwarnings("error")
def test_it_is_finite_and_above_the_best_single_arm_over_the_whole_range():
    for seed in range(100):
        rng = np.random.default_rng(seed)
        arms = in_any_unit(rng, extreme_arms(rng, rng.choice([1, 2, 6])))
        arms[["cost_model", "bend"]] = (0, 0)
        budget = extreme_budget(rng, arms)
        weights = arms["beta"] + arms["alpha"] * (arms["reward_model"] != POISSON)
        plays = np.floor(np.minimum(budget, arms["cap"]) / arms["price"])
        alone = np.max(plays * arms["exposure"] * arms["alpha"] / weights)
        assert alone * (1 - 1e-4) <= bound(arms, budget, 0.002) < np.inf, seed
