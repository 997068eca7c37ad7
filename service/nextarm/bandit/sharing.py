"""The best split of money between arms whose returns fall, and what it earns.

At a price λ an arm takes money for as long as its next unit earns more than λ. The best split is at
the price where the arms take the whole budget. An arm does best to level its rounds, counting what
the present one has had. `ratios` are those of each arm's next play, and a row of them is a world.
"""

from collections.abc import Callable

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.summary import expected_cost

_TINY = 1e-300
# A straight arm is taken as this bent, which makes its demand a step.
LEAST_BEND = 1e-12
_MOST_BISECTIONS = 50
# The split is off by this share of the budget at most, and its earnings by about the square.
_PRECISION = 1e-4


def gains(bends: Floats, before: Floats, plays: Floats | float) -> Floats:
    """`curves.gain`, on columns."""
    e = 1 - bends
    with np.errstate(all="ignore"):
        later = before**e * np.expm1(e * np.log1p(plays / before))
    return np.where(before > 0, later, plays**e)


def find_price(
    demand: Callable[[Floats], Floats], low: Floats, high: Floats, money: float, steps: int
) -> tuple[Floats, Floats]:
    """What each arm takes at a price just too high to use the money, and at one just too low.

    `low`, `high` and the argument of `demand` are logs of prices, one for each world.
    """
    for _ in range(steps):
        middle = (low + high) / 2
        excess = demand(middle).sum(axis=-1, keepdims=True) - money
        low, high = np.where(excess > 0, middle, low), np.where(excess > 0, high, middle)
        if np.all((excess <= 0) & (excess > -_PRECISION * money)):
            break
    return demand(high), demand(low)


def best_split(arms: Arms, ratios: Floats, budget: float, rounds: int) -> Floats:
    """Each arm's money over all the rounds, if plays could be split at will."""
    cost, bends, had = expected_cost(arms), np.maximum(arms["bend"], LEAST_BEND), arms["crowding"]
    rooms = np.minimum(arms["cap"], budget)
    # The log of what the last unit earns, in a round of one play's money.
    at_one = np.log(np.maximum(_first_ratios(arms, ratios) * (1 - bends), _TINY))

    def demand(price: Floats) -> Floats:
        level = cost * np.exp(np.minimum((at_one - price) / bends, 200.0))
        return np.asarray(np.minimum(np.maximum(level - had, 0.0) + (rounds - 1) * level, rooms))

    # At the one price every arm wants the whole budget, and at the other they cannot use it up.
    low = np.min(at_one - bends * np.log((budget + had) / cost), axis=1, keepdims=True) - 1e-6
    even = budget / (rounds * len(arms))
    high = np.max(at_one - bends * np.log(even / cost), axis=1, keepdims=True) + 1e-6
    least, most = find_price(demand, low, high, budget, _MOST_BISECTIONS)
    short, gap = budget - least.sum(axis=1), (most - least).sum(axis=1)
    part = np.clip(np.divide(short, gap, out=np.zeros_like(gap), where=gap > 0), 0, 1)
    return np.asarray(least + (most - least) * part[:, np.newaxis])


def earnings(arms: Arms, ratios: Floats, spend: Floats, rounds: int) -> Floats:
    """What each arm earns from its money, spread over the rounds as well as it can be."""
    cost, bends, had = expected_cost(arms), arms["bend"], arms["crowding"]
    now = np.maximum(spend - (rounds - 1) * had, 0.0) / rounds
    bought = gains(bends, had / cost, now / cost)
    if rounds > 1:
        bought += (rounds - 1) * ((spend - now) / (rounds - 1) / cost) ** (1 - bends)
    return np.asarray(_first_ratios(arms, ratios) * cost * bought)


def straightened(arms: Arms, money: float) -> Arms:
    """Straight arms that earn what these would from a fresh round of this much money each."""
    plays, straight = money / expected_cost(arms), arms.copy()
    straight["exposure"] = _first_ratios(arms, arms["exposure"]) * plays ** -arms["bend"]
    straight[["bend", "crowding"]] = (0.0, 0.0)
    return straight


def _first_ratios(arms: Arms, ratios: Floats) -> Floats:
    """Those of a round's first play."""
    is_curved, before = arms["bend"] > 0, arms["crowding"] / expected_cost(arms)
    return ratios / np.where(is_curved, gains(arms["bend"], before, 1.0), 1.0)
