"""Proof that an arm's IRS.INDEX is below a given λ, from one or two tails of its present belief.

The nth term of φ is a gain, B(e₀ − m) + bₙm, less what n plays lose against λ. Here eᵢ is the
excess Γᵢ − λ, and m the least of them so far. The gain is at most Be₀. For a Gamma belief it is
also at most n(Bd + ce₀), where d is the fall in e₀ after one play with no clicks, because the
excess rises with clicks and is convex in exposure. Both limits fall as λ rises, and the loss grows.
So a loss that is above either limit at every n rules out this λ and every higher one.
"""

from nextarm.bandit.arms import POISSON, Arm
from nextarm.bandit.compiling import kernel
from nextarm.bandit.futures import Future
from nextarm.bandit.prospects import Prospect, has_point
from nextarm.bandit.tails import upper_tail

# Computed tails are not quite the true ones. Within these limits their error is smooth, and the
# margins cover it and their rounding. Outside them, no arm is turned away.
_LEAST_COUNT, _MOST_COUNT, _MOST_PLAYS = 0.01, 1e12, 1e13
_MARGIN, _NOISE = 1.01, 1e-6


@kernel
def cannot_reach(arm: Arm, prospect: Prospect, future: Future, sure_ratio: float) -> bool:
    """True only if φ is negative at `sure_ratio` and at every ratio above it."""
    model, money, cost = arm.reward_model, prospect.money, future[0].cost
    first_loss = sure_ratio * cost - future[0].clicks
    most_count = _MOST_COUNT if model == POISSON else min(arm.beta, _MOST_COUNT)
    if not _LEAST_COUNT <= arm.alpha <= most_count or money > _MOST_PLAYS * cost or first_loss <= 0:
        return False
    scale = arm.exposure / cost
    excess = scale * upper_tail(model, arm.alpha, arm.beta, sure_ratio / scale)[1]
    most_gain = _MARGIN * money * excess
    if first_loss > most_gain:
        return True
    if model != POISSON:
        return False

    beta = arm.beta + arm.exposure / arm.dispersion
    fall = excess * (1 + _NOISE) - scale * upper_tail(model, arm.alpha, beta, sure_ratio / scale)[1]
    gain_a_play, loss = _MARGIN * (money * fall + cost * excess), 0.0
    for j in range(len(future)):
        if not has_point(arm, prospect, future, j + 1):
            break
        point, plays = future[j], future[j + 1].plays
        loss += (plays - point.plays) * max(sure_ratio * cost - point.clicks, 0.0)
        if loss > most_gain:
            break
        if loss <= plays * gain_a_play:
            return False
    return True
