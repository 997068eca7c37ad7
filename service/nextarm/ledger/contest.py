"""The campaigns that compete for the next play, as the policy sees them."""

import math
from collections.abc import Collection
from datetime import datetime
from functools import cached_property

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.curves import crowd_all
from nextarm.bandit.policies import POLICIES
from nextarm.ledger import holdout
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.holdout import NO_DRAW, Draw
from nextarm.ledger.limits import Limits, Shortfall
from nextarm.ledger.money import MICROS
from nextarm.ledger.screening import Screen

# It serves any portfolio, so it stands in when a refund carries another policy past its limit.
FALLBACK_POLICY = "irs-index"


def serving_policy(chosen: str, arms: Arms, budget: float, horizon: float) -> str:
    return FALLBACK_POLICY if POLICIES[chosen].limit(arms, budget, horizon) else chosen


class Contest:
    """One request's view of a book. After each grant, `granted` brings it up to date.

    `is_first` is false for one that takes up a batch after its first play.
    """

    def __init__(
        self, book: Book, eligible: Collection[str] | None, now: datetime, is_first: bool = True
    ) -> None:
        self._book, self._limits = book, Limits(book, now)
        self._campaigns = list(book.campaigns.values())
        named = self._campaigns if eligible is None else map(book.campaign, sorted(set(eligible)))
        self._candidates = [each for each in named if each.settings.status == "active"]
        self._closed = self._limits.closed() is not None or not self._candidates
        self._dearest = max([each.settings.cost.price_micros for each in self._candidates] or [0])
        self._horizon = book.settings.horizon
        self._screen = Screen(book, self._limits, self._candidates, now)
        self._fresh, self._arms = book.fresh_arms(now), book.beliefs(now)
        self._is_curved = bool(self._arms["bend"].any())
        self._awaited, self._pending = self._fresh["pending"], self._arms["pending"]
        # What the limits leave each campaign. The arms' caps are these, once screened.
        self._reach = np.zeros(len(self._arms))
        self._room = self._limits.portfolio_room()
        self._set_caps(self._candidates, is_first)

    def granted(self, campaign: Campaign) -> None:
        place = campaign.position
        if self._is_curved:
            # From the day's start and not from the last play, or rounding would break ties
            # otherwise than when the decision is made again.
            arm = self._arms[place : place + 1]
            arm[:] = self._fresh[place : place + 1]
            crowd_all(arm, np.array([float(campaign.days[self._limits.today])]))
        self._pending[place] = self._awaited[place] + campaign.totals.pending
        self._screen.granted(campaign)
        room = self._room = self._limits.portfolio_room()
        others_still_fit = min(room.total_micros, room.today_micros) >= self._dearest
        self._set_caps([campaign] if others_still_fit else self._candidates, is_first=False)

    def _set_caps(self, campaigns: Collection[Campaign], is_first: bool) -> None:
        limits = self._limits
        for campaign in campaigns:
            self._reach[campaign.position] = limits.reach_for(campaign, self._room)
        self._arms["cap"] = self._screen.apply(self._reach, self._room, is_first)

    def policy(self) -> str:
        budget = float(self._room.reach_micros)
        return serving_policy(self._book.settings.policy, self._arms, budget, self._horizon)

    def winner(self, policy: str, seed: int) -> tuple[Campaign | None, Draw]:
        if self._closed or self._limits.wait() > 0:
            return None, NO_DRAW
        position, draw = None, NO_DRAW
        if share := self._book.settings.holdout:
            position, draw = holdout.draw(share, self._weights * (self._arms["cap"] > 0), seed)
        return self.choice(policy, seed) if position is None else self._campaigns[position], draw

    @cached_property
    def _weights(self) -> Floats:
        """The weights are shares of money, so a campaign with dearer plays needs fewer."""
        settings = [each.settings for each in self._campaigns]
        return np.array([each.baseline_weight / each.cost.price_micros for each in settings])

    def choice(self, policy: str, seed: int) -> Campaign | None:
        """The policy's own, whichever side the play falls on."""
        budget = float(self._room.reach_micros)
        position = POLICIES[policy].choose(self._arms, budget, self._horizon, seed)
        return self._campaigns[position] if position >= 0 else None

    def grant_for(self, campaign: Campaign) -> int:
        return self._limits.grant_for(campaign, self._room)

    def scores(self, policy: str, seed: int) -> dict[str, float | None]:
        """What `choice` compares for this seed, and None for the campaigns that do not compete."""
        rule = POLICIES[policy]
        scores = rule.scores(self._arms, float(self._room.reach_micros), self._horizon, seed)
        scale = MICROS if rule.score_is_rate else 1
        return {
            campaign.settings.id: score * scale if math.isfinite(score) else None
            for campaign, score in zip(self._campaigns, scores.tolist(), strict=True)
        }

    def shortfall(self) -> Shortfall:
        return self._screen.shortfall(self._reach)
