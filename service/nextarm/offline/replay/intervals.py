"""95% intervals for ratios."""

import math

import numpy as np
from scipy import special

from nextarm.bandit.arms import Floats
from nextarm.offline.replay.result import Interval

# Neighbouring days share their luck and their beliefs, so they are judged in blocks.
_BLOCK_DAYS = 14
_BLOCKS = (5, 20)


def around(value: float, variance: float, freedom: float, least_variance: float = 0.0) -> Interval:
    """Student's interval for a rate of clicks, whose noise grows with its square root.

    It is widened, if need be, to hold the plain interval of `least_variance`.
    """
    t = float(special.stdtrit(max(freedom, 1), 0.975))
    margin, least = t * math.sqrt(variance), t * math.sqrt(least_variance)
    # Squaring √value ± margin/(2√value) moves both ends up by this much.
    skew = margin**2 / (4 * value) if margin < 2 * value else margin / 2
    low, high = value - max(margin - skew, least), value + max(margin + skew, least)
    return Interval(value, max(low, 0.0), high)


def lift_over_days(clicks: Floats, logged: Floats) -> Interval:
    """The lift of runs over the same days, from their clicks by run and day.

    Its variance is that between blocks of days, for the data, plus that between runs, for the
    policy's luck: someone who deploys it gets one run and not their average.
    """
    lifts = clicks.sum(axis=1) / logged.sum()
    count = min(int(np.clip(len(logged) // _BLOCK_DAYS, *_BLOCKS)), len(logged))
    excess = clicks.mean(axis=0) - lifts.mean() * logged
    blocks = np.array([block.sum() for block in np.array_split(excess, count)])
    variance = count * blocks.var(ddof=1) / logged.sum() ** 2
    variance += lifts.var(ddof=1) if len(lifts) > 1 else 0
    return around(float(lifts.mean()), variance, count - 1)


def lift_over_resamples(clicks: Floats, logged: Floats) -> Interval:
    """The lift of runs that each had their own resample of the data, by run and day."""
    totals, logged_totals = clicks.sum(axis=1), logged.sum(axis=1)
    lift = float(totals.sum() / logged_totals.sum())
    variance = (totals - lift * logged_totals).var(ddof=1) / logged_totals.mean() ** 2
    return around(lift, float(variance), len(totals) - 1)
