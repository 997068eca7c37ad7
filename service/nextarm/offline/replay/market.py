"""One run over a report.

Each day the policy has a share of what the log spent that day. It can buy from a campaign at most
what the log did, and gets that part of the day's outcome, so nothing is extrapolated.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.priors import Objective
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.history import History
from nextarm.offline.fit.pace import UNDATED_DAYS
from nextarm.offline.replay.player import Player, Rules
from nextarm.offline.replay.thinning import part_of, thin

# Less than the smallest amount of money, and more than the rounding of sums.
_DUST = 0.1 / MICROS


class Run(NamedTuple):
    # By day and campaign.
    spend: Floats
    # By day: the clicks and the objective that this spend expects, and the logged mix's objective
    # for the same money.
    clicks: Floats
    outcome: Floats
    logged_outcome: Floats


@dataclass(frozen=True)
class Undated:
    """A report without dates: for each campaign, its rows' cost, clicks, conversions and value."""

    campaigns: list[str]
    rows: list[Floats]
    days: int = UNDATED_DAYS

    def resample(self, rng: np.random.Generator, objective: Objective) -> History:
        """Days that could have given the report, with each campaign's spend spread evenly.

        Rows are drawn with replacement in proportion to their cost and dealt out over the days.
        """
        expected = np.zeros((4, self.days, len(self.campaigns)))
        for place, rows in enumerate(self.rows):
            if count := len(costs := rows[0]):
                drawn = rng.choice(count, count, p=costs / costs.sum())
                dealt = np.resize(drawn, (self.days, math.ceil(count / self.days)))
                rates = (rows / costs)[:, dealt].mean(axis=2)
                expected[:, :, place] = rates * (costs.sum() / self.days)
        cost, clicks, conversions, value = expected
        clicks = rng.poisson(clicks).astype(float)
        if objective != "clicks":
            counted = rng.poisson(conversions).astype(float)
            conversions, value = counted, value * part_of(counted, conversions, otherwise=1.0)
        days = np.arange(self.days)
        return History(self.campaigns, days, np.ones_like(days), cost, clicks, conversions, value)


def run_market(
    report: History | Undated, share: float, rules: Rules, policy: str, seed: int
) -> Run:
    """A run of a policy, or of one of `REFERENCES`."""
    rng = np.random.default_rng(seed)
    daily = report if isinstance(report, History) else report.resample(rng, rules.objective)
    outcome = daily.outcome(rules.objective)
    if policy in REFERENCES:
        days = zip(outcome, daily.cost, strict=True)
        spend = np.array([REFERENCES[policy](*day, share * day[1].sum()) for day in days])
    else:
        spend = _play(Player(policy, len(daily.campaigns), rules, rng), daily, share, rules, rng)
    part = _part(spend, daily.cost)
    clicks, bought = ((each * part).sum(axis=1) for each in (daily.clicks, outcome))
    return Run(spend, clicks, bought, share * outcome.sum(axis=1))


def _play(
    player: Player, daily: History, share: float, rules: Rules, rng: np.random.Generator
) -> Floats:
    spend = np.zeros_like(daily.cost)
    budgets = share * daily.cost.sum(axis=1)
    budget_left = float(budgets.sum())
    for day, gap in enumerate(np.diff(daily.days, prepend=daily.days[0]).tolist()):
        player.wait(gap)
        offers = daily.cost[day]
        spend[day] = _spend_day(player, offers, float(budgets[day]), budget_left, rules)
        budget_left -= budgets[day]
        # The outcomes come the next morning, with the noise of having bought only a part.
        part = _part(spend[day], offers)
        if rules.objective == "clicks":
            seen = rng.binomial(daily.clicks[day].astype(np.int64), part)
            player.learn(seen.astype(float), spend[day])
        else:
            player.learn_funnel(spend[day], *thin(daily, day, part, rng))
    return spend


def _spend_day(
    player: Player, offers: Floats, today: float, budget_left: float, rules: Rules
) -> Floats:
    offered = np.flatnonzero(offers)
    spend = np.zeros_like(offers)
    if len(offered) == 1:
        spend[offered] = today
        return spend
    arms, left, play = player.arms(offered), offers[offered].tolist(), rules.play_micros / MICROS
    pending, caps = arms["pending"], arms["cap"]
    while today > _DUST and (arm := player.choose(arms, budget_left)) >= 0:
        grant = min(play, today, left[arm])
        today, budget_left, left[arm] = today - grant, budget_left - grant, left[arm] - grant
        pending[arm] += grant / play
        # What a campaign offers today is no cap on its future, so it is only eligible or not.
        if left[arm] <= _DUST:
            caps[arm] = 0
    spend[offered] = offers[offered] - left
    return spend


def _part(spend: Floats, offers: Floats) -> Floats:
    return part_of(spend, offers).clip(0, 1)


def _logged(outcome: Floats, offers: Floats, budget: float) -> Floats:
    return offers * float(budget / offers.sum())


def _even(outcome: Floats, offers: Floats, budget: float) -> Floats:
    """The same for every campaign that can take it."""
    levels = np.concatenate([[0], np.sort(offers[offers > 0])])
    spent_at = np.cumsum(levels) + levels * np.arange(len(levels))[::-1]
    return np.minimum(offers, float(np.interp(budget, spent_at, levels)))


def _hindsight(outcome: Floats, offers: Floats, budget: float) -> Floats:
    """The day's best value for money first."""
    order = np.argsort(-part_of(outcome, offers))
    spend = np.zeros_like(offers)
    spend[order] = np.diff(np.minimum(np.cumsum(offers[order]), budget), prepend=0)
    return spend


REFERENCES: dict[str, Callable[[Floats, Floats, float], Floats]] = {
    "logged": _logged,
    "even": _even,
    "hindsight": _hindsight,
}
