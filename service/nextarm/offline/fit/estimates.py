"""What a log says about how noisy clicks are, how fast rates drift, and how campaigns differ."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from nextarm.beliefs.memory import fade
from nextarm.offline.fit.pace import HALF_LIFE_DAYS
from nextarm.offline.logs.daily import Daily

Floats = NDArray[np.float64]

# None is below the default. A short memory forecasts well, but forecasts do not pay for the
# exploring that it makes a policy repeat.
_HALF_LIVES = (14.0, 28.0, 56.0)
_LEAST_DAYS_FOR_HALF_LIFE = 28
# A campaign's dispersion starts from the median campaign's, which is worth this many of its days.
_BORROWED_DAYS = 10
# The shared prior is worth at least the service's default, and never so much that a few alike
# campaigns would stop a different one from being found.
_SHAPES = (1.0, 25.0)


class Prior(NamedTuple):
    """A Gamma belief about clicks per unit of money."""

    shape: float
    rate: float


def estimate_dispersion(daily: Daily) -> Floats:
    """How many times more each campaign's clicks vary than Poisson clicks would, at least 1.

    Each day is set against the one before, so that slow drift is not taken for noise: given the
    two days' clicks, Poisson would split them binomially by spend.
    """
    sums, pairs = np.zeros((2, len(daily.campaigns)))
    for campaign, (clicks, cost) in enumerate(zip(daily.clicks.T, daily.cost.T, strict=True)):
        clicks, cost = clicks[cost > 0], cost[cost > 0]
        both, share = clicks[1:] + clicks[:-1], cost[1:] / (cost[1:] + cost[:-1])
        variance = both * share * (1 - share)
        # A pair that expects less than a click on one side would make the mean erratic.
        telling = variance >= 1
        sums[campaign] = ((clicks[1:] - both * share)[telling] ** 2 / variance[telling]).sum()
        pairs[campaign] = telling.sum()
    usual = np.median(sums[pairs > 0] / pairs[pairs > 0]) if pairs.any() else 1.0
    return np.clip((sums + _BORROWED_DAYS * usual) / (pairs + _BORROWED_DAYS), 1, 1e6).round(2)


def estimate_half_life(daily: Daily, dispersion: Floats) -> float:
    """The default, unless a longer half-life forecasts each next day clearly better."""
    if len(daily.days) < _LEAST_DAYS_FOR_HALF_LIFE:
        return HALF_LIFE_DAYS
    usual = _forecast_losses(daily, HALF_LIFE_DAYS, dispersion)
    gains = {days: usual - _forecast_losses(daily, days, dispersion) for days in _HALF_LIVES}
    clear = [days for days, gain in gains.items() if gain.sum() > 2 * gain.std() * len(gain) ** 0.5]
    return max(clear, key=lambda days: gains[days].sum(), default=HALF_LIFE_DAYS)


def _forecast_losses(daily: Daily, half_life_days: float, dispersion: Floats) -> Floats:
    """Each day's Poisson loss, up to a constant, under the pooled beliefs of the day before."""
    logged = np.stack([daily.clicks, daily.cost], axis=1)
    known = np.zeros_like(logged)
    for day, gap in enumerate(np.diff(daily.days).tolist()):
        known[day + 1] = (known[day] + logged[day]) * fade(gap, half_life_days)
    (clicks, cost), (brought, spent) = known[1:].swapaxes(0, 1), logged[1:].swapaxes(0, 1)
    pooled = (cost.sum(axis=1) + spent.mean(axis=1)) / (clicks.sum(axis=1) + 1)
    expected = spent * (1 + clicks / dispersion) / (pooled[:, np.newaxis] + cost / dispersion)
    losses: Floats = (expected - special.xlogy(brought, expected)) @ (1 / dispersion)
    return losses


def weigh_evidence(
    daily: Daily, half_life_days: float | None, dispersion: Floats
) -> tuple[Floats, Floats]:
    """Each campaign's clicks and cost as the service would count them on the log's last day."""
    weights = np.array([fade(float(age), half_life_days) for age in daily.days[-1] - daily.days])
    return weights @ daily.clicks / dispersion, weights @ daily.cost / dispersion


def estimate_shared_prior(daily: Daily, half_life_days: float | None, dispersion: Floats) -> Prior:
    """How campaigns differ over the whole log, at the level of prices of its last days."""
    whole, recent = (weigh_evidence(daily, days, dispersion) for days in (None, half_life_days))
    shape, rate = likeliest_prior(*whole)
    then, now = (cost.sum() / (clicks.sum() + 1) for clicks, cost in (whole, recent))
    return Prior(shape, rate * float(now / then))


def likeliest_prior(clicks: Floats, cost: Floats) -> Prior:
    """Empirical Bayes: the Gamma over campaigns' rates under which their clicks are likeliest."""
    clicks, cost = clicks[cost > 0], cost[cost > 0]
    pooled = (clicks.sum() + 1) / cost.sum()
    if len(cost) < 3 or clicks.sum() < 1:
        return Prior(1.0, float(1 / pooled))

    def loss(logs: Floats) -> float:
        shape = math.exp(logs[0])
        rate = shape / (pooled * math.exp(logs[1]))
        ways = special.gammaln(shape + clicks) - special.gammaln(shape)
        return -float((ways - shape * np.log1p(cost / rate) - clicks * np.log1p(rate / cost)).sum())

    logs = optimize.minimize(loss, [1, 0], method="Powell", bounds=[np.log(_SHAPES), (-7, 7)]).x
    return Prior(math.exp(logs[0]), math.exp(logs[0] - logs[1]) / float(pooled))
