"""The two knapsack problems that policies and bounds solve."""

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.models import whole

# `pack_plays` is for few arms: it ranks them by insertion, and each branch visits them all.
MAX_PACKED_ARMS = 200
_MAX_BRANCHES = 500


@kernel
def split_cells(curves: Floats) -> Integers:
    """Share out a budget of equal cells for the most value. Returns each arm's cells.

    `curves[a, n]` is what arm `a` earns with `n` cells, and must not fall as `n` rises.
    """
    count, width = curves.shape
    # best[a, n] is the most that the arms before `a` earn with n cells.
    best = np.zeros((count, width))
    for a in range(count - 1):
        curve, before, after = curves[a], best[a], best[a + 1]
        for n in range(width):
            after[n] = before[n] + curve[0] if a else curve[n]
        for n in range(1, width if a else 0):
            if curve[n] > curve[n - 1]:
                _raise_to(after[n:], before, curve[n])

    shares = np.zeros(count, np.int64)
    left = width - 1
    for a in range(count - 1, -1, -1):
        top = -np.inf
        for n in range(left + 1):
            if curves[a, n] + best[a, left - n] > top:
                top, shares[a] = curves[a, n] + best[a, left - n], n
        left -= shares[a]
    return shares


@kernel
def _raise_to(values: Floats, others: Floats, bonus: float) -> None:
    for n in range(len(values)):
        values[n] = max(values[n], others[n] + bonus)


@kernel
def pack_plays(arms: Arms, ratios: Floats, budget: float) -> tuple[Floats, bool]:
    """The plays that earn most from `budget`, if arm `a` pays `ratios[a]` for each unit of money.

    A depth-first branch and bound, best ratio first. It also says whether it finished: if not,
    the plays are only the best that it found.
    """
    order = rank(ratios)
    plays, best_plays = np.zeros(len(arms)), np.zeros(len(arms))
    left, earned, best, start = budget, 0.0, -1.0, 0
    for _ in range(_MAX_BRANCHES):
        for a in order[start:]:
            room = max(min(left, arms[a].cap), 0.0) / arms[a].price
            plays[a] = room if arms[a].reward_model == POISSON else whole(room)
            left -= plays[a] * arms[a].price
            earned += plays[a] * arms[a].price * ratios[a]
        if earned > best:
            best, best_plays = earned, plays.copy()

        # Give back one play of the worst arm for which the arms after it could do better.
        for start in range(len(order), 0, -1):
            a = order[start - 1]
            next_ratio = ratios[order[start]] if start < len(order) else 0.0
            gain = (next_ratio - ratios[a]) * arms[a].price
            is_hopeful = plays[a] >= 1 and earned + left * next_ratio + gain > best
            returned = 1.0 if is_hopeful else plays[a]
            plays[a] -= returned
            left += returned * arms[a].price
            earned -= returned * arms[a].price * ratios[a]
            if is_hopeful:
                break
        else:
            return best_plays, True
    return best_plays, False


@kernel
def rank(values: Floats) -> Integers:
    """Positions from the largest value down. numba's argsort takes seconds to compile."""
    order = np.empty(len(values), np.int64)
    for a in range(len(values)):
        place = a
        while place > 0 and values[order[place - 1]] < values[a]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = a
    return order
