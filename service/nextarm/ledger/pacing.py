"""Pacing: the remaining budget is shared among the remaining days, and each day's share among its
hours, evenly or by their traffic. A campaign's daily cap and minimum follow the same hours.

`rules.pace` is the gate that holds spending to it.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign, Mark
from nextarm.ledger.days import local_day
from nextarm.ledger.rules.pace import start_of, wait
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.shapes import shape_of
from nextarm.ledger.traffic import Forecast

_PORTFOLIO_TERMS = ("status", "pacing", "traffic_curve", "timezone", "starts_at", "ends_at")
_AMOUNTS = ("budget_micros", "daily_budget_micros")
_CAMPAIGN_TERMS = ("status", *_AMOUNTS, "daily_minimum_micros")


class Stretch(NamedTuple):
    """The part of today since the pace last started, what it has had, and what it may have."""

    start: float
    spent_micros: int
    allowance_micros: float


class Pace:
    """A paced portfolio at one moment."""

    def __init__(self, book: Book, now: datetime, traffic: Forecast | None) -> None:
        settings = book.settings
        self._book, self.now = book, now.timestamp()
        self._today = local_day(now, settings.timezone)
        self.follows_traffic = settings.pacing == "traffic"
        weights = settings.traffic_curve or (traffic.weights if traffic else None)
        shape = shape_of(self._today, settings.timezone, weights if self.follows_traffic else None)
        self._shape, self.opens, self.closes = shape, shape.opens, shape.closes
        self.day = shape.knots
        if settings.starts_at is not None or settings.ends_at is not None:
            self.opens = max(self.opens, (settings.starts_at or book.created_at).timestamp())
        if settings.ends_at is not None:
            self.closes = min(self.closes, settings.ends_at.timestamp())

    def of_portfolio(self) -> Stretch:
        book, by = self._book, self._shape.by
        start, before = self._start(book.pace_from)
        spent = book.days[self._today] - before
        # The budget as it stood at the start, so that today's own spending does not move the pace.
        allowance = float(book.remaining_micros + spent)
        if (ends_at := book.settings.ends_at) is not None and start < self.closes:
            allowance *= (by(self.closes) - by(start)) / (by(ends_at.timestamp()) - by(start))
        if (daily := book.settings.daily_budget_micros) is not None:
            allowance = min(allowance, daily - before)
        return Stretch(start, spent, allowance)

    def of_campaign(self, campaign: Campaign, daily_micros: int) -> Stretch:
        """For the campaign to be given `daily_micros` over the day."""
        start, before = self._start(campaign.pace_from)
        return Stretch(start, campaign.days[self._today] - before, daily_micros - before)

    def lead(self, stretch: Stretch, play_micros: int) -> int:
        """How far spending is ahead of the pace, up to one play."""
        if wait(self, self.day, *stretch) <= 0:
            return 0
        first, here, last = map(self._shape.by, (stretch.start, self.now, self.closes))
        due = max(stretch.allowance_micros, 0) * max(here - first, 0) / (last - first)
        return min(max(round(stretch.spent_micros - due), 0), play_micros)

    def _start(self, mark: Mark | None) -> tuple[float, int]:
        return start_of(self, self.day, *mark) if mark else (self.opens, 0)


def restarted(
    book: Book, settings: PortfolioSettings, campaigns: Sequence[CampaignSettings], now: datetime
) -> dict[str | None, int]:
    """Whose pace these new terms restart, with None for the portfolio, and each one's lead.

    The lead is carried over, or every change would let another play through.
    """
    if settings.pacing == "asap":
        return {}
    before, known = book.settings, book.campaigns
    is_new = book.version == 0 or _differ(before, settings, _PORTFOLIO_TERMS)
    moved = [
        each.id
        for each in campaigns
        if is_new or each.id not in known or _differ(known[each.id].settings, each, _CAMPAIGN_TERMS)
    ]
    if not (is_new or moved or _differ(before, settings, _AMOUNTS)):
        return {}
    names = [*known, *moved] if is_new else moved
    leads: dict[str | None, int] = dict.fromkeys([None, *names], 0)
    if before.pacing != "asap" and known:
        pace = Pace(book, now, book.traffic)
        dearest = max(each.settings.cost.price_micros for each in known.values())
        leads[None] = pace.lead(pace.of_portfolio(), dearest)
        for campaign in [known[name] for name in names if name in known]:
            own = campaign.settings
            if daily := own.daily_budget_micros or own.daily_minimum_micros:
                leads[own.id] = pace.lead(pace.of_campaign(campaign, daily), own.cost.price_micros)
    return leads


def restart(book: Book, leads: Mapping[str | None, int], now: datetime) -> None:
    """Spread what is left of today's money over what is left of today."""
    today = local_day(now, book.settings.timezone)
    for name, lead in leads.items():
        subject = book if name is None else book.campaigns[name]
        subject.pace_from = Mark(now.timestamp(), subject.days[today] - lead)
        if name is None:
            book.changes.has_new_terms = True
        else:
            book.touch(book.campaigns[name])


def note_refund(book: Book, campaign: Campaign, played_at: datetime, now: datetime) -> None:
    """Money that was never granted comes back to the day, and must not all go at once."""
    settings = book.settings
    is_today = local_day(played_at, settings.timezone) == local_day(now, settings.timezone)
    if settings.pacing != "asap" and is_today:
        restart(book, {None: 0, campaign.settings.id: 0}, now)


def _differ(before: object, after: object, names: Sequence[str]) -> bool:
    return any(getattr(before, name) != getattr(after, name) for name in names)
