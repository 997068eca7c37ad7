"""The lattice of play counts: every (n₁, …, n_K) that a budget can pay for."""

import numpy as np

from nextarm.bandit.arms import Arms, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.models import low_cost

# Money is counted in whole parts of the budget, so that sums are exact in any order.
_PARTS = 2**40
_MOST_POINTS = 100_000
_MOST_ENTRIES = 2_000_000


@kernel
def most_points(arm_count: int) -> int:
    """The largest lattice that is built. Each point holds an entry for each arm."""
    return min(_MOST_POINTS, _MOST_ENTRIES // arm_count)


@kernel
def _costs_in_parts(arms: Arms, money: float) -> Integers:
    costs = np.empty(len(arms), np.int64)
    for a, arm in enumerate(arms):
        # Rounded down, so that plays which just fit still do.
        costs[a] = max(int(min(low_cost(arm) / money, 2.0) * _PARTS - 0.01), 1)
    return costs


@kernel
def _advance(counts: Integers, costs: Integers, left: int) -> int:
    """Move `counts` to the next point in dictionary order. Returns the parts left, or -1."""
    for a in range(len(counts) - 1, -1, -1):
        if costs[a] <= left:
            counts[a] += 1
            return int(left - costs[a])
        left += counts[a] * costs[a]
        counts[a] = 0
    return -1


@kernel
def count_points(arms: Arms, money: float) -> int:
    """The lattice's size. Counting stops as soon as it passes `most_points`."""
    costs, counts = _costs_in_parts(arms, money), np.zeros(len(arms), np.int64)
    size, left, limit = 0, _PARTS, most_points(len(arms))
    while left >= 0 and size <= limit:
        size, left = size + 1, _advance(counts, costs, left)
    return size


@kernel
def build_lattice(arms: Arms, money: float) -> tuple[Integers, Integers]:
    """`counts[p, a]`, the plays of arm `a` at point `p`, and `steps[p, a]`, where one more leads.

    Points are in dictionary order, so every step leads forward. A step that cannot be paid for is
    -1. Callers check the size first; should it still be too large, less money is planned for.
    """
    size = count_points(arms, money)
    while size > most_points(len(arms)):
        money *= 0.75
        size = count_points(arms, money)
    costs, point = _costs_in_parts(arms, money), np.zeros(len(arms), np.int64)
    counts, lefts = np.empty((size, len(arms)), np.int64), np.empty(size, np.int64)
    left = _PARTS
    for p in range(size):
        lefts[p] = left
        for a in range(len(arms)):
            counts[p, a] = point[a]
        left = _advance(point, costs, left)

    # A play of one arm keeps points in order, so the points that can afford it pair off in turn
    # with those that have had it.
    steps = np.empty_like(counts)
    for a in range(len(arms)):
        target = 0
        for p in range(size):
            steps[p, a] = -1
            if costs[a] <= lefts[p]:
                target += 1
                while counts[target, a] == 0:
                    target += 1
                steps[p, a] = target
    return counts, steps


def check_size(arms: Arms, money: float) -> str | None:
    """Why the lattice is too large, or None."""
    limit = most_points(len(arms))
    if count_points(arms, money) > limit:
        return f"its lattice of play counts would pass the limit of {limit:,} points"
    return None
