"""Local days and quarter-hours. Moments are always in UTC, so differences are real durations."""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

ONE_DAY = timedelta(days=1)

Interval = Literal["quarter-hour", "hour", "day"]


@lru_cache(maxsize=256)
def local_day(moment: datetime, timezone: str) -> date:
    return moment.astimezone(ZoneInfo(timezone)).date()


def day_start(day: date, timezone: str) -> datetime:
    """Where clocks skip midnight, this is the moment at which they jump."""
    return datetime.combine(day, time(), ZoneInfo(timezone)).astimezone(UTC)


@lru_cache(maxsize=256)
def period_start(moment: datetime) -> datetime:
    return moment.replace(minute=moment.minute // 15 * 15, second=0, microsecond=0)


def interval_edges(
    interval: Interval, timezone: str, latest: datetime, count: int, since: datetime | None
) -> list[datetime]:
    """The edges of the `count` local intervals up to the one that holds `latest`, oldest first.

    Intervals that end by `since` are left out.
    """
    steps = range(1, -count, -1)
    if interval == "day":
        edges = [day_start(local_day(latest, timezone) + n * ONE_DAY, timezone) for n in steps]
    else:
        minutes = 60 if interval == "hour" else 15
        start = period_start(latest)
        start -= timedelta(minutes=start.astimezone(ZoneInfo(timezone)).minute % minutes)
        edges = [start + timedelta(minutes=n * minutes) for n in steps]
    kept = [edge for edge, end in zip(edges[1:], edges, strict=False) if not since or end > since]
    return [*reversed(kept), edges[0]]
