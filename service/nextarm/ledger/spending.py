"""The money committed on each recent local day."""

from collections import Counter
from datetime import date, datetime

from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import ONE_DAY, local_day

# Days are dropped by count and not by age, so a clock that jumps ahead cannot drop today.
_PAST_DAYS_KEPT = 7
# How far back a new time zone adds them up again.
RECOUNTED_DAYS = 14


def add_to_day(
    book: Book, campaign: Campaign, micros: int, played_at: datetime, now: datetime
) -> None:
    day = local_day(played_at, book.settings.timezone)
    if not micros or day < book.days_from:
        return
    is_new = day not in campaign.days
    campaign.days[day] += micros
    book.days[day] += micros
    if is_new:
        today = local_day(now, book.settings.timezone)
        past = sorted(each for each in book.days if each < today)
        if len(past) > _PAST_DAYS_KEPT:
            book.days_from = past[-_PAST_DAYS_KEPT]
        _forget_before(book.days_from, campaign.days, book.days)


def recount(book: Book, now: datetime) -> None:
    """Derive the sums again from the periods, for a new time zone."""
    book.days, book.days_from = (
        Counter(),
        local_day(now, book.settings.timezone) - RECOUNTED_DAYS * ONE_DAY,
    )
    for campaign in book.campaigns.values():
        campaign.days = Counter()
    for period in [*book.recalled.periods, *book.changes.periods.values()]:
        campaign = book.campaigns[period.campaign]
        add_to_day(book, campaign, period.totals.committed_micros, period.starts_at, now)


def recent_pace(book: Book, today: date) -> float | None:
    """Micros a day over the recent days that had any, but for the first, which may be a part."""
    days = [micros for day, micros in sorted(book.days.items()) if day < today and micros > 0]
    whole = days[1:] or days
    return sum(whole) / len(whole) if whole else None


def _forget_before(first_kept: date, *sums: Counter[date]) -> None:
    for days in sums:
        for day in [day for day in days if day < first_kept]:
            del days[day]
