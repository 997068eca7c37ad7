"""The rules that the paper and its successors compare against. They are not served.

All but `greedy` ignore priors, and expect arms that hold only what was seen:

    policy.choose(tally(arms, plays, clicks, spend) if policy.reads_tallies else arms, ...)

Below, r and c are an arm's mean clicks and cost a play, scaled into [0, 1], n is its plays, and t
is all plays. Pending plays count in n. Each arm is played once first.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from nextarm.bandit.arms import FIXED, GAMMA, POISSON, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream, draw_uniform
from nextarm.bandit.knapsack import rank
from nextarm.bandit.models import cost_weight, mean_cost, mean_ratio, rate_weight, whole
from nextarm.bandit.policies.base import Policy, Rule


def tally(arms: Arms, plays: ArrayLike, clicks: ArrayLike, spend: ArrayLike) -> Arms:
    """The arms with their beliefs replaced by each one's reported totals."""
    plays, clicks, spend = (np.asarray(total, dtype=float) for total in (plays, clicks, spend))
    tallies = arms.copy()
    misses = np.maximum(plays * arms["exposure"] - clicks, 0)
    tallies["alpha"] = clicks / arms["dispersion"]
    tallies["beta"] = np.where(arms["reward_model"] == POISSON, spend, misses) / arms["dispersion"]
    spread = arms["price"] - arms["cost_low"]
    highs = np.clip((spend - plays * arms["cost_low"]) / np.where(spread > 0, spread, 1), 0, plays)
    is_gamma = arms["cost_model"] == GAMMA
    tallies["cost_alpha"] = np.where(is_gamma, 1 + arms["cost_shape"] * plays, highs)
    tallies["cost_beta"] = np.where(is_gamma, spend, plays - highs)
    return tallies


@kernel
def _read(arms: Arms) -> tuple[Floats, Floats, Floats, float, float]:
    """r, c, n and t, and the money that c counts as 1."""
    r, c, n = np.zeros(len(arms)), np.zeros(len(arms)), np.zeros(len(arms))
    most_clicks, dearest, t = 1.0, 0.0, 0.0
    for a, arm in enumerate(arms):
        is_poisson = arm.reward_model == POISSON
        seen = rate_weight(arm)
        r[a] = arm.alpha * arm.dispersion / seen if seen > 0 else 0.0
        c[a] = mean_cost(arm) if arm.cost_model != FIXED and cost_weight(arm) > 0 else arm.price
        n[a] = seen + arm.pending
        # Poisson clicks have no ceiling, so the best mean so far stands for one.
        most_clicks = max(most_clicks, r[a] if is_poisson else arm.exposure)
        dearest, t = max(dearest, arm.price, c[a]), t + n[a]
    for a in range(len(arms)):
        r[a], c[a] = r[a] / most_clicks, max(c[a] / dearest, 1e-18)
    return r, c, n, t, dearest


@kernel
def _try_each_once(n: Floats, scores: Floats) -> bool:
    """Give the top score to the arms that have not been played, and say whether there are any."""
    found = False
    for a in range(len(n)):
        if n[a] == 0:
            scores[a], found = math.inf, True
    return found


@kernel
def _radius(t: float, n: float) -> float:
    return math.sqrt(math.log(max(t - 1, 1.0)) / n)


@kernel
def _over(reward: float, cost: float) -> float:
    return reward / cost if cost > 0 else math.inf


