"""Estimates from logged plays that are weighted to look like a policy's.

A row's weight depends only on earlier rows, so the errors are uncorrelated and their squares add,
even though the policy learns.
"""

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.replay.intervals import around
from nextarm.offline.replay.result import Interval
from nextarm.offline.replay.walks import Plays


def effective_sample_size(weights: Floats) -> float:
    """The number of equally weighted rows that would be as precise."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def ips(plays: Plays, weights: Floats) -> Interval:
    """Clicks a play by inverse propensity scoring: unbiased, unless the weights are clipped."""
    parts = weights / len(weights)
    value = float(parts @ plays.clicks)
    variance = _sum_of_squares(plays, parts, plays.clicks) - value**2 / len(weights)
    return _interval(value, variance, weights)


def snips(plays: Plays, weights: Floats) -> Interval:
    """The same over the mean weight, which trades a little bias for less noise."""
    parts = weights / weights.sum()
    value = parts @ plays.clicks
    return _interval(value, _sum_of_squares(plays, parts, plays.clicks - value), weights)


def doubly_robust(plays: Plays, weights: Floats, chances: Floats) -> Interval:
    """Each campaign's clicks a play so far, plus the weighted errors (Dudík et al. 2011)."""
    tables = [plays.by_stretch_and_arm(each) for each in (plays.clicks, np.ones(len(weights)))]
    clicks, counts = (np.cumsum(table, axis=0) - table for table in tables)
    # Each campaign starts from one click at the pooled rate.
    pooled = (clicks.sum(axis=1) / np.maximum(counts.sum(axis=1), 1))[:, np.newaxis]
    model = pooled * (clicks + 1) / (pooled * counts + 1)
    stretch, parts = plays.stretch, weights / len(weights)
    errors = plays.clicks - model[stretch, plays.arm]
    value = (chances * model).sum(axis=1)[stretch].mean() + parts @ errors
    return _interval(value, _sum_of_squares(plays, parts, errors), weights)


def lift(plays: Plays, weights: Floats, luck: float = 0.0) -> Interval:
    """Weighted clicks for the money over the log's own, by the delta method on the same rows.

    `luck` is the variance of the lift between runs.
    """
    clicks, cost = plays.clicks, plays.cost
    logged = clicks.sum() / cost.sum()
    parts = weights / (weights @ cost) / logged
    value = parts @ clicks
    # How a row's clicks move the lift, and how its cost does.
    by_clicks = parts - value / clicks.sum()
    by_cost = value * (parts * logged - 1 / cost.sum())
    errors = by_clicks * clicks - by_cost * cost
    variance = errors @ errors + _unseen(plays, by_clicks, clicks - logged * cost)
    return _interval(value, variance + luck, weights)


def _sum_of_squares(plays: Plays, parts: Floats, errors: Floats) -> float:
    return float(parts**2 @ errors**2) + _unseen(plays, parts, errors)


def _unseen(plays: Plays, parts: Floats, errors: Floats) -> float:
    """What the sum of squares lacks when the heaviest rows happen to have no click.

    It is measured against each campaign's mean square, which starts from one click's worth of
    rows at the log's mean.
    """
    everything, squares = slice(None), errors**2
    borrowed = len(errors) / np.count_nonzero(plays.clicks)
    counts = plays.by_arm(everything, np.ones(len(errors)))
    usual = (plays.by_arm(everything, squares) + borrowed * squares.mean()) / (counts + borrowed)
    return max(float(parts**2 @ (usual[plays.arm] - squares)), 0.0)


def _interval(value: float, variance: float, weights: Floats) -> Interval:
    freedom = effective_sample_size(weights) - 1
    return around(max(float(value), 0.0), max(float(variance), 0.0), freedom)
