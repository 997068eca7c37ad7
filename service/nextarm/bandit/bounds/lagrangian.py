"""The Lagrangian bound: the budget need hold only on average, so each arm is played on its own.

    V* ≤ λB + Σₐ Vₐ(λ)   for any λ ≥ 0

Vₐ(λ) is the most that arm a can expect of clicks − λ·cost, stopping at will and within its cap. It
comes from backward induction over the arm's plays and clicks. Nothing is sampled, and each short
cut can only raise it:

- Plays come in blocks, and the player sees a block's outcomes before paying for it.
- Vₐ is convex in the clicks, so it is computed at some counts and joined by straight lines.
- Past the last block that can be afforded, the player is told the true rate.
"""

import math

import numpy as np
from scipy import optimize

from nextarm.bandit.arms import POISSON, Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.models import ROUNDING, mean_rate, rate_weight, whole
from nextarm.bandit.tails import upper_tail

# A fineness of f has 2f counts after each block, and f blocks while the plays grow e-fold.
_COARSEST, _PILOT, _FINEST = 3, 8, 128
_PILOT_ARMS, _STEPS_A_SECOND = 50, 1.5e8
# The work goes as the fineness to about this power.
_POWER = 2.4
_MOST_PRICES = 12
# A block's outcomes are summed until the chances are this small a part of the whole.
_NEGLIGIBLE = 1e-9
# Arms whose first bound adds no more than this part of their share of λB are left at that.
_TRIFLE = 1e-4
# Below the first count computed, and above the last, in standard deviations from λ.
_BELOW, _ABOVE = 4.0, 2.5


def bound(arms: Arms, budget: float, ceiling: float, work: float) -> float:
    """The least that a search over λ finds, for fixed costs. Any other `ceiling` scales it."""
    kinds, counts = np.unique(arms, return_counts=True)
    share = budget / len(arms)

    pilot = kinds[:: math.ceil(len(kinds) / _PILOT_ARMS)].copy()
    _, steps = _profits(pilot, budget, share, 0.8 * ceiling / budget, _PILOT)
    affordable = _PILOT * (work * _STEPS_A_SECOND * len(pilot) / len(kinds) / steps) ** (1 / _POWER)

    def at_price(price: float, fineness: float) -> float:
        fineness = int(np.clip(fineness, _COARSEST, _FINEST))
        return price * budget + float(counts @ _profits(kinds, budget, share, price, fineness)[0])

    # No bound is below λB, so the first one limits λ. Any λ will do, so the search can be coarse.
    top = at_price(ceiling / budget, _COARSEST) / budget
    coarse, options = (
        affordable / _MOST_PRICES ** (1 / _POWER),
        {"maxiter": _MOST_PRICES, "xatol": 0},
    )
    found = optimize.minimize_scalar(
        at_price, bounds=(0, top), args=(coarse,), method="bounded", options=options
    )
    least = min(found.fun, top * budget, at_price(found.x, affordable))
    # Where the caps cannot take the budget, the least is at zero.
    return float(min(least, at_price(0.0, _COARSEST)))


@kernel
def _profits(
    arms: Arms, budget: float, share: float, price: float, fineness: int
) -> tuple[Floats, int]:
    """Each Vₐ(λ), and the steps that they took. `share` is an even share of the budget."""
    profits, points, steps = np.empty(len(arms)), np.empty((2, 12 * fineness)), 1
    for a, arm in enumerate(arms):
        plays = min(budget, arm.cap) / arm.price
        plays = plays if arm.reward_model == POISSON else whole(plays)
        even = price * arm.price / arm.exposure
        mean = mean_rate(arm, arm.alpha, arm.beta)
        _, excess = upper_tail(arm.reward_model, arm.alpha, arm.beta, even)
        # Were the rate told after one play, or at once if that is what pending plays might do.
        first = min(plays, 1.0) * (arm.pending == 0)
        profit = max(first * (mean - even) + (plays - first) * excess, 0.0)
        # An arm far from λ has nothing to learn.
        if profit - plays * max(mean - even, 0.0) > _TRIFLE * even * share / arm.price > 0:
            last = _lay_out(arm, plays, share / arm.price, even, fineness, points)
            value, more_steps = _induct(arm, plays, even, fineness, points[:, : last + 1])
            profit, steps = min(profit, value), steps + more_steps
        profits[a] = profit * arm.exposure
    return profits, steps


