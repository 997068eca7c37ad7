"""Slow, plain versions of the maths, written from the formulas with scipy."""

import numpy as np
from scipy import special, stats

from nextarm.bandit.arms import POISSON
from nextarm.bandit.draws import draw_uniform, open_stream
from nextarm.bandit.futures import POINT, sample_future


def belief(model, alpha, beta):
    return stats.gamma(alpha, scale=1 / beta) if model == POISSON else stats.beta(alpha, beta)


def chance_below(model, alpha, beta, x):
    if model == POISSON:
        return special.gammainc(alpha, beta * x)
    return special.betainc(alpha, beta, np.minimum(x, 1))


def expected_max(model, alpha, beta, floor):
    """E[max(θ, floor)], by the closed form in appendix A of the paper."""
    mean = alpha / beta if model == POISSON else alpha / (alpha + beta)
    above = 1 - chance_below(model, alpha + 1, beta, floor)
    return floor * chance_below(model, alpha, beta, floor) + mean * above


def rule_stream(seed):
    """The random numbers that a rule is given for this seed. The first went to breaking ties."""
    rng = open_stream(seed)
    draw_uniform(rng)
    return rng


def future_of(arm, rate, cost, money, growth, rng):
    future = np.empty(2_000, POINT)
    return future[: sample_future(arm, rate, cost, float(money), growth, rng, future)]


def is_near(samples, mean, errors=4):
    """Whether the samples' mean is within this many standard errors of `mean`."""
    return abs(np.mean(samples) - mean) <= errors * stats.sem(samples) + 1e-9 * abs(mean)
