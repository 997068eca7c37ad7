"""IRS.INDEX (Algorithm 5): play the arm whose sampled future is worth the highest sure ratio.

An arm's index is the largest λ, in clicks per unit of money, at which φ(λ) ≥ 0:

    φ = max over n ≥ 1 of [BΓ₀ + (B − bₙ)(λ − min_{i≤n} Γᵢ) + Σ_{i≤n} (μ̂ʳᵢ₋₁ − μ̂ᶜᵢ₋₁Γᵢ₋₁)] − Bλ

where Γᵢ = E[max(ratio, λ)] after i plays, and bₙ is what n plays cost. With random costs this is
P-EXT, and with fixed ones it is the paper's φ times the price. docs/maths.md has the corrections.
"""

import math
from dataclasses import replace

import numpy as np

from nextarm.bandit.arms import FIXED, Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.futures import COARSE, POINT, Future, points_needed, sample_future
from nextarm.bandit.models import (
    count_pending,
    draw_mean_cost,
    draw_rate,
    low_cost,
    mean_cost,
    mean_ratio,
    plays_ahead,
    rate_sd,
)
from nextarm.bandit.policies.base import Policy
from nextarm.bandit.tails import upper_tail

# Indices this close are tied.
_TOLERANCE = 1e-11
_MAX_TRIALS = 200


@kernel
def is_worth_trying(arm: Arm, future: Future, money: float, sure_ratio: float) -> bool:
    """Whether φ(λ) ≥ 0.

    In terms of the excess eᵢ = Γᵢ − λ, the nth term is Be₀ − (B − bₙ) min eᵢ − Σ μ̂ᶜ(Γ − ratio).
    That has no large terms to cancel, and its sum only grows, so a failure shows early.
    """
    if arm.cost_model == FIXED and sure_ratio * arm.price <= future[0].clicks:
        return True
    credit, least_excess = 0.0, math.inf
    for j in range(len(future)):
        point = future[j]
        scale = arm.exposure / point.cost
        _, excess = upper_tail(arm.reward_model, point.alpha, point.beta, sure_ratio / scale)
        excess *= scale
        least_excess = min(least_excess, excess)
        if j == 0:
            credit = money * excess
        elif credit >= (money - point.spent) * least_excess:
            return True
        if j + 1 < len(future):
            shortfall = max((sure_ratio + excess) * point.cost - point.clicks, 0.0)
            credit -= (future[j + 1].plays - point.plays) * shortfall
            if credit < 0:
                break
    return False


@kernel
def _next_trial(low: float, high: float, start: float, step: float) -> float:
    """Try `start`, stride upward until a trial fails, and then bisect."""
    if high < math.inf:
        return (low + high) / 2
    return start if low < start else 2 * low - start + step


@kernel
def _is_settled(low: float, high: float) -> bool:
    return low >= high * (1 - _TOLERANCE)


@kernel
def _money_for(arm: Arm, budget: float, horizon: float) -> float:
    if arm.cost_model == FIXED:
        return plays_ahead(arm, budget, horizon) * arm.price
    return min(budget, arm.cap, horizon * mean_cost(arm))


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    count = len(arms)
    money, lengths = np.empty(count), np.empty(count, np.int64)
    most_plays = start = step = 0.0
    for a, arm in enumerate(arms):
        count_pending(arm, rng)
        money[a] = _money_for(arm, budget, horizon)
        most_plays = max(most_plays, money[a] / low_cost(arm))
        start = max(start, mean_ratio(arm) * (1 - _TOLERANCE))
        step = max(step, rate_sd(arm, arm.alpha, arm.beta) * arm.exposure / mean_cost(arm))
    futures = np.empty((count, points_needed(most_plays, COARSE)), POINT)
    for a, arm in enumerate(arms):
        rate, cost = draw_rate(arm, rng), draw_mean_cost(arm, rng)
        lengths[a] = sample_future(arm, rate, cost, money[a], COARSE, rng, futures[a])

    # One search serves all the arms. Each index is between its score and its ceiling, and an arm
    # drops out when it fails a trial that another passes. The search ends with one arm left.
    ceilings = np.full(count, math.inf)
    low, high, leaders = 0.0, math.inf, count
    for _ in range(_MAX_TRIALS):
        if leaders == 1 or _is_settled(low, high):
            break
        trial, passes = _next_trial(low, high, start, step), 0
        for a in range(count):
            if scores[a] == low:
                if is_worth_trying(arms[a], futures[a, : lengths[a]], money[a], trial):
                    scores[a], passes = trial, passes + 1
                else:
                    ceilings[a] = trial
        if passes:
            low, leaders = trial, passes
        else:
            high = trial

    for a in range(count if explain else 0):
        for _ in range(_MAX_TRIALS):
            if _is_settled(scores[a], ceilings[a]) or (leaders > 1 and scores[a] == low):
                break
            trial = _next_trial(scores[a], ceilings[a], start, step)
            if is_worth_trying(arms[a], futures[a, : lengths[a]], money[a], trial):
                scores[a] = trial
            else:
                ceilings[a] = trial


def _effort(arms: Arms, budget: float, horizon: float) -> float:
    return float(np.sum(0.5 + 0.3 * np.log1p(np.minimum(budget / arms["price"], horizon))))


IRS_INDEX = Policy(_rule, effort=_effort, stand_in="gittins")
IRS_INDEX_S = replace(IRS_INDEX, samples_costs=True)
