"""One portfolio's queue. Requests that wait together are committed together, then answered.

While this process is the only one to write to the portfolio, it works on the book that it already
has and saves on condition that this was current: one round trip. When the condition fails, it
takes the row lock, reads the book afresh and does the work again.
"""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.log import Changes, Needs
from nextarm.ledger.observing import expire
from nextarm.ledger.refusals import NotFoundError, RefusalError
from nextarm.store import loading, saving
from nextarm.store.database import Database, UnavailableError
from nextarm.store.metering import Meters

_MOST_JOBS_IN_GROUP = 2_000
_MOST_SECONDS_IN_GROUP = 0.1
# Work that may take longer than this runs in a thread, so that other portfolios are served.
_SLOW_SECONDS = 0.01
# Asking whether a caller is still there has a price, so only those who had to wait are asked.
_PATIENCE_SECONDS = 0.1


@dataclass(slots=True)
class Job:
    """`apply` may run more than once, on different books; only the committed run is answered."""

    apply: Callable[[Book, datetime], Any]
    needs: Needs
    answer: asyncio.Future[Any]
    hung_up: Callable[[], Awaitable[bool]] | None = None
    heavy: bool = False
    queued_at: float = field(default_factory=time.monotonic)


class Commit(NamedTuple):
    portfolio: str
    changes: Changes
    currency: str
    # For each job that there was time for, its result or its refusal.
    results: list[Any]


class Desk:
    def __init__(
        self,
        portfolio_id: str,
        database: Database,
        meters: Meters,
        on_commit: Callable[[Commit], None],
    ) -> None:
        self.queue: deque[Job] = deque()
        self.book: Book | None = None
        self._id, self._database, self._on_commit = portfolio_id, database, on_commit
        self._meters = meters
        self._contended = False
        self._recent_longest_seconds = 0.0

    async def drain(self) -> None:
        while self.queue:
            if group := await self._next_group():
                await self._serve(group)

    async def _next_group(self) -> list[Job]:
        group: list[Job] = []
        impatient_before = time.monotonic() - _PATIENCE_SECONDS
        for _ in range(min(len(self.queue), _MOST_JOBS_IN_GROUP)):
            if group and (group[-1].needs.recount or self.queue[0].needs.recount):
                # What is read for a recount holds only for the settings as they stand.
                break
            job = self.queue.popleft()
            if job.queued_at < impatient_before and job.hung_up and await job.hung_up():
                _answer(job, UnavailableError("the caller hung up before its turn"))
            if not job.answer.done():
                group.append(job)
        return group

    async def _serve(self, group: list[Job]) -> None:
        try:
            commit = await self._commit_unlocked(group) or await self._commit_locked(group)
        except UnavailableError as error:
            # The rest of the queue would meet the same fate, one timeout after another.
            for job in [*group, *self.queue]:
                _answer(job, error)
            self.queue.clear()
        except Exception as error:
            for job in group:
                if len(group) == 1 or isinstance(error, NotFoundError):
                    _answer(job, error)
                else:
                    # Nothing was committed. One at a time, only the job at fault fails.
                    await self._serve([job])
        else:
            self.queue.extendleft(reversed(group[len(commit.results) :]))
            for job, result in zip(group, commit.results, strict=False):
                _answer(job, result)
            if commit.changes.calls:
                self._meters.note(self._id, commit.changes.calls)
            self._on_commit(commit)

    async def _commit_unlocked(self, group: list[Job]) -> Commit | None:
        if self.book is None or self._contended:
            return None
        # Until the commit is certain, the book may hold what the database does not.
        book, self.book = self.book, None
        try:
            async with self._database.connect() as connection:
                commit = await self._attempt(connection, book, group, locked=False)
        except UnavailableError:
            raise
        except Exception:
            # Rows from a log that has moved on can trip an outdated book in any way. A fault that
            # is real will come again under the lock.
            commit = None
        self.book, self._contended = book if commit else None, commit is None
        return commit

    async def _commit_locked(self, group: list[Job]) -> Commit:
        known, self.book = self.book, None
        async with self._database.transaction() as connection:
            book = await loading.lock(connection, self._id, known, self._database.timeout_seconds)
            commit = await self._attempt(connection, book, group, locked=True)
            if commit is None:
                raise RuntimeError(f"{self._id} changed while its row was locked")
        self.book = book
        if known is not None:
            self._contended = book is not known
        return commit

    async def _attempt(
        self, connection: AsyncConnection, book: Book, group: list[Job], locked: bool
    ) -> Commit | None:
        read, now = saving.Revision.of(book), datetime.now(UTC)
        await loading.recall(connection, book, [job.needs for job in group], now)
        if book.settings.learns_traffic and any(job.needs.traffic for job in group):
            await self._meters.forecast(connection, book, now)
        if swept := book.may_have_expiries(now):
            expire(book, await loading.recall_due(connection, book, now), now)

        if self._recent_longest_seconds > _SLOW_SECONDS or any(job.heavy for job in group):
            results = await asyncio.to_thread(self._apply, book, group, now)
        else:
            results = self._apply(book, group, now)

        changes = book.take_changes()
        if changes.events or swept:
            held = await saving.save(connection, book, changes, read)
        else:
            held = locked or await saving.is_current(connection, book)
        return Commit(self._id, changes, book.settings.currency, results) if held else None

    def _apply(self, book: Book, group: list[Job], now: datetime) -> list[Any]:
        results, longest = [], self._recent_longest_seconds / 2
        started = began = time.perf_counter()
        for job in group:
            try:
                results.append(job.apply(book, now))
            except RefusalError as refusal:
                results.append(refusal.with_traceback(None))
            ended = time.perf_counter()
            longest, began = max(longest, ended - began), ended
            if ended - started > _MOST_SECONDS_IN_GROUP:
                break
        self._recent_longest_seconds = longest
        return results


def _answer(job: Job, result: object) -> None:
    if job.answer.done():
        return
    if isinstance(result, Exception):
        job.answer.set_exception(result)
    else:
        job.answer.set_result(result)
