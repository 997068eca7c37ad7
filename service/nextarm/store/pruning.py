"""Applying `retention_days`, in steps that each commit whole.

A step moves the portfolio's checkpoint past some old events and deletes them. A decision goes with
its last event. Its adjustments and its request id stay until then, so that none counts twice.
Outside spend, top-ups and settings are kept, since nothing else would know their ids.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import ARRAY, BigInteger, ColumnElement, any_, func, literal, select, true
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger import rebuilding
from nextarm.ledger.book import Book
from nextarm.ledger.deciding import granted_numbers
from nextarm.ledger.decision import FIRST_FORMAT
from nextarm.ledger.log import Event
from nextarm.store import bulk, checkpoints, locking, rereading
from nextarm.store.database import Database
from nextarm.store.removing import ALLOW_DELETING, TAKE_TURN
from nextarm.store.tables import (
    CHECKPOINT_SUFFIX,
    IS_PRESENT,
    decisions,
    events,
    kept_events,
    portfolios,
)

_EVENTS_A_STEP = 1_000
_DECISIONS_A_STEP = 5_000
_MOST_SKEW = timedelta(hours=1)
_KEEP = bulk.insert_all(kept_events, "rows", true())


@dataclass
class Pruned:
    portfolio: str
    events: int = 0
    decisions: int = 0


def _cutoff(now: datetime) -> ColumnElement[datetime]:
    """By the earlier of two clocks, since what one that has jumped ahead removes is gone."""
    return func.least(now, func.now()) - portfolios.c.retention_days * timedelta(days=1)


async def due(connection: AsyncConnection, now: datetime) -> list[str]:
    """The portfolios that have something to prune."""
    checkpoint = portfolios.alias()
    its_own = checkpoint.c.id == portfolios.c.id + CHECKPOINT_SUFFIX
    oldest = select(events.c.at).where(
        events.c.portfolio == portfolios.c.id,
        events.c.version == func.coalesce(checkpoint.c.version, 0) + 1,
    )
    query = select(portfolios.c.id).select_from(portfolios.outerjoin(checkpoint, its_own))
    query = query.where(IS_PRESENT, portfolios.c.retention_days.is_not(None))
    is_young = oldest.scalar_subquery().between(_cutoff(now), now + _MOST_SKEW)
    return list(await connection.scalars(query.where(~is_young)))


async def step(database: Database, pruned: Pruned, now: datetime) -> bool:
    """Prune a little, and add it to `pruned`. False when there was nothing left to do."""
    portfolio_id = pruned.portfolio
    async with database.transaction() as connection:
        await locking.limit_locks(connection, database.timeout_seconds)
        await connection.execute(TAKE_TURN, {"portfolio_id": portfolio_id})
        named = select(_cutoff(now)).where(portfolios.c.id == portfolio_id, IS_PRESENT)
        if (cutoff := await connection.scalar(named)) is None:
            return False
        book = await checkpoints.read(connection, portfolio_id)
        page = await rereading.events_after(
            connection, portfolio_id, book.version if book else 0, _EVENTS_A_STEP + 1
        )
        old = _count_old(page[:_EVENTS_A_STEP], cutoff, now)
        run = next(rereading.runs(page[:old], _DECISIONS_A_STEP), ())
        if run:
            book = book or await checkpoints.begin(connection, run[0])
            await checkpoints.move_on(connection, book, run)
        if book is None:
            return False

        numbers = {number for event in run for number in rebuilding.decisions_needed(event)}
        # A decision of the first format does not know its last event, so it waits for them all.
        is_past_first_format = all("format" in event.data for event in page[len(run) :])
        if is_past_first_format:
            numbers |= await _of_first_format(connection, book)
        if not run and not numbers:
            return False
        await _hold_up_requests(connection, portfolio_id)
        gone = await _delete_decisions(connection, book, numbers, is_past_first_format)
        pruned.events += await _delete_events(connection, portfolio_id, run, gone)
        pruned.decisions += len(gone)
    return bool(run or gone)


def _count_old(page: Sequence[Event], cutoff: datetime, now: datetime) -> int:
    """An event that a wrong clock dated in the future is as old as the next."""
    count = 0
    for place, event in enumerate(page, 1):
        if event.at < cutoff:
            count = place
        elif event.at <= now + _MOST_SKEW:
            break
    return count


async def _of_first_format(connection: AsyncConnection, book: Book) -> set[int]:
    column = decisions.c
    finished = select(column.number, column.format).where(column.portfolio == book.key)
    finished = finished.where(column.state != "pending").order_by(column.number)
    found = await connection.execute(finished.limit(_DECISIONS_A_STEP))
    return {number for number, format_ in found if format_ == FIRST_FORMAT}


async def _hold_up_requests(connection: AsyncConnection, portfolio_id: str) -> None:
    """Lock the portfolio, and make work that has read what is about to go be done again."""
    later = portfolios.c.updated_at + timedelta(microseconds=1)
    mine = portfolios.update().where(portfolios.c.id == portfolio_id)
    await connection.execute(mine.values(updated_at=later))
    await connection.execute(ALLOW_DELETING)


async def _delete_decisions(
    connection: AsyncConnection, book: Book, numbers: Collection[int], is_past_first_format: bool
) -> list[int]:
    column, earliest = decisions.c, 0 if is_past_first_format else 1
    finished = decisions.delete().where(
        column.portfolio == book.settings.id,
        column.number == _any_of(numbers),
        column.state != "pending",
        column.last_event.between(earliest, book.version),
    )
    gone = list(await connection.scalars(finished.returning(column.number)))
    copies = (column.portfolio == book.key) & (column.number == _any_of(gone))
    await connection.execute(decisions.delete().where(copies))
    return gone


async def _delete_events(
    connection: AsyncConnection, portfolio_id: str, run: Sequence[Event], gone: Collection[int]
) -> int:
    waiting = [
        {"decision": number, "version": event.version}
        for event in run
        for number in _waits_for(event)
    ]
    await connection.execute(_KEEP, {"portfolio_id": portfolio_id, "rows": bulk.to_json(waiting)})
    kept, ours = kept_events.c, kept_events.c.portfolio == portfolio_id
    freed = kept_events.delete().where(ours, kept.decision == _any_of(gone))
    versions = set(await connection.scalars(freed.returning(kept.version)))
    versions |= {each.version for each in run if each.kind in ("grant", "settlement", "expiry")}
    still_kept = select(kept.version).distinct().where(ours, kept.version == _any_of(versions))
    versions -= set(await connection.scalars(still_kept))
    mine = (events.c.portfolio == portfolio_id) & (events.c.version == _any_of(versions))
    return (await connection.execute(events.delete().where(mine))).rowcount


def _waits_for(event: Event) -> Sequence[int]:
    """The decisions for whose sake the event's id must still be known."""
    if event.kind == "grant" and event.key:
        return granted_numbers(event)
    return [event.data["decision"]] if event.kind == "adjustment" else []


def _any_of(numbers: Collection[int]) -> ColumnElement[bool]:
    return any_(literal(list(numbers), ARRAY(BigInteger)))
