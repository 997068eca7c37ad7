"""IRS.INDEX with no short cut: futures are drawn whole, and every arm still in takes each trial.

These are the choices that `KERNELS_VERSION` 1 stands for. It is compiled, since a wrong short cut
may show only once in thousands of decisions.
"""

import math

import numpy as np

from nextarm.bandit.arms import FIXED
from nextarm.bandit.compiling import kernel
from nextarm.bandit.futures import COARSE, POINT, points_needed, sample_future
from nextarm.bandit.models import (
    count_pending,
    draw_mean_cost,
    draw_rate,
    low_cost,
    mean_cost,
    mean_ratio,
    plays_ahead,
    rate_sd,
)
from nextarm.bandit.policies.base import Policy
from nextarm.bandit.tails import upper_tail


@kernel
def whole_futures(arms, budget, horizon, rng):
    """Each arm's money, and its future."""
    money, most_plays = np.empty(len(arms)), 0.0
    for a, arm in enumerate(arms):
        money[a] = min(budget, arm.cap, horizon * mean_cost(arm))
        if arm.cost_model == FIXED:
            money[a] = plays_ahead(arm, budget, horizon) * arm.price
        most_plays = max(most_plays, money[a] / low_cost(arm))
    futures = []
    for a, arm in enumerate(arms):
        future = np.empty(points_needed(most_plays, COARSE), POINT)
        rate, cost = draw_rate(arm, rng), draw_mean_cost(arm, rng)
        futures.append(future[: sample_future(arm, rate, cost, money[a], COARSE, rng, future)])
    return money, futures


@kernel
def passes(arm, future, money, sure):
    if arm.cost_model == FIXED and sure * arm.price <= future[0].clicks:
        return True
    credit, least = 0.0, math.inf
    for j, point in enumerate(future):
        scale = arm.exposure / point.cost
        excess = scale * upper_tail(arm.reward_model, point.alpha, point.beta, sure / scale)[1]
        least = min(least, excess)
        if j == 0:
            credit = money * excess
        elif credit >= (money - point.spent) * least:
            return True
        plays = future[min(j + 1, len(future) - 1)].plays - point.plays
        credit -= plays * max((sure + excess) * point.cost - point.clicks, 0.0)
        if credit < 0:
            break
    return False


def _rule(arms, budget, horizon, rng, explain, scores):
    start = step = 0.0
    for arm in arms:
        count_pending(arm, rng)
        start = max(start, mean_ratio(arm) * (1 - 1e-11))
        step = max(step, rate_sd(arm, arm.alpha, arm.beta) * arm.exposure / mean_cost(arm))
    money, futures = whole_futures(arms, budget, horizon, rng)
    low, high, still_in = 0.0, math.inf, list(range(len(arms)))
    for _ in range(200):
        if len(still_in) == 1 or low >= high * (1 - 1e-11):
            break
        stride = start if low < start else 2 * low - start + step
        trial = stride if high == math.inf else (low + high) / 2
        passed = [a for a in still_in if passes(arms[a], futures[a], money[a], trial)]
        if len(passed):
            low, still_in = trial, passed
        else:
            high = trial
    for a in still_in:
        scores[a] = 1


PLAIN_INDEX = Policy(_rule)
