"""Seeded random numbers for kernels.

Making a numpy Generator and handing it to numba takes longer than a whole decision, and numba's
own samplers hang or give NaN at the ends of our ranges. Counts are floats, since they pass 2^63.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.compiling import kernel

Stream: TypeAlias = NDArray[np.uint64]

# SplitMix64 (Steele, Lea and Flood 2014): a counter, scrambled.
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)

# From this mean up, the expansion in `_draw_count` has every cumulative chance right to 1e-4.
LARGE_MEAN = 20.0


@kernel
def _scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return bits ^ (bits >> np.uint64(31))


@kernel
def open_stream(seed: int) -> Stream:
    rng = np.empty(1, np.uint64)
    rng[0] = _scramble(np.uint64(seed) + _STEP)
    return rng


@kernel
def child_seed(seed: int, number: int) -> int:
    """The seed of the `number`th part of a job, which does not depend on the other parts."""
    bits = _scramble(_scramble(np.uint64(seed) + _STEP) + np.uint64(number) * _STEP)
    return int(np.int64(bits >> np.uint64(1)))


@kernel
def _uniform_at(counter: np.uint64) -> float:
    return (float(_scramble(counter) >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel
def draw_uniform(rng: Stream) -> float:
    """Strictly between 0 and 1."""
    rng[0] += _STEP
    return _uniform_at(rng[0])


@kernel
def draw_normal(rng: Stream) -> float:
    """Marsaglia's polar method."""
    while True:
        x, y = 2 * draw_uniform(rng) - 1, 2 * draw_uniform(rng) - 1
        square = x * x + y * y
        if square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@kernel
def skip_normals(count: int, rng: Stream) -> None:
    """Leave the stream where `count` normal draws would, for a small part of their cost."""
    counter = rng[0]
    # Each draw takes a pair at least, so a round needs no branch, and is compiled to vectors.
    while count:
        rejected = 0
        for _ in range(count):
            x = 2 * _uniform_at(counter + _STEP) - 1
            counter += _STEP + _STEP
            y = 2 * _uniform_at(counter) - 1
            rejected += x * x + y * y >= 1
        count = rejected
    rng[0] = counter


@kernel
def _draw_large_gamma(shape: float, rng: Stream) -> float:
    """Marsaglia and Tsang (2000), for a shape of 1 or more."""
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        z = draw_normal(rng)
        v = (1 + c * z) ** 3
        if v <= 0:
            continue
        # At such shapes nothing is rejected except by rounding error.
        if d > 1e9:
            return d * v
        u = draw_uniform(rng)
        if u < 1 - 0.0331 * z**4 or math.log(u) < z * z / 2 + d * (1 - v + math.log(v)):
            return d * v


@kernel
def _draw_log_gamma(shape: float, rng: Stream) -> float:
    return math.log(_draw_large_gamma(shape + 1, rng)) + math.log(draw_uniform(rng)) / shape


@kernel
def draw_gamma(shape: float, rng: Stream) -> float:
    return _draw_large_gamma(shape, rng) if shape >= 1 else math.exp(_draw_log_gamma(shape, rng))


@kernel
def draw_beta(alpha: float, beta: float, rng: Stream) -> float:
    if min(alpha, beta) >= 1:
        hits = _draw_large_gamma(alpha, rng)
        return hits / (hits + _draw_large_gamma(beta, rng))
    # Gamma draws of a tiny shape underflow, and would leave 0/0.
    return 1 / (1 + math.exp(_draw_log_gamma(beta, rng) - _draw_log_gamma(alpha, rng)))


@kernel
def _draw_count(mean: float, p: float, rng: Stream) -> float:
    """A binomial count with this mean and a chance p ≤ 1/2 a trial. At p = 0 it is Poisson."""
    q = 1 - p
    if mean >= LARGE_MEAN:
        # The Cornish-Fisher expansion of the quantile, corrected for whole numbers.
        z, sd = draw_normal(rng), math.sqrt(mean * q)
        skew = (2 + 2 * p + (q - p) * z * z) / 6
        kurtosis = z * (14 * p * q - 2 - (1 + 2 * p * q) * z * z) / (72 * sd)
        return max(float(np.floor(mean + sd * z + skew + kurtosis)), 0.0)
    chance = math.exp(mean * (math.log1p(-p) / p if p > 0 else -1.0))
    count, left = 0.0, draw_uniform(rng) - chance
    while left > 0 and chance > 0:
        chance *= (mean - count * p) / ((count + 1) * q)
        count += 1
        left -= chance
    return count


@kernel
def draw_poisson(mean: float, rng: Stream) -> float:
    return _draw_count(mean, 0.0, rng)


@kernel
def draw_binomial(trials: float, chance: float, rng: Stream) -> float:
    if trials == 1:
        return 1.0 if draw_uniform(rng) < chance else 0.0
    rarer = min(chance, 1 - chance)
    count = min(_draw_count(trials * rarer, rarer, rng), trials)
    return count if chance <= 0.5 else trials - count
