"""IRS.V-EMax (Algorithm 4): find the best order of plays in one sampled future, and start it.

Foresight is charged for by the change that each play makes to W^BTS = money left × Γ, where Γ is
the expected best ratio. A play of arm a from counts n, having spent b, pays

    μ̂ʳ + (B − b − μ̂ᶜ)·Γ[n] − (B − b − C)·Γ[n + eₐ]

which is P-EXT, and the paper's plain rule when costs are fixed. An arm's score is the value of the
best order that starts with it.
"""

import math

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.futures import EVERY_PLAY, POINT, Future, sample_future
from nextarm.bandit.lattice import build_lattice, check_size, count_points
from nextarm.bandit.models import (
    ROUNDING,
    draw_world,
    low_cost,
    mean_cost,
    mean_ratio,
    money_ahead,
    rate_sd,
)
from nextarm.bandit.policies.base import Policy
from nextarm.bandit.tails import upper_tail

# Γ is a sum of chances at fixed nodes. Each chance is a martingale, so the penalty has mean zero
# however few nodes there are: more would only make it a little tighter.
NODES = 32


@kernel
def place_nodes(arms: Arms) -> tuple[float, float]:
    """Where the best ratio is likely to lie, as a start and the width of each of `NODES` strips."""
    low = high = 0.0
    for arm in arms:
        mean = mean_ratio(arm)
        reach = 4 * rate_sd(arm, arm.alpha, arm.beta) * arm.exposure / mean_cost(arm)
        top = mean + 1.25 * reach
        if arm.reward_model != POISSON:
            top = min(top, arm.exposure / mean_cost(arm))
        low = max(low, (mean - reach) * min(mean_cost(arm) / arm.price, 1.0))
        high = max(high, top * mean_cost(arm) / low_cost(arm))
    return low, (high - low) / NODES


@kernel
def sample_futures(
    arms: Arms, rates: Floats, costs: Floats, counts: Integers, rng: Stream
) -> tuple[Future, Integers]:
    """Every arm's future as far as the lattice reaches, end to end, and where each one starts."""
    starts = np.zeros(len(arms) + 1, np.int64)
    for a in range(len(arms)):
        reach = 0
        for p in range(len(counts)):
            reach = max(reach, counts[p, a])
        starts[a + 1] = starts[a] + reach + 2
    futures = np.empty(starts[-1], POINT)
    for a, arm in enumerate(arms):
        future = futures[starts[a] : starts[a + 1]]
        # The last point takes the block that ends a future, and no count reaches it.
        money = 1e6 * len(future) * max(arm.price, costs[a])
        sample_future(arm, rates[a], costs[a], money, EVERY_PLAY, rng, future)
    return futures, starts


@kernel
def expected_best(arms: Arms, futures: Future, starts: Integers, counts: Integers) -> Floats:
    """Γ at each point: the integral of the chance that some arm's ratio is above x."""
    low, width = place_nodes(arms)
    below = np.empty((len(futures), NODES))
    for a, arm in enumerate(arms):
        for row in range(starts[a], starts[a + 1] - 1):
            point = futures[row]
            for node in range(NODES):
                rate = (low + (node + 0.5) * width) * point.cost / arm.exposure
                chance, _ = upper_tail(arm.reward_model, point.alpha, point.beta, rate)
                below[row, node] = 1 - chance

    # products[a] covers the arms before `a`. Neighbouring points differ only in their last arms.
    products, best = np.ones((len(arms) + 1, NODES)), np.empty(len(counts))
    for p in range(len(counts)):
        changed = 0
        while p > 0 and counts[p, changed] == counts[p - 1, changed]:
            changed += 1
        for a in range(changed, len(arms)):
            row = starts[a] + counts[p, a]
            for node in range(NODES):
                products[a + 1, node] = products[a, node] * below[row, node]
        all_below = 0.0
        for node in range(NODES):
            all_below += products[len(arms), node]
        best[p] = low + width * (NODES - all_below)
    return best


@kernel
def solve_inner(
    arms: Arms,
    futures: Future,
    starts: Integers,
    counts: Integers,
    steps: Integers,
    money: float,
    first_plays: Floats,
) -> float:
    """The value of the best order of plays. `first_plays` gets that of starting with each arm."""
    best_ratios = expected_best(arms, futures, starts, counts)
    values = np.zeros(len(counts))
    for p in range(len(counts) - 1, -1, -1):
        left = money
        for a in range(len(arms)):
            left -= futures[starts[a] + counts[p, a]].spent
        for a in range(len(arms)):
            row, step = starts[a] + counts[p, a], steps[p, a]
            now = futures[row]
            after = left - (futures[row + 1].spent - now.spent)
            value = 0.0
            if step >= 0 and after >= -ROUNDING * money:
                penalty = after * best_ratios[step] - (left - now.cost) * best_ratios[p]
                value = now.clicks - penalty + values[step]
            elif arms[a].reward_model == POISSON:
                value = now.clicks * min(left / now.cost, 1.0)
            values[p] = max(values[p], value)
            first_plays[a] = value
    return float(values[0])


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    rates, costs = draw_world(arms, rng)
    money = money_ahead(arms, budget, horizon)
    counts, steps = build_lattice(arms, money)
    futures, starts = sample_futures(arms, rates, costs, counts, rng)
    solve_inner(arms, futures, starts, counts, steps, money, scores)


def _refusal(arms: Arms, budget: float, horizon: float) -> str | None:
    return check_size(arms, money_ahead(arms, budget, horizon))


def _effort(arms: Arms, budget: float, horizon: float) -> float:
    money = money_ahead(arms, budget, horizon)
    beliefs = math.fsum(money / low_cost(arm) + 1 for arm in arms)
    return 0.1 * NODES * beliefs + (0.02 + 0.012 * len(arms)) * count_points(arms, money)


IRS_V_EMAX = Policy(
    _rule, score_is_rate=False, refusal=_refusal, effort=_effort, stand_in="gittins"
)
