"""What the beliefs say about each arm, for people to read."""

import numpy as np
from scipy import special

from nextarm.bandit.arms import ARM, FIXED, GAMMA, POISSON, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import draw_uniform, open_stream
from nextarm.bandit.models import draw_mean_cost, draw_rate

_TAILS = np.array([[0.025], [0.975]])
# scipy's quantiles slow down and then fail at large counts, where their limits are exact enough.
_LARGE_COUNT = 1e5
_MOST_DRAWS, _MOST_WORLDS = 4_000_000, 40_000


def expected_cost(arms: Arms) -> Floats:
    """The mean cost of each arm's next play."""
    alpha, beta, low = arms["cost_alpha"], arms["cost_beta"], arms["cost_low"]
    with np.errstate(divide="ignore", invalid="ignore"):
        gamma = arms["cost_shape"] * beta / (alpha - 1)
        two_point = low + (arms["price"] - low) * alpha / (alpha + beta)
    random = np.where(arms["cost_model"] == GAMMA, gamma, two_point)
    return np.where(arms["cost_model"] == FIXED, arms["price"], random)


def expected_rate(arms: Arms) -> Floats:
    alpha, beta = arms["alpha"], arms["beta"]
    return np.asarray(alpha / np.where(arms["reward_model"] == POISSON, beta, alpha + beta))


def expected_ratio(arms: Arms) -> Floats:
    """Expected clicks over expected cost, for each arm's next play."""
    return np.asarray(expected_rate(arms) * arms["exposure"] / expected_cost(arms))


def clicks_per_cost(arms: Arms) -> tuple[Floats, Floats, Floats]:
    """Expected clicks over expected cost, and the two ends of its 95% interval.

    The interval is exact for a fixed cost. A random cost widens it as an independent error would.
    """
    alpha, beta, is_poisson = arms["alpha"], arms["beta"], arms["reward_model"] == POISSON
    cost, mean = expected_cost(arms), expected_rate(arms)
    ends = np.empty((2, len(arms)))
    ends[:, is_poisson] = _gamma_ends(alpha[is_poisson]) / beta[is_poisson]
    ends[:, ~is_poisson] = _beta_ends(alpha[~is_poisson], beta[~is_poisson])

    if (is_random := arms["cost_model"] != FIXED).any():
        tiny = np.finfo(float).tiny
        rate_errors = np.log(np.maximum(ends[:, is_random] / mean[is_random], tiny))
        cost_errors = np.log(_cost_ends(arms[is_random]) / cost[is_random])[::-1]
        errors = np.hypot(np.maximum(rate_errors * [[-1], [1]], 0), cost_errors) * [[-1], [1]]
        ends[:, is_random] = mean[is_random] * np.exp(errors)
    scale = arms["exposure"] / cost
    # The mean of a very skewed belief lies outside its middle 95%, which would read as a mistake.
    return mean * scale, np.minimum(ends[0], mean) * scale, np.maximum(ends[1], mean) * scale


def _gamma_ends(shape: Floats) -> Floats:
    wilson_hilferty = (
        shape * (1 - 1 / (9 * shape) + special.ndtri(_TAILS) / np.sqrt(9 * shape)) ** 3
    )
    exact = special.gammaincinv(np.minimum(shape, _LARGE_COUNT), _TAILS)
    return np.asarray(np.where(shape < _LARGE_COUNT, exact, wilson_hilferty))


def _beta_ends(alpha: Floats, beta: Floats) -> Floats:
    fewer, more = np.minimum(alpha, beta), np.maximum(alpha, beta)
    ends = np.empty((2, len(alpha)))
    is_small = more < _LARGE_COUNT
    ends[:, is_small] = special.betaincinv(fewer[is_small], more[is_small], _TAILS)
    if not is_small.all():
        # The odds are a ratio of Gammas, of which the larger is all but normal.
        fewer, more = fewer[~is_small], more[~is_small]
        odds = fewer / more * (_gamma_ends(fewer) / fewer) ** np.sqrt(1 + fewer / more)
        ends[:, ~is_small] = odds / (1 + odds)
    return np.where(alpha <= beta, ends, 1 - ends[::-1])


def _cost_ends(arms: Arms) -> Floats:
    alpha, beta, low = arms["cost_alpha"], arms["cost_beta"], arms["cost_low"]
    is_gamma = arms["cost_model"] == GAMMA
    gamma = arms["cost_shape"] * beta / _gamma_ends(np.maximum(alpha, 1))[::-1]
    two_point = low + (arms["price"] - low) * _beta_ends(alpha, beta)
    return np.asarray(np.where(is_gamma, gamma, two_point))


def chance_best(arms: Arms, seed: int) -> Floats:
    """The chance that each arm truly gives the most clicks for the money. Zero where `cap` is."""
    chances, is_open = np.zeros(len(arms)), arms["cap"] > 0
    if count := int(is_open.sum()):
        worlds = min(_MOST_WORLDS, _MOST_DRAWS // count)
        chances[is_open] = _count_wins(arms[is_open], worlds, int(seed)) / worlds
    return chances


@kernel
def _count_wins(arms: Arms, worlds: int, seed: int) -> Floats:
    rng, wins = open_stream(seed), np.zeros(len(arms))
    for _ in range(worlds):
        winner, best, ties = 0, -1.0, 0
        for a, arm in enumerate(arms):
            ratio = draw_rate(arm, rng) * arm.exposure / draw_mean_cost(arm, rng)
            if ratio > best:
                best, ties = ratio, 0
            if ratio == best:
                ties += 1
                if ties == 1 or draw_uniform(rng) * ties < 1:
                    winner = a
        wins[winner] += 1
    return wins


def warm_up() -> None:
    """Compile or load what `chance_best` runs."""
    _count_wins(np.zeros(0, ARM), 0, 0)
