"""Theorem 2: the most that each policy can fall short of its own bound."""

import math

import numpy as np

from nextarm.bandit.arms import BINOMIAL, FIXED, Arms


def worst_case_gaps(arms: Arms, budget: float) -> dict[str, float]:
    """The gaps in clicks, or none if the theorem's conditions do not hold.

    It needs binomial arms of fixed cost whose priors are worth the same number of plays, and a
    budget of two of the dearest. It knows nothing of curves, caps, dispersion or pending plays.
    """
    arms = arms[arms["cap"] > 0]
    is_plain = (arms["reward_model"] == BINOMIAL) & (arms["cost_model"] == FIXED)
    is_plain &= (arms["cap"] >= budget) & (arms["dispersion"] == 1) & (arms["pending"] == 0)
    is_plain &= arms["bend"] == 0
    if len(arms) == 0 or not is_plain.all() or budget < 2 * arms["price"].max():
        return {}
    weights = (arms["alpha"] + arms["beta"]) / arms["exposure"]
    if not np.allclose(weights, weights[0], rtol=1e-9, atol=0):
        return {}

    count, plays = len(arms), budget // arms["price"].min() + 1
    smoothness, prior = math.sqrt(arms["exposure"].max() / 2), 1 / math.sqrt(weights[0])
    confidence = math.sqrt(2 * math.log(plays))
    gap = smoothness * (prior + confidence * (count * prior + 2 * math.sqrt(count * plays)))
    saving = smoothness * confidence * math.sqrt(plays / count) / 3
    return {"bts": 2 * gap, "irs-fh": 2 * (gap - saving), "irs-v-zero": gap - saving}
