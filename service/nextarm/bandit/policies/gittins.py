"""The finite-horizon Gittins index, which IRS.INDEX approximates from a single sample.

The index comes from a table for Gaussian arms, corrected for the belief's skew, so a decision takes
the same time at any budget. Nothing is sampled, unless many plays are pending.
"""

import math

import numpy as np

from nextarm.bandit.arms import FIXED, GAMMA, POISSON, Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.knapsack import MAX_PACKED_ARMS, pack_plays
from nextarm.bandit.models import (
    cost_weight,
    count_pending,
    mean_cost,
    mean_rate,
    plays_ahead,
    rate_sd,
    rate_weight,
    whole,
)
from nextarm.bandit.policies.base import Policy
from nextarm.bandit.policies.gittins_table import LEAST_WEIGHT_POWER, MOST_POWER, PATH

_BONUSES = np.loadtxt(PATH, delimiter=",")

# The endgame starts when fewer than this many of the dearest plays are left.
_ENDGAME_PLAYS = 5


@kernel
def look_up_bonus(weight: float, plays: float) -> float:
    """The index of a Gaussian belief worth `weight` plays, in standard deviations over its mean."""
    row, column = math.log2(weight), math.log2(plays)
    # Past the table only their ratio matters, and past its largest ratio the last value holds.
    beyond = max(row - MOST_POWER, column - MOST_POWER, 0.0)
    row, column = max(row - beyond - LEAST_WEIGHT_POWER, 0.0), max(column - beyond, 0.0)
    i, j = min(int(row), _BONUSES.shape[0] - 2), min(int(column), _BONUSES.shape[1] - 2)
    down, across = row - i, column - j
    upper = _BONUSES[i, j] * (1 - across) + _BONUSES[i, j + 1] * across
    lower = _BONUSES[i + 1, j] * (1 - across) + _BONUSES[i + 1, j + 1] * across
    return float(upper * (1 - down) + lower * down)


@kernel
def _rate_bonus(arm: Arm, plays: float) -> float:
    """How far the index of the arm's rate is above its mean."""
    alpha, beta = arm.alpha, arm.beta
    z = look_up_bonus(rate_weight(arm), plays)
    sd = rate_sd(arm, alpha, beta)
    if arm.reward_model == POISSON:
        return sd * (z + z * z / (3 * math.sqrt(alpha)))
    total = alpha + beta
    skew = 2 * (beta - alpha) / (total * (total + 2) * sd)
    if skew < 0:
        # Past its peak the correction would make a longer horizon worth less.
        z = min(z, -3 / skew)
    return min(sd * (z + skew * z * z / 6), beta / total)


@kernel
def _cost_bonus(arm: Arm, plays: float) -> float:
    """The same for the chance that a random cost is lower than it seems, as a share of the cost."""
    weight, cost = cost_weight(arm) + arm.pending, mean_cost(arm)
    if arm.cost_model == GAMMA:
        relative_variance = 1 / (1 + arm.cost_shape * weight)
    else:
        relative_variance = max((cost - arm.cost_low) * (arm.price - cost), 0.0)
        relative_variance /= (weight + 1) * cost * cost
    return look_up_bonus(weight, plays) * math.sqrt(relative_variance)


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    dearest, are_fixed = 0.0, True
    for a, arm in enumerate(arms):
        count_pending(arm, rng)
        plays = plays_ahead(arm, budget, horizon)
        rate, bonus = mean_rate(arm, arm.alpha, arm.beta), _rate_bonus(arm, plays)
        if arm.cost_model != FIXED:
            bonus, are_fixed = math.hypot(bonus, rate * _cost_bonus(arm, plays)), False
        scores[a] = (rate + bonus) * arm.exposure / mean_cost(arm)
        dearest = max(dearest, arm.price)

    # Near the end the best index can strand money. Arms left out of the best packing score zero.
    if are_fixed and whole(budget / dearest) < _ENDGAME_PLAYS and len(arms) <= MAX_PACKED_ARMS:
        packed, _ = pack_plays(arms, scores, budget)
        for a in range(len(arms)):
            if packed[a] == 0:
                scores[a] = 0.0


GITTINS = Policy(_rule)
