"""A page of portfolios, straight from the tables. It is left as rows, which take long to read."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from sqlalchemy import BigInteger, cast, func, select, true
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.days import ONE_DAY
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.store import rows, slices
from nextarm.store.tables import IS_PRESENT, campaigns, portfolios


@dataclass(slots=True)
class Listed:
    row: rows.AnyRow
    campaigns: list[rows.AnyRow] = field(default_factory=list)

    @property
    def campaign_count(self) -> int:
        return int(self.row.size)

    def book(self) -> Book:
        return rows.read_book(self.row, self.campaigns)


async def portfolios_page(
    connection: AsyncConnection, after: str | None, limit: int, only: Collection[str] | None
) -> tuple[list[Listed], str | None]:
    """In order of id, and the id to go on after. A page ends early once it is large."""
    size = select(func.count()).where(campaigns.c.portfolio == portfolios.c.id).scalar_subquery()
    query = select(*rows.with_raw_settings(portfolios), size.label("size")).where(IS_PRESENT)
    query = query.where(portfolios.c.id > (after or "")).order_by(portfolios.c.id).limit(limit + 1)
    if only is not None:
        query = query.where(portfolios.c.id.in_(only))
    found = await slices.fetch(connection, query)

    page, room = [], MAX_CAMPAIGNS
    for row in found[:limit]:
        if (room := room - row.size) < 0:
            break
        page.append(Listed(row))
    return page, page[-1].row.id if len(found) > len(page) else None


async def add_campaigns(connection: AsyncConnection, page: Sequence[Listed]) -> None:
    by_id = {each.row.id: each for each in page}
    query = select(*rows.with_raw_settings(campaigns)).where(campaigns.c.portfolio.in_(by_id))
    for row in await slices.fetch(connection, query):
        by_id[row.portfolio].campaigns.append(row)


async def committed_around(
    connection: AsyncConnection, page: Sequence[Listed], now: datetime
) -> dict[tuple[str, date], int]:
    """Each portfolio's micros on any day that can be its today, without reading its campaigns."""
    near = [str(now.astimezone(UTC).date() + shift * ONE_DAY) for shift in (-1, 0, 1)]
    days = func.json_each_text(campaigns.c.days).table_valued("key", "value").lateral()
    query = (
        select(campaigns.c.portfolio, days.c.key, func.sum(cast(days.c.value, BigInteger)))
        .select_from(campaigns.join(days, true()))
        .where(campaigns.c.portfolio.in_([each.row.id for each in page]), days.c.key.in_(near))
        .group_by(campaigns.c.portfolio, days.c.key)
    )
    sums: dict[tuple[str, date], int] = defaultdict(int)
    for portfolio_id, day, micros in await slices.fetch(connection, query):
        sums[portfolio_id, date.fromisoformat(day)] = int(micros)
    return sums
