"""The rows of a portfolio's reports and weekly plans. Whoever writes them holds its lock."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import Row, Table, select, true, tuple_
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.store import bulk
from nextarm.store.loading import PORTFOLIO_ROW, no_such_portfolio
from nextarm.store.tables import plans, report_campaigns, report_days

Values = Sequence[Mapping[str, object]]


async def read_campaigns(connection: AsyncConnection, portfolio_id: str) -> list[Row[str, Any]]:
    """Each one's id in the portfolio and its details, by position."""
    query = select(*report_campaigns.c["campaign", "details"])
    query = query.where(report_campaigns.c.portfolio == portfolio_id).order_by("position")
    return list(await connection.execute(query))


async def read_days(connection: AsyncConnection, portfolio_id: str) -> list[tuple[Any, ...]]:
    """With the table's columns, but for the portfolio."""
    query = select(*report_days.c[1:]).where(report_days.c.portfolio == portfolio_id)
    return [tuple(row) for row in await connection.execute(query)]


async def read_memories(connection: AsyncConnection, portfolio_id: str, limit: int) -> list[Any]:
    """Of the latest plans, the latest first."""
    query = select(plans.c.memory).where(plans.c.portfolio == portfolio_id)
    return list(await connection.scalars(query.order_by(plans.c.last_day.desc()).limit(limit)))


async def documents_page(
    connection: AsyncConnection, portfolio_id: str, before: date | None, limit: int
) -> tuple[list[dict[str, Any]], date | None]:
    """The latest first, and the day to go on from if there are more."""
    if not (await connection.execute(PORTFOLIO_ROW, {"portfolio_id": portfolio_id})).first():
        raise no_such_portfolio(portfolio_id)
    query = select(*plans.c["last_day", "made_at", "document"])
    query = query.where(plans.c.portfolio == portfolio_id, plans.c.last_day < (before or date.max))
    rows = list(await connection.execute(query.order_by(plans.c.last_day.desc()).limit(limit + 1)))
    page = [row.document | {"made_at": row.made_at} for row in rows[:limit]]
    return page, rows[limit - 1].last_day if len(rows) > limit else None


async def write_reports(
    connection: AsyncConnection, portfolio_id: str, campaigns: Values, gone: Values, days: Values
) -> None:
    """`gone` has the position and day of each row to delete."""
    key, wanted = report_days.c["position", "day"], bulk.records(report_days, "rows").c
    is_gone = tuple_(*key).in_(select(wanted.position, wanted.day))
    delete = report_days.delete().where(report_days.c.portfolio == portfolio_id, is_gone)
    await connection.execute(delete, {"rows": bulk.to_json(gone)})
    await _replace(connection, report_campaigns, portfolio_id, campaigns)
    await _replace(connection, report_days, portfolio_id, days)


async def write_plan(
    connection: AsyncConnection, portfolio_id: str, plan: Mapping[str, object]
) -> None:
    """It takes the place of any that has the same last day."""
    await _replace(connection, plans, portfolio_id, [plan])


async def _replace(
    connection: AsyncConnection, table: Table, portfolio_id: str, rows: Values
) -> None:
    named = {"portfolio_id": portfolio_id, "rows": bulk.to_json(rows)}
    await connection.execute(bulk.replace_all(table, "rows", true()), named)
