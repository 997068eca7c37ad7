"""The belief about a random cost.

two-point:  the chance of the high cost is Beta(alpha + highs, beta + lows)
gamma:      the expected cost is the mean of the guess and the reports, weighted by plays
"""

import numpy as np

from nextarm.bandit.arms import GAMMA, TWO_POINT, Arms
from nextarm.beliefs.memory import Seen


def learn(arms: Arms, seen: Seen) -> None:
    """Update the priors in `arms`, whose `exposure` is still the impressions of a play."""
    if not arms["cost_model"].any():
        return
    models = [arms["cost_model"] == TWO_POINT, arms["cost_model"] == GAMMA]
    plays = seen.priced_impressions / arms["exposure"]
    arms["cost_alpha"] += np.select(models, [seen.high_costs, arms["cost_shape"] * plays])
    arms["cost_beta"] += np.select(models, [seen.low_costs, seen.priced_micros])