@kernel
def _lay_out(
    arm: Arm, plays: float, share: float, even: float, fineness: int, points: Floats
) -> int:
    """Write the plays and the exposure seen at the end of each block. Returns the last block.

    Block 1 is the pending plays, which cost nothing. `even` is the rate at which a play pays.
    """
    is_poisson, each = arm.reward_model == POISSON, arm.exposure / arm.dispersion
    each = each if is_poisson else float(np.ceil(each - ROUNDING))
    weight = arm.beta if is_poisson else arm.alpha + arm.beta
    # Early blocks are short, or the free look at all the arms would be worth much of the budget.
    start = min(rate_weight(arm), share)
    points[0, 0] = points[1, 0] = made = seen = block = 0.0
    more = arm.pending * each if is_poisson else float(np.ceil(arm.pending * each))
    for j in range(1, points.shape[1]):
        rate = max(even, mean_rate(arm, arm.alpha, arm.beta))
        growth = more / (weight + seen)
        if math.sqrt(more * rate * (1 + growth)) + growth > 4 * fineness:
            return j - 1
        made, seen = made + block, seen + more
        points[0, j], points[1, j] = made, seen
        if plays - made <= 1:
            return j
        # Once most is known, a free look is worth little.
        haste = min(1 + seen / weight / 8, 4.0)
        block = max(whole(min((made + start) * haste / fineness, plays - made - 1)), 1.0)
        more = block * each
    return int(points.shape[1] - 1)


@kernel
def _induct(
    arm: Arm, plays: float, even: float, fineness: int, points: Floats
) -> tuple[float, int]:
    """Vₐ(λ) for a unit of exposure, and the steps that it took."""
    is_poisson, last = arm.reward_model == POISSON, points.shape[1] - 1
    values, later = np.zeros(2 * fineness + 2), np.zeros(2 * fineness + 2)
    grid, steps = (0.0, 1.0, 0), 0
    for j in range(last, -1, -1):
        seen, left = points[1, j], plays - points[0, j]
        weight = seen + (arm.beta if is_poisson else arm.alpha + arm.beta)
        centre = even * weight
        spread = math.sqrt(centre * (1.0 if is_poisson else max(1 - even, 0.0))) + 1
        most = math.inf if is_poisson and seen > 0 else seen
        low = min(max(np.floor(centre - _BELOW * spread - arm.alpha), 0.0), most)
        high = min(max(np.ceil(centre + _ABOVE * spread - arm.alpha), low), most)
        stride = max(np.ceil((high - low) / (len(values) - 2)), 1.0)
        count = int(min(np.ceil((high - low) / stride), np.floor((most - low) / stride))) + 1
        for n in range(count - 1, -1, -1):
            clicks = low + n * stride
            alpha, beta = arm.alpha + clicks, arm.beta + seen - (0.0 if is_poisson else clicks)
            if n < count - 1 and values[n + 1] == 0:
                # With fewer clicks the arm is dropped too.
                values[n] = 0.0
            elif j < last:
                block = points[0, j + 1] - points[0, j]
                more = points[1, j + 1] - seen
                after = (later, grid, clicks, block, left - block)
                values[n], terms = _play_block(is_poisson, alpha, beta, more, even, after)
                steps += terms + 2
            elif left <= 1 and j > 0:
                values[n] = left * max(alpha / weight - even, 0.0)
            else:
                values[n] = left * upper_tail(arm.reward_model, alpha, beta, even)[1]
        values, later, grid = later, values, (low, stride, count)
    return float(later[0]), steps


@kernel
def _play_block(
    is_poisson: bool,
    alpha: float,
    beta: float,
    more: float,
    even: float,
    after: tuple[Floats, tuple[float, float, int], float, float, float],
) -> tuple[float, int]:
    """The value before a block of `more` exposure, whose clicks are negative or beta binomial."""
    later, (low, stride, count), clicks, block, left = after
    weight = beta if is_poisson else alpha + beta
    mean = more * alpha / weight
    # The variance over the mean, which is also the length of the tail.
    tail = 1 + more / weight
    reach = 7 * math.sqrt(mean * tail) + 20 * tail
    hits = fewest = max(np.floor(mean - reach), 0.0)
    most = mean + reach if is_poisson else min(mean + reach, more)
    chance, chances, total = 1.0, 0.0, 0.0
    while hits <= most:
        place = max((clicks + hits - low) / stride, 0.0)
        n = int(min(place, count - 1))
        # Past the last count, a click adds no more than it would if the arm were never dropped.
        slope = later[n + 1] - later[n] if n < count - 1 else left * stride / (weight + more)
        value = later[n] + slope * (place - n) + block * ((alpha + hits) / (weight + more) - even)
        chances, total = (
            chances + chance,
            total + chance * (max(value, 0.0) if block > 1 else value),
        )
        if is_poisson:
            chance *= (alpha + hits) * more / ((hits + 1) * (beta + more))
        else:
            chance *= (alpha + hits) * (more - hits) / ((hits + 1) * (beta + (more - hits - 1)))
        hits += 1
        if chance > 1e200:
            chance, chances, total = 1.0, chances / chance, total / chance
        if chance < _NEGLIGIBLE * chances * min(mean, 1.0) and (is_poisson or beta >= 1):
            break
    return max(total / chances, 0.0), int(hits - fewest)
