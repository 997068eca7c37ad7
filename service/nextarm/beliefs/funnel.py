"""From clicks to the objective: clicks per money × conversions per click × value per conversion.

Conversions per click are Gamma(k + conversions/d, k/p + clicks/d), for a prior of k conversions at
the rate p. The product is matched to one Gamma or Beta with the same mean and variance,

    1 + Var/mean² = Π (1 + Varᵢ/meanᵢ²)

which learns as fast as conversions come. So every policy serves it as it is, and the paper's bounds
hold for that matched model.
"""

from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.beliefs import clicks
from nextarm.beliefs.memory import Seen
from nextarm.beliefs.orders import ORDER_VARIANCE, order_value
from nextarm.beliefs.priors import Priors

# In standard deviations of a count's square root, which are a half each.
_SURELY = 3 * 0.5


class Chances(NamedTuple):
    """What each campaign's counted conversions have had to come from."""

    clicks: Floats
    # The clicks that the belief about clicks would expect of the same plays.
    expected_clicks: Floats


def apply(arms: Arms, priors: Priors, seen: Seen, chances: Chances) -> None:
    """Turn `arms` from beliefs about clicks into beliefs about the objective."""
    # With few clicks their rate is mostly prior, and dividing by the same guess cancels it.
    guessed = priors.arms["alpha"] / arms["alpha"]
    stand_in = guessed * chances.expected_clicks
    counted = seen.orders if priors.objective == "value" else seen.conversions
    shape, rate = _conversion_rate(priors, counted, (1 - guessed) * chances.clicks + stand_in)
    uncancelled = 1 - stand_in / priors.funnel.dispersion / rate
    variance = _product(clicks.relative_variance(arms) * uncancelled**2, 1 / shape)

    # `noise` is the variance of the objective over its mean, for a given rate.
    worth = shape / rate
    noise = priors.funnel.dispersion + worth * arms["dispersion"] * uncancelled**2
    if priors.objective == "value":
        value = order_value(priors, seen)
        variance = _product(variance, value.relative_variance)
        worth, noise = worth * value.mean, (noise + ORDER_VARIANCE) * value.mean
    _match(arms, worth * arms["alpha"] / clicks.weight(arms), variance, noise)


def _conversion_rate(priors: Priors, counted: Floats, chances: Floats) -> tuple[Floats, Floats]:
    given, strength = priors.funnel.conversions_per_click, priors.funnel.conversion_strength
    centre = np.where(np.isnan(given), (counted.sum() + 1) / (chances.sum() + 1), given)
    counted, chances = counted / priors.funnel.dispersion, chances / priors.funnel.dispersion
    # A Gamma's tail is thin, and would hold down a campaign that converts without clicks.
    surely = np.maximum(np.sqrt(counted) - _SURELY, 0.0) ** 2
    centre = np.maximum(centre, surely / np.where(chances > 1e-9, chances, np.inf))
    return strength + counted, strength / centre + chances


def _product(one: Floats, other: Floats) -> Floats:
    return one + other + one * other


def _match(arms: Arms, mean: Floats, variance: Floats, noise: Floats) -> None:
    """Give each arm this mean for a unit of exposure, and this relative variance."""
    is_poisson, dispersion = arms["reward_model"] == POISSON, arms["dispersion"]
    # A Beta keeps whole impressions as its trials, and each of its successes is worth `worth`.
    trials = np.maximum(noise / (mean * variance * dispersion), clicks.weight(arms))
    odds = variance * (trials + 1)
    successes = trials / (1 + odds)
    worth = np.where(is_poisson, 1.0, mean * (1 + odds))
    arms["alpha"] = np.where(is_poisson, 1 / variance, successes)
    arms["beta"] = np.where(is_poisson, 1 / (variance * mean), successes * odds)
    arms["exposure"] *= worth
    arms["dispersion"] = np.where(is_poisson, noise, dispersion * worth)
