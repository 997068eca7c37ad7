"""Removing a portfolio: it is gone in one step, and its rows then go in many small ones."""

from datetime import datetime

from sqlalchemy import Table, func, select, tuple_
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.refusals import ConflictError
from nextarm.store import loading
from nextarm.store.database import Database
from nextarm.store.tables import campaigns, decisions, events, periods, portfolios, traffic

_ROWS_A_STEP = 5_000
# Each after those whose foreign keys point to it.
_TABLES = (decisions, periods, traffic, events, campaigns)
# The log's trigger lets a transaction delete only after this.
ALLOW_DELETING = select(func.set_config("nextarm.deleting", "on", True))


async def remove(database: Database, portfolio_id: str, now: datetime) -> None:
    async with database.transaction() as connection:
        book = await loading.lock(connection, portfolio_id, None, database.timeout_seconds)
        if book.settings.status != "paused":
            raise ConflictError("status", "must be paused before the portfolio is removed")
        if pending := book.totals.pending:
            message = f"{pending:,} decisions are pending; settle them or let them expire first"
            raise ConflictError("pending", message)
        # The new version makes every worker read the portfolio again, and so find it gone.
        gone = {"removed_at": now, "version": book.version + 1, "next_expiry": None}
        await connection.execute(portfolios.update().where(portfolios.c.id == portfolio_id), gone)


async def clear_step(database: Database, portfolio_id: str | None = None) -> bool:
    """Delete some rows of this removed portfolio, or of any. False when there was none to do."""
    query = select(portfolios.c.id).where(portfolios.c.removed_at.is_not(None)).limit(1)
    if portfolio_id is not None:
        query = query.where(portfolios.c.id == portfolio_id)
    async with database.transaction() as connection:
        found = await connection.scalar(query.with_for_update(skip_locked=portfolio_id is None))
        if found is None:
            return False
        await connection.execute(ALLOW_DELETING)
        for table in _TABLES:
            if await _delete_some(connection, table, found) == _ROWS_A_STEP:
                return True
        await connection.execute(portfolios.delete().where(portfolios.c.id == found))
    return True


async def _delete_some(connection: AsyncConnection, table: Table, portfolio_id: str) -> int:
    key = list(table.primary_key)
    some = select(*key).where(table.c.portfolio == portfolio_id).order_by(*key).limit(_ROWS_A_STEP)
    return (await connection.execute(table.delete().where(tuple_(*key).in_(some)))).rowcount
