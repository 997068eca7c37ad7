"""The belief about clicks, with the evidence divided by the campaign's dispersion d:

    poisson:   Gamma(shape + clicks/d, rate + cost/d)
    binomial:  Beta(alpha + clicks/d, beta + (impressions − clicks)/d)

Without a prior, a poisson campaign has one click at the portfolio's pooled rate.
"""

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.beliefs.memory import Seen


def exposure(priors: Arms, seen: Seen) -> Floats:
    """What the plays have bought: money or impressions, by the reward model."""
    return np.where(priors["reward_model"] == POISSON, seen.cost_micros, seen.impressions)


def pooled_rate(clicks: float, cost_micros: float, play_micros: float) -> float:
    """Money a click. One mean slice and one click are added, so that there always is a rate."""
    return (cost_micros + play_micros) / (clicks + 1)


def learn(arms: Arms, seen: Seen, counted: Floats | float, pooled: float) -> None:
    """Update the priors in `arms`. Exposure is multiplied by `counted`."""
    is_poisson, dispersion, beta = arms["reward_model"] == POISSON, arms["dispersion"], arms["beta"]
    cost = seen.cost_micros * counted
    misses = np.maximum(seen.impressions * counted - seen.clicks, 0.0)
    arms["alpha"] += seen.clicks / dispersion
    arms["beta"] = (
        np.where(np.isnan(beta), pooled, beta) + np.where(is_poisson, cost, misses) / dispersion
    )


def weight(arms: Arms) -> Floats:
    """The exposure that each belief is worth, so that its mean is alpha over this."""
    return np.where(arms["reward_model"] == POISSON, arms["beta"], arms["alpha"] + arms["beta"])


def relative_variance(arms: Arms) -> Floats:
    alpha, beta = arms["alpha"], arms["beta"]
    of_beta: Floats = beta / (alpha + beta + 1) / alpha
    return np.where(arms["reward_model"] == POISSON, 1 / alpha, of_beta)
