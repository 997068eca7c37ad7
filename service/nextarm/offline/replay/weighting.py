"""Estimates from logged plays that are weighted to look like a policy's.

A row's weight depends only on earlier rows, so the errors are uncorrelated and their squares add,
even though the policy learns. Where clicks are rare, the heaviest rows often have none and those
squares come out too small. So no interval is narrower than it would be if clicks fell on the
rows without regard to their weights.
"""

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.replay.intervals import around
from nextarm.offline.replay.result import Interval
from nextarm.offline.replay.walks import Plays


def effective_sample_size(weights: Floats) -> float:
    """The number of equally weighted rows that would be as precise."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def ips(weights: Floats, clicks: Floats) -> Interval:
    """Clicks a play by inverse propensity scoring: unbiased, unless the weights are clipped."""
    terms = weights * clicks
    floor = np.mean(weights**2) * clicks.var()
    return _interval(terms.mean(), terms.var() / len(terms), floor / len(terms), weights)


def snips(weights: Floats, clicks: Floats) -> Interval:
    """The same over the mean weight, which trades a little bias for less noise."""
    parts = weights / weights.sum()
    value = parts @ clicks
    return _interval(value, parts**2 @ (clicks - value) ** 2, parts @ parts * clicks.var(), weights)


def doubly_robust(weights: Floats, plays: Plays, chances: Floats) -> Interval:
    """Each campaign's clicks a play so far, plus the weighted errors (Dudík et al. 2011)."""
    tables = [plays.by_stretch_and_arm(each) for each in (plays.clicks, np.ones(len(weights)))]
    clicks, counts = (np.cumsum(table, axis=0) - table for table in tables)
    # Each campaign starts from one click at the pooled rate.
    pooled = (clicks.sum(axis=1) / np.maximum(counts.sum(axis=1), 1))[:, np.newaxis]
    model = pooled * (clicks + 1) / (pooled * counts + 1)
    stretch = plays.stretch
    expected, errors = (
        (chances * model).sum(axis=1)[stretch],
        plays.clicks - model[stretch, plays.arm],
    )
    corrections = weights * errors
    value, floor = max(expected.mean() + corrections.mean(), 0), np.mean(weights**2) * errors.var()
    return _interval(value, corrections.var() / len(weights), floor / len(weights), weights)


def lift(weights: Floats, clicks: Floats, cost: Floats, luck: float = 0.0) -> Interval:
    """Weighted clicks for the money over the log's own, by the delta method on the same rows.

    `luck` is the variance of the lift between runs.
    """
    parts, logged_part = weights / (weights @ cost), 1 / cost.sum()
    rate, logged_rate = parts @ clicks, logged_part * clicks.sum()
    value, logged_errors = rate / logged_rate, clicks - logged_rate * cost
    errors = parts * (clicks - rate * cost) - value * logged_part * logged_errors
    floor = np.sum((parts - logged_part) ** 2) * logged_errors.var()
    return _interval(
        value, errors @ errors / logged_rate**2 + luck, floor / logged_rate**2, weights
    )


def _interval(value: float, variance: float, floor: float, weights: Floats) -> Interval:
    return around(float(value), float(variance), effective_sample_size(weights) - 1, float(floor))
