"""The value of an order: a shrunk mean that one huge order does not carry away.

The geometric mean G is steady but low, and the arithmetic mean A is right but noisy. So

    value = B + (A − B)·τ² / (τ² + Var A),    τ = B

where B is G times the portfolio's usual ratio of the two, and both means are shrunk toward the
portfolio's. An outlier adds to Var A as the square of what it adds to A, so it moves the value by
half at most. Large orders that keep coming are believed, and with many orders the value is A.
"""

from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.memory import Seen
from nextarm.beliefs.priors import Priors

# Orders are taken to vary by as much as their mean, in their logs too, until they vary by more.
ORDER_VARIANCE = 1.0
_DOUBT = 1.0
# The weight of a guess that matters only before the first order.
_TRACE = 1e-6
_MOST_LOG = 60.0


class OrderValue(NamedTuple):
    mean: Floats
    relative_variance: Floats


def order_value(priors: Priors, seen: Seen) -> OrderValue:
    strength, given = priors.funnel.value_strength, priors.funnel.value_per_conversion
    weights = seen.orders + _TRACE
    guesses = _TRACE * np.log(np.where(np.isnan(given), priors.play_value, given))
    typical = _exp((seen.log_values + guesses).sum() / weights.sum())

    # A first pass finds the portfolio's mean, and how far means lie above geometric ones.
    geometric = _geometric_mean(seen, typical, strength)
    means = _lean_to_arithmetic(seen, geometric, typical, strength)
    skew = (weights @ means) / (weights @ geometric)
    centre = np.where(np.isnan(given), weights @ means / weights.sum(), given)

    base = skew * _geometric_mean(seen, centre / skew, strength)
    mean = _lean_to_arithmetic(seen, base, centre, strength)
    return OrderValue(mean, ORDER_VARIANCE / (seen.orders + strength))


def _geometric_mean(seen: Seen, centre: Floats, strength: Floats) -> Floats:
    """The more a campaign's orders differ, the less each of them says against the prior."""
    orders, prior = seen.orders, np.log(centre)
    first = (seen.log_values + strength * prior) / (orders + strength)
    squares = seen.log_squares - 2 * first * seen.log_values + orders * first**2
    spread = np.maximum((squares / ORDER_VARIANCE + strength) / (orders + strength), 1.0)
    return _exp((seen.log_values + strength * spread * prior) / (orders + strength * spread))


def _lean_to_arithmetic(seen: Seen, base: Floats, centre: Floats, strength: Floats) -> Floats:
    count = seen.orders + strength
    arithmetic = (seen.value + strength * centre) / count
    squares = np.maximum(seen.value_squares - 2 * base * seen.value + seen.orders * base**2, 0.0)
    doubt = (_DOUBT * base) ** 2
    return base + (arithmetic - base) * doubt / (doubt + squares / count**2)


def _exp(logs: Floats) -> Floats:
    return np.exp(np.clip(logs, -_MOST_LOG, _MOST_LOG))
