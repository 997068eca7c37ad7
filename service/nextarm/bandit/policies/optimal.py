"""The Bayes-optimal policy, by backward induction, for small portfolios of single impressions.

A state is each arm's plays and clicks. The states that share play counts form a block, with the
last arm's clicks varying fastest, and only the blocks of two successive play totals are held at
once. An arm's score is the clicks expected from playing it and then playing perfectly.
"""

import numpy as np

from nextarm.bandit.arms import BINOMIAL, FIXED, Arm, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.lattice import build_lattice, check_size
from nextarm.bandit.models import count_pending, money_ahead, whole
from nextarm.bandit.policies.base import Policy

# Each state is visited once for each arm.
_MOST_VISITS = 150_000_000
_MOST_HELD = 4_000_000


@kernel
def _lay_out(counts: Integers) -> tuple[Integers, Integers, Integers, Integers]:
    """Sort the points into layers by their total plays.

    Returns each layer's first point and its states, and each point's successor in its layer (or
    -1) and the place of its block there.
    """
    firsts, sizes = np.full(len(counts) + 1, -1), np.zeros(len(counts) + 1, np.int64)
    successors, places = np.empty(len(counts), np.int64), np.empty(len(counts), np.int64)
    deepest = 0
    for p in range(len(counts)):
        layer, states = 0, 1
        for plays in counts[p]:
            layer, states = layer + plays, states * (plays + 1)
        successors[p], firsts[layer] = firsts[layer], p
        places[p] = sizes[layer]
        sizes[layer] += states
        deepest = max(deepest, layer)
    return firsts[: deepest + 1], sizes[: deepest + 1], successors, places


@kernel
def _back_up(arm: Arm, counts: Integers, a: int, later: Floats, block: Floats) -> None:
    """Raise each state of `block` to the value of playing arm `a`, which leads to `later`."""
    plays, outer, inner = counts[a], 1, 1
    for other in range(len(counts)):
        outer *= counts[other] + 1 if other < a else 1
        inner *= counts[other] + 1 if other > a else 1
    share, worth = 1 / (arm.alpha + arm.beta + plays), arm.exposure
    for o in range(outer):
        states, missed = block[o * (plays + 1) * inner :], later[o * (plays + 2) * inner :]
        clicked = missed[inner:]
        # The two loops are the same sum, each in the order that the processor can vectorise.
        if inner == 1:
            for clicks in range(plays + 1):
                chance = (arm.alpha + clicks) * share
                value = missed[clicks] + chance * (worth + clicked[clicks] - missed[clicks])
                states[clicks] = max(states[clicks], value)
            continue
        for clicks in range(plays + 1):
            chance = (arm.alpha + clicks) * share
            for i in range(np.uint64(clicks * inner), np.uint64((clicks + 1) * inner)):
                states[i] = max(states[i], missed[i] + chance * (worth + clicked[i] - missed[i]))


@kernel
def solve_bellman(arms: Arms, money: float, first_plays: Floats) -> float:
    """V*, the most clicks that can be expected. `first_plays` gets the value of each first play."""
    counts, steps = build_lattice(arms, money)
    firsts, sizes, successors, places = _lay_out(counts)
    later = np.zeros(0)
    for layer in range(len(firsts) - 1, 0, -1):
        values = np.zeros(sizes[layer])
        p = firsts[layer]
        while p >= 0:
            for a, arm in enumerate(arms):
                if steps[p, a] >= 0 and counts[p, a] < whole(arm.cap / arm.price):
                    _back_up(arm, counts[p], a, later[places[steps[p, a]] :], values[places[p] :])
            p = successors[p]
        later = values

    best = 0.0
    for a, arm in enumerate(arms):
        first_plays[a] = 0.0
        if steps[0, a] >= 0:
            _back_up(arm, counts[0], a, later[places[steps[0, a]] :], first_plays[a:])
        best = max(best, first_plays[a])
    return best


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    for arm in arms:
        count_pending(arm, rng)
    solve_bellman(arms, money_ahead(arms, budget, horizon), scores)


def _layer_sizes(arms: Arms, money: float) -> Integers:
    return _lay_out(build_lattice(arms, money)[0])[1]


def _refusal(arms: Arms, budget: float, horizon: float) -> str | None:
    if np.any(arms["bend"] > 0):
        return "it is limited to an elasticity of 1"
    is_single = (arms["reward_model"] == BINOMIAL) & (arms["exposure"] == arms["dispersion"])
    if not np.all(is_single & (arms["cost_model"] == FIXED)):
        return (
            "it is limited to binomial rewards of one impression a play, "
            "with fixed costs and a dispersion of 1"
        )
    money = money_ahead(arms, budget, horizon)
    if reason := check_size(arms, money):
        return reason
    sizes = _layer_sizes(arms, money)
    if sizes.sum() > (limit := _MOST_VISITS // len(arms)):
        return f"it would have {sizes.sum():,} states, and the limit is {limit:,}"
    if sizes.max() > _MOST_HELD:
        return f"it would hold {sizes.max():,} states at once, and the limit is {_MOST_HELD:,}"
    return None


def _effort(arms: Arms, budget: float, horizon: float) -> float:
    states = int(_layer_sizes(arms, money_ahead(arms, budget, horizon)).sum())
    return 5 + 0.002 * len(arms) * states


OPTIMAL = Policy(_rule, score_is_rate=False, refusal=_refusal, effort=_effort, stand_in="gittins")
