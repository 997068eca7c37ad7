"""The campaigns that compete for one request's plays."""

import math
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Arms, Integers
from nextarm.bandit.policies import POLICIES
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.limits import Limits, Shortfall
from nextarm.ledger.money import MICROS
from nextarm.ledger.rules import budgets, granting, shortfall
from nextarm.ledger.rules.columns import Terms

# It serves any portfolio, so it stands in when a refund carries another policy past its limit.
FALLBACK_POLICY = "irs-index"


class Play(NamedTuple):
    campaign: Campaign
    micros: int
    policy: str
    # The chance that it had of being held out.
    holdout_share: float = 0.0
    # For one that was: the chance of its campaign among the weights.
    holdout_chance: float | None = None


def serving_policy(chosen: str, arms: Arms, budget: float, horizon: float) -> str:
    return FALLBACK_POLICY if POLICIES[chosen].limit(arms, budget, horizon) else chosen


class Contest:
    """It has copies of the candidates' rows, which its plays move on. The book is left as it is.

    `is_first` is false for one that takes up a batch after its first play.
    """

    def __init__(
        self, book: Book, eligible: Collection[str] | None, now: datetime, is_first: bool = True
    ) -> None:
        limits = Limits(book, now, is_first)
        standing, self._settings, self._closed = limits.standing, book.settings, limits.closed()
        self._campaigns = standing.campaigns
        positions = standing.active if eligible is None else _named(book, eligible)
        self._fresh = book.fresh_arms(now, positions)
        self._positions, self._terms = positions, limits.terms
        self._asked = eligible, now
        self._seeks_witnesses = limits.terms["seeks_witnesses"][0]
        self._view: tuple[Arms, float, float] | None = None
        rows, deliveries = standing.rows.take(positions), standing.deliveries.take(positions)
        self._columns = rows, deliveries, limits.terms, limits.day

    @classmethod
    def for_request(cls, book: Book, eligible: Collection[str] | None, now: datetime) -> "Contest":
        """Like requests that wait together are one long batch, so they share the setting up."""
        contest, book.contest = book.contest, None
        if contest is None or contest._asked != (eligible, now):
            return cls(book, eligible, now)
        contest._terms["seeks_witnesses"] = contest._seeks_witnesses
        return contest

    def __len__(self) -> int:
        return len(self._positions)

    def policy(self) -> str:
        """The one that is to choose the next play."""
        chosen = self._settings.policy
        return serving_policy(chosen, *self._shown()) if POLICIES[chosen].refusal else chosen

    def play(self, policy: str, first_seed: int, count: int = 1) -> list[Play]:
        """Up to `count` plays, from seeds that follow one another."""
        if self._closed:
            return []
        rule, plays = POLICIES[policy], np.empty(count, granting.PLAY)
        made = granting.grant_plays(
            self._fresh, *self._columns, rule.address, rule.samples_costs, first_seed, plays
        )
        self._view = None
        campaigns, position = self._campaigns, self._positions.item
        return [
            Play(campaigns[position(place)], micros, policy, share, chance or None)
            for place, micros, share, chance in plays.tolist()[:made]
        ]

    def choice(self, policy: str, seed: int) -> Campaign | None:
        """The policy's own for the next play, whichever side that falls on."""
        place = POLICIES[policy].choose(*self._shown(), seed)
        return self._campaigns[self._positions[place]] if place >= 0 else None

    def scores(self, policy: str, seed: int) -> dict[str, float | None]:
        """What `choice` compares for this seed, and None for the campaigns that do not compete."""
        rule, scores = POLICIES[policy], np.full(len(self._campaigns), math.nan)
        scores[self._positions] = rule.scores(*self._shown(), seed)
        scale = MICROS if rule.score_is_rate else 1
        return {
            campaign.settings.id: score * scale if math.isfinite(score) else None
            for campaign, score in zip(self._campaigns, scores.tolist(), strict=True)
        }

    def shortfall(self) -> Shortfall:
        """The first reason that applies, given that there is no next play."""
        if self._closed:
            return self._closed
        reason, seconds = shortfall.explain(*self._columns)
        wait = math.ceil(seconds) if seconds < math.inf else None
        return Shortfall(shortfall.REASONS[reason], wait)

    def _shown(self) -> tuple[Arms, float, float]:
        """The arms, the budget and the horizon of the next play."""
        if self._view is None:
            arms, terms = granting.show(self._fresh, *self._columns), Terms(*self._terms.item())
            self._view = arms, float(budgets.reach(terms, terms)), terms.horizon
        return self._view


def _named(book: Book, eligible: Collection[str]) -> Integers:
    named = map(book.campaign, sorted(set(eligible)))
    return np.array(sorted(each.position for each in named if each.settings.is_active), np.int64)
