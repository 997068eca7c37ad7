"""Whether the database can commit now, which a successful read does not show."""

import asyncio
import time

from sqlalchemy import column, exc, func, select, table

from nextarm.store.database import Database, UnavailableError
from nextarm.store.migrating import VERSION_TABLE

# A row lock changes nothing, yet is refused where writes are, and is written to the server's log,
# so its commit waits for a synchronous standby like any other.
_WRITE = select(table(VERSION_TABLE, column("version_num"))).with_for_update(
    read=True, key_share=True
)
_STANDBYS = select(func.current_setting("synchronous_standby_names"))
_MOST_WRITE_SECONDS = 3.0
# Anyone may ask, so callers share probes, and those are spaced.
_LEAST_SECONDS_BETWEEN = 0.1
# The probe needs no new space, so only real writes find that a disk is full.
_FULL_FOR_SECONDS = 5.0


class Readiness:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._probing: asyncio.Task[None] | None = None
        self._probed_at = 0.0

    async def require(self) -> None:
        if time.monotonic() < self._database.found_full_at + _FULL_FOR_SECONDS:
            raise UnavailableError("the database cannot write: its disk is full")
        if self._probing is None or self._probing.done():
            self._probing = asyncio.create_task(self._probe())
            # Every caller may have left by the time that it fails.
            self._probing.add_done_callback(lambda task: task.cancelled() or task.exception())
        await asyncio.shield(self._probing)

    async def _probe(self) -> None:
        await asyncio.sleep(self._probed_at + _LEAST_SECONDS_BETWEEN - time.monotonic())
        self._probed_at = time.monotonic()
        async with self._database.connect() as connection:
            standbys = await connection.scalar(_STANDBYS)
            try:
                async with asyncio.timeout(_MOST_WRITE_SECONDS):
                    await connection.execute(_WRITE)
            except TimeoutError:
                if standbys:
                    cause = f"no commit ends; check its synchronous standbys, {standbys}"
                    raise UnavailableError(f"the database cannot write: {cause}") from None
                raise
            except exc.ProgrammingError as error:
                # A role may be kept from this table. A read-only server would have said so first.
                if getattr(error.orig, "sqlstate", None) != "42501":
                    raise
