"""W^V-Zero: the player knows every outcome, but a play pays only what was believed before it.

Small portfolios get the policy's exact knapsack. The others get its Lagrangian dual,

    min over λ ≥ 0 of λB + Σₐ max over n of (Sₐ(n) − λ·bₐ(n))

where n plays pay S(n) and cost b(n). That is never below the knapsack, and needs no grid of money,
whose rounding would add up over many arms.
"""

import numpy as np

from nextarm.bandit.arms import FIXED, POISSON, Arm, Arms, Floats
from nextarm.bandit.bounds.sampling import Sample, sample_worlds
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.futures import POINT, Future, points_needed, sample_future
from nextarm.bandit.models import low_cost, whole
from nextarm.bandit.policies.irs_v_zero import common_unit, solve_inner

_SECONDS = 0.25
_MOST_CELLS, _MOST_KNAPSACK_MICROSECONDS = 4_096, 2_000
# The first 64 plays are sampled one by one.
_FINE = 1 / 32
_BISECTIONS = 40


def sample(arms: Arms, budget: float, seed: int, work: float) -> Sample:
    plays = np.minimum(budget, arms["cap"]) / np.array([low_cost(arm) for arm in arms])
    unit = common_unit(arms, budget / _MOST_CELLS)
    # The knapsack knows neither caps, nor the part of a play that money off its grid would buy.
    if unit > 0 and np.all((arms["cap"] >= budget) & (arms["reward_model"] != POISSON)):
        cells, split = int(whole(budget / unit)), np.empty(len(arms))
        effort = float(np.sum(plays * (0.03 + cells / 12_000) + cells / 100 + 0.5))
        if effort < _MOST_KNAPSACK_MICROSECONDS:

            def solve(arms: Arms, rates: Floats, costs: Floats, rng: Stream) -> float:
                return solve_inner(arms, rates, costs, cells * unit, cells, rng, split)

            return sample_worlds(solve, arms, seed, effort, work * _SECONDS)

    def relax(arms: Arms, rates: Floats, costs: Floats, rng: Stream) -> float:
        return _solve_relaxed(arms, rates, costs, budget, rng)

    effort = 0.12 * len(arms) * points_needed(float(plays.max()), _FINE)
    # Each world is dear here, and it takes only a few to measure what is left after pairing.
    return sample_worlds(relax, arms, seed, effort, work * max(_SECONDS, min(4e-5 * effort, 1.5)))


@kernel
def _solve_relaxed(arms: Arms, rates: Floats, costs: Floats, budget: float, rng: Stream) -> float:
    best_ratio, points = 0.0, 0
    for a, arm in enumerate(arms):
        best_ratio = max(best_ratio, rates[a] * arm.exposure / costs[a])
        points = max(points, points_needed(min(budget, arm.cap) / costs[a], _FINE))
    future = np.empty(points + 8, POINT)
    spent, earned = np.zeros((len(arms), len(future) + 1)), np.zeros((len(arms), len(future) + 1))
    for a, arm in enumerate(arms):
        money = min(budget, arm.cap)
        length = sample_future(arm, rates[a], costs[a], money, _FINE, rng, future)
        trace_earnings(arm, future[:length], money, best_ratio, spent[a], earned[a])
    return solve_dual(spent, earned, budget)


@kernel
def trace_earnings(
    arm: Arm, future: Future, money: float, cost_penalty: float, spent: Floats, earned: Floats
) -> None:
    """What the arm has cost and paid by each point of its future.

    A block is valued at the belief after it. That shows the player more than any policy sees, so
    the result is still a bound, whereas the belief before the block would hide what it teaches.
    """
    for j in range(1, len(future)):
        start, end = future[j - 1], future[j]
        block = end.plays - start.plays
        belief = start if block == 1 else end
        spent[j], earned[j] = end.spent, earned[j - 1] + block * belief.clicks
        if arm.cost_model != FIXED:
            earned[j] += cost_penalty * (end.spent - start.spent - block * belief.cost)
    if arm.reward_model == POISSON:
        last, j = future[-1], len(future)
        spent[j], earned[j] = money, earned[j - 1] + last.clicks * (money - last.spent) / last.cost


@kernel
def solve_dual(spent: Floats, earned: Floats, budget: float) -> float:
    """The dual's minimum, where arm `a` may earn `earned[a, j]` for `spent[a, j]`, or nothing."""
    # Every λ gives a bound, and the least is where the arms stop asking for more than the budget.
    # The search starts at zero. No bound is below λB, so the first one limits λ.
    low, high, least = 0.0, 0.0, np.inf
    for _ in range(_BISECTIONS):
        price = (low + high) / 2
        value, asked = price * budget, 0.0
        for a in range(len(spent)):
            profit = money = 0.0
            for j in range(spent.shape[1]):
                if earned[a, j] - price * spent[a, j] > profit:
                    profit, money = earned[a, j] - price * spent[a, j], spent[a, j]
            value, asked = value + profit, asked + money
        least = min(least, value)
        if asked > budget:
            low, high = price, high if price > 0 else least / budget
        else:
            high = price
    return least
