"""How fast returns fall with spend: the slope of log clicks on log spend, from week to week.

Demand moves both, so the slope is no experiment and the true one may be lower. Planning with too
low a figure costs little and with too high a one much, so the estimate is shrunk and then lowered.
"""

from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import WEEK_DAYS, History

# Real accounts have shown 0.5 to 0.8.
USUAL, _USUAL_SD = 0.7, 0.1
CAUTION = 0.15
_RANGE = (0.3, 0.9)
# The variance of a change in log clicks that is not chance, which stops big campaigns deciding all.
_DRIFT = 0.05
_LEAST_CLICKS = 10


class Elasticity(NamedTuple):
    # None if the log has too few changes of spend to show one.
    measured: float | None
    stderr: float | None
    likely: float

    @property
    def cautious(self) -> float:
        return round(self.likely - CAUTION, 2)


def estimate_elasticity(history: History) -> Elasticity:
    cost, clicks = full_weeks(history)
    known = (cost > 0) & (clicks >= _LEAST_CLICKS)
    pairs = known[1:] & known[:-1]
    cost, clicks = np.where(known, cost, 1.0), np.where(known, clicks, 1.0)
    x, y = (np.diff(np.log(each), axis=0) for each in (cost, clicks))
    weights = pairs / (_DRIFT + 1 / clicks[1:] + 1 / clicks[:-1])
    spread = float((weights * x * x).sum())
    if pairs.sum() < 5 or spread < 1:
        return Elasticity(None, None, USUAL)
    slope = float((weights * x * y).sum()) / spread
    # The campaigns share a week's demand, so their errors are added up by week.
    by_week = (weights * x * (y - slope * x)).sum(axis=1)
    variance = max(float(by_week @ by_week) / spread**2, 1 / spread)
    shrunk = USUAL + (slope - USUAL) * _USUAL_SD**2 / (_USUAL_SD**2 + variance)
    return Elasticity(slope, variance**0.5, float(np.clip(shrunk, *_RANGE)))


def full_weeks(history: History) -> tuple[Floats, Floats]:
    """Cost and clicks a day, by week back from the last, where a campaign ran for all of it."""
    if history.lengths.max() > 1:
        return history.a_day, history.clicks / history.lengths[:, np.newaxis] * WEEK_DAYS
    week = (history.last_day - history.days) // WEEK_DAYS
    starts = np.flatnonzero(np.diff(week, prepend=-1))
    cost, clicks, days = (
        np.add.reduceat(each, starts) for each in (history.cost, history.clicks, history.cost > 0)
    )
    return np.where(days == WEEK_DAYS, cost, 0.0), clicks
