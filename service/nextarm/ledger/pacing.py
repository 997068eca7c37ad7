"""Even pacing: the remaining budget is shared among the remaining days, and each day's share
among its hours."""

from datetime import datetime

from nextarm.ledger.book import Book
from nextarm.ledger.days import ONE_DAY, day_start, local_day


def seconds_ahead(book: Book, now: datetime) -> float:
    """How long until the pace catches up with today's spending; zero or less when it has.

    Pacing is a gate and not a cap: a play may start whenever spending is on or behind the pace,
    so plays keep their size and spending leads by one play at most.
    """
    settings = book.settings
    today = local_day(now, settings.timezone)
    committed_today = book.days[today]
    if settings.pacing != "even" or committed_today <= 0:
        return 0.0

    opens = day_start(today, settings.timezone)
    closes = day_start(today + ONE_DAY, settings.timezone)
    # The budget as it stood this morning, so that today's own spending does not move the pace.
    allowance = float(book.remaining_micros + committed_today)
    if settings.starts_at is not None or settings.ends_at is not None:
        opens = max(opens, settings.starts_at or book.created_at)
    if settings.ends_at is not None:
        closes = min(closes, settings.ends_at)
        allowance *= (closes - opens) / (settings.ends_at - opens)
    if settings.daily_budget_micros is not None:
        allowance = min(allowance, settings.daily_budget_micros)

    share_used = committed_today / allowance if committed_today < allowance else 1.0
    return (opens + (closes - opens) * share_used - now).total_seconds()
