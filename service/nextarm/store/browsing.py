"""Balances, pages of decisions, and totals over time. Each query does bounded work."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from operator import itemgetter

from sqlalchemy import case, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.deciding import granted_numbers, request_key
from nextarm.ledger.decision import Decision, State
from nextarm.ledger.log import Event
from nextarm.ledger.totals import Totals
from nextarm.store import rows, slices
from nextarm.store.loading import no_such_portfolio
from nextarm.store.tables import (
    FUNNEL_TOTALS,
    IS_PRESENT,
    TOTALS,
    campaigns,
    decisions,
    events,
    periods,
    portfolios,
)

# A filter that few decisions pass gives short pages instead of a scan of the whole log.
_MOST_DECISIONS_SCANNED = 200_000


async def portfolio_ids(connection: AsyncConnection) -> list[str]:
    query = select(portfolios.c.id).where(IS_PRESENT).order_by(portfolios.c.id)
    return list(await connection.scalars(query))


async def balances(connection: AsyncConnection, limit: int) -> Sequence[rows.AnyRow]:
    """The id, budget, money and conversions of the portfolios that changed last."""
    query = select(*portfolios.c["id", "budget_micros", "spent_micros", "reserved_micros"])
    query = query.add_columns(*portfolios.c[FUNNEL_TOTALS])
    latest = query.where(IS_PRESENT).order_by(portfolios.c.updated_at.desc()).limit(limit)
    return await slices.fetch(connection, latest)


async def unwell(connection: AsyncConnection, limit: int) -> Sequence[rows.AnyRow]:
    """The portfolio, id and delivery of active campaigns that are silent or unfilled."""
    query = select(*campaigns.c["portfolio", "id", "unwell"]).where(campaigns.c.unwell.is_not(None))
    query = query.join_from(campaigns, portfolios).where(IS_PRESENT)
    return await slices.fetch(connection, query.order_by(campaigns.c.portfolio).limit(limit))


@dataclass(frozen=True)
class DecisionFilter:
    campaigns: Collection[str] | None = None
    state: State | None = None
    request_id: str | None = None
    since: datetime | None = None
    until: datetime | None = None


async def decisions_page(
    connection: AsyncConnection,
    portfolio_id: str,
    wanted: DecisionFilter,
    before: int | None,
    limit: int,
) -> tuple[list[Decision], int | None]:
    """Decisions from the newest back, and the number to go on before."""
    numbers = await _numbers(connection, portfolio_id, wanted.request_id)
    end = min(numbers.stop, before or numbers.stop)
    start = max(numbers.start, end - _MOST_DECISIONS_SCANNED)
    column = decisions.c
    query = select(*column[rows.DECISION_COLUMNS]).where(
        column.portfolio == portfolio_id, column.number >= start, column.number < end
    )
    if wanted.campaigns is not None:
        query = query.where(column.campaign.in_(wanted.campaigns))
    if wanted.state is not None:
        query = query.where(column.state == wanted.state)
    if wanted.since is not None:
        query = query.where(column.decided_at >= wanted.since)
    if wanted.until is not None:
        query = query.where(column.decided_at < wanted.until)
    found = await slices.fetch(connection, query.order_by(column.number.desc()).limit(limit + 1))
    page = [rows.read_decision(row) for row in found]
    if len(page) > limit:
        return page[:limit], page[limit - 1].number
    return page, start if start > numbers.start else None


async def decisions_after(
    connection: AsyncConnection, portfolio_id: str, after: int, last: int, limit: int
) -> list[Decision]:
    """In order of number, up to `last`."""
    column = decisions.c
    query = select(*column[rows.DECISION_COLUMNS]).order_by(column.number).limit(limit)
    query = query.where(column.portfolio == portfolio_id, column.number.between(after + 1, last))
    return [rows.read_decision(row) for row in await connection.execute(query)]


async def _numbers(connection: AsyncConnection, portfolio_id: str, request_id: str | None) -> range:
    named = (portfolios.c.id == portfolio_id) & IS_PRESENT
    count = await connection.scalar(select(portfolios.c.decision_count).where(named))
    if count is None:
        raise no_such_portfolio(portfolio_id)
    if request_id is None:
        first = select(func.min(decisions.c.number)).where(decisions.c.portfolio == portfolio_id)
        return range(await connection.scalar(first) or count + 1, count + 1)
    keyed = (events.c.portfolio == portfolio_id) & (events.c.key == request_key(request_id))
    row = (await connection.execute(select(*events.c[rows.EVENT_COLUMNS]).where(keyed))).first()
    return granted_numbers(Event(*row)) if row else range(1, 1)


async def last_activity(
    connection: AsyncConnection, portfolio_id: str, before: datetime | None
) -> datetime | None:
    """The start of the latest period with anything in it."""
    query = select(func.max(periods.c.starts_at)).where(periods.c.portfolio == portfolio_id)
    latest: datetime | None = await connection.scalar(
        query.where(periods.c.starts_at < before) if before else query
    )
    return latest


async def totals_between(
    connection: AsyncConnection, portfolio_id: str, edges: Sequence[datetime], apart: Sequence[str]
) -> Sequence[rows.AnyRow]:
    """For `by_period`: totals from each edge to the next, with the campaigns in `apart` apart."""
    column = periods.c
    named = case((column.campaign.in_(apart), column.campaign))
    query = (
        select(rows.period_place(edges), named.label("named"))
        .add_columns(*[func.sum(column[name]) for name in TOTALS])
        .where(column.portfolio == portfolio_id)
        .where(column.starts_at >= edges[0], column.starts_at < edges[-1])
        .group_by("place", "named")
        .order_by("place")
    )
    return await slices.fetch(connection, query)


def by_period(
    found: Sequence[rows.AnyRow], edges: Sequence[datetime]
) -> Iterator[tuple[datetime, dict[str | None, Totals]]]:
    """Each period's start, and its totals by campaign. Those that are not apart are under None."""
    for place, parts in groupby(found, itemgetter(0)):
        # History that only teaches leaves periods with evidence and no totals.
        if sums := {name: Totals(*map(int, each)) for _, name, *each in parts if any(each)}:
            yield edges[place - 1], sums
