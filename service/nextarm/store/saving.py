"""Writing a book's changes in one statement, if and only if nobody else has written since.

The statement first updates the portfolio's row where its version is still the one that was read.
Postgres makes a rival wait for that row and then test the version again, so of two writers that
read the same version exactly one succeeds. Every other write depends on that update.

Request ids are nearly always new, so they need not be looked up beforehand: those that were taken
as new are a second condition of the same update.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from functools import cache, partial
from typing import Any, NamedTuple

from sqlalchemy import bindparam, exists, select
from sqlalchemy.dialects.postgresql import asyncpg, insert
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.log import Changes
from nextarm.ledger.refusals import ConflictError
from nextarm.store import bulk, rows
from nextarm.store.tables import IS_PRESENT, campaigns, decisions, events, periods, portfolios


class Revision(NamedTuple):
    """The time tells apart two histories that reach one version, as after restoring a backup."""

    version: int
    updated_at: datetime

    @classmethod
    def of(cls, book: Book) -> "Revision":
        return cls(book.version, book.updated_at)


_IS_UNCHANGED = (
    (portfolios.c.id == bulk.PORTFOLIO)
    & (portfolios.c.version == bindparam("read_version"))
    & (portfolios.c.updated_at == bindparam("read_updated_at"))
    & ~exists(bulk.look_up(events.c.key, ["key"], "new_keys"))
)
_IS_CURRENT = select(exists().where(_IS_UNCHANGED))
_WRITES = {
    "logged": partial(bulk.insert_all, events),
    "granted": partial(bulk.insert_all, decisions),
    "revised": partial(bulk.replace_all, decisions),
    "restated": partial(bulk.replace_all, campaigns),
    "accrued": partial(bulk.accrue_all, periods),
}


async def create(connection: AsyncConnection, book: Book) -> None:
    """Store a new portfolio. `connection` must be in a transaction."""
    row = bulk.records(portfolios, "portfolio_row")
    statement = insert(portfolios).from_select(list(row.c.keys()), select(row))
    inserted = await connection.execute(
        statement.on_conflict_do_nothing().returning(portfolios.c.id),
        {"portfolio_row": bulk.to_json([rows.portfolio_values(book, terms=True)])},
    )
    if inserted.first() is None:
        if await connection.scalar(select(~IS_PRESENT).where(portfolios.c.id == book.settings.id)):
            raise ConflictError("id", f"{book.settings.id} is still being removed; try again soon")
        raise ConflictError("id", f"the portfolio {book.settings.id} exists; PATCH it to change it")
    await save(connection, book, book.take_changes(), Revision.of(book))


async def is_current(connection: AsyncConnection, book: Book, new_keys: Collection[str]) -> bool:
    return bool(await connection.scalar(_IS_CURRENT, _as_read(book, Revision.of(book), new_keys)))


async def save(
    connection: AsyncConnection,
    book: Book,
    changes: Changes,
    read: Revision,
    new_keys: Collection[str] = (),
) -> bool:
    """False, with nothing written, if the portfolio has moved on or has one of `new_keys`."""
    new_terms = book.settings_version > read.version or changes.has_new_terms
    everything: dict[str, Sequence[object]] = {
        "logged": changes.events,
        "granted": changes.granted,
        "revised": list(changes.revised.values()),
        "restated": [rows.campaign_values(book, each) for each in changes.campaigns.values()],
        "accrued": [rows.period_values(each) for each in changes.periods.values()],
    }
    parts = {name: bulk.to_json(values) for name, values in everything.items() if values}
    row = bulk.to_json([rows.portfolio_values(book, terms=new_terms)])
    parameters = {**_as_read(book, read, new_keys), "portfolio_row": row, **parts}
    sql, names = _statement(tuple(parts), new_terms)
    result = await connection.exec_driver_sql(sql, tuple(parameters[name] for name in names))
    return bool(result.scalar())


def _as_read(book: Book, read: Revision, new_keys: Collection[str]) -> dict[str, Any]:
    return {
        "portfolio_id": book.key,
        "read_version": read.version,
        "read_updated_at": read.updated_at,
        "new_keys": list(new_keys),
    }


@cache
def _statement(parts: tuple[str, ...], new_terms: bool) -> tuple[str, list[str]]:
    """The SQL and its parameters' names. To find the statement in its own cache, SQLAlchemy would
    hash the whole tree at each use."""
    row = bulk.records(portfolios, "portfolio_row")
    kept = (
        {"id"}
        if new_terms
        else {"id", "settings", "budget_micros", "pace_from", "traffic", "retention_days"}
    )
    values = {column.name: column for column in row.c if column.name not in kept}
    update = portfolios.update().where(_IS_UNCHANGED, portfolios.c.id == row.c.id).values(values)
    won = exists(update.returning(portfolios.c.id).cte("won").select())
    statement = select(won).add_cte(*[_WRITES[name](name, won).cte(name) for name in parts])
    compiled = statement.compile(dialect=asyncpg.dialect())  # type: ignore[no-untyped-call]
    return compiled.string, compiled.positiontup or []
