"""The periods of a portfolio, added up by Postgres for a new time zone or half-life.

There can be millions, and the portfolio's requests wait meanwhile, so only a few sums for each
campaign come back.
"""

from datetime import datetime

from sqlalchemy import ColumnElement, Double, all_, case, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.beliefs.evidence import FUNNEL_START, NO_EVIDENCE, Evidence
from nextarm.beliefs.memory import FUNNEL_HALF_LIVES
from nextarm.ledger.book import Book
from nextarm.ledger.days import ONE_DAY, day_start, local_day
from nextarm.ledger.settings import PortfolioSettings
from nextarm.ledger.spending import RECOUNTED_DAYS
from nextarm.ledger.totals import Period, Totals
from nextarm.store.bulk import place_or_zero
from nextarm.store.rows import period_place
from nextarm.store.tables import TOTALS, periods

# To past the furthest that outside spend can be dated.
_DAYS = range(-RECOUNTED_DAYS, 5)
# Beyond this nothing is left, and Postgres would take the underflow for an error.
_MOST_HALF_LIVES = 500


async def summarise(
    connection: AsyncConnection, book: Book, after: PortfolioSettings, now: datetime
) -> list[Period]:
    summaries, before = [], book.settings
    if after.timezone != before.timezone:
        summaries += await _days(connection, book.key, after, now)
    if after.half_life_days != before.half_life_days:
        summaries += await _faded_evidence(connection, book.key, after, now)
    return summaries


async def _days(
    connection: AsyncConnection, key: str, settings: PortfolioSettings, now: datetime
) -> list[Period]:
    today, column = local_day(now, settings.timezone), periods.c
    starts = [day_start(today + offset * ONE_DAY, settings.timezone) for offset in _DAYS]
    query = (
        select(column.campaign, period_place(starts), *[func.sum(column[name]) for name in TOTALS])
        .where(column.portfolio == key, column.starts_at >= starts[0])
        .group_by(column.campaign, "place")
    )
    return [
        Period(campaign, starts[number - 1], Totals(*map(int, sums)))
        for campaign, number, *sums in await connection.execute(query)
    ]


async def _faded_evidence(
    connection: AsyncConnection, key: str, settings: PortfolioSettings, now: datetime
) -> list[Period]:
    """Faded to each campaign's latest period. Periods dated after `now` stay apart and whole."""
    column = periods.c
    taught = (column.portfolio == key) & ~(all_(column.evidence) == 0.0)
    ahead = column.starts_at > now
    latest = func.max(column.starts_at).over(partition_by=(column.campaign, ahead))
    age_days = func.date_part("epoch", latest - column.starts_at, type_=Double) / 86400
    half_lives = age_days * (1 / settings.half_life_days if settings.half_life_days else 0.0)

    def weight(slowness: int) -> ColumnElement[float]:
        return case(
            (ahead, 1.0), else_=func.power(0.5, func.least(half_lives / slowness, _MOST_HALF_LIVES))
        )

    weights = weight(1).label("weight"), weight(FUNNEL_HALF_LIVES).label("funnel_weight")
    weighted = select(column.campaign, column.evidence, latest.label("at"), *weights)
    each = weighted.where(taught).subquery().c
    sums = [
        func.sum(
            place_or_zero(each.evidence, n + 1)
            * (each.weight if n < FUNNEL_START else each.funnel_weight)
        )
        for n in range(len(NO_EVIDENCE))
    ]
    query = select(each.campaign, each.at, *sums).group_by(each.campaign, each.at)
    return [
        Period(campaign, at, evidence=Evidence(*evidence))
        for campaign, at, *evidence in await connection.execute(query)
    ]
