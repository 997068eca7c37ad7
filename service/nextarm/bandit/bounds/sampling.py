"""What the sampled bounds share: how many worlds they draw, and the loop over them."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream, open_stream
from nextarm.bandit.models import draw_world, learn_pending

# The value of one world's inner problem, from its arms, true rates and true mean costs.
Solver: TypeAlias = Callable[[Arms, Floats, Floats, Stream], float]

# With fewer, the standard error is itself too uncertain to show.
_FEWEST_WORLDS = 30
_PYTHON_MICROSECONDS = 5


class TooLargeError(Exception):
    """Why a bound is skipped."""


class Sample(NamedTuple):
    """Each world's inner value, and its arms' true ratios."""

    values: Floats
    ratios: Floats


def sample_worlds(
    solve: Solver, arms: Arms, seed: int, microseconds_each: float, seconds: float
) -> Sample:
    """Solve as many worlds as `seconds` should allow."""
    worlds = int(seconds * 1e6 / (microseconds_each + _PYTHON_MICROSECONDS))
    if worlds < _FEWEST_WORLDS:
        raise TooLargeError("there are too many campaigns and plays to sample their futures")
    rng = open_stream(seed)
    sample = Sample(np.empty(worlds), np.empty((worlds, len(arms))))
    for world in range(worlds):
        informed, rates, costs = _enter_world(arms, rng, sample.ratios[world])
        sample.values[world] = solve(informed, rates, costs, rng)
    return sample


@kernel
def _enter_world(arms: Arms, rng: Stream, ratios: Floats) -> tuple[Arms, Floats, Floats]:
    rates, costs = draw_world(arms, rng)
    informed = arms.copy()
    for a, arm in enumerate(informed):
        learn_pending(arm, rates[a], costs[a], rng)
        ratios[a] = rates[a] * arm.exposure / costs[a]
    return informed, rates, costs
