"""What each campaign has reported on a local day, which the curve needs beside an outcome."""

from collections.abc import Iterable
from datetime import date, datetime

from sqlalchemy import ARRAY, DateTime, Text, bindparam, func, select, true
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.beliefs.evidence import Evidence
from nextarm.ledger.book import Book, Taught
from nextarm.ledger.days import ONE_DAY, day_start, local_day
from nextarm.ledger.learning import is_curved
from nextarm.ledger.totals import Period
from nextarm.store.bulk import PORTFOLIO
from nextarm.store.rows import period_place
from nextarm.store.tables import periods

_MOMENTS = ARRAY(DateTime(timezone=True))
_SUMS = [
    func.coalesce(func.sum(periods.c.evidence[Evidence._fields.index(name) + 1]), 0.0)
    for name in Taught._fields
]
_WANTED = (
    func.unnest(
        bindparam("campaigns", type_=ARRAY(Text)),
        bindparam("starts", type_=_MOMENTS),
        bindparam("ends", type_=_MOMENTS),
    )
    .table_valued("campaign", "starts", "ends", with_ordinality="place")
    .render_derived()
)
_ONE_DAY = (
    select(*_SUMS)
    .where(periods.c.portfolio == PORTFOLIO, periods.c.campaign == _WANTED.c.campaign)
    .where(periods.c.starts_at >= _WANTED.c.starts, periods.c.starts_at < _WANTED.c.ends)
    .lateral()
)
_EACH_DAY = select(_ONE_DAY).select_from(_WANTED.join(_ONE_DAY, true())).order_by(_WANTED.c.place)


async def recall_days(
    connection: AsyncConnection, book: Book, plays: Iterable[tuple[str, datetime]]
) -> None:
    """Add to `book.taught` the days of these plays, each given by its campaign and time."""
    zone, campaigns = book.settings.timezone, book.campaigns
    days: set[tuple[str, date]] = {
        (name, local_day(at, zone))
        for name, at in plays
        if name in campaigns and is_curved(book, campaigns[name])
    }
    if missing := [key for key in days if key not in book.taught]:
        wanted = {
            "portfolio_id": book.key,
            "campaigns": [name for name, _ in missing],
            "starts": [day_start(day, zone) for _, day in missing],
            "ends": [day_start(day + ONE_DAY, zone) for _, day in missing],
        }
        found = await connection.execute(_EACH_DAY, wanted)
        book.taught.update(zip(missing, [Taught(*row) for row in found], strict=True))


async def all_days(connection: AsyncConnection, key: str, zone: str) -> list[Period]:
    """A period for each campaign and local day, with only what `Taught` reads."""
    mine = periods.c.portfolio == key
    ends = select(func.min(periods.c.starts_at), func.max(periods.c.starts_at)).where(mine)
    first, last = (await connection.execute(ends)).one()
    if first is None:
        return []
    first, last = local_day(first, zone), local_day(last, zone)
    starts = [day_start(first + n * ONE_DAY, zone) for n in range((last - first).days + 1)]
    query = select(periods.c.campaign, period_place(starts), *_SUMS).where(mine)
    found = await connection.execute(query.group_by(periods.c.campaign, "place"))
    return [
        Period(campaign, starts[number - 1], evidence=Evidence(0.0, impressions, cost))
        for campaign, number, impressions, cost in found
    ]
