"""95% intervals for ratios."""

import math

import numpy as np
from scipy import special

from nextarm.bandit.arms import Floats
from nextarm.offline.replay.result import Interval

# A week's days share their luck and their beliefs, so they are judged together.
_BLOCK_DAYS = 7
_LEAST_BLOCKS = 5


def around(value: float, variance: float, freedom: float) -> Interval:
    """Student's interval for a rate of clicks, whose noise grows with its square root."""
    margin = float(special.stdtrit(max(freedom, 1), 0.975)) * math.sqrt(variance)
    if margin >= 2 * value:
        return Interval(value, 0.0, value + 1.5 * margin)
    root, step = math.sqrt(value), margin / (2 * math.sqrt(value))
    return Interval(value, (root - step) ** 2, (root + step) ** 2)


def lift_over_days(clicks: Floats, logged: Floats) -> Interval:
    """The lift of runs over the same days, from their clicks by run and day.

    The data's noise shows in the steps from one week to the next, which leave out the slow trend of
    learning. The variance between runs is added, since a deployment is one run and not their mean.
    """
    lifts = clicks.sum(axis=1) / logged.sum()
    count = max(len(logged) // _BLOCK_DAYS, _LEAST_BLOCKS)
    excess = clicks.mean(axis=0) - lifts.mean() * logged
    steps = np.diff([block.sum() for block in np.array_split(excess, count)])
    variance = count * np.mean(steps**2) / 2 / logged.sum() ** 2
    luck = lifts.var(ddof=1) if len(lifts) > 1 else 0
    # Neighbouring steps share a block, so each is worth two thirds of a degree of freedom.
    return around(float(lifts.mean()), float(variance + luck), 2 * len(steps) / 3)


def lift_over_resamples(clicks: Floats, logged: Floats) -> Interval:
    """The lift of runs that each had their own resample of the data, by run and day."""
    totals, logged_totals = clicks.sum(axis=1), logged.sum(axis=1)
    lift = float(totals.sum() / logged_totals.sum())
    variance = (totals - lift * logged_totals).var(ddof=1) / logged_totals.mean() ** 2
    return around(lift, float(variance), len(totals) - 1)
