"""IRS.V-Zero (Algorithm 3): split the budget over one sampled future, and play the most-used arm.

The inner problem is a knapsack in which an arm's nth play pays what the belief before it expects.
With random costs (P-EXT) a play pays μ̂ʳ + λ(C − μ̂ᶜ), so that foreseeing a cheap play gains nothing.
An arm's score is its number of plays in the best split.

A cap ends what an arm can teach, but not its share of the split. Otherwise the best arm would never
be the most used if its cap were small, and would be left until the end.
"""

from dataclasses import replace

import numpy as np

from nextarm.bandit.arms import GAMMA, POISSON, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.futures import COARSE, EVERY_PLAY, POINT, Future, points_needed, sample_future
from nextarm.bandit.knapsack import split_cells
from nextarm.bandit.models import ROUNDING, draw_world, low_cost, money_ahead, whole
from nextarm.bandit.policies.base import Policy

# The knapsack takes arms × cells² steps, so many arms get fewer cells.
_MOST_CELLS, _FEWEST_CELLS, _CELLS_IN_ALL = 512, 32, 16_384


@kernel
def common_unit(arms: Arms, smallest: float) -> float:
    """The greatest common divisor of the costs, or zero if it is below `smallest`."""
    unit = 0.0
    for arm in arms:
        if arm.cost_model == GAMMA:
            return 0.0
        for cost in (arm.price, low_cost(arm)):
            # Euclid's algorithm, where a remainder that is only rounding error counts as none.
            larger, rest = max(cost, unit), min(cost, unit)
            noise = 1e-11 * larger
            while rest > noise:
                larger, rest = rest, abs(larger - rest * np.rint(larger / rest))
            if min(cost, larger) < smallest * (1 - ROUNDING) or 0 < unit <= noise:
                return 0.0
            unit = cost / np.rint(cost / larger)
    return unit


@kernel
def trace_curve(
    future: Future,
    cost_penalty: float,
    is_divisible: bool,
    unit: float,
    curve: Floats,
    plays: Floats,
) -> None:
    """For each number of cells, the most that the arm earns with them, and in how many plays."""
    cell, earned, best, best_plays = 0, 0.0, 0.0, 0.0
    for j in range(len(future) - 1):
        start, end = future[j], future[j + 1]
        block = end.plays - start.plays
        cost = (end.spent - start.spent) / block
        pay = start.clicks + cost_penalty * (cost - start.cost)
        while cell < len(curve) and whole(cell - end.spent / unit) < 0:
            part = (cell * unit - start.spent) / cost
            part = part if is_divisible else whole(part)
            if earned + part * pay > best:
                best, best_plays = earned + part * pay, start.plays + part
            curve[cell], plays[cell] = best, best_plays
            cell += 1
        earned += block * pay
        if earned > best and cell < len(curve):
            best, best_plays = earned, end.plays
    last = future[-1]
    for rest in range(cell, len(curve)):
        part = max(rest * unit - last.spent, 0.0) / last.cost if is_divisible else 0.0
        curve[rest], plays[rest] = best + part * last.clicks, best_plays + part


@kernel
def solve_inner(
    arms: Arms, rates: Floats, costs: Floats, money: float, cells: int, rng: Stream, plays: Floats
) -> float:
    """Sample a future of this world, write the best split to `plays`, and return its value.

    The split is exact when the costs' common divisor cuts the money into at most `cells` cells.
    """
    unit = common_unit(arms, money / cells)
    if unit > 0:
        cells = int(whole(money / unit))
    else:
        unit = money / cells
    best_ratio = 0.0
    for a, arm in enumerate(arms):
        best_ratio = max(best_ratio, rates[a] * arm.exposure / costs[a])

    curves, counts = np.empty((len(arms), cells + 1)), np.empty((len(arms), cells + 1))
    for a, arm in enumerate(arms):
        most_plays = money / min(low_cost(arm), costs[a])
        growth = EVERY_PLAY if whole(most_plays) <= cells else COARSE
        future = np.empty(points_needed(most_plays, growth), POINT)
        length = sample_future(arm, rates[a], costs[a], money, growth, rng, future)
        is_divisible = arm.reward_model == POISSON
        trace_curve(future[:length], best_ratio, is_divisible, unit, curves[a], counts[a])

    value = 0.0
    for a, share in enumerate(split_cells(curves)):
        plays[a] = counts[a, share]
        value += curves[a, share]
    return value


@kernel
def count_cells(arm_count: int) -> int:
    return max(min(_MOST_CELLS, _CELLS_IN_ALL // arm_count), _FEWEST_CELLS)


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    rates, costs = draw_world(arms, rng)
    money = money_ahead(arms, budget, horizon)
    solve_inner(arms, rates, costs, money, count_cells(len(arms)), rng, scores)


def _effort(arms: Arms, budget: float, horizon: float) -> float:
    cells = count_cells(len(arms))
    options = np.minimum(budget / arms["price"], cells)
    return float(np.sum(5 + options * cells / 8_000))


IRS_V_ZERO = Policy(_rule, score_is_rate=False, effort=_effort, stand_in="irs-fh")
IRS_V_ZERO_S = replace(IRS_V_ZERO, samples_costs=True)
