"""Removing a portfolio: it is gone in one step, and its rows then go in many small ones."""

from collections.abc import Callable
from datetime import datetime

from sqlalchemy import ColumnElement, Table, func, select, tuple_
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.refusals import ConflictError
from nextarm.store import locking
from nextarm.store.bulk import PORTFOLIO
from nextarm.store.database import Database
from nextarm.store.tables import (
    CHECKPOINT_SUFFIX,
    NEVER,
    campaigns,
    decisions,
    events,
    kept_events,
    periods,
    plans,
    portfolios,
    report_campaigns,
    report_days,
    traffic,
)

_ROWS_A_STEP = 5_000
# Each after those whose foreign keys point to it.
_TABLES = (
    decisions,
    periods,
    traffic,
    kept_events,
    events,
    plans,
    report_days,
    report_campaigns,
    campaigns,
)
# The log's trigger lets a transaction delete only after this.
ALLOW_DELETING = select(func.set_config("nextarm.deleting", "on", True))
# Those who prune or remove a portfolio take turns, without holding up its requests.
TAKE_TURN = select(func.pg_advisory_xact_lock(func.hashtextextended(PORTFOLIO, 0)))


async def remove(
    database: Database, portfolio_id: str, now: datetime, check: Callable[[Book], None]
) -> None:
    """`check` may refuse the portfolio as it stands under its lock."""
    async with database.transaction() as connection:
        await connection.execute(TAKE_TURN, {"portfolio_id": portfolio_id})
        book = await locking.lock(connection, portfolio_id, None, database.timeout_seconds)
        check(book)
        if book.settings.status != "paused":
            raise ConflictError("status", "must be paused before the portfolio is removed")
        if pending := book.totals.pending:
            message = f"{pending:,} decisions are pending; settle them or let them expire first"
            raise ConflictError("pending", message)
        # The new version makes every worker read the portfolio again, and so find it gone.
        gone = {"removed_at": now, "version": book.version + 1, "next_expiry": NEVER}
        await connection.execute(portfolios.update().where(_is_of(portfolio_id)), gone)


async def clear_step(database: Database, portfolio_id: str | None = None) -> bool:
    """Delete some rows of this removed portfolio, or of any. False when there was none to do."""
    # A checkpoint goes before its portfolio, whose id is then free.
    query = select(portfolios.c.id).where(portfolios.c.removed_at.is_not(None))
    query = query.order_by(portfolios.c.id.desc()).limit(1)
    if portfolio_id is not None:
        query = query.where(_is_of(portfolio_id))
    async with database.transaction() as connection:
        found = await connection.scalar(query.with_for_update())
        if found is None:
            return False
        await connection.execute(ALLOW_DELETING)
        for table in _TABLES:
            if await _delete_some(connection, table, found) == _ROWS_A_STEP:
                return True
        await connection.execute(portfolios.delete().where(portfolios.c.id == found))
    return True


def _is_of(portfolio_id: str) -> ColumnElement[bool]:
    return portfolios.c.id.in_([portfolio_id, portfolio_id + CHECKPOINT_SUFFIX])


async def _delete_some(connection: AsyncConnection, table: Table, portfolio_id: str) -> int:
    key = list(table.primary_key)
    some = select(*key).where(table.c.portfolio == portfolio_id).order_by(*key).limit(_ROWS_A_STEP)
    return (await connection.execute(table.delete().where(tuple_(*key).in_(some)))).rowcount
