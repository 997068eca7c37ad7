"""How far rates may move while a budget is spent, where a half-life says that they do.

The log of the portfolio's rate is taken as a random walk of variance s² a half-life H. It has
already moved from the faded mean of its past, and its mean over the next T days moves further:

    variance = s² · (1/(2 ln 2) + T/(3H))
"""

import math

import numpy as np

from nextarm.bandit.arms import Floats

# About what real accounts show; docs/maths.md has the figures.
_STEP = 0.3
# Prices and rates do not wander without end, however short the half-life.
_MOST_VARIANCE = 0.5
_TAILS = (0.025, 0.975)


def drift_variance(days: float, half_life_days: float | None) -> float:
    if half_life_days is None:
        return 0.0
    return min(_STEP**2 * (1 / math.log(4) + days / (3 * half_life_days)), _MOST_VARIANCE)


def outcome_range(
    outcomes: Floats, days: float, half_life_days: float | None, seed: int
) -> tuple[float, float]:
    """The middle 95% of the outcome, from draws of it at rates that stay still."""
    variance, rng = drift_variance(days, half_life_days), np.random.default_rng([seed, 1])
    moves = rng.lognormal(-variance / 2, math.sqrt(variance), len(outcomes))
    low, high = np.quantile(outcomes * moves, _TAILS).tolist()
    return low, high
