"""What a budget would buy if every arm's true ratio were known. Its mean is W^BTS.

Most of the noise in a sampled bound or a simulated run is the luck of its world, which shows here
too. So each of them is measured against its own world's hindsight.

`rounds` is how many the budget may be spread over, which matters only under a curve.
"""

import math

import numpy as np

from nextarm.bandit import sharing
from nextarm.bandit.arms import FIXED, POISSON, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.curves import is_curved
from nextarm.bandit.draws import open_stream
from nextarm.bandit.estimates import Estimate, controlled_mean
from nextarm.bandit.models import draw_mean_cost, draw_rate, mean_cost, mean_rate, rate_sd
from nextarm.bandit.summary import expected_cost, expected_ratio
from nextarm.bandit.tails import upper_tail

# The quadrature evaluates every arm at every node.
_MOST_NODES, _MOST_EVALUATIONS = 2_000, 2_000_000
_MOST_DRAWS = 1_000_000
# A world under a curve takes a search.
_MOST_CURVED_DRAWS, _FEWEST_WORLDS = 200_000, 30


def fill_budget(arms: Arms, ratios: Floats, budget: float, rounds: int = 1) -> Floats:
    """Each arm's money, best ratio first and each up to its cap. A row of `ratios` is a world."""
    if is_curved(arms):
        return sharing.best_split(arms, ratios, budget, rounds)
    order = np.argsort(-ratios, axis=1)
    rooms = np.minimum(arms["cap"], budget)[order]
    taken = np.zeros_like(ratios)
    taken[:, 1:] = np.cumsum(rooms[:, :-1], axis=1)
    spend = np.empty_like(ratios)
    np.put_along_axis(spend, order, np.clip(budget - taken, 0, rooms), axis=1)
    return spend


def earn(arms: Arms, ratios: Floats, spend: Floats, rounds: int = 1) -> Floats:
    """The most clicks that each arm gives for its money."""
    return sharing.earnings(arms, ratios, spend, rounds) if is_curved(arms) else spend * ratios


def hindsight_clicks(arms: Arms, ratios: Floats, budget: float, rounds: int = 1) -> Floats:
    """The most clicks that each world offers, if plays could be split at will."""
    if np.all(arms["cap"] >= budget) and not is_curved(arms):
        return np.asarray(budget * ratios.max(axis=1))
    spend = fill_budget(arms, ratios, budget, rounds)
    return np.asarray(earn(arms, ratios, spend, rounds).sum(axis=1))


def expected_hindsight(arms: Arms, budget: float, seed: int, rounds: int = 1) -> Estimate:
    """W^BTS. It is a quadrature, and only the effect of caps and random costs is sampled."""
    if is_curved(arms):
        return _expected_under_curve(arms, budget, seed, rounds)
    plain = Estimate(budget * expected_best_ratio(arms))
    if np.all((arms["cap"] >= budget) & (arms["cost_model"] == FIXED)):
        return plain
    ratios, costs = draw_ratios(arms, _MOST_DRAWS // len(arms), seed)
    controls = budget * np.max(ratios * costs / expected_cost(arms), axis=1)
    return controlled_mean(hindsight_clicks(arms, ratios, budget), controls, plain)


def _expected_under_curve(arms: Arms, budget: float, seed: int, rounds: int) -> Estimate:
    """The best split for the mean ratios has a known mean, so only the gain over it is sampled."""
    means = expected_ratio(arms)[np.newaxis]
    steady = earn(arms, np.ones_like(means), fill_budget(arms, means, budget, rounds), rounds)
    ratios, costs = draw_ratios(arms, max(_MOST_CURVED_DRAWS // len(arms), _FEWEST_WORLDS), seed)
    controls = np.sum(steady * ratios * costs / expected_cost(arms), axis=1)
    gains = hindsight_clicks(arms, ratios, budget, rounds) - controls
    stderr = float(gains.std(ddof=1)) / math.sqrt(len(gains))
    return Estimate(max(float(np.sum(steady * means) + gains.mean()), 0.0), stderr)


@kernel
def draw_ratios(arms: Arms, worlds: int, seed: int) -> tuple[Floats, Floats]:
    """The true ratios and mean costs of many worlds, one a row."""
    rng = open_stream(seed)
    ratios, costs = np.empty((worlds, len(arms))), np.empty((worlds, len(arms)))
    for world in range(worlds):
        for a, arm in enumerate(arms):
            costs[world, a] = draw_mean_cost(arm, rng)
            ratios[world, a] = draw_rate(arm, rng) * arm.exposure / costs[world, a]
    return ratios, costs


def expected_best_ratio(arms: Arms) -> float:
    """E[max ratio] at the expected costs: the integral of the chance that some ratio is above x.

    Beliefs differ in width by many powers of ten, so no fixed grid will do. But the chance only
    falls, so a strip's error is at most its width times its fall, and the worst strips are halved.
    """
    nodes = np.array([0.0, _highest_ratio(arms)])
    chances = _chances_above(arms, nodes)
    while 2 * len(nodes) < min(_MOST_NODES, _MOST_EVALUATIONS // len(arms)):
        errors = np.diff(nodes) * np.abs(np.diff(chances))
        worst = np.flatnonzero(errors >= errors.max() / 2)
        middles = (nodes[worst] + nodes[worst + 1]) / 2
        nodes = np.insert(nodes, worst + 1, middles)
        chances = np.insert(chances, worst + 1, _chances_above(arms, middles))
    at_middles = _chances_above(arms, (nodes[:-1] + nodes[1:]) / 2)
    simpson = (chances[:-1] + 4 * at_middles + chances[1:]) / 6
    return float(np.sum(np.diff(nodes) * simpson))


@kernel
def _highest_ratio(arms: Arms) -> float:
    """A ratio that no arm has a chance worth counting to pass."""
    highest = 0.0
    for arm in arms:
        mean = mean_rate(arm, arm.alpha, arm.beta)
        # The last term is for small counts, whose tails are exponential.
        rate = mean + 10 * rate_sd(arm, arm.alpha, arm.beta) + 40 * mean / arm.alpha
        rate = min(rate, math.inf if arm.reward_model == POISSON else 1.0)
        highest = max(highest, rate * arm.exposure / mean_cost(arm))
    return highest


@kernel
def _chances_above(arms: Arms, ratios: Floats) -> Floats:
    chances = np.zeros(len(ratios))
    for arm in arms:
        for node in range(len(ratios)):
            rate = ratios[node] * mean_cost(arm) / arm.exposure
            chance, _ = upper_tail(arm.reward_model, arm.alpha, arm.beta, rate)
            chances[node] += (1 - chances[node]) * chance
    return chances