def _greedy(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """The best posterior mean for the money."""
    for a, arm in enumerate(arms):
        scores[a] = mean_ratio(arm)


def _even(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """The arm that has had the least money."""
    _, c, n, _, _ = _read(arms)
    for a in range(len(arms)):
        scores[a] = -n[a] * c[a]


def _b_greedy(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """Any arm with chance K/t, and otherwise the best r/c."""
    r, c, n, t, _ = _read(arms)
    if not _try_each_once(n, scores) and draw_uniform(rng) >= len(arms) / t:
        for a in range(len(arms)):
            scores[a] = r[a] / c[a]


def _kube(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """Fill the budget by (r + √(2 ln t / n))/c, and draw an arm in proportion to its plays."""
    r, c, n, t, dearest = _read(arms)
    if _try_each_once(n, scores):
        return
    densities = np.empty(len(arms))
    for a in range(len(arms)):
        densities[a] = (r[a] + math.sqrt(2 * math.log(max(t, 1.0)) / n[a])) / c[a]
    left = budget / dearest
    for a in rank(densities):
        plays = max(whole(left / c[a]), 0.0)
        left -= plays * c[a]
        # The largest of these falls to each arm in proportion to its plays.
        scores[a] = plays / -math.log(draw_uniform(rng))


def _ucb_bv1(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """r/c + (1 + 1/λ)e/(λ − e), where λ is the least c and e = √(ln(t − 1)/n)."""
    r, c, n, t, _ = _read(arms)
    if not _try_each_once(n, scores):
        least = min(c)
        for a in range(len(arms)):
            e = _radius(t, n[a])
            scores[a] = r[a] / c[a] + _over((1 + 1 / least) * e, least - e)


def _i_ucb(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """r/c + e/4."""
    r, c, n, t, _ = _read(arms)
    if not _try_each_once(n, scores):
        for a in range(len(arms)):
            scores[a] = r[a] / c[a] + _radius(t, n[a]) / 4


def _c_ucb(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """(r + e/8)/c."""
    r, c, n, t, _ = _read(arms)
    if not _try_each_once(n, scores):
        for a in range(len(arms)):
            scores[a] = (r[a] + _radius(t, n[a]) / 8) / c[a]


def _m_ucb(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """min(r + e/16, 1)/(c − e/16)."""
    r, c, n, t, _ = _read(arms)
    if not _try_each_once(n, scores):
        for a in range(len(arms)):
            margin = _radius(t, n[a]) / 16
            scores[a] = _over(min(r[a] + margin, 1.0), c[a] - margin)


def _pd_bwk(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """min(r + φ(r), 1)/(c − φ(c)), where φ(x) = √(νx/n) + ν/n and ν = ln(BK)/4."""
    r, c, n, _, dearest = _read(arms)
    if not _try_each_once(n, scores):
        whole_budget = budget / dearest
        for a in range(len(arms)):
            whole_budget += n[a] * c[a]
        nu = math.log(max(whole_budget * len(arms), 1.0)) / 4
        for a in range(len(arms)):
            share = nu / n[a]
            reward = min(r[a] + math.sqrt(share * r[a]) + share, 1.0)
            scores[a] = _over(reward, c[a] - math.sqrt(share * c[a]) - share)


@kernel
def _wilson(mean: float, n: float, z: float) -> float:
    """The upper limit of Wilson's interval, or the lower one for a negative z."""
    spread = math.sqrt(max(mean * (1 - mean), 0.0) * n + z * z / 4)
    return (n * mean + z * z / 2 + z * spread) / (n + z * z)


def _omega_ucb(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    """Wilson's upper limit of r over his lower limit of c, with z² = ln(t + 1)/2."""
    r, c, n, t, _ = _read(arms)
    if not _try_each_once(n, scores):
        z = math.sqrt(math.log(t + 1) / 2)
        for a in range(len(arms)):
            scores[a] = _over(_wilson(r[a], n[a], z), _wilson(c[a], n[a], -z))


def _counting(rule: Rule) -> Policy:
    return Policy(rule, score_is_rate=False, reads_tallies=True)


BASELINES = {
    "greedy": Policy(_greedy),
    "even": _counting(_even),
    "b-greedy": _counting(_b_greedy),
    "kube": _counting(_kube),
    "ucb-bv1": _counting(_ucb_bv1),
    "i-ucb": _counting(_i_ucb),
    "c-ucb": _counting(_c_ucb),
    "m-ucb": _counting(_m_ucb),
    "pd-bwk": _counting(_pd_bwk),
    "omega-ucb": _counting(_omega_ucb),
}
