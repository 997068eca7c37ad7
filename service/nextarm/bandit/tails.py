"""The upper tail of a belief about θ: its chance P(θ > x), and its excess E[max(θ − x, 0)].

A belief is Beta(alpha, beta) for a BINOMIAL arm and Gamma(alpha, rate beta) for a POISSON one.
scipy's functions cannot be cached inside a kernel, and slow down as the counts grow. Here small
counts use continued fractions, and large ones a saddle-point form that takes constant time.
"""

import math

from nextarm.bandit.arms import POISSON
from nextarm.bandit.compiling import kernel

# From here up the saddle point is within 1e-4 of the chance and 2e-4 standard deviations of the
# excess, and its error falls as the count to the power 3/2.
_LARGE_COUNT = 6.0
# Beta(a, b) with a small `a` and `b` above this is as close to Gamma(a, a + b).
_GAMMA_LIMIT = 1e6
_MAX_TERMS = 300
_PRECISION = 1e-10


@kernel
def upper_tail(model: int, alpha: float, beta: float, x: float) -> tuple[float, float]:
    """P(θ > x) and E[max(θ − x, 0)]."""
    is_gamma = model == POISSON
    mean = alpha / beta if is_gamma else alpha / (alpha + beta)
    if x <= 0:
        return 1.0, mean - x
    if x >= 1 and not is_gamma:
        return 0.0, 0.0
    if alpha >= _LARGE_COUNT and (is_gamma or beta >= _LARGE_COUNT):
        return _saddle_point(alpha, math.inf if is_gamma else beta, mean, x)
    if is_gamma:
        return _gamma_tail(alpha, beta, x)
    if beta > _GAMMA_LIMIT:
        return _gamma_tail(alpha, alpha + beta, x)
    if alpha > _GAMMA_LIMIT:
        chance, excess = _gamma_tail(beta, alpha + beta, 1 - x)
        return 1 - chance, max(mean - x + excess, 0.0)
    return _beta_tail(alpha, beta, x)


@kernel
def _log_gap(t: float) -> float:
    """t − ln(1 + t), without the cancellation near zero."""
    if abs(t) < 0.01:
        return t * t * (1 / 2 - t * (1 / 3 - t * (1 / 4 - t * (1 / 5 - t / 6))))
    return t - math.log(1 + t) if t > -1 else math.inf


@kernel
def _saddle_point(hits: float, misses: float, mean: float, x: float) -> tuple[float, float]:
    """The formula of Lugannani and Rice. A Gamma belief is one with infinitely many misses."""
    odds = hits / misses
    shift = (x - mean) / mean
    deviance = hits * _log_gap(shift)
    if odds > 0:
        deviance += misses * _log_gap(-shift * odds)
    if deviance > 200:
        return (0.0, 0.0) if shift > 0 else (1.0, mean - x)

    relative_sd = 1 / math.sqrt(hits * (1 + odds))
    u = shift / relative_sd
    w = math.copysign(math.sqrt(2 * deviance), shift)
    density = math.exp(-deviance) / math.sqrt(2 * math.pi)
    normal_tail = math.erfc(w / math.sqrt(2)) / 2
    correction = 1 / u - 1 / w if abs(w) > 1e-5 else (odds - 1) * relative_sd / 3
    chance = min(max(normal_tail + density * correction, 0.0), 1.0)
    stirling = 1 - (1 / hits + 1 / misses - 1 / (hits + misses)) / 12
    return chance, max(mean * relative_sd * (density * stirling - u * chance), 0.0)


@kernel
def _gamma_tail(shape: float, rate: float, x: float) -> tuple[float, float]:
    y = rate * x
    front = math.exp(shape * math.log(y) - y - math.lgamma(shape))
    if y < shape + 1:
        term = total = 1 / shape
        for n in range(1, _MAX_TERMS):
            term *= y / (shape + n)
            total += term
            if term < total * _PRECISION:
                break
        chance = max(1 - front * total, 0.0)
    else:
        # Legendre's continued fraction, by Lentz's method.
        fraction = above = y + 1 - shape
        below = 0.0
        for n in range(1, _MAX_TERMS):
            numerator, denominator = n * (shape - n), y + 2 * n + 1 - shape
            below = 1 / (denominator + numerator * below)
            above = denominator + numerator / above
            fraction *= above * below
            if abs(above * below - 1) < _PRECISION:
                break
        chance = front / fraction
    return chance, max(((shape - y) * chance + front) / rate, 0.0)


@kernel
def _beta_tail(alpha: float, beta: float, x: float) -> tuple[float, float]:
    total = alpha + beta
    log_beta = math.lgamma(alpha) + math.lgamma(beta) - math.lgamma(total)
    front = math.exp(alpha * math.log(x) + beta * math.log1p(-x) - log_beta)
    if x < (alpha + 1) / (total + 2):
        chance = max(1 - front / (alpha * _beta_fraction(alpha, beta, x)), 0.0)
    else:
        chance = min(front / (beta * _beta_fraction(beta, alpha, 1 - x)), 1.0)
    return chance, max((alpha / total - x) * chance + front / total, 0.0)


@kernel
def _beta_fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method."""
    fraction, above, below = 1.0, 1.0, 0.0
    for m in range(_MAX_TERMS):
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))
        before = fraction
        for numerator in (odd, even):
            below = 1 / (1 + numerator * below)
            above = 1 + numerator / above
            fraction *= above * below
        if abs(fraction - before) < _PRECISION * fraction:
            break
    return fraction
