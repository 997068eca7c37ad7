"""W^FH: the player knows what each arm's belief would be before its last affordable play.

Like W^BTS it lets plays be split. The integer forms of both pack whole plays instead.
"""

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.bandit.bounds.sampling import Sample
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import open_stream
from nextarm.bandit.hindsight import hindsight_clicks
from nextarm.bandit.knapsack import MAX_PACKED_ARMS, pack_plays
from nextarm.bandit.models import draw_mean_cost, draw_rate, fix_cost, plays_ahead
from nextarm.bandit.policies.irs_fh import final_ratio

_DRAWS, _PACKED_DRAWS = 1_000_000, 60_000
# Past this many of the dearest plays, whole ones give up less than a thousandth.
_MOST_PACKED_PLAYS = 1_000


def sample(arms: Arms, budget: float, seed: int, work: float) -> Sample:
    true, final = _draw_ratios(arms, budget, _count_worlds(arms, work * _DRAWS), seed)
    return Sample(hindsight_clicks(arms, final, budget), true)


def sample_integer_forms(arms: Arms, budget: float, seed: int, work: float) -> dict[str, Sample]:
    """For arms of fixed cost whose plays cannot be split."""
    if len(arms) > MAX_PACKED_ARMS or budget > _MOST_PACKED_PLAYS * arms["price"].max():
        return {}
    true, final = _draw_ratios(arms, budget, _count_worlds(arms, work * _PACKED_DRAWS), seed)
    return {
        name: Sample(_pack(arms, ratios, budget, hindsight_clicks(arms, ratios, budget)), true)
        for name, ratios in (("bts", true), ("irs-fh", final))
    }


def _count_worlds(arms: Arms, draws: float) -> int:
    return max(int(draws / len(arms)), 100)


@kernel
def _draw_ratios(arms: Arms, budget: float, worlds: int, seed: int) -> tuple[Floats, Floats]:
    """Each world's true ratios, and those that the last beliefs would expect."""
    rng, priced = open_stream(seed), arms.copy()
    true, final = np.empty((worlds, len(arms))), np.empty((worlds, len(arms)))
    for world in range(worlds):
        for a, arm in enumerate(priced):
            rate = draw_rate(arm, rng)
            fix_cost(arm, draw_mean_cost(arms[a], rng))
            plays = plays_ahead(arm, budget, np.inf)
            if arm.reward_model == POISSON:
                # A divisible arm can end with part of a play, and the last whole one informs that.
                plays = np.ceil(min(budget, arm.cap) / arm.price)
            true[world, a] = rate * arm.exposure / arm.price
            final[world, a] = final_ratio(arm, rate, plays + arm.pending, rng)
    return true, final


@kernel
def _pack(arms: Arms, ratios: Floats, budget: float, values: Floats) -> Floats:
    """Lower each world's value to that of whole plays, if the search for them finishes."""
    for world in range(len(ratios)):
        plays, is_best = pack_plays(arms, ratios[world], budget)
        if is_best:
            values[world] = 0.0
            for a, arm in enumerate(arms):
                values[world] += plays[a] * arm.price * ratios[world, a]
    return values
