"""Means of samples, with their standard errors."""

import math
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats


class Estimate(NamedTuple):
    value: float
    stderr: float = 0.0


def control_slope(samples: Floats, controls: Floats) -> float:
    """How far samples follow their controls. Each row is one world, and columns are pooled.

    It is kept within [0, 1], or controls that barely vary would magnify rounding errors.
    """
    spread = controls - controls.mean(axis=0)
    variance = np.sum(spread * spread)
    if variance == 0:
        return 1.0
    return float(np.clip(np.sum((samples - samples.mean(axis=0)) * spread) / variance, 0, 1))


def controlled_mean(samples: Floats, controls: Floats, control_mean: Estimate) -> Estimate:
    """The mean of `samples`, less the luck that shows in `controls`, whose mean is known."""
    slope = control_slope(samples, controls)
    corrected = samples - slope * (controls - control_mean.value)
    # Both a mean and a slope were fitted.
    stderr = corrected.std(ddof=2) / math.sqrt(len(samples))
    return Estimate(
        max(float(corrected.mean()), 0.0), math.hypot(stderr, slope * control_mean.stderr)
    )


def is_typical(controls: Floats, control_mean: Estimate) -> bool:
    """Whether these worlds agree with the known mean.

    Under a very skewed belief the mean comes from rare worlds. A sample that misses them gives a
    wrong estimate, and a small standard error too.
    """
    stderr = math.hypot(controls.std(ddof=1) / math.sqrt(len(controls)), control_mean.stderr)
    return bool(abs(controls.mean() - control_mean.value) <= 5 * stderr + control_mean.value / 1e3)
