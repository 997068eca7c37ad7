"""Returns that fall with spend: a day's spend x on a campaign brings θ·f(x), f(x) = s·(x/s)^e.

e is the elasticity. s is the reference spend, which only says where the priors hold. A day's
exposure counts f(x)/x times towards θ, which depends on the day's total and not on the order of its
outcomes. The next play buys f(x + price) − f(x); `bandit.curves` has that side.
"""

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.bandit.summary import expected_cost
from nextarm.beliefs import clicks
from nextarm.beliefs.memory import Seen
from nextarm.beliefs.priors import Priors


def day_sums(exposure: Floats | float, cost_micros: Floats | float, e: Floats | float) -> Floats:
    """What a day adds to `Seen.straight` and `Seen.curved`. They leave out s, which may change."""
    paid = np.where(np.greater_equal(cost_micros, 1), exposure, 0.0)
    return np.stack([paid, paid * np.maximum(cost_micros, 1.0) ** (e - 1)], axis=-1)


def past_yield(priors: Priors, seen: Seen) -> Floats:
    """f(x)/x over each campaign's past days."""
    mean = np.ones(len(seen.straight))
    known = (seen.straight > 0) & (seen.curved > 0) & (priors.elasticity < 1)
    scale = priors.reference_micros ** (1 - priors.elasticity[known])
    mean[known] = scale * seen.curved[known] / seen.straight[known]
    return mean


def first_yield(priors: Priors, arms: Arms) -> Floats:
    """f(x)/x for the first play of a day."""
    return (expected_cost(arms) / priors.reference_micros) ** (priors.elasticity - 1)


def rebase(arms: Arms, priors: Priors, counted: Floats, past: Floats) -> Floats:
    """What a binomial arm's click-through rate is multiplied by to give θ; 1 for a poisson one.

    θ can pass 1 there, so the Beta stays a belief about the rate at the spend that it was seen at.
    """
    prior = clicks.weight(priors.arms)
    ratio = (prior + counted / arms["dispersion"]) / (prior + counted * past / arms["dispersion"])
    return np.where(arms["reward_model"] == POISSON, 1.0, ratio)
