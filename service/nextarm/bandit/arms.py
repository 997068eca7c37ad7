"""How arms are handed to every policy and bound: one record each, in a structured array.

Money may be in any unit, as long as the budget is in the same one. The ledger uses micros.
"Clicks" here are whatever is maximised. An arm whose counts are each worth w has its exposure and
its dispersion multiplied by w.
"""

from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

BINOMIAL, POISSON = 0, 1
FIXED, TWO_POINT, GAMMA = 0, 1, 2

ARM = np.dtype(
    [
        ("reward_model", np.int64),
        # BINOMIAL: the click-through rate is Beta(alpha, beta).
        # POISSON: clicks per unit of money are Gamma(shape=alpha, rate=beta).
        ("alpha", np.float64),
        ("beta", np.float64),
        # What one play buys: impressions (BINOMIAL) or money (POISSON).
        ("exposure", np.float64),
        # Future clicks and exposure are divided by this before they update the belief.
        ("dispersion", np.float64),
        ("cost_model", np.int64),
        # What a play reserves: the FIXED price, the TWO_POINT high cost or the GAMMA maximum.
        ("price", np.float64),
        # TWO_POINT: a play costs `price` with a chance that is Beta(cost_alpha, cost_beta), and
        # `cost_low` otherwise.
        # GAMMA: a play costs Gamma(cost_shape, rate), and the rate is Gamma(cost_alpha, cost_beta),
        # so the expected cost is cost_shape·cost_beta/(cost_alpha − 1).
        ("cost_low", np.float64),
        ("cost_shape", np.float64),
        ("cost_alpha", np.float64),
        ("cost_beta", np.float64),
        # Plays that were granted and have not reported yet.
        ("pending", np.float64),
        # The most money the arm may still take: infinite without a cap, zero when ineligible.
        ("cap", np.float64),
        # 1 − elasticity, and the money that the arm has had in the present round; see `curves`.
        ("bend", np.float64),
        ("crowding", np.float64),
    ]
)

Arms: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]


def uniform_arms(*prices: float) -> Arms:
    """Arms of one impression a play at these fixed prices, about which nothing is known."""
    arms = np.zeros(len(prices), ARM)
    arms[["alpha", "beta", "exposure", "dispersion", "cap"]] = (1, 1, 1, 1, np.inf)
    arms["price"] = prices
    return arms


class Arm(Protocol):
    """One record of `ARM`, as compiled code sees it."""

    reward_model: int
    alpha: float
    beta: float
    exposure: float
    dispersion: float
    cost_model: int
    price: float
    cost_low: float
    cost_shape: float
    cost_alpha: float
    cost_beta: float
    pending: float
    cap: float
    bend: float
    crowding: float
