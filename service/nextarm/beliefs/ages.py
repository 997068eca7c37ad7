"""How much of some exposure is older than a given age, from sums that fade at fixed rates.

The sum at the rate r is S(r) = Σ exposure · exp(−r · age). A step in age is close to a weighted sum
of such exponentials, so the exposure that is younger than the step is the same weighted sum of the
S(r). For exposure that itself fades at the rate d, S(r + d) takes the place of S(r).
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from nextarm.bandit.arms import Floats, Integers

# In 1/seconds. They halve from 64 down to zero.
RATES = np.append(2.0 ** np.arange(6, -25, -1), 0.0)
# From a tenth of a second to 42 days.
AGES = 1.75 / RATES[2:28]

# How blurred a step is, in the log of age. A sharper one would ring, and magnify errors.
_BLUR, _RIDGE = 0.2, 1e-2
# Three exponential stages in a row make a step that is far more blurred, but never rings.
_STAGES = (1 / 3, -2, 8 / 3)
_LEAST_OF_BLURRED = 0.1
_NODES = 6
_TINY = 1e-300


def _fit_steps() -> Floats:
    """For each of `AGES`, the weights of the sums in a sharp step and in a blurred one."""
    steps, ages = np.zeros((2, len(RATES), len(AGES))), np.geomspace(1e-3, 60, 400)
    # Recent plays can far outnumber old ones, so errors at young ages count for more.
    care = 1 + 10 / (1 + (3 * ages) ** 4)
    younger = care * special.ndtr(-np.log(ages) / _BLUR)
    for j, age in enumerate(AGES):
        near = slice(max(j - 2, 0), j + 5)
        basis = care * np.exp(-np.outer(RATES[near] * age, ages))
        ridge = _RIDGE * np.eye(len(basis))
        weights = np.linalg.solve(basis @ basis.T + ridge, basis @ younger)
        steps[0, near, j] = weights / weights.sum()
        steps[1, j : j + len(_STAGES), j] = _STAGES
    return steps


_STEPS = _fit_steps()


def logs_of(sums: Floats) -> Floats:
    return np.log(np.maximum(sums, _TINY))


class Older(NamedTuple):
    """Each row's faded exposure, and the share of it that is past each age, by either step."""

    exposure: Floats
    sharply: Floats
    roughly: Floats


def older_than(logs: Floats, decay: float, ages: Integers) -> Older:
    """For exposure that fades at `decay`, and the ages `AGES[ages]`."""
    logs = logs @ _shift(decay) if decay else logs
    # Far below any weight that matters, and far above where `exp` slows down.
    left = np.exp(np.clip(logs - logs[:, -1:], -100.0, 0.0))
    sharply, roughly = np.clip(1 - left @ _STEPS[:, :, ages], 0.0, 1.0)
    # Ringing could otherwise leave no exposure for outcomes that have plainly come.
    return Older(np.exp(logs[:, -1]), np.maximum(sharply, _LEAST_OF_BLURRED * roughly), roughly)


@lru_cache(maxsize=256)
def _shift(decay: float) -> Floats:
    """Interpolates the logs of the sums at `RATES` + `decay`.

    It is exact for plays of one age, whose log is linear in r, and for a steady flow, whose log is
    linear in ln r. The steps take differences of these, so a straight line would be far too rough.
    """
    shift = np.zeros((len(RATES), len(RATES)))
    for column, rate in enumerate(RATES + decay):
        if rate < RATES[-2]:
            shift[-2:, column] = rate / RATES[-2], 1 - rate / RATES[-2]
            continue
        first = np.clip(np.count_nonzero(rate < RATES) - _NODES // 2, 0, len(RATES) - 1 - _NODES)
        nodes = np.append(RATES[first : first + _NODES] / rate, 1.0)
        basis = np.vstack([nodes, np.vander(np.log(nodes), _NODES - 1).T])
        shift[first : first + _NODES, column] = np.linalg.solve(basis[:, :-1], basis[:, -1])
    return shift
