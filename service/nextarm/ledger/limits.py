"""How much may be granted right now under every limit, and why when the answer is nothing."""

import math
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import ONE_DAY, day_start, local_day
from nextarm.ledger.decision import FIRST_FORMAT
from nextarm.ledger.models import PoissonReward
from nextarm.ledger.pacing import Pace

# Nobody knows when a pending decision will return money, so callers are told to look again soon.
_RESERVED_RETRY_SECONDS = 5


class Shortfall(NamedTuple):
    reason: str
    retry_after_seconds: int | None = None


class Room(NamedTuple):
    """What a budget and a daily budget leave. Infinite where there is no such limit."""

    total_micros: float
    today_micros: float
    # What can still be spent before the flight ends: the horizon that a policy plans for.
    reach_micros: float


_NO_LIMIT = Room(math.inf, math.inf, math.inf)


def least_grant(campaign: Campaign) -> int:
    """A poisson play can be cut down to whatever is left."""
    settings = campaign.settings
    return 1 if type(settings.reward) is PoissonReward else settings.cost.price_micros


class Limits:
    """The limits on one portfolio at one moment. It reads the book afresh at every call.

    Finite amounts stay integers throughout, so that no comparison of money is rounded.
    """

    def __init__(self, book: Book, now: datetime) -> None:
        self._book, self._now = book, now
        settings = book.settings
        self.today = local_day(now, settings.timezone)
        self._later_days: int | None = None
        if settings.ends_at is not None:
            last_day = local_day(settings.ends_at - timedelta(microseconds=1), settings.timezone)
            self._later_days = max((last_day - self.today).days, 0)
        # A clock that far behind is wrong, and what its day has had is no longer known.
        self._is_forgotten = self.today < book.days_from
        is_paced = settings.pacing != "asap"
        self._pace = Pace(book, now, book.traffic_on(self.today)) if is_paced else None

    def portfolio_room(self) -> Room:
        book = self._book
        daily = book.settings.daily_budget_micros
        return self._room(book.remaining_micros, daily, book.days[self.today])

    def campaign_room(self, campaign: Campaign) -> Room:
        budget, daily = campaign.settings.budget_micros, campaign.settings.daily_budget_micros
        if budget is None and daily is None:
            return _NO_LIMIT
        total = math.inf if budget is None else budget - campaign.totals.committed_micros
        return self._room(total, daily, campaign.days[self.today])

    def _room(self, total: float, daily: int | None, committed_today: int) -> Room:
        if daily is None:
            return Room(total, math.inf, total)
        today = 0 if self._is_forgotten else daily - committed_today
        if self._later_days is None:
            return Room(total, today, total if daily else 0)
        return Room(total, today, min(total, max(today, 0) + daily * self._later_days))

    def grant_for(self, campaign: Campaign, shared: Room) -> int:
        """What a play of this campaign would reserve, or zero if it does not fit."""
        return self._grant(campaign, self.campaign_room(campaign), shared)

    def reach_for(self, campaign: Campaign, shared: Room) -> float:
        """The most that the campaign can still take, or zero if no play of it may start now."""
        own = self.campaign_room(campaign)
        fits = self._grant(campaign, own, shared) and (
            not self._pace or self.wait_for(campaign) <= 0
        )
        return own.reach_micros if fits else 0

    def _grant(self, campaign: Campaign, own: Room, shared: Room) -> int:
        price = campaign.settings.cost.price_micros
        grant = min(
            price, own.total_micros, own.today_micros, shared.total_micros, shared.today_micros
        )
        if campaign.settings.daily_minimum_micros and least_grant(campaign) < grant:
            grant = self._leaving_minimums(campaign, grant, shared)
        return int(grant) if grant == price or grant >= least_grant(campaign) else 0

    def _leaving_minimums(self, campaign: Campaign, grant: float, shared: Room) -> float:
        """A play that would pass its own minimum takes nothing that the others' still need."""
        if not 0 < (owed := self.still_owed(campaign)) < grant:
            return grant
        others = sum(map(self.still_owed, self._book.campaigns.values())) - owed
        return max(min(grant, min(shared.total_micros, shared.today_micros) - others), owed)

    def still_owed(self, campaign: Campaign) -> int:
        """What the campaign lacks of today's minimum."""
        minimum, is_active = campaign.settings.daily_minimum_micros, campaign.settings.is_active
        return max(minimum - campaign.days[self.today], 0) if minimum and is_active else 0

    def wait(self) -> float:
        """Seconds until the pace allows the portfolio a play; zero or less when it does."""
        return self._pace.wait(self._pace.of_portfolio()) if self._pace else 0.0

    def wait_for(self, campaign: Campaign) -> float:
        """The same for a campaign's own daily budget."""
        daily = campaign.settings.daily_budget_micros
        if self._pace is None or daily is None or self._book.format == FIRST_FORMAT:
            return 0.0
        return self._pace.wait(self._pace.of_campaign(campaign, daily))

    def wait_for_minimum(self, campaign: Campaign) -> float:
        minimum = campaign.settings.daily_minimum_micros or 0
        return self._pace.wait(self._pace.of_campaign(campaign, minimum)) if self._pace else 0.0

    def closed(self) -> Shortfall | None:
        """Why the portfolio funds nothing, whatever money it has."""
        settings = self._book.settings
        if settings.status == "paused":
            return Shortfall("paused")
        if settings.starts_at is not None and self._now < settings.starts_at:
            return Shortfall("outside_flight", self._seconds_until(settings.starts_at))
        if settings.ends_at is not None and self._now >= settings.ends_at:
            return Shortfall("outside_flight")
        return None

    def shortfall(self, candidates: Collection[Campaign]) -> Shortfall:
        """The first reason that applies, given that none of `candidates` can be funded."""
        if closed := self.closed():
            return closed
        book, shared = self._book, self.portfolio_room()
        least = min(map(least_grant, candidates), default=1)
        if shared.total_micros + book.totals.reserved_micros < least:
            return Shortfall("budget_exhausted")
        if shared.total_micros < least:
            return Shortfall("budget_reserved", _RESERVED_RETRY_SECONDS)
        if shared.today_micros < least or self._only_daily_limits_block(candidates, shared):
            midnight = day_start(self.today + ONE_DAY, book.settings.timezone)
            helps = self._later_days != 0 and any(map(self._fits_in_a_day, candidates))
            wait = self._seconds_until(midnight) if helps else None
            return Shortfall("daily_budget_reached", wait)
        own_waits = [self.wait_for(each) for each in candidates if self.grant_for(each, shared)]
        if (ahead := max(self.wait(), min(own_waits, default=0.0))) > 0:
            return Shortfall("paced", math.ceil(ahead))
        return Shortfall("no_eligible_campaign")

    def _only_daily_limits_block(self, candidates: Collection[Campaign], shared: Room) -> bool:
        fits_another_day = any(
            min(shared.total_micros, self.campaign_room(campaign).total_micros)
            >= least_grant(campaign)
            for campaign in candidates
        )
        return fits_another_day and not any(self.grant_for(each, shared) for each in candidates)

    def _fits_in_a_day(self, campaign: Campaign) -> bool:
        limits = self._book.settings.daily_budget_micros, campaign.settings.daily_budget_micros
        return all(limit is None or limit >= least_grant(campaign) for limit in limits)

    def _seconds_until(self, moment: datetime) -> int:
        return math.ceil((moment - self._now).total_seconds())
