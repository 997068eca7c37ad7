"""One run of a fitted portfolio over a dated report, with all of each day's money.

Spend x on a campaign brings its logged outcome × (x / logged spend)^e, and it can take at most
`reach` times what was logged. The portfolio has the first days as history, and then learns only
from what it buys. Its settings are fitted again now and then, to the logged days before.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.curves import crowd
from nextarm.bandit.draws import child_seed, draw_uniform, open_stream
from nextarm.bandit.policies import find_policy
from nextarm.bandit.policies.base import decide
from nextarm.beliefs.priors import Priors
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.history import History, learn, noon, remember
from nextarm.offline.fit.stages import Stage
from nextarm.offline.replay.player import arms_for
from nextarm.offline.replay.thinning import part_of, thin

# With more campaigns than this, each request names this many at random, as an ad server's may. The
# split is nearly the same, and the work no longer grows as the square of their number.
MOST_ELIGIBLE = 20
# Plays are resized for a day whose money is further than this from what they were fitted to.
_MOST_CHANGE = 3.0
# In micros: less than any money, and more than the rounding of sums.
_DUST = 0.1


class Market(NamedTuple):
    elasticity: float
    reach: float

    def parts(self, spend: Floats, logged: Floats) -> Floats:
        """The multiple of the logged outcome that `spend` brings."""
        return part_of(spend, logged) ** self.elasticity


def run_curved(
    logged: History, stages: list[Stage], market: Market, policy_name: str, seed: int
) -> Floats | str:
    """The spend by row and campaign, or why the policy cannot serve the portfolio."""
    rng, policy = np.random.default_rng(seed), find_policy(policy_name)
    copies = (each.copy() for each in logged.figures)
    own = History(logged.campaigns, logged.days, logged.lengths, *copies)
    offers = logged.a_day * MICROS
    budgets = np.cumsum(logged.cost.sum(axis=1)[::-1])[::-1] * MICROS
    for start, stop, model, portfolio in stages:
        fitted = priors_of(portfolio, portfolio.campaigns)
        memory = remember(own.rows(0, start), model.half_life_days, model.elasticity)
        for row in range(start, stop):
            ran, today = np.flatnonzero(offers[row]), float(offers[row].sum())
            priors = _resized(fitted, today / MICROS / model.daily_spend)
            arms = arms_for(policy, priors, memory, noon(logged.days[row]))[ran]
            if reason := policy.limit(arms, budgets[row], portfolio.horizon):
                return reason
            spend = _spend_day(
                *(policy.address, policy.samples_costs, arms, market.reach * offers[row, ran]),
                *(today, budgets[row], portfolio.horizon, rng.bit_generator.random_raw() >> 1),
            )
            own.cost[row, ran] = spend * logged.lengths[row] / MICROS
            seen = thin(logged, row, market.parts(own.cost[row], logged.cost[row]), rng)
            own.clicks[row], own.conversions[row], own.value[row] = seen
            learn(memory, own.rows(row, row + 1), model.elasticity)
    return own.cost


def _resized(priors: Priors, scale: float) -> Priors:
    if 1 / _MOST_CHANGE <= scale <= _MOST_CHANGE:
        return priors
    arms = priors.arms.copy()
    arms["price"] = arms["exposure"] = np.maximum(arms["price"] * scale, 1.0)
    return replace(priors, arms=arms)


@kernel
def _spend_day(
    address: int,
    samples_costs: bool,
    arms: Arms,
    room: Floats,
    today: float,
    budget: float,
    horizon: float,
    seed: int,
) -> Floats:
    spend, no_scores, rng = np.zeros(len(arms)), np.empty(0), open_stream(seed)
    # The first `count` of these can take more.
    places, count, plays = np.arange(len(arms)), len(arms), 0
    while today > _DUST and count > 0:
        eligible = min(count, MOST_ELIGIBLE)
        for i in range(eligible if eligible < count else 0):
            j = i + int(draw_uniform(rng) * (count - i))
            places[i], places[j] = places[j], places[i]
        offered, draw = arms[places[:eligible]], child_seed(seed, plays)
        winner = decide(address, samples_costs, offered, budget, budget, horizon, draw, no_scores)
        a = places[winner]
        arm = arms[a]
        grant = min(arm.price, today, room[a] - spend[a])
        spend[a] += grant
        today, plays = today - grant, plays + 1
        arm.pending += grant / arm.price
        crowd(arm, spend[a])
        # What a campaign can take today is no cap on its future, so it is only eligible or not.
        if room[a] - spend[a] <= _DUST:
            count -= 1
            places[winner], places[count] = places[count], a
    return spend
