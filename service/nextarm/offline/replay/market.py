"""One run over a report.

Each day the policy has a share of what the log spent that day. It can buy from a campaign at most
what the log did, and gets that part of the day's clicks, so nothing is extrapolated.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.pace import UNDATED_DAYS
from nextarm.offline.logs.daily import Daily
from nextarm.offline.replay.player import Player, Rules

# Less than the smallest amount of money, and more than the rounding of sums.
_DUST = 0.1 / MICROS


class Run(NamedTuple):
    # By day and campaign.
    spend: Floats
    # By day: the clicks that this spend expects, and those of the logged mix for the same money.
    clicks: Floats
    logged_clicks: Floats


@dataclass(frozen=True)
class Undated:
    """A report without dates: for each campaign, its rows' clicks and costs."""

    campaigns: list[str]
    rows: list[tuple[Floats, Floats]]

    def resample(self, rng: np.random.Generator) -> Daily:
        """A month that could have given the report, with each campaign's spend spread evenly.

        Rows are drawn with replacement in proportion to their cost and dealt out over the days.
        """
        rates, cost = np.zeros((2, UNDATED_DAYS, len(self.campaigns)))
        for place, (row_clicks, row_cost) in enumerate(self.rows):
            if len(row_cost):
                drawn = rng.choice(
                    row_clicks / row_cost, len(row_cost), p=row_cost / row_cost.sum()
                )
                a_day = math.ceil(len(drawn) / UNDATED_DAYS)
                rates[:, place] = np.resize(drawn, (UNDATED_DAYS, a_day)).mean(axis=1)
                cost[:, place] = row_cost.sum() / UNDATED_DAYS
        clicks = rng.poisson(rates * cost).astype(float)
        return Daily(self.campaigns, np.arange(UNDATED_DAYS), clicks, cost)


def run_market(report: Daily | Undated, share: float, rules: Rules, policy: str, seed: int) -> Run:
    """A run of a policy, or of one of `REFERENCES`."""
    rng = np.random.default_rng(seed)
    daily = report if isinstance(report, Daily) else report.resample(rng)
    if policy in REFERENCES:
        days = zip(daily.clicks, daily.cost, strict=True)
        spend = np.array([REFERENCES[policy](*day, share * day[1].sum()) for day in days])
    else:
        spend = _play(Player(policy, len(daily.campaigns), rules, rng), daily, share, rules, rng)
    clicks = (daily.clicks * _part(spend, daily.cost)).sum(axis=1)
    return Run(spend, clicks, share * daily.clicks.sum(axis=1))


def _play(
    player: Player, daily: Daily, share: float, rules: Rules, rng: np.random.Generator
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
        seen = rng.binomial(daily.clicks[day].astype(np.int64), _part(spend[day], offers))
        player.learn(seen.astype(float), spend[day])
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
    return np.divide(spend, offers, out=np.zeros_like(spend), where=offers > 0).clip(0, 1)


def _logged(clicks: Floats, offers: Floats, budget: float) -> Floats:
    return offers * float(budget / offers.sum())


def _even(clicks: Floats, offers: Floats, budget: float) -> Floats:
    """The same for every campaign that can take it."""
    levels = np.concatenate([[0], np.sort(offers[offers > 0])])
    spent_at = np.cumsum(levels) + levels * np.arange(len(levels))[::-1]
    return np.minimum(offers, float(np.interp(budget, spent_at, levels)))


def _hindsight(clicks: Floats, offers: Floats, budget: float) -> Floats:
    """The day's cheapest clicks first."""
    order = np.argsort(-np.divide(clicks, offers, out=np.zeros_like(offers), where=offers > 0))
    spend = np.zeros_like(offers)
    spend[order] = np.diff(np.minimum(np.cumsum(offers[order]), budget), prepend=0)
    return spend


REFERENCES: dict[str, Callable[[Floats, Floats, float], Floats]] = {
    "logged": _logged,
    "even": _even,
    "hindsight": _hindsight,
}
