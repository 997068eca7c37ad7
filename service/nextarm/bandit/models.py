"""What the reward and cost models say about one arm: its means, its draws, and how it learns.

An arm's *rate* is its θ: clicks per impression (BINOMIAL) or per unit of money (POISSON).
"""

import math

import numpy as np

from nextarm.bandit.arms import FIXED, GAMMA, POISSON, TWO_POINT, Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import (
    Stream,
    draw_beta,
    draw_binomial,
    draw_gamma,
    draw_poisson,
    draw_uniform,
)

# Lets 0.3 pay for three plays at 0.1, so that no result depends on the unit of money.
ROUNDING = 1e-9

# As a multiple of the weight of the belief.
_MOST_PENDING_AT_MEAN = 10.0


@kernel
def whole(plays: float) -> float:
    return float(np.floor(plays + ROUNDING))


@kernel
def mean_rate(arm: Arm, alpha: float, beta: float) -> float:
    """The mean of a belief about the arm's rate, which may be a future one."""
    return alpha / beta if arm.reward_model == POISSON else alpha / (alpha + beta)


@kernel
def rate_sd(arm: Arm, alpha: float, beta: float) -> float:
    if arm.reward_model == POISSON:
        return math.sqrt(alpha) / beta
    total = alpha + beta
    return math.sqrt(alpha * beta / (total + 1)) / total


@kernel
def rate_weight(arm: Arm) -> float:
    """How many plays the belief about the rate is worth."""
    evidence = arm.beta if arm.reward_model == POISSON else arm.alpha + arm.beta
    return evidence * arm.dispersion / arm.exposure


@kernel
def mean_cost(arm: Arm) -> float:
    if arm.cost_model == FIXED:
        return arm.price
    if arm.cost_model == GAMMA:
        return arm.cost_shape * arm.cost_beta / (arm.cost_alpha - 1)
    chance_high = arm.cost_alpha / (arm.cost_alpha + arm.cost_beta)
    return arm.cost_low + (arm.price - arm.cost_low) * chance_high


@kernel
def cost_weight(arm: Arm) -> float:
    """How many plays the belief about a random cost is worth."""
    if arm.cost_model == GAMMA:
        return (arm.cost_alpha - 1) / arm.cost_shape
    return arm.cost_alpha + arm.cost_beta


@kernel
def low_cost(arm: Arm) -> float:
    """The least that plays cost on average. A GAMMA cost has no least, so this is a low guess."""
    if arm.cost_model == GAMMA:
        return mean_cost(arm) / 2
    return arm.cost_low if arm.cost_model == TWO_POINT else arm.price


@kernel
def mean_ratio(arm: Arm) -> float:
    """Expected clicks over expected cost."""
    return mean_rate(arm, arm.alpha, arm.beta) * arm.exposure / mean_cost(arm)


@kernel
def plays_ahead(arm: Arm, budget: float, horizon: float) -> float:
    """The paper's T: the plays that the arm could still get, counting the one being decided."""
    return max(whole(min(min(budget, arm.cap) / mean_cost(arm), horizon)), 1.0)


@kernel
def money_ahead(arms: Arms, budget: float, horizon: float) -> float:
    """The money to plan for, when one plan is shared by all the arms.

    It buys `horizon` of the cheapest plays, but always leaves room for one of the dearest.
    """
    cheapest, dearest = math.inf, 0.0
    for arm in arms:
        cheapest, dearest = min(cheapest, mean_cost(arm)), max(dearest, arm.price)
    return min(budget, max(horizon * cheapest, dearest))


@kernel
def draw_rate(arm: Arm, rng: Stream) -> float:
    if arm.reward_model == POISSON:
        return draw_gamma(arm.alpha, rng) / arm.beta
    return draw_beta(arm.alpha, arm.beta, rng)


@kernel
def draw_mean_cost(arm: Arm, rng: Stream) -> float:
    if arm.cost_model == FIXED:
        return arm.price
    if arm.cost_model == GAMMA:
        return arm.cost_shape * arm.cost_beta / draw_gamma(arm.cost_alpha, rng)
    chance_high = draw_beta(arm.cost_alpha, arm.cost_beta, rng)
    return arm.cost_low + (arm.price - arm.cost_low) * chance_high


