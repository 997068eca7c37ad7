"""A portfolio as it stood after the last event that was pruned, from which the audit starts.

It is kept in the same tables under a key of its own, and moved on by the code that rebuilds a log.
So it owes nothing to the live rows that it is later compared with.
"""

import asyncio
from collections.abc import Sequence

from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger import rebuilding
from nextarm.ledger.book import Book
from nextarm.ledger.log import Event, Needs
from nextarm.ledger.refusals import NotFoundError
from nextarm.store import loading, saving, teaching
from nextarm.store.tables import CHECKPOINT_SUFFIX, NEVER


def checkpoint_key(portfolio_id: str) -> str:
    return portfolio_id + CHECKPOINT_SUFFIX


async def read(connection: AsyncConnection, portfolio_id: str) -> Book | None:
    try:
        return await loading.load(connection, checkpoint_key(portfolio_id))
    except NotFoundError:
        return None


async def begin(connection: AsyncConnection, first: Event) -> Book:
    book = rebuilding.blank_book(first)
    book.key = checkpoint_key(book.settings.id)
    await saving.create(connection, book)
    return book


async def move_on(connection: AsyncConnection, book: Book, run: Sequence[Event]) -> None:
    """Apply and store these events, of which only the last may be a change of settings."""
    read_at, last = saving.Revision.of(book), run[-1]
    needs = [
        Needs(decision=number) for event in run for number in rebuilding.decisions_needed(event)
    ]
    await loading.recall(connection, book, needs, last.at)
    plays = [play for event in run for play in rebuilding.plays_in(book, event)]
    await teaching.recall_days(connection, book, plays)
    if rebuilding.needs_periods(book, last):
        settings, _ = rebuilding.settings_in(last)
        await loading.recall_periods(connection, book, settings, True, last.at)

    def apply() -> None:
        for event in run:
            rebuilding.apply(book, event, lambda book, grant: None)

    await asyncio.to_thread(apply)
    changes, book.next_expiry = book.take_changes(), NEVER
    # One statement cannot both insert and revise a row.
    changes.revised = {each.number: each for each in changes.granted} | changes.revised
    changes.granted, changes.has_new_terms = [], True
    await saving.save(connection, book, changes, read_at)
