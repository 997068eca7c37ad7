"""The service's own round of deleting: removed portfolios, and what is past its retention."""

import logging
import time
from datetime import UTC, datetime

from nextarm.store import pruning, removing
from nextarm.store.database import Database, UnavailableError

logger = logging.getLogger(__name__)

# Each step of pruning makes the portfolio's workers read it again, so they should not be tiny.
_SECONDS_BETWEEN_ROUNDS = 10


class Tidier:
    def __init__(self, database: Database) -> None:
        self._database, self._next_round = database, 0.0

    async def tidy(self) -> None:
        while await removing.clear_step(self._database):
            pass
        if time.monotonic() < self._next_round:
            return
        self._next_round, now = time.monotonic() + _SECONDS_BETWEEN_ROUNDS, datetime.now(UTC)
        async with self._database.connect() as connection:
            waiting = await pruning.due(connection, now)
        # A step for each in turn, so that one long backlog does not keep the others waiting.
        while waiting:
            waiting = [each for each in waiting if await self._step(each, now)]

    async def _step(self, portfolio_id: str, now: datetime) -> bool:
        try:
            return await pruning.step(self._database, pruning.Pruned(portfolio_id), now)
        except UnavailableError:
            raise
        except Exception:
            logger.exception("cannot prune %s", portfolio_id)
            return False
