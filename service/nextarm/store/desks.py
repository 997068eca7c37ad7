"""All the desks of one process: bounded queues, a bounded cache of books, and expiry on time."""

import asyncio
import logging
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from typing import TypeVar

from sqlalchemy import select

from nextarm.ledger.book import Book
from nextarm.ledger.log import NO_NEEDS, Needs
from nextarm.store.database import Database, UnavailableError
from nextarm.store.desk import Commit, Desk, Job
from nextarm.store.metering import Meters
from nextarm.store.tables import portfolios

logger = logging.getLogger(__name__)

T = TypeVar("T")

# The cache is measured in campaigns, about 4 kB each; a portfolio itself counts as a few.
_MOST_CACHED = 50_000
_PORTFOLIO_WEIGHT = 3
# One flooded portfolio must leave room for the others.
_FULL_QUEUES = 4
_MOST_SWEPT_AT_ONCE = 100


class Desks:
    def __init__(
        self, database: Database, max_queue: int, on_commit: Callable[[Commit], None]
    ) -> None:
        self._database, self._max_queue, self._on_commit = database, max_queue, on_commit
        self._busy: dict[str, tuple[Desk, asyncio.Task[None]]] = {}
        self._idle: OrderedDict[str, Desk] = OrderedDict()
        self._meters = Meters()
        self._cached = 0
        self._waiting = 0

    def submit(
        self,
        portfolio_id: str,
        apply: Callable[[Book, datetime], T],
        needs: Needs = NO_NEEDS,
        *,
        hung_up: Callable[[], Awaitable[bool]] | None = None,
        heavy: bool = False,
    ) -> asyncio.Future[T]:
        """Queue `apply`. The future resolves once whatever it changed is committed."""
        answer: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        desk = self._open(portfolio_id)
        if len(desk.queue) >= self._max_queue or self._waiting >= _FULL_QUEUES * self._max_queue:
            answer.set_exception(UnavailableError("too many requests are waiting"))
        else:
            desk.queue.append(Job(apply, needs, answer, hung_up, heavy))
            self._waiting += 1
            answer.add_done_callback(self._count_answer)
        return answer

    async def sweep(self) -> None:
        """Expire what is due in portfolios that no request has touched."""
        due = portfolios.c.next_expiry <= datetime.now(UTC)
        query = select(portfolios.c.id).where(due).limit(_MOST_SWEPT_AT_ONCE)
        async with self._database.connect() as connection:
            ids = await connection.scalars(query.order_by(portfolios.c.next_expiry))
        for portfolio_id in ids:
            try:
                while await self.submit(portfolio_id, Book.may_have_expiries):
                    pass
            except UnavailableError:
                raise
            except Exception:
                logger.exception("cannot expire the reservations of %s", portfolio_id)

    async def save_traffic(self) -> None:
        if self._meters.unsaved:
            async with self._database.connect() as connection:
                for owner in list(self._meters.unsaved):
                    await self._meters.save(connection, owner)

    async def finish(self) -> None:
        """Wait until all that was accepted has been answered."""
        while self._busy:
            await asyncio.wait([task for _, task in self._busy.values()])

    def _count_answer(self, answer: object) -> None:
        self._waiting -= 1

    def _open(self, portfolio_id: str) -> Desk:
        if busy := self._busy.get(portfolio_id):
            return busy[0]
        if desk := self._idle.pop(portfolio_id, None):
            self._cached -= _weight(desk)
        else:
            desk = Desk(portfolio_id, self._database, self._meters, self._on_commit)
        self._busy[portfolio_id] = desk, asyncio.create_task(self._work(portfolio_id, desk))
        return desk

    async def _work(self, portfolio_id: str, desk: Desk) -> None:
        try:
            await desk.drain()
        finally:
            del self._busy[portfolio_id]
        if desk.book is not None:
            self._idle[portfolio_id] = desk
            self._cached += _weight(desk)
            while self._cached > _MOST_CACHED:
                self._cached -= _weight(self._idle.popitem(last=False)[1])


def _weight(desk: Desk) -> int:
    return _PORTFOLIO_WEIGHT + (len(desk.book.campaigns) if desk.book else 0)
