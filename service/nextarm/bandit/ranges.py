"""What a run may really bring, as against what it is expected to: the luck of its world, and of
its counts."""

import numpy as np
from scipy import stats

from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.bandit.rollout import Totals
from nextarm.bandit.summary import expected_cost

_DRAWS = 8_000
# With fewer runs than this, their own tails say too little.
_ENOUGH_RUNS = 200
# numpy draws no Poisson count past 2^63, and long before that its luck is nothing.
_LARGEST_COUNT = 1e15


def draw_outcomes(arms: Arms, totals: Totals, clicks: Floats, value: float, seed: int) -> Floats:
    """Outcomes whose mean is `value`, from runs that expected these `clicks`."""
    if value <= 0 or clicks.mean() <= 0:
        return np.full(_DRAWS, value)
    rng, relative = np.random.default_rng(seed), np.maximum(clicks, 0.0) / clicks.mean()
    if len(clicks) >= _ENOUGH_RUNS:
        worlds = np.resize(relative, max(_DRAWS, len(clicks)))
    else:
        # A Gamma, as much wider than the runs as Student's t is than the normal.
        spread = relative.std(ddof=1) * stats.t.ppf(0.975, len(clicks) - 1) / 1.96
        variance = max(spread**2, 1 / _LARGEST_COUNT)
        worlds = rng.gamma(1 / variance, variance, _DRAWS)

    # The variance of the counts over their mean.
    rates = totals["ratio"] * expected_cost(arms) / arms["exposure"]
    misses = np.where(arms["reward_model"] == POISSON, 1.0, np.clip(1 - rates, 0, 1))
    noise = np.sum(totals["clicks"] * misses * arms["dispersion"]) / totals["clicks"].sum()
    noise = max(noise, value * worlds.max() / _LARGEST_COUNT)
    return np.asarray(noise * rng.poisson(value * worlds / noise), float)
