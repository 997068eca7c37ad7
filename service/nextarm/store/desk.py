"""One portfolio's queue. Requests that wait together are committed together, then answered.

While this process is the only one to write to the portfolio, it works on the book that it already
has and saves on condition that this was current: one round trip. When the condition fails, it
takes the row lock, catches up and does the work again.
"""

import asyncio
import logging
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
from nextarm.store import loading, locking, saving
from nextarm.store.database import Database, UnavailableError
from nextarm.store.locking import Known
from nextarm.store.metering import Meters
from nextarm.store.saving import Revision

logger = logging.getLogger(__name__)

_MOST_JOBS_IN_GROUP = 2_000
_MOST_SECONDS_IN_GROUP = 0.1
# Work that may take longer than this runs in a thread, so that other portfolios are served.
_SLOW_SECONDS = 0.01
# Asking whether a caller is still there has a price, so only those who had to wait are asked.
_PATIENCE_SECONDS = 0.1
# A failed guess costs a group's work, so for this many groups after a rival's write the row is
# locked first, and after a repeated request id the ids are looked up first.
_WARY_GROUPS = 16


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
    # Whether a first try failed on a book that was current, which is a fault of ours.
    followed_a_fault: bool = False


class _Attempt(NamedTuple):
    commit: Commit
    is_held: bool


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
        self._groups_to_lock = self._groups_to_look_up = 0
        self._recent_longest_seconds = 0.0

    async def drain(self) -> None:
        while self.queue:
            group: list[Job] = []
            await self._fill(group)
            if group:
                await self._serve(group, may_grow=True)

    async def _fill(self, group: list[Job]) -> None:
        impatient_before = time.monotonic() - _PATIENCE_SECONDS
        for _ in range(min(len(self.queue), _MOST_JOBS_IN_GROUP - len(group))):
            if group and (group[-1].needs.recount or self.queue[0].needs.recount):
                # What is read for a recount holds only for the settings as they stand.
                break
            job = self.queue.popleft()
            if job.queued_at < impatient_before and job.hung_up and await job.hung_up():
                _answer(job, UnavailableError("the caller hung up before its turn"))
            if not job.answer.done():
                group.append(job)

    async def _serve(self, group: list[Job], may_grow: bool) -> None:
        try:
            commit = await self._commit(group, may_grow)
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
                    await self._serve([job], may_grow=False)
        else:
            self.queue.extendleft(reversed(group[len(commit.results) :]))
            for job, result in zip(group, commit.results, strict=False):
                _answer(job, result)
            if commit.changes.calls and self.book:
                self._meters.note(self.book, commit.changes.calls)
            self._on_commit(commit)

    async def _commit(self, group: list[Job], may_grow: bool) -> Commit:
        # Until the commit is certain, the book may hold what the database does not.
        known = Known(self.book, Revision.of(self.book)) if self.book else None
        self.book = None
        failure: tuple[Revision, Exception] | None = None
        if known and not self._groups_to_lock:
            try:
                async with self._database.connect() as connection:
                    tried = await self._attempt(connection, known.book, group, locked=False)
            except UnavailableError:
                raise
            except Exception as error:
                # Rows from a log that has moved on can trip an outdated book in any way.
                failure = known.revision, error
                known = None
            else:
                if tried.is_held:
                    self.book = known.book
                    return tried.commit
                known = known._replace(spoiled=tried.commit.changes.campaigns)

        async with self._database.transaction() as connection:
            book = await locking.lock(connection, self._id, known, self._database.timeout_seconds)
            has_rival = known is not None and known.revision != Revision.of(book)
            fault = failure[1] if failure and failure[0] == Revision.of(book) else None
            if fault:
                logger.error("a first try on %s failed; trying again", self._id, exc_info=fault)
            if may_grow:
                # Those who came during the wait for the lock need not wait for it again.
                await self._fill(group)
            tried = await self._attempt(connection, book, group, locked=True)
            if not tried.is_held:
                raise RuntimeError(f"{self._id} changed while its row was locked")
        self._groups_to_lock = _WARY_GROUPS if has_rival else max(self._groups_to_lock - 1, 0)
        self.book = book
        return tried.commit._replace(followed_a_fault=fault is not None)

    async def _attempt(
        self, connection: AsyncConnection, book: Book, group: list[Job], locked: bool
    ) -> _Attempt:
        read, now, needs = Revision.of(book), datetime.now(UTC), [job.needs for job in group]
        request_keys = loading.keys_of(each for each in needs if each.decides)
        new_keys = set() if locked or self._groups_to_look_up else request_keys
        await loading.recall(connection, book, needs, now, new_keys)
        if request_keys.isdisjoint(book.recalled.events):
            self._groups_to_look_up = max(self._groups_to_look_up - 1, 0)
        else:
            self._groups_to_look_up = _WARY_GROUPS
        if book.settings.learns_traffic and any(each.decides for each in needs):
            await self._meters.forecast(connection, book, now)
        if swept := book.may_have_expiries(now):
            expire(book, await loading.recall_due(connection, book, now), now)

        if self._recent_longest_seconds > _SLOW_SECONDS or any(job.heavy for job in group):
            results = await asyncio.to_thread(self._apply, book, group, now)
        else:
            results = self._apply(book, group, now)

        changes = book.take_changes()
        if changes.events or swept:
            held = await saving.save(connection, book, changes, read, new_keys)
        else:
            held = locked or await saving.is_current(connection, book, new_keys)
        return _Attempt(Commit(self._id, changes, book.settings.currency, results), held)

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