@kernel
def draw_world(arms: Arms, rng: Stream) -> tuple[Floats, Floats]:
    """A true rate and a true mean cost for each arm."""
    rates, costs = np.empty(len(arms)), np.empty(len(arms))
    for a, arm in enumerate(arms):
        rates[a], costs[a] = draw_rate(arm, rng), draw_mean_cost(arm, rng)
    return rates, costs


@kernel
def draw_evidence(arm: Arm, rate: float, plays: float, rng: Stream) -> tuple[float, float]:
    """What `plays` plays add to alpha and beta, when the true rate is `rate`.

    Dispersion thins the exposure. Part of an impression is a whole one with that chance, which
    keeps the update exactly Bayesian, as the bounds require. `prospects` skips these same draws.
    """
    exposure = plays * arm.exposure / arm.dispersion
    if arm.reward_model == POISSON:
        return draw_poisson(rate * exposure, rng), exposure
    trials = float(np.floor(exposure))
    if trials < exposure and draw_uniform(rng) < exposure - trials:
        trials += 1
    clicks = draw_binomial(trials, rate, rng)
    return clicks, trials - clicks


@kernel
def draw_spend(arm: Arm, cost: float, plays: float, rng: Stream) -> float:
    """What `plays` plays cost in all, when the true mean cost is `cost`."""
    if arm.cost_model == FIXED:
        return plays * arm.price
    if arm.cost_model == GAMMA:
        return draw_gamma(arm.cost_shape * plays, rng) * cost / arm.cost_shape
    spread = arm.price - arm.cost_low
    chance_high = min((cost - arm.cost_low) / spread, 1.0) if spread > 0 else 0.0
    return plays * arm.cost_low + spread * draw_binomial(plays, chance_high, rng)


@kernel
def learn_cost(arm: Arm, plays: float, spend: float) -> None:
    if arm.cost_model == GAMMA:
        arm.cost_alpha += arm.cost_shape * plays
        arm.cost_beta += spend
    elif arm.cost_model == TWO_POINT:
        highs = (spend - plays * arm.cost_low) / (arm.price - arm.cost_low)
        highs = min(highs, plays) if highs > 0 else 0.0
        arm.cost_alpha += highs
        arm.cost_beta += plays - highs


@kernel
def learn_pending(arm: Arm, rate: float, cost: float, rng: Stream) -> None:
    """Let the pending plays report now. Knowing early can only help, so a bound stays a bound."""
    if arm.pending > 0:
        more_alpha, more_beta = draw_evidence(arm, rate, arm.pending, rng)
        arm.alpha, arm.beta = arm.alpha + more_alpha, arm.beta + more_beta
        learn_cost(arm, arm.pending, draw_spend(arm, cost, arm.pending, rng))
        arm.pending = 0.0


@kernel
def count_pending(arm: Arm, rng: Stream) -> None:
    """Take the pending plays as evidence: what they will teach need not be explored for again.

    They count at the present mean, which gives the least regret. But a new arm would then get every
    play until its pending ones weighed as much as its rivals' whole past. So once they dwarf what
    is known, their outcomes are drawn, and the arm's share is about its chance of being best.
    """
    growth = arm.pending / rate_weight(arm)
    if growth > _MOST_PENDING_AT_MEAN:
        more_alpha, more_beta = draw_evidence(arm, draw_rate(arm, rng), arm.pending, rng)
        arm.alpha, arm.beta = arm.alpha + more_alpha, arm.beta + more_beta
    else:
        arm.alpha, arm.beta = arm.alpha * (1 + growth), arm.beta * (1 + growth)


@kernel
def fix_cost(arm: Arm, cost: float) -> None:
    """Treat the arm's cost as known. With a sampled mean cost, this is the paper's S-EXT."""
    arm.cost_model = FIXED
    arm.price = cost
