"""The campaigns that compete for the next play, as the policy sees them."""

import math
from collections.abc import Collection
from datetime import datetime

from nextarm.bandit.arms import Arms
from nextarm.bandit.policies import POLICIES
from nextarm.ledger.book import Book, Campaign
from nextarm.ledger.limits import Limits, Shortfall
from nextarm.ledger.money import MICROS
from nextarm.ledger.pacing import seconds_ahead

# It serves any portfolio, so it stands in when a refund carries another policy past its limit.
FALLBACK_POLICY = "irs-index"


def serving_policy(chosen: str, arms: Arms, budget: float, horizon: float) -> str:
    return FALLBACK_POLICY if POLICIES[chosen].limit(arms, budget, horizon) else chosen


class Contest:
    """One request's view of a book. After each grant, `granted` brings it up to date."""

    def __init__(self, book: Book, eligible: Collection[str] | None, now: datetime) -> None:
        self._book, self._now = book, now
        self._limits = Limits(book, now)
        self._campaigns = list(book.campaigns.values())
        named = self._campaigns if eligible is None else map(book.campaign, eligible)
        self._candidates = [each for each in named if each.settings.status == "active"]
        self._closed = self._limits.closed() is not None or not self._candidates
        self._dearest = max([each.settings.cost.price_micros for each in self._candidates] or [0])
        self._horizon = book.settings.horizon
        self._arms = book.beliefs(now)
        self._caps, self._pending = self._arms["cap"], self._arms["pending"]
        self._caps.fill(0.0)
        self._room = self._limits.portfolio_room()
        self._set_caps(self._candidates)

    def granted(self, campaign: Campaign) -> None:
        self._pending[campaign.position] = campaign.totals.pending
        room = self._room = self._limits.portfolio_room()
        others_still_fit = min(room.total_micros, room.today_micros) >= self._dearest
        self._set_caps([campaign] if others_still_fit else self._candidates)

    def _set_caps(self, campaigns: Collection[Campaign]) -> None:
        limits = self._limits
        for campaign in campaigns:
            fits = limits.grant_for(campaign, self._room)
            cap = limits.campaign_room(campaign).reach_micros if fits else 0
            self._caps[campaign.position] = cap

    def policy(self) -> str:
        budget = float(self._room.reach_micros)
        return serving_policy(self._book.settings.policy, self._arms, budget, self._horizon)

    def winner(self, policy: str, seed: int) -> Campaign | None:
        if self._closed or seconds_ahead(self._book, self._now) > 0:
            return None
        budget = float(self._room.reach_micros)
        position = POLICIES[policy].choose(self._arms, budget, self._horizon, seed)
        return self._campaigns[position] if position >= 0 else None

    def grant_for(self, campaign: Campaign) -> int:
        return self._limits.grant_for(campaign, self._room)

    def scores(self, policy: str, seed: int) -> dict[str, float | None]:
        """What `winner` compares for this seed, and None for the campaigns that do not compete."""
        rule = POLICIES[policy]
        scores = rule.scores(self._arms, float(self._room.reach_micros), self._horizon, seed)
        scale = MICROS if rule.score_is_rate else 1
        return {
            campaign.settings.id: score * scale if math.isfinite(score) else None
            for campaign, score in zip(self._campaigns, scores.tolist(), strict=True)
        }

    def shortfall(self) -> Shortfall:
        return self._limits.shortfall(self._candidates)
