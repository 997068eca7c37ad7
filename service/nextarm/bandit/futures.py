"""One sampled future of an arm: the beliefs that it would pass through, were it played on and on.

Plays are sampled in blocks that grow with the plays before them, so that T plays take O(log T)
points. A `growth` of zero samples every play.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import FIXED, Arm
from nextarm.bandit.compiling import kernel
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
    plays, spent, alpha, beta = 0.0, 0.0, arm.alpha, arm.beta
    expected_cost = first_cost = mean_cost(arm)
    is_last = False
    for length in range(1, len(future) + 1):
        point = future[length - 1]
        point.plays, point.spent, point.alpha, point.beta = plays, spent, alpha, beta
        point.clicks, point.cost = mean_rate(arm, alpha, beta) * arm.exposure, expected_cost
        if is_last or length == len(future):
            return length

        block = whole((money - spent) / cost)
        if length < len(future) - 1:
            block = min(block, whole(plays * growth))
        block = max(block, 1.0)
        spend = draw_spend(arm, cost, block, rng)
        if whole(block * (money - spent) / spend) < block:
            affordable = max(whole(block * (money - spent) / spend), 0.0 if plays else 1.0)
            if affordable == 0:
                return length
            block, spend, is_last = affordable, spend * affordable / block, True

        taught = min(block, whole((arm.cap - spent) / cost))
        if taught > 0:
            more_alpha, more_beta = draw_evidence(arm, rate, taught, rng)
            alpha, beta = alpha + more_alpha, beta + more_beta
        plays, spent = plays + block, spent + spend
        if arm.cost_model != FIXED and taught > 0:
            weight = cost_weight(arm)
            expected_cost = (weight * first_cost + spent) / (weight + plays)
    return len(future)
