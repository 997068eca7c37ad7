"""Late outcomes: spend counts as evidence only as far as its outcomes have had time to come.

A campaign's outcomes come at once, or after a delay on one of a fixed set of time scales. If πⱼ of
them come on scale j, and Rⱼ is the exposure that is old enough to have shown that scale, then

    mature exposure = Σⱼ πⱼRⱼ        πⱼ ∝ (Nⱼ + κ·π̄ⱼ) / (θRⱼ + κ)        θ = Σⱼ Nⱼ / Σⱼ πⱼRⱼ

where Nⱼ counts those seen and π̄ is the whole portfolio's shape. The chance that a delay on the
scale τ is not over at age a is a sum of exponentials in a, so each Rⱼ follows from a few fading
sums of exposure, and no history is kept.

A delay cannot be allowed for until some campaign has shown it.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.evidence import Evidence

# Exposure is summed at each of these rates a second, which halve from 64 down to zero.
_RATES = np.append(2.0 ** np.arange(6, -25, -1), 0.0)
# A delay on scale j is three exponential stages, at the rates j, j + 1 and j + 2. That is more like
# a fixed delay than one stage would be. Their means run from a tenth of a second to 42 days.
_STAGES = np.array([1 / 3, -2, 8 / 3])
_SCALES = 26
_MEANS = np.append(0.0, 1.75 / _RATES[2 : 2 + _SCALES])
# Shapes fade with a half-life of 134 days, whatever the portfolio's is.
_SHAPE_DECAY = float(_RATES[-2])
# The portfolio's shape is worth this many of a campaign's own outcomes.
_BORROWED = 2.0
_ROUNDS = 4
_TINY = 1e-300

# Clicks, conversions and orders each have their own shape.
KINDS = 3
EXPOSURE = slice(0, len(_RATES))
ARRIVALS = slice(EXPOSURE.stop, EXPOSURE.stop + KINDS * len(_MEANS))
DECAYS = np.append(_RATES, np.full(ARRIVALS.stop - ARRIVALS.start, _SHAPE_DECAY))


class Awaited(NamedTuple):
    """The decided exposure in some faded evidence, and the share of its outcomes yet to come."""

    exposure: Floats
    share: Floats

    def share_of(self, exposure: Floats) -> Floats:
        """As a share of all the exposure, of which outside spend is complete as it comes."""
        return self.share * np.minimum(self.exposure / np.maximum(exposure, _TINY), 1.0)


def arrival_sums(exposure: float, evidence: Evidence, delay: float) -> Floats:
    """A delay is shared between the two scales beside it, so that its mean is kept."""
    sums = np.zeros(len(DECAYS))
    sums[EXPOSURE] = exposure
    counts = [max(evidence.clicks, 0), max(evidence.conversions, 0), max(evidence.orders, 0)]
    if delay <= 0:
        sums[ARRIVALS.start : ARRIVALS.start + KINDS] = counts
        return sums
    scale = min(int(np.searchsorted(_MEANS, delay)), _SCALES)
    part = min((delay - _MEANS[scale - 1]) / (_MEANS[scale] - _MEANS[scale - 1]), 1.0)
    arrivals = sums[ARRIVALS].reshape(-1, KINDS)
    arrivals[scale - 1 : scale + 1] = np.outer((1 - part, part), counts)
    return sums


class Delays:
    """From the sums of `DECAYS`, faded to the present."""

    def __init__(self, sums: Floats) -> None:
        self._logs = np.log(np.maximum(sums[:, EXPOSURE], _TINY))
        self._arrivals = sums[:, ARRIVALS].reshape(len(sums), -1, KINDS)
        exposure, over = self._over(_SHAPE_DECAY)
        self._ripe = exposure[:, np.newaxis] * over

    def awaited(self, kind: int, decay: float) -> Awaited:
        """For evidence that fades at `decay` a second. `kind` is 0, 1 or 2, as in `KINDS`."""
        exposure, over = self._over(decay)
        return Awaited(exposure, 1 - (self.shapes(kind) * over).sum(axis=1))

    def arrived(self, kind: int, exposure_sums: Floats) -> Floats:
        """The share of the outcomes that has come, for some of each campaign's plays.

        `exposure_sums` are those plays' own, in the place of the columns `EXPOSURE`.
        """
        some = np.zeros((len(exposure_sums), len(DECAYS)))
        some[:, EXPOSURE] = exposure_sums
        share = (self.shapes(kind) * Delays(some)._over(0.0)[1]).sum(axis=1)
        return np.where(exposure_sums[:, -1] > 0, share, 1.0)

    def shapes(self, kind: int) -> Floats:
        """π, with a row for each campaign. The first column is the share that comes at once."""
        counts, ripe = self._arrivals[:, :, kind], self._ripe
        totals, pooled = counts.sum(axis=1, keepdims=True), counts.sum(axis=0)
        shapes = np.zeros_like(counts)
        shapes[:, 0] = 1.0
        if not pooled[1:].any():
            return shapes
        shapes = _normalised(counts + _BORROWED * pooled / pooled.sum())
        for _ in range(_ROUNDS):
            mature = np.maximum((shapes * ripe).sum(axis=1, keepdims=True), _TINY)
            expected = totals * np.minimum(ripe / mature, 1 / math.sqrt(_TINY))
            usual = _normalised(pooled / (expected.sum(axis=0) + 1))
            shapes = _normalised((counts + _BORROWED * usual) / (expected + _BORROWED))
        return shapes

    def _over(self, decay: float) -> tuple[Floats, Floats]:
        """Exposure faded at `decay`, and the share of it whose delay on each scale is over."""
        logs = self._logs @ _shift(decay)
        left = np.exp(np.minimum(logs[:, : _SCALES + 2] - logs[:, -1:], 0.0))
        waiting = sum(weight * left[:, n : n + _SCALES] for n, weight in enumerate(_STAGES))
        over = np.ones((len(logs), len(_MEANS)))
        over[:, 1:] -= np.clip(waiting, 0.0, 1.0)
        return np.exp(logs[:, -1]), over


@lru_cache(maxsize=256)
def _shift(decay: float) -> Floats:
    """Interpolates the logs of the sums at `_RATES` + `decay`, exactly for plays of one age."""
    rising = _RATES[::-1]
    return np.array([np.interp(_RATES + decay, rising, unit[::-1]) for unit in np.eye(len(_RATES))])


def _normalised(weights: Floats) -> Floats:
    return weights / np.maximum(weights.sum(axis=-1, keepdims=True), _TINY)  # type: ignore[no-any-return]
