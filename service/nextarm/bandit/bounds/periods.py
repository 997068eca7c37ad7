"""The Lagrangian bound with a price for each play's place in the flight (Brown and Smith, 2020).

With one price for all plays, a flight is T periods of one play each. Let each hold only on average:

    V* ≤ Σₜ λₜ + Σₐ Vₐ(λ)        for any λₜ ≥ 0

where Vₐ is the most that arm a alone can expect of clicks − λₜ, playing or resting in each period.
That makes it pay for learning early. The work grows with T³, so it serves only short flights.
"""

import numpy as np
from scipy import optimize

from nextarm.bandit.arms import BINOMIAL, FIXED, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.models import whole

# λ is straight between this many points, so that a few trials find a good one.
_KNOTS, _TRIALS = 6, 20
_MOST_STATES = 12_000_000


def bound(arms: Arms, budget: float, ceiling: float, work: float) -> float | None:
    """None unless the arms are single trials at one price, with nothing pending. Ignores caps."""
    is_single = (arms["reward_model"] == BINOMIAL) & (arms["exposure"] == arms["dispersion"])
    is_plain = (arms["cost_model"] == FIXED) & (arms["price"] == arms["price"][0])
    if not np.all(is_single & is_plain & (arms["pending"] == 0)):
        return None
    plays = int(whole(budget / arms["price"][0]))
    beliefs = np.column_stack([arms["alpha"], arms["beta"], arms["exposure"]])
    kinds, counts = np.unique(beliefs, axis=0, return_counts=True)
    if len(kinds) * plays**3 / 6 > _MOST_STATES * min(work, 1.0) or ceiling <= 0:
        return None
    knots, unit = np.linspace(0, plays - 1, min(_KNOTS, plays)), ceiling / plays
    spread = np.array([np.interp(range(plays), knots, each) for each in np.eye(len(knots))])
    totals = []

    def total(heights: Floats) -> tuple[float, Floats]:
        prices = unit * heights @ spread
        value, slopes = float(prices.sum()), np.ones(plays)
        for (alpha, beta, worth), count in zip(kinds, counts, strict=True):
            played = np.zeros(plays)
            value += count * worth * _solve_alone(alpha, beta, prices / worth, played)
            slopes -= count * played
        totals.append(value)
        return value / ceiling, spread @ slopes / plays

    start, limits = np.full(len(knots), 0.7), [(0, None)] * len(knots)
    options = {"maxfun": _TRIALS, "maxls": 5}
    optimize.minimize(total, start, jac=True, method="L-BFGS-B", bounds=limits, options=options)
    return min(totals)


@kernel
def _solve_alone(alpha: float, beta: float, prices: Floats, played: Floats) -> float:
    """Vₐ. `played` gets the chance that the arm is played in each period, which is −∂Vₐ/∂λₜ."""
    size = len(prices) + 1
    # By period and plays so far: the fewest clicks with which the arm is worth playing.
    values, least = np.zeros((size, size)), np.zeros((size, size), np.int64)
    for t in range(size - 2, -1, -1):
        for n in range(t + 1):
            now, later, share, resting = values[n], values[n + 1], 1 / (alpha + beta + n), 0
            for s in range(n + 1):
                value = later[s] + (alpha + s) * share * (1 + later[s + 1] - later[s]) - prices[t]
                resting += value <= now[s]
                now[s] = max(now[s], value)
            least[t, n] = resting

    chances = np.zeros((size, size))
    chances[0, 0] = 1.0
    for t in range(size - 1):
        for n in range(t, -1, -1):
            for s in range(least[t, n], n + 1):
                moved, rate = chances[n, s], (alpha + s) / (alpha + beta + n)
                played[t] += moved
                chances[n, s] = 0.0
                chances[n + 1, s + 1] += moved * rate
                chances[n + 1, s] += moved * (1 - rate)
    return float(values[0, 0])
