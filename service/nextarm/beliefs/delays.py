"""Late outcomes: spend counts as evidence only as far as its outcomes have had time to come.

A campaign's outcomes come at once, or after a delay on one of a fixed set of time scales. If πⱼ of
them come on scale j, and Rⱼ is the exposure that is old enough to have shown that scale, then

    mature exposure = Σⱼ πⱼRⱼ        πⱼ ∝ (Nⱼ + κ·π̄ⱼ) / (θRⱼ + κ)        θ = Σⱼ Nⱼ / Σⱼ πⱼRⱼ

where Nⱼ counts those seen and π̄ is the whole portfolio's shape. Each Rⱼ follows from a few
fading sums of exposure, so no history is kept; see `ages`.

A delay cannot be allowed for until some campaign has shown it.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs import ages
from nextarm.beliefs.evidence import Evidence

_MEANS = np.append(0.0, ages.AGES)
_SCALES = len(ages.AGES)
# Shapes fade with a half-life of 134 days, whatever the portfolio's is.
_SHAPE_DECAY = float(ages.RATES[-2])
# The portfolio's shape is worth this many of a campaign's own outcomes.
_BORROWED = 2.0
_ROUNDS = 4
_TINY, _LEAST_MATURE = 1e-300, 1e-12

# Clicks, conversions and orders each have their own shape.
KINDS = 3
EXPOSURE = slice(0, len(ages.RATES))
ARRIVALS = slice(EXPOSURE.stop, EXPOSURE.stop + KINDS * len(_MEANS))
DECAYS = np.append(ages.RATES, np.full(ARRIVALS.stop - ARRIVALS.start, _SHAPE_DECAY))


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
        self._logs = ages.logs_of(sums[:, EXPOSURE])
        arrivals = sums[:, ARRIVALS].reshape(len(sums), -1, KINDS)
        # Most scales are never seen, and are left out. The first, at once, always stays.
        is_seen = (sums[:, ARRIVALS].max(axis=0, initial=0.0) > 0).reshape(-1, KINDS).any(axis=1)
        self._scales = np.flatnonzero(is_seen[1:])
        self._arrivals = arrivals[:, np.append(0, self._scales + 1)]
        self._shapes: dict[int, Floats] = {}
        self._overs: dict[float, ages.Older] = {}

    def awaited(self, kind: int, decay: float) -> Awaited:
        """For evidence that fades at `decay` a second. `kind` is 0, 1 or 2, as in `KINDS`."""
        exposure, over, _ = self._over(decay)
        return Awaited(exposure, 1 - self._come(kind, over))

    def arrived(self, kind: int, exposure_sums: Floats) -> Floats:
        """The share of the outcomes that has come, for some of each campaign's plays.

        `exposure_sums` are those plays' own, in the place of the columns `EXPOSURE`.
        """
        over = ages.older_than(ages.logs_of(exposure_sums), 0.0, self._scales).sharply
        return np.where(exposure_sums[:, -1] > 0, self._come(kind, over), 1.0)

    def _come(self, kind: int, over: Floats) -> Floats:
        if kind not in self._shapes:
            self._shapes[kind] = self._fit_shapes(self._arrivals[:, :, kind])
        shapes = self._shapes[kind]
        # Rounding can carry the sum past 1, which would leave fewer than no plays awaited.
        return np.asarray(shapes[:, 0] + np.einsum("ij,ij->i", shapes[:, 1:], over)).clip(max=1.0)

    def _fit_shapes(self, counts: Floats) -> Floats:
        """π, with a row for each campaign. The first column is the share that comes at once."""
        counts = np.maximum(counts, 0.0)
        totals, pooled = counts.sum(axis=1, keepdims=True), counts.sum(axis=0)
        if not pooled[1:].any():
            return np.broadcast_to(np.eye(1, counts.shape[1]), counts.shape)
        ripe, shapes = self._ripe, _normalised(counts + _BORROWED * pooled / pooled.sum())
        for _ in range(_ROUNDS):
            mature = np.einsum("ij,ij->i", shapes, ripe)[:, np.newaxis]
            expected = ripe * (totals / np.maximum(mature, _LEAST_MATURE))
            usual = _normalised(pooled / (expected.sum(axis=0) + 1))
            shapes = _normalised((counts + _BORROWED * usual) / (expected + _BORROWED))
        return shapes

    @cached_property
    def _ripe(self) -> Floats:
        """Each Rⱼ, as a share of the campaign's exposure.

        A scale counts delays from half to twice its own, so the blurred step is the right one.
        """
        over = self._over(_SHAPE_DECAY).roughly
        return np.column_stack([np.ones(len(over)), over])

    def _over(self, decay: float) -> ages.Older:
        if decay not in self._overs:
            self._overs[decay] = ages.older_than(self._logs, decay, self._scales)
        return self._overs[decay]


def _normalised(weights: Floats) -> Floats:
    return weights / np.maximum(weights.sum(axis=-1, keepdims=True), _TINY)  # type: ignore[no-any-return]
