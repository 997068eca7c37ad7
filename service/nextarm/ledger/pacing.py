"""Pacing: the remaining budget is shared among the remaining days, and each day's share among its
hours, evenly or by their traffic. A campaign's daily cap and minimum follow the same hours.

Pacing is a gate and not a cap: a play may start whenever spending is on or behind the pace, so
plays keep their size and spending leads by one play at most.
"""

from collections.abc import Sequence
from datetime import datetime

from nextarm.ledger.book import Book, Campaign, Mark
from nextarm.ledger.days import local_day
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.shapes import shape_of
from nextarm.ledger.traffic import Forecast

# Traffic may end sooner than forecast. So late in the day spending runs up to this far ahead,
# until what is left of the money needs only a quarter of what is left of the traffic.
_LEAD, _LAST_STRETCH = 0.025, 4

_PORTFOLIO_TERMS = ("status", "pacing", "traffic_curve", "timezone", "starts_at", "ends_at")
_AMOUNTS = ("budget_micros", "daily_budget_micros")
_CAMPAIGN_TERMS = ("status", *_AMOUNTS, "daily_minimum_micros")


class Pace:
    """A paced portfolio at one moment. Each wait is in seconds, and zero or less if it is over."""

    def __init__(self, book: Book, now: datetime, traffic: Forecast | None) -> None:
        settings = book.settings
        self._book, self._now = book, now.timestamp()
        self._today = local_day(now, settings.timezone)
        self._follows_traffic = settings.pacing == "traffic"
        weights = settings.traffic_curve or (traffic.weights if traffic else None)
        shape = shape_of(self._today, settings.timezone, weights if self._follows_traffic else None)
        self._shape, self._opens, self._closes = shape, shape.opens, shape.closes
        if settings.starts_at is not None or settings.ends_at is not None:
            self._opens = max(self._opens, (settings.starts_at or book.created_at).timestamp())
        if settings.ends_at is not None:
            self._closes = min(self._closes, settings.ends_at.timestamp())

    def portfolio_wait(self) -> float:
        book, by = self._book, self._shape.by
        start, before = self._start(book.pace_from)
        spent = book.days[self._today] - before
        if spent <= 0 or start >= self._closes:
            return 0.0
        # The budget as it stood at the start, so that today's own spending does not move the pace.
        allowance = float(book.remaining_micros + spent)
        if (ends_at := book.settings.ends_at) is not None:
            allowance *= (by(self._closes) - by(start)) / (by(ends_at.timestamp()) - by(start))
        if (daily := book.settings.daily_budget_micros) is not None:
            allowance = min(allowance, daily - before)
        return self._wait(start, spent, allowance)

    def campaign_wait(self, campaign: Campaign, daily_micros: int) -> float:
        """For the campaign to be given `daily_micros` over the day."""
        start, before = self._start(campaign.pace_from)
        spent = campaign.days[self._today] - before
        return self._wait(start, spent, daily_micros - before) if spent > 0 else 0.0

    def _start(self, mark: Mark | None) -> Mark:
        if mark is None or not self._shape.opens <= mark.at < self._shape.closes:
            return Mark(self._opens, 0)
        return Mark(max(min(mark.at, self._now), self._opens), mark.committed_micros)

    def _wait(self, start: float, spent: int, allowance: float) -> float:
        share = spent / allowance if spent < allowance else 1.0
        if self._follows_traffic:
            share = max(share - _LEAD * share**4, 1 - _LAST_STRETCH * (1 - share))
        first, last = self._shape.by(start), self._shape.by(self._closes)
        return round(self._shape.when(first + (last - first) * share) - self._now, 6)


def restart(
    book: Book,
    before: PortfolioSettings | None,
    changed: Sequence[tuple[CampaignSettings | None, Campaign]],
    now: datetime,
) -> None:
    """After a change of terms, spread what is left over the time that is left.

    `changed` has each changed campaign, after its earlier settings.
    """
    settings = book.settings
    if settings.pacing == "asap":
        return
    today, is_new = local_day(now, settings.timezone), _differ(before, settings, _PORTFOLIO_TERMS)
    moved = [each for was, each in changed if _differ(was, each.settings, _CAMPAIGN_TERMS)]
    # A restart lets one play through, so changes to campaigns must not repeat it while it is ahead.
    has_fallen_behind = moved and Pace(book, now, book.traffic).portfolio_wait() <= 0
    if is_new or has_fallen_behind or _differ(before, settings, _AMOUNTS):
        book.pace_from = Mark(now.timestamp(), book.days[today])
    for campaign in book.campaigns.values() if is_new else moved:
        campaign.pace_from = Mark(now.timestamp(), campaign.days[today])
        book.changes.campaigns[campaign.settings.id] = campaign


def _differ(before: object, after: object, names: Sequence[str]) -> bool:
    return before is None or any(getattr(before, name) != getattr(after, name) for name in names)
