"""A future for each arm, whose points are drawn only when they are read.

The arms take their random numbers from one stream, one whole future after another. Finding where
each begins is far cheaper than drawing it, and few are read past their first points.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import FIXED, POISSON, Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import LARGE_MEAN, Stream, draw_uniform, skip_normals
from nextarm.bandit.futures import (
    COARSE,
    POINT,
    Future,
    Point,
    begin_future,
    draw_block,
    points_needed,
    sample_future,
)
from nextarm.bandit.models import draw_mean_cost, draw_rate, low_cost, mean_cost, plays_ahead

PROSPECT = np.dtype(
    [
        # What the future may spend, and the arm's true rate in it.
        ("money", np.float64),
        ("rate", np.float64),
        # The points drawn so far, and the most that there is room for.
        ("length", np.int64),
        ("room", np.int64),
        # Where the next point's random numbers are.
        ("stream", np.uint64, (1,)),
        ("is_over", np.bool_),
    ],
    align=True,
)

Prospect: TypeAlias = Any
Prospects: TypeAlias = NDArray[Any]


def _full_blocks() -> Floats:
    """The plays in each block of a future that no limit cuts short, while floats count exactly."""
    blocks = [1.0]
    while sum(blocks) < 2.0**52:
        blocks.append(max(sum(blocks) * COARSE // 1, 1.0))
    return np.array(blocks)


_BLOCKS = _full_blocks()


@kernel
def draw_prospects(
    arms: Arms, budget: float, horizon: float, rng: Stream
) -> tuple[Prospects, Future]:
    """Each arm's prospect, and a row for its future that holds the present at least."""
    prospects, most_plays = np.empty(len(arms), PROSPECT), 0.0
    for a, arm in enumerate(arms):
        prospects[a].money = _money_for(arm, budget, horizon)
        most_plays = max(most_plays, prospects[a].money / low_cost(arm))
    room = points_needed(most_plays, COARSE)
    futures = np.empty((len(arms), room), POINT)
    for a, arm in enumerate(arms):
        prospect, rate = prospects[a], draw_rate(arm, rng)
        prospect.rate, prospect.room, prospect.stream[0] = rate, room, rng[0]
        if arm.cost_model == FIXED:
            _skip_future(arm, prospect, futures[a, 0], rng)
            begin_future(arm, futures[a, 0])
            prospect.length, prospect.is_over = 1, False
        else:
            # Random costs decide the blocks, so nothing short of drawing them finds the end.
            cost = draw_mean_cost(arm, rng)
            length = sample_future(arm, rate, cost, prospect.money, COARSE, rng, futures[a])
            prospect.length, prospect.is_over = length, True
    return prospects, futures


@kernel
def has_point(arm: Arm, prospect: Prospect, future: Future, j: int) -> bool:
    """Whether the future goes on after point j − 1. If so, point j is now drawn."""
    if j == prospect.length and not prospect.is_over:
        _draw_point(arm, prospect, future[j - 1], future[j])
    return bool(j < prospect.length)


@kernel
def _draw_point(arm: Arm, prospect: Prospect, last: Point, point: Point) -> None:
    rng, is_final = prospect.stream[:], prospect.length + 1 == prospect.room
    is_added, prospect.is_over = draw_block(
        arm, prospect.rate, arm.price, prospect.money, COARSE, rng, last, point, is_final
    )
    prospect.length += is_added


@kernel
def is_alike(arms: Arms, prospects: Prospects, futures: Future, a: int, other: int) -> bool:
    """Whether arm `a` has the other's fixed terms, and all that is drawn of the other's future."""
    arm, model = arms[a], arms[other]
    if arm.cost_model != FIXED or model.cost_model != FIXED:
        return False
    terms = arm.reward_model, arm.price, arm.exposure, prospects[a].money
    if terms != (model.reward_model, model.price, model.exposure, prospects[other].money):
        return False
    for j in range(prospects[other].length):
        if not has_point(arm, prospects[a], futures[a], j):
            return False
        ours, theirs = futures[a, j], futures[other, j]
        if ours.alpha != theirs.alpha or ours.beta != theirs.beta:
            return False
    return True


@kernel
def _money_for(arm: Arm, budget: float, horizon: float) -> float:
    if arm.cost_model == FIXED:
        return plays_ahead(arm, budget, horizon) * arm.price
    return min(budget, arm.cap, horizon * mean_cost(arm))


@kernel
def _skip_future(arm: Arm, prospect: Prospect, spare: Point, rng: Stream) -> None:
    """Leave the stream where `sample_future` would, for an arm of fixed cost.

    The last blocks, which a limit may cut short, are really drawn.
    """
    # A little less, so that rounding cannot cut a block that is taken here as full.
    limit = min(prospect.money, arm.cap) * (1 - 1e-6)
    full, plays, spent = 0, 0.0, 0.0
    for block in _BLOCKS[: prospect.room - 2]:
        if spent + block * arm.price > limit:
            break
        full, plays, spent = full + 1, plays + block, spent + block * arm.price
    _skip_evidence(arm, prospect.rate, full, rng)

    begin_future(arm, spare)
    spare.plays, spare.spent = plays, spent
    for length in range(full + 1, prospect.room):
        is_final = length + 1 == prospect.room
        _, is_over = draw_block(
            arm, prospect.rate, arm.price, prospect.money, COARSE, rng, spare, spare, is_final
        )
        if is_over:
            break


@kernel
def _skip_evidence(arm: Arm, rate: float, blocks: int, rng: Stream) -> None:
    """Leave the stream where `draw_evidence` would after this many full blocks.

    A count takes a normal draw if its mean is large, and a uniform one if not.
    """
    is_poisson, each = arm.reward_model == POISSON, arm.exposure / arm.dispersion
    # Then no block has part of an impression, which takes a draw of its own.
    is_regular = is_poisson or (arm.dispersion == 1 and each == np.floor(each))
    for j in range(blocks):
        exposure = _BLOCKS[j] * arm.exposure / arm.dispersion
        mean = rate * exposure
        if not is_poisson:
            trials = float(np.floor(exposure))
            if trials < exposure and draw_uniform(rng) < exposure - trials:
                trials += 1
            mean = trials * min(rate, 1 - rate)
        if mean < LARGE_MEAN:
            draw_uniform(rng)
        elif is_regular:
            # Blocks only grow, so every later mean is large too.
            skip_normals(blocks - j, rng)
            return
        else:
            skip_normals(1, rng)
