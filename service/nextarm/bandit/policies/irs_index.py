"""IRS.INDEX (Algorithm 5): play the arm whose sampled future is worth the highest sure ratio.

An arm's index is the largest λ, in clicks per unit of money, at which φ(λ) ≥ 0:

    φ = max over n ≥ 1 of [BΓ₀ + (B − bₙ)(λ − min_{i≤n} Γᵢ) + Σ_{i≤n} (μ̂ʳᵢ₋₁ − μ̂ᶜᵢ₋₁Γᵢ₋₁)] − Bλ

where Γᵢ = E[max(ratio, λ)] after i plays, and bₙ is what n plays cost. With random costs this is
P-EXT, and with fixed ones it is the paper's φ times the price. docs/maths.md has the corrections.
"""

import math
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import FIXED, Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.futures import Future
from nextarm.bandit.models import count_pending, mean_cost, mean_ratio, rate_sd
from nextarm.bandit.policies.base import Policy
from nextarm.bandit.policies.irs_index_screen import cannot_reach
from nextarm.bandit.prospects import Prospect, Prospects, draw_prospects, has_point, is_alike
from nextarm.bandit.tails import upper_tail

# Indices this close are tied.
_TOLERANCE = 1e-11
_MAX_TRIALS = 200

# Like arms pass through the same beliefs, and tie only after some forty trials each. So the last
# few hundred excesses are kept, at places picked by the trial, the point and the clicks so far.
_TAIL = np.dtype([(name, np.float64) for name in ("model", "alpha", "beta", "x", "excess")])
_KEPT_TAILS = 512

Tails: TypeAlias = NDArray[Any]


@kernel
def _is_worth_trying(
    arm: Arm, prospect: Prospect, future: Future, sure_ratio: float, tails: Tails, number: int
) -> bool:
    """Whether φ(λ) ≥ 0, at the trial with this number.

    In terms of the excess eᵢ = Γᵢ − λ, the nth term is Be₀ − (B − bₙ) min eᵢ − Σ μ̂ᶜ(Γ − ratio).
    That has no large terms to cancel, and its sum only grows, so a failure shows early.
    """
    if arm.cost_model == FIXED and sure_ratio * arm.price <= future[0].clicks:
        return True
    money, credit, least_excess = prospect.money, 0.0, math.inf
    for j in range(len(future)):
        point = future[j]
        scale = arm.exposure / point.cost
        model, alpha, beta, x = arm.reward_model, point.alpha, point.beta, sure_ratio / scale
        tail = tails[(number + 47 * j + 211 * int(min(alpha - arm.alpha, 1e9))) % _KEPT_TAILS]
        if tail.x != x or tail.alpha != alpha or tail.beta != beta or tail.model != model:
            tail.model, tail.alpha, tail.beta, tail.x = model, alpha, beta, x
            _, tail.excess = upper_tail(model, alpha, beta, x)
        excess = tail.excess * scale
        least_excess = min(least_excess, excess)
        if j == 0:
            credit = money * excess
        elif credit >= (money - point.spent) * least_excess:
            return True
        shortfall = max((sure_ratio + excess) * point.cost - point.clicks, 0.0)
        if credit < shortfall or not has_point(arm, prospect, future, j + 1):
            break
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
def _find_index(
    arm: Arm, prospect: Prospect, future: Future, start: float, step: float, tails: Tails
) -> float:
    low, high = 0.0, math.inf
    for number in range(_MAX_TRIALS):
        trial = _next_trial(low, high, start, step)
        passes = _is_worth_trying(arm, prospect, future, trial, tails, number)
        low, high = (trial, high) if passes else (low, trial)
        if _is_settled(low, high):
            break
    return low


@kernel
def _find_winners(
    arms: Arms,
    prospects: Prospects,
    futures: Future,
    start: float,
    step: float,
    tails: Tails,
    scores: Floats,
) -> None:
    """Give the top score to the arms that `_find_index` would rank first, with far fewer trials.

    Each arm follows the leader's search until one of the two passes a trial that the other fails.
    φ can cross zero more than once, so other trials than these could rank them otherwise.
    """
    leader = first = _guess_winner(arms)
    verdicts, known, is_settled = np.empty(_MAX_TRIALS, np.bool_), 0, False
    for a, arm in enumerate(arms):
        if is_settled and a != first and is_alike(arms, prospects, futures, a, leader):
            scores[a] = scores[leader]
            continue
        if a == first or cannot_reach(arm, prospects[a], futures[a], scores[leader]):
            continue
        low, high = 0.0, math.inf
        for number in range(_MAX_TRIALS):
            trial = _next_trial(low, high, start, step)
            if number == known:
                verdicts[number] = _is_worth_trying(
                    arms[leader], prospects[leader], futures[leader], trial, tails, number
                )
                scores[leader], known = trial if verdicts[number] else low, number + 1
            passes = _is_worth_trying(arm, prospects[a], futures[a], trial, tails, number)
            low, high = (trial, high) if passes else (low, trial)
            if passes != verdicts[number]:
                if passes:
                    leader, verdicts[number], known, is_settled = a, True, number + 1, False
                break
            if _is_settled(low, high):
                is_settled = True
                break
        scores[a] = low


@kernel
def _spread(arm: Arm) -> float:
    return rate_sd(arm, arm.alpha, arm.beta) * arm.exposure / mean_cost(arm)


@kernel
def _guess_winner(arms: Arms) -> int:
    """Any arm could lead at first, but a likely winner turns more of the others away."""
    guess, best_hope = 0, 0.0
    for a, arm in enumerate(arms):
        hope = mean_ratio(arm) + 4 * _spread(arm)
        if hope > best_hope:
            guess, best_hope = a, hope
    return guess


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    start = step = 0.0
    for arm in arms:
        count_pending(arm, rng)
        start, step = max(start, mean_ratio(arm) * (1 - _TOLERANCE)), max(step, _spread(arm))
    prospects, futures = draw_prospects(arms, budget, horizon, rng)
    tails = np.zeros(_KEPT_TAILS, _TAIL)
    if explain:
        for a, arm in enumerate(arms):
            scores[a] = _find_index(arm, prospects[a], futures[a], start, step, tails)
    else:
        _find_winners(arms, prospects, futures, start, step, tails, scores)


def _effort(arms: Arms, budget: float, horizon: float) -> float:
    return float(np.sum(0.5 + 0.3 * np.log1p(np.minimum(budget / arms["price"], horizon))))


IRS_INDEX = Policy(_rule, effort=_effort, stand_in="gittins")
IRS_INDEX_S = replace(IRS_INDEX, samples_costs=True)
