"""One sampled future of an arm: the beliefs that it would pass through, were it played on and on.

Plays are sampled in blocks that grow with the plays before them, so that T plays take O(log T)
points. A `growth` of zero samples every play.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import FIXED, Arm
from nextarm.bandit.compiling import inlined, kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.models import (
    cost_weight,
    draw_evidence,
    draw_spend,
    mean_cost,
    mean_rate,
    whole,
)

POINT = np.dtype(
    [
        ("plays", np.float64),
        ("spent", np.float64),
        # The belief after those plays, and what it expects of the next one.
        ("alpha", np.float64),
        ("beta", np.float64),
        ("clicks", np.float64),
        ("cost", np.float64),
    ]
)

Future: TypeAlias = NDArray[Any]
Point: TypeAlias = Any

EVERY_PLAY = 0.0
# Blocks half as long as all the plays before them lose the policies nothing measurable.
COARSE = 0.5


@kernel
def points_needed(plays: float, growth: float) -> int:
    """Room for a future of about this many plays."""
    if growth == EVERY_PLAY:
        return int(plays) + 3
    return int(min(plays, 3 / growth + math.log(1 + plays * growth) / math.log1p(growth))) + 3


@kernel
def sample_future(
    arm: Arm, rate: float, cost: float, money: float, growth: float, rng: Stream, future: Future
) -> int:
    """Fill `future` until `money` runs out, given the true rate and mean cost. Returns its length.

    The first point is the present. The first play is always made. Nothing is learned past the
    arm's cap, and a future that runs short of room ends with one long block.
    """
    begin_future(arm, future[0])
    for length in range(1, len(future)):
        last, point, is_final = future[length - 1], future[length], length + 1 == len(future)
        is_added, is_over = draw_block(arm, rate, cost, money, growth, rng, last, point, is_final)
        if is_over:
            return length + is_added
    return len(future)


@kernel
def begin_future(arm: Arm, point: Point) -> None:
    point.plays, point.spent, point.alpha, point.beta = 0.0, 0.0, arm.alpha, arm.beta
    point.clicks, point.cost = mean_rate(arm, arm.alpha, arm.beta) * arm.exposure, mean_cost(arm)


# A call for each point would slow a whole future by a fifth.
@inlined
def draw_block(
    arm: Arm,
    rate: float,
    cost: float,
    money: float,
    growth: float,
    rng: Stream,
    last: Point,
    point: Point,
    is_final: bool,
) -> tuple[bool, bool]:
    """Write the point after `last`, which may be `last` itself. `is_final` leaves room for no more.

    Returns whether there is such a point, and whether the future is over.
    """
    left, is_over = money - last.spent, is_final
    block = whole(left / cost)
    if not is_final:
        block = min(block, whole(last.plays * growth))
    block = max(block, 1.0)
    spend = draw_spend(arm, cost, block, rng)
    if whole(block * left / spend) < block:
        affordable = max(whole(block * left / spend), 0.0 if last.plays else 1.0)
        if affordable == 0:
            return False, True
        block, spend, is_over = affordable, spend * affordable / block, True

    taught = min(block, whole((arm.cap - last.spent) / cost))
    point.plays, point.spent = last.plays + block, last.spent + spend
    point.alpha, point.beta, point.cost = last.alpha, last.beta, last.cost
    if taught > 0:
        more_alpha, more_beta = draw_evidence(arm, rate, taught, rng)
        point.alpha, point.beta = last.alpha + more_alpha, last.beta + more_beta
        if arm.cost_model != FIXED:
            weight = cost_weight(arm)
            point.cost = (weight * mean_cost(arm) + point.spent) / (weight + point.plays)
    point.clicks = mean_rate(arm, point.alpha, point.beta) * arm.exposure
    return True, is_over
