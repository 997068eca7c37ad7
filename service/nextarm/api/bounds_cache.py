"""Bounds are computed once for all replicas, and served from the cache while the next are made."""

import asyncio
import logging
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any, Self

from pydantic import AwareDatetime, BaseModel, Field

from nextarm.api import analyses, metrics
from nextarm.api.analyst import Analyst
from nextarm.ledger.outlook import Outlook
from nextarm.store.cache import Cache
from nextarm.store.database import UnavailableError

logger = logging.getLogger(__name__)

# How old a result may be and still be served at once, though outcomes have come since.
_RECENT = timedelta(seconds=60)
# Polling a busy portfolio starts a computation no more often than this.
_REST = timedelta(seconds=2)
# With no new event, beliefs still fade and days still pass.
_LIFETIME = timedelta(minutes=10)
_CLAIM_SECONDS = 20
_MOST_WAIT_SECONDS = 60
_POLL_SECONDS = 0.1


class Computed(BaseModel):
    version: int
    settings_version: int
    computed_at: AwareDatetime
    view: dict[str, Any]
    campaigns: bytes = Field(b"", exclude=True)

    def dump(self) -> bytes:
        """The campaigns' JSON has a line of its own, so that it never has to be parsed."""
        return b"\n".join([self.model_dump_json().encode(), self.campaigns, b""])

    @classmethod
    def load(cls, dumped: bytes) -> Self:
        head, campaigns, _ = dumped.split(b"\n")
        return cls.model_validate_json(head).model_copy(update={"campaigns": campaigns})


class BoundsCache:
    def __init__(self, analyst: Analyst, cache: Cache) -> None:
        self._analyst, self._cache = analyst, cache
        self._computing: dict[str, asyncio.Task[Computed]] = {}

    async def get(self, present: Outlook) -> Computed:
        known = await self._known(present)
        if known is not None:
            age = present.taken_at - known.computed_at
            if known.version == present.version or age < _REST:
                return known
            if age < _RECENT:
                self._refresh(present)
                return known
        try:
            async with asyncio.timeout(_MOST_WAIT_SECONDS):
                # Work that is already under way may be for settings that have since changed.
                while True:
                    result = await asyncio.shield(self._refresh(present))
                    if result.settings_version >= present.settings_version:
                        return result
        except (TimeoutError, UnavailableError):
            if known is None:
                raise UnavailableError("the bounds are still being computed") from None
            return known

    async def close(self) -> None:
        for task in self._computing.values():
            task.cancel()
        await asyncio.gather(*self._computing.values(), return_exceptions=True)

    async def _known(self, present: Outlook) -> Computed | None:
        """The newest cached result for the present settings."""
        usable = []
        for copy in await self._cache.get(_key(present)):
            with suppress(ValueError):
                result = Computed.load(copy)
                is_live = abs(present.taken_at - result.computed_at) < _LIFETIME
                if is_live and result.settings_version == present.settings_version:
                    usable.append(result)
        return max(usable, key=_computed_at, default=None)

    def _refresh(self, present: Outlook) -> asyncio.Task[Computed]:
        key = _key(present)
        if key not in self._computing:
            task = self._computing[key] = asyncio.create_task(self._compute(present, key))
            task.add_done_callback(_log_failure)
        return self._computing[key]

    async def _compute(self, present: Outlook, key: str) -> Computed:
        try:
            before = await self._known(present)
            while not await self._cache.claim(key, _CLAIM_SECONDS):
                await asyncio.sleep(_POLL_SECONDS)
                theirs = await self._known(present)
                if theirs is not None and theirs != before:
                    return theirs
            try:
                work = partial(analyses.bounds_view, present)
                view, campaigns = await self._analyst.run(analyses.write, work)
                result = Computed(
                    version=present.version,
                    settings_version=present.settings_version,
                    computed_at=present.taken_at,
                    view=view,
                    campaigns=campaigns,
                )
                ttl = int(_LIFETIME.total_seconds())
                await self._cache.put(key, result.dump(), ttl)
            finally:
                await self._cache.release(key)
            metrics.note_bounds(result.view)
            return result
        finally:
            del self._computing[key]


def _key(present: Outlook) -> str:
    # The time of creation keeps apart two databases that share a Redis.
    return f"bounds:{present.portfolio}:{present.created_at.timestamp()}"


def _computed_at(result: Computed) -> datetime:
    return result.computed_at


def _log_failure(task: asyncio.Task[Computed]) -> None:
    if not task.cancelled() and (error := task.exception()):
        unforeseen = not isinstance(error, UnavailableError)
        logger.warning("no new bounds: %s", error, exc_info=error if unforeseen else None)
