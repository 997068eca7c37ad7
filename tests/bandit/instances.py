"""Arms for the tests of the maths."""

import math
from pathlib import Path

import numpy as np

from nextarm.bandit.arms import BINOMIAL, FIXED, GAMMA, POISSON, TWO_POINT, uniform_arms
from nextarm.bandit.curves import crowd_all
from nextarm.ledger.beliefs import build_arms
from nextarm.store.portfolio_file import read_portfolio

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    """The arms and the budget of one of the paper's instances."""
    portfolio = read_portfolio(EXAMPLES / f"{name}.yaml")
    return build_arms(portfolio.campaigns), float(portfolio.budget_micros)


def make_arms(prices, **fields):
    arms = uniform_arms(*prices)
    for name, values in fields.items():
        arms[name] = values
    return arms


def two_point_arms(lows, highs, **fields):
    beliefs = {"cost_alpha": 1, "cost_beta": 1, **fields}
    return make_arms(highs, cost_model=TWO_POINT, cost_low=lows, **beliefs)


def gamma_arms(means, maxima, shape=4.0, strength=2.0, **fields):
    belief = {"cost_alpha": 1 + shape * strength, "cost_beta": strength * np.asarray(means)}
    return make_arms(maxima, cost_model=GAMMA, cost_shape=shape, **belief, **fields)


def poisson_arms(prices, **fields):
    return make_arms(prices, reward_model=POISSON, exposure=prices, **fields)


def mixed_arms():
    """One arm of each kind, with ratios close enough that any of them may be the best."""
    return np.concatenate(
        [
            make_arms([3], alpha=2, beta=5, exposure=2),
            poisson_arms([4], alpha=2, beta=11),
            two_point_arms([2], [5], alpha=3, beta=2),
            gamma_arms([4], [7], alpha=1.5, beta=4, exposure=3, dispersion=1.5),
        ]
    )


def extreme_arms(rng, count):
    """Arms from all over the accepted ranges, and often from their very ends."""

    def spread(least_power, most_power):
        margin = (most_power - least_power) / 4
        powers = rng.uniform(least_power - margin, most_power + margin, count)
        return 10 ** np.clip(powers, least_power, most_power)

    # Half of the portfolios have like prices, so that their arms really compete.
    prices = spread(0, 18) if rng.random() < 0.5 else spread(0, 17)[0] * spread(0, 1)
    prices = np.ceil(prices)
    is_poisson = rng.random(count) < 0.3
    cost_models = np.where(is_poisson | (prices < 2), FIXED, rng.integers(0, 3, count))
    lows = np.clip(np.floor(prices * spread(-6, 0)), 1, np.maximum(prices * 0.99 - 1, 1))
    shapes, strengths, is_gamma = spread(-2, 6), spread(-3, 15), cost_models == GAMMA
    return make_arms(
        prices,
        reward_model=is_poisson,
        alpha=spread(-3, 15),
        beta=np.where(is_poisson, spread(-3, 21), spread(-3, 15)),
        exposure=np.where(is_poisson, prices, np.ceil(spread(0, 12))),
        dispersion=np.where(rng.random(count) < 0.5, 1, spread(-3, 6)),
        cost_model=cost_models,
        cost_low=lows,
        cost_shape=shapes,
        cost_alpha=np.where(is_gamma, 1 + shapes * strengths, strengths),
        cost_beta=np.where(is_gamma, strengths * lows, spread(-3, 15)),
        pending=np.where(rng.random(count) < 0.7, 0, np.ceil(spread(0, 6))),
        cap=np.where(rng.random(count) < 0.7, np.inf, np.floor(prices * spread(-1, 3))),
    )


def in_any_unit(rng, arms):
    """The same arms as an objective and a curve leave them: each count is worth some amount, the
    beliefs may be far vaguer, and part of a round may be spent."""
    count, arms = len(arms), arms.copy()
    worth = 10 ** rng.uniform(-12, 12) * 10 ** rng.uniform(-1, 1, count)
    arms["exposure"] *= worth
    arms["dispersion"] *= worth
    arms["alpha"] *= np.where(rng.random(count) < 0.7, 1, 10 ** rng.uniform(-6, 0, count))
    if rng.random() < 0.7:
        arms["bend"] = rng.choice([0, 0.001, 0.5, 0.999], count)
        crowd_all(arms, arms["price"] * np.floor(10 ** rng.uniform(-3, 9, count)))
    return arms


def extreme_budget(rng, arms):
    plays = 10 ** rng.uniform(-0.5, rng.choice([1.5, 12]))
    return float(min(np.ceil(rng.choice(arms["price"]) * plays), 1e18))


def close_rivals(rng, count):
    """Arms of one model whose indices nearly tie, as under a curve, and a budget for them.

    They range from untried to well known, and from a click in many plays to many in one. Some
    portfolios repeat a few arms, or the same belief on other terms.
    """
    alpha = 10 ** rng.uniform(-1.5, 3.5) * rng.lognormal(0, rng.choice([0, 0.02, 0.5]), count)
    clicks, plays = 10 ** rng.uniform(-2.5, 1.5), 10 ** rng.uniform(0.5, 10)
    hope = 1 + math.sqrt(math.log(plays)) / np.sqrt(alpha)
    rates = clicks / hope * rng.lognormal(0, rng.choice([0, 0.001, 0.05]), count)
    arms = poisson_arms(np.ones(count), alpha=alpha, beta=alpha / rates)
    if rng.random() < 0.25:
        arms[["reward_model", "exposure"]] = BINOMIAL, 1_000
        arms["beta"] *= 1_000
    if rng.random() < 0.4:
        arms = rng.choice(arms[:3], count)
    for field, values in (
        ("dispersion", rng.choice([1, 1.5, 40], count)),
        ("pending", rng.choice([0, 1, 30, 1e4], count)),
        ("cap", np.ceil(plays * rng.choice([0.01, 0.5, 2], count))),
        ("exposure", arms["exposure"] * rng.choice([1, 1.001], count)),
    ):
        if rng.random() < 0.25:
            arms[field] = values
    return arms, float(np.ceil(plays))
