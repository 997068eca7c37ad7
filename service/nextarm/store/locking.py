"""Locking a portfolio, and bringing a book up to date by reading only what has changed."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import ARRAY, BigInteger, Text, any_, bindparam, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.store import rows
from nextarm.store.bulk import PORTFOLIO
from nextarm.store.loading import CAMPAIGN_ROWS, PORTFOLIO_ROW, no_such_portfolio
from nextarm.store.saving import Revision
from nextarm.store.tables import campaigns, events

# A holder of the lock that stalls, or whose machine vanishes, must not stop every other replica.
_TIMEOUTS = [
    func.set_config(name, bindparam("timeout_ms", type_=Text), True).label(name)
    for name in ("lock_timeout", "idle_in_transaction_session_timeout")
]
_SINCE = bindparam("since", type_=BigInteger)
_LOGGED_AT = select(events.c.at).where(events.c.portfolio == PORTFOLIO, events.c.version == _SINCE)
# Postgres works out a row's columns before it locks the row, so the timeouts cover the wait.
_LOCK = PORTFOLIO_ROW.add_columns(
    *_TIMEOUTS, _LOGGED_AT.scalar_subquery().label("logged_at")
).with_for_update(key_share=True)
_CHANGED = CAMPAIGN_ROWS.where(
    (campaigns.c.version > _SINCE)
    | (campaigns.c.id == any_(bindparam("spoiled", type_=ARRAY(Text))))
)


class Known(NamedTuple):
    """A book that was once the stored one."""

    book: Book
    revision: Revision
    # If it has since done work that was not stored, the campaigns which that changed.
    spoiled: Collection[str] | None = None


async def limit_locks(connection: AsyncConnection, timeout_seconds: float) -> None:
    await connection.execute(select(*_TIMEOUTS), _timeout(timeout_seconds))


async def lock(
    connection: AsyncConnection, portfolio_id: str, known: Known | None, timeout_seconds: float
) -> Book:
    """Lock the portfolio until the transaction ends, and return its book."""
    named = {"portfolio_id": portfolio_id, "since": known.revision.version if known else 0}
    stored = (await connection.execute(_LOCK, named | _timeout(timeout_seconds))).first()
    if stored is None:
        raise no_such_portfolio(portfolio_id)
    if known and known.spoiled is None and known.revision == (stored.version, stored.updated_at):
        return known.book
    # These are statements of their own: one that had waited for the lock would see the campaigns
    # as they were before the wait.
    if known is None or not _can_catch_up(known, stored):
        return rows.read_book(stored, await connection.execute(CAMPAIGN_ROWS, named))
    changed = await connection.execute(_CHANGED, {**named, "spoiled": list(known.spoiled or ())})
    _catch_up(known.book, stored, changed.all())
    return known.book


def _can_catch_up(known: Known, stored: rows.AnyRow) -> bool:
    book, (version, updated_at) = known.book, known.revision
    # After a backup is restored, or the portfolio made anew, the log tells another story.
    is_same_story = stored.logged_at == updated_at
    has_same_settings = stored.settings_version == book.settings_version <= version
    return bool(is_same_story and has_same_settings and stored.days_from == book.days_from)


def _catch_up(book: Book, stored: rows.AnyRow, changed: Collection[rows.AnyRow]) -> None:
    rows.restore_portfolio(book, stored)
    for row in changed:
        rows.restore_campaign(book, row)
    names = {row.id for row in changed}
    book.taught = {key: taught for key, taught in book.taught.items() if key[0] not in names}
    book.memory.check_for_late_outcomes()


def _timeout(seconds: float) -> dict[str, str]:
    return {"timeout_ms": str(round(seconds * 1000))}
