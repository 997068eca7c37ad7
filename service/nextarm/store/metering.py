"""Counts of requests, for portfolios that pace by their traffic.

They are no part of the log. Each worker adds its own every second, and those that a crash or an
outage loses cost a little of a forecast's accuracy.
"""

from collections import OrderedDict
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

from sqlalchemy import bindparam, select
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.days import day_start, local_day
from nextarm.ledger.traffic import REMEMBERED, Call, Count, Meter, forecast
from nextarm.store import bulk
from nextarm.store.tables import portfolios, traffic

_MOST_METERS = 5_000
_SUMS = Count._fields[1:]

# The lock holds up no request. A removal waits for it, and so finds every row to delete.
_STILL_THERE = (
    select(portfolios.c.id)
    .where(
        portfolios.c.id == bulk.PORTFOLIO,
        portfolios.c.created_at == bindparam("created_at"),
        portfolios.c.removed_at.is_(None),
    )
    .with_for_update(read=True, key_share=True)
)
_INSERT = bulk.insert_all(traffic, "rows", _STILL_THERE.exists())
_ACCRUE = _INSERT.on_conflict_do_update(
    index_elements=traffic.primary_key,
    set_={name: traffic.c[name] + _INSERT.excluded[name] for name in _SUMS},
)


class Owner(NamedTuple):
    """An id alone may have passed to a new portfolio, which must not inherit the counts."""

    portfolio_id: str
    created_at: datetime

    @classmethod
    def of(cls, book: Book) -> "Owner":
        return cls(book.settings.id, book.created_at)


class Meters:
    def __init__(self) -> None:
        self._meters: OrderedDict[Owner, Meter] = OrderedDict()
        self.unsaved: set[Owner] = set()

    def note(self, book: Book, calls: Iterable[Call]) -> None:
        owner = Owner.of(book)
        meter = self._meters[owner] = self._meters.get(owner) or Meter()
        self._meters.move_to_end(owner)
        for call in calls:
            meter.note(call)
        self.unsaved.add(owner)
        if len(self._meters) > _MOST_METERS:
            self.unsaved.discard(self._meters.popitem(last=False)[0])

    async def save(self, connection: AsyncConnection, owner: Owner) -> None:
        if owner in self.unsaved:
            self.unsaved.remove(owner)
            # In order, so that two workers cannot each wait for a row that the other has.
            rows = [
                {**count._asdict(), "starts_at": datetime.fromtimestamp(count.starts_at, UTC)}
                for count in sorted(self._meters[owner].take())
            ]
            await connection.execute(_ACCRUE, {**owner._asdict(), "rows": bulk.to_json(rows)})

    async def forecast(self, connection: AsyncConnection, book: Book, now: datetime) -> None:
        """Give the book today's forecast, unless it has one."""
        settings = book.settings
        today = local_day(now, settings.timezone)
        if (known := book.traffic_on(today)) is not None and known.day == today:
            return
        await self.save(connection, Owner.of(book))
        mine, since = (
            traffic.c.portfolio == settings.id,
            day_start(today, settings.timezone) - REMEMBERED,
        )
        query = select(traffic.c.starts_at, *traffic.c[_SUMS]).where(
            mine, traffic.c.starts_at >= since
        )
        counts = [
            Count(int(at.timestamp()), *sums) for at, *sums in await connection.execute(query)
        ]
        book.fresh_traffic = forecast(counts, today, settings.timezone)
        # Only beside recent counts, or a clock that has jumped far ahead would remove them all.
        if counts:
            await connection.execute(
                traffic.delete().where(mine, traffic.c.starts_at < since - REMEMBERED)
            )
